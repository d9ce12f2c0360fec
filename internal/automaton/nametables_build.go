package automaton

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/tameglob/tameglob/internal/shortcut"
	"github.com/tameglob/tameglob/internal/syntax"
)

const (
	// maxWords is the most names that the braces of one segment are expanded to.
	maxWords = 16
	// maxExits is the most segments that share one entry of a table, as a?b and
	// a[xy]b share a*b. Each has a core to try, so any more get ordinary edges.
	maxExits = 16
)

// What building tables costs, in steps.
const (
	segmentCost = 64  // a segment looked for among those built, and 2 for each byte of its key
	newCost     = 160 // the bytes to remember one that is new, with its node and its entrance
	exitSize    = 64  // the bytes of an exit and a wanted
)

// A tableBuilder is the part of a Builder that adds segments to tables.
type tableBuilder struct {
	*Builder
	*nameTables

	tableOf map[int32]int32 // by node, the edge to its table
	// built has each segment that has been added, by its node and its syntax, so
	// that rules which start alike share nodes. cores is the same for cores.
	built map[string]builtSegment
	cores map[string]Symbol
	key   []byte // scratch space
}

// A builtSegment is the nodes that a rule passes through for a segment.
type builtSegment struct {
	end    int32
	others []int32
}

func newTableBuilder(b *Builder) *tableBuilder {
	b.p.names = &nameTables{index: shortcut.Names{Fold: b.config.Fold, Bytes: b.config.Bytes}, exits: make([]exit, 1)}
	return &tableBuilder{Builder: b, nameTables: b.p.names, tableOf: map[int32]int32{}, built: map[string]builtSegment{}, cores: map[string]Symbol{}}
}

// advance is Builder.advance, with tables for the segments that can have them.
func (b *tableBuilder) advance(ends []looseEnd, seq syntax.Seq) []looseEnd {
	for len(seq) > 0 && b.meter.Err() == nil {
		segment, rest, _ := seq.CutSegment()
		if len(ends) == 1 { // which stands before a segment, and so holds nothing back
			if end, ok := b.segment(ends[0].at, segment); ok {
				ends[0], seq = looseEnd{at: end, place: inName}, seq[len(segment):]
			}
		}
		ends, seq = b.Builder.advance(ends, seq[:len(seq)-len(rest)]), rest
	}
	return ends
}

// segment adds a segment and returns where it ends. It is not ok, and adds
// nothing, unless the segment is sure to be one ordinary name.
func (b *tableBuilder) segment(at int32, segment syntax.Seq) (end int32, ok bool) {
	braces := slices.ContainsFunc(segment, isBraces)
	if !braces && !b.isName(segment) {
		return 0, false
	}
	b.key = appendSyntax(append(binary.AppendUvarint(b.key[:0], uint64(at)), byte(b.guard)), segment)
	b.meter.Steps(segmentCost + 2*len(b.key))
	if old, ok := b.built[string(b.key)]; ok {
		b.meter.Steps(len(old.others))
		b.touched = append(append(b.touched, old.others...), old.end)
		return old.end, true
	}
	expanded := []syntax.Seq{segment}
	if braces {
		if words := shortcut.ExpandBraces(segment, maxWords, b.meter); words != nil {
			expanded = words
		}
		if slices.ContainsFunc(expanded, func(word syntax.Seq) bool { return !b.isName(word) }) {
			return 0, false
		}
	}
	key, mark := string(b.key), len(b.touched)
	end = b.node()
	to := b.entrance(end)
	for _, word := range expanded {
		switch {
		case to != 0 && b.file(at, word, to):
		case len(expanded) == 1:
			end = b.name(at, word)
		default:
			b.jump(b.name(at, word), end)
		}
	}
	others := slices.Clone(b.touched[mark+1:])
	b.meter.Steps(newCost + len(key) + 4*len(others))
	b.built[key] = builtSegment{end, others}
	return end, true
}

func isBraces(n syntax.Node) bool { return n.Kind == syntax.Choice }

// isName reports whether a segment is sure to stand for one name: it cannot be
// empty, ., .. or **, and has no slash in braces.
func (b *tableBuilder) isName(segment syntax.Seq) bool {
	dots, stars, others := 0, 0, 0
	for i := range segment {
		switch n := &segment[i]; {
		case hasSlash(n):
			return false
		case n.Kind == syntax.Star:
			stars++
		case n.Kind == syntax.Literal && n.Rune == '.':
			dots++
		case n.Kind != syntax.Choice:
			others++
		}
	}
	return others > 0 || dots > 0 && stars > 0
}

// hasSlash reports whether a node is a slash, or braces with one inside.
func hasSlash(n *syntax.Node) bool {
	if n.Kind != syntax.Choice {
		return n.Kind == syntax.Slash
	}
	for _, branch := range n.Branches {
		for i := range branch {
			if hasSlash(&branch[i]) {
				return true
			}
		}
	}
	return false
}

// entrance returns a new symbol that brings in a node, or 0 if they have run out.
func (b *tableBuilder) entrance(node int32) Symbol {
	sym := firstEntrance + Symbol(len(b.entrances))
	if sym > lastEntrance {
		return 0
	}
	b.entrances = append(b.entrances, node)
	return sym
}

