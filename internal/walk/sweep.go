package walk

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
)

// This file chooses between the two ways to read an object store. A listing of
// one directory takes a request however little is in it. A deep listing takes one
// for each 1,000 keys, however many directories they are in, but also for keys
// that nobody wants. Either can be a thousand times the cheaper, and only the
// pages can tell which.
//
// So when a directory's turn comes, the walker may sweep: read its subtree's deep
// listing from that directory on, until it is whole. Take t/*/*/*.csv, where t has
// ten years of twelve months of a few files. The walker lists t, and pushes the
// years. It sweeps for the first, and that one page makes all 130 directories
// whole. Had each month held a million keys in directories of its own, the
// sweep would have jumped over those, found one month to a page, and stopped.
//
// A sweep earns credit for each request that it makes needless, pays for each
// page, and stops when it is in debt. Its directory is then listed after all, and
// so are a growing number of others before the next try.

// An Appetite says how much of what the sieve allows the caller will read.
type Appetite uint8

// The appetites.
const (
	ReadsAll  Appetite = iota
	MaySkip            // it may leave out directories, for ignore files or -prune
	MayChange          // it changes files, so nothing is read before its turn
	MayStop            // it may want only the first few results
)

// Credit is counted in quarters of a request.
const (
	// dirCredit is earned for each request that a directory would take at first.
	dirCredit = 4
	// pageCredit is earned for each further page of one. Those would be read one
	// after another, so sweeping, which reads side by side, is worth a little more.
	pageCredit = 6
	// pageCost is above dirCredit, so that a tie goes to listing directories, which
	// holds nothing in memory.
	pageCost = 5
	// askedPageCost gives the tie to the deep listing that the caller asked for.
	askedPageCost = 3
	// firstCredit takes a sweep past the first page of a long directory.
	firstCredit = 2
	// mostCredit keeps what one part of a bucket saved from being wasted on another.
	mostCredit = 16 * pageCost

	pageEntries = 1000 // in a page of a listing
)

const (
	// fewRequests is the size of a walk in which there is too little to save.
	fewRequests = 8
	// fairTry is the pages by which a sweep has shown that it pays.
	fairTry = 4
	// stopsAhead is how many directories are listed ahead for a caller that may stop.
	stopsAhead = 16
	// firstFew is the requests within which such a caller probably does.
	firstFew = 256
)

// sweeps is a walk's account of its sweeps. All but held and certain are numbers of requests.
type sweeps struct {
	held int // path bytes in nodes

	made    int // for deep listings
	pushed  int // that the pushed directories would take, listed one by one
	reached int // the same, for those whose turn has come

	certain int // entries that sweeps gave to directories whose turn had come

	// Since the last sweep started:
	spent, served int  // made, and made needless
	failed        bool // it ran into debt

	pause, wait int // between two tries, and what is left of that
}

// enter returns the credit for the deep listing's coming to a directory.
func (n *node[S]) enter() int {
	if n.entered || !n.collects() {
		return 0
	}
	n.entered = true
	return dirCredit * n.dir.Query.cost()
}

// count counts an entry of a directory, and returns the credit for it.
func (n *node[S]) count() int {
	if n.seen++; n.seen > pageEntries && n.seen%pageEntries == 1 {
		return pageCredit
	}
	return 0
}

// spareRequests returns how many more requests sweeps may make. Credit is earned on
// the sieve's word. A caller that may not read all of that gets sweeps only in
// proportion to what it has asked for, or has read.
func (w *Walker[S]) spareRequests() int {
	s := &w.sweeps
	spare := fairTry + 2*s.certain/pageEntries - s.made
	switch w.Appetite {
	case MayChange:
		return 0
	case MaySkip:
		return spare + s.pushed
	case MayStop:
		return spare + s.reached/4 + max(s.reached-firstFew, 0)
	}
	return math.MaxInt
}

