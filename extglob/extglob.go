// Package extglob matches strings against a pattern as bash does outside
// pathname expansion, in time that is never exponential.
//
//	case, [[ s == p ]]     [Matcher.Match]
//	${s#p}, ${s##p}        [Matcher.Prefix]
//	${s%p}, ${s%%p}        [Matcher.Suffix]
//	${s/p/r}, ${s//p/r}    [Matcher.FindAll]
//
// Patterns have *, ?, bracket expressions, and the groups ?(a|b), *(a|b),
// +(a|b), @(a|b) and !(a|b), nested to any depth. A backslash quotes the next
// character. A slash, a leading dot and braces are ordinary characters; for
// paths use package glob. There are no syntax errors: what is not closed is
// literal.
package extglob

import (
	"cmp"
	"strings"
	"sync/atomic"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Matcher is a compiled pattern. It is safe for concurrent use. The zero
// Matcher matches nothing.
type Matcher struct{ shared *shared }

// shared is what the copies of a Matcher have in common. For a pattern such as
// *.tar.gz it is all that Compile allocates, which is most of what it costs.
type shared struct {
	matcher Matcher // what Compile returns
	pattern string
	// compiled is nil, until a call needs it, if the pattern is text with at most
	// one star.
	compiled atomic.Pointer[compiled]
}

// compiled holds the two ways to match a pattern. Both give the same answers.
type compiled struct {
	pattern  string
	simple   simple   // the quick way, for everyday patterns and short texts
	machines machines // the general way
}

// nothing stands in for the zero Matcher. It is a bracket with no member.
var nothing = compiled{machines: machines{nodes: syntax.Seq{{Kind: syntax.Bracket, Class: new(syntax.Class)}}}}

func newMatcher(pattern string, c *compiled) *Matcher {
	sh := &shared{pattern: pattern}
	if sh.matcher.shared = sh; c != nil {
		sh.compiled.Store(c)
	}
	return &sh.matcher
}

func (m *Matcher) get() *compiled {
	if m == nil || m.shared == nil {
		return &nothing
	}
	sh := m.shared
	if sh.compiled.Load() == nil {
		sh.compiled.CompareAndSwap(nil, &compiled{pattern: sh.pattern, simple: splitAtStars(sh.pattern)})
	}
	return sh.compiled.Load()
}

// Compile compiles a pattern. Of the options it reads NoCaseGlob, NoExtGlob,
// Limits and Budget. Its only errors are limits.
//
// A short pattern with no group is cheap enough to compile for a single match.
func Compile(pattern string, opts *tameglob.Options) (*Matcher, error) {
	opts = cmp.Or(opts, &defaults)
	short := len(pattern) <= maxSimplePattern
	if short && !opts.NoCaseGlob && syntax.OnlyStars(pattern) {
		return compileStars(pattern, opts)
	}
	steps := meter.For(meter.BudgetOf(opts))
	defer steps.Close()
	nodes, err := syntax.Parse(pattern, syntax.Config{Groups: !opts.NoExtGlob, Fold: opts.NoCaseGlob}, &steps)
	if err != nil {
		return nil, err
	}
	c := &compiled{pattern: pattern, machines: machines{nodes: nodes}}
	if short {
		c.simple = simpleFrom(nodes)
	}
	// Any other pattern is built now, so that it is Compile that refuses one
	// that is too large.
	if !c.simple.matches && c.machine(forward, &steps) == nil {
		return nil, meter.At(steps.Err(), pattern)
	}
	return newMatcher(pattern, c), nil
}

// compileStars is Compile for a short pattern of text and stars.
func compileStars(pattern string, opts *tameglob.Options) (*Matcher, error) {
	if opts.Budget != nil || opts.Limits != (tameglob.Limits{}) { // it is far within the default limits
		steps := meter.For(meter.BudgetOf(opts))
		defer steps.Close()
		if err := syntax.ChargeStars(pattern, &steps); err != nil {
			return nil, err
		}
	}
	if strings.Count(pattern, "*") <= 1 {
		return newMatcher(pattern, nil), nil
	}
	return newMatcher(pattern, &compiled{pattern: pattern, simple: splitAtStars(pattern)}), nil
}

var defaults tameglob.Options

// Quote returns a pattern that matches text and nothing else, as quotation marks
// do in the shell. The result stays literal wherever it is put: beside
// wildcards, inside a bracket, a group or braces, at the start of a rule or of a
// word. So it serves packages glob and expand too, where a slash is still a
// separator.
//
// Inside a bracket each character of text is a member. The empty text gives the
// empty pattern, which does not keep its neighbours apart.
func Quote(text string) string { return syntax.QuoteAnywhere(text) }

// Match reports whether the pattern matches all of s. Its time is polynomial
// but has no limit; for a stranger's pattern use [Matcher.MatchBudget].
func (m *Matcher) Match(s string) bool {
	if m != nil && m.shared != nil && m.shared.compiled.Load() == nil {
		p := splitAtStars(m.shared.pattern) // with no middle piece, this allocates nothing
		return p.match(s)
	}
	c := m.get()
	if c.simple.canMatch(s) {
		return c.simple.match(s)
	}
	return c.match(s, nil)
}

// MatchBudget is Match with its steps charged to a budget. A nil budget is the
// default limits, for this call alone.
func (m *Matcher) MatchBudget(s string, budget *tameglob.Budget) (bool, error) {
	c := m.get()
	return meter.Match(s, budget, c.matchIfLinear, c.match)
}

// matchIfLinear answers if that takes a step for each byte and builds nothing.
func (c *compiled) matchIfLinear(s string) (match, ok bool) {
	if c.simple.canMatch(s) {
		return c.simple.match(s), true
	}
	machine := c.machines.built[forward].Load()
	if machine == nil {
		return false, false
	}
	verdict, ok := machine.Known(s)
	return verdict >= 0, ok
}

// match is the general way to match. The caller looks at the meter's error.
func (c *compiled) match(s string, steps *meter.Meter) bool {
	machine := c.machine(forward, steps)
	return machine != nil && machine.Run(s, steps).Verdict() >= 0
}

// String returns the pattern.
func (m *Matcher) String() string { return m.get().pattern }
