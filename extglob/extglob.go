// Package extglob matches one string against one pattern, as bash's case and
// [[ == ]] do, in time that is never exponential.
//
// Patterns have *, ?, bracket expressions, and the groups ?(a|b), *(a|b),
// +(a|b), @(a|b) and !(a|b), nested to any depth. A backslash quotes the next
// character. A slash, a leading dot and braces are ordinary characters; for
// paths use package glob. There are no syntax errors: what is not closed is
// literal.
package extglob

import (
	"context"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Matcher is a compiled pattern. It is safe for concurrent use.
type Matcher struct {
	pattern string
	machine *automaton.Machine
}

// Compile compiles a pattern. Of the options it reads NoCaseGlob, NoExtGlob,
// Limits and Budget. Its only errors are limits.
func Compile(pattern string, opts *tameglob.Options) (*Matcher, error) {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	config := syntax.Config{Groups: opts == nil || !opts.NoExtGlob, Fold: opts != nil && opts.NoCaseGlob}
	seq, err := syntax.Parse(pattern, config, m)
	if err != nil {
		return nil, err
	}
	b := automaton.NewBuilder(automaton.Config{Mode: automaton.Name}, m)
	if err := b.Add(seq, automaton.Include); err != nil {
		return nil, meter.At(err, pattern)
	}
	return &Matcher{pattern, automaton.NewMachine(b.Program())}, nil
}

// Match reports whether the pattern matches all of s. Its time is polynomial
// but has no limit; for a stranger's pattern use [Matcher.MatchBudget].
func (m *Matcher) Match(s string) bool { return m.machine.Run(s, nil).Verdict() >= 0 }

// MatchBudget is Match with its steps charged to a budget. A nil budget is the
// default limits, for this call alone.
func (m *Matcher) MatchBudget(s string, budget *tameglob.Budget) (bool, error) {
	quick := func(s string) (bool, bool) {
		verdict, ok := m.machine.Known(s)
		return verdict >= 0, ok
	}
	return meter.Match(s, budget, quick, func(s string, steps *meter.Meter) bool { return m.machine.Run(s, steps).Verdict() >= 0 })
}

// String returns the pattern.
func (m *Matcher) String() string { return m.pattern }
