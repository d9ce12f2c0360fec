package vfs

import (
	"context"
	"io/fs"
	"syscall"
)

// ReadOnly returns a view of fsys that refuses every change with EROFS. No
// method or type assertion leads from it, or from its files, back to fsys.
func ReadOnly(fsys fs.FS) *FS { return newFS(&readOnly{layerOf(fsys)}) }

type readOnly struct{ layer }

func (r *readOnly) parts() []layer { return []layer{r.layer} }

func (r *readOnly) bind(ctx context.Context) layer { return &readOnly{r.layer.bind(ctx)} }

func (r *readOnly) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	if mayChange(flag) {
		return nil, r.refuse(name, !exclusive(flag))
	}
	return r.layer.open(name, flag, perm)
}

func (r *readOnly) apply(c change) error { return r.refuse(c.name, c.follows()) }

// refuse lets a link pass, since it may lead to a writable mount.
func (r *readOnly) refuse(name string, follow bool) error {
	if link := r.probe(name, follow); link != nil {
		return link
	}
	return syscall.EROFS
}
