package shortcut

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/syntax"
)

// maxNodes is the most nodes that a shape may have. With maxShapes it caps the
// work of building a shortcut, which is not metered.
const maxNodes = 256

// New returns a shortcut for a path pattern, or nil if it is of no everyday kind.
func New(seq syntax.Seq, globStar bool) *Shortcut {
	words := spell([]syntax.Seq{nil}, seq, false)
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
		s.first[c] |= oddEnd
		s.last[c] |= oddStart
	}
	s.first['.'] |= oddStart
	s.last['.'] |= oddEnd
	s.last['/'] |= oddEnd
	return s
}

// spell appends seq to each word, making more words for braces and simple
// groups. It returns nil if they get too many or too long.
func spell(words []syntax.Seq, seq syntax.Seq, inGroup bool) []syntax.Seq {
	for len(seq) > 0 {
		n := slices.IndexFunc(seq, func(n syntax.Node) bool {
			return n.Kind == syntax.Choice || n.Kind == syntax.Group && isPlainChoice(&n) || n.Kind == syntax.Slash && inGroup
		})
		if n < 0 {
			n = len(seq)
		}
		for i, word := range words {
			if len(word)+n > maxNodes {
				return nil
			}
			if words[i] = seq[:n]; len(word) > 0 {
				words[i] = slices.Concat(word, seq[:n])
			}
		}
		if n == len(seq) {
			break
		}
		choice := &seq[n]
		if choice.Kind == syntax.Slash {
			return nil
		}
		var all []syntax.Seq
		for _, branch := range choice.Branches {
			more := spell(slices.Clone(words), branch, inGroup || choice.Kind == syntax.Group)
			if all = append(all, more...); more == nil || len(all) > maxShapes {
				return nil
			}
		}
		words, seq = all, seq[n+1:]
	}
	return words
}

// isPlainChoice reports whether a group means what braces would. Stars, dots
// and nothing at all could make a **, a . or an empty segment, as they do not in
// a group.
func isPlainChoice(n *syntax.Node) bool {
	return n.Rune == '@' && !slices.ContainsFunc(n.Branches, func(branch syntax.Seq) bool {
		return !slices.ContainsFunc(branch, func(n syntax.Node) bool { return n.Kind == syntax.Literal && n.Rune != '.' })
	})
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
		if len(nodes) == 0 || more && len(nodes) == 1 && nodes[0].Kind == syntax.Literal && nodes[0].Rune == '.' {
			continue
		}
		if globStar && len(nodes) == 2 && nodes[0].Kind == syntax.Star && nodes[1].Kind == syntax.Star {
			sh.endRun(run)
			if run, sh.deep, globstars = nil, true, globstars+1; more {
				continue
			}
		}
		g := sh.segment(nodes)
		if text, literal := g.literal(); literal && (text == "." || text == "..") {
			return 0, false
		}
		run = append(run, g)
	}
	if sh.tail = run; !sh.deep {
		sh.endRun(run[:len(run)-1])
		sh.tail = run[len(run)-1:]
	}
	sh.setEnds()
	return globstars, true
}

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

func (sh *shape) segment(nodes syntax.Seq) (g segment) {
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
		if more { // a group stands as a star, which matches more
			g.starred, sh.loose, nodes = true, sh.loose || nodes[n].Kind == syntax.Group, nodes[n+1:]
		}
	}
	g.anything = g.starred && g.first.width() == 0 && g.middles == nil && g.last.width() == 0
	return g
}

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
