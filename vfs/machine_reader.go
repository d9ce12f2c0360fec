package vfs

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"syscall"
)

// volumeReader is to a Machine on Windows what machineReader is to a Host of "/".
// It serves the reads that have no wrapper above them, each by one call to package
// os, where a Host opens every directory on the way.
//
// Windows has the same error for a missing parent and for one that is a file. So
// after any failure but a missing last element, the layer is asked for the cause.
type volumeReader struct {
	layer
	machine *Machine
	closed  atomic.Bool
}

func (r *volumeReader) bind(context.Context) layer { return r }

// path returns the system's path for a name, or "" if package os would take that
// for another file or for a device, such as NUL.
func (r *volumeReader) path(name string) string {
	_, below := r.machine.volumes.volumeOf(name)
	for elem := range elements(below) {
		if checkElement(elem) != nil {
			return ""
		}
	}
	if r.closed.Load() || !filepath.IsLocal(below) {
		return ""
	}
	return r.machine.ToSystem(name)
}

func (r *volumeReader) stat(name string, follow bool) (fs.FileInfo, error) {
	stat := os.Lstat
	if follow {
		stat = os.Stat
	}
	if path := r.path(name); path != "" {
		if info, err := stat(path); err == nil {
			return r.machine.host.root.info(info), nil
		} else if errors.Is(err, syscall.ENOENT) {
			return nil, err
		}
	}
	return r.layer.stat(name, follow)
}

func (r *volumeReader) list(name string, hint ListHint) (Lister, error) {
	if path := r.path(name); path != "" {
		dir, err := os.Open(path)
		if errors.Is(err, syscall.ENOENT) {
			return nil, err
		} else if err == nil {
			if info, err := dir.Stat(); err == nil && info.IsDir() {
				return &plainLister{file: dir, more: true}, nil
			} else if _ = dir.Close(); err == nil { // nothing was written
				return nil, errNotDir
			}
		}
	}
	return r.layer.list(name, hint)
}
