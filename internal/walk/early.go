package walk

import (
	"slices"
	"strings"
)

// An ordered walk that may stop gives a long directory several turns too, so that
// its first names do not wait for its last page.

// early is the state of such a directory between its turns.
type early struct {
	later   []Entry         // kept, and waiting for names that sort before them
	size    int             // path bytes held for them
	missing map[string]bool // names that were looked up
	over    bool            // the rest of the directory is one turn
}

// earlyTurn ends the turn of a listing in mid-course, if it can. It leaves those
// entries in w.kept that no later page can sort before.
//
// Pages come in the order of keys, which is nearly that of names. But the key of
// a name "log" is "log/", which follows "log-1/" and all its like. So the names
// that a listing's place starts with must be known to be missing.
func (w *Walker[S]) earlyTurn(t *task[S]) (bool, error) {
	if !w.Turns || w.Appetite != MayStop || t.early.over || len(w.kept) == 0 || t.ranges == nil && !t.page.Sorted {
		return false, nil
	}
	page := &t.page
	if t.ranges != nil {
		page = &t.span.page
		t.early.over = t.ranges.splits > 0 || !page.Sorted
	}
	if t.early.over || page.Last || len(page.Entries) == 0 {
		return false, nil
	}
	w.kept = w.sorter.sort(w.kept)
	place := page.Entries[len(page.Entries)-1].Name
	bound := place + "\x00"
	for i := 1; i < len(place); i++ {
		name := place[:i]
		if place[i] > '/' || t.early.missing[name] || !plainName(name) {
			continue
		}
		if w.kept[0].Name < name {
			bound = name
			break
		}
		if _, err := w.Lstat(Join(t.dir.Name, name)); w.Fatal(err) {
			return false, err
		} else if !Missing(err) {
			t.early.over = true
			return false, nil
		}
		if t.early.missing == nil {
			t.early.missing = map[string]bool{}
		}
		t.early.missing[name] = true
	}
	n, _ := slices.BinarySearchFunc(w.kept, bound, func(e Entry, name string) int { return strings.Compare(e.Name, name) })
	w.kept, t.early.later = w.kept[:n], slices.Clone(w.kept[n:])
	for _, e := range t.early.later {
		t.early.size += len(e.Name) + keptSize
	}
	w.keptSize -= t.early.size
	t.more, t.paged = true, true
	return true, nil
}
