package automaton

import (
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// An Outline is a Machine for one including pattern that can say which segment
// of the pattern a match has come to. Segments are cut at the slashes outside
// braces, and numbered from 0, empty ones included.
type Outline struct {
	*Machine
	ends []int32 // for each segment but the last, the first node made after it
}

// NewOutline compiles a pattern.
func NewOutline(seq syntax.Seq, config Config, m *meter.Meter) (*Outline, error) {
	b := NewBuilder(config, m)
	if err := b.Add(seq, Include); err != nil {
		return nil, err
	}
	o := &Outline{Machine: NewMachine(b.Program())}
	// Nodes are numbered as they are made, so building again with a pause after
	// each slash shows which belong to which segment.
	b = NewBuilder(config, m)
	for open := []looseEnd{{}}; ; {
		segment, rest, found := seq.CutSegment()
		if !found {
			return o, m.Err()
		}
		open, seq = b.advance(open, seq[:len(segment)+1]), rest
		o.ends = append(o.ends, int32(len(b.p.nodes)))
	}
}

// Next returns the last segment that could match the next name in the directory
// at which s stands, and the last that could take it as part of a **. Each is
// -1 if there is none.
func (o *Outline) Next(s *State, m *meter.Meter) (last, globstar int) {
	defer o.leave()
	s = o.enter(s, m)
	named, looped := int32(-1), int32(-1)
	o.store.closure(s, false, func(e *edge) {
		if e.readsName() {
			named = max(named, e.to)
			if e.kind == anyEdge && o.nodes[e.to-1].globstar {
				looped = max(looped, e.to)
			}
		}
	})
	return o.segmentOf(named), o.segmentOf(looped)
}

func (o *Outline) segmentOf(node int32) int {
	if node < 0 {
		return -1
	}
	segment, _ := slices.BinarySearch(o.ends, node+1)
	return segment
}

// readsName reports whether an edge can consume a name or a part of one.
func (e *edge) readsName() bool { return e.kind <= classEdge || e.kind == upEdge || e.kind == notEdge }

// Depth returns the most names that an included path can have beyond the
// directory at which s stands, or -1 if there is no bound.
func (p *Program) Depth(s *State, m *meter.Meter) int {
	m.Steps(len(p.nodes))
	seen := make([]int32, len(p.nodes)) // 1 + the depth at which each was last reached
	level := slices.Clone(s.nodes)
	for depth := 0; ; depth++ {
		var below []int32
		named := false
		for len(level) > 0 {
			n := level[len(level)-1]
			if level = level[:len(level)-1]; int(seen[n]) > depth || p.nodes[n].include <= s.cover {
				continue
			}
			if p.nodes[n].globstar {
				return -1
			}
			seen[n] = int32(depth + 1)
			for i := p.nodes[n].first; i != 0 && m.Steps(2*visitCost); i = p.edges[i].next {
				switch e := &p.edges[i]; {
				case e.kind == slashEdge:
					below = append(below, e.to)
				case e.kind == nameEdge:
					for _, w := range p.names.tables[e.arg].wantedAbove(p, s.cover) {
						level, named = append(level, w.to), true
						m.Steps(visitCost)
					}
				case e.kind == jumpEdge || e.readsName():
					level = append(level, e.to)
					named = named || e.readsName() && p.nodes[e.to].include > s.cover
				}
			}
		}
		if !named {
			return depth
		}
		level = below
	}
}
