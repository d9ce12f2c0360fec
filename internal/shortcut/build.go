package shortcut

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/syntax"
)

// New returns a shortcut for a path pattern, or nil if it is of no everyday kind.
func New(seq syntax.Seq, globStar bool) *Shortcut {
	words := braceExpander{groups: true, most: maxShapes}.expand(seq)
	if words == nil {
		return nil
	}
	// Only paths that end in a slash or a dot can match these, and those are unusual.
	all := len(words)
	words = slices.DeleteFunc(words, func(word syntax.Seq) bool { return len(word) == 0 || word[len(word)-1].Kind == syntax.Slash })
	s := &Shortcut{shapes: make([]shape, len(words)), Linear: true, uniform: len(words) == all}
	for i, word := range words {
		sh := &s.shapes[i]
		globstars, ok := sh.build(word, globStar)
		if !ok {
			return nil
		}
		s.index(sh, 1<<i)
		model := &s.shapes[0]
		s.uniform = s.uniform && globstars == 1 && len(sh.tail) == len(model.tail) &&
			strings.Count(sh.prefix, "/")+len(sh.head) == strings.Count(model.prefix, "/")+len(model.head)
		for _, segments := range [...][]segment{sh.head, sh.tail} {
			for _, g := range segments {
				s.Linear = s.Linear && !slices.ContainsFunc(g.middles, func(p piece) bool { return p.sets != nil })
			}
		}
	}
	for c := range s.first {
		s.first[c] |= unusualEnd
		s.last[c] |= unusualStart
	}
	s.first['.'] |= unusualStart
	s.last['.'] |= unusualEnd
	s.last['/'] |= unusualEnd
	return s
}

// build fills in the shape of a word with no braces, and counts its **.
func (sh *shape) build(word syntax.Seq, globStar bool) (globstars int, ok bool) {
	if slices.ContainsFunc(word, func(n syntax.Node) bool { return n.Kind == syntax.Literal && n.Rune >= syntax.RawByte }) {
		return 0, false // it could match a part of a character
	}
	var run []segment // since the last **
	if word[0].Kind == syntax.Slash {
		sh.prefix = "/"
	}
	for more := true; more; {
		var nodes syntax.Seq
		nodes, word, more = word.CutSegment()
		if len(nodes) == 0 || more && isDots(nodes, 1) {
			continue
		}
		if globStar && isGlobstar(nodes) {
			sh.endRun(run)
			if run, sh.deep, globstars = nil, true, globstars+1; more {
				continue
			}
		}
		if isDots(nodes, 1) || isDots(nodes, 2) {
			return 0, false
		}
		g, loose := newSegment(nodes)
		run, sh.loose = append(run, g), sh.loose || loose
	}
	if sh.tail = run; !sh.deep {
		sh.endRun(run[:len(run)-1])
		sh.tail = run[len(run)-1:]
	}
	sh.setEnds()
	return globstars, true
}

// literal returns the segment's text, if it is nothing else.
func (g *segment) literal() (string, bool) { return g.first.text, !g.starred && g.first.sets == nil }

// endRun places the segments that come before a **, or before the last one.
func (sh *shape) endRun(run []segment) {
	for _, g := range run {
		text, literal := g.literal()
		switch {
		case !sh.deep && literal && sh.head == nil:
			sh.prefix += text + "/"
		case !sh.deep:
			sh.head = append(sh.head, g)
		case literal:
			sh.middles = append(sh.middles, "/"+text+"/")
		}
		sh.loose = sh.loose || sh.deep && (!literal || len(run) > 1)
	}
}

// setEnds records the literal text that a path must start and end with.
func (sh *shape) setEnds() {
	g := &sh.tail[len(sh.tail)-1]
	text, literal := g.literal()
	if literal {
		text = "/" + text
	} else {
		text = g.last.text
	}
	sh.endingMask = ^uint64(0) << (8 * (8 - min(len(text), 8)))
	sh.ending = lastWord(text) & sh.endingMask
	g.settled = len(text) <= 8 && (literal || g.starred && g.first.width() == 0 && g.middles == nil && g.last.sets == nil)
	g.lastKnown = len(text) <= 8 && g.last.sets == nil
	sh.flat = !sh.deep && sh.prefix == "" && sh.head == nil
	sh.startMask = ^uint64(0) >> (8 * (8 - min(len(sh.prefix), 8)))
	sh.start = word(sh.prefix+"////////") & sh.startMask
	sh.simple = sh.deep && sh.head == nil && sh.middles == nil && len(sh.tail) == 1 && g.settled
}

// index gives a shape's bit to the bytes that its paths can start and end with.
func (s *Shortcut) index(sh *shape, bit uint32) {
	start := piece{text: sh.prefix}
	switch {
	case sh.prefix != "":
	case sh.head != nil:
		start = sh.head[0].first
	case !sh.deep:
		start = sh.tail[0].first
	}
	if start.mark(&s.first, 0, bit); !strings.HasPrefix(sh.prefix, "/") {
		s.first['/'] &^= bit
	}
	g := &sh.tail[len(sh.tail)-1]
	end := &g.last
	if !g.starred {
		end = &g.first
	}
	end.mark(&s.last, end.width()-1, bit)
}

// mark gives bit to the bytes that can stand at index i of the piece.
func (p *piece) mark(table *[256]uint32, i int, bit uint32) {
	if p.text != "" {
		table[p.text[i]] |= bit
		return
	}
	for c := range table {
		if p.sets == nil || c >= 0x80 || p.sets[i].has(byte(c)) {
			table[c] |= bit
		}
	}
}
