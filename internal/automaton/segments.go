package automaton

import "github.com/tameglob/tameglob/internal/syntax"

// This file adds path patterns to the graph, from left to right.
//
// What a segment's first characters mean shows only at its end: two stars are a
// ** in "**/x" and one ordinary star in "**.c", and two dots are a .. only in a
// segment of their own. So they are held back, and added once that is known.
//
// Braces can end a segment in several places at once. Take "{**/,*}*.c". After
// the braces the graph has two loose ends: one behind the loop for **/, which
// holds nothing back, and one still at the start, which holds back a star. The
// next star is held back by both, so that they hold one and two. The dot shows
// that none of those is a **, so each end adds an ordinary star and the dot.
// Now the two ends are alike, and are joined, and the c is added only once.

// A looseEnd is a node from which the rule that is being added goes on.
type looseEnd struct {
	at    int32
	place place
	held  held
}

// A place is how far a path or a pattern has got, as far as slashes go.
type place uint8

const (
	atBegin   place = iota // nothing has been read
	atStart                // only ./ or /: still in the starting directory
	atSegment              // after a slash
	inName                 // after some character of a name
)

// held is the start of a segment that has been read and not yet added.
type held uint8

const (
	nothing held = iota
	oneStar
	twoStars
	oneDot
	twoDots
)

// path adds the rule for a path pattern.
func (b *Builder) path(seq syntax.Seq) {
	ends := append(make([]looseEnd, 0, 4), looseEnd{})
	if b.named == nil {
		ends = b.advance(ends, seq)
	} else {
		ends = b.named.advance(ends, seq)
	}
	for _, t := range ends {
		b.finish(t)
	}
}

// advance moves the ends, in place, past seq.
func (b *Builder) advance(ends []looseEnd, seq syntax.Seq) []looseEnd {
	for i := 0; i < len(seq) && b.meter.Steps(len(ends)); i++ {
		n := &seq[i]
		if n.Kind == syntax.Choice {
			var after []looseEnd
			for _, branch := range n.Branches {
				if !b.meter.Steps(branchCost * len(ends)) {
					break
				}
				after = append(after, b.advance(append([]looseEnd(nil), ends...), branch)...)
			}
			ends = b.merge(after)
			continue
		}
		if n.Kind == syntax.Star && i > 0 && seq[i-1].Kind == syntax.Star && len(ends) == 1 && ends[0].place == inName {
			continue // a run of stars is one
		}
		for j, t := range ends {
			ends[j] = b.move(t, n)
		}
		if len(ends) > 1 {
			ends = b.merge(ends)
		}
	}
	return ends
}

// merge joins the ends that differ only in their node.
func (b *Builder) merge(ends []looseEnd) []looseEnd {
	var joined [inName + 1][twoDots + 1]struct {
		index int // 1 + its index in out
		fresh bool
	}
	out := ends[:0]
	for _, t := range ends {
		j := &joined[t.place][t.held]
		if j.index == 0 {
			out = append(out, t)
			j.index = len(out)
			continue
		}
		first := &out[j.index-1]
		if first.at == t.at {
			continue
		}
		if !j.fresh {
			join := b.node()
			b.jump(first.at, join)
			first.at, j.fresh = join, true
		}
		b.jump(t.at, first.at)
	}
	return out
}

// move returns a loose end after one node of the pattern.
func (b *Builder) move(t looseEnd, n *syntax.Node) looseEnd {
	star := n.Kind == syntax.Star && b.config.GlobStar
	dot := n.Kind == syntax.Literal && n.Rune == '.' && b.config.Mode >= Path
	switch {
	case n.Kind == syntax.Slash:
		return b.slash(t)
	case t.place != inName && t.held == nothing && star:
		t.held = oneStar
	case t.place != inName && t.held == nothing && dot:
		t.held = oneDot
	case t.held == oneStar && star, t.held == oneDot && dot:
		t.held++
	default:
		return looseEnd{at: b.element(b.release(t), n), place: inName}
	}
	return t
}

// release adds what a loose end held back, as ordinary parts of a name.
func (b *Builder) release(t looseEnd) int32 {
	switch t.held {
	case oneStar, twoStars:
		return b.star(t.at)
	case oneDot:
		return b.step(t.at, charEdge, 0, '.')
	case twoDots:
		return b.step(b.step(t.at, charEdge, 0, '.'), charEdge, 0, '.')
	}
	return t.at
}

