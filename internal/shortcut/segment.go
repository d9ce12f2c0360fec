package shortcut

import (
	"slices"

	"github.com/tameglob/tameglob/internal/syntax"
)

// A segment is pieces with stars between them. Taking each middle piece where
// it first fits is never wrong, so there is nothing to take back. "a*b?*.c" has
// the first piece "a", the middle "b?" and the last ".c".
type segment struct {
	first   piece
	starred bool // it has a star; if not, first is the whole segment
	middles []piece
	last    piece

	anything bool // it is a star alone
	// A shape compares a path's last eight bytes before all else, and sets these
	// for its last segment if that has checked the last piece, or even the whole
	// segment, as it has for *.go.
	lastKnown, settled bool
}

// A piece is literal text, or a set of ASCII characters for each byte.
type piece struct {
	text string
	sets []set
}

// A set has a bit for each ASCII character.
type set [2]uint64

// newSegment returns the segment for nodes that have no slash or braces. It is
// loose, and matches more than they do, if they have a group: that counts as a star.
func newSegment(nodes syntax.Seq) (g segment, loose bool) {
	for more := true; more; {
		n := slices.IndexFunc(nodes, func(n syntax.Node) bool { return n.Kind == syntax.Star || n.Kind == syntax.Group })
		if more = n >= 0; !more {
			n = len(nodes)
		}
		switch p := newPiece(nodes[:n]); {
		case !g.starred:
			g.first = p
		case !more:
			g.last = p
		case n > 0:
			g.middles = append(g.middles, p)
		}
		if more {
			g.starred, loose, nodes = true, loose || nodes[n].Kind == syntax.Group, nodes[n+1:]
		}
	}
	g.anything = g.starred && g.first.width() == 0 && g.middles == nil && g.last.width() == 0
	return g, loose
}

// newPiece returns the piece for nodes that each match one character.
func newPiece(nodes syntax.Seq) (p piece) {
	if !slices.ContainsFunc(nodes, func(n syntax.Node) bool { return n.Kind != syntax.Literal || n.Flags&syntax.Folded != 0 }) {
		text := make([]byte, 0, 32)
		for _, n := range nodes {
			text = syntax.Append(text, n.Rune)
		}
		return piece{text: string(text)}
	}
	p.sets = make([]set, len(nodes))
	for i, n := range nodes {
		s := &p.sets[i]
		add := func(r rune) {
			if r < 0x80 {
				s[r>>6] |= 1 << (r & 63)
			}
		}
		switch {
		case n.Kind == syntax.Any:
			*s = set{^uint64(0), ^uint64(0)}
		case n.Kind == syntax.Bracket:
			*s = n.Class.ASCII
		case n.Flags&syntax.Folded != 0:
			add(syntax.Fold(n.Rune))
			add(syntax.Fold(n.Rune) &^ 0x20)
		default:
			add(n.Rune)
		}
	}
	return p
}

// equal reports whether two segments, which may be nil, are the same.
func (g *segment) equal(other *segment) bool {
	if g == nil || other == nil {
		return g == other
	}
	same := func(a, b piece) bool { return a.text == b.text && slices.Equal(a.sets, b.sets) }
	return g.starred == other.starred && same(g.first, other.first) && same(g.last, other.last) && slices.EqualFunc(g.middles, other.middles, same)
}

// cost returns the most steps that test takes for a name of the given length.
func (g *segment) cost(length int) int {
	widest := 0 // of the middles, each of which is tried at one place after another
	for i := range g.middles {
		widest = max(widest, 1, len(g.middles[i].sets), len(g.middles[i].text)/16)
	}
	return len(g.first.sets) + len(g.last.sets) + len(g.middles) + widest*length + length/16
}

func (s *set) has(c byte) bool { return s[c>>6&1]>>(c&63)&1 != 0 }

func (p *piece) width() int { return len(p.text) + len(p.sets) }

// test matches text as long as the piece.
func (p *piece) test(s string) Answer {
	if p.sets == nil {
		if s == "" || s[0] == p.text[0] && s == p.text {
			return Yes
		}
		return No
	}
	for i := range p.sets {
		if s[i] >= 0x80 {
			return Unsure
		}
		if !p.sets[i].has(s[i]) {
			return No
		}
	}
	return Yes
}

// testBackwards is test for a piece that is counted from the end, where a long
// character would shift all before it.
func (p *piece) testBackwards(s string) Answer {
	for i := len(p.sets) - 1; i >= 0; i-- {
		if s[i] >= 0x80 {
			return Unsure
		}
		if !p.sets[i].has(s[i]) {
			return No
		}
	}
	if p.sets == nil && s != p.text {
		return No
	}
	return Yes
}

// find returns what follows the first place where the piece fits.
func (p *piece) find(s string) (string, Answer) {
	if p.sets == nil {
		if i := index(s, p.text); i >= 0 {
			return s[i+len(p.text):], Yes
		}
		return "", No
	}
	for n := len(p.sets); len(s) >= n; s = s[1:] {
		if a := p.test(s[:n]); a != No {
			return s[n:], a
		}
	}
	return "", No
}

// test matches a name.
func (g *segment) test(name string) Answer {
	first, last := g.first.width(), g.last.width()
	if len(name) < first+last {
		return No
	}
	if first > 0 {
		if a := g.first.test(name[:first]); a != Yes {
			return a
		}
	}
	if !g.starred && len(name) > first {
		return No
	}
	if last > 0 && !g.lastKnown {
		if a := g.last.testBackwards(name[len(name)-last:]); a != Yes {
			return a
		}
	}
	name = name[first : len(name)-last]
	for i := range g.middles {
		var a Answer
		if name, a = g.middles[i].find(name); a != Yes {
			return a
		}
	}
	return Yes
}
