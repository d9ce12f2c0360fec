package walk

import (
	"errors"
	"maps"
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/vfs"
)

// In an unordered walk a node does not wait to be whole. It gets a turn whenever a
// page has brought it entries, and is forgotten after its last, so a sweep holds
// about a page at a time. Such directories bypass the stack and the window. One
// that sweeps cannot finish goes on the stack after all, and its listing gives
// only the entries that it has not had.

// streams are the pushed nodes of an unordered walk.
type streams[S any] struct {
	ready   []*node[S]      // may have a turn, last in first out
	waiting queue[*node[S]] // not whole, and not below another that is here
	left    []Dir[S]        // on their way to the stack
	turn    task[S]         // the current task, if it is a node's turn
}

// An interval is the keys from one up to another, or to the end for "".
type interval struct{ from, until string }

// A remainder is the part of a directory that its turns have not given.
type remainder struct {
	key       string // the directory's
	intervals []interval
}

// has reports whether an entry is in the remainder. Nil is the whole directory.
func (r *remainder) has(name string) bool {
	if r == nil {
		return true
	}
	key := r.key + name + "/"
	return slices.ContainsFunc(r.intervals, func(in interval) bool { return in.from <= key && (in.until == "" || key < in.until) })
}

var errUnsorted = errors.New("the file system began a listing in the order of keys, and did not keep to it")

// stream takes the place of the stack for a directory with a node.
func (w *Walker[S]) stream(d Dir[S]) {
	n := d.node
	n.dir = d
	if w.wake(n); !n.whole() && (n.parent == nil || n.parent.stage != pushed) {
		w.streams.waiting.push(n)
	}
}

// wake notes that a node may have a turn.
func (w *Walker[S]) wake(n *node[S]) {
	if w.Unordered && n.stage == pushed && !n.ready {
		n.ready = true
		w.streams.ready = append(w.streams.ready, n)
	}
}

// nextTurn returns a node's turn, for which it sweeps as far as it must, or nil
// if no node waits.
func (w *Walker[S]) nextTurn() (*task[S], error) {
	s := &w.streams
	for {
		if last := len(s.ready) - 1; last >= 0 {
			n := s.ready[last]
			s.ready[last], s.ready, n.ready = nil, s.ready[:last], false
			if n.stage != pushed || !n.whole() && !n.hasNews() {
				continue
			}
			if n.turned = true; n.whole() {
				n.stage = stored
				w.sweeps.served += n.dir.Query.cost()
			}
			n.tree.streamed = true
			s.turn = task[S]{dir: n.dir, page: vfs.Page{Last: true}, more: n.stage != stored, paged: true}
			return &s.turn, nil
		}
		if s.waiting.len() == 0 {
			// They leave the stack in the order of keys, in which sweeps serve their
			// subdirectories.
			slices.Reverse(s.left)
			w.stack, s.left = append(w.stack, s.left...), nil
			return nil, nil
		}
		n := *s.waiting.peek()
		switch {
		case n.stage == pushed && n.whole():
			w.wake(s.waiting.pop())
		case n.stage != pushed && n.stage != foreign:
			s.waiting.pop()
		default:
			if goesOn, err := w.sweepOnePage(n); err != nil {
				return nil, meter.At(err, n.dir.Shown())
			} else if !goesOn {
				// What the last page brought it must be given first.
				n.stopped = true
				if len(s.ready) == 0 {
					w.unstream(s.waiting.pop())
				}
			}
		}
	}
}

// hasNews reports whether a node that is not whole has entries for a turn.
func (n *node[S]) hasNews() bool {
	if n.tree.ranges == nil || n.tree.givenUp || n.tree.unsorted {
		return false
	}
	if q := n.dir.Query; q != nil && n.tree.ranges.within(n.key)[0].from < n.key+q.FirstTurn {
		return false
	}
	for _, child := range n.children {
		if child.stage == found {
			return true
		}
	}
	return len(n.entries) > 0
}

// sweepOnePage takes a page for a node, and reports whether more will follow.
func (w *Walker[S]) sweepOnePage(n *node[S]) (goesOn bool, err error) {
	if n.stopped || n.stage == foreign || n.dir.Query.cost() == 0 && !n.turned || !w.worthSweeping(n) {
		return false, nil
	}
	t, stopped := n.tree, true
	if err = w.startSweep(n); err == nil && !t.givenUp {
		stopped, err = w.takePage(n, t.ranges.receive())
	}
	return !stopped && err == nil, w.tolerate(t, err)
}

// unstream puts a node's directory on the stack, for a listing of its own.
func (w *Walker[S]) unstream(n *node[S]) {
	d := n.dir
	if n.parent == nil && !n.turned { // all of it, but it is not to be swept again
		d.rest = &remainder{intervals: []interval{{}}}
	} else if n.turned {
		d.rest = &remainder{key: n.key}
		for _, s := range n.tree.ranges.within(n.key) {
			d.rest.intervals = append(d.rest.intervals, interval{s.from, s.until})
		}
	}
	for _, name := range slices.Sorted(maps.Keys(n.children)) {
		if child := n.children[name]; child.stage == pushed && n.turned {
			w.streams.waiting.push(child)
		}
	}
	w.listAfterAll(&d)
	w.streams.left = append(w.streams.left, d)
}

// endTurn finishes a turn of a node that is not whole.
func (w *Walker[S]) endTurn(t *task[S]) {
	n := t.dir.node
	if n.dir = t.dir; t == &w.streams.turn { // the caller may have changed its state
		w.forgetEntries(n)
		w.dropUnpushed(n)
		return
	}
	w.window.recycle(t) // a root, whose first page has only been sifted
	w.stream(n.dir)
}