// The eighths of MaxPathBytes at which sweeps stop: first those for directories
// whose turn has not come, and then all. The rest is for the queue and results.
const (
	nearlyFull = 5
	full       = 6
	// unorderedAhead is nearlyFull for an unordered walk, in bytes: 40 pages.
	unorderedAhead = 8 << 20
)

// crowded reports whether nodes hold more than some eighths of MaxPathBytes.
func (w *Walker[S]) crowded(eighths int) bool {
	if w.Unordered && eighths == nearlyFull && w.sweeps.held > unorderedAhead {
		return true
	}
	most := w.budget.Max(tameglob.MaxPathBytes)
	return most != tameglob.Unlimited && w.sweeps.held > most/8*eighths
}

// choose settles how a directory with a node is read: from the node, or by a
// listing of its own. It reports false if it must wait for those before it. An
// error is a limit or a cancellation.
func (w *Walker[S]) choose(d *Dir[S]) (settled bool, err error) {
	n, cost := d.node, d.Query.cost()
	if n.stage == stored || n.stage == listed {
		return true, nil
	}
	if n.stage == pushed && !n.whole() && cost > 0 && w.worthSweeping(n) {
		if !w.window.empty() {
			return false, nil
		}
		if err := w.trySweep(n); err != nil {
			return false, err
		}
	}
	whole := n.stage == pushed && n.whole()
	if !whole && w.Appetite == MayStop && w.window.len() >= stopsAhead {
		return false, nil
	}
	if w.sweeps.reached += cost; whole {
		w.sweeps.served += cost
		n.stage = stored
	} else {
		w.listAfterAll(d)
	}
	return true, nil
}

// listAfterAll has a directory with a node read by a listing of its own.
func (w *Walker[S]) listAfterAll(d *Dir[S]) {
	n := d.node
	w.sweeps.wait -= d.Query.cost()
	if n.stage == foreign || n.tree.givenUp || d.Query != nil && d.Query.Hint.Deep && !n.entered {
		w.leave(d) // it may start a subtree of its own
	} else {
		w.forgetEntries(n)
		n.stage = listed
	}
	w.queued += w.unearned(d)
}

// leave takes a directory out of its subtree.
func (w *Walker[S]) leave(d *Dir[S]) {
	w.retire(d.node)
	d.node = nil
}

// worthSweeping reports whether to sweep for a node that is not whole.
func (w *Walker[S]) worthSweeping(n *node[S]) bool {
	s, t := &w.sweeps, n.tree
	if t.givenUp || t.ranges == nil && s.pushed <= fewRequests {
		return false
	}
	if t.ranges != nil {
		spans := t.ranges.within(n.key)
		if slices.ContainsFunc(spans, func(s *span) bool { return s.poor && strings.HasPrefix(s.from, n.key) }) {
			return false // the last try ended in this very directory
		}
		if !slices.ContainsFunc(spans, func(s *span) bool { return s.answered == nil }) {
			return true // it is under way
		}
	}
	if s.failed {
		// A page can serve directories and earn nothing, if they do not exist.
		if s.failed = false; s.spent > fairTry || s.served > 2*s.spent {
			s.pause = 0
		} else {
			s.pause += s.pause/2 + 1
		}
		s.wait = s.pause
	}
	return s.wait <= 0 && w.spareRequests() >= fairTry && !w.crowded(full)
}

// giveUp ends all sweeps of a subtree, which counts as a try that failed.
func (w *Walker[S]) giveUp(t *subtree[S]) {
	if t.givenUp = true; t.ranges != nil {
		t.ranges.close()
	}
	w.sweeps.failed, w.sweeps.spent, w.sweeps.served = true, 0, 0
}

// trySweep sweeps for a node of an ordered walk. It may leave the node unfinished.
func (w *Walker[S]) trySweep(n *node[S]) error {
	err := w.startSweep(n)
	if err == nil {
		err = w.sweep(n)
	}
	return w.tolerate(n.tree, err)
}

