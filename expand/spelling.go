package expand

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/syntax"
)

// A wildWord is a word with wildcards, which is one rule of a walk. The walk
// spells paths with single slashes; the rest of the shell's spelling is here.
type wildWord struct {
	index  int    // among the words
	prefix string // as spelled, up to the segment of the first wildcard
	walked int    // the length of the walk's spelling of that prefix
	slash  bool   // the word ends in a slash

	// A last ** also yields the directory that it starts from. That has its
	// slash if it is the prefix, as in lib/**, or if two were written, li*//**.
	doubled bool       // but not in lib/**/**
	base    syntax.Seq // the word without its last **, in the second case

	// baseDepth is the segments of that directory, if the word has one ** only.
	// If it may not be listed, it is no result.
	baseDepth int

	paths []string
}

// A segment is the part of a word between slashes.
type segment struct {
	nodes   syntax.Seq
	text    string
	slashes int // after it
}

func segments(word string, seq syntax.Seq) []segment {
	var all []segment
	for more := true; more; {
		var s segment
		if s.nodes, seq, more = seq.CutSegment(); len(s.nodes) > 0 {
			s.text = word[s.nodes[0].Pos:s.nodes[len(s.nodes)-1].End]
		}
		if len(s.nodes) > 0 || len(all) == 0 { // an empty first one is the root
			all = append(all, s)
		}
		if more {
			all[len(all)-1].slashes++
		}
	}
	return all
}

// parse returns a word's tree with the shell's rules for segments applied.
func (x *expander) parse(word string) (wildWord, syntax.Seq, error) {
	config := syntax.PathConfig(x.opts)
	config.Braces = false
	seq, err := syntax.Parse(word, config, x.meter)
	if err != nil {
		return wildWord{}, nil, err
	}
	all := segments(word, seq)
	last := len(all) - 1
	isGlobstar := func(s segment) bool { return s.text == "**" && !x.opts.NoGlobStar }
	w := wildWord{slash: all[last].slashes > 0}
	afterWild, afterTwo := false, false // a wildcard, and two slashes, in what has been kept
	out := make(syntax.Seq, 0, len(seq)+2)
	inPrefix := true
	for i, s := range all {
		wild := s.nodes.Wild() || x.isWild(s.text)
		switch {
		case wild && inPrefix:
			w.prefix, inPrefix = syntax.Unquote(word[:s.nodes[0].Pos]), false
		case !wild: // it is looked up as written
			for j := range s.nodes {
				s.nodes[j].Flags &^= syntax.Folded
			}
			if inPrefix {
				w.walked += len(syntax.Unquote(s.text)) + 1
			}
		}
		leading := len(out) == 0
		if isGlobstar(s) && i < last && isGlobstar(all[i+1]) && (leading || s.slashes == 1) {
			w.doubled = !afterWild && i+1 == last && !w.slash
			continue // the next ** stands for both
		}
		if i == last && isGlobstar(s) && afterWild && afterTwo && !w.slash {
			w.base = slices.Clone(out)
		}
		if i == last && isGlobstar(s) && !slices.ContainsFunc(all[:i], isGlobstar) {
			w.baseDepth = i
		}
		afterWild, afterTwo = afterWild || wild, s.slashes > 1
		if out = append(out, s.nodes...); s.slashes > 0 {
			out = append(out, syntax.Node{Kind: syntax.Slash})
		}
		if isGlobstar(s) && leading && s.slashes > 1 && i < last { // bash reads **//x as **/*/x
			out = append(out, syntax.Node{Kind: syntax.Star}, syntax.Node{Kind: syntax.Slash})
		}
	}
	if w.doubled && strings.HasSuffix(w.prefix, "//") { // it takes one slash off the prefix
		w.prefix, w.doubled = w.prefix[:len(w.prefix)-1], false
	}
	return w, out, nil
}

// spell returns a path that the walk found as the shell would print it.
func (w *wildWord) spell(found string, isBase bool) string {
	switch {
	case len(found) <= w.walked && w.doubled && len(w.prefix) > 1:
		return w.prefix[:len(w.prefix)-1]
	case len(found) <= w.walked:
		return w.prefix
	case w.slash || isBase:
		return w.prefix + found[w.walked:] + "/"
	case found[:w.walked] != w.prefix:
		return w.prefix + found[w.walked:]
	}
	return found
}

// dropRefused removes the bases of a last ** that may not be listed.
func (w *wildWord) dropRefused(refused map[string]bool) {
	if w.baseDepth == 0 || len(refused) == 0 {
		return
	}
	w.paths = slices.DeleteFunc(w.paths, func(p string) bool {
		segments := strings.FieldsFunc(p, func(r rune) bool { return r == '/' })
		if p[0] == '/' {
			segments = slices.Insert(segments, 0, "")
		}
		return len(segments) == w.baseDepth && refused[strings.Join(segments, "/")]
	})
}
