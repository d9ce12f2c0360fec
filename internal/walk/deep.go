package walk

import (
	"io/fs"
	"path"
	"strings"
	"time"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
)

// A listing is one directory's share of a deep listing.
type listing struct {
	entries []vfs.Entry
	subdirs map[string]*listing
	size    int // path bytes held for it
}

// listingSize is about what a listing and its two map slots take.
const listingSize = 320

// readDeep reads a deep listing to its end and sorts it into directories. It
// returns the top one and stores the others for Push. A listing that fails
// gives nothing, since no directory in it is known to be whole.
func (w *Walker[S]) readDeep(t *task[S]) (*listing, error) {
	top := new(listing)
	found := map[string]*listing{}
	err := w.eachPage(t, func(entries []vfs.Entry) error {
		for _, e := range entries {
			if err := w.place(t, top, found, e); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		w.meter.Release(top.size)
		for _, l := range found {
			w.meter.Release(l.size)
		}
		return nil, err
	}
	if w.deep == nil {
		w.deep = make(map[string]*listing, len(found))
	}
	top.dropHidden()
	for name, l := range found {
		l.dropHidden()
		w.deep[name] = l
	}
	return top, nil
}

// Stored returns how many entries a deep listing found in a directory that has
// not been pushed yet. ok is false if none covered it.
func (w *Walker[S]) Stored(name string) (entries int, ok bool) {
	if l := w.deep[name]; l != nil {
		return len(l.entries), true
	}
	return 0, false
}

// place puts an entry, whose name is a path, in its directory's listing, and
// makes the directories on the way to it.
func (w *Walker[S]) place(t *task[S], l *listing, found map[string]*listing, e vfs.Entry) error {
	for start := 0; ; {
		name, _, more := strings.Cut(e.Name[start:], "/")
		end := start + len(name)
		sub := l.subdirs[name]
		if !more && !e.Type.IsDir() {
			return w.addTo(l, vfs.Entry{Name: name, Type: e.Type, Info: e.Info}, len(e.Name)+3*entrySize)
		}
		if sub == nil {
			info := e.Info
			if more {
				info = impliedDir(name)
				if err := w.budget.Charge(tameglob.MaxEntries, 1); err != nil {
					return err
				}
			}
			full := Join(t.dir.Name, e.Name[:end])
			if err := w.addTo(l, vfs.Entry{Name: name, Type: fs.ModeDir, Info: info}, len(full)+listingSize); err != nil {
				return err
			}
			if l.subdirs == nil {
				l.subdirs = map[string]*listing{}
			}
			sub = new(listing)
			l.subdirs[name], found[full] = sub, sub
		}
		if !more {
			return nil
		}
		l, start = sub, end+1
	}
}

func (w *Walker[S]) addTo(l *listing, e vfs.Entry, size int) error {
	if err := w.meter.Hold(size); err != nil {
		return err
	}
	l.entries, l.size = append(l.entries, e), l.size+size
	return nil
}

// dropHidden removes files that have the name of a directory.
func (l *listing) dropHidden() {
	kept := l.entries[:0]
	for _, e := range l.entries {
		if e.Type.IsDir() || l.subdirs[e.Name] == nil {
			kept = append(kept, e)
		}
	}
	l.entries, l.subdirs = kept, nil
}

// impliedDir describes a directory that a deep listing names only as a parent.
type impliedDir string

func (d impliedDir) Name() string     { return path.Base(string(d)) }
func (impliedDir) Size() int64        { return 0 }
func (impliedDir) Mode() fs.FileMode  { return fs.ModeDir | 0o555 }
func (impliedDir) ModTime() time.Time { return time.Time{} }
func (impliedDir) IsDir() bool        { return true }
func (impliedDir) Sys() any           { return nil }
