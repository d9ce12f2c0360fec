package find

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// A search is one run of a Command.
type search struct {
	*Command
	env    Env
	meter  *meter.Meter
	fsys   fs.FS
	walker *walk.Walker[*waiting]
	query  walk.Query
	code   []primary

	start   start
	current file
	sifted  file       // an entry of a deep listing, before its turn
	list    *startList // nil without -files0-from
	stdout  output
	files   []*output // of -fprint and its kin
	peeked  vfs.Page  // for -empty
	batches []*batch
	names   [2]map[uint32]string // of users and groups, as far as looked up
	fsTypes map[uint64]string    // by device

	err          error // what ends the run; fs.SkipAll for -quit
	failures     int
	firstFailure error
}

// waiting is a directory that is evaluated after all that is in it.
type waiting struct {
	file
	parent *waiting
	open   int // its own listing, and its subdirectories that wait
}

// size is what it takes of MaxPathBytes, its status included.
func (w *waiting) size() int { return len(w.prefix) + len(w.dir) + len(w.leaf) + 320 }

type directory = walk.Dir[*waiting]

func (s *search) run(fsys fs.FS) (err error) {
	// Reading ahead would miss an action's changes, or be wasted by -quit.
	reading := tameglob.Options{Dir: s.opts.Dir, Workers: s.opts.Workers}
	if s.changes || s.quits && reading.Workers == 0 {
		reading.Workers = 1
	}
	s.query.Hint.Deep = s.maxDepth < 0 && !s.prunes && !s.quits && !s.changes && !s.sameDevice
	s.fsys = vfs.WithContext(s.meter.Context(), fsys)
	if s.walker, err = walk.New[*waiting](s.meter, fsys, &reading); err != nil {
		return err
	}
	defer s.walker.Close()
	s.plantSieve()
	s.walker.NewScreen = s.newScreen
	s.walker.Cycles = s.followAll
	if s.err = s.bind(); s.err != nil {
		s.closeFiles()
		return s.err
	}
	for _, note := range s.notes {
		s.warn(note)
	}
	for i := 0; i < len(s.starts) && s.err == nil; i++ {
		s.search(s.starts[i])
	}
	if s.list != nil {
		s.searchList(s.list)
	}
	if s.err == fs.SkipAll {
		s.err = nil
	}
	s.runBatches(false)
	s.closeFiles()
	switch {
	case s.err != nil:
		return s.err
	case s.meter.Err() != nil:
		return s.meter.Err()
	case s.failures > 1:
		return fmt.Errorf("%w: %w (and %d more)", ErrIncomplete, s.firstFailure, s.failures-1)
	case s.failures > 0:
		return fmt.Errorf("%w: %w", ErrIncomplete, s.firstFailure)
	}
	return nil
}

// search evaluates one start path and all below it.
func (s *search) search(typed string) {
	if s.open(typed) {
		var earned *walk.Listed
		if s.list != nil {
			earned = &s.list.earned
		}
		visit := func() { s.visit(&s.current, &directory{}) }
		s.abortAt(&s.current, s.walker.EarnListed(earned, typed, s.current.info, visit))
	}
	for s.flush() && s.err == nil {
		d, err := s.walker.Next()
		if d == nil {
			s.abort(err)
			return
		}
		s.read(d)
	}
}

