package vfs

import (
	"context"
	"io/fs"
	"maps"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"syscall"
	"time"
)

// Memory is a file system in memory. It lists in name order, and a listing
// costs what it returns, whatever the size of the store. It keeps modes and
// owners but enforces none.
type Memory struct{ FS }

// MemoryOptions configure a [Memory]. A nil pointer and a zero field mean the
// default.
type MemoryOptions struct {
	// MaxBytes caps the contents of all files together, and MaxEntries the
	// number of names. Passing one is ENOSPC. There is no cap by default.
	MaxBytes   int64
	MaxEntries int
	// Now is the clock, [time.Now] by default. It must not call the file system.
	Now func() time.Time
}

// NewMemory returns an empty file system.
func NewMemory(opts *MemoryOptions) *Memory {
	s := &memStore{dev: newDev(), uid: uint32(max(os.Getuid(), 0)), gid: uint32(max(os.Getgid(), 0))}
	if opts != nil {
		s.MemoryOptions = *opts
	}
	if s.Now == nil {
		s.Now = time.Now
	}
	s.root = s.newNode(fs.ModeDir | defaultDirMode)
	s.root.nlink = 2
	return &Memory{*newFS(s)}
}

// MemoryFrom returns a file system with the given files, of mode 0644, and
// their parents. Keys are read by [CleanKey]. One that ends in a slash is a
// directory, and has no contents. Two keys for one file are an error.
func MemoryFrom(files map[string]string, opts *MemoryOptions) (*Memory, error) {
	m := NewMemory(opts)
	for _, key := range slices.Sorted(maps.Keys(files)) {
		name, err := CleanKey(key)
		if err != nil {
			return nil, err
		}
		isDir := key[len(key)-1] == '/'
		if isDir && files[key] != "" {
			err = syscall.EISDIR
		} else if isDir {
			err = MkdirAll(m, name, defaultDirMode)
		} else if _, missing := m.inner.stat(name, false); missing == nil {
			err = syscall.EEXIST
		} else {
			err = m.WriteFile(name, []byte(files[key]), defaultFileMode)
		}
		if err != nil {
			return nil, pathError(string(OpWrite), key, err)
		}
	}
	return m, nil
}

// MkdirStandard makes the directories that scripts take for granted:
// home/user, bin, usr/bin and tmp.
func MkdirStandard(fsys WriteFS) error {
	for _, dir := range []string{"home/user", "bin", "usr/bin", "tmp"} {
		if err := MkdirAll(fsys, dir, defaultDirMode); err != nil {
			return err
		}
	}
	return nil
}

// memStore is the layer of a Memory.
type memStore struct {
	MemoryOptions
	dev      uint64
	uid, gid uint32

	mu      sync.RWMutex // guards what follows, and all nodes
	root    *memNode
	lastIno uint64
	bytes   int64
	entries int

	bookmark atomic.Pointer[memBookmark]
}

// A memBookmark is a directory near the end of the last long name that was
// looked up. Making or removing a chain of n directories takes n operations, and
// each would otherwise walk the whole chain again.
type memBookmark struct {
	name string
	node *memNode
}

// bookmarkBytes is how far from the end of a name its bookmark is. That keeps
// the bookmark of use while the last few directories are removed.
const bookmarkBytes = 128

// dropBookmark must be called before name is moved or removed.
func (s *memStore) dropBookmark(name string) {
	if cut := s.bookmark.Load(); cut != nil && within(cut.name, name) {
		s.bookmark.Store(nil)
	}
}

// A memNode is an inode.
type memNode struct {
	data                []byte  // a file's contents or a link's target
	dir                 *memDir // only in a directory
	ino                 uint64
	atime, mtime, ctime memTime
	mode                fs.FileMode
	uid, gid            uint32
	nlink               uint32
	opens               int32 // an open file keeps its bytes after its last name
}

// memTime is a time in 12 bytes, where a time.Time takes 24.
type memTime struct{ secHigh, secLow, nsec uint32 }

