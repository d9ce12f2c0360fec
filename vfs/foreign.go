package vfs

import (
	"context"
	"io"
	"io/fs"
	"os"
	"reflect"
	"sync"
	"syscall"

	"github.com/tameglob/tameglob/internal/fsnorm"
)

// foreign is the layer of a file system from another package. That one follows
// links by itself, so foreign looks for them first, element by element.
type foreign struct {
	fsys  fs.FS
	links fs.ReadLinkFS // nil if there can be none
	// mu keeps links from being put in place between the search and the call.
	mu *sync.RWMutex
	// known, if not nil, remembers a real directory, which is not searched again.
	// It is for a single resolution.
	known *string
}

func newForeign(fsys fs.FS) *foreign {
	f := &foreign{fsys: fsys, mu: new(sync.RWMutex)}
	f.links, _ = fsys.(fs.ReadLinkFS)
	return f
}

// statAny is [fs.Stat] with the answers of this package, from any file system.
// Unlike the layer it lets fsys follow links, which as a rule takes one call.
func statAny(fsys fs.FS, name string) (fs.FileInfo, error) {
	if fsys == nil {
		return nil, pathError("stat", name, errUnset)
	}
	info, err := fsnorm.Stat(fs.Stat(fsys, name))
	if fsnorm.GaveUp(err) {
		return outside(fsys).Stat(name)
	}
	return info, err
}

// dirOfDirFS returns the directory of an [os.DirFS], which is that string under
// a type of its own.
func dirOfDirFS(fsys fs.FS) (dir string, ok bool) {
	if v := reflect.ValueOf(fsys); fsnorm.IsDirFS(fsys) && v.Kind() == reflect.String {
		return v.String(), true
	}
	return "", false
}

func (f *foreign) traits() Traits { return TraitsOf(f.fsys) }

func (f *foreign) bind(ctx context.Context) layer {
	view := newForeign(WithContext(ctx, f.fsys))
	view.mu = f.mu
	return view
}

// search fails at the first element of name that is a link, is missing or is no
// directory. The last element is looked at only if follow is set, and may be
// missing. Its info is returned if it was seen.
func (f *foreign) search(name string, follow bool) (fs.FileInfo, error) {
	if f.links == nil || f.traits().NoLinks {
		return nil, nil
	}
	for _, end := range elements(name) {
		at, last := name[:end], end == len(name)
		if last && !follow {
			break
		}
		if f.known != nil && !last && within(*f.known, at) {
			continue
		}
		info, err := fsnorm.Stat(f.links.Lstat(at))
		switch {
		case err != nil && last && notExist(err):
			return nil, &missingLast{err}
		case err != nil:
			return nil, err
		case isLink(info):
			target, err := f.links.ReadLink(at)
			if err != nil {
				return nil, err
			}
			return nil, &linkError{len(name) - end, target, onMachine(info)}
		case f.known != nil && info.IsDir() && !within(*f.known, at):
			*f.known = at
		}
		if last {
			return info, nil
		} else if !info.IsDir() {
			return nil, errNotDir
		}
	}
	return nil, nil
}

// missingLast says that all of a name exists but its last element.
type missingLast struct{ error }

// checkWay is search for an operation that reports a missing file by itself.
func (f *foreign) checkWay(name string, follow bool) (fs.FileInfo, error) {
	info, err := f.search(name, follow)
	if _, ok := err.(*missingLast); ok { //nolint:errorlint // search does not wrap it
		return nil, nil
	}
	return info, err
}

func (f *foreign) probe(name string, follow bool) *linkError {
	_, err := f.search(name, follow)
	return asLink(err)
}

func (f *foreign) stat(name string, follow bool) (fs.FileInfo, error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	info, err := f.search(name, follow)
	if missing, ok := err.(*missingLast); ok { //nolint:errorlint // search does not wrap it
		return nil, missing.error
	} else if info != nil || err != nil {
		return info, err
	}
	return fsnorm.Stat(fs.Lstat(f.fsys, name))
}

