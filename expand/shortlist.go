package expand

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs"
)

// A shortlist collects the entries of a sorted walk. With a limit it keeps only
// those that come first so far. Once it is full it is a heap whose top is the
// entry that comes last, which is the one that a new entry has to beat.
type shortlist struct {
	order   order
	limit   int // 0 is none
	entries []heldEntry
}

// A heldEntry is an Entry in little space, since there may be a million.
type heldEntry struct {
	ranked
	info   fs.FileInfo
	dir    string
	depth  int32
	mode   fs.FileMode
	listed bool
}

// newShortlist returns the list for Walker.Sort and Walker.Limit, or nil if the
// walk streams.
func newShortlist(sort string, limit int) (*shortlist, error) {
	o, known := parseOrder(sort)
	if !known {
		return nil, fmt.Errorf("unknown sort key %s: want one of %s", brief.Quote(sort), strings.Join(sortKeyNames, ", "))
	}
	if sort == "" || o.key == asFound {
		return nil, nil
	}
	return &shortlist{order: o, limit: limit}, nil
}

// add offers the list the entry e, which was made of the search's match.
func (l *shortlist) add(s *search, hit *match, e *Entry) error {
	ranker := ranker{order: l.order, search: s, hit: hit}
	r, err := ranker.rank(e.Path)
	full := l.limit > 0 && len(l.entries) == l.limit
	if err != nil || full && l.order.compare(r, l.entries[0].ranked) >= 0 {
		return err
	}
	held := heldEntry{r, e.entry.Info, e.dir, int32(e.Depth), e.entry.Type, e.listed}
	if l.limit > 0 {
		held.path = strings.Clone(held.path) // it shares its memory with paths that are not kept
	}
	if full {
		s.meter.Release(len(l.entries[0].path))
		l.replaceTop(held)
		return s.meter.Hold(len(held.path))
	}
	if err := s.meter.Collect(held.path); err != nil {
		return err
	}
	if l.entries = append(l.entries, held); len(l.entries) == l.limit {
		l.sort()
		slices.Reverse(l.entries) // last to first is a heap
	}
	return nil
}

// replaceTop drops the top of the heap, and lets e sink from there to its place.
func (l *shortlist) replaceTop(e heldEntry) {
	heap, at := l.entries, 0
	for child := 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && l.order.compare(heap[child+1].ranked, heap[child].ranked) > 0 {
			child++
		}
		if l.order.compare(heap[child].ranked, e.ranked) <= 0 {
			break
		}
		heap[at], at = heap[child], child
	}
	heap[at] = e
}

func (l *shortlist) sort() {
	slices.SortFunc(l.entries, func(a, b heldEntry) int { return l.order.compare(a.ranked, b.ranked) })
}

// yieldAll yields the entries in order.
func (l *shortlist) yieldAll(ctx context.Context, walk *walkState, yield func(Entry, error) bool) error {
	l.sort()
	for _, held := range l.entries {
		if err := ctx.Err(); err != nil {
			return err
		}
		name := cmp.Or(held.path[strings.LastIndexByte(held.path, '/')+1:], "/")
		entry := vfs.Entry{Name: name, Type: held.mode, Info: held.info}
		if !yield(Entry{Path: held.path, Depth: int(held.depth), entry: entry, dir: held.dir, listed: held.listed, walk: walk}, nil) {
			break
		}
	}
	return nil
}