func toMemTime(t time.Time) memTime {
	return memTime{uint32(t.Unix() >> 32), uint32(t.Unix()), uint32(t.Nanosecond())}
}

func (t memTime) time() time.Time {
	return time.Unix(int64(t.secHigh)<<32|int64(t.secLow), int64(t.nsec))
}

func (s *memStore) newNode(mode fs.FileMode) *memNode {
	s.lastIno++
	now := toMemTime(s.Now())
	n := &memNode{ino: s.lastIno, mode: mode, uid: s.uid, gid: s.gid, atime: now, mtime: now, ctime: now}
	if mode.IsDir() {
		n.dir, n.nlink = new(memDir), 1 // its own "."
	}
	return n
}

func (s *memStore) info(name string, n *memNode) fs.FileInfo {
	size := int64(len(n.data))
	return &fileInfo{name: name, size: size, mode: n.mode, mtime: n.mtime.time(), meta: Meta{
		Dev: s.dev, Ino: n.ino, Nlink: uint64(n.nlink), UID: n.uid, GID: n.gid,
		Blocks: (size + 511) / 512, Atime: n.atime.time(), Ctime: n.ctime.time(),
	}}
}

// A memPlace is a name in a directory, with or without a node.
type memPlace struct {
	parent *memNode // nil for the root
	base   string
	node   *memNode
}

// lookUp walks to name, whose last element may be missing.
func (s *memStore) lookUp(name string, follow bool) (memPlace, error) {
	p, start := memPlace{base: ".", node: s.root}, 0
	if len(name) > bookmarkBytes {
		if cut := s.bookmark.Load(); cut != nil && len(name) > len(cut.name) && within(name, cut.name) {
			p.node, start = cut.node, len(cut.name)+1
		}
	}
	mark := len(name) - bookmarkBytes // the next bookmark is the first directory from here
	for elem, end := range elements(name[start:]) {
		end += start
		if p.node == nil {
			return p, syscall.ENOENT
		} else if p.node.dir == nil {
			return p, errNotDir
		}
		p = memPlace{p.node, elem, p.node.dir.get(elem)}
		if p.node != nil && p.node.mode&fs.ModeSymlink != 0 && (follow || end < len(name)) {
			return p, &linkError{rest: len(name) - end, target: string(p.node.data)}
		}
		if end > start+bookmarkBytes && end >= mark && p.node != nil && p.node.dir != nil {
			s.bookmark.Store(&memBookmark{name[:end], p.node})
			mark = len(name) + 1
		}
	}
	return p, nil
}

// find walks to name, which must exist.
func (s *memStore) find(name string, follow bool) (memPlace, error) {
	p, err := s.lookUp(name, follow)
	if err == nil && p.node == nil {
		err = syscall.ENOENT
	}
	return p, err
}

func (s *memStore) traits() Traits             { return Traits{} }
func (s *memStore) bind(context.Context) layer { return s }

func (s *memStore) probe(name string, follow bool) *linkError {
	s.mu.RLock()
	defer s.mu.RUnlock()
	_, err := s.lookUp(name, follow)
	return asLink(err)
}

func (s *memStore) stat(name string, follow bool) (fs.FileInfo, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	p, err := s.find(name, follow)
	if err != nil {
		return nil, err
	}
	return s.info(p.base, p.node), nil
}

func (s *memStore) readLink(name string) (string, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	p, err := s.find(name, false)
	if err != nil {
		return "", err
	} else if p.node.mode&fs.ModeSymlink == 0 {
		return "", errInvalid
	}
	return string(p.node.data), nil
}

func (s *memStore) list(name string, hint ListHint) (Lister, error) {
	s.mu.RLock()
	defer s.mu.RUnlock()
	p, err := s.find(name, true)
	if err != nil {
		return nil, err
	} else if p.node.dir == nil {
		return nil, errNotDir
	}
	return &memLister{store: s, dir: p.node.dir, prefix: hint.Prefix, from: hint.Prefix}, nil
}
