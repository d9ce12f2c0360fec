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
// either. Workers also drop files by a fixed test (screen.go). Read (read.go)
// fetches any further pages and sorts. files.go has the calls that are not
// listings, and earn.go says when a tree pays for its own walk.
//
// An object store can list a whole subtree at once. sweep.go chooses when to do
// that, subtree.go holds what it finds until each directory's turn, stream.go hands
// it out early, and ranges.go reads a long listing as several side by side.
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
	"github.com/tameglob/tameglob/internal/screen"
	"github.com/tameglob/tameglob/vfs"
)

// A Dir is a directory to read, with the caller's state for it.
type Dir[S any] struct {
	Way
	Query *Query // what to read; nil lists everything
	State S
	// Guessed says that nothing has shown it to be a directory.
	Guessed bool

	earns bool       // it is read for the first time; see earn.go
	node  *node[S]   // its place in a subtree that a deep listing may cover
	rest  *remainder // what is left of it, if a deep listing gave a part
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

	// Starts, unless empty, has a prefix of every name that matters, in order, and
	// none that is a prefix of another. A sorted listing jumps from one to the next.
	Starts []string
	// FirstTurn is a key that a deep listing must have passed before an unordered
	// walk gives the directory a turn, so that all names before it are in that turn.
	FirstTurn string
}

// Unknown is the type of an entry that nothing has looked at.
const Unknown = fs.ModeIrregular | fs.ModeDir | fs.ModeSymlink

// cost returns the operations that a query takes at first.
func (q *Query) cost() int {
	if q != nil && q.ByName {
		return len(q.Lookup)
	}
	return 1
}

// cost is nothing for a directory that a deep listing has served, or may serve.
func (d *Dir[S]) cost() int {
	if d.node != nil && d.node.stage != listed {
		return 0
	}
	return d.Query.cost()
}

// hint returns the hint for d's own listing, which is deep only the first time.
func (d *Dir[S]) hint() (hint vfs.ListHint) {
	if d.Query != nil {
		hint = d.Query.Hint
	}
	hint.Deep = hint.Deep && d.node == nil && d.rest == nil
	return hint
}

// size is what d takes of MaxPathBytes while it waits: its paths and its slot.
func (d *Dir[S]) size() int {
	const slot = 136
	if strings.HasSuffix(d.Name, strings.TrimSuffix(d.Path, "/")) { // they share their bytes
		return len(d.Name) + slot
	}
	return len(d.Name) + len(d.Path) + slot
}

// A Walker reads directories in the order in which they were pushed.
type Walker[S any] struct {
	*Resolver
	// Unordered, if set before the first Push, gives up the order for constant
	// memory. See unordered.go.
	Unordered bool
	// Sieve must be set before the first Push if any query has a deep hint. It also
	// lets the walker choose deep listings itself, within Appetite. See sweep.go.
	Sieve    Sieve[S]
	Appetite Appetite
	// Turns says that the caller heeds More in an ordered walk too.
	Turns bool
	// NewScreen, if set, is called once if the walk gets long. Its result, unless
	// nil, drops files that Read's function would not keep. See screen.go.
	NewScreen func() screen.Screen

	cancel context.CancelFunc // nil if all calls are made on the walker's goroutine

	queue    queue[Dir[S]]
	queued   int  // operations that the queue will take and not earn back
	overflow bool // Push dropped directories that the budget could never reach
	window   window[S]
	current  *task[S]
	requests requests
	sweeps   sweeps
	streams  streams[S]
	earnings earnings
	stack    []Dir[S]   // in place of the queue, if Unordered
	paused   []*task[S] // directories with more pages, if Unordered
	screen   screen.Screen
	sorter   sorter
	kept     []Entry
	keptSize int
}

// New returns a walker with nothing to read. It must be closed.
func New[S any](m *meter.Meter, fsys fs.FS, opts *tameglob.Options) (*Walker[S], error) {
	w := new(Walker[S])
	return w, w.Begin(m, fsys, opts)
}

// Begin is New for a walker that is zero, or has been Reset.
func (w *Walker[S]) Begin(m *meter.Meter, fsys fs.FS, opts *tameglob.Options) error {
	if w.Resolver == nil {
		w.Resolver = &Resolver{Files: new(Files)}
	}
	if err := w.open(m, fsys, opts.Dir); err != nil {
		return err
	}
	w.OnError = opts.OnError
	traits := vfs.TraitsOf(fsys)
	w.earnings.operations = m.Budget.Earns(tameglob.MaxGlobOperations) && !traits.Billed
	w.earnings.steps, w.exact = m.Budget.Earns(tameglob.MaxMatchSteps), w.earnings.operations

	// Close cancels the calls that other goroutines are making, if there can be any.
	ctx, bound := w.ctx, w.fsys
	if opts.Workers > 1 || traits.Workers > 1 || traits.Billed {
		ctx, w.cancel = context.WithCancel(ctx)
		bound = vfs.WithContext(ctx, fsys)
	}
	w.window.init(ctx, w.Files, bound, cmp.Or(opts.Workers, traits.Workers))
	w.requests = requests{ctx: ctx, files: w.Files}
	if traits.Billed {
		w.window.gate = make(gate, w.window.workers)
		w.requests.gate = w.window.gate
	}
	return nil
}

