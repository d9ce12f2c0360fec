package testkit

import (
	"io/fs"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/vfs"
)

// MadeUp is a tree that is computed instead of stored, so it can be huge or
// endless. It can only be listed.
type MadeUp struct {
	Dirs, Files int // in each directory: d0, d1, ... and f0, f1, ...; Files may be -1 for no end
	Depth       int // of the deepest directories; -1 for no end
}

// Open implements fs.FS.
func (MadeUp) Open(name string) (fs.File, error) {
	return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrNotExist}
}

// Traits implements vfs.ListFS.
func (MadeUp) Traits() vfs.Traits { return vfs.Traits{NoLinks: true} }

// List implements vfs.ListFS.
func (m MadeUp) List(name string, _ vfs.ListHint) (vfs.Lister, error) {
	if strings.Count(name, "d") == m.Depth {
		m.Dirs = 0
	}
	return &madeUpLister{MadeUp: m}, nil
}

type madeUpLister struct {
	MadeUp
	next int
}

func (l *madeUpLister) Next(page *vfs.Page) error {
	*page = vfs.Page{Entries: page.Entries[:0]}
	more := func() bool { return l.Files < 0 || l.next < l.Dirs+l.Files }
	for ; len(page.Entries) < 1000 && more(); l.next++ {
		if l.next < l.Dirs {
			page.Entries = append(page.Entries, vfs.Entry{Name: "d" + strconv.Itoa(l.next), Type: fs.ModeDir})
		} else {
			page.Entries = append(page.Entries, vfs.Entry{Name: "f" + strconv.Itoa(l.next-l.Dirs)})
		}
	}
	page.Last = !more()
	return nil
}

func (*madeUpLister) Close() error { return nil }
