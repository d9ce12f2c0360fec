package glob

import (
	"context"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/analysis"
	"github.com/tameglob/tameglob/internal/meter"
)

// A Finding is a rule that a set does not need. Rules are known by their index.
type Finding struct {
	Rule int
	Kind FindingKind
	// By holds, for [RuleOverruled], later rules that between them match all
	// that this one does, in order.
	By []int
}

// A FindingKind says why a rule is not needed. Its values are stable.
type FindingKind string

// The kinds of finding. A rule of the first two kinds never decides anything.
const (
	// RuleEmpty matches no path.
	RuleEmpty FindingKind = "empty"
	// RuleOverruled matches only paths that a later rule matches too.
	RuleOverruled FindingKind = "overruled"
	// RuleRedundant decides some paths, but as they would be decided without
	// it: it includes what is already included, or excludes what is not.
	RuleRedundant FindingKind = "redundant"
)

// Lint returns the rules that the set does not need, in order. The answer is
// exact: without all of them the set includes the same paths, and then no other
// rule can go. Paths, budget and errors are as for [Compare].
func (s *Set) Lint(ctx context.Context, budget *tameglob.Budget) ([]Finding, error) {
	m := meter.New(ctx, &tameglob.Options{Budget: budget})
	needless, err := analysis.Lint(listOf(s), m)
	if m.Close(); err == nil {
		err = m.Err()
	}
	if err != nil {
		return nil, err
	}
	var findings []Finding
	for _, n := range needless {
		f := Finding{n.Rule, RuleEmpty, n.By}
		switch {
		case n.Decides:
			f.Kind = RuleRedundant
		case len(n.By) > 0:
			f.Kind = RuleOverruled
		}
		findings = append(findings, f)
	}
	return findings, nil
}
