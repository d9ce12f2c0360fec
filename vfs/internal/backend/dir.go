package backend

import (
	"io"
	"io/fs"
	"sync"
	"syscall"
)

// A Dir is an open directory. Its listing starts at its first ReadDir.
type Dir struct {
	Name string
	Info fs.FileInfo
	// FS lists the directory all at once, unless Pages is set.
	FS    fs.ReadDirFS
	Pages Pager

	mu            sync.Mutex
	ahead         []fs.DirEntry // read and not yet handed out
	ended, closed bool
}

// A Pager reads a directory a part at a time.
type Pager interface {
	Next() (entries []fs.DirEntry, last bool, err error)
	io.Closer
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
	for !d.ended && (n <= 0 || len(d.ahead) < n) {
		last := true
		if d.Pages != nil {
			entries, last, err = d.Pages.Next()
		} else {
			entries, err = d.FS.ReadDir(d.Name)
		}
		if err != nil {
			return nil, err
		}
		d.ahead, d.ended = append(d.ahead, entries...), last
	}
	if n > 0 && len(d.ahead) == 0 {
		return nil, io.EOF
	}
	if n <= 0 || n > len(d.ahead) {
		n = len(d.ahead)
	}
	entries, d.ahead = d.ahead[:n:n], d.ahead[n:]
	return entries, nil
}

// Close fails if d is closed already.
func (d *Dir) Close() error {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.closed {
		return PathError("close", d.Name, ErrClosed)
	}
	if d.closed = true; d.Pages == nil {
		return nil
	}
	return d.Pages.Close()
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
