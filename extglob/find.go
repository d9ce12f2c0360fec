package extglob

import (
	"math/bits"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
)

// Prefix returns the end of the shortest or the longest start of s that the
// pattern matches, or -1 if there is none. So s[end:] is bash's ${s#p} or
// ${s##p}. The longest is also what ${s/#p/r} replaces, except that in the
// empty string bash replaces only for the empty pattern and as
// [Matcher.FindAll] says.
//
// The end is a byte offset between two characters. Steps are charged to the
// budget; nil is the default limits, for this call alone. The only errors are
// limits. Without !(...), the time is linear in s.
func (m *Matcher) Prefix(s string, longest bool, budget *tameglob.Budget) (end int, err error) {
	c := m.get()
	if c.simple.canFind(s) && paid(budget, len(s)) {
		return c.simple.prefix(s, longest), nil
	}
	steps := meter.For(budget)
	end = -1
	if machine := c.machine(forward, &steps); machine != nil {
		machine.Prefixes(s, &steps, func(i int) bool { end = i; return longest })
	}
	if err := finish(&steps, s); err != nil {
		return -1, err
	}
	return end, nil
}

// Suffix returns the start of the shortest or the longest end of s that the
// pattern matches, or -1 if there is none. So s[:start] is bash's ${s%p} or
// ${s%%p}. The longest is also what ${s/%p/r} replaces.
//
// The offset, the budget and the time are as for [Matcher.Prefix].
func (m *Matcher) Suffix(s string, longest bool, budget *tameglob.Budget) (start int, err error) {
	c := m.get()
	if c.simple.canFind(s) && paid(budget, len(s)) {
		return c.simple.suffix(s, longest), nil
	}
	steps := meter.For(budget)
	start = -1
	if machine := c.machine(backward, &steps); machine != nil {
		machine.Suffixes(s, &steps, func(i int) bool { start = i; return longest })
	}
	if err := finish(&steps, s); err != nil {
		return -1, err
	}
	return start, nil
}

// FindAll returns the start and end of the first n matches in s, or of all if n
// is negative, and nil if there is none. They are what bash's ${s/p/r} and
// ${s//p/r} replace. It takes the leftmost match and the longest there, and goes
// on after it.
//
// Empty matches follow bash. After one the search goes on a character later, and
// there is none at the end of s: ?(b) in "abc" gives [0 0], [1 2] and [2 2]. In
// the empty string only a pattern that starts with * finds one. The empty
// pattern finds nothing.
//
// The offsets, the budget and the time are as for [Matcher.Prefix].
func (m *Matcher) FindAll(s string, n int, budget *tameglob.Budget) ([][2]int, error) {
	c := m.get()
	if n == 0 || c.pattern == "" || s == "" && !strings.HasPrefix(c.pattern, "*") {
		return nil, nil
	}
	steps := meter.For(budget)
	var found [][2]int
	if c.simple.canFind(s) {
		found = c.simple.findAll(s, n)
		steps.Steps(len(s) + matchCost*len(found))
	} else {
		found = c.findAll(s, n, &steps)
	}
	if err := finish(&steps, s); err != nil {
		return nil, err
	}
	return found, nil
}

// matchCost is the steps for keeping a match. It takes 16 bytes, and append
// allocates five times what a long slice ends up holding. So the default limit
// allows about six million matches, or 100 MiB.
const matchCost = 5 * 16

// findAll is the general way to find matches. Trying the pattern at each offset
// in turn would be quadratic: b*c reads to the end of "abab..." from every b.
// So one pass from the end first notes the offsets at which a match starts, and
// only those are tried. The caller looks at the meter's error.
func (c *compiled) findAll(s string, n int, steps *meter.Meter) (found [][2]int) {
	scout := c.machine(anywhere, steps)
	if scout == nil || !steps.Steps(len(s)/4) { // twice the bytes of starts
		return nil
	}
	starts := make(offsets, len(s)/64+1)
	scout.Suffixes(s, steps, func(i int) bool {
		if i < len(s) || s == "" {
			starts.add(i)
		}
		return true
	})
	finder := automaton.Finder{Text: s, Meter: steps}
	for start := starts.from(0); start >= 0 && len(found) != n && steps.Steps(matchCost); {
		if finder.Machine = c.machine(forward, steps); finder.Machine == nil {
			return nil
		}
		end := finder.Longest(start)
		found = append(found, [2]int{start, end})
		start = starts.from(max(end, start+1))
	}
	return found
}

// offsets is a set of offsets into a text, a bit for each.
type offsets []uint64

func (o offsets) add(i int) { o[i/64] |= 1 << (i % 64) }

// from returns the first member that is not less than i, or -1.
func (o offsets) from(i int) int {
	for ; i/64 < len(o); i += 64 - i%64 {
		if rest := o[i/64] >> (i % 64); rest != 0 {
			return i + bits.TrailingZeros64(rest)
		}
	}
	return -1
}

// paid charges a few steps to a budget, which may be nil. If it says no, the
// general way will report the limit.
func paid(budget *tameglob.Budget, steps int) bool {
	return budget == nil || budget.Charge(tameglob.MaxMatchSteps, steps) == nil
}

// finish closes the meter of a call on s, and returns the limit that it met.
func finish(steps *meter.Meter, s string) error {
	steps.Close()
	return meter.At(steps.Err(), s)
}
