package extglob

import (
	"sync/atomic"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A reading is a way in which an automaton reads a text for a pattern.
type reading int

const (
	// forward reads from the start, and says where a prefix that matches ends.
	forward reading = iota
	// backward reads from the end, and says where a suffix that matches starts.
	backward
	// anywhere reads from the end, and says where any match starts.
	anywhere
	readings
)

// machines holds a pattern's automata. Each is built by the first call that
// needs it, at that call's cost.
type machines struct {
	nodes syntax.Seq // nil if the pattern has only stars, which Compile does not parse
	built [readings]atomic.Pointer[automaton.Machine]
}

// machine returns the automaton for a reading, or nil if the meter stops it.
func (c *compiled) machine(r reading, steps *meter.Meter) *automaton.Machine {
	slot := &c.machines.built[r]
	if machine := slot.Load(); machine != nil {
		return machine
	}
	nodes := c.machines.nodes
	if nodes == nil {
		nodes = syntax.ParseStars(c.pattern)
	}
	if r != forward {
		nodes = nodes.Reversed(steps)
	}
	if r == anywhere { // the star takes what follows the match
		nodes = append(syntax.Seq{{Kind: syntax.Star}}, nodes...)
	}
	b := automaton.NewBuilder(automaton.Config{Mode: automaton.Name}, steps)
	if b.Add(nodes, automaton.Include) != nil {
		return nil
	}
	// Of calls that build at the same time, all use the first to finish.
	slot.CompareAndSwap(nil, automaton.NewMachine(b.Program()))
	return slot.Load()
}