// file puts a word in the table of a node, and reports whether it could.
func (b *tableBuilder) file(at int32, word syntax.Seq, to Symbol) bool {
	// The text at its two ends, in characters, and whether the rest is text or stars.
	front, back := 0, 0
	for front < len(word) && b.index.IsText(&word[front]) {
		front++
	}
	for front+back < len(word) && b.index.IsText(&word[len(word)-1-back]) {
		back++
	}
	wild := slices.ContainsFunc(word, func(n syntax.Node) bool { return n.Kind != syntax.Literal && n.Kind != syntax.Choice })
	if !wild && front < len(word) {
		return false // a plan must be able to spell it out, to look it up
	}
	if Symbol(len(b.entrances)) > lastEntrance-firstEntrance {
		return false // there would be none for its core
	}
	edgeIndex, known := b.tableOf[at]
	var table shortcut.Table
	if known {
		table = b.tables[b.p.edges[edgeIndex].arg].Table
	}
	b.meter.Steps(shortcut.AddCost + 2*len(word))
	first, exact := b.index.Add(&table, word, b.guard != 0, true)
	if first == nil {
		return false
	}
	count := 0
	for i := *first; i != 0; i = b.exits[i].next {
		count++
	}
	if count == maxExits {
		return false
	}
	e := exit{to: to, next: *first}
	*first = int32(len(b.exits))
	if !exact {
		if front == 0 && back > 0 {
			back-- // so that the core sees the name's first character, which may be a dot
		}
		e.core, e.front, e.back = b.core(word[front:len(word)-back]), int32(front), int32(back)
	}
	b.exits = append(b.exits, e)

	if !known {
		// The edge leads to a node that stands for all that the table leads to, so
		// that what is known of its rules is found as for any other edge.
		edgeIndex = int32(len(b.p.edges))
		b.tableOf[at] = edgeIndex
		b.add(at, edge{kind: nameEdge, arg: int32(len(b.tables)), to: b.node()})
		b.meter.Steps(newCost)
		b.tables = append(b.tables, nameTable{})
	}
	b.touched = append(b.touched, b.p.edges[edgeIndex].to)
	t := &b.tables[b.p.edges[edgeIndex].arg]
	t.Table, t.wanted = table, append(t.wanted, newWanted(b.entrances[to-firstEntrance], word))
	b.meter.Steps(exitSize + len(word))
	return true
}

// core returns the entrance of a graph that matches the nodes.
func (b *tableBuilder) core(nodes syntax.Seq) Symbol {
	b.key = appendSyntax(append(b.key[:0], byte(b.guard)), nodes)
	b.meter.Steps(segmentCost + 2*len(b.key))
	sym, ok := b.cores[string(b.key)]
	if !ok {
		b.meter.Steps(newCost + len(b.key))
		mark, start := len(b.touched), b.node()
		b.add(b.name(start, nodes), edge{kind: endEdge})
		b.touched = b.touched[:mark] // they belong to no one rule
		sym = b.entrance(start)
		b.cores[string(b.key)] = sym
	}
	return sym
}

func newWanted(to int32, word syntax.Seq) wanted {
	text, fixed := make([]byte, 0, 64), -1 // fixed is where the first folded letter starts
	count := 0
	for ; count < len(word) && word[count].Kind == syntax.Literal; count++ {
		if fixed < 0 && word[count].Flags&syntax.Folded != 0 {
			fixed = len(text)
		}
		text = syntax.Append(text, word[count].Rune)
	}
	w := wanted{to: to, prefix: string(text)}
	if count == len(word) {
		w.name = w.prefix
	}
	if fixed >= 0 {
		w.prefix = w.prefix[:fixed]
	}
	return w
}

// appendSyntax appends bytes that are the same for two sequences only if those
// are the same but for their places in a pattern.
func appendSyntax(key []byte, seq syntax.Seq) []byte {
	key = binary.AppendUvarint(key, uint64(len(seq)))
	for i := range seq {
		n := &seq[i]
		if n.Kind == syntax.Literal && n.Flags&syntax.Folded == 0 && n.Rune < 0x80 {
			key = append(key, byte(n.Rune))
			continue
		}
		key = binary.AppendUvarint(append(key, 0x80|byte(n.Kind)<<3|byte(n.Flags&syntax.Folded)), uint64(n.Rune))
		if c := n.Class; c != nil {
			key = binary.AppendUvarint(binary.AppendUvarint(key, c.ASCII[0]), c.ASCII[1])
			key = binary.AppendUvarint(append(key, bit(c.Negated), bit(c.Fold)), uint64(c.Named))
			key = binary.AppendUvarint(key, uint64(len(c.Ranges)))
			for _, r := range c.Ranges {
				key = binary.AppendUvarint(binary.AppendUvarint(key, uint64(r.Lo)), uint64(r.Hi))
			}
		}
		key = binary.AppendUvarint(key, uint64(len(n.Branches)))
		for _, branch := range n.Branches {
			key = appendSyntax(key, branch)
		}
	}
	return key
}

func bit(on bool) byte {
	if on {
		return 1
	}
	return 0
}

// finish makes the tables ready, now that the rules of each node are known.
func (b *tableBuilder) finish() {
	b.index.Finish()
	for i := range b.tables {
		t := &b.tables[i]
		slices.SortStableFunc(t.wanted, func(x, y wanted) int { return cmp.Compare(b.p.nodes[y.to].include, b.p.nodes[x.to].include) })
		t.wanted = t.wantedAbove(b.p, 0)
		for j, w := range t.wanted {
			if j == 0 {
				t.prefix = w.prefix
			}
			t.prefix = commonPrefix(t.prefix, w.prefix)
		}
	}
}
