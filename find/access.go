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

// test asks as access(2) does: a link is followed, and a file that cannot be
// reached is a plain no.
func (r right) test(s *search, f *file) bool {
	name, info := s.nameOf(f), f.info
	var err error
	if info == nil || f.typ == fs.ModeSymlink {
		info, err = s.walker.Stat(name)
	}
	if err == nil && !r.fitsMode(info) {
		return false
	}
	if err == nil {
		err = s.walker.Charge()
	}
	if err == nil && info.IsDir() {
		err = vfs.Allowed(s.fsys, name, r.ofDir)
	} else if err == nil {
		err = vfs.Allowed(s.fsys, name, r.ofFile)
	}
	refused := errors.Is(err, fs.ErrPermission) || vfs.Code(err) == "EROFS"
	if err != nil && !refused && !walk.Missing(err) {
		s.failOn(f, err)
	}
	return err == nil
}

// systemDevices is above the device numbers that Linux and macOS hand out, and
// far below those that package vfs makes up.
const systemDevices = 1 << 32

// fitsMode reports whether a file's mode leaves room for the right. An archive or
// a tree in memory lets anybody read a file of mode 0200, and has no user whom
// the mode could be applied to, so a bit for anybody will do.
func (r right) fitsMode(info fs.FileInfo) bool {
	meta, ok := vfs.MetaOf(info)
	switch {
	case ok && meta.Dev != 0 && meta.Dev < systemDevices: // the system decides, and root needs no bit
		return true
	case r.ofFile == vfs.CanExecute && !info.IsDir(): // Allowed looks at the mode itself
		return true
	case !ok && info.Mode().Perm() == 0: // no mode was recorded
		return true
	}
	return info.Mode()&r.bits != 0
}
