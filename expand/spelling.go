package expand

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// The walk writes every path in one way: with single slashes, and none at the
// end. Bash prints a path as the word was typed, so that lib//*/ gives lib//x/.
// This file reads a word by bash's rules for segments, and puts that spelling
// back on the paths that the walk finds.
//
// A word's prefix is its segments before the first that has a wildcard. The base
// of a last ** is the directory that the ** starts from, which is a result too:
// lib/** gives lib/ before lib/x.

// A spelling turns the walk's paths for one word into bash's.
type spelling struct {
	// prefix is the word's prefix as typed, less its quoting: "lib//" for
	// lib//*.go. prefixLength is the length of the walk's form of it, "lib/".
	prefix       string
	prefixLength int
	// endsInSlash is true for a word such as */, whose results all do.
	endsInSlash bool
	// bareBase is true for a word whose prefix is followed only by two or more **.
	// A base that is the prefix has its slash, "lib/" for lib/**, except in such a
	// word: lib/**/** gives "lib".
	bareBase bool

	// baseDepth is the number of segments in the base, for a word whose only **
	// is its last segment. It is 0 for other words.
	baseDepth int
	// dotSegments are the wildcard segments that can yield . or .., each by its
	// index in a path. After a ** that is counted from the end, where -1 is last.
	dotSegments []int
}

// A parsedWord is a word with wildcards, ready to be compiled.
type parsedWord struct {
	nodes syntax.Seq
	// base matches the bases that get a slash although they are not the prefix,
	// or is nil. li*/** gives "lib", but with two slashes li*//** gives "lib/".
	base syntax.Seq
	*spelling
}

// A segment is the part of a word between slashes.
type segment struct {
	nodes   syntax.Seq
	text    string
	slashes int // how many follow it
}

// segments cuts a parsed word at its slashes. The first segment of an absolute
// word is empty, and no other is.
func segments(word string, seq syntax.Seq) []segment {
	var all []segment
	for more := true; more; {
		var s segment
		if s.nodes, seq, more = seq.CutSegment(); len(s.nodes) > 0 {
			s.text = word[s.nodes[0].Pos:s.nodes[len(s.nodes)-1].End]
		}
		if len(s.nodes) > 0 || len(all) == 0 {
			all = append(all, s)
		}
		if more {
			all[len(all)-1].slashes++
		}
	}
	return all
}

// parse reads a word, and applies the shell's rules for segments.
func (x *expander) parse(word string, m *meter.Meter) (parsedWord, error) {
	config := syntax.PathConfig(x.opts)
	config.Braces = false
	seq, err := syntax.Parse(word, config, m)
	if err != nil {
		return parsedWord{}, err
	}
	all := segments(word, seq)
	last := len(all) - 1
	w := parsedWord{nodes: make(syntax.Seq, 0, len(seq)+2), spelling: &spelling{endsInSlash: all[last].slashes > 0}}
	firstWild := x.readPrefix(word, all, w.spelling)
	isGlobstar := func(s segment) bool { return s.text == "**" && !x.opts.NoGlobStar }
	firstGlobstar := slices.IndexFunc(all, isGlobstar)
	afterWild := false    // w.nodes holds a wildcard
	afterSlashes := false // and its last segment was followed by more than one slash
	for i, s := range all {
		leading := len(w.nodes) == 0
		if isGlobstar(s) && i < last && isGlobstar(all[i+1]) && (leading || s.slashes == 1) {
			w.bareBase = !afterWild && i+1 == last && !w.endsInSlash
			continue // the next ** stands for both
		}
		if i == last && isGlobstar(s) && afterWild && afterSlashes && !w.endsInSlash {
			w.base = slices.Clone(w.nodes)
		}
		if i == last && i == firstGlobstar {
			w.baseDepth = i
		}
		afterWild, afterSlashes = i >= firstWild, s.slashes > 1

		if !x.isWildSegment(s) { // it is looked up as written, whatever NoCaseGlob says
			for j := range s.nodes {
				s.nodes[j].Flags &^= syntax.Folded
			}
		} else if dots := x.dotsOf(s, m); len(dots) > 0 {
			s.nodes = syntax.Seq{{Kind: syntax.Choice, Branches: append(dots, s.nodes)}}
			if firstGlobstar < 0 || i < firstGlobstar {
				w.dotSegments = append(w.dotSegments, i)
			} else if !slices.ContainsFunc(all[i:], isGlobstar) {
				w.dotSegments = append(w.dotSegments, i-len(all))
			}
		}
		if w.nodes = append(w.nodes, s.nodes...); s.slashes > 0 {
			w.nodes = append(w.nodes, syntax.Node{Kind: syntax.Slash})
		}
		if isGlobstar(s) && leading && s.slashes > 1 && i < last { // bash reads **//x as **/*/x
			w.nodes = append(w.nodes, syntax.Node{Kind: syntax.Star}, syntax.Node{Kind: syntax.Slash})
		}
	}
	if w.bareBase && strings.HasSuffix(w.prefix, "//") { // lib//**/** is spelled as lib/**
		w.prefix, w.bareBase = w.prefix[:len(w.prefix)-1], false
	}
	return w, m.Err()
}

