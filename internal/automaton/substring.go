package automaton

import (
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// This file finds the parts of a text that a pattern matches, for machines in
// Name mode. A machine says after each character whether what it has read is a
// match, so one pass finds every prefix that is. A machine for the reversed
// pattern, reading from the end, finds every suffix. With a * in front of the
// reversed pattern it finds every place where a match starts.
//
// Each method charges for the bytes that it reads, and stops reading once no
// match is possible. If the meter stops it, its result means nothing, so the
// caller looks at the meter's error.

// readCost is the steps for a byte. These loops look at the verdict after each
// move, so they take about twice as long as Scan.
const readCost = 2

// past is Step for a character, with the commonest case in line.
func (m *Machine) past(c Cursor, char rune, mt *meter.Meter) Cursor {
	if char < utf8.RuneSelf {
		if next := c.table.cells[c.row+uint32(m.column[char])].Load(); next != 0 {
			return Cursor{c.table, next}
		}
	}
	return m.Step(c, char, mt)
}

// Prefixes yields the length of each prefix of s that matches, shortest first.
func (m *Machine) Prefixes(s string, mt *meter.Meter, yield func(end int) bool) {
	for c, i := m.Start(), 0; !c.Dead(); {
		if c.Verdict() >= 0 && !yield(i) || i == len(s) {
			return
		}
		char, size := rune(s[i]), 1
		if char >= utf8.RuneSelf {
			char, size = syntax.Decode(s[i:])
		}
		if !mt.Steps(readCost * size) {
			return
		}
		c, i = m.past(c, char, mt), i+size
	}
}

// Suffixes reads s from its end, and yields each offset from which what it has
// read matches, last first. The machine is that of a reversed pattern.
func (m *Machine) Suffixes(s string, mt *meter.Meter, yield func(start int) bool) {
	for c, i := m.Start(), len(s); !c.Dead(); {
		if c.Verdict() >= 0 && !yield(i) || i == 0 {
			return
		}
		char, size := rune(s[i-1]), 1
		if char >= utf8.RuneSelf {
			char, size = syntax.DecodeLast(s[:i])
		}
		if !mt.Steps(readCost * size) {
			return
		}
		c, i = m.past(c, char, mt), i-size
	}
}

// A Finder finds the longest match at each of several places in one text, from
// left to right.
//
// To know that a match is the longest it must read on until no longer one is
// possible, and that can be the end of the text each time: @(a|a*b) in "aaaa"
// matches each a, and then looks for a b. So a Finder leaves marks of the state
// in which it passed. A later search that comes to a mark in the same state
// would find what the earlier one found from there on, which was nothing, and
// stops. Each stretch of text is thus read at most once in each state.
type Finder struct {
	Machine *Machine
	Text    string
	Meter   *meter.Meter

	marks map[mark]struct{}
}

// A mark says that a search was at an offset in a state. It names the state by
// its numbers, so as not to keep it alive once the cache has been emptied.
type mark struct {
	offset int
	era    uint64
	id     uint32
}

const (
	// markSpacing is the bytes from one mark to the next, and so the most that a
	// search reads in vain.
	markSpacing = 32
	// The steps for looking a mark up, and for leaving one: twice the 64 bytes
	// that it takes in a map that has just grown.
	markLookupCost = 16
	markCost       = 128
)

// Longest returns the end of the longest match that starts at an offset, or -1.
// The offset is not before the end of any match that it has returned.
func (f *Finder) Longest(start int) (end int) {
	m, s := f.Machine, f.Text
	end = -1
	for c, i, last := m.Start(), start, start; !c.Dead(); {
		// Marks lie at the first character of each stretch of markSpacing bytes.
		if c.Verdict() >= 0 {
			end = i
		} else if i/markSpacing != last/markSpacing && f.passedBefore(i, c.State()) {
			break
		}
		if i == len(s) {
			break
		}
		char, size := rune(s[i]), 1
		if char >= utf8.RuneSelf {
			char, size = syntax.Decode(s[i:])
		}
		if !f.Meter.Steps(readCost * size) {
			break
		}
		c, i, last = m.past(c, char, f.Meter), i+size, i
	}
	return end
}

// passedBefore reports whether there is a mark for the state at the offset, and
// leaves one if not.
func (f *Finder) passedBefore(offset int, s *State) bool {
	key := mark{offset, s.era, s.id}
	f.Meter.Steps(markLookupCost)
	if _, ok := f.marks[key]; ok {
		return true
	}
	if f.marks == nil {
		f.marks = map[mark]struct{}{}
	}
	f.Meter.Steps(markCost)
	f.marks[key] = struct{}{}
	return false
}
