package expand

import (
	"io/fs"
	"path"
	"slices"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// An expander expands the wildcards of words, many words in one walk.
type expander struct {
	meter  *meter.Meter
	fsys   fs.FS
	opts   *tameglob.Options
	ignore *rules.List
	out    []string
}

// A wildWord is a word with wildcards, which is one rule of the walk.
type wildWord struct {
	prefix  string // as spelled, up to the segment of the first wildcard
	walked  int    // the length of the walk's spelling of that prefix
	slash   bool   // the word ends in a slash
	doubled bool   // it had ** twice in a row
	paths   []string
}

func (x *expander) isWild(word string) bool {
	return !x.opts.NoGlob && syntax.LooksWild(word, !x.opts.NoExtGlob)
}

func (x *expander) expand(words []string) error {
	wild, err := x.search(words)
	if err != nil {
		return err
	}
	for _, word := range words {
		if x.isWild(word) {
			paths := wild[0].paths
			wild = wild[1:]
			slices.Sort(paths)
			x.out = append(x.out, paths...)
			if len(paths) == 0 && x.opts.FailGlob {
				return noMatch(syntax.Unquote(word))
			}
			if len(paths) > 0 || x.opts.NullGlob {
				continue
			}
		}
		if err := x.meter.Budget.Charge(tameglob.MaxResults, 1); err != nil {
			return meter.At(err, word)
		}
		x.out = append(x.out, syntax.Unquote(word))
	}
	return nil
}

// search finds the paths of each word that has wildcards.
func (x *expander) search(words []string) ([]wildWord, error) {
	var wild []wildWord
	b := automaton.NewBuilder(automaton.Config{Mode: automaton.Word, Hidden: x.opts.DotGlob, GlobStar: !x.opts.NoGlobStar}, x.meter)
	for _, word := range words {
		if !x.isWild(word) {
			continue
		}
		w, seq, err := x.parse(word)
		if err == nil {
			err = b.Add(seq, automaton.Include)
		}
		if err != nil {
			return nil, meter.At(err, word)
		}
		wild = append(wild, w)
	}
	if len(wild) == 0 {
		return nil, nil
	}
	if x.ignore == nil && len(x.opts.Ignore) > 0 {
		var err error
		if x.ignore, err = rules.Spelled(x.opts, x.meter); err != nil {
			return nil, err
		}
	}

	s := search{meter: x.meter, machine: automaton.NewMachine(b.Program()), opts: x.opts, spelled: true}
	var last *automaton.State
	var lastRules []int
	rulesAt := func(c automaton.Cursor) []int {
		if state := c.State(); state != last {
			last, lastRules = state, s.machine.Rules(c, x.meter)
		}
		return lastRules
	}
	s.sameAs = func(file, dir automaton.Cursor) bool { return len(rulesAt(file)) == len(rulesAt(dir)) }
	s.found = func(hit *match) error {
		for _, rule := range rulesAt(hit.cursor) {
			if err := x.add(&wild[rule], hit.path); err != nil {
				return err
			}
		}
		return x.meter.Err()
	}
	return wild, s.run(x.fsys)
}

// parse returns a word's tree with the shell's rules for segments applied.
func (x *expander) parse(word string) (wildWord, syntax.Seq, error) {
	config := syntax.PathConfig(x.opts)
	config.Braces = false
	seq, err := syntax.Parse(word, config, x.meter)
	if err != nil {
		return wildWord{}, nil, err
	}
	w := wildWord{slash: seq[len(seq)-1].Kind == syntax.Slash}
	out := make(syntax.Seq, 0, len(seq))
	inPrefix, afterGlobstar := true, false
	for rest, first := seq, true; len(rest) > 0; first = false {
		segment, after, _ := rest.CutSegment()
		whole := rest[:len(rest)-len(after)] // with its slash
		if rest = after; len(segment) == 0 && !first {
			continue
		}
		var text string
		if len(segment) > 0 {
			text = word[segment[0].Pos:segment[len(segment)-1].End]
		}
		globstar := text == "**" && !x.opts.NoGlobStar
		if globstar && afterGlobstar { // the second stands for both
			out, w.doubled = out[:len(out)-len("**/")], true
		}
		afterGlobstar = globstar
		if segment.Wild() || x.isWild(text) {
			if inPrefix {
				w.prefix, inPrefix = syntax.Unquote(word[:segment[0].Pos]), false
			}
		} else {
			for i := range segment { // it is looked up as written
				segment[i].Flags &^= syntax.Folded
			}
			if inPrefix {
				w.walked += len(syntax.Unquote(text)) + 1
			}
		}
		out = append(out, whole...)
	}
	return w, out, nil
}

// add gives a word a path that the walk found, spelled as the shell would.
func (x *expander) add(w *wildWord, found string) error {
	switch {
	case len(found) > w.walked && w.slash:
		found = w.prefix + found[w.walked:] + "/"
	case len(found) > w.walked && found[:w.walked] != w.prefix:
		found = w.prefix + found[w.walked:]
	case len(found) > w.walked:
	case w.doubled && !w.slash && len(w.prefix) > 1: // lib/**/** starts with lib,
		found = w.prefix[:len(w.prefix)-1]
	default: // and lib/** with lib/
		found = w.prefix
	}
	if x.ignore != nil {
		// Once GLOBIGNORE is set, bash drops . and .. too.
		if base := path.Base(found); !w.slash && (base == "." || base == "..") || x.ignore.General(found, x.meter) {
			return nil
		}
	}
	if err := collect(x.meter, found); err != nil {
		return err
	}
	w.paths = append(w.paths, found)
	return nil
}
