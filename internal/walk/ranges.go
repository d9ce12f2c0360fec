package walk

import (
	"context"
	"errors"
	"slices"
	"sort"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tameglob/tameglob/vfs"
)

// This file reads one long listing of an object store as several ranges side by
// side. A place in a listing is a key, as [vfs.Splitter] defines it: an entry's
// path and a slash.
//
// Only the walker's goroutine decides. It charges for a request and starts it,
// and takes the answers in the order in which it asked, however they arrive. So
// the requests are the same for any number of workers.

// A span is a range of keys that has not been listed yet.
type span struct {
	lister      vfs.Lister
	from, until string // the least key not yet seen, and the first past its end or ""

	// While a request is under way, its goroutine owns lister and these.
	page     vfs.Page
	err      error
	panicked func()
	answered chan struct{} // nil if there is no request

	// For choosing where to divide it.
	shared int   // all its keys agree in this many bytes
	room   int   // those of its last page agreed in this many more
	stride int   // how far past shared to cut next, less one
	cutOff *span // the span that it was cut from, until its first page

	// For sweeps.
	credit int  // what its pages have saved, less what they cost
	poor   bool // it stopped for lack of credit
}

// ranges are the spans that remain of one listing.
type ranges struct {
	*requests
	spans         []*span      // in the order of keys
	asked         queue[*span] // those with a request, oldest first
	pages, splits int
}

// requests is what all the ranges of a walk share.
type requests struct {
	ctx   context.Context
	files *Files
	gate  gate
	open  map[*ranges]bool
}

// A gate bounds the requests under way. The nil gate lets all through.
type gate chan struct{}

func (g gate) enter() {
	if g != nil {
		g <- struct{}{}
	}
}

func (g gate) leave() {
	if g != nil {
		<-g
	}
}

// inOrder returns a listing as one that comes in the order of keys, if it can.
func inOrder(l vfs.Lister) vfs.Lister {
	if rest := split(l, ""); rest != nil {
		_ = l.Close() // nothing was read
		return rest
	}
	return l
}

// split returns the rest of a listing from a key on, or nil if it cannot be split.
func split(l vfs.Lister, key string) vfs.Lister {
	if s, ok := l.(vfs.Splitter); ok {
		return s.Split(key)
	}
	return nil
}

// newRanges returns a listing of names with a prefix as one span. It closes the lister.
func (q *requests) newRanges(l vfs.Lister, prefix string) *ranges {
	r := &ranges{requests: q, spans: []*span{{lister: l, shared: len(prefix)}}}
	if q.open == nil {
		q.open = map[*ranges]bool{}
	}
	q.open[r] = true
	return r
}

// ask charges for a span's next page, and sends for it.
func (r *ranges) ask(s *span) error {
	if err := r.files.Charge(); err != nil {
		return err
	}
	s.answered = make(chan struct{})
	r.asked.push(s)
	if cap(r.gate) > 1 {
		go r.fetch(s)
	}
	return nil
}

// fetch makes the request for a span. With one worker it waits for receive.
func (q *requests) fetch(s *span) {
	defer close(s.answered)
	defer func() {
		// A file system's panic belongs to the caller, who may recover from it.
		if p := recover(); p != nil {
			s.panicked = func() { panic(p) }
		}
	}()
	q.gate.enter()
	defer q.gate.leave()
	if s.err = q.ctx.Err(); s.err == nil {
		s.err = s.lister.Next(&s.page)
	}
}

// receive waits for the oldest request, and returns its span with the page.
func (r *ranges) receive() *span {
	s := r.asked.pop()
	if cap(r.gate) <= 1 {
		r.fetch(s)
	}
	<-s.answered
	if s.answered = nil; s.panicked != nil {
		s.panicked()
	}
	return s
}

// advance moves a span past its page, and then on to the key that wanted returns
// for that place: the least that still matters, if any does. It reports whether
// anything is left of the span.
func (r *ranges) advance(s *span, wanted func(key string) (string, bool)) (more bool, err error) {
	r.pages++
	entries := s.page.Entries
	if before := s.cutOff; before != nil && len(entries) == 0 {
		before.stride = 2*before.stride + 1
	} else if before != nil {
		before.stride = 0
	}
	s.cutOff, s.room, more = nil, 0, !s.page.Last
	if more && s.page.Sorted && len(entries) > 0 {
		last := &entries[len(entries)-1]
		if s.from = last.Name + "/\x00"; !last.Type.IsDir() {
			s.from = after(last.Name + "/")
		}
		key, ok := wanted(s.from)
		if more = ok && (s.until == "" || key < s.until); more && key > s.from {
			if rest := split(s.lister, key); rest != nil {
				err = s.lister.Close()
				s.lister, s.from = rest, key
			}
		}
		s.room = commonPrefix(entries[0].Name, s.from) - s.shared
	}
	if !more {
		i := slices.Index(r.spans, s)
		r.spans = slices.Delete(r.spans, i, i+1)
		if s.lister != nil { // or the window closed it, after its only page
			err = errors.Join(err, s.lister.Close())
		}
	}
	return more, err
}

// index returns the place of the first span that ends after key.
func (r *ranges) index(key string) int {
	return sort.Search(len(r.spans), func(i int) bool { return r.spans[i].until == "" || r.spans[i].until > key })
}

// within returns the spans that hold keys with a prefix.
func (r *ranges) within(prefix string) []*span {
	rest := r.spans[r.index(prefix):]
	return rest[:sort.Search(len(rest), func(i int) bool { return !rest[i].startsBy(prefix) })]
}

