package walk

import (
	"context"
	"io/fs"
	"sync"
	"sync/atomic"

	"github.com/tameglob/tameglob/internal/screen"
	"github.com/tameglob/tameglob/vfs"
)

// windowSize is how many directories may be charged ahead of their turn, and
// so the most workers that can be of use.
const windowSize = 256

// lead is how many directories each worker may be ahead of the walker. Each has
// a page in memory, and a few pages stay in the processor's cache.
const lead = 16

// A task is the first call into the file system for one directory.
type task[S any] struct {
	dir  Dir[S]
	cost int // operations charged for it
	made int // operations made

	lister   vfs.Lister // open while more pages follow
	page     vfs.Page
	err      error
	failures []Failure // of single lookups
	panicked func()    // raises a worker's panic again
	done     atomic.Bool

	job     screen.Job // its Screen is nil if there is none
	dropped bool       // the screen has dropped something

	// For a sorted listing of several pages, in place of lister.
	ranges *ranges
	span   *span // the one that page came from
	early  early

	// For an unordered walk, which reads a page in each turn.
	more    bool // its page has been read, and another follows
	paged   bool // it has had, or will have, another turn
	waiting int  // the directories that waited when its first turn began
}

// window is a ring of charged tasks. The walker's goroutine adds at the tail
// and takes from the head; anyone runs the first that nobody has claimed.
type window[S any] struct {
	ctx     context.Context
	files   *Files // pays for the calls that a task could not foresee
	fsys    fs.FS
	workers int
	gate    gate // nil unless the file system is billed

	// For the walker's goroutine only.
	head, tail int
	reserved   int // operations charged for tasks in the ring
	unmade     int // operations charged for finished tasks and not made
	free       []*task[S]
	started    int

	mu        sync.Mutex
	ring      *[windowSize]*task[S]
	claimed   int           // tasks before this index are run or running
	published int           // tasks before this index may be claimed
	open      int           // listers left open by tasks in the ring
	ahead     int           // tasks claimed and not yet recycled
	spare     [][]vfs.Entry // space for their pages
	idle      int           // workers that wait
	closed    bool
	work      sync.Cond // workers wait for a task
	progress  sync.Cond // the walker waits for its task
	group     sync.WaitGroup
}

func (w *window[S]) init(ctx context.Context, files *Files, fsys fs.FS, workers int) {
	w.ctx, w.files, w.fsys, w.workers = ctx, files, fsys, min(max(workers, 1), windowSize)
	w.work.L, w.progress.L = &w.mu, &w.mu
	if w.ring == nil {
		w.ring = new([windowSize]*task[S])
	}
}

func (w *window[S]) len() int    { return w.tail - w.head }
func (w *window[S]) empty() bool { return w.head == w.tail }
func (w *window[S]) full() bool  { return w.tail-w.head == windowSize }

func (w *window[S]) add(d Dir[S], cost int) *task[S] {
	var t *task[S]
	if n := len(w.free); n > 0 {
		t, w.free = w.free[n-1], w.free[:n-1]
	} else {
		t = new(task[S])
	}
	t.dir, t.cost = d, cost
	w.ring[w.tail%windowSize] = t
	w.tail++
	w.reserved += cost
	return t
}

// publish offers the added tasks to workers, starting them as work appears.
func (w *window[S]) publish() {
	if w.published == w.tail { // only this goroutine writes it
		return
	}
	w.mu.Lock()
	w.published = w.tail
	unclaimed := w.published - max(w.claimed, w.head+1) // the head is the walker's own
	if unclaimed > 0 {
		w.wake()
	}
	w.mu.Unlock()
	for ; w.started < min(w.workers-1, unclaimed); w.started++ {
		w.group.Go(w.serve)
	}
}

// claimable reports whether a task may be run ahead of its turn. Long
// listings stay open until their turn, so their number is capped.
func (w *window[S]) claimable() bool {
	return w.claimed < w.published && w.open < w.workers && w.ahead < lead*w.workers
}

// wake wakes the workers if there is room for a good run of tasks, since waking
// costs as much as a listing. The caller holds mu.
func (w *window[S]) wake() {
	if w.idle > 0 && w.claimable() && w.ahead <= lead*w.workers/2 {
		w.work.Broadcast()
	}
}

