package testkit

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// The reference matcher follows docs/syntax.md word for word and tries every
// way to split the text. It shares the parser with the product, which bash
// checks, but only for words with no braces, and nothing of the automaton.

// Spell returns the words that a pattern's braces stand for. ok is false if
// they are too many to try.
func Spell(pattern string) (words []string, ok bool) {
	m := meter.For(nil)
	w, err := syntax.ReadBraces(pattern, &m)
	if n, _ := w.Size(); err != nil || n > 300 {
		return nil, false
	}
	w.Spell(&m, func(word string) bool { words = append(words, word); return true })
	return words, true
}

func mustParse(word string, config syntax.Config) syntax.Seq {
	m := meter.For(tameglob.NewBudget(tameglob.Limits{MaxNesting: tameglob.Unlimited}))
	seq, err := syntax.Parse(word, config, &m)
	if err != nil {
		panic(err)
	}
	return seq
}

// MatchName is the reference for extglob.
func MatchName(pattern, name string, opts *tameglob.Options) bool {
	return matchName(mustParse(pattern, syntax.Config{Groups: !opts.NoExtGlob, Fold: opts.NoCaseGlob}), name, false)
}

// MatchPath is the reference for glob.Match. ok is false if the pattern stands
// for too many words.
func MatchPath(pattern, path string, opts *tameglob.Options) (match, ok bool) {
	words := []string{pattern}
	if !opts.NoBraces {
		if words, ok = Spell(pattern); !ok {
			return false, false
		}
	}
	return slices.ContainsFunc(words, func(word string) bool { return matchPath(word, path, opts) }), true
}

// MatchSet is the reference for glob.Set: the rules that match, and the verdict.
func MatchSet(rules []string, path string, opts *tameglob.Options) (matching []int, included, ok bool) {
	for i, rule := range rules {
		excludes := strings.HasPrefix(rule, "!") && (!strings.HasPrefix(rule, "!(") || opts.NoExtGlob)
		paths, ruleOpts := []string{path}, *opts
		if excludes {
			rule, ruleOpts.DotGlob = rule[1:], true
			if path != "" && path[0] != '/' {
				paths = append(paths, "./")
			}
			for j := range len(path) {
				if path[j] == '/' {
					paths = append(paths, path[:j+1])
				}
			}
		}
		for _, p := range paths {
			match, ok := MatchPath(rule, p, &ruleOpts)
			if !ok {
				return nil, false, false
			}
			if match {
				matching, included = append(matching, i), !excludes
				break
			}
		}
	}
	return matching, included, true
}

func matchPath(word, path string, opts *tameglob.Options) bool {
	if word == "" || path == "" {
		return word == path
	}
	config := syntax.PathConfig(opts)
	config.Braces = false
	seq := mustParse(word, config)
	if (seq[0].Kind == syntax.Slash) != (path[0] == '/') {
		return false
	}
	var segments []syntax.Seq
	wantsDir := false
	for more := true; more; {
		var s syntax.Seq
		s, seq, more = seq.CutSegment()
		if wantsDir = len(s) == 0 || is(s, syntax.Literal, "."); !wantsDir {
			segments = append(segments, s)
		}
	}
	names := strings.Split(path, "/")
	isDir := names[len(names)-1] == "" || names[len(names)-1] == "."
	names = slices.DeleteFunc(names, func(name string) bool { return name == "" || name == "." })
	if wantsDir && !isDir || len(names) == 0 && len(segments) > 0 {
		return false
	}
	var match func(segments []syntax.Seq, names []string) bool
	match = func(segments []syntax.Seq, names []string) bool {
		switch {
		case len(segments) == 0:
			return len(names) == 0
		case is(segments[0], syntax.Star, "\x00\x00") && !opts.NoGlobStar:
			if len(names) == 0 {
				return isDir && match(segments[1:], nil)
			}
			return match(segments[1:], names) || names[0] != ".." && (opts.DotGlob || names[0][0] != '.') &&
				(len(names) == 1 && len(segments) == 1 || match(segments, names[1:]))
		case len(names) == 0:
			return false
		case names[0] == ".." || is(segments[0], syntax.Literal, ".."):
			return names[0] == ".." && is(segments[0], syntax.Literal, "..") && match(segments[1:], names[1:])
		}
		return matchName(segments[0], names[0], !opts.DotGlob) && match(segments[1:], names[1:])
	}
	return match(segments, names)
}

// is reports whether the nodes are all of one kind and spell text.
func is(seq syntax.Seq, kind syntax.Kind, text string) bool {
	return slices.EqualFunc(seq, []rune(text), func(n syntax.Node, r rune) bool { return n.Kind == kind && n.Rune == r })
}

func matchName(seq syntax.Seq, name string, dotRule bool) bool {
	m := nameMatcher{guarded: dotRule && strings.HasPrefix(name, "."), known: map[span]bool{}}
	for name != "" {
		r, n := syntax.Decode(name)
		m.chars, name = append(m.chars, r), name[n:]
	}
	return m.seq(seq, 0, len(m.chars))
}

type nameMatcher struct {
	chars   []rune
	guarded bool // no wildcard may stand at index 0
	known   map[span]bool
}

type span struct {
	first    *syntax.Node
	from, to int
}

// seq reports whether the nodes match chars[from:to].
func (m *nameMatcher) seq(seq syntax.Seq, from, to int) bool {
	if len(seq) == 0 {
		return from == to
	}
	key := span{&seq[0], from, to}
	match, known := m.known[key]
	for mid := from; !known && !match && mid <= to; mid++ {
		match = m.node(&seq[0], from, mid) && m.seq(seq[1:], mid, to)
	}
	m.known[key] = match
	return match
}

func (m *nameMatcher) node(n *syntax.Node, from, to int) bool {
	allowed, one := from > 0 || !m.guarded, to == from+1
	switch n.Kind {
	case syntax.Literal:
		return one && (m.chars[from] == n.Rune || n.Flags&syntax.Folded != 0 && syntax.Fold(m.chars[from]) == syntax.Fold(n.Rune))
	case syntax.Any:
		return allowed && one
	case syntax.Bracket:
		return allowed && one && n.Class.Has(m.chars[from])
	case syntax.Star:
		return allowed
	case syntax.Slash:
		return false
	}
	once := func(from, to int) bool {
		return slices.ContainsFunc(n.Branches, func(b syntax.Seq) bool { return m.seq(b, from, to) })
	}
	switch n.Rune {
	case '!':
		return allowed && !once(from, to)
	case '@':
		return once(from, to)
	case '?':
		return from == to || once(from, to)
	}
	reached := []int{from}
	for end := from + 1; end <= to; end++ {
		if slices.ContainsFunc(reached, func(start int) bool { return once(start, end) }) {
			reached = append(reached, end)
		}
	}
	return reached[len(reached)-1] == to && (from < to || n.Rune == '*' || once(from, to))
}
