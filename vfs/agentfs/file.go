package agentfs

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"
	"syscall"

	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// A file is an open regular file.
type file struct {
	fsys *FS
	name string
	ino  int64
	flag int

	mu     sync.Mutex // held for each call
	offset int64
	closed bool
}

var errRemoved = backend.Coded(errors.New("the file was removed while it was open"), syscall.ESTALE)

// use calls fn, in a transaction of the given kind, with the file's inode.
func (f *file) use(op string, transact func(func(*tx) error) error, fn func(*tx, *inode) error) error {
	if f.closed {
		return backend.PathError(op, f.name, backend.ErrClosed)
	}
	return backend.PathError(op, f.name, transact(func(t *tx) error {
		n, err := t.inode(f.ino)
		if errors.Is(err, errNoRow) {
			return errRemoved
		} else if err != nil {
			return err
		}
		return fn(t, n)
	}))
}

func (f *file) Stat() (i fs.FileInfo, err error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	err = f.use("stat", f.fsys.read, func(t *tx, n *inode) error {
		i = t.info(f.name, n)
		return nil
	})
	return i, err
}

func (f *file) Close() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return backend.PathError("close", f.name, backend.ErrClosed)
	}
	f.closed = true
	return nil
}

func (f *file) Read(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	n, err := f.readAt(p, f.offset)
	if f.offset += int64(n); n > 0 {
		return n, nil
	}
	return 0, err
}

func (f *file) ReadAt(p []byte, offset int64) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.readAt(p, offset)
}

func (f *file) readAt(p []byte, offset int64) (count int, err error) {
	err = f.use("read", f.fsys.read, func(t *tx, n *inode) error {
		switch {
		case offset < 0:
			return backend.ErrInvalid
		case len(p) == 0:
			return nil
		case f.flag&accessFlags == os.O_WRONLY:
			return syscall.EBADF
		case offset >= n.size:
			return nil
		}
		count = int(min(int64(len(p)), n.size-offset))
		return t.readAt(n.ino, p[:count], offset)
	})
	switch {
	case err != nil:
		return 0, err
	case count < len(p):
		return count, io.EOF
	}
	return count, nil
}

func (f *file) Write(p []byte) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	end, err := f.writeAt(p, f.offset)
	if err != nil {
		return 0, err
	}
	f.offset = end
	return len(p), nil
}

func (f *file) WriteAt(p []byte, offset int64) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if offset < 0 || f.flag&os.O_APPEND != 0 {
		return 0, backend.PathError("write", f.name, backend.ErrInvalid)
	}
	if _, err := f.writeAt(p, offset); err != nil {
		return 0, err
	}
	return len(p), nil
}

// writeAt writes all of p or nothing, and returns where it ended.
func (f *file) writeAt(p []byte, offset int64) (int64, error) {
	if !f.closed && f.flag&accessFlags == os.O_RDONLY {
		return 0, backend.PathError("write", f.name, syscall.EBADF)
	}
	err := f.use("write", f.fsys.write, func(t *tx, n *inode) error {
		if len(p) == 0 {
			return nil
		}
		if f.flag&os.O_APPEND != 0 {
			offset = n.size
		}
		return t.writeAt(n, p, offset)
	})
	return offset + int64(len(p)), err
}

func (f *file) Truncate(size int64) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if !f.closed && (size < 0 || f.flag&accessFlags == os.O_RDONLY) {
		return backend.PathError("truncate", f.name, backend.ErrInvalid)
	}
	return f.use("truncate", f.fsys.write, func(t *tx, n *inode) error { return t.truncate(n, size) })
}

func (f *file) Seek(offset int64, whence int) (int64, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	err := f.use("seek", f.fsys.read, func(_ *tx, n *inode) (err error) {
		offset, err = backend.Seek(f.offset, n.size, offset, whence)
		return err
	})
	if err != nil {
		return 0, err
	}
	f.offset = offset
	return offset, nil
}