// runNext claims and runs a task. The caller holds mu, which is let go
// meanwhile.
func (w *window[S]) runNext() {
	t := w.ring[w.claimed%windowSize]
	w.claimed++
	w.ahead++
	if n := len(w.spare); n > 0 {
		t.page.Entries, w.spare = w.spare[n-1], w.spare[:n-1]
	}
	w.mu.Unlock()
	w.run(t)
	w.mu.Lock()
	if t.lister != nil {
		w.open++
	}
	t.done.Store(true)
}

func (w *window[S]) serve() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for !w.closed {
		if !w.claimable() {
			w.idle++
			w.work.Wait()
			w.idle--
			continue
		}
		w.runNext()
		w.progress.Signal()
	}
}

// take returns the task at the head, done, or nil if there is none. While a
// worker is busy with it, this goroutine works on later ones.
func (w *window[S]) take() *task[S] {
	if w.empty() {
		return nil
	}
	t := w.ring[w.head%windowSize]
	if !t.done.Load() || t.lister != nil {
		w.mu.Lock()
		for !t.done.Load() {
			if w.claimed == w.head || w.claimable() {
				w.runNext()
			} else {
				w.progress.Wait()
			}
		}
		if t.lister != nil {
			w.open--
			w.wake()
		}
		w.mu.Unlock()
	}
	w.head++
	w.reserved -= t.cost
	if raise := t.panicked; raise != nil {
		w.recycle(t)
		raise()
	}
	return t
}

// recycle keeps a taken task's buffers for another.
func (w *window[S]) recycle(t *task[S]) {
	if t.lister != nil {
		_ = t.lister.Close() // abandoned: nobody wants the rest
	}
	if t.ranges != nil {
		t.ranges.close()
	}
	w.unmade += t.cost - t.made
	w.mu.Lock()
	w.spare = append(w.spare, t.page.Entries[:0])
	w.ahead--
	w.wake()
	w.mu.Unlock()
	*t = task[S]{}
	w.free = append(w.free, t)
}

// close stops the workers and returns the operations charged but not made.
func (w *window[S]) close() int {
	w.mu.Lock()
	w.closed = true
	w.mu.Unlock()
	w.work.Broadcast()
	w.group.Wait()
	for ; w.head < w.tail; w.head++ {
		w.recycle(w.ring[w.head%windowSize])
	}
	unmade := w.unmade
	w.unmade = 0
	return unmade
}

// run makes a task's calls. It may be on any goroutine.
func (w *window[S]) run(t *task[S]) {
	ctx, files, fsys := w.ctx, w.files, w.fsys
	if t.cost > 0 {
		w.gate.enter()
		defer w.gate.leave()
	}
	defer func() {
		// A file system's panic belongs to the caller, who may recover from it.
		if p := recover(); p != nil {
			t.panicked = func() { panic(p) }
		}
	}()
	t.page.Last = true
	q := t.dir.Query
	switch {
	case t.dir.node != nil && t.dir.node.stage == stored:
	case q != nil && q.ByName:
		t.lookUp(ctx, files, fsys, q.Lookup)
	default:
		if t.err = ctx.Err(); t.err != nil {
			return
		}
		t.made++
		lister, err := listCall(t.dir.hint()).ask(files, fsys, t.dir.Name)
		if t.err = err; err == nil {
			if t.lister = lister; w.gate != nil {
				t.lister = inOrder(lister)
			}
			if l, ok := lister.(screen.Lister); ok && t.job.Screen != nil {
				l.SetScreen(&t.job)
			}
			t.nextPage()
		}
	}
}

func (t *task[S]) lookUp(ctx context.Context, files *Files, fsys fs.FS, names []string) {
	for _, name := range names {
		if t.err = ctx.Err(); t.err != nil {
			return
		}
		t.made++
		switch info, err := lstatCall.ask(files, fsys, Join(t.dir.Name, name)); {
		case err == nil:
			t.page.Entries = append(t.page.Entries, vfs.Entry{Name: name, Type: info.Mode().Type(), Info: info})
		case !Missing(err):
			t.failures = append(t.failures, Failure{name, err})
		}
	}
}

// nextPage reads a page, and closes the listing after its last or a failure.
func (t *task[S]) nextPage() {
	if t.err = t.lister.Next(&t.page); t.err != nil {
		t.page = vfs.Page{Entries: t.page.Entries[:0], Last: true}
	}
	if t.page.Last {
		if err := t.lister.Close(); t.err == nil {
			t.err = err
		}
		t.lister = nil
	}
}
