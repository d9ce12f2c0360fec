package vfs

import (
	"strconv"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tameglob/tameglob/internal/unixmode"
)

// inParent calls op with the directory that holds name, and name's last element.
func (h *linuxHost) inParent(name string, op func(dir int, base string) error) error {
	dirName, base := split(name)
	dir, err := h.openPath(dirName, crossFlags, 0, false)
	if err != nil {
		return onWayTo(name, err)
	}
	defer closeFD(dir)
	return again(func() error { return op(dir, base) })
}

func (h *linuxHost) apply(c change) error {
	switch c.kind {
	case OpWrite:
		return writeWhole(h, c)
	case OpRemoveAll:
		return removeTree(h, c.name)
	case OpChmod:
		return h.chmod(c)
	case OpChtimes, OpLink:
		fd, err := h.openPath(c.name, pathFlags(c.follows()), 0, false)
		if err != nil {
			return err
		}
		closeFD(fd)
	}
	// None of these calls follows a link at base.
	return h.inParent(c.name, func(dir int, base string) error {
		switch c.kind {
		case OpMkdir:
			return unix.Mkdirat(dir, base, unixmode.Bits(c.mode))
		case OpRemove:
			err := unix.Unlinkat(dir, base, 0)
			if err == unix.EISDIR {
				err = unix.Unlinkat(dir, base, unix.AT_REMOVEDIR)
			}
			return err
		case OpSymlink:
			return unix.Symlinkat(h.diskTarget(c.target), dir, base)
		case OpChown:
			return unix.Fchownat(dir, base, c.uid, c.gid, unix.AT_SYMLINK_NOFOLLOW)
		case OpChtimes:
			return utimensat(dir, base, c.atime, c.mtime)
		}
		return h.inParent(c.to, func(toDir int, toBase string) error {
			if c.kind == OpLink {
				return unix.Linkat(dir, base, toDir, toBase, 0)
			}
			return unix.Renameat(dir, base, toDir, toBase)
		})
	})
}

func utimensat(dir int, base string, atime, mtime time.Time) (err error) {
	times := []unix.Timespec{{Nsec: unix.UTIME_OMIT}, {Nsec: unix.UTIME_OMIT}}
	for i, t := range []time.Time{atime, mtime} {
		if t.IsZero() {
			continue
		}
		if times[i], err = unix.TimeToTimespec(t); err != nil {
			return err
		}
	}
	return unix.UtimesNanoAt(dir, base, times, unix.AT_SYMLINK_NOFOLLOW)
}

// chmod goes through a descriptor, since fchmodat would follow a link.
func (h *linuxHost) chmod(c change) error {
	fd, err := h.openPath(c.name, pathFlags(true), 0, false)
	if err != nil {
		return err
	}
	defer closeFD(fd)
	mode := unixmode.Bits(c.mode)
	err = again(func() error { return unix.Fchmodat(fd, "", mode, unix.AT_EMPTY_PATH) })
	if err == unix.EOPNOTSUPP || err == unix.EPERM {
		// Before Linux 6.6, and under some system call filters, only /proc leads
		// from such a descriptor to the file.
		if viaProc := unix.Chmod("/proc/self/fd/"+strconv.Itoa(fd), mode); viaProc != unix.ENOENT {
			return viaProc
		}
	}
	return err
}
