package automaton

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/meter"
)

// Lanes keep the states few when a set has both floating rules, which start with
// ** and match at any depth, and anchored ones, which do not.
//
// Say that "**/Makefile" and its like have 1,000 states within a name, and that
// "src/net/*.c" and its like have a different state in each of 100 directories.
// One automaton needs a state for each pair: 100,000. But a verdict is just the
// last rule that matches, whichever kind it is. So a file's name is read twice,
// once by the floating nodes of the state and once by the rest, and the later
// verdict wins. That needs 1,000 states and a few for each directory.

// minLaneRules is the size of set from which reading twice pays.
const minLaneRules = 16

// Lanes are a cursor before a last segment, split in two.
type Lanes [2]Cursor

func (p *Program) hasLanes() bool { return len(p.roles) >= minLaneRules && p.mode >= Path }

// Lanes splits a cursor that stands before a segment.
func (m *Machine) Lanes(c Cursor, mt *meter.Meter) Lanes {
	if !m.hasLanes() {
		return Lanes{c, {c.table, deadRow}}
	}
	return Lanes{m.Step(c, floatingLane, mt), m.Step(c, anchoredLane, mt)}
}

// Last returns the verdict on a path that ends in name.
func (m *Machine) Last(l *Lanes, name string, mt *meter.Meter) int {
	verdict := m.Scan(l[0], name, mt).Verdict()
	if l[1].Dead() {
		return verdict
	}
	return max(verdict, m.Scan(l[1], name, mt).Verdict())
}

// lane returns the part of s that is floating, or the rest.
func (st *store) lane(s *State, floating bool) *State {
	st.next = slices.DeleteFunc(append(st.next[:0], s.nodes...), func(n int32) bool { return st.nodes[n].floating != floating })
	return st.intern(st.next, nil, s.place)
}

// Verdict returns the last rule that matches all of s, or -1.
func (m *Machine) Verdict(s string, mt *meter.Meter) int {
	if !m.hasLanes() {
		return m.Run(s, mt).Verdict()
	}
	last := strings.LastIndexByte(s, '/') + 1
	lanes := m.Lanes(m.Run(s[:last], mt), mt)
	return m.Last(&lanes, s[last:], mt)
}

// Known is Verdict if every move that it takes is in the table already.
func (m *Machine) Known(s string) (verdict int, ok bool) {
	if m.names != nil { // lookups take more than a step for each byte
		return -1, false
	}
	last := len(s)
	if m.hasLanes() {
		last = strings.LastIndexByte(s, '/') + 1
	}
	c := m.Start()
	row, stop := m.follow(c, s[:last], 0)
	if c.row = row; stop < last || last == len(s) || c.Dead() {
		return c.Verdict(), stop == last
	}
	verdict = -1
	for _, sym := range [...]Symbol{floatingLane, anchoredLane} {
		lane := Cursor{c.table, m.known(c, sym)}
		if lane.row > deadRow {
			if lane.row, stop = m.follow(lane, s, last); stop < len(s) {
				return -1, false
			}
		}
		if lane.row == 0 {
			return -1, false
		}
		verdict = max(verdict, lane.Verdict())
	}
	return verdict, true
}
