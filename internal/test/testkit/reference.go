package testkit

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
)

// The reference is a second, slow implementation of docs/syntax.md, for the
// cases where bash cannot be asked or departs from its manual. It shares no code
// with the product, so that a fault there cannot hide in both.
//
// reference_braces.go spells out braces, reference_parse.go reads what is left,
// this file matches it by trying every way to split the text, and
// reference_words.go expands it over a Tree. Tests hold each of them to bash.

// MatchName is the reference for extglob.
func MatchName(pattern, name string, opts *tameglob.Options) bool {
	wild := *opts
	wild.NoGlob = false // as case does
	return matchName(parse(decode(pattern), &wild, false), name, opts.NoCaseGlob, false)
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

// A segment is the elements between two slashes.
type segment []element

// parsePath reads a path pattern with no braces. A slash at either end, or after
// another, leaves an empty segment.
func parsePath(word string, opts *tameglob.Options) []segment {
	segments := []segment{nil}
	for _, e := range parse(decode(word), opts, true) {
		if last := len(segments) - 1; e.kind == literal && e.char == '/' {
			segments = append(segments, nil)
		} else {
			segments[last] = append(segments[last], e)
		}
	}
	return segments
}

// name returns the name that a segment of literals spells.
func (s segment) name() (name string, ok bool) {
	var chars []rune
	for _, e := range s {
		if e.kind != literal {
			return "", false
		}
		chars = append(chars, e.char)
	}
	return encode(chars), true
}

func (s segment) is(want string) bool {
	name, ok := s.name()
	return ok && name == want
}

func (s segment) isGlobstar(opts *tameglob.Options) bool {
	return len(s) == 2 && s[0].kind == star && s[1].kind == star && !opts.NoGlobStar
}

func matchPath(word, path string, opts *tameglob.Options) bool {
	if word == "" || path == "" {
		return word == path
	}
	segments, names := parsePath(word, opts), strings.Split(path, "/")
	if segments[0].is("") != (names[0] == "") {
		return false
	}
	voidSegment := func(s segment) bool { return s.is("") || s.is(".") }
	voidName := func(name string) bool { return name == "" || name == "." }
	wantsDir, isDir := voidSegment(segments[len(segments)-1]), voidName(names[len(names)-1])
	segments, names = slices.DeleteFunc(segments, voidSegment), slices.DeleteFunc(names, voidName)
	if wantsDir && !isDir || len(names) == 0 && len(segments) > 0 {
		return false
	}
	var match func(segments []segment, names []string) bool
	match = func(segments []segment, names []string) bool {
		switch {
		case len(segments) == 0:
			return len(names) == 0
		case segments[0].isGlobstar(opts):
			if len(names) == 0 {
				return isDir && match(segments[1:], nil)
			}
			return match(segments[1:], names) || names[0] != ".." && (opts.DotGlob || names[0][0] != '.') &&
				(len(names) == 1 && len(segments) == 1 || match(segments, names[1:]))
		case len(names) == 0:
			return false
		case names[0] == ".." || segments[0].is(".."):
			return names[0] == ".." && segments[0].is("..") && match(segments[1:], names[1:])
		}
		return matchName(segments[0], names[0], opts.NoCaseGlob, !opts.DotGlob) && match(segments[1:], names[1:])
	}
	return match(segments, names)
}

// matchName matches one name. dotRule says that a leading dot needs a literal.
func matchName(pattern []element, name string, noCase, dotRule bool) bool {
	m := nameMatcher{chars: decode(name), noCase: noCase, guarded: dotRule && strings.HasPrefix(name, "."), known: map[span]bool{}}
	return m.all(pattern, 0, len(m.chars))
}

type nameMatcher struct {
	chars   []rune
	noCase  bool
	guarded bool // no wildcard may stand at index 0
	known   map[span]bool
}

// A span asks whether the elements from first on match chars[from:to].
type span struct {
	first    *element
	from, to int
}

// all reports whether the elements, one after another, match chars[from:to].
func (m *nameMatcher) all(elements []element, from, to int) bool {
	if len(elements) == 0 {
		return from == to
	}
	key := span{&elements[0], from, to}
	match, known := m.known[key]
	for mid := from; !known && !match && mid <= to; mid++ {
		match = m.one(&elements[0], from, mid) && m.all(elements[1:], mid, to)
	}
	m.known[key] = match
	return match
}

// one reports whether an element matches chars[from:to].
func (m *nameMatcher) one(e *element, from, to int) bool {
	allowed := from > 0 || !m.guarded
	switch e.kind {
	case literal:
		return to == from+1 && fold(m.chars[from], m.noCase) == fold(e.char, m.noCase)
	case single:
		return allowed && to == from+1 && e.accepts(m.chars[from])
	case star:
		return allowed
	}
	once := func(from, to int) bool {
		return slices.ContainsFunc(e.branches, func(b []element) bool { return m.all(b, from, to) })
	}
	switch e.char {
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
	return reached[len(reached)-1] == to && (from < to || e.char == '*' || once(from, to))
}
