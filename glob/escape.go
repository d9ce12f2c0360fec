package glob

import (
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// Escape quotes every character of literal that could mean something in a
// pattern, a rule of a set or a word. The result matches literal alone, and can
// stand as a part of a longer pattern, or as a branch of braces or a group.
// Slashes stay separators.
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
