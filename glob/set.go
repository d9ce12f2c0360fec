package glob

import (
	"context"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// A Set is any number of rules, matched in one pass. It is safe for concurrent
// use. A zero or nil Set has no rules, and includes nothing.
//
// The last rule that matches a path decides. A rule is a pattern, which
// includes what it matches, or ! and a pattern, which excludes it; "!(" opens a
// group instead. An exclusion sees hidden names whatever DotGlob says, and one
// that matches a directory covers all below it. A later rule can bring part of
// that back: "**", "!r/**", "r/keep" includes r/keep.
type Set struct{ manyRules }

// CompileSet compiles rules. The patterns of opts.Ignore count as further
// rules, after them. Its only errors are limits.
func CompileSet(patterns []string, opts *tameglob.Options) (*Set, error) {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	list, err := rules.Set(patterns, opts, m)
	if err != nil {
		return nil, err
	}
	return &Set{rules.NewHandle(list)}, nil
}

// Match reports whether the set includes path. Its time is polynomial but has
// no limit; for a stranger's rules use [Set.MatchBudget].
func (s *Set) Match(path string) bool { return s != nil && rules.Match(&s.manyRules, path) }

// MatchBudget is Match with its steps charged to a budget. A nil budget is the
// default limits, for this call alone.
func (s *Set) MatchBudget(path string, budget *tameglob.Budget) (bool, error) {
	return listOf(s).MatchBudget(path, budget)
}

// CanMatchBelow reports whether a path below dir might be included. If it says
// no, a walk need not read dir. The starting directory is "" or ".".
func (s *Set) CanMatchBelow(dir string) bool { return listOf(s).CanMatchBelow(dir) }

// A Decision says why a set includes a path, or does not. Rules are known by
// their index.
type Decision struct {
	Included bool
	Rule     int   // the rule that decided, or -1 if none matches
	Matching []int // every rule that matches, in order
}

// Decide is [Set.MatchBudget] with the reasons.
func (s *Set) Decide(path string, budget *tameglob.Budget) (Decision, error) {
	m := meter.For(budget)
	machine := listOf(s).Machine()
	c := machine.Run(path, &m)
	d := Decision{Included: machine.Includes(c.Verdict()), Rule: c.Verdict(), Matching: machine.Rules(c, &m)}
	if m.Close(); m.Err() != nil {
		return Decision{Rule: -1}, meter.At(m.Err(), path)
	}
	return d, nil
}
