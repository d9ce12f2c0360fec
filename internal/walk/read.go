package walk

import (
	"cmp"
	"errors"
	"io/fs"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/vfs"
)

// An Entry is a name that the caller chose to keep.
type Entry struct {
	vfs.Entry
	Mark uint32 // what the caller's function returned for it
}

// A Failure is an error about one name in a directory.
type Failure struct {
	Name string
	Err  error
}

// Read reads the directory that Next returned, once. It shows each entry to
// keep, and returns those marked with anything but 0, sorted by name and valid
// until Next. Only they are held in memory. With an error, they are the ones
// read before it. Errors about single names are in Failures.
func (w *Walker[S]) Read(keep func(*vfs.Entry) uint32) ([]Entry, error) {
	w.kept = w.kept[:0]
	err := meter.At(w.read(w.current, keep), w.current.dir.Shown())
	if !w.Unordered {
		w.kept = w.sorter.sort(w.kept)
	}
	return w.kept, err
}

// Failures returns the names that Read could not look at.
func (w *Walker[S]) Failures() []Failure { return w.current.failures }

func (w *Walker[S]) read(t *task[S], keep func(*vfs.Entry) uint32) error {
	if n := t.dir.node; !t.more && (n == nil || n.stage == listed) {
		if err := w.survey(t); err != nil || t.more {
			return err
		}
	}
	if n := t.dir.node; n != nil && n.stage != listed {
		t.page.Last = true // what is kept is already charged for
		return w.filter(t, n.contents(), keep, false)
	}
	if q := t.dir.Query; q != nil && q.ByName {
		for _, name := range q.Cross {
			t.page.Entries = append(t.page.Entries, vfs.Entry{Name: name, Type: Unknown})
		}
	}
	use := func(entries []vfs.Entry) error { return w.filter(t, entries, keep, !t.page.Last) }
	if w.Unordered {
		return w.onePage(t, use)
	}
	return w.eachPage(t, use)
}

// eachPage shows use the task's first page, then fetches and shows the rest, or
// as many as make an early turn.
func (w *Walker[S]) eachPage(t *task[S], use func([]vfs.Entry) error) error {
	if t.more {
		t.more, t.failures = false, nil
		w.kept, w.keptSize = append(w.kept, t.early.later...), w.keptSize+t.early.size
		t.early.later, t.early.size = nil, 0
		if err := w.morePages(t); err != nil {
			return err
		}
	}
	for {
		if err := w.usePage(t, use); err != nil || t.page.Last {
			return err
		}
		if over, err := w.earlyTurn(t); over || err != nil {
			return err
		}
		if err := w.morePages(t); err != nil {
			return err
		}
	}
}

// usePage charges for the entries of the task's page, and shows them to use.
func (w *Walker[S]) usePage(t *task[S], use func([]vfs.Entry) error) error {
	if err := w.chargeScreen(t); err != nil {
		return err
	}
	entries := t.page.Entries
	limit := w.budget.Charge(tameglob.MaxEntries, len(entries))
	if limit != nil { // look at as many as the budget still allows
		entries = entries[:min(len(entries), w.meter.Left(tameglob.MaxEntries))]
		if w.budget.Charge(tameglob.MaxEntries, len(entries)) != nil {
			entries = nil
		}
	}
	return cmp.Or(use(entries), limit, t.err)
}

// filter adds the entries that keep marks to w.kept. The names of a page share
// one allocation; detach copies them, so that a few kept names do not pin every
// page of a huge directory.
func (w *Walker[S]) filter(t *task[S], entries []vfs.Entry, keep func(*vfs.Entry) uint32, detach bool) error {
	if q := t.dir.Query; t.dir.earns && (q == nil || len(q.Cross) == 0) {
		w.earnEntries(&t.dir, len(entries), nameBytes(entries))
	}
	before, size := len(w.kept), 0
	for i := range entries {
		e := &entries[i]
		if t.dir.rest != nil && !t.dir.rest.has(e.Name) {
			continue
		}
		if e.Type == fs.ModeIrregular && e.Info == nil {
			info, err := w.Lstat(Join(t.dir.Name, e.Name))
			if w.Fatal(err) {
				return err
			}
			if err != nil {
				if !Missing(err) {
					t.failures = append(t.failures, Failure{e.Name, err})
				}
				continue
			}
			e.Type, e.Info = info.Mode().Type(), info
		}
		mark := keep(e)
		if mark == 0 {
			continue
		}
		if !plainName(e.Name) {
			t.failures = append(t.failures, Failure{e.Name, &fs.PathError{Op: "readdir", Path: t.dir.Name, Err: errBadName}})
			continue
		}
		if detach {
			e.Name = strings.Clone(e.Name)
		}
		w.kept = append(w.kept, Entry{*e, mark})
		size += len(e.Name)
	}
	if !t.page.Last { // more pages make this grow with the directory
		size += (len(w.kept) - before) * keptSize
	}
	if err := w.meter.Hold(size); err != nil {
		w.kept = w.kept[:before]
		return err
	}
	w.keptSize += size
	return w.meter.Err()
}

func nameBytes(entries []vfs.Entry) (n int) {
	for i := range entries {
		n += len(entries[i].Name)
	}
	return n
}

// keptSize is about what a kept Entry takes beside its name: 48 bytes, a copy and
// a key while it is sorted, and room to grow.
const keptSize = 128

var errBadName = errors.New("the file system listed a name that is empty, . or .., or has a slash")

// plainName reports whether name can be one segment of a path.
func plainName(name string) bool {
	return name != "" && name != "." && name != ".." && strings.IndexByte(name, '/') < 0
}
