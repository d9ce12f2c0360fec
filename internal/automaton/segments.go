package automaton

import "github.com/tameglob/tameglob/internal/syntax"

// Whether two stars are a **, or two dots a .., shows only at the end of their
// segment, and braces can put that end in several places. So a path is built
// from a few tips at once, each holding back what it cannot yet tell.
type tip struct {
	at    int32
	place place
	held  held
}

type place uint8

const (
	atBegin   place = iota // nothing has been read
	atStart                // only ./ or /: still in the starting directory
	atSegment              // after a slash
	inName
)

type held uint8

const (
	nothing held = iota
	oneStar
	twoStars
	oneDot
	twoDots
)

func (b *Builder) path(seq syntax.Seq) {
	tips := append(make([]tip, 0, 4), tip{})
	if b.named == nil {
		tips = b.advance(tips, seq)
	} else {
		tips = b.named.advance(tips, seq)
	}
	for _, t := range tips {
		b.finish(t)
	}
}

// advance moves the tips, in place, past seq.
func (b *Builder) advance(tips []tip, seq syntax.Seq) []tip {
	for i := 0; i < len(seq) && b.meter.Steps(len(tips)); i++ {
		n := &seq[i]
		if n.Kind == syntax.Choice {
			var ends []tip
			for _, branch := range n.Branches {
				if !b.meter.Steps(branchCost * len(tips)) {
					break
				}
				ends = append(ends, b.advance(append([]tip(nil), tips...), branch)...)
			}
			tips = b.merge(ends)
			continue
		}
		if n.Kind == syntax.Star && i > 0 && seq[i-1].Kind == syntax.Star && len(tips) == 1 && tips[0].place == inName {
			continue // a run of stars is one
		}
		for j, t := range tips {
			tips[j] = b.move(t, n)
		}
		if len(tips) > 1 {
			tips = b.merge(tips)
		}
	}
	return tips
}

// merge joins the tips that differ only in their node.
func (b *Builder) merge(tips []tip) []tip {
	var joined [inName + 1][twoDots + 1]struct {
		index int // 1 + its index in out
		fresh bool
	}
	out := tips[:0]
	for _, t := range tips {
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

func (b *Builder) move(t tip, n *syntax.Node) tip {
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
		return tip{at: b.element(b.release(t), n), place: inName}
	}
	return t
}

// release adds what a tip held back, as ordinary parts of a name.
func (b *Builder) release(t tip) int32 {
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

// endSegment settles what a tip held back, other than a **, at the end of its
// segment. The tip is then inName unless the segment counts for nothing.
func (b *Builder) endSegment(t tip) tip {
	switch {
	case t.held == twoDots:
		return tip{at: b.step(t.at, upEdge, 0, 0), place: inName}
	case t.held == oneDot && b.config.Mode == Word:
		return tip{at: b.step(t.at, hereEdge, 0, 0), place: inName}
	case t.held == oneDot:
		return tip{at: t.at, place: max(t.place, atStart)}
	case t.held == oneStar || b.config.Mode == Text:
		return tip{at: b.release(t), place: inName}
	}
	return t
}

func (b *Builder) slash(t tip) tip {
	if t.held == twoStars {
		_, after := b.globstar(t)
		return tip{at: after, place: atSegment}
	}
	switch t = b.endSegment(t); t.place {
	case inName:
		return tip{at: b.step(t.at, slashEdge, 0, 0), place: atSegment}
	case atBegin:
		return tip{at: b.step(t.at, rootEdge, 0, 0), place: atStart}
	}
	return t
}

// globstar adds a loop over whole directories. It returns the node inside a
// name of the loop, and the node after the loop.
func (b *Builder) globstar(t tip) (name, after int32) {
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

// finish makes the rule match where a tip stands.
func (b *Builder) finish(t tip) {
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

func (b *Builder) finishGlobstar(t tip) {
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
