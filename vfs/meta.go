package vfs

import (
	"io/fs"
	"sync/atomic"
	"time"
)

// Meta is what stat(2) tells beyond [fs.FileInfo]. A back end offers it by
// returning a *Meta from the Sys method.
type Meta struct {
	// Dev and Ino together identify a file. Each store and mount has its own Dev.
	Dev, Ino uint64
	// Nlink is the number of hard links.
	Nlink    uint64
	UID, GID uint32
	// Blocks is the space taken, in units of 512 bytes.
	Blocks int64
	// Atime is the time of the last read, and Ctime of the last change of status.
	Atime, Ctime time.Time
}

// MetaOf returns the Meta of a file from this package's file systems, from a
// back end that offers it, or from package os on Unix and WASI.
func MetaOf(info fs.FileInfo) (Meta, bool) {
	if info == nil {
		return Meta{}, false
	}
	if m, ok := info.Sys().(*Meta); ok && m != nil {
		return *m, true
	}
	return systemMeta(info)
}

// fileInfo is the fs.FileInfo of every file that has a Meta.
type fileInfo struct {
	name  string
	size  int64
	mode  fs.FileMode
	mtime time.Time
	meta  Meta
	// machine marks a file of a Host that is the whole machine. It travels with
	// the file so that it reaches the resolver through anybody's wrapper.
	machine bool
	// onDisk says that meta.Blocks is the system's own figure.
	onDisk bool
}

func (i *fileInfo) Name() string       { return i.name }
func (i *fileInfo) Size() int64        { return i.size }
func (i *fileInfo) Mode() fs.FileMode  { return i.mode }
func (i *fileInfo) ModTime() time.Time { return i.mtime }
func (i *fileInfo) IsDir() bool        { return i.mode.IsDir() }
func (i *fileInfo) Sys() any           { return &i.meta }
func (i *fileInfo) String() string     { return fs.FormatFileInfo(i) }

// editInfo returns a copy of info to change, or nil if it has no Meta.
func editInfo(info fs.FileInfo) *fileInfo {
	meta, ok := MetaOf(info)
	if !ok {
		return nil
	}
	_, onDisk := storedBytes(info)
	return &fileInfo{info.Name(), info.Size(), info.Mode(), info.ModTime(), meta, onMachine(info), onDisk}
}

func onMachine(info fs.FileInfo) bool {
	i, ok := info.(*fileInfo)
	return ok && i.machine
}

func isLink(info fs.FileInfo) bool { return info.Mode()&fs.ModeSymlink != 0 }

func sameFile(a, b fs.FileInfo) bool {
	x, okX := MetaOf(a)
	y, okY := MetaOf(b)
	return okX && okY && x.Ino != 0 && x.Dev == y.Dev && x.Ino == y.Ino
}

// named gives info the last element of name, by which the caller knows it.
func named(info fs.FileInfo, name string) fs.FileInfo {
	_, base := split(name)
	if info.Name() == base {
		return info
	}
	if i, ok := info.(*fileInfo); ok {
		renamed := *i
		renamed.name = base
		return &renamed
	}
	return renamedInfo{info, base}
}

type renamedInfo struct {
	fs.FileInfo
	name string
}

func (i renamedInfo) Name() string { return i.name }

var lastDev atomic.Uint64

// newDev returns a device number far above those that systems hand out, and
// below 2⁵³, so that it survives as a number in JSON.
func newDev() uint64 { return 1<<52 | lastDev.Add(1) }

// scatter maps nearby numbers far apart. The factor is 2⁶⁴ over the golden ratio,
// and since it is odd no two numbers meet.
func scatter(n uint64) uint64 { return n * 0x9e3779b97f4a7c15 }
