package vfs

import (
	"fmt"
	"io/fs"
	"math"
	"syscall"
)

// These bound what one entry of a Memory can take.
const (
	memMaxName   = 1023          // 255 UTF-16 units, the limit of Windows, take 765 bytes
	memMaxTarget = 4095          // as on Linux
	memMaxFile   = math.MaxInt32 // files are not sparse
)

func (s *memStore) apply(c change) (err error) {
	if c.stream != nil {
		if c.data, err = s.receive(c); err != nil {
			return err
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	p, err := s.lookUp(c.name, c.follows())
	switch {
	case err != nil:
		return err
	case c.kind == OpWrite:
		return s.writeFile(p, c)
	case c.kind == OpRename:
		s.dropBookmark(c.name)
		s.dropBookmark(c.to)
		return s.rename(p, c)
	case c.creates():
		return s.make(p, c)
	case p.node == nil:
		return syscall.ENOENT
	}
	n := p.node
	switch c.kind {
	case OpRemove, OpRemoveAll:
		if c.kind == OpRemove && n.dir != nil && !n.dir.empty() {
			return syscall.ENOTEMPTY
		}
		s.dropBookmark(c.name)
		s.detach(p)
		s.release(n)
		return nil
	case OpLink:
		return s.link(n, c.to)
	case OpChmod:
		n.mode = n.mode.Type() | c.mode
	case OpChown:
		if c.uid != -1 {
			n.uid = uint32(c.uid)
		}
		if c.gid != -1 {
			n.gid = uint32(c.gid)
		}
	case OpChtimes:
		if !c.atime.IsZero() {
			n.atime = toMemTime(c.atime)
		}
		if !c.mtime.IsZero() {
			n.mtime = toMemTime(c.mtime)
		}
	}
	n.ctime = toMemTime(s.Now())
	return nil
}

// checkFree fails unless an entry can be added at p.
func (s *memStore) checkFree(p memPlace) error {
	switch {
	case p.node != nil:
		return syscall.EEXIST
	case len(p.base) > memMaxName:
		return syscall.ENAMETOOLONG
	case s.MaxEntries > 0 && s.entries >= s.MaxEntries:
		return &explainedError{fmt.Sprintf("no space left under the cap of %d entries", s.MaxEntries), syscall.ENOSPC}
	}
	return nil
}

// room returns the size to which a file of old bytes may grow.
func (s *memStore) room(old int) int64 {
	if s.MaxBytes > 0 {
		return min(s.MaxBytes-s.bytes+int64(old), memMaxFile)
	}
	return memMaxFile
}

// errNoRoom explains why a file may not grow past room.
func (s *memStore) errNoRoom(room, size int64) error {
	if s.MaxBytes > 0 && (room < memMaxFile || size > s.MaxBytes) {
		return &explainedError{fmt.Sprintf("no space left under the cap of %d bytes", s.MaxBytes), syscall.ENOSPC}
	}
	return errTooLarge(memMaxFile)
}

// reserve accounts for a file's change of size, if there is room.
func (s *memStore) reserve(old int, size int64) error {
	if room := s.room(old); size > room {
		return s.errNoRoom(room, size)
	}
	s.bytes += size - int64(old)
	return nil
}

// receive reads the stream of an OpWrite, but no more of it than there is room
// for. It holds no lock meanwhile, since the source may be a file of this store.
func (s *memStore) receive(c change) (data []byte, err error) {
	s.mu.RLock()
	p, err := s.lookUp(c.name, true)
	old := 0
	if err == nil {
		old, err = s.checkWritable(p)
	}
	room, size := s.room(old), c.stream.size
	s.mu.RUnlock()
	if err == nil && size <= room {
		if err = c.stream.take(); err == nil {
			data, err = readUpTo(c.stream, size, room)
			size = int64(len(data))
		}
	}
	if err == nil && size > room {
		err = s.errNoRoom(room, size)
	}
	return data, err
}

// checkWritable fails unless a file can be written at p, and returns the size of
// the one that is there.
func (s *memStore) checkWritable(p memPlace) (size int, err error) {
	if p.node == nil {
		return 0, s.checkFree(p)
	} else if p.node.dir != nil {
		return 0, syscall.EISDIR
	}
	return len(p.node.data), nil
}

func (s *memStore) touch(n *memNode) {
	n.mtime = toMemTime(s.Now())
	n.ctime = n.mtime
}

// attach gives n the name p, which is free.
func (s *memStore) attach(p memPlace, n *memNode) {
	p.parent.dir.insert(p.base, n)
	s.entries++
	if n.nlink++; n.dir != nil {
		p.parent.nlink++
	}
	s.touch(p.parent)
	n.ctime = p.parent.ctime
}

// detach takes the name p away from its node.
func (s *memStore) detach(p memPlace) {
	p.parent.dir.remove(p.base)
	s.entries--
	if p.node.nlink--; p.node.dir != nil {
		p.parent.nlink--
	}
	s.touch(p.parent)
	p.node.ctime = p.parent.ctime
}

// release frees what only n, which has lost a name or a user, kept alive.
func (s *memStore) release(n *memNode) {
	for todo := []*memNode{n}; len(todo) > 0; {
		n, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if n.dir != nil {
			for e := range n.dir.from("") {
				s.entries--
				e.node.nlink--
				todo = append(todo, e.node)
			}
			n.dir.blocks = nil
		} else if n.mode.IsRegular() && n.nlink == 0 && n.opens == 0 {
			s.bytes -= int64(len(n.data))
			n.data = nil
		}
	}
}

// make makes a directory or a symbolic link.
func (s *memStore) make(p memPlace, c change) error {
	if err := s.checkFree(p); err != nil {
		return err
	}
	if c.kind == OpMkdir {
		s.attach(p, s.newNode(fs.ModeDir|c.mode))
		return nil
	}
	if len(c.target) > memMaxTarget {
		return syscall.ENAMETOOLONG
	}
	n := s.newNode(fs.ModeSymlink | fs.ModePerm)
	n.data = []byte(c.target)
	s.attach(p, n)
	return nil
}

func (s *memStore) writeFile(p memPlace, c change) error {
	old, err := s.checkWritable(p)
	if err != nil {
		return err
	}
	n := p.node
	size := int64(len(c.data))
	if c.appends {
		size += int64(old)
	}
	if err := s.reserve(old, size); err != nil {
		return err
	}
	if n == nil {
		n = s.newNode(c.mode)
		s.attach(p, n)
	} else {
		s.touch(n)
	}
	switch {
	case c.appends:
		n.data = append(n.data, c.data...)
	case c.stream != nil && len(c.data) >= cap(c.data)/2:
		n.data = c.data // receive read it for this file alone
	default:
		n.data = append([]byte(nil), c.data...)
	}
	return nil
}

func (s *memStore) link(n *memNode, name string) error {
	to, err := s.lookUp(name, false)
	if err != nil {
		return err
	}
	if err := s.checkFree(to); err != nil {
		return err
	}
	if n.dir != nil {
		return syscall.EPERM
	}
	s.attach(to, n)
	return nil
}

func (s *memStore) rename(from memPlace, c change) error {
	to, err := s.lookUp(c.to, false)
	src, dst := from.node, to.node
	switch {
	case err != nil:
		return err
	case src == nil:
		return syscall.ENOENT
	case src == dst:
		return nil
	case within(c.to, c.name):
		return errInvalid
	case within(c.name, c.to):
		return syscall.ENOTEMPTY
	case len(to.base) > memMaxName:
		return syscall.ENAMETOOLONG
	case dst == nil:
	case src.dir != nil && dst.dir == nil:
		return errNotDir
	case src.dir == nil && dst.dir != nil:
		return syscall.EISDIR
	case dst.dir != nil && !dst.dir.empty():
		return syscall.ENOTEMPTY
	default:
		s.detach(to)
		s.release(dst)
	}
	s.detach(from)
	s.attach(to, src)
	return nil
}
