package rules

import (
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
)

// SetRule reads one rule of a set under opts, which is not nil.
func SetRule(pattern string, opts *tameglob.Options) Rule {
	group := strings.HasPrefix(pattern, "!(") && !opts.NoExtGlob && !opts.NoGlob
	if rest, ok := strings.CutPrefix(pattern, "!"); ok && !group {
		return Rule{rest, automaton.Exclude}
	}
	return Rule{Pattern: pattern}
}
