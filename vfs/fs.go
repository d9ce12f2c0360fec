package vfs

import (
	"context"
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob/internal/screen"
	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// FS is a file system of this package. The wrappers return one, and [HostFS],
// [Memory] and [Mounts] embed one. It is a [WriteFS], a [ListFS], a [ContextFS],
// an [fs.StatFS], an [fs.ReadDirFS], an [fs.ReadFileFS] and an [fs.ReadLinkFS].
// The zero value holds no files: every operation on it is an [fs.ErrInvalid].
type FS struct {
	inner layer
	// reader serves this FS's own reads. It is inner, except that a Host with
	// nothing above it lets the kernel follow links.
	reader layer
}

func newFS(l layer) *FS { return &FS{inner: l, reader: l} }

// inside returns the layer that changes and wrappers go to.
func (f *FS) inside() layer {
	if f == nil || f.inner == nil {
		return unset{errUnset}
	}
	return f.inner
}

// reading returns the layer that f's own reads go to.
func (f *FS) reading() layer {
	if f == nil || f.reader == nil {
		return unset{errUnset}
	}
	return f.reader
}

// run calls do on op's name, and on where each link leads, until do has had the
// real name. An error gets the name as it was given, and verb as its Op.
func run(l layer, verb string, op Op, do func(name string) error) error {
	err, reached := errInvalid, false
	if ValidName(op.Name) {
		err = followIn(l, op.Name, func(name string) error {
			err := do(name)
			reached = asLink(err) == nil
			return err
		})
	}
	if err = pathError(verb, op.Name, err); !reached {
		tellHooks(l, op, err)
	}
	return err
}

// Traits implements [ListFS].
func (f *FS) Traits() Traits { return f.inside().traits() }

// WithContext implements [ContextFS]. The view is an *FS, and ctx reaches every
// ContextFS below it.
func (f *FS) WithContext(ctx context.Context) fs.FS {
	view := newFS(f.inside().bind(ctx))
	if f.reading() != f.inside() {
		view.reader = f.reading().bind(ctx)
	}
	return view
}

// Stat describes a file, following links.
func (f *FS) Stat(name string) (fs.FileInfo, error) { return f.stat("stat", name, true) }

// Lstat describes a file, or a link itself.
func (f *FS) Lstat(name string) (fs.FileInfo, error) { return f.stat("lstat", name, false) }

func (f *FS) stat(op, name string, follow bool) (info fs.FileInfo, err error) {
	err = run(f.reading(), op, Op{Kind: OpStat, Name: name}, func(name string) (err error) {
		info, err = f.reading().stat(name, follow)
		return err
	})
	if err != nil {
		return nil, err
	}
	return named(info, name), nil
}

// ReadLink returns the target of a symbolic link.
func (f *FS) ReadLink(name string) (target string, err error) {
	err = run(f.reading(), "readlink", Op{Kind: OpReadLink, Name: name}, func(name string) (err error) {
		target, err = f.reading().readLink(name)
		return err
	})
	return target, err
}

// List implements [ListFS].
func (f *FS) List(name string, hint ListHint) (Lister, error) {
	// A walk of a bare Host is mostly this call, which seldom meets a link that the
	// kernel has not followed.
	if f != nil && f.reader != f.inner && ValidName(name) {
		if l, err := f.reader.list(name, hint); err == nil {
			return withName(l, name), nil
		} else if asLink(err) == nil {
			return nil, pathError("readdir", name, err)
		}
	}
	var l Lister
	err := run(f.reading(), "readdir", Op{Kind: OpList, Name: name}, func(name string) (err error) {
		l, err = f.reading().list(name, hint)
		return err
	})
	if err != nil {
		return nil, err
	}
	return withName(l, name), nil
}

// namedLister reports errors under the caller's name for the directory.
type namedLister struct {
	inner Lister // nil once closed
	name  string
}

func (l *namedLister) Next(page *Page) error {
	if l.inner == nil {
		return pathError("readdir", l.name, errClosed)
	}
	return pathError("readdir", l.name, l.inner.Next(page))
}

// SetScreen implements screen.Lister.
func (l *namedLister) SetScreen(job *screen.Job) {
	if inner, ok := l.inner.(screen.Lister); ok {
		inner.SetScreen(job)
	}
}

func (l *namedLister) Close() error {
	inner := l.inner
	if inner == nil {
		return nil
	}
	l.inner = nil
	return pathError("close", l.name, inner.Close())
}

// ReadDir returns the entries of a directory, sorted by name.
func (f *FS) ReadDir(name string) ([]fs.DirEntry, error) {
	var entries []Entry
	err := run(f.reading(), "readdir", Op{Kind: OpList, Name: name}, func(name string) (err error) {
		entries, err = entriesOf(f.reading(), name, ListHint{})
		return err
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(entries, func(a, b Entry) int { return strings.Compare(a.Name, b.Name) })
	return f.dirEntries(name, entries), nil
}

// Open opens a file or a directory for reading. The file is an [io.Seeker] and
// an [io.ReaderAt] if the back end's is.
func (f *FS) Open(name string) (fs.File, error) {
	h, err := f.open(name, os.O_RDONLY, 0)
	if err != nil {
		return nil, err
	}
	return h.readSide(), nil
}

// OpenFile implements [WriteFS]. Flags other than those of package os, and
// O_TRUNC without write access, are EINVAL.
func (f *FS) OpenFile(name string, flag int, perm fs.FileMode) (File, error) {
	if flag&^knownFlags != 0 || flag&accessFlags == accessFlags || flag&os.O_TRUNC != 0 && !canWrite(flag) {
		return nil, pathError("open", name, errInvalid)
	}
	h, err := f.open(name, flag, perm&modeBits)
	if err != nil {
		return nil, err
	}
	return h, nil
}

func (f *FS) open(name string, flag int, perm fs.FileMode) (h *handle, err error) {
	var found string
	err = run(f.reading(), "open", openOp(name, flag), func(name string) (err error) {
		found = name
		h, err = f.reading().open(name, flag, perm)
		return err
	})
	if err != nil {
		return nil, err
	}
	h.name, h.flag = name, flag
	if dir, ok := h.file.(*backend.Dir); ok {
		dir.Pages = &dirPager{fsys: f, name: found}
	}
	return h, nil
}

// ReadFile returns the contents of a file. Unless a cap on reading says
// otherwise, a file with over 256 MiB of holes on the disk is EFBIG.
func (f *FS) ReadFile(name string) ([]byte, error) {
	h, err := f.open(name, os.O_RDONLY, 0)
	if err != nil {
		return nil, err
	}
	defer h.Close() //nolint:errcheck // it only read
	if _, ok := h.file.(*backend.Dir); ok {
		return nil, pathError("read", name, syscall.EISDIR)
	}
	return h.readAll()
}
