package analysis

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/syntax"
)

// filler is the character that a sample has for a wildcard. Hardly any rule names
// it, so the sample matches few rules but its own.
const filler = '\x01'

// sample returns a path that a rule is likely to match, such as "src/\x01.c" for
// src/*.c. It is only a guess: what it shows is what the automaton says of it.
func sample(seq syntax.Seq) string {
	path := string(appendSample(nil, seq))
	for strings.HasPrefix(path, "./") {
		path = strings.TrimLeft(path[2:], "/")
	}
	return path
}

func appendSample(path []byte, seq syntax.Seq) []byte {
	for _, n := range seq {
		switch {
		case n.Kind == syntax.Literal || n.Kind == syntax.Slash:
			path = syntax.Append(path, n.Rune)
		case n.Kind == syntax.Bracket:
			path = syntax.Append(path, member(n.Class))
		case len(n.Branches) > 0 && n.Rune != '!':
			path = appendSample(path, n.Branches[0])
		default:
			path = append(path, filler)
		}
	}
	return path
}

// member returns a character that is likely to be in a class.
func member(class *syntax.Class) rune {
	for c := rune(filler); c < utf8.RuneSelf; c++ {
		if c != '.' && c != '/' && class.ASCII[c/64]>>(c%64)&1 != 0 {
			return c
		}
	}
	if len(class.Ranges) > 0 {
		return class.Ranges[0].Lo
	}
	return filler
}

// isValid reports whether a path is one of those that a search considers: it has
// no NUL, and no empty or . segment. It says no to "." and "/" too.
func isValid(path string) bool {
	for name := range strings.SplitSeq(strings.TrimSuffix(strings.TrimPrefix(path, "/"), "/"), "/") {
		if name == "" || name == "." {
			return false
		}
	}
	return !strings.Contains(path, "\x00")
}

// contains reports whether a rule that matches the sample of another is sure to
// match all that the other does.
func (l *linter) contains(wide, narrow int) bool {
	return l.facts[narrow].literal || l.Rules()[wide] == l.Rules()[narrow] || l.sketch(wide).contains(l.sketch(narrow), l.meter)
}

// matching returns the rules that match a guess, in order. There are none if the
// guess is no valid path.
func (l *linter) matching(path string) []int {
	if !l.quick || !isValid(path) {
		return nil
	}
	return l.rulesAt(l.whole.Run(path, l.meter))
}

// rulesAt returns the rules that match at a cursor. They must not be changed.
func (l *linter) rulesAt(c automaton.Cursor) []int {
	const crowd = 32
	matching, ok := l.crowds[c.State()]
	if !ok {
		if matching = l.whole.Rules(c, l.meter); len(matching) > crowd && l.meter.Steps(16*len(matching)) {
			l.crowds[c.State()] = matching
		}
	}
	return matching
}

// mostTried is how many of the later rules that match a sample are worth a look.
const mostTried = 32

// guessOverruling looks for a path that a rule decides, or else for one later rule
// that matches all that it does. by is -1 if it finds neither.
func (l *linter) guessOverruling(index int) (by int, decides bool) {
	seq, f := l.parse(index), &l.facts[index]
	f.sample = sample(seq)
	l.meter.Steps(factsCost + 4*len(f.sample))
	if !isValid(f.sample) {
		return -1, false
	}
	f.literal = l.whole.Role(index) != automaton.Exclude && !slices.ContainsFunc(seq, func(n syntax.Node) bool {
		return n.Kind != syntax.Literal && n.Kind != syntax.Slash || n.Flags&syntax.Folded != 0
	})
	at := l.whole.Run(f.sample, l.meter)
	switch last := at.Verdict(); {
	case last <= index:
		return -1, last == index
	case l.disagree(last, index):
		l.facts[last].clash = f.sample
	}
	// Unless the rule matches its sample it may match nothing, and is then not
	// overruled but empty.
	matching := l.rulesAt(at)
	if !f.literal && !f.sketched { // it will be needed, and this spares parsing the rule again
		f.sketch, f.sketched = newSketch(seq, l.whole.Role(index), l.Config(), l.meter), true
	}
	own, ok := slices.BinarySearch(matching, index)
	for i := len(matching) - 1; ok && i > max(own, len(matching)-mostTried); i-- {
		if l.contains(matching[i], index) {
			return matching[i], false
		}
	}
	for _, path := range l.otherSamples(index) {
		if isValid(path) && l.whole.Run(path, l.meter).Verdict() == index {
			f.decided = path
			return -1, l.meter.Steps(4 * len(path))
		}
	}
	return -1, false
}

// otherSamples returns guesses for a rule whose first has shown nothing: one for
// each word of its braces and @(...), and for an exclusion, a hidden name below those.
func (l *linter) otherSamples(index int) (paths []string) {
	seq := slices.Clone(l.parse(index))
	for i, n := range seq {
		if n.Kind == syntax.Group && n.Rune == '@' { // near enough, for a guess
			seq[i].Kind = syntax.Choice
		}
	}
	for _, word := range expandBraces(seq, l.meter) {
		path := sample(word)
		if paths = append(paths, path); l.whole.Role(index) == automaton.Exclude {
			paths = append(paths, below(path, "."+string(filler)))
		}
	}
	return paths
}

func below(dir, path string) string { return strings.TrimSuffix(dir, "/") + "/" + path }

// shows reports whether a rule decides a path that would otherwise be decided the
// other way.
func (l *linter) shows(path string, index int) bool {
	decides := false
	for _, other := range slices.Backward(l.matching(path)) {
		switch {
		case !l.meter.Steps(1) || l.facts[other].gone:
		case other == index:
			decides = true
		default:
			return decides && l.disagree(other, index)
		}
	}
	return decides && l.disagree(-1, index)
}

// showsBetween is shows for paths that two rules might share, made from parts of
// their samples.
func (l *linter) showsBetween(index, other int) bool {
	for _, pair := range [...][2]int{{index, other}, {other, index}} {
		start, end := l.facts[pair[0]].sample, l.facts[pair[1]].sample
		dir, name := start[:strings.LastIndexByte(start, '/')+1], end[strings.LastIndexByte(end, '/')+1:]
		if l.shows(below(start, end), index) || l.shows(dir+name, index) {
			return true
		}
	}
	return false
}
