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
// as links, and none that is at or below dstName is written through. A file
// with neither permission bits nor a [Meta] gets 0644, and such a directory 0755.
//
// A file is written as by [WriteFile], but one of over 1 MiB is not held in
// memory on the way. Copy stops at the first error, and the files before it stay.
// A device, a FIFO or a socket is EINVAL.
//
// The MaxReadBytes of an overlay in src applies only if dst has that overlay too.
// So a guest's copies obey it, and an overlay can be copied whole to keep it.
func Copy(dst WriteFS, dstName string, src fs.FS, srcName string) error {
	if !ValidName(dstName) {
		return pathError("copy", dstName, errInvalid)
	}
	if dst == nil || src == nil {
		return pathError("copy", dstName, errUnset)
	}
	// The whole plan comes first, so the copy cannot feed on its own output.
	plan, err := planCopy(src, srcName)
	if err != nil {
		return err
	}
	if isAtOrAbove(plan[0].info, dst, dstName) {
		return pathError("copy", dstName, errIntoItself)
	}
	if err := MkdirAll(dst, parent(dstName), defaultDirMode); err != nil {
		return err
	}
	source := copySource{src, !shareOverlay(layerOf(src), layerOf(dst))}
	for _, item := range plan {
		if err := copyOne(dst, join(dstName, item.name), source, join(srcName, item.name), item.info); err != nil {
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

// isAtOrAbove reports whether top is the file name of fsys, or a directory above it.
func isAtOrAbove(top fs.FileInfo, fsys fs.FS, name string) bool {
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

// shareOverlay reports whether an overlay is, or is inside, both layers.
func shareOverlay(a, b layer) bool {
	return anyLayer(a, func(l layer) bool {
		x, ok := l.(*overlay)
		return ok && anyLayer(b, func(l layer) bool {
			y, ok := l.(*overlay)
			return ok && x.u.overlayState == y.u.overlayState
		})
	})
}

// copyingOut, as the perm of an open for reading, lifts the cap of overlays. That
// argument is idle there and reaches every layer, and no caller can set this bit.
const copyingOut = fs.ModeTemporary

// A copySource is the file system that Copy reads.
type copySource struct {
	fsys     fs.FS
	uncapped bool
}

func (s copySource) open(name string) (fs.File, error) {
	if f := ours(s.fsys); f != nil && s.uncapped {
		h, err := f.open(name, os.O_RDONLY, copyingOut)
		if err != nil {
			return nil, err
		}
		return h, nil
	}
	return s.fsys.Open(name)
}

func copyOne(dst WriteFS, to string, src copySource, from string, info fs.FileInfo) error {
	old, err := fs.Lstat(dst, to)
	isNew := notExist(err)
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
		return dst.Mkdir(to, copiedMode(info).Perm()|0o700)
	}
	// Nothing is removed before the source has been found.
	makeWay := func() error {
		if old != nil && (isLink(old) || isLink(info)) {
			return dst.Remove(to)
		}
		return nil
	}
	if isLink(info) {
		target, err := fs.ReadLink(src.fsys, from)
		if err == nil {
			err = makeWay()
		}
		if err != nil {
			return err
		}
		return dst.Symlink(target, to)
	}
	file, err := src.open(from)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // it only read
	c := change{kind: OpWrite, name: to, mode: copiedMode(info).Perm()}
	if err := c.fill(file, info.Size()); err != nil {
		return err
	}
	if c.stream != nil && !isNew {
		again, err := src.open(from)
		if err != nil {
			return err
		}
		defer again.Close() //nolint:errcheck // it only read
		c.stream.again = again
	}
	if err := makeWay(); err != nil {
		return err
	}
	if err := outside(dst).write(c); err != nil {
		if c.stream != nil && c.stream.err != nil {
			return c.stream.err
		}
		return err
	}
	return copyStatus(dst, to, info)
}

// copiedMode returns the mode for the copy of a file. A store that has no modes,
// such as a bucket of gocloud.dev, reports none, and nobody could use such a copy.
func copiedMode(info fs.FileInfo) fs.FileMode {
	mode := info.Mode() & (fs.ModePerm | fs.ModeSticky)
	if _, known := MetaOf(info); known || mode != 0 {
		return mode
	} else if info.IsDir() {
		return defaultDirMode
	}
	return defaultFileMode
}

// copyStatus copies the mode and the time, as far as dst has such things.
func copyStatus(dst WriteFS, name string, info fs.FileInfo) error {
	for _, err := range []error{
		dst.Chtimes(name, time.Time{}, info.ModTime()),
		dst.Chmod(name, copiedMode(info)),
	} {
		if err != nil && Code(err) != "ENOSYS" {
			return err
		}
	}
	return nil
}
