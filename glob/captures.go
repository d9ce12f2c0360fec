package glob

import (
	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
)

// Captures returns the texts that the pattern's wildcards match in path, or nil
// if the pattern does not match it. With no wildcard, a match gives an empty
// slice that is not nil.
//
// There is one text, in order, for each ?, bracket, run of stars, group and pair
// of braces that is inside no other. Earlier ones take the longest text that
// still lets the rest match. **/ takes its directories with their slashes, so
// src/**/*.{md,txt} on src/a/b/c.md gives "a/b/", "c" and "md". Empty and .
// segments of the path are in no text.
//
// Steps are charged to the budget; nil is the default limits, for this call
// alone. The time is never exponential, and the only errors are limits.
func (p *Pattern) Captures(path string, budget *tameglob.Budget) ([]string, error) {
	m := meter.For(budget) // so that a nil budget is one budget for both parts
	if match, err := p.MatchBudget(path, m.Budget); !match {
		return nil, err
	}
	captures, err := p.captures.Find(path, &m)
	if m.Close(); err == nil {
		err = m.Err()
	}
	if err != nil {
		return nil, meter.At(err, path)
	}
	return captures, nil
}

// NumCaptures returns how many texts [Pattern.Captures] gives for any match.
func (p *Pattern) NumCaptures() int {
	if p == nil || p.captures == nil {
		return 0
	}
	return p.captures.Count()
}
