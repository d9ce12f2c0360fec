// Package walk is the one breadth-first walker, under expand and find.
//
// The caller drives it from one goroutine: Push the starting directories, then
// call Next and Read in turn, pushing the subdirectories worth reading. So all
// decisions are made in one order, and other goroutines only do I/O.
//
//	Push -> queue -> window -> Next, Read
//	                   ^
//	                workers
//
// The queue (queue.go) holds directories that wait. The window (window.go)
// holds the next few, whose first call is already charged to the budget, so
// that workers may make it early. What enters the window, and when, does not
// depend on the number of workers: that is why results and errors do not
// either. Read (read.go) fetches any further pages and sorts. A file system
// that answers with a whole subtree fills the store of deep.go, from which
// later directories are read for free. files.go has the calls that are not
// listings.
//
// The Resolver (way.go) says where a name, a link or a .. leads. links.go keeps
// the links that it has read, and cycle.go finds directories inside themselves.
package walk

import (
	"cmp"
	"context"
	"io/fs"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/vfs"
)

// A Dir is a directory to read, with the caller's state for it.
type Dir[S any] struct {
	Way
	Query *Query // what to read; nil lists everything
	State S

	loaded *listing // its entries, if a deep listing gave them
}

// A Query says how to read a directory: by a listing, or by names.
type Query struct {
	Hint vfs.ListHint

	// ByName replaces the listing with Lookup and Cross.
	ByName bool
	// Lookup holds names to Lstat, one operation each. Missing ones are left out.
	Lookup []string
	// Cross holds names to hand back, with the type Unknown, without any I/O.
	Cross []string
}

// Unknown is the type of an entry that nothing has looked at.
const Unknown = fs.ModeIrregular | fs.ModeDir | fs.ModeSymlink

// cost returns the operations that reading d takes at first.
func (d *Dir[S]) cost() int {
	switch {
	case d.loaded != nil:
		return 0
	case d.Query != nil && d.Query.ByName:
		return len(d.Query.Lookup)
	}
	return 1
}

// size is what d takes of MaxPathBytes while it waits: its paths and its slot.
func (d *Dir[S]) size() int {
	const slot = 96
	if strings.HasSuffix(d.Name, strings.TrimSuffix(d.Path, "/")) { // they share their bytes
		return len(d.Name) + slot
	}
	return len(d.Name) + len(d.Path) + slot
}

// A Walker reads directories in the order in which they were pushed.
type Walker[S any] struct {
	*Resolver

	cancel context.CancelFunc

	queue    queue[Dir[S]]
	queued   int  // operations that the queue will take
	overflow bool // Push dropped directories that the budget could never reach
	window   window[S]
	current  *task[S]
	deep     map[string]*listing
	sorter   sorter
	kept     []Entry
	keptSize int
}

// New returns a walker with nothing to read. It must be closed.
func New[S any](m *meter.Meter, fsys fs.FS, opts *tameglob.Options) (*Walker[S], error) {
	r, err := NewResolver(m, fsys, opts.Dir)
	if err != nil {
		return nil, err
	}
	r.OnError = opts.OnError
	w := &Walker[S]{Resolver: r}
	ctx, cancel := context.WithCancel(m.Context())
	w.cancel = cancel
	w.window.init(ctx, vfs.WithContext(ctx, fsys), cmp.Or(opts.Workers, vfs.TraitsOf(fsys).Workers))
	return w, nil
}

// Blind reports whether a name may be pushed for listing without knowing that
// it is a directory. Other file systems might open a FIFO.
func (w *Walker[S]) Blind() bool {
	_, ok := w.window.fsys.(vfs.ListFS)
	return ok
}

// Push adds a directory to the end of the queue.
func (w *Walker[S]) Push(d Dir[S]) error {
	if err := w.budget.Charge(tameglob.MaxDepth, d.Depth); err != nil {
		return meter.At(err, d.Shown())
	}
	if !w.meter.Steps(len(d.Name) + len(d.Path)) { // they were built, and one will be looked up
		return meter.At(w.meter.Err(), d.Shown())
	}
	if d.loaded = w.deep[d.Name]; d.loaded != nil {
		delete(w.deep, d.Name)
	}
	// Once the queue holds more work than the budget has left, the walk is sure
	// to end before it gets this far. So the queue is no longer than the budget.
	if w.overflow || w.queued > w.meter.Left(tameglob.MaxGlobOperations) {
		w.overflow = true
		return nil
	}
	if err := w.meter.Hold(d.size()); err != nil {
		return meter.At(err, d.Shown())
	}
	w.queued += d.cost()
	w.queue.push(d)
	return nil
}

// Next returns the next directory, valid until the next call, or nil at the
// end. An error is a limit or a cancellation.
func (w *Walker[S]) Next() (*Dir[S], error) {
	w.finish()
	if err := w.ctx.Err(); err != nil {
		return nil, err
	}
	if err := w.admit(); err != nil {
		return nil, err
	}
	if w.current = w.window.take(); w.current != nil {
		return &w.current.dir, nil
	}
	if w.overflow { // a shared budget got operations back after Push gave up
		return nil, &tameglob.LimitError{Limit: tameglob.MaxGlobOperations, Value: w.budget.Max(tameglob.MaxGlobOperations)}
	}
	return nil, nil
}

// admit moves directories from the queue to the window, charging for each. It
// runs ahead only with a small share of what is left, so that little is wasted
// if a directory before them uses up the rest.
func (w *Walker[S]) admit() error {
	defer w.window.publish()
	for w.queue.len() > 0 && !w.window.full() {
		d := w.queue.peek()
		cost, first := d.cost(), w.window.empty()
		if !first && w.window.reserved+cost > w.meter.Left(tameglob.MaxGlobOperations)/4 {
			break
		}
		if err := w.budget.Charge(tameglob.MaxGlobOperations, cost); err != nil {
			if first {
				return meter.At(err, d.Shown())
			}
			break
		}
		w.queued -= cost
		w.window.add(w.queue.pop(), cost)
	}
	return nil
}

// finish lets go of the current directory.
func (w *Walker[S]) finish() {
	if t := w.current; t != nil {
		w.current = nil
		w.meter.Release(t.dir.size() + w.keptSize)
		w.keptSize = 0
		w.window.recycle(t)
	}
}

// Close stops all I/O, waits for calls under way, and gives back the
// operations that were charged and never made.
func (w *Walker[S]) Close() {
	w.cancel()
	w.finish()
	w.meter.Refund(tameglob.MaxGlobOperations, w.window.close())
}