// tolerate gives a subtree up if the file system failed in a sweep. Listings of its
// directories will succeed, or fail where the fault is.
func (w *Walker[S]) tolerate(t *subtree[S], err error) error {
	if err == nil || t.torn || w.Fatal(err) {
		return err
	}
	w.giveUp(t)
	return nil
}

// startSweep sends for a page of each idle span that a node's keys are in.
func (w *Walker[S]) startSweep(n *node[S]) error {
	t := n.tree
	if t.ranges == nil {
		if err := w.openDeep(t); err != nil || t.givenUp {
			return err
		}
	}
	for _, s := range slices.Clone(t.ranges.within(n.key)) {
		if s.answered != nil {
			continue
		}
		if s.from < n.key {
			if s = t.ranges.cut(s, n.key); s == nil {
				w.giveUp(t)
				return nil
			}
		}
		w.sweeps.spent, w.sweeps.served = 0, 0
		s.credit, s.poor = max(s.credit, firstCredit)+n.enter(), false
		if err := w.askDeep(t, s); err != nil {
			return err
		}
	}
	return nil
}

// openDeep starts the deep listing of a subtree whose root did not ask for one.
func (w *Walker[S]) openDeep(t *subtree[S]) error {
	if err := w.Charge(); err != nil {
		return err
	}
	hint := vfs.ListHint{Prefix: t.root.dir.hint().Prefix, Deep: true}
	lister, err := listCall(hint).ask(w.Files, w.window.fsys, t.root.dir.Name)
	if err != nil {
		return err
	}
	t.ranges = w.requests.newRanges(inOrder(lister), hint.Prefix)
	if _, ok := lister.(vfs.Splitter); !ok {
		w.giveUp(t)
		return nil
	}
	w.meter.Refund(tameglob.MaxGlobOperations, 1) // List and the first page are one operation
	return nil
}

func (w *Walker[S]) askDeep(t *subtree[S], s *span) error {
	w.sweeps.made++
	w.sweeps.spent++
	return t.ranges.ask(s)
}

// sweep takes pages until a node is whole, or a span among its keys has stopped.
// Other spans stay under way, for the directories that come next.
func (w *Walker[S]) sweep(n *node[S]) error {
	for t := n.tree; !t.givenUp && !n.whole(); {
		if stopped, err := w.takePage(n, t.ranges.receive()); stopped || err != nil {
			return err
		}
	}
	return nil
}

// takePage sifts a span's page, and sends for its next if that pays. stopped says
// that it did not, and that the node n is waiting for that span.
func (w *Walker[S]) takePage(n *node[S], s *span) (stopped bool, err error) {
	t := n.tree
	if s.err != nil {
		return true, s.err
	}
	if !t.unsorted && (!s.page.Deep || !s.page.Sorted) {
		if w.giveUp(t); t.streamed { // some entries may have been passed over
			t.torn = true
			return true, errUnsorted
		}
		return true, nil
	}
	t.guessed = false
	page, from, seen := sifting[S]{Walker: w, tree: t}, s.from, n.seen
	if err := page.sift(s.page.Entries); err != nil {
		return true, err
	}
	w.sweeps.certain += n.seen - seen
	more, err := t.ranges.advance(s, t.nextWanted)
	if err != nil {
		t.torn = true
		return true, err
	}
	if t.unsorted {
		if more {
			err = w.askDeep(t, s)
		}
		return false, err
	}
	if page.prune(from); !more {
		return false, nil
	}

	cost := pageCost
	if t.asked {
		cost = askedPageCost
	}
	// If it stops, each directory that it is in will be listed.
	s.credit = min(s.credit+page.saved, mostCredit+dirCredit*strings.Count(s.from, "/")) - cost
	s.poor = s.credit < 0
	awaited := s.startsBy(n.key) && (s.until == "" || s.until > n.key)
	if s.poor || w.spareRequests() <= 0 || w.crowded(full) || w.crowded(nearlyFull) && !awaited {
		w.sweeps.failed = w.sweeps.failed || s.poor
		s.page = vfs.Page{}
		return awaited, nil
	}
	// What far spans find below a listing that is paused would wait in memory.
	if w.spareRequests() > 2*mostSpans && !w.crowded(nearlyFull) && len(w.paused) == 0 {
		if rest := t.ranges.divide(s); rest != nil {
			rest.credit = max(s.credit/2, firstCredit+dirCredit)
			s.credit -= s.credit / 2
			if err := w.askDeep(t, rest); err != nil {
				return true, err
			}
		}
	}
	return false, w.askDeep(t, s)
}

