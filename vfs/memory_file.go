package vfs

import (
	"bytes"
	"io"
	"io/fs"
	"math"
	"os"
	"sync"
	"syscall"

	"github.com/tameglob/tameglob/vfs/internal/backend"
)

func (s *memStore) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p, err := s.lookUp(name, !exclusive(flag))
	n := p.node
	switch {
	case err != nil:
		return nil, err
	case n == nil && flag&os.O_CREATE == 0:
		return nil, syscall.ENOENT
	case n == nil || exclusive(flag):
		if err := s.checkFree(p); err != nil {
			return nil, err
		}
		n = s.newNode(perm)
		s.attach(p, n)
	case n.dir != nil && mayChange(flag):
		return nil, syscall.EISDIR
	case n.dir != nil:
		return dirHandle(s.info(p.base, n)), nil
	case flag&os.O_TRUNC != 0:
		if err := s.resize(n, 0); err != nil {
			return nil, err
		}
	}
	n.opens++
	return &handle{file: &memFile{store: s, node: n, flag: flag}}, nil
}

// resize sets the size of a file, if there is room.
func (s *memStore) resize(n *memNode, size int64) error {
	if err := s.reserve(len(n.data), size); err != nil {
		return err
	}
	if grow := int(size) - len(n.data); grow >= 0 {
		n.data = append(n.data, make([]byte, grow)...)
	} else if n.data = n.data[:size]; len(n.data) < cap(n.data)/2 {
		// Otherwise the cap would count less than is held.
		n.data = append([]byte(nil), n.data...)
	}
	s.touch(n)
	return nil
}

// A memFile is an open file of a Memory. Its handle checks offsets, sizes and
// the right to write.
type memFile struct {
	store *memStore
	node  *memNode
	flag  int

	mu     sync.Mutex // taken before the store's
	offset int64
	closed bool
}

// use calls op with the file and the store locked.
func (f *memFile) use(write bool, op func() error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.closed {
		return errClosed
	}
	if write {
		f.store.mu.Lock()
		defer f.store.mu.Unlock()
	} else {
		f.store.mu.RLock()
		defer f.store.mu.RUnlock()
	}
	return op()
}

func (f *memFile) contents() []byte {
	f.store.mu.RLock()
	defer f.store.mu.RUnlock()
	if f.node.data == nil {
		return []byte{}
	}
	return bytes.Clone(f.node.data)
}

func (f *memFile) Stat() (info fs.FileInfo, err error) {
	err = f.use(false, func() error {
		info = f.store.info("", f.node)
		return nil
	})
	return info, err
}

func (f *memFile) Close() error {
	return f.use(true, func() error {
		f.closed = true
		f.node.opens--
		f.store.release(f.node)
		return nil
	})
}

func (f *memFile) Read(p []byte) (n int, err error) {
	err = f.use(false, func() (err error) {
		n, err = f.readAt(p, f.offset)
		if f.offset += int64(n); n > 0 {
			return nil
		}
		return err
	})
	return n, err
}

func (f *memFile) ReadAt(p []byte, off int64) (n int, err error) {
	err = f.use(false, func() (err error) {
		n, err = f.readAt(p, off)
		return err
	})
	return n, err
}

func (f *memFile) readAt(p []byte, off int64) (int, error) {
	if !canRead(f.flag) {
		return 0, syscall.EBADF
	}
	data := f.node.data
	n := copy(p, data[min(off, int64(len(data))):])
	if n < len(p) {
		return n, io.EOF
	}
	return n, nil
}

func (f *memFile) Write(p []byte) (n int, err error) {
	err = f.use(true, func() (err error) {
		if f.flag&os.O_APPEND != 0 && len(p) > 0 {
			f.offset = int64(len(f.node.data))
		}
		n, err = f.writeAt(p, f.offset)
		f.offset += int64(n)
		return err
	})
	return n, err
}

func (f *memFile) WriteAt(p []byte, off int64) (n int, err error) {
	err = f.use(true, func() (err error) {
		n, err = f.writeAt(p, off)
		return err
	})
	return n, err
}

// writeAt writes all of p or nothing.
func (f *memFile) writeAt(p []byte, off int64) (int, error) {
	if len(p) == 0 {
		return 0, nil
	}
	end := min(off, math.MaxInt64-int64(len(p))) + int64(len(p))
	if err := f.store.resize(f.node, max(end, int64(len(f.node.data)))); err != nil {
		return 0, err
	}
	return copy(f.node.data[off:], p), nil
}

func (f *memFile) Truncate(size int64) error {
	return f.use(true, func() error { return f.store.resize(f.node, size) })
}

func (f *memFile) Seek(offset int64, whence int) (int64, error) {
	err := f.use(false, func() (err error) {
		if offset, err = backend.Seek(f.offset, int64(len(f.node.data)), offset, whence); err == nil {
			f.offset = offset
		}
		return err
	})
	if err != nil {
		return 0, err
	}
	return offset, nil
}
