package vfs

import (
	"context"
	"io/fs"
	"os"
	"sync/atomic"
)

// machineReader serves the reads of a portable Host that is the whole machine
// and has no wrapper above it. With nothing to confine, one call to package os
// replaces the walk.
type machineReader struct {
	layer
	root   *hostRoot
	closed atomic.Bool
}

// shortPath is a length that every Unix takes: macOS stops at 1,024 bytes.
const shortPath = 1000

func (m *machineReader) direct(name string) bool { return len(name) < shortPath && !m.closed.Load() }

func (m *machineReader) bind(context.Context) layer { return m }

func (m *machineReader) stat(name string, follow bool) (fs.FileInfo, error) {
	if !m.direct(name) {
		return m.layer.stat(name, follow)
	}
	stat := os.Lstat
	if follow {
		stat = os.Stat
	}
	info, err := stat("/" + name)
	if err != nil {
		return nil, err
	}
	return m.root.info(info), nil
}

func (m *machineReader) readLink(name string) (string, error) {
	if !m.direct(name) {
		return m.layer.readLink(name)
	}
	return os.Readlink("/" + name)
}

func (m *machineReader) list(name string, hint ListHint) (Lister, error) {
	if !m.direct(name) {
		return m.layer.list(name, hint)
	}
	dir, err := os.Open("/" + name + "/.") // the final "." keeps a FIFO from being opened
	if err != nil {
		return nil, err
	}
	return &plainLister{file: dir, more: true}, nil
}

func (m *machineReader) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	if !m.direct(name) || mayChange(flag) {
		return m.layer.open(name, flag, perm)
	}
	file, err := os.OpenFile("/"+name, flag|nonBlocking, 0)
	if err != nil {
		return nil, err
	}
	return m.root.handle(file, flag)
}
