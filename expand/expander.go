package expand

import (
	"context"
	"io/fs"
	"slices"
	"strings"
	"sync"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
	"github.com/tameglob/tameglob/internal/walk"
)

// An expander is the shell's pathname expansion, under both Words and Fields.
// They add words one by one, and finish returns what those have become.
//
// Words with wildcards wait in a batch, and a whole batch is looked for in one
// walk. So the three words of *.{c,h,s} list their directory once.
//
// A shell makes many small calls, so expanders are pooled, with their buffers
// and the machines that compile.go keeps.
type expander struct {
	expanderCall

	texts []string // each word as it is if it is no pattern, or matches nothing
	batch []wildWord
	kept  map[keptKey]*compiled

	search search
	// The search's callbacks, made once.
	onMatch func(*match) error
	sameAs  func(file, dir automaton.Cursor) bool
	refused map[string]bool
}

// expanderCall is the part of an expander that each call starts afresh.
type expanderCall struct {
	meter  meter.Meter
	fsys   fs.FS
	opts   *tameglob.Options
	order  order
	ignore *rules.List // opts.Ignore, compiled for the first batch
	visits walk.Visits // so that later batches do not earn from the same directories

	out        []string  // the results of the words before those in texts
	batchBytes int       // the length of the batch's patterns
	compiled   *compiled // the batch, during its walk
}

// maxBatchBytes is the length of patterns at which a batch is full. They compile
// to a program of a few MiB.
const maxBatchBytes = 128 << 10

// A wildWord is a word with wildcards.
type wildWord struct {
	index   int      // in expander.texts
	pattern string   // quoted with backslashes
	paths   []ranked // what it matches
}

var expanders = sync.Pool{New: func() any {
	x := &expander{kept: map[keptKey]*compiled{}, refused: map[string]bool{}}
	x.onMatch = x.collect
	x.sameAs = func(file, dir automaton.Cursor) bool {
		return len(x.compiled.rulesAt(file, &x.meter)) == len(x.compiled.rulesAt(dir, &x.meter))
	}
	return x
}}

// maxPooled is the most items of a buffer that stays with a pooled expander.
const maxPooled = 256

// newExpander starts a call. The expander must be closed.
func newExpander(ctx context.Context, fsys fs.FS, opts *tameglob.Options) *expander {
	x := expanders.Get().(*expander)
	x.fsys, x.opts = fsys, rules.OrDefault(opts)
	x.meter = *meter.New(ctx, x.opts)
	x.order, _ = parseOrder(x.opts.Sort)
	return x
}

// close ends the call, and lets go of all that was the caller's.
func (x *expander) close() {
	x.meter.Close()
	x.empty()
	x.expanderCall = expanderCall{}
	expanders.Put(x)
}

// empty forgets the words that wait.
func (x *expander) empty() {
	for i := range x.batch {
		x.batch[i] = wildWord{paths: emptied(x.batch[i].paths)}
	}
	if x.batch = x.batch[:0]; cap(x.batch) > maxPooled {
		x.batch = nil
	}
	x.texts, x.batchBytes = emptied(x.texts), 0
}

// emptied returns a buffer with nothing in it, or nil if it is too large to keep.
func emptied[T any](buffer []T) []T {
	if cap(buffer) > maxPooled {
		return nil
	}
	clear(buffer)
	return buffer[:0]
}

// isWild reports whether the shell takes a word, or a segment of one, for a
// pattern.
func (x *expander) isWild(pattern string) bool {
	return !x.opts.NoGlob && syntax.LooksWild(pattern, !x.opts.NoExtGlob)
}

// add adds the next word, given as a pattern and as plain text.
func (x *expander) add(pattern, text string) error {
	if x.isWild(pattern) {
		if x.batchBytes+len(pattern) > maxBatchBytes {
			if err := x.flush(); err != nil {
				return err
			}
		}
		x.batch = slices.Grow(x.batch, 1)[:len(x.batch)+1] // the slot may have a buffer for paths
		w := &x.batch[len(x.batch)-1]
		w.index, w.pattern = len(x.texts), pattern
		x.batchBytes += len(pattern)
	}
	x.texts = append(x.texts, text)
	return nil
}

// finish returns the results of all the words.
func (x *expander) finish() ([]string, error) {
	if err := x.flush(); err != nil {
		return nil, err
	}
	return x.out, nil
}

// flush looks for the batch, and moves the results of all the words that wait
// to x.out.
func (x *expander) flush() error {
	if err := x.findPaths(); err != nil {
		return err
	}
	count := len(x.texts)
	for i := range x.batch {
		if n := len(x.batch[i].paths); n > 0 || x.opts.NullGlob {
			count += n - 1
		}
	}
	if x.out == nil && count > 0 {
		x.out = make([]string, 0, count)
	}
	next := 0 // the first of x.texts that is not yet dealt with
	for _, w := range x.batch {
		if len(w.paths) == 0 && x.opts.FailGlob {
			return &tameglob.NoMatchError{Pattern: x.texts[w.index]}
		}
		if len(w.paths) > 0 || x.opts.NullGlob {
			x.out = x.order.appendSorted(append(x.out, x.texts[next:w.index]...), w.paths)
			next = w.index + 1
		}
	}
	x.out = append(x.out, x.texts[next:]...)
	x.empty()
	return nil
}

// findPaths fills in the paths of the batch's words.
func (x *expander) findPaths() (err error) {
	if len(x.batch) == 0 {
		return nil
	}
	if x.compiled, err = x.compiledBatch(); err != nil {
		return err
	}
	if x.ignore == nil && len(x.opts.Ignore) > 0 {
		if x.ignore, err = rules.Spelled(x.opts, &x.meter); err != nil {
			return err
		}
	}

	s := &x.search
	s.meter, s.machine, s.opts, s.spelled = &x.meter, x.compiled.machine, x.opts, true
	s.found, s.sameAs, s.refused, s.visits = x.onMatch, x.sameAs, x.refused, &x.visits
	defer s.reset()
	defer clear(x.refused)
	if err := s.run(x.fsys); err != nil || len(x.refused) == 0 {
		return err
	}
	for _, rule := range x.compiled.rules {
		if w := &x.batch[rule.word]; rule.spelling != nil {
			w.paths = slices.DeleteFunc(w.paths, func(r ranked) bool { return rule.needsListing(r.path, x.refused) })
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

// collect gives a path that the walk found to each word that it matches.
func (x *expander) collect(hit *match) error {
	all, matched := x.compiled.rules, x.compiled.rulesAt(hit.cursor, &x.meter)
	ranker := ranker{order: x.order, search: &x.search, hit: hit}
	for i, n := range matched {
		rule := &all[n]
		if rule.spelling == nil {
			continue
		}
		if !x.meter.Steps(spellCost + len(hit.path)/spellBytesPerStep) { // even if it is dropped
			break
		}
		isBase := i+1 < len(matched) && matched[i+1] == n+1 && all[n+1].spelling == nil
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
	return last == "." || last == ".." || x.ignore.General(path, &x.meter)
}
