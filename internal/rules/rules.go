// Package rules compiles lists of path patterns. It is what glob's Pattern and
// Set are made of, and how expand gets at their programs.
//
// A list answers in two ways. Package shortcut is asked first, and settles most
// paths. Where it is unsure the automaton decides, which can answer for any.
package rules

import (
	"slices"
	"sync"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/shortcut"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Rule is a pattern and what it does.
type Rule struct {
	Pattern string
	Role    automaton.Role
}

// A List is compiled rules. It is safe for concurrent use.
type List struct {
	shortcut *shortcut.Shortcut // nil unless there is one rule, of an everyday kind
	set      *shortcut.Set      // nil unless it is a set of several
	machine  *automaton.Machine
	rules    []Rule
	syntax   syntax.Config    // how the rules are parsed
	build    automaton.Config // and how they match

	// NoLinks says that a walk for these rules follows no link by default. It is
	// set before the list is shared.
	NoLinks bool
}

// OrDefault returns opts, or the default options for nil. They must not be
// changed.
func OrDefault(opts *tameglob.Options) *tameglob.Options {
	if opts == nil {
		return &defaults
	}
	return opts
}

var defaults tameglob.Options

// One compiles a single pattern, followed by opts.Ignore.
func One(pattern string, opts *tameglob.Options, m *meter.Meter) (*List, error) {
	return newList([]Rule{{Pattern: pattern}}, OrDefault(opts), automaton.Path).compile(m)
}

// Set compiles the rules of a set, followed by opts.Ignore. A leading ! makes a
// rule exclude, unless it opens a group.
func Set(patterns []string, opts *tameglob.Options, m *meter.Meter) (*List, error) {
	opts = OrDefault(opts)
	list := make([]Rule, len(patterns))
	for i, pattern := range patterns {
		list[i] = SetRule(pattern, opts)
	}
	l := newList(list, opts, automaton.Path)
	if len(l.rules) > 1 {
		l.set = shortcut.NewSet(l.syntax.Fold, l.build.GlobStar)
	}
	return l.compile(m)
}

// Spelled compiles opts.Ignore to match paths as they are spelled, as bash's
// GLOBIGNORE does: there "a" does not match "./a".
func Spelled(opts *tameglob.Options, m *meter.Meter) (*List, error) {
	list := make([]Rule, len(opts.Ignore))
	for i, pattern := range opts.Ignore {
		list[i].Pattern = pattern
	}
	plain := *opts
	plain.Ignore = nil
	return newList(list, &plain, automaton.Text).compile(m)
}

// newList returns rules, followed by opts.Ignore, that are yet to be compiled.
func newList(list []Rule, opts *tameglob.Options, mode automaton.Mode) *List {
	return &List{
		rules:  appendDrops(list, opts.Ignore),
		syntax: syntax.PathConfig(opts),
		build:  automaton.Config{Mode: mode, Hidden: opts.DotGlob, GlobStar: !opts.NoGlobStar},
	}
}

// compile makes the list's machine and its shortcut, fills l.set if it has one,
// and returns l.
func (l *List) compile(m *meter.Meter) (*List, error) {
	var last syntax.Seq
	program, err := l.program(l.rules, l.large(l.rules), m, func(seq syntax.Seq, role automaton.Role) {
		if last = seq; l.set != nil {
			includes := role == automaton.Include
			l.set.Add(seq, shortcut.Rule{Includes: includes, Covers: role == automaton.Exclude, SkipsHidden: includes && !l.build.Hidden}, m)
		}
	})
	if err != nil {
		return nil, err
	}
	l.machine = automaton.NewMachine(program)
	if l.set != nil {
		l.set.Finish(!program.HasTables())
	} else if len(l.rules) == 1 && l.rules[0].Role == automaton.Include && l.build.Mode == automaton.Path {
		l.shortcut = shortcut.New(last, l.build.GlobStar)
	}
	return l, nil
}

// appendDrops appends the rules for the patterns of Options.Ignore.
func appendDrops(list []Rule, patterns []string) []Rule {
	for _, pattern := range patterns {
		list = append(list, Rule{pattern, automaton.Drop})
	}
	return list
}

// large reports whether the automaton for some rules should have tables.
func (l *List) large(rules []Rule) bool {
	size := 0
	for _, rule := range rules {
		size += len(rule.Pattern)
	}
	return len(rules) > 1 && l.build.Mode == automaton.Path && automaton.Large(size)
}

// program compiles rules as the list reads them. It shows each to parsed, unless
// that is nil.
func (l *List) program(rules []Rule, tables bool, m *meter.Meter, parsed func(syntax.Seq, automaton.Role)) (*automaton.Program, error) {
	config := l.build
	config.Tables, config.Fold = tables, l.syntax.Fold
	b := automaton.NewBuilder(config, m)
	for _, rule := range rules {
		seq, err := syntax.Parse(rule.Pattern, l.syntax, m)
		if err != nil {
			return nil, err
		}
		if parsed != nil {
			parsed(seq, rule.Role)
		}
		if err := b.Add(seq, rule.Role); err != nil {
			return nil, meter.At(err, rule.Pattern)
		}
	}
	return b.Program(), nil
}

// Rules returns the rules, which must not be changed.
func (l *List) Rules() []Rule { return l.rules }

// Machine returns the machine that all users of the list share.
func (l *List) Machine() *automaton.Machine { return l.machine }

// Fresh returns a machine for the rules followed by more patterns to ignore.
// Its cache is empty, so the steps that it takes are the same on every run.
func (l *List) Fresh(ignore []string, m *meter.Meter) (*automaton.Machine, error) {
	have := l.rules[max(len(l.rules)-len(ignore), 0):]
	if slices.Equal(have, appendDrops(nil, ignore)) {
		return automaton.NewMachine(l.machine.Program), nil
	}
	longer := appendDrops(slices.Clone(l.rules), ignore)
	program, err := l.program(longer, l.large(longer), m, nil)
	if err != nil {
		return nil, err
	}
	return automaton.NewMachine(program), nil
}

// A Handle holds a List for a public type to embed. It has no exported method,
// so it adds nothing to that type's API.
type Handle struct{ held List }

// NewHandle returns a handle for a list that was just compiled.
func NewHandle(l *List) Handle { return Handle{*l} }

func (h *Handle) list() *List {
	if h.held.machine == nil {
		return None()
	}
	return &h.held
}

// None returns the list with no rules, which matches nothing. It is what a zero
// Handle holds.
var None = sync.OnceValue(func() *List {
	l, _ := Set(nil, nil, nil) // with no meter there is no limit to pass
	return l
})

// A Holder is a type that embeds a Handle.
type Holder interface{ list() *List }

// Of returns the list in a holder.
func Of(h Holder) *List { return h.list() }

// Match is Of(h).Match, in a form that callers of a public type can inline.
func Match(h *Handle, path string) bool { return h.held.Match(path) }
