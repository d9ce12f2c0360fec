package glob

import (
	"context"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/analysis"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// A Comparable is a [*Pattern] or a [*Set]. A zero or nil one matches nothing.
type Comparable interface {
	Match(path string) bool
	MatchBudget(path string, budget *tameglob.Budget) (bool, error)
	CanMatchBelow(dir string) bool

	rules.Holder
}

// A Relation says how the paths that A matches stand to those that B matches.
type Relation string

// The relations. The first that holds is the one reported, so a side that
// matches nothing is a subset of the other, or equal to it, and never disjoint.
const (
	Equal    Relation = "equal"    // they match the same paths
	Subset   Relation = "subset"   // B matches all that A does, and more
	Superset Relation = "superset" // A matches all that B does, and more
	Overlap  Relation = "overlap"  // they share a path, and each has one of its own
	Disjoint Relation = "disjoint" // they share no path
)

// A Comparison is a relation with the paths that prove it. Each path is a
// shortest of its kind, counted in characters, or "" if there is none.
type Comparison struct {
	Relation Relation
	OnlyA    string // A matches it and B does not
	OnlyB    string // B matches it and A does not
	Both     string // both match it
}

// Within reports whether B matches all that A does: [Equal] or [Subset]. It is
// false for the Comparison that comes with an error.
func (c Comparison) Within() bool { return c.Relation == Equal || c.Relation == Subset }

// Compare works out exactly how the paths that a matches stand to those that b
// matches, each under the options that it was compiled with.
//
// It considers every path that has no NUL and no empty or . segment: relative
// or absolute, with .. segments or bytes that are not UTF-8, a directory spelled
// with its slash, and "." for the starting directory. So "a" is a superset of
// "a/", and neither "../x" nor "/etc/*" is within "**". It compares spellings,
// and knows nothing of links or of where a .. leads.
//
// The work can be exponential in the patterns, so its time and memory are
// charged to the budget as match steps, the same on every run. A nil budget is
// the default limits. The only errors are that limit and the context's.
func Compare(ctx context.Context, a, b Comparable, budget *tameglob.Budget) (Comparison, error) {
	m := meter.New(ctx, &tameglob.Options{Budget: budget})
	w, err := analysis.Compare(listOf(a), listOf(b), analysis.Patience, m)
	if m.Close(); err == nil {
		err = m.Err()
	}
	if err != nil {
		return Comparison{}, err
	}
	c := Comparison{Disjoint, w.OnlyA, w.OnlyB, w.Both}
	switch {
	case c.OnlyA == "" && c.OnlyB == "":
		c.Relation = Equal
	case c.OnlyA == "":
		c.Relation = Subset
	case c.OnlyB == "":
		c.Relation = Superset
	case c.Both != "":
		c.Relation = Overlap
	}
	return c, nil
}
