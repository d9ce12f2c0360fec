package automaton

import (
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// edgeCost is the steps that a new edge costs. With its node it takes 32
// bytes, so the default limit caps a program at about 120 MiB.
const edgeCost = 128

// branchCost is the steps for a branch of braces, even an empty one.
const branchCost = 40

// Config says how a Program matches.
type Config struct {
	Mode     Mode
	Bytes    bool // a character is a byte
	Hidden   bool // wildcards of including rules match a leading dot
	GlobStar bool // ** crosses directories

	// Tables puts whole names in name tables, as nametables.go says. It is for lists of
	// rules in Path mode that are Large. Fold says that they were parsed with it.
	Tables, Fold bool
}

// A Builder adds rules to a Program.
//
// It builds forwards, and reuses an edge wherever the node behind it can be
// reached in no other way. So a thousand rules that start with **/*. make one
// path through the graph until they differ.
type Builder struct {
	config Config
	p      *Program
	meter  *meter.Meter

	// The rest is about the rule that is being added.
	rule    int32
	role    Role
	guard   edgeFlags // guarded, if this rule's wildcards skip hidden names
	touched []int32   // the nodes of this rule
	cover   int32     // its node that matches everything, once made

	outdone map[int32][]int // Program.outdone, by the edge's index, since edges still move
	named   *tableBuilder   // nil unless config.Tables
}

// NewBuilder returns a Builder with no rules.
func NewBuilder(config Config, m *meter.Meter) *Builder {
	p := &Program{mode: config.Mode, bytes: config.Bytes, nodes: make([]node, 1, 16), edges: make([]edge, 1, 24)}
	b := &Builder{config: config, p: p, meter: m}
	if config.Tables {
		b.named = newTableBuilder(b)
	}
	return b
}

// Add adds a rule. Rules are numbered from 0, and the last that matches decides.
func (b *Builder) Add(seq syntax.Seq, role Role) error {
	b.rule, b.role, b.guard, b.cover = int32(len(b.p.roles)), role, 0, 0
	b.touched = append(b.touched[:0], 0)
	// A character takes about a node and an edge. To get there by appending, a long
	// rule would allocate five times as much.
	const longRule = 1024
	if len(seq) > longRule {
		b.p.nodes, b.p.edges = slices.Grow(b.p.nodes, len(seq)), slices.Grow(b.p.edges, len(seq))
	}
	b.p.roles = append(b.p.roles, role)
	if role == Include && !b.config.Hidden && b.config.Mode >= Path {
		b.guard = guarded
	}
	if b.config.Mode == Name {
		b.add(b.name(0, seq), edge{kind: endEdge, arg: b.rule})
	} else {
		b.path(seq)
	}
	for _, n := range b.touched {
		if role == Include {
			b.p.nodes[n].include = b.rule + 1
		} else if b.cover != 0 {
			b.p.nodes[n].prunes = true
		}
	}
	return b.meter.Err()
}

// Program returns the rules as a Program. The Builder must not be used again.
func (b *Builder) Program() *Program {
	if b.named != nil {
		b.named.finish()
	}
	if b.outdone != nil {
		b.p.outdone = map[*edge][]int{}
		for i, rules := range b.outdone {
			b.p.outdone[&b.p.edges[i]] = rules
		}
	}
	b.p.assignColumns()
	return b.p
}

// node makes a node for this rule.
func (b *Builder) node() int32 {
	b.p.nodes = append(b.p.nodes, node{})
	n := int32(len(b.p.nodes) - 1)
	b.touched = append(b.touched, n)
	return n
}

// add gives the node from an edge.
func (b *Builder) add(from int32, e edge) {
	b.meter.Steps(edgeCost)
	e.next = b.p.nodes[from].first
	b.p.nodes[from].first = int32(len(b.p.edges))
	b.p.edges = append(b.p.edges, e)
}

// accept gives a node an edge that says that the rule matches there. If an earlier
// rule with the same role has just that edge, this rule takes it over: a rule that
// is repeated a thousand times should not slow every state that has its last node.
func (b *Builder) accept(at int32, e edge) {
	const nearFront = 8 // such edges are added last, so there is no need to look further
	for i, seen := b.p.nodes[at].first, 0; i != 0 && seen < nearFront && e.to == 0; i, seen = b.p.edges[i].next, seen+1 {
		old := &b.p.edges[i]
		if old.kind != e.kind || old.flags != e.flags || old.arg == e.arg || b.p.roles[old.arg] != b.role {
			continue
		}
		if b.outdone == nil {
			b.outdone = map[int32][]int{}
		}
		b.meter.Steps(edgeCost)
		b.outdone[i], old.arg = append(b.outdone[i], int(old.arg)), e.arg
		return
	}
	b.add(at, e)
}

func (b *Builder) jump(from, to int32) { b.add(from, edge{kind: jumpEdge, to: to}) }

// Labels of jumps that rules may share.
const (
	starLabel = 1 + iota
	globstarLabel
)

// shared returns the node behind an edge like e, which it adds if there is none.
func (b *Builder) shared(from int32, e edge) (to int32, fresh bool) {
	e.flags |= sole
	first := &b.p.nodes[from].first
	for link := first; *link != 0 && b.meter.Steps(2); link = &b.p.edges[*link].next {
		i := *link
		old := &b.p.edges[i]
		if old.kind == e.kind && old.flags == e.flags && (old.arg == e.arg || e.kind == classEdge && b.sameClass(old.arg, e.arg)) {
			if b.rule > 0 && link != first {
				// Move it to the front. Each copy of a repeated rule puts an edge
				// there, and the next copy would have to pass them all.
				*link, old.next, *first = old.next, *first, i
			}
			b.touched = append(b.touched, old.to)
			return old.to, false
		}
	}
	e.to = b.node()
	b.add(from, e)
	return e.to, true
}

func (b *Builder) sameClass(i, j int32) bool {
	x, y := b.p.classes[i], b.p.classes[j]
	return x.ASCII == y.ASCII && x.Negated == y.Negated && x.Fold == y.Fold && x.Named == y.Named && slices.Equal(x.Ranges, y.Ranges)
}

// step is shared for an edge that consumes something.
func (b *Builder) step(from int32, kind edgeKind, flags edgeFlags, arg int32) int32 {
	to, _ := b.shared(from, edge{kind: kind, flags: flags, arg: arg})
	return to
}

// name adds nodes that lie within one name, and returns where they end.
func (b *Builder) name(at int32, seq syntax.Seq) int32 {
	for i := 0; i < len(seq) && b.meter.Steps(1); i++ {
		if seq[i].Kind != syntax.Star || i == 0 || seq[i-1].Kind != syntax.Star {
			at = b.element(at, &seq[i])
		}
	}
	return at
}

// element is name for one node of a pattern.
func (b *Builder) element(at int32, n *syntax.Node) int32 {
	switch n.Kind {
	case syntax.Literal:
		if n.Flags&syntax.Folded != 0 {
			return b.step(at, foldEdge, 0, n.Rune)
		}
		return b.step(at, charEdge, 0, n.Rune)
	case syntax.Any:
		return b.step(at, anyEdge, b.guard, 0)
	case syntax.Star:
		return b.star(at)
	case syntax.Bracket:
		last := len(b.p.classes)
		b.p.classes = append(b.p.classes, n.Class)
		to, fresh := b.shared(at, edge{kind: classEdge, flags: b.guard, arg: int32(last)})
		if !fresh {
			b.p.classes = b.p.classes[:last]
		}
		return to
	case syntax.Group:
		return b.group(at, n)
	case syntax.Choice:
		return b.branches(at, n.Branches)
	}
	return b.node() // a slash inside a group: nothing leads on from here
}

func (b *Builder) star(at int32) int32 {
	to, fresh := b.shared(at, edge{kind: jumpEdge, flags: wild | b.guard, arg: starLabel})
	if fresh {
		b.add(to, edge{kind: anyEdge, to: to})
	}
	return to
}

// branches adds alternatives, and returns the node at which they meet again.
func (b *Builder) branches(at int32, branches []syntax.Seq) int32 {
	out := b.node()
	for i := 0; i < len(branches) && b.meter.Steps(branchCost); i++ {
		b.jump(b.name(at, branches[i]), out)
	}
	return out
}

// group adds ?(...), *(...), +(...), @(...) or !(...). What is inside a negation is
// a graph of its own, which only a notEdge names.
func (b *Builder) group(at int32, n *syntax.Node) int32 {
	in, out := b.node(), b.node()
	if n.Rune == '!' {
		// What is inside must see every name that the negation may match.
		guard := b.guard
		b.guard = 0
		b.add(b.branches(in, n.Branches), edge{kind: endEdge})
		b.guard = guard
		if b.matchesEmpty(n) {
			guard |= nullable
		}
		b.add(at, edge{kind: notEdge, flags: guard, arg: in, to: out})
		return out
	}
	b.add(at, edge{kind: jumpEdge, flags: wild, to: in})
	end := b.branches(in, n.Branches)
	b.jump(end, out)
	if n.Rune == '?' || n.Rune == '*' {
		b.jump(in, out)
	}
	if n.Rune == '+' || n.Rune == '*' {
		b.jump(end, in)
	}
	return out
}

// matchesEmpty reports whether a node matches the empty run.
func (b *Builder) matchesEmpty(n *syntax.Node) bool {
	if n.Kind != syntax.Group && n.Kind != syntax.Choice {
		return n.Kind == syntax.Star
	}
	if n.Rune == '?' || n.Rune == '*' {
		return true
	}
	some := slices.ContainsFunc(n.Branches, func(branch syntax.Seq) bool {
		for i := range branch {
			if !b.meter.Steps(4) || !b.matchesEmpty(&branch[i]) {
				return false
			}
		}
		return true
	})
	return some != (n.Rune == '!')
}
