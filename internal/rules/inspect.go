package rules

import (
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/shortcut"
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

// Program returns a program for the rules, with tables or without. If the list's
// own is of the other kind, it compiles them again.
func (l *List) Program(tables bool, m *meter.Meter) (*automaton.Program, error) {
	if l.machine.HasTables() == tables {
		return l.machine.Program, nil
	}
	return l.program(l.rules, tables, m, nil)
}

// Tables returns what answers for a set before the automaton, or nil if the list is
// not a set of several rules.
func (l *List) Tables() *shortcut.Set { return l.set }

// Config returns how the rules match.
func (l *List) Config() automaton.Config { return l.build }

// ChangedOption returns the name of an option that bears on the meaning of the
// rules and was not at its default when they were compiled, or "".
func (l *List) ChangedOption() string {
	switch {
	case l.build.Hidden:
		return "DotGlob"
	case l.syntax.Fold:
		return "NoCaseGlob"
	case l.syntax.NoGlob:
		return "NoGlob"
	case !l.build.GlobStar:
		return "NoGlobStar"
	case !l.syntax.Groups:
		return "NoExtGlob"
	case !l.syntax.Braces:
		return "NoBraces"
	case len(l.rules) > 0 && l.rules[len(l.rules)-1].Role == automaton.Drop:
		return "Ignore"
	}
	return ""
}

// ReadsLike reports whether a rule would mean the same in both lists.
func (l *List) ReadsLike(other *List) bool { return l.syntax == other.syntax && l.build == other.build }
