package vfs

import (
	"io/fs"
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/tameglob/tameglob/internal/fsnorm"
)

var (
	errIntoItself = invalid("cannot copy a directory into itself, or a file onto itself")
	errSpecial    = invalid("not a regular file, a directory or a link")
)

// Copy copies a file, a link or a whole tree from src to dst, which may be the
// same file system, with permission bits and times of change. It makes missing
// parents, merges directories, and replaces files and links. Links are copied
// as links, and none that is at or below dstName is written through.
//
// Each file is held in memory and written with [WriteFile]. Copy stops at the
// first error, and the files before it stay. A device, a FIFO or a socket is
// EINVAL.
func Copy(dst WriteFS, dstName string, src fs.FS, srcName string) error {
	if !ValidName(dstName) {
		return pathError("copy", dstName, errInvalid)
	}
	// The whole plan comes first, so the copy cannot feed on its own output.
	plan, err := planCopy(src, srcName)
	if err != nil {
		return err
	}
	if holds(plan[0].info, dst, dstName) {
		return pathError("copy", dstName, errIntoItself)
	}
	if err := MkdirAll(dst, parent(dstName), defaultDirMode); err != nil {
		return err
	}
	for _, item := range plan {
		if err := copyOne(dst, join(dstName, item.name), src, join(srcName, item.name), item.info); err != nil {
			return err
		}
	}
	// Directories get their modes and times last, since filling them needs the
	// one and changes the other.
	for _, item := range slices.Backward(plan) {
		if name := join(dstName, item.name); item.info.IsDir() && name != "." {
			if err := copyStatus(dst, name, item.info); err != nil {
				return err
			}
		}
	}
	return nil
}

// holds reports whether top is the file name of fsys, or a directory above it.
func holds(top fs.FileInfo, fsys fs.FS, name string) bool {
	if info, err := fs.Lstat(fsys, name); err == nil && sameFile(info, top) {
		return true
	}
	for resolved := false; top.IsDir() && name != "."; {
		if name = parent(name); !resolved {
			found, err := RealPath(fsys, name)
			if err != nil {
				continue
			}
			name, resolved = found, true
		}
		if info, err := fs.Stat(fsys, name); err == nil && sameFile(info, top) {
			return true
		}
	}
	return false
}

type copyItem struct {
	name string // below the top of the copy
	info fs.FileInfo
}

func planCopy(src fs.FS, top string) ([]copyItem, error) {
	info, err := fsnorm.Stat(fs.Lstat(src, top))
	if err != nil {
		return nil, err
	}
	plan := []copyItem{{".", info}}
	for i := 0; i < len(plan); i++ {
		item := plan[i]
		if mode := item.info.Mode(); mode.IsRegular() || isLink(item.info) {
			continue
		} else if !mode.IsDir() {
			return nil, pathError("copy", join(top, item.name), errSpecial)
		}
		entries, err := fs.ReadDir(src, join(top, item.name))
		if err != nil {
			return nil, err
		}
		for _, e := range entries {
			info, err := fsnorm.Stat(e.Info())
			if err != nil {
				return nil, err
			}
			plan = append(plan, copyItem{join(item.name, e.Name()), info})
		}
	}
	return plan, nil
}

func copyOne(dst WriteFS, to string, src fs.FS, from string, info fs.FileInfo) error {
	old, err := fs.Lstat(dst, to)
	switch {
	case notExist(err) || Code(err) == "EACCES": // the write has the last word
		old = nil
	case err != nil:
		return err
	case old.IsDir() && info.IsDir():
		return nil
	case old.IsDir():
		return pathError("copy", to, syscall.EISDIR)
	case info.IsDir():
		return pathError("copy", to, errNotDir)
	}
	if info.IsDir() {
		return dst.Mkdir(to, info.Mode().Perm()|0o700)
	}
	var target string
	var data []byte
	if isLink(info) {
		target, err = fs.ReadLink(src, from)
	} else {
		data, err = fs.ReadFile(src, from)
	}
	if err == nil && old != nil && (isLink(old) || isLink(info)) {
		err = dst.Remove(to)
	}
	if err != nil {
		return err
	}
	if isLink(info) {
		return dst.Symlink(target, to)
	}
	if err := WriteFile(dst, to, data, info.Mode().Perm()); err != nil {
		return err
	}
	return copyStatus(dst, to, info)
}

// copyStatus copies the mode and the time, as far as dst has such things.
func copyStatus(dst WriteFS, name string, info fs.FileInfo) error {
	for _, err := range []error{
		dst.Chtimes(name, time.Time{}, info.ModTime()),
		dst.Chmod(name, info.Mode()&(os.ModePerm|os.ModeSticky)),
	} {
		if err != nil && Code(err) != "ENOSYS" {
			return err
		}
	}
	return nil
}
