// Package capture cuts a path into the texts that the wildcards of a pattern
// matched.
//
// Whether a path matches is for the automaton to say. But that keeps no record
// of how it got there, so for a path that does match, this package searches for
// the way. The search (search.go) runs over a graph of instructions (this file).
// Like regexp's backtracker, it notes each pair of an instruction and an offset
// that it has tried, and never tries one again. So it takes time in proportion
// to the pattern times the path, and with !(...) times the longest name again.
//
// The pattern is cut into stages, which are literal text and captures in turn:
//
//	pattern   src/   **     /    *   .   {md,txt}
//	stage     0      1      2    3   4   5          6
//	path      src/   a/b/        c   .   md
//
// So capture k, counted from 0, is stage 2k+1. The search finds every offset at
// which a stage can end, and goes on from the furthest first.
package capture

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Pattern finds the captures of one pattern. It does no work until it is first
// asked, and is safe for concurrent use.
type Pattern struct {
	text     string
	config   syntax.Config
	hidden   bool // wildcards match a leading dot
	globStar bool // ** crosses directories

	program atomic.Pointer[program]
}

// New returns the Pattern for text that has been compiled under opts, which is
// not nil.
func New(text string, opts *tameglob.Options) *Pattern {
	return &Pattern{text: text, config: syntax.PathConfig(opts), hidden: opts.DotGlob, globStar: !opts.NoGlobStar}
}

// A program is a pattern as a graph of instructions.
type program struct {
	insts    []inst // insts[0] is the opEnd
	start    int32
	captures int
}

// An inst is one instruction.
type inst struct {
	op op
	// takesSlashes is set on the first star of **/ and of a final **, whose
	// text has a slash after each directory.
	takesSlashes bool
	stage        int32
	next         int32
	forks        []int32
	node         *syntax.Node
	negated      *automaton.Machine
}

type op uint8

const (
	opEnd    op = iota // the end of the pattern
	opChar             // one character that node accepts
	opStar             // one *
	opSlash            // a separator
	opBraces           // go on at any of forks
	opGroup            // the same, but what follows is a part of a name
	opNot              // any text within a name that negated does not match
)

// What building costs, in steps: twice the bytes that each thing takes.
const (
	instCost    = 2 * 56
	machineCost = 2 * 2000
)

// negationCache is the bytes of cache that the machines of all negations in a
// pattern share, as much as the pattern's own machine has.
const negationCache = 2 << 20

// Count returns the number of captures.
func (p *Pattern) Count() int {
	if prog := p.program.Load(); prog != nil {
		return prog.captures
	}
	_, spans, _ := p.parse()
	return len(spans)
}

// parse parses the pattern again, and returns the steps that it took. No limit
// applies, since the pattern has passed those that it was compiled under, which
// may be higher than the present call's.
func (p *Pattern) parse() (nodes syntax.Seq, spans []syntax.Span, steps int) {
	const none = tameglob.Unlimited
	m := meter.For(tameglob.NewBudget(tameglob.Limits{MaxPatternBytes: none, MaxNesting: none, MaxBraceWords: none, MaxMatchSteps: none}))
	nodes, _ = syntax.Parse(p.text, p.config, &m) // the only errors are limits
	spans, _ = syntax.Wildcards(p.text, p.config, nodes, &m)
	m.Close()
	return nodes, spans, m.Budget.Used(tameglob.MaxMatchSteps)
}

// compiled returns the program, or nil if the meter stops its building.
func (p *Pattern) compiled(m *meter.Meter) *program {
	if prog := p.program.Load(); prog != nil {
		return prog
	}
	nodes, spans, steps := p.parse()
	b := builder{spans: spans, meter: m, insts: []inst{{op: opEnd, stage: int32(2 * len(spans))}}}
	m.Steps(steps)
	start := b.seq(nodes, 0, 0, false)
	if m.Err() != nil {
		return nil
	}
	for _, machine := range b.machines {
		machine.SetCacheCap(max(negationCache/len(b.machines), machineCost))
	}
	p.program.CompareAndSwap(nil, &program{b.insts, start, len(spans)})
	return p.program.Load()
}

