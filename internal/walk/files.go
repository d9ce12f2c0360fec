package walk

import (
	"context"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"sync/atomic"
	"syscall"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/vfs"
)

// Files is a file system whose every call first checks the context and charges
// one operation. It is safe for concurrent use, and outlives its walker.
type Files struct {
	// OnError is Options.OnError, for Tolerate.
	OnError func(path string, err error) error

	ctx    context.Context
	budget *tameglob.Budget
	fsys   fs.FS

	allowance atomic.Int64 // operations earned and not yet paid back; see earn.go
}

// NewFiles puts fsys under a call's context and budget.
func NewFiles(m *meter.Meter, fsys fs.FS) *Files {
	f := new(Files)
	f.bind(m, fsys)
	return f
}

func (f *Files) bind(m *meter.Meter, fsys fs.FS) {
	f.ctx, f.budget, f.fsys = m.Context(), m.Budget, vfs.WithContext(m.Context(), fsys)
}

// Charge takes one operation, for a call that is about to be made.
func (f *Files) Charge() error {
	if err := f.ctx.Err(); err != nil {
		return err
	}
	err := f.budget.Charge(tameglob.MaxGlobOperations, 1)
	f.payBack()
	return err
}

// charged makes one call about name, if the budget allows it.
func charged[T any](f *Files, name string, c call[T]) (none T, _ error) {
	if err := f.Charge(); err != nil {
		return none, meter.At(err, name)
	}
	return c.ask(f, f.fsys, name)
}

// Open opens a file.
func (f *Files) Open(name string) (fs.File, error) { return charged(f, name, openCall) }

// Stat describes a file, following links.
func (f *Files) Stat(name string) (fs.FileInfo, error) { return charged(f, name, statCall) }

// StatDir is Stat for a name that must be a directory.
func (f *Files) StatDir(name string) (fs.FileInfo, error) {
	info, err := f.Stat(name)
	if err == nil && !info.IsDir() {
		return nil, &fs.PathError{Op: "stat", Path: name, Err: syscall.ENOTDIR}
	}
	return info, err
}

// Lstat describes a file or a link itself.
func (f *Files) Lstat(name string) (fs.FileInfo, error) { return charged(f, name, lstatCall) }

// ReadLink returns a link's target.
func (f *Files) ReadLink(name string) (string, error) { return charged(f, name, readLinkCall) }

// List starts a listing, whose further pages the caller must charge for.
func (f *Files) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	return charged(f, name, listCall(hint))
}

// limitOr returns the limit that err wraps, which says where it was met, or err.
func limitOr(err error) error {
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
		return limit
	}
	return err
}

// Fatal reports whether err ends a walk whatever the caller's policy: it is a
// limit, or the context has ended.
func (f *Files) Fatal(err error) bool {
	return err != nil && (errors.Is(err, tameglob.ErrLimit) || f.ctx.Err() != nil)
}

// Missing reports whether err says that there is no such file: a missing path,
// a link loop, a file where a directory is needed, or an impossible name.
func Missing(err error) bool {
	if errors.Is(err, fs.ErrNotExist) {
		return true
	}
	switch vfs.Code(err) {
	case "ENOTDIR", "ELOOP":
		return true
	case "ENAMETOOLONG":
		// No file has a name that is too long, but one may well lie at the end of
		// a path that is. A short path gets this error from a link's target.
		const longestName, shortPath = 255, 256
		failed, ok := errors.AsType[*fs.PathError](err)
		return ok && (len(failed.Path) <= shortPath ||
			slices.ContainsFunc(strings.Split(failed.Path, "/"), func(name string) bool { return len(name) > longestName }))
	}
	return false
}

// Tolerate applies the rules of pathname expansion to an error about path. A nil
// result means: skip that path and go on.
func (f *Files) Tolerate(path string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, tameglob.ErrLimit):
		if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
			limit.Path = path // in place of the file system's name
		}
		return err
	case f.ctx.Err() != nil:
		return f.ctx.Err()
	case Missing(err):
		return nil
	case f.OnError != nil:
		return f.OnError(path, err)
	case errors.Is(err, fs.ErrPermission):
		return nil
	}
	return err
}
