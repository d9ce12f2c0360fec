package expand

import (
	"io/fs"
	"slices"
	"strings"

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

func (x *expander) isWild(word string) bool {
	return !x.opts.NoGlob && syntax.LooksWild(word, !x.opts.NoExtGlob)
}

func (x *expander) expand(words []string) error {
	wild, err := x.search(words)
	if err != nil {
		return err
	}
	for i, word := range words {
		words[i] = "" // so that a word and its unquoted copy are not both held
		if len(wild) > 0 && wild[0].index == i {
			paths := wild[0].paths
			wild = wild[1:]
			slices.Sort(paths)
			x.out = append(x.out, paths...)
			if len(paths) == 0 && x.opts.FailGlob {
				return &tameglob.NoMatchError{Pattern: syntax.Unquote(word)}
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
	var wordOf []int // for each rule; -1 for the base of the word before
	b := automaton.NewBuilder(automaton.Config{Mode: automaton.Word, Hidden: x.opts.DotGlob, GlobStar: !x.opts.NoGlobStar}, x.meter)
	for i, word := range words {
		if !x.isWild(word) {
			continue
		}
		w, seq, err := x.parse(word)
		if err == nil {
			err = b.Add(seq, automaton.Include)
		}
		wordOf = append(wordOf, len(wild))
		if err == nil && w.base != nil {
			wordOf, err = append(wordOf, -1), b.Add(w.base, automaton.Include)
		}
		if err != nil {
			return nil, meter.At(err, word)
		}
		w.index = i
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

	s := search{meter: x.meter, machine: automaton.NewMachine(b.Program()), opts: x.opts, spelled: true, refused: map[string]bool{}}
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
		matched := rulesAt(hit.cursor)
		for i, rule := range matched {
			if wordOf[rule] < 0 {
				continue
			}
			isBase := i+1 < len(matched) && matched[i+1] == rule+1 && wordOf[rule+1] < 0
			if err := x.add(&wild[wordOf[rule]], hit.path, isBase); err != nil {
				return err
			}
		}
		return x.meter.Err()
	}
	err := s.run(x.fsys)
	for i := range wild {
		wild[i].dropRefused(s.refused)
	}
	return wild, err
}

// add gives a word a path that the walk found.
func (x *expander) add(w *wildWord, found string, isBase bool) error {
	if !x.meter.Steps(32 + len(found)/4) { // even if it is dropped
		return x.meter.Err()
	}
	found = w.spell(found, isBase)
	if x.ignore != nil {
		// Once GLOBIGNORE is set, bash drops . and .. too.
		if last := found[strings.LastIndexByte(found, '/')+1:]; last == "." || last == ".." || x.ignore.General(found, x.meter) {
			return nil
		}
	}
	if err := x.meter.Collect(found); err != nil {
		return err
	}
	w.paths = append(w.paths, found)
	return nil
}
