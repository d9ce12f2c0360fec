package glob

import (
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// Escape quotes literal for use in a pattern, a rule of a set or a word. The
// result matches literal alone. It is safe as a whole pattern, beside wildcards,
// as a branch of a group, and as a branch of braces that have a comma. Slashes
// stay separators.
//
// It leaves - ^ : . and = alone, so it is not safe inside a bracket, or inside
// braces with no comma: "[a" + Escape("-") + "c]" is a range, and
// "{" + Escape("1..3") + "}" a sequence. There use
// [github.com/tameglob/tameglob/extglob.Quote], which is safe in any place.
func Escape(literal string) string { return syntax.Quote(literal) }

// HasMeta reports whether pattern has a wildcard, a group or braces under
// opts, and so stands for something other than its own text, unquoted. A
// pattern that is too much for the limits counts as having them.
func HasMeta(pattern string, opts *tameglob.Options) bool {
	if !strings.ContainsAny(pattern, "*?[({") {
		return false
	}
	opts = rules.OrDefault(opts)
	m := meter.For(tameglob.NewBudget(opts.Limits))
	seq, err := syntax.Parse(pattern, syntax.PathConfig(opts), &m)
	return err != nil || seq.Wild()
}