// read evaluates the entries of a directory. The tests that lead the expression
// run during the listing, so that what they reject is never held or sorted.
func (s *search) read(d *directory) {
	f, first := &s.current, s.entry(d.Depth+1)
	*f = file{prefix: d.Path, dir: d.Name, depth: d.Depth + 1}
	deeper, filled := f.depth != s.maxDepth || s.followAll, false
	entries, err := s.walker.Read(func(e *vfs.Entry) uint32 {
		if filled = true; e.Type == fs.ModeSymlink && s.followAll { // its type is not known yet
			return uint32(first) + 1
		}
		f.leaf, f.typ, f.next = e.Name, e.Type, first
		if s.evaluate(f, pure); f.next == 0 && (!deeper || !e.Type.IsDir()) {
			return 0
		}
		return uint32(f.next) + 1
	})
	for _, failure := range s.walker.Failures() {
		s.fail(d.Path+failure.Name, failure.Err)
	}
	for i := 0; i < len(entries) && s.err == nil; i++ {
		e := &entries[i]
		*f = file{prefix: d.Path, leaf: e.Name, dir: d.Name, depth: d.Depth + 1, next: int(e.Mark) - 1, typ: e.Type, info: e.Info}
		if f.typ != fs.ModeSymlink || !s.followAll || s.follow(f, d) {
			s.visit(f, d)
		}
	}
	if err != nil && (!s.ignoreVanished || !errors.Is(err, fs.ErrNotExist)) {
		s.fail(s.ancestor(d.Path, d.Depth), err)
	}
	if d.State != nil {
		d.State.filled = (filled || s.walker.Screened()) && !s.changes
	}
	s.runBatches(true)
	s.leave(d.State)
}

// visit evaluates a file of the directory in, and queues it if it is one too.
func (s *search) visit(f *file, in *directory) {
	if !f.typ.IsDir() {
		s.evaluate(f, acts)
		return
	}
	way, ok := s.wayInto(f, in)
	if !ok {
		return
	}
	d := directory{Way: way, Query: &s.query}
	if s.changes && s.stats && f.next > 0 {
		s.stat(f) // as it is before anything in it changes
	}
	descend := f.depth != s.maxDepth && !s.leavesDevice(f)
	if !descend || !s.childrenFirst {
		if s.evaluate(f, acts); !descend || f.pruned || s.err != nil {
			return
		}
	} else {
		d.State = &waiting{file: *f, parent: in.State, open: 1}
		d.State.leaf = strings.Clone(f.leaf) // or it would pin its whole page
		if in.State != nil {
			in.State.open++
		}
		s.abortAt(f, s.meter.Hold(d.State.size()))
	}
	s.abort(s.walker.Push(d))
}

// leave notes that a directory has been read, and evaluates it and each of its
// ancestors that waits for nothing more.
func (s *search) leave(w *waiting) {
	for ; w != nil && s.err == nil; w = w.parent {
		if w.open--; w.open > 0 {
			return
		}
		s.runBatches(true)
		s.evaluate(&w.file, acts)
		s.meter.Release(w.size())
	}
}

// wayInto returns the way into the directory f, or reports why there is none.
func (s *search) wayInto(f *file, in *directory) (walk.Way, bool) {
	if f.depth == 0 {
		return s.walker.Start(s.start.name, s.start.prefix), true
	}
	way, levels, err := s.walker.Down(&in.Way, f.leaf, f.followed, f.info)
	if levels > 0 {
		path := f.prefix
		for range levels - 1 {
			path = path[:strings.LastIndexByte(path[:len(path)-1], '/')+1]
		}
		err = loopError(s.ancestor(path, f.depth-levels))
	}
	if err != nil {
		s.failOn(f, err)
	}
	return way, err == nil
}

// ancestor returns the printed path of the directory whose entries have a prefix.
func (s *search) ancestor(prefix string, depth int) string {
	if depth == 0 {
		return s.start.typed
	}
	return prefix[:len(prefix)-1]
}

// A loopError holds the path of the directory that was reached again.
type loopError string

func (e loopError) Error() string {
	return "file system loop: it is the same directory as " + brief.Quote(string(e))
}
func (loopError) Unwrap() error { return syscall.ELOOP }

// leavesDevice reports whether -xdev keeps the search out of a directory.
func (s *search) leavesDevice(f *file) bool {
	if !s.sameDevice {
		return false
	}
	info := s.stat(f)
	if info == nil {
		return true
	}
	meta, _ := vfs.MetaOf(info)
	if f.depth == 0 {
		s.start.device = meta.Dev
	}
	return meta.Dev != s.start.device
}
