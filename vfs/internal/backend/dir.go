package backend

import (
	"io"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"syscall"

	"github.com/tameglob/tameglob/vfs"
)

// ReadDir is [fs.ReadDir] for a file system whose entries all have an Info.
func ReadDir(fsys vfs.ListFS, name string) ([]fs.DirEntry, error) {
	l, err := fsys.List(name, vfs.ListHint{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = l.Close() }() // only read from
	var entries []fs.DirEntry
	for page := (vfs.Page{}); !page.Last; {
		if err := l.Next(&page); err != nil {
			return nil, err
		}
		for _, e := range page.Entries {
			entries = append(entries, fs.FileInfoToDirEntry(e.Info))
		}
	}
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	return entries, nil
}

// A Dir is an open directory, which is listed at its first ReadDir.
type Dir struct {
	FS   fs.ReadDirFS
	Name string
	Info fs.FileInfo

	mu             sync.Mutex
	listed, closed bool
	entries        []fs.DirEntry
}

// Stat returns d.Info.
func (d *Dir) Stat() (fs.FileInfo, error) { return d.Info, nil }

// Read fails with EISDIR.
func (d *Dir) Read([]byte) (int, error) { return 0, PathError("read", d.Name, syscall.EISDIR) }

// ReadDir implements [fs.ReadDirFile].
func (d *Dir) ReadDir(n int) (entries []fs.DirEntry, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return nil, PathError("readdir", d.Name, ErrClosed)
	}
	if !d.listed {
		if d.entries, err = d.FS.ReadDir(d.Name); err != nil {
			return nil, err
		}
		d.listed = true
	}
	if n > 0 && len(d.entries) == 0 {
		return nil, io.EOF
	}
	if n <= 0 || n > len(d.entries) {
		n = len(d.entries)
	}
	entries, d.entries = d.entries[:n:n], d.entries[n:]
	return entries, nil
}

// Close fails if d is closed already.
func (d *Dir) Close() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return PathError("close", d.Name, ErrClosed)
	}
	d.closed = true
	return nil
}

// Seek returns the offset that [io.Seeker] would move to, in a file that is at
// now and has the given size.
func Seek(now, size, offset int64, whence int) (int64, error) {
	switch whence {
	case io.SeekStart:
	case io.SeekCurrent:
		offset += now
	case io.SeekEnd:
		offset += size
	default:
		return 0, ErrInvalid
	}
	if offset < 0 { // or it overflowed
		return 0, ErrInvalid
	}
	return offset, nil
}