// startsBy reports whether the span starts before the keys with a prefix end.
func (s *span) startsBy(prefix string) bool {
	return s.from < prefix || strings.HasPrefix(s.from, prefix)
}

// cut ends a span at a key inside it, and returns the rest, or nil if it cannot.
func (r *ranges) cut(s *span, key string) *span {
	lister := split(s.lister, key)
	if lister == nil {
		return nil
	}
	rest := &span{lister: lister, from: key, until: s.until, shared: s.shared}
	r.spans = slices.Insert(r.spans, r.index(key)+1, rest)
	s.until = key
	return rest
}

const (
	// mostSpans is how many spans of a listing are read at once, given the workers.
	// It is twice s3fs's workers, so that one slow answer does not idle them.
	mostSpans = 32
	// shortListing is the pages up to which a listing is read as one span. They
	// take a few seconds, and cost not one request more than they must.
	shortListing = 32
)

// spareSplits returns how many more times the listing may be divided. Each time
// wastes one request at most, for the page that runs past the cut. So these
// shares are what speed may cost: a fifth at first, to have many spans soon, and
// a sixteenth in the long run.
func (r *ranges) spareSplits() int {
	if r.pages < shortListing {
		return 0
	}
	return min(r.pages/5, 2*mostSpans+r.pages/16) - r.splits
}

// divide cuts a span in two if that is worth a request, and returns the second
// half, or nil.
//
// Nothing tells how keys are spread, so it cuts after those that start as the
// span's do, for one byte more than all must share. At logs/0412/f in a span of
// logs/, that is at logs/1. Where the second half proves empty, that byte never
// varies, and the next cut strides further in.
func (r *ranges) divide(s *span) *span {
	spare := r.spareSplits()
	if s.room <= 0 || spare <= 0 || r.asked.len()+2 > mostSpans {
		return nil
	}
	// Scarce splits go to the span that looks the longest.
	const plenty = 8
	if spare < plenty && slices.ContainsFunc(r.spans, func(o *span) bool { return o.answered != nil && o.room > s.room }) {
		return nil
	}
	limit := s.shared + s.room
	n := min(s.shared+1+s.stride, limit)
	for n < limit && isSeparator(s.from[n-1]) {
		n++
	}
	for n < len(s.from) && !utf8.RuneStart(s.from[n]) {
		n++
	}
	if n > limit || s.from[n-1] == 0xff {
		return nil
	}
	key := after(s.from[:n])
	if s.until != "" && key >= s.until {
		s.shared = n
		return nil
	}
	rest := r.cut(s, key)
	if rest != nil {
		r.splits++
		rest.cutOff, s.shared, s.room = s, n, limit-n
	}
	return rest
}

// isSeparator reports whether a byte is one, like - or /, that seldom varies.
func isSeparator(b byte) bool {
	return b < utf8.RuneSelf && !unicode.IsLetter(rune(b)) && !unicode.IsDigit(rune(b))
}

// after returns the least key past all that have a prefix: "a0" for "a/".
func after(prefix string) string {
	last := len(prefix) - 1
	return prefix[:last] + string([]byte{prefix[last] + 1})
}

func commonPrefix(a, b string) (n int) {
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return n
}

// close waits for the requests under way, and abandons what is left. They stay
// charged, since whether each was sent is a matter of timing.
func (r *ranges) close() {
	for r.asked.len() > 0 {
		if s := r.asked.pop(); cap(r.gate) > 1 {
			<-s.answered
		}
	}
	for _, s := range r.spans {
		if s.lister != nil {
			_ = s.lister.Close() // nobody wants the rest
		}
		*s = span{from: s.from, until: s.until}
	}
	delete(r.open, r)
}

// nextWanted returns the least key from key on that a query's Starts allow, for
// keys below its directory.
func (q *Query) nextWanted(key string) (string, bool) {
	if q == nil || len(q.Starts) == 0 {
		return key, true
	}
	i := sort.Search(len(q.Starts), func(i int) bool { return q.Starts[i] > key })
	switch {
	case i > 0 && strings.HasPrefix(key, q.Starts[i-1]):
		return key, true
	case i < len(q.Starts):
		return q.Starts[i], true
	}
	return "", false
}

// morePages puts a directory's next page in its task. A sorted listing jumps to
// the names that the query wants, and a long one is read in spans, whose pages
// come in turn.
func (w *Walker[S]) morePages(t *task[S]) error {
	if t.ranges == nil && !t.page.Sorted {
		if err := w.Charge(); err != nil {
			return err
		}
		w.requests.gate.enter()
		defer w.requests.gate.leave()
		t.nextPage()
		return nil
	}
	if t.ranges == nil {
		t.ranges, t.lister = w.requests.newRanges(t.lister, t.dir.hint().Prefix), nil
		t.span = t.ranges.spans[0]
		t.span.page = t.page
	}
	r, s := t.ranges, t.span
	more, err := r.advance(s, t.dir.Query.nextWanted)
	if more && err == nil {
		if w.Appetite != MayStop || r.pages > firstFew {
			if rest := r.divide(s); rest != nil {
				err = r.ask(rest)
			}
		}
		if err == nil {
			err = r.ask(s)
		}
	}
	if t.page = (vfs.Page{Last: true}); err != nil || r.asked.len() == 0 {
		return err
	}
	t.span = r.receive()
	if t.err = t.span.err; t.err == nil {
		// The caller may change its entries, and advance needs them as they are.
		t.page = vfs.Page{Entries: slices.Clone(t.span.page.Entries)}
	}
	return nil
}
