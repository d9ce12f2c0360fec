package expand

import (
	"context"
	"io/fs"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// An expander is the shell's pathname expansion, under both Words and Fields.
// They add words one by one, and finish returns what those have become.
//
// Words with wildcards wait in a batch, and a whole batch is looked for in one
// walk. So the three words of *.{c,h,s} list their directory once.
type expander struct {
	meter  *meter.Meter
	fsys   fs.FS
	opts   *tameglob.Options
	order  order
	ignore *rules.List // opts.Ignore, compiled for the first batch

	out        []string // the results of the words before the batch
	batch      []word   // starts with a word that has wildcards
	batchBytes int      // of the batch's patterns
}

// maxBatchBytes is the length of patterns at which a batch is full. They compile
// to a program of a few MiB.
const maxBatchBytes = 128 << 10

// A word is one argument of a command, on its way through a batch.
type word struct {
	pattern string   // quoted with backslashes, or "" if the word has no wildcard
	text    string   // what the word is if it is no pattern, or matches nothing
	paths   []ranked // what it matches
}

// newExpander starts a call. The expander must be closed.
func newExpander(ctx context.Context, fsys fs.FS, opts *tameglob.Options) *expander {
	opts = rules.OrDefault(opts)
	x := &expander{meter: meter.New(ctx, opts), fsys: fsys, opts: opts}
	x.order, _ = parseOrder(opts.Sort)
	return x
}

func (x *expander) close() { x.meter.Close() }

// isWild reports whether the shell takes a word, or a segment of one, for a
// pattern.
func (x *expander) isWild(pattern string) bool {
	return !x.opts.NoGlob && syntax.LooksWild(pattern, !x.opts.NoExtGlob)
}

// add adds the next word, given as a pattern and as plain text.
func (x *expander) add(pattern, text string) error {
	if !x.isWild(pattern) {
		pattern = ""
	}
	if x.batchBytes+len(pattern) > maxBatchBytes {
		if err := x.flush(); err != nil {
			return err
		}
	}
	if pattern == "" && len(x.batch) == 0 {
		x.out = append(x.out, text)
		return nil
	}
	x.batch = append(x.batch, word{pattern: pattern, text: text})
	x.batchBytes += len(pattern)
	return nil
}

// finish returns the results of all the words.
func (x *expander) finish() ([]string, error) {
	if err := x.flush(); err != nil {
		return nil, err
	}
	return x.out, nil
}

// flush looks for the words of the batch, and moves their results to x.out.
func (x *expander) flush() error {
	if len(x.batch) == 0 {
		return nil
	}
	if err := x.search(); err != nil {
		return err
	}
	for _, w := range x.batch {
		switch {
		case len(w.paths) > 0:
			x.out = x.order.appendSorted(x.out, w.paths)
		case w.pattern != "" && x.opts.FailGlob:
			return &tameglob.NoMatchError{Pattern: w.text}
		case w.pattern == "" || !x.opts.NullGlob:
			x.out = append(x.out, w.text)
		}
	}
	clear(x.batch)
	x.batch, x.batchBytes = x.batch[:0], 0
	return nil
}

// search fills in the paths of the batch's words.
func (x *expander) search() error {
	c, err := x.compile()
	if err != nil {
		return err
	}
	if x.ignore == nil && len(x.opts.Ignore) > 0 {
		if x.ignore, err = rules.Spelled(x.opts, x.meter); err != nil {
			return err
		}
	}

	s := search{meter: x.meter, machine: c.machine, opts: x.opts, spelled: true, refused: map[string]bool{}}
	var last *automaton.State // most paths end in the same state as the one before
	var lastRules []int
	rulesAt := func(c automaton.Cursor) []int {
		if state := c.State(); state != last {
			last, lastRules = state, s.machine.Rules(c, x.meter)
		}
		return lastRules
	}
	s.sameAs = func(file, dir automaton.Cursor) bool { return len(rulesAt(file)) == len(rulesAt(dir)) }
	s.found = func(hit *match) error { return x.collect(&s, hit, c, rulesAt(hit.cursor)) }
	if err := s.run(x.fsys); err != nil || len(s.refused) == 0 {
		return err
	}
	for _, rule := range c.rules {
		if w := &x.batch[rule.word]; rule.spelling != nil {
			w.paths = slices.DeleteFunc(w.paths, func(r ranked) bool { return rule.needsListing(r.path, s.refused) })
		}
	}
	return nil
}

// What it costs to spell a path for one word, in steps: a fixed price for the
// new string, and one for every few bytes copied.
const (
	spellCost         = 32
	spellBytesPerStep = 4
)

// collect gives a path that the walk found to the word of each matched rule.
func (x *expander) collect(s *search, hit *match, c *compiled, matched []int) error {
	ranker := ranker{order: x.order, search: s, hit: hit}
	for i, n := range matched {
		rule := &c.rules[n]
		if rule.spelling == nil {
			continue
		}
		if !x.meter.Steps(spellCost + len(hit.path)/spellBytesPerStep) { // even if it is dropped
			break
		}
		isBase := i+1 < len(matched) && matched[i+1] == n+1 && c.rules[n+1].spelling == nil
		path := rule.spell(hit.path, isBase)
		if x.ignores(path) {
			continue
		}
		if err := x.meter.Collect(path); err != nil {
			return err
		}
		r, err := ranker.rank(path)
		if err != nil {
			return err
		}
		w := &x.batch[rule.word]
		w.paths = append(w.paths, r)
	}
	return x.meter.Err()
}

// ignores reports whether Options.Ignore drops a path, as it is spelled.
func (x *expander) ignores(path string) bool {
	if x.ignore == nil {
		return false
	}
	// Once GLOBIGNORE is set, bash drops . and .. too.
	last := path[strings.LastIndexByte(path, '/')+1:]
	return last == "." || last == ".." || x.ignore.General(path, x.meter)
}