// A builder makes instructions from the end of a pattern to its start, so that
// each is made after the one that it leads to.
type builder struct {
	spans    []syntax.Span // of the captures
	meter    *meter.Meter
	insts    []inst
	machines []*automaton.Machine
}

func (b *builder) add(in inst) int32 {
	b.meter.Steps(instCost)
	b.insts = append(b.insts, in)
	return int32(len(b.insts) - 1)
}

// stageAt returns the stage that a byte of the pattern belongs to.
func (b *builder) stageAt(pos int32) int32 {
	k, _ := slices.BinarySearchFunc(b.spans, pos+1, func(s syntax.Span, end int32) int { return cmp.Compare(s.End, end) })
	if k < len(b.spans) && b.spans[k].Pos <= pos {
		return int32(2*k + 1)
	}
	return int32(2 * k)
}

// seq adds nodes that lead to next, and returns the first instruction. outer is
// the stage of what holds them, since the digits of a sequence have no place of
// their own in the pattern.
func (b *builder) seq(nodes syntax.Seq, next, outer int32, inGroup bool) int32 {
	for i := len(nodes) - 1; i >= 0 && b.meter.Err() == nil; i-- {
		n := &nodes[i]
		in := inst{op: opChar, node: n, next: next, stage: max(outer, b.stageAt(n.Pos))}
		switch {
		case n.Kind == syntax.Slash && inGroup:
			in.op = opGroup // with no forks, since no name holds a slash
		case n.Kind == syntax.Slash:
			in.op = opSlash
		case n.Kind == syntax.Star:
			in.op = opStar
			if second := &b.insts[next]; second.op == opStar {
				after := &b.insts[second.next]
				in.takesSlashes = after.op == opEnd || after.op == opSlash && after.node.Pos == second.node.End
			}
		case n.Kind == syntax.Choice:
			in.op, in.forks = opBraces, b.branches(n, next, in.stage, inGroup)
		case n.Kind == syntax.Group:
			next = b.group(n, next, in.stage)
			continue
		}
		next = b.add(in)
	}
	return next
}

func (b *builder) branches(n *syntax.Node, next, stage int32, inGroup bool) (forks []int32) {
	for i := 0; i < len(n.Branches) && b.meter.Steps(16); i++ {
		forks = append(forks, b.seq(n.Branches[i], next, stage, inGroup))
	}
	return forks
}

func (b *builder) group(n *syntax.Node, next, stage int32) int32 {
	fork := func(forks ...int32) int32 { return b.add(inst{op: opGroup, stage: stage, forks: forks}) }
	switch n.Rune {
	case '!':
		return b.add(inst{op: opNot, stage: stage, next: next, negated: b.machine(n.Branches)})
	case '@':
		return fork(b.branches(n, next, stage, true)...)
	case '?':
		return fork(append(b.branches(n, next, stage, true), next)...)
	}
	again := fork()
	once := fork(b.branches(n, again, stage, true)...)
	b.insts[again].forks = []int32{once, next}
	if n.Rune == '+' {
		return once
	}
	return again
}

// machine returns the automaton for the branches of a !(...), or nil if the
// meter stops it.
func (b *builder) machine(branches []syntax.Seq) *automaton.Machine {
	inner := automaton.NewBuilder(automaton.Config{Mode: automaton.Name}, b.meter)
	if inner.Add(syntax.Seq{{Kind: syntax.Group, Rune: '@', Branches: branches}}, automaton.Include) != nil || !b.meter.Steps(machineCost) {
		return nil
	}
	machine := automaton.NewMachine(inner.Program())
	b.machines = append(b.machines, machine)
	return machine
}