func (x *expander) isWildSegment(s segment) bool { return s.nodes.Wild() || x.isWild(s.text) }

// readPrefix fills in the prefix of a word, and returns how many segments it has.
// That can be all of them: the shell takes [a\/b] for a pattern, though neither
// [a nor b] is one.
func (x *expander) readPrefix(word string, all []segment, w *spelling) int {
	for i, s := range all {
		if x.isWildSegment(s) {
			w.prefix = syntax.Unquote(word[:s.nodes[0].Pos])
			return i
		}
		w.prefixLength += len(syntax.Unquote(s.text)) + len("/")
	}
	w.prefix = syntax.Unquote(word)
	return len(all)
}

// dotsOf returns those of the segments . and .. that a wildcard segment yields:
// none unless NoGlobSkipDots is on, and then those that it matches as hidden
// names. So .* yields both, .? only the second, and * neither.
func (x *expander) dotsOf(s segment, m *meter.Meter) (dots []syntax.Seq) {
	if !x.opts.NoGlobSkipDots || !strings.Contains(s.text, ".") {
		return nil
	}
	// To a machine . and .. are no names, so ask it whether the segment with an x
	// after it matches .x and ..x.
	b := automaton.NewBuilder(automaton.Config{Mode: automaton.Word}, m)
	if b.Add(append(slices.Clone(s.nodes), syntax.Node{Rune: 'x'}), automaton.Include) != nil {
		return nil // the meter keeps the error
	}
	machine := automaton.NewMachine(b.Program())
	for _, name := range []string{".", ".."} {
		if machine.Includes(machine.Run(name+"x", m).Verdict()) {
			dots = append(dots, slices.Repeat(syntax.Seq{{Rune: '.'}}, len(name)))
		}
	}
	return dots
}

// spell returns a path that the walk found as the shell would print it. isBase
// says that the word's base rule matched it too.
func (w *spelling) spell(found string, isBase bool) string {
	isPrefix := len(found) <= w.prefixLength
	switch {
	case isPrefix && w.bareBase && len(w.prefix) > 1:
		return w.prefix[:len(w.prefix)-1]
	case isPrefix:
		return w.prefix
	case w.endsInSlash || isBase:
		return w.prefix + found[w.prefixLength:] + "/"
	case found[:w.prefixLength] != w.prefix:
		return w.prefix + found[w.prefixLength:]
	}
	return found
}

// needsListing reports whether bash could have found a path only in the listing
// of a directory that was refused. The walk comes to a base, and to . and ..,
// without a listing, but bash does not.
func (w *spelling) needsListing(path string, refused map[string]bool) bool {
	names := strings.FieldsFunc(path, func(r rune) bool { return r == '/' })
	if path[0] == '/' {
		names = slices.Insert(names, 0, "")
	}
	isRefused := func(depth int) bool { // the directory of the first depth names
		switch {
		case depth == 0:
			return refused["."]
		case depth == 1 && names[0] == "":
			return refused["/"]
		}
		return refused[strings.Join(names[:depth], "/")]
	}
	for _, i := range w.dotSegments {
		if i < 0 {
			i += len(names)
		}
		if (names[i] == "." || names[i] == "..") && isRefused(i) {
			return true
		}
	}
	return len(names) == w.baseDepth && isRefused(len(names))
}