// survey looks at the first page of the current directory's own listing. If that
// is sorted, sweeps may serve the directories below. If it is deep, or shows that
// a sweep should serve the directory itself, it sweeps. The task is then left to
// be read from its node, or with the first page of a plain listing.
func (w *Walker[S]) survey(task *task[S]) error {
	d, page := &task.dir, &task.page
	switch {
	case page.Deep:
		return w.readDeep(task)
	case w.Sieve == nil || task.err != nil || d.Query != nil && d.Query.ByName:
		return nil
	case !page.Sorted:
		if d.node != nil && !d.node.tree.guessed && !d.node.tree.givenUp {
			w.giveUp(d.node.tree)
		}
		return nil
	}
	wide := d.rest == nil && (d.node == nil || !d.node.entered) && w.isWide(task)
	if d.node != nil && (d.node.tree.guessed || d.node.tree.givenUp || wide) {
		w.leave(d)
	}
	if d.node != nil {
		return nil
	}
	if !wide {
		w.plant(d, listed)
		return nil
	}
	n := w.plant(d, pushed).root
	if w.Unordered {
		task.more = true
		return w.tolerate(n.tree, w.openDeep(n.tree))
	}
	return w.settleRoot(n, w.trySweep(n))
}

// isWide reports whether a directory has so many subdirectories to read that it
// is better not listed: they would all be held, and a sweep has them anyway.
func (w *Walker[S]) isWide(task *task[S]) bool {
	if task.page.Last || w.sweeps.wait > 0 || w.spareRequests() < fairTry {
		return false
	}
	dirs := 0
	for _, e := range task.page.Entries {
		keep, below, _ := w.Sieve(&task.dir, &e)
		if keep && w.Appetite == MayStop { // this page may be all that is wanted
			return false
		}
		if below != nil {
			dirs++
		}
	}
	return dirs > pageEntries/10
}

// settleRoot marks the root of a subtree that has been swept for.
func (w *Walker[S]) settleRoot(n *node[S], err error) error {
	if n.stage = stored; err != nil || !n.whole() {
		w.forgetEntries(n)
		n.stage = listed
	}
	return err
}

// readDeep sweeps from the first page of a deep listing that the caller asked for.
func (w *Walker[S]) readDeep(task *task[S]) error {
	d := &task.dir
	if d.node != nil {
		w.leave(d)
	}
	if w.Sieve == nil || d.rest != nil {
		return errUnasked
	}
	t := w.plant(d, pushed)
	t.asked, t.unsorted = true, !task.page.Sorted
	t.ranges = w.requests.newRanges(task.lister, d.hint().Prefix)
	s := t.ranges.spans[0]
	s.page, s.err, s.credit = task.page, task.err, firstCredit+t.root.enter()
	task.lister, task.page = nil, vfs.Page{Last: true}
	stopped, err := w.takePage(t.root, s)
	if err == nil && w.Unordered && !t.unsorted {
		task.more = true
		return nil
	}
	if !stopped && err == nil {
		err = w.sweep(t.root)
	}
	if err != nil { // no directory in it is known to be whole
		w.giveUp(t)
	}
	if w.settleRoot(t.root, err) != nil || t.root.stage == stored {
		return err
	}
	if err := w.Charge(); err != nil {
		return err
	}
	task.cost++
	if w.window.run(task); task.panicked != nil {
		task.panicked()
	}
	if task.page.Deep {
		return errUnasked
	}
	return nil
}

var errUnasked = errors.New("the file system gave a deep listing that was not asked for")
