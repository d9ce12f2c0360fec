package vfs

import (
	"io"
	"io/fs"
	"sync"
	"syscall"
)

// A dirFile is an open directory.
type dirFile struct {
	info fs.FileInfo
	fsys *FS
	name string

	mu     sync.Mutex
	lister Lister // nil until the first read
	page   Page
	ahead  []Entry // read and not yet handed out
	closed bool
}

func (d *dirFile) Stat() (fs.FileInfo, error) { return d.info, nil }
func (d *dirFile) Read([]byte) (int, error)   { return 0, syscall.EISDIR }

func (d *dirFile) Close() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return errClosed
	}
	if d.closed = true; d.lister == nil {
		return nil
	}
	return d.lister.Close()
}

func (d *dirFile) readDir(n int) (_ []fs.DirEntry, err error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return nil, errClosed
	}
	if d.lister == nil {
		if d.lister, err = d.fsys.List(d.name, ListHint{}); err != nil {
			return nil, err
		}
	}
	for !d.page.Last && (n <= 0 || len(d.ahead) < n) {
		if err := d.lister.Next(&d.page); err != nil {
			return nil, err
		}
		if d.ahead, err = appendTyped(d.ahead, d.fsys.reader, d.name, d.page.Entries); err != nil {
			return nil, err
		}
	}
	if n > 0 && len(d.ahead) == 0 {
		return nil, io.EOF
	}
	if n <= 0 || n > len(d.ahead) {
		n = len(d.ahead)
	}
	entries := d.fsys.dirEntries(d.name, d.ahead[:n])
	d.ahead = d.ahead[n:]
	return entries, nil
}

func (f *FS) dirEntries(dir string, entries []Entry) []fs.DirEntry {
	values := make([]dirEntry, len(entries))
	result := make([]fs.DirEntry, len(entries))
	for i, e := range entries {
		values[i] = dirEntry{f, dir, e}
		result[i] = &values[i]
	}
	return result
}

type dirEntry struct {
	fsys  *FS
	dir   string
	entry Entry
}

func (e *dirEntry) Name() string      { return e.entry.Name }
func (e *dirEntry) IsDir() bool       { return e.entry.Type.IsDir() }
func (e *dirEntry) Type() fs.FileMode { return e.entry.Type }
func (e *dirEntry) String() string    { return fs.FormatDirEntry(e) }

func (e *dirEntry) Info() (fs.FileInfo, error) {
	if e.entry.Info != nil {
		return e.entry.Info, nil
	}
	return e.fsys.Lstat(join(e.dir, e.entry.Name))
}
