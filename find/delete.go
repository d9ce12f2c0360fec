package find

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob/vfs"
)

const errReadOnly = unsupported("the file system is read-only")

// remove is -delete.
//
// Between listing a directory and removing a file in it, somebody may swap the
// directory for a link to one whose files they want gone. So the search goes by
// real names (pinStart), and the removal follows no link. Under -L, where links
// are followed anyway, there is nothing to gain.
func remove() *primary {
	return &primary{effect: acts, stage: asksRights, bind: func(s *search) (test, error) {
		fsys, ok := s.fsys.(vfs.WriteFS)
		if !ok {
			return nil, errReadOnly
		}
		if err := s.checkWritable(); err != nil {
			return nil, err
		}
		if !s.followAll {
			fsys = vfs.NoFollow(fsys)
		}
		return func(s *search, f *file) bool {
			if f.depth == 0 && f.leaf == "." { // GNU leaves it without a word
				return true
			}
			name := s.nameOf(f)
			if f.depth == 0 && s.start.link != "" {
				name = s.start.link
			}
			err := s.removable(f, name)
			if err == nil {
				err = s.walker.Charge()
			}
			if err == nil {
				err = fsys.Remove(name)
			}
			if err != nil {
				s.failOn(f, &fs.PathError{Op: "remove", Path: name, Err: fmt.Errorf("cannot delete: %w", reason(err))})
			}
			return err == nil
		}, nil
	}}
}

// checkWritable fails if every start path is read-only. Wrappers have write
// methods whatever is below them, so only asking tells.
func (s *search) checkWritable() error {
	for _, typed := range s.starts {
		name, err := s.fromSystem(typed)
		if err == nil {
			name, err = vfs.Clean(s.walker.Work, name)
		}
		if err != nil {
			return nil // it is reported in its turn
		}
		if err := s.walker.Charge(); err != nil {
			return about(typed, err)
		}
		if vfs.Code(vfs.Allowed(s.fsys, name, vfs.CanWrite)) != "EROFS" {
			return nil
		}
		if info, err := s.walker.Lstat(name); err == nil && info.Mode().Type() == fs.ModeSymlink && !s.followStarts && !s.wantsDirectory(typed) {
			return nil // only its target is read-only
		}
	}
	if len(s.starts) == 0 { // they come from a list
		return nil
	}
	return errReadOnly
}

var errMoved = errors.New("a link on the way to it has changed during the search")

// pinStart replaces the name of the start path f by its real one, which has no
// link in it.
func (s *search) pinStart(f *file) error {
	if s.start.name == "." {
		return nil
	}
	dir, err := s.walker.RealPath(path.Dir(s.start.name))
	if err != nil {
		return err
	}
	name := path.Join(dir, path.Base(s.start.name))
	if f.followed || s.wantsDirectory(f.leaf) {
		s.start.link = name
		if name, err = s.walker.RealPath(name); err != nil {
			return err
		}
	}
	if name == s.start.name {
		return nil
	}
	// The walker remembers links, and an earlier action may have changed one.
	info, err := s.walker.Lstat(name)
	if err == nil && inode(info) != 0 && !sameInode(info, f.info) {
		return errMoved
	}
	s.start.name = name
	return err
}

// removable refuses what rmdir(2) would, where the file system's name for f no
// longer shows why: a link taken for a directory, and a path that ends in dots.
func (s *search) removable(f *file, name string) error {
	switch {
	case f.followed && f.typ.IsDir():
		return syscall.ENOTDIR
	case f.depth > 0:
	case s.start.base == ".":
		return syscall.EINVAL
	case s.start.base == "..":
		return syscall.ENOTEMPTY
	case strings.HasSuffix(f.leaf, "/"):
		info, err := s.walker.Lstat(name)
		if err == nil && !info.IsDir() {
			return syscall.ENOTDIR
		}
		return err
	}
	return nil
}