// Reset makes a closed walker ready for Begin. It keeps the buffers of a small
// walk, since making them takes longer than reading a small directory. The
// walker's Files and Resolver must no longer be in use.
func (w *Walker[S]) Reset() {
	r, waiting, kept := w.Resolver, w.queue, smallBuffer(w.kept)
	ring, free, spare := w.window.ring, w.window.free, w.window.spare
	*w = Walker[S]{}
	if w.Resolver, w.kept = r, kept; r != nil {
		*r.Files, *r = Files{}, Resolver{Files: r.Files}
	}
	if waiting.len() == 0 && len(free) == 1 && len(spare) == 1 { // one directory at a time
		spare[0] = smallBuffer(spare[0])
		w.queue, w.window.ring, w.window.free, w.window.spare = waiting, ring, free, spare
	}
}

// smallBuffer returns a buffer emptied, or nil if wiping it would cost more than
// it saves.
func smallBuffer[T any](buffer []T) []T {
	const most = 64
	if cap(buffer) > most {
		return nil
	}
	clear(buffer[:cap(buffer)])
	return buffer[:0]
}

// Billed reports whether operations cost money, so that it pays to plan them.
func (w *Walker[S]) Billed() bool { return w.window.gate != nil }

// Blind reports whether a name may be pushed for listing without knowing that
// it is a directory. Other file systems might open a FIFO.
func (w *Walker[S]) Blind() bool {
	_, ok := w.window.fsys.(vfs.ListFS)
	return ok
}

// Push adds a directory to the end of the queue.
func (w *Walker[S]) Push(d Dir[S]) (err error) {
	if err := w.budget.Charge(tameglob.MaxDepth, d.Depth); err != nil {
		return meter.At(err, d.Shown())
	}
	if !w.meter.Steps(len(d.Name) + len(d.Path)) { // they were built, and one will be looked up
		return meter.At(w.meter.Err(), d.Shown())
	}
	if d.earns, err = w.firstVisit(&d); err != nil {
		return meter.At(err, d.Shown())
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
	if d.node, err = w.adopt(d); err != nil {
		return meter.At(err, d.Shown())
	}
	switch w.queued += w.unearned(&d); {
	case !w.Unordered:
		w.queue.push(d)
	case d.node != nil:
		w.stream(d)
	default:
		w.stack = append(w.stack, d)
	}
	return nil
}

// unearned returns the operations that d takes at first and does not earn back.
func (w *Walker[S]) unearned(d *Dir[S]) int {
	if d.earns && w.earnings.operations {
		return 0
	}
	return d.cost()
}

// Next returns the next directory, valid until the next call, or nil at the
// end. An error is a limit or a cancellation.
func (w *Walker[S]) Next() (*Dir[S], error) {
	w.finish()
	if err := w.ctx.Err(); err != nil {
		return nil, err
	}
	var err error
	if w.current, err = w.nextTurn(); err != nil {
		return nil, err
	}
	if w.current == nil {
		w.current = w.resume()
	}
	if w.current == nil {
		if err := w.admit(); err != nil {
			return nil, err
		}
		w.current = w.window.take()
	}
	if w.current != nil {
		w.earnDirectory(&w.current.dir)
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
	for d := w.waiting(); d != nil; d = w.waiting() {
		if d.node != nil {
			if settled, err := w.choose(d); !settled {
				return meter.At(err, d.Shown())
			}
		}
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
		w.queued -= w.unearned(d)
		if w.screenFor(w.window.add(*d, cost)); w.Unordered {
			*d, w.stack = Dir[S]{}, w.stack[:len(w.stack)-1]
		} else {
			w.queue.pop()
		}
	}
	return nil
}

// waiting returns the directory that enters the window next, or nil if there
// is none or no room.
func (w *Walker[S]) waiting() *Dir[S] {
	switch {
	case w.queue.len() > 0 && !w.window.full():
		return w.queue.peek()
	case len(w.stack) > 0 && w.window.len() < unorderedWindow:
		return &w.stack[len(w.stack)-1]
	}
	return nil
}

// finish lets go of the current directory.
func (w *Walker[S]) finish() {
	if t := w.current; t != nil {
		w.current = nil
		w.endAllowance(&t.dir)
		w.meter.Release(w.keptSize)
		w.keptSize = 0
		switch n := t.dir.node; {
		case t.more && n != nil && n.stage == pushed:
			w.endTurn(t)
		case t.more:
			w.paused = append(w.paused, t)
		default:
			if n != nil {
				w.retire(n)
			}
			w.meter.Release(t.dir.size() + t.early.size)
			if t != &w.streams.turn {
				w.window.recycle(t)
			}
		}
	}
}

// Close stops all I/O, waits for calls under way, and gives back the
// operations that were charged and never made. Billed ones stay charged: how many
// of those read ahead were sent is a matter of timing.
func (w *Walker[S]) Close() {
	if w.cancel != nil {
		w.cancel()
	}
	w.finish()
	for _, t := range w.paused {
		w.window.recycle(t)
	}
	w.paused = nil
	for r := range w.requests.open {
		r.close()
	}
	if unmade := w.window.close(); !w.Billed() {
		w.meter.Refund(tameglob.MaxGlobOperations, unmade)
	}
}
