package analysis

import (
	"slices"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/shortcut"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A sketch is a rule in a form from which two things can be read at a glance:
// that src/** matches all that src/*.c does, and that it shares no path with
// doc/*. Either takes a small part of the steps of a search. A sketch may fail
// to see them, and then the search decides.
//
// It has a word for each way to expand the rule's braces. It is nil for a rule
// that is too unusual to sketch.
type sketch []word

// A word is a path pattern without braces.
type word struct {
	segments    []segment
	absolute    bool
	dirOnly     bool // it matches a path only with a slash at its end
	covers      bool // it matches all below a directory that it matches
	skipsHidden bool // its wildcards do not match a name's leading dot
}

// A segment is characters, folded if case does not count, and the tokens below.
type segment []rune

const (
	star    rune = -1 - iota
	anyChar      // ?
	bracket      // some characters, and the sketch does not say which
	group        // some runs of characters, likewise
	// These two are a whole segment.
	globstar
	up
)

const (
	// maxWords is the most words that a rule's braces are expanded to.
	maxWords = 16
	// wordCost is the steps for a word of a sketch, and for each of its segments:
	// twice their 32 bytes or so. A character takes 4 bytes, and costs 8.
	wordCost = 64
	// maxTries is how many pairs of segments are looked at before giving up on two
	// words. Only several ** in both need that many.
	maxTries = 256
)

// expandBraces returns the words of a rule's braces, or nil if there are too many.
func expandBraces(seq syntax.Seq, m *meter.Meter) []syntax.Seq {
	if slices.ContainsFunc(seq, func(n syntax.Node) bool { return n.Kind == syntax.Choice }) {
		return shortcut.ExpandBraces(seq, maxWords, m)
	}
	return []syntax.Seq{seq}
}

func newSketch(seq syntax.Seq, role automaton.Role, config automaton.Config, m *meter.Meter) (s sketch) {
	for _, rest := range expandBraces(seq, m) {
		w := word{
			absolute:    len(rest) > 0 && rest[0].Kind == syntax.Slash,
			covers:      role == automaton.Exclude,
			skipsHidden: role == automaton.Include && !config.Hidden,
		}
		m.Steps(wordCost + 8*len(rest))
		for more := true; more; {
			var nodes syntax.Seq
			nodes, rest, more = rest.CutSegment()
			g := newSegment(nodes, config.GlobStar)
			if w.dirOnly = g == nil; g != nil && (g[0] != globstar || !w.endsWithGlobstar()) {
				m.Steps(wordCost)
				w.segments = append(w.segments, g)
			}
		}
		if len(w.segments) == 0 || w.dirOnly && w.endsWithGlobstar() {
			return nil
		}
		if role != automaton.Include && w.endsWithGlobstar() { // there a/** is a/ and all below it
			w.segments, w.dirOnly, w.covers = w.segments[:len(w.segments)-1], true, true
		}
		s = append(s, w)
	}
	return s
}

// newSegment returns nil for an empty or . segment, which counts for nothing.
func newSegment(nodes syntax.Seq, globStar bool) segment {
	g := make(segment, len(nodes))
	for i, n := range nodes {
		switch {
		case n.Kind == syntax.Star:
			g[i] = star
		case n.Kind == syntax.Any:
			g[i] = anyChar
		case n.Kind == syntax.Bracket:
			g[i] = bracket
		case n.Kind != syntax.Literal:
			g[i] = group
		case n.Flags&syntax.Folded != 0:
			g[i] = syntax.Fold(n.Rune)
		default:
			g[i] = n.Rune
		}
	}
	switch {
	case len(g) == 0 || slices.Equal(g, segment{'.'}):
		return nil
	case slices.Equal(g, segment{'.', '.'}):
		return segment{up}
	case globStar && slices.Equal(g, segment{star, star}):
		return segment{globstar}
	}
	return g
}

func (w *word) endsWithGlobstar() bool {
	return len(w.segments) > 0 && w.segments[len(w.segments)-1][0] == globstar
}

func (g segment) isLiteral() bool {
	return !slices.ContainsFunc(g, func(c rune) bool { return c < 0 })
}

// mayBeHidden reports whether a segment of w could match a name that starts with
// a dot, or is a .. segment.
func (w *word) mayBeHidden(g segment) bool {
	return g[0] == '.' || g[0] == group || g[0] == up || g[0] < 0 && !w.skipsHidden
}

// visibleOnly reports whether the rule is sure to match no path that has a hidden
// name or a .. segment.
func (s sketch) visibleOnly() bool {
	return s != nil && !slices.ContainsFunc(s, func(w word) bool { return w.covers || slices.ContainsFunc(w.segments, w.mayBeHidden) })
}

// visiblePart returns a sketch that matches at least those of the rule's paths
// that have no hidden name or .. segment.
func (s sketch) visiblePart() (part sketch) {
	for _, w := range s {
		covers := w.covers
		if w.covers, w.skipsHidden = false, true; len(w.segments) > 0 {
			part = append(part, w)
		}
		if covers {
			w.segments, w.dirOnly = slices.Concat(w.segments, []segment{{globstar}, {star}}), false
			part = append(part, w)
		}
	}
	return part
}

// contains reports whether s is sure to match all that other does.
func (s sketch) contains(other sketch, m *meter.Meter) bool {
	for i := range other {
		if !slices.ContainsFunc(s, func(w word) bool {
			p := pair{a: &w, b: &other[i], meter: m}
			return w.absolute == p.b.absolute && (w.covers || !p.b.covers) && p.contains(w.segments, p.b.segments)
		}) {
			return false
		}
	}
	return other != nil
}

// apart reports whether s is sure to share no path with other.
func (s sketch) apart(other sketch, m *meter.Meter) bool {
	for i := range s {
		for j := range other {
			p := pair{a: &s[i], b: &other[j], meter: m}
			if p.a.absolute == p.b.absolute && p.mayMeet(p.a.segments, p.b.segments) {
				return false
			}
		}
	}
	return s != nil && other != nil
}

// A pair is two words that are being compared.
type pair struct {
	a, b  *word
	tries int
	meter *meter.Meter
}

// try counts a look at two segments, and reports whether to go on.
func (p *pair) try() bool {
	p.tries++
	return p.meter.Steps(4) && p.tries <= maxTries
}

// contains reports whether the last segments of p.a, which are a, are sure to match
// all that the last segments of p.b do.
func (p *pair) contains(a, b []segment) bool {
	// A wildcard of a can stand for a segment of b unless it might have to skip it.
	reaches := func(g segment) bool { return g[0] != up && (!p.a.skipsHidden || !p.b.mayBeHidden(g)) }
	switch {
	case !p.try():
		return false
	case len(a) == 0 && len(b) > 0:
		return p.a.covers
	case len(a) == 0:
		return p.b.dirOnly || !p.a.dirOnly
	case len(b) == 0: // x/** matches x/ but not x
		return len(a) == 1 && a[0][0] == globstar && p.b.dirOnly
	case a[0][0] == globstar && len(a) == 1:
		return reaches(b[0]) && (len(b) == 1 || p.contains(a, b[1:]))
	case a[0][0] == globstar:
		return p.contains(a[1:], b) || reaches(b[0]) && p.contains(a, b[1:])
	case a[0][0] == up || b[0][0] == up || b[0][0] == globstar:
		return a[0][0] == b[0][0] && p.contains(a[1:], b[1:])
	}
	return (a[0][0] >= 0 || reaches(b[0])) && p.fits(a[0], b[0], false) && p.contains(a[1:], b[1:])
}

// fits matches a pattern against a text in which tokens stand as characters: a*
// fits a?b and a*b, and a? does not fit a*. A bracket or a group of the pattern
// fits nothing, or if loose, what a ? or a * would.
func (p *pair) fits(pattern, text segment, loose bool) bool {
	i, j := 0, 0
	afterStar, taken := -1, 0 // where to go on if the last star has to take more
	for j < len(text) || i < len(pattern) {
		p.meter.Steps(1)
		switch {
		case i < len(pattern) && (pattern[i] == star || loose && pattern[i] == group):
			i++
			afterStar, taken = i, j
		case i < len(pattern) && j < len(text) && fitsChar(pattern[i], text[j], loose):
			i, j = i+1, j+1
		case afterStar >= 0 && taken < len(text) && p.meter.Err() == nil:
			taken++
			i, j = afterStar, taken
		default:
			return false
		}
	}
	return true
}

func fitsChar(pattern, text rune, loose bool) bool {
	if pattern == anyChar || loose && pattern == bracket {
		return text != star && text != group
	}
	return pattern >= 0 && pattern == text
}

// mayMeet reports whether the last segments of p.a and of p.b might match one path.
func (p *pair) mayMeet(a, b []segment) bool {
	switch {
	case !p.try() || len(a) == 0 && p.a.covers || len(b) == 0 && p.b.covers:
		return true
	case len(a) > 0 && a[0][0] == globstar && (p.mayMeet(a[1:], b) || len(b) > 0 && p.mayMeet(a, b[1:])):
		return true
	case len(b) > 0 && b[0][0] == globstar:
		return p.mayMeet(a, b[1:]) || len(a) > 0 && a[0][0] != globstar && p.mayMeet(a[1:], b)
	case len(a) == 0 || len(b) == 0:
		return len(a) == len(b)
	}
	return a[0][0] != globstar && p.mayShareName(a[0], b[0]) && p.mayMeet(a[1:], b[1:])
}

// mayShareName reports whether two segments, neither a **, might match one name.
func (p *pair) mayShareName(a, b segment) bool {
	if a[0] == up || b[0] == up {
		return a[0] == b[0]
	}
	for i := 0; i < min(len(a), len(b)) && a[i] >= 0 && b[i] >= 0 && p.meter.Steps(1); i++ {
		if a[i] != b[i] {
			return false
		}
	}
	for i, j := len(a)-1, len(b)-1; min(i, j) >= 0 && a[i] >= 0 && b[j] >= 0 && p.meter.Steps(1); i, j = i-1, j-1 {
		if a[i] != b[j] {
			return false
		}
	}
	p.meter.Steps((len(a) + len(b)) / 2)
	return (!b.isLiteral() || p.fits(a, b, true)) && (!a.isLiteral() || p.fits(b, a, true))
}

// start returns the literal segments that a word starts with, each with a slash.
func (w *word) start() string {
	var text []byte
	for _, g := range w.segments {
		if !g.isLiteral() {
			break
		}
		for _, c := range g {
			text = syntax.Append(text, c)
		}
		text = append(text, '/')
	}
	return string(text)
}
