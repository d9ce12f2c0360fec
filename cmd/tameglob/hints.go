package main

import (
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
)

// maxHints is the most hints, or slips of one file or set, that a run shows,
// since a set may have thousands of rules.
const maxHints = 10

// showHints tells a person at a terminal of likely mistakes in patterns that
// matched nothing. inSet says that they are the rules of a set.
func (a *app) showHints(inSet bool, patterns ...string) {
	if !a.log.terminal {
		return
	}
	opts := a.adviceOptions()
	shown := 0
	for _, pattern := range patterns {
		hints, err := glob.Hints(pattern, glob.HintContext{InSet: inSet, NoMatch: true}, opts)
		if err != nil {
			return // a limit, which only costs the advice
		}
		for _, hint := range hints {
			if shown++; shown > maxHints {
				return
			}
			a.warnf("hint: %s, at byte %d: %s", brief.Quote(pattern), hint.Pos, hint.Message)
		}
	}
}

// nothingMatched ends a run that found no path for its patterns.
func (a *app) nothingMatched(inSet bool, patterns ...string) error {
	a.showHints(inSet, patterns...)
	return statusNoMatch
}
