package find

import (
	"errors"
	"io/fs"

	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// A right is what -readable, -writable or -executable asks for.
type right struct {
	ofFile, ofDir vfs.Access
	bits          fs.FileMode // one of which a mode must have
}

var rights = map[string]right{
	"-readable":   {vfs.CanRead, vfs.CanList, 0o444},
	"-writable":   {vfs.CanWrite, vfs.CanWrite, 0o222},
	"-executable": {vfs.CanExecute, vfs.CanExecute, 0o111},
}

// test is false without a word for a file that is refused or cannot be reached.
func (r right) test(s *search, f *file) bool {
	err := r.check(s, f)
	if err != nil && !errors.Is(err, fs.ErrPermission) && vfs.Code(err) != "EROFS" && !walk.Missing(err) {
		s.failOn(f, err)
	}
	return err == nil
}

// check asks as access(2) does, and so follows a link.
func (r right) check(s *search, f *file) (err error) {
	name, info, access := s.nameOf(f), f.info, r.ofFile
	if info == nil || f.typ == fs.ModeSymlink {
		if info, err = s.walker.Stat(name); err != nil {
			return err
		}
	}
	if info.IsDir() {
		access = r.ofDir
	}
	if err = s.walker.Charge(); err != nil {
		return err
	}
	if err = vfs.Allowed(s.fsys, name, access); err != nil || r.inMode(info) {
		return err
	}
	// On the disk that was the system's answer, and root needs no bit. But an
	// archive or a tree in memory lets anybody read a file of mode 0200.
	if _, err = vfs.HostPath(s.fsys, name); vfs.Code(err) == "EXDEV" {
		return fs.ErrPermission
	}
	return err
}

// inMode reports whether a file's mode gives the right to anybody, or records no
// rights at all, as is usual in an fstest.MapFS.
func (r right) inMode(info fs.FileInfo) bool {
	_, hasMeta := vfs.MetaOf(info)
	return info.Mode()&r.bits != 0 || info.Mode().Perm() == 0 && !hasMeta
}
