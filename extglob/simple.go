package extglob

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/syntax"
)

// A simple pattern has no group, so it is pieces of fixed length with stars
// between them: a*b?*.[ch] has the pieces a, b? and .[ch]. It is matched without
// an automaton, which would take thirty times as long to build as one match
// takes. The first piece must start the text and the last must end it. Each of
// the others is taken where it first fits, which leaves the most room for the
// rest, so no choice is ever taken back.
//
// It is used only where it takes about a step for each byte: see canMatch and
// canFind. The zero value takes no text at all.
type simple struct {
	first   piece
	middles []piece
	last    piece
	starred bool // the pattern has a star; if not, first is the whole of it

	matches   bool // the pieces that match searches for are searchable
	finds     bool // all pieces are
	asciiOnly bool // some piece has nodes, each of which is compared with one byte
}

// The longest pattern and text, in bytes, that are matched this way. A longer
// text pays for an automaton, which charges only for as much of it as it reads.
const (
	maxSimplePattern = 256
	maxSimpleText    = 1024
)

// A piece is literal text or, if it has a ?, a bracket or a letter that matches
// in either case, a node for each character.
type piece struct {
	text  string
	nodes syntax.Seq
}

// splitAtStars returns the simple form of a pattern that has only stars.
func splitAtStars(pattern string) simple {
	p := simple{matches: true, finds: true}
	p.first.text, pattern, p.starred = strings.Cut(pattern, "*")
	for more := p.starred; more; {
		if p.last.text, pattern, more = strings.Cut(pattern, "*"); more && p.last.text != "" {
			p.middles = append(p.middles, p.last)
		}
	}
	return p
}

// simpleFrom returns the simple form of a parsed pattern, or the zero value if
// it has none.
func simpleFrom(nodes syntax.Seq) simple {
	for i := range nodes {
		// As text, a stray byte could match a part of a character.
		if n := &nodes[i]; n.Kind == syntax.Group || n.Rune >= syntax.RawByte {
			return simple{}
		}
	}
	p := simple{matches: true, finds: true}
	for {
		star := slices.IndexFunc(nodes, func(n syntax.Node) bool { return n.Kind == syntax.Star })
		before := nodes
		if star >= 0 {
			before, nodes = nodes[:star], nodes[star+1:]
		}
		next := newPiece(before)
		p.asciiOnly = p.asciiOnly || next.nodes != nil
		p.finds = p.finds && next.searchable()
		switch {
		case !p.starred:
			p.first = next
		case star < 0:
			p.last = next
		case star > 0:
			p.middles = append(p.middles, next)
			p.matches = p.matches && next.searchable()
		}
		if star < 0 {
			return p
		}
		p.starred = true
	}
}

func newPiece(nodes syntax.Seq) piece {
	text := make([]byte, 0, 32)
	for i := range nodes {
		n := &nodes[i]
		if n.Kind != syntax.Literal || n.Flags&syntax.Folded != 0 {
			return piece{nodes: nodes}
		}
		text = utf8.AppendRune(text, n.Rune)
	}
	return piece{text: string(text)}
}

// size returns the bytes that the piece matches.
func (p *piece) size() int { return len(p.text) + len(p.nodes) }

// searchable reports whether index takes about a step for each byte. It tries
// nodes afresh at each offset, so they must be few.
func (p *piece) searchable() bool { return len(p.nodes) <= 2 }

// at reports whether the piece fits in s at offset i, which may lie outside s.
func (p *piece) at(s string, i int) bool {
	if i < 0 || len(s)-i < p.size() {
		return false
	}
	for j := range p.nodes {
		if !p.nodes[j].Accepts(rune(s[i+j])) {
			return false
		}
	}
	return s[i:i+len(p.text)] == p.text
}

// index returns the first offset at which the piece fits in s, or -1.
func (p *piece) index(s string) int {
	if p.nodes == nil {
		return strings.Index(s, p.text)
	}
	for i := range len(s) {
		if p.at(s, i) {
			return i
		}
	}
	return -1
}

// lastIndex returns the last offset at which the piece fits in s, or -1.
func (p *piece) lastIndex(s string) int {
	if p.nodes == nil {
		return strings.LastIndex(s, p.text)
	}
	i := len(s) - 1
	for i >= 0 && !p.at(s, i) {
		i--
	}
	return i
}

// canMatch reports whether match may be called for s.
func (p *simple) canMatch(s string) bool { return p.matches && p.suits(s) }

// canFind reports whether prefix, suffix and findAll may be called for s.
func (p *simple) canFind(s string) bool { return p.finds && p.suits(s) }

func (p *simple) suits(s string) bool {
	if len(s) > maxSimpleText {
		return false
	}
	for i := 0; p.asciiOnly && i < len(s); i++ {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func (p *simple) match(s string) bool {
	if !p.starred {
		return len(s) == p.first.size() && p.first.at(s, 0)
	}
	last := len(s) - p.last.size()
	return p.last.at(s, last) && p.beforeLast(s[:last]) >= 0
}

// beforeLast fits all pieces but the last into s, as early as they go. It
// returns where they end, or -1.
func (p *simple) beforeLast(s string) int {
	if !p.first.at(s, 0) {
		return -1
	}
	end := p.first.size()
	for i := range p.middles {
		skipped := p.middles[i].index(s[end:])
		if skipped < 0 {
			return -1
		}
		end += skipped + p.middles[i].size()
	}
	return end
}

func (p *simple) prefix(s string, longest bool) int {
	end := p.beforeLast(s)
	if end < 0 || !p.starred {
		return end
	}
	var skipped int
	if longest {
		skipped = p.last.lastIndex(s[end:])
	} else {
		skipped = p.last.index(s[end:])
	}
	if skipped < 0 {
		return -1
	}
	return end + skipped + p.last.size()
}

// suffix is the mirror image of prefix.
func (p *simple) suffix(s string, longest bool) int {
	last := &p.last
	if !p.starred {
		last = &p.first
	}
	start := len(s) - last.size()
	if !last.at(s, start) {
		return -1
	}
	for i := len(p.middles) - 1; i >= 0 && start >= 0; i-- {
		start = p.middles[i].lastIndex(s[:start])
	}
	switch {
	case start < 0 || !p.starred:
		return start
	case longest:
		return p.first.index(s[:start])
	}
	return p.first.lastIndex(s[:start])
}

// findAll is FindAll for a pattern that is not empty, and an n that is not 0.
func (p *simple) findAll(s string, n int) (found [][2]int) {
	for end := 0; len(found) != n; {
		skipped := p.first.index(s[end:])
		if skipped < 0 {
			break
		}
		start := end + skipped
		// What does not fit after the first start does not after a later one.
		size := p.prefix(s[start:], true)
		if size < 0 {
			break
		}
		end = start + size
		found = append(found, [2]int{start, end})
		if p.starred { // the match took the last place where the last piece fits
			break
		}
	}
	return found
}