// endSegment settles what a loose end held back, other than a **, at the end of its
// segment. It is then inName unless the segment counts for nothing.
func (b *Builder) endSegment(t looseEnd) looseEnd {
	switch {
	case t.held == twoDots:
		return looseEnd{at: b.step(t.at, upEdge, 0, 0), place: inName}
	case t.held == oneDot && b.config.Mode == Word:
		return looseEnd{at: b.step(t.at, hereEdge, 0, 0), place: inName}
	case t.held == oneDot:
		return looseEnd{at: t.at, place: max(t.place, atStart)}
	case t.held == oneStar || b.config.Mode == Text:
		return looseEnd{at: b.release(t), place: inName}
	}
	return t
}

// slash is move for a slash. One that ends an empty or . segment adds nothing.
func (b *Builder) slash(t looseEnd) looseEnd {
	if t.held == twoStars {
		_, after := b.globstar(t)
		return looseEnd{at: after, place: atSegment}
	}
	switch t = b.endSegment(t); t.place {
	case inName:
		return looseEnd{at: b.step(t.at, slashEdge, 0, 0), place: atSegment}
	case atBegin:
		return looseEnd{at: b.step(t.at, rootEdge, 0, 0), place: atStart}
	}
	return t
}

// globstar adds a loop over whole directories. It returns the node inside a
// name of the loop, and the node after the loop. The loop's nodes are made in a
// row, so that each can be found from the others:
//
//	head    before a name; any character leads to name
//	name    any character stays here, and a slash leads back to head
//	after   only where the ** may end on a link; otherwise it is head
func (b *Builder) globstar(t looseEnd) (name, after int32) {
	var links edgeFlags
	if b.role == Include {
		links = realOnly
	}
	endsOnLink := b.config.Mode == Word && t.place != atBegin
	// Only loops that treat links and hidden names alike can be shared.
	head, fresh := b.shared(t.at, edge{kind: jumpEdge, arg: globstarLabel + int32(links|b.guard)})
	name, after = head+1, head
	if endsOnLink {
		after = head + 2
	}
	if !fresh {
		b.touched = append(b.touched, name, after)
		return name, after
	}
	b.node()
	b.p.nodes[head].globstar, b.p.nodes[head].floating = true, t.at == 0
	if b.config.Mode == Text {
		b.jump(head, name)
	} else {
		b.add(head, edge{kind: anyEdge, flags: b.guard, to: name})
	}
	b.add(name, edge{kind: anyEdge, to: name})
	b.add(name, edge{kind: slashEdge, flags: links, to: head})
	if endsOnLink {
		b.node()
		b.jump(head, after)
		b.add(name, edge{kind: slashEdge, to: after})
	}
	return name, after
}

// finish makes the rule match where a loose end stands.
func (b *Builder) finish(t looseEnd) {
	if t.held == twoStars {
		b.finishGlobstar(t)
		return
	}
	t = b.endSegment(t)
	dir := edge{kind: dirEdge, arg: b.rule}
	if b.role == Exclude {
		dir.to = b.covering()
	}
	switch t.place {
	case inName:
		b.accept(t.at, edge{kind: endEdge, arg: b.rule})
		if b.config.Mode != Text { // a directory matches with its slash too
			b.accept(b.step(t.at, slashEdge, 0, 0), dir)
		}
	case atBegin:
		b.add(t.at, edge{kind: emptyEdge, arg: b.rule})
	case atStart:
		dir.flags = atTop
		fallthrough
	default:
		b.accept(t.at, dir)
	}
}

// finishGlobstar is finish for a rule that ends in **. If it includes, the ** skips
// what any other does. If not, it takes everything: hidden names and .. too.
func (b *Builder) finishGlobstar(t looseEnd) {
	if b.role != Include {
		b.jump(t.at, b.covering())
		return
	}
	name, _ := b.globstar(t)
	b.accept(name, edge{kind: endEdge, arg: b.rule})
	b.accept(name-1, edge{kind: dirEdge, arg: b.rule})
}

// covering returns the node from which this rule matches whatever follows.
func (b *Builder) covering() int32 {
	if b.cover == 0 {
		b.cover = b.node()
		b.p.nodes[b.cover].cover = b.rule + 1
		for _, kind := range [...]edgeKind{anyEdge, slashEdge, upEdge} {
			b.add(b.cover, edge{kind: kind, to: b.cover})
		}
		b.add(b.cover, edge{kind: endEdge, arg: b.rule})
		b.add(b.cover, edge{kind: dirEdge, arg: b.rule})
	}
	return b.cover
}
