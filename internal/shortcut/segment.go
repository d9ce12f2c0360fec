package shortcut

// A segment is pieces with stars between them. Taking each middle piece where
// it first fits is never wrong, so there is nothing to take back.
type segment struct {
	first   piece
	starred bool // if not, first is all
	middles []piece
	last    piece
	// settled says that the shape's ending is all there is to check.
	settled   bool
	lastKnown bool // the ending holds all of last
	anything  bool // it is a star alone
}

// A piece is literal text, or a set of ASCII characters for each byte.
type piece struct {
	text string
	sets []set
}

type set [2]uint64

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