func (f *foreign) readLink(name string) (string, error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	if f.links == nil {
		if _, err := fs.Stat(f.fsys, name); err != nil {
			return "", err
		}
		return "", errInvalid
	}
	if _, err := f.search(name, false); err != nil {
		return "", err
	}
	return f.links.ReadLink(name)
}

func (f *foreign) list(name string, hint ListHint) (Lister, error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	info, err := f.checkWay(name, true)
	if err != nil {
		return nil, err
	}
	if _, pages := f.fsys.(ListFS); !pages && info == nil {
		// It could be a FIFO, which List would open.
		if s, ok := f.fsys.(fs.StatFS); ok {
			if info, err = fsnorm.Stat(s.Stat(name)); err != nil {
				return nil, err
			}
		}
	}
	if info != nil && !info.IsDir() {
		return nil, errNotDir
	}
	return List(f.fsys, name, hint)
}

func (f *foreign) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	f.mu.RLock()
	defer f.mu.RUnlock()
	w, writable := f.fsys.(WriteFS)
	if mayChange(flag) && !writable {
		return nil, syscall.EROFS
	}
	if _, err := f.checkWay(name, !exclusive(flag)); err != nil {
		return nil, err
	}
	if mayChange(flag) {
		file, err := w.OpenFile(name, flag, perm)
		if err != nil {
			return nil, err
		}
		return &handle{file: file, edit: fsnorm.Info}, nil
	}
	file, err := f.fsys.Open(name)
	if err != nil {
		return nil, err
	}
	info, err := fsnorm.Stat(file.Stat())
	if err == nil && !info.IsDir() {
		return &handle{file: file, edit: fsnorm.Info}, nil
	}
	_ = file.Close() // nothing was read
	if err != nil {
		return nil, err
	}
	return dirHandle(info), nil
}

type wholeFileWriter interface {
	WriteFile(name string, data []byte, perm os.FileMode) error
}

type treeRemover interface {
	RemoveAll(name string) error
}

func (f *foreign) apply(c change) error {
	w, ok := f.fsys.(WriteFS)
	if !ok {
		return syscall.EROFS
	}
	writer, _ := w.(wholeFileWriter)
	remover, _ := w.(treeRemover)
	switch {
	case c.kind == OpWrite && (writer == nil || c.appends):
		return writeWhole(f, c)
	case c.stream != nil:
		err := writeWhole(f, c)
		if Code(err) != "ENOSYS" || c.stream.take() != nil {
			return err
		}
		// The back end writes only whole files.
		if c.data, err = io.ReadAll(c.stream); err != nil {
			return err
		}
		c.stream = nil
		return f.apply(c)
	case c.kind == OpRemoveAll && remover == nil:
		return removeTree(f, c.name)
	case c.kind == OpSymlink || c.to != "":
		f.mu.Lock()
		defer f.mu.Unlock()
	default:
		f.mu.RLock()
		defer f.mu.RUnlock()
	}
	if _, err := f.checkWay(c.name, c.follows()); err != nil {
		return err
	}
	if c.to != "" {
		// An absent parent is left to the call, which knows which fault comes first.
		if _, err := f.search(c.to, false); err != nil && !absent(err) {
			return err
		}
	}
	switch c.kind {
	case OpWrite:
		return writer.WriteFile(c.name, c.data, c.mode)
	case OpRemoveAll:
		return remover.RemoveAll(c.name)
	case OpMkdir:
		return w.Mkdir(c.name, c.mode)
	case OpRemove:
		return w.Remove(c.name)
	case OpRename:
		return w.Rename(c.name, c.to)
	case OpLink:
		return w.Link(c.name, c.to)
	case OpSymlink:
		return w.Symlink(c.target, c.name)
	case OpChmod:
		return w.Chmod(c.name, c.mode)
	case OpChown:
		return w.Lchown(c.name, c.uid, c.gid)
	default:
		return w.Chtimes(c.name, c.atime, c.mtime)
	}
}
