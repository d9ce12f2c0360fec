package main

import "github.com/tameglob/tameglob"

// showHints tells a person at a terminal of likely mistakes in patterns that
// matched nothing.
func (a *app) showHints(...string) {}

// hintOptions returns the run's options with a budget of their own, so that a
// terminal changes neither the answer nor --stats.
func (a *app) hintOptions() *tameglob.Options {
	opts := *a.opts
	opts.Budget = tameglob.NewBudget(opts.Limits)
	return &opts
}
