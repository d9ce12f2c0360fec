package rules

import (
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// SetRule reads one rule of a set under opts, which is not nil.
func SetRule(pattern string, opts *tameglob.Options) Rule {
	group := strings.HasPrefix(pattern, "!(") && !opts.NoExtGlob && !opts.NoGlob
	if rest, ok := strings.CutPrefix(pattern, "!"); ok && !group {
		return Rule{rest, automaton.Exclude}
	}
	return Rule{Pattern: pattern}
}

// Parse returns the tree of one of the rules.
func (l *List) Parse(rule int, m *meter.Meter) (syntax.Seq, error) {
	return syntax.Parse(l.rules[rule].Pattern, l.syntax, m)
}

// Config returns how the rules match.
func (l *List) Config() automaton.Config { return l.build }

// ReadsLike reports whether a rule would mean the same in both lists.
func (l *List) ReadsLike(other *List) bool { return l.syntax == other.syntax && l.build == other.build }
