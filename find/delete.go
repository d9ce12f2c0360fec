package find

import (
	"fmt"
	"io/fs"
	"os"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

const errReadOnly = unsupported("the file system is read-only")

// remove is -delete.
func remove() *primary {
	return &primary{effect: acts, bindEffect: reads, bind: func(s *search) (test, error) {
		fsys, ok := s.fsys.(vfs.WriteFS)
		if !ok {
			return nil, errReadOnly
		}
		if err := s.checkWritable(fsys); err != nil {
			return nil, err
		}
		return func(s *search, f *file) bool {
			if f.depth == 0 && f.leaf == "." { // GNU leaves it without a word
				return true
			}
			err := s.removable(f)
			if err == nil {
				err = s.walker.Charge()
			}
			if err == nil {
				err = fsys.Remove(s.nameOf(f))
			}
			if inner, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapper's words are kept
				err = inner.Err
			}
			if err != nil {
				s.failOn(f, &fs.PathError{Op: "remove", Path: s.nameOf(f), Err: fmt.Errorf("cannot delete: %w", err)})
			}
			return err == nil
		}, nil
	}}
}

// checkWritable fails if every start path is read-only. Wrappers have write
// methods whatever is below them, so only asking tells. Opening a missing file
// to write, without making it, changes nothing: it fails, with EROFS or not.
func (s *search) checkWritable(fsys vfs.WriteFS) error {
	for _, typed := range s.starts {
		name, err := vfs.Clean(s.walker.Work, typed)
		if err != nil {
			return nil
		}
		if err := s.walker.Charge(); err != nil {
			return err
		}
		opened, err := fsys.OpenFile(walk.Join(name, ".tameglob-is-this-writable"), os.O_WRONLY, 0)
		if err == nil {
			return opened.Close()
		}
		if vfs.Code(err) != "EROFS" {
			return nil
		}
	}
	return errReadOnly
}

// removable refuses what rmdir(2) would, where the file system's name for f no
// longer shows why: a link taken for a directory, and a path that ends in dots.
func (s *search) removable(f *file) error {
	switch {
	case f.followed && f.typ.IsDir():
		return syscall.ENOTDIR
	case f.depth > 0:
	case s.start.base == ".":
		return syscall.EINVAL
	case s.start.base == "..":
		return syscall.ENOTEMPTY
	case strings.HasSuffix(f.leaf, "/"):
		info, err := s.walker.Lstat(s.start.name)
		if err == nil && !info.IsDir() {
			return syscall.ENOTDIR
		}
		return err
	}
	return nil
}
