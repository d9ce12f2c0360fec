package vfs

import (
	"context"
	"io/fs"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sys/unix"

	"github.com/tameglob/tameglob/internal/unixmode"
)

// linuxHost is the layer of a Host on Linux. Every call starts at a descriptor
// of the directory. openat2 goes from there in one step. Where the kernel lacks
// it, and to find out which element is a link, walk takes one step for each.
type linuxHost struct {
	*hostRoot
	root    *sharedFD
	openat2 bool
	// native lets the kernel follow links for reads, as far as it can while
	// staying inside. It is for a Host with no wrapper above it.
	native bool
}

func openHost(h *HostFS) error { return openLinux(h, true) }

func openLinux(h *HostFS, tryOpenat2 bool) error {
	fd, err := openat(unix.AT_FDCWD, h.root.path, crossFlags, 0)
	if err != nil {
		return err
	}
	exact := &linuxHost{hostRoot: h.root, root: &sharedFD{fd: fd}}
	exact.root.users.Store(1)
	if tryOpenat2 {
		// Old kernels say ENOSYS, and system call filters often EPERM.
		if dot, err := openat2(fd, ".", crossFlags, 0, unix.RESOLVE_BENEATH); err == nil {
			exact.openat2 = true
			closeFD(dot)
		}
	}
	native := *exact
	native.native = exact.openat2 || exact.machine
	h.FS, h.close = FS{inner: exact, reader: &native}, exact.root.close
	return nil
}

// A sharedFD is closed when its last user leaves, so that no call can meet
// another file under the same number.
type sharedFD struct {
	fd     int
	users  atomic.Int64 // the owner is one; never rises from 0
	closed atomic.Bool
}

func (s *sharedFD) acquire() bool {
	for !s.closed.Load() {
		if n := s.users.Load(); n > 0 && s.users.CompareAndSwap(n, n+1) {
			return true
		}
	}
	return false
}

func (s *sharedFD) release() {
	if s.users.Add(-1) == 0 {
		closeFD(s.fd)
	}
}

func (s *sharedFD) close() error {
	if !s.closed.Swap(true) {
		s.release()
	}
	return nil
}

// crossFlags open a directory with only the right to cross it.
const crossFlags = unix.O_PATH | unix.O_DIRECTORY

// closeFD closes a descriptor that nothing was written to.
func closeFD(fd int) { _ = unix.Close(fd) }

// again repeats a system call that a signal interrupted.
func again(call func() error) error {
	for {
		if err := call(); err != unix.EINTR {
			return err
		}
	}
}

func openat(dir int, name string, flags int, mode uint32) (fd int, err error) {
	err = again(func() (err error) {
		fd, err = unix.Openat(dir, name, flags|unix.O_CLOEXEC, mode)
		return err
	})
	return fd, err
}

func openat2(dir int, name string, flags int, mode uint32, resolve uint64) (fd int, err error) {
	how := unix.OpenHow{Flags: uint64(flags | unix.O_CLOEXEC), Resolve: resolve}
	if flags&unix.O_PATH == 0 {
		how.Flags |= unix.O_LARGEFILE
	}
	if flags&unix.O_CREAT != 0 {
		how.Mode = uint64(mode)
	}
	err = again(func() (err error) {
		fd, err = unix.Openat2(dir, name, &how)
		return err
	})
	return fd, err
}

func readlinkat(dir int, name string) (string, error) {
	var buf [unix.PathMax]byte
	var n int
	err := again(func() (err error) {
		n, err = unix.Readlinkat(dir, name, buf[:])
		return err
	})
	if err != nil {
		return "", err
	}
	return string(buf[:n]), nil
}

// openPath opens name. O_PATH|O_NOFOLLOW opens a link at its end. Any other
// link is reported, unless native lets the kernel follow it.
func (h *linuxHost) openPath(name string, flags int, mode uint32, native bool) (fd int, err error) {
	if !h.root.acquire() {
		return -1, errClosed
	}
	defer h.root.release()
	if native && len(name) < unix.PathMax {
		if h.machine {
			return openat(h.root.fd, name, flags, mode)
		}
		// EXDEV is an absolute link or a way out, and EAGAIN a rename meanwhile.
		fd, err = openat2(h.root.fd, name, flags, mode, unix.RESOLVE_BENEATH)
		if err != unix.EXDEV && err != unix.EAGAIN {
			return fd, err
		}
	}
	err = retrySwapped(func() (err error) {
		fd, err = h.walk(name, flags, mode)
		return err
	})
	return fd, err
}

// walk opens name with two descriptors at most, and follows no link. It leaps as
// far as one path can go, 4,095 bytes. When a leap meets a link, the kernel does
// not say where, so walk goes over the rest again one element at a time.
func (h *linuxHost) walk(name string, flags int, mode uint32) (int, error) {
	dir, leap := h.root.fd, h.openat2
	leave := func() {
		if dir != h.root.fd {
			closeFD(dir)
		}
	}
	defer leave()
	for start := 0; ; {
		step := name[start:]
		if !leap {
			step, _, _ = strings.Cut(step, "/")
		} else if len(step) >= unix.PathMax {
			i := strings.LastIndexByte(step[:unix.PathMax], '/')
			if i < 0 {
				return -1, unix.ENAMETOOLONG
			}
			step = step[:i]
		}
		end, stepFlags := start+len(step), crossFlags
		if end == len(name) {
			stepFlags = flags
		}
		var fd int
		var err error
		if leap {
			fd, err = openat2(dir, step, stepFlags, mode, unix.RESOLVE_BENEATH|unix.RESOLVE_NO_SYMLINKS)
			if err == unix.ELOOP || err == unix.EAGAIN || err == unix.EXDEV {
				leap = false
				continue
			}
		} else {
			fd, err = h.step(dir, name, end, stepFlags, mode)
		}
		if err != nil || end == len(name) {
			return fd, err
		}
		leave()
		dir, start = fd, end+1
	}
}

// step opens the element of name that ends at end, in its directory.
func (h *linuxHost) step(dir int, name string, end, flags int, mode uint32) (int, error) {
	_, elem := split(name[:end])
	fd, err := openat(dir, elem, flags|unix.O_NOFOLLOW, mode)
	if err == nil && flags == unix.O_PATH {
		// That opens a link too, where the caller would follow it.
		if target, err := readlinkat(fd, ""); err == nil {
			closeFD(fd)
			return -1, h.link(name, end, target)
		}
	}
	if err != unix.ELOOP && err != unix.ENOTDIR {
		return fd, err
	}
	if target, err := readlinkat(dir, elem); err == nil {
		return -1, h.link(name, end, target)
	}
	var st unix.Stat_t
	if err == unix.ELOOP || unix.Fstatat(dir, elem, &st, unix.AT_SYMLINK_NOFOLLOW) != nil ||
		st.Mode&unix.S_IFMT == unix.S_IFDIR || st.Mode&unix.S_IFMT == unix.S_IFLNK {
		return -1, errSwapped
	}
	return -1, err
}

// pathFlags open any file without touching it.
func pathFlags(follow bool) int {
	if follow {
		return unix.O_PATH
	}
	return unix.O_PATH | unix.O_NOFOLLOW
}

func (h *linuxHost) traits() Traits             { return hostTraits() }
func (h *linuxHost) bind(context.Context) layer { return h }

func (h *linuxHost) probe(name string, follow bool) *linkError {
	fd, err := h.openPath(name, pathFlags(follow), 0, false)
	if err == nil {
		closeFD(fd)
	}
	return asLink(err)
}

func (h *linuxHost) stat(name string, follow bool) (fs.FileInfo, error) {
	var st unix.Stat_t
	if err := h.statInto(&st, name, follow); err != nil {
		return nil, err
	}
	_, base := split(name)
	info := h.describe(base, &st)
	return &info, nil
}

func (h *linuxHost) describe(base string, st *unix.Stat_t) fileInfo {
	//nolint:unconvert // the widths of the fields depend on the architecture
	return fileInfo{
		name: base, size: st.Size, mode: fileMode(st.Mode), mtime: time.Unix(st.Mtim.Unix()), machine: h.machine, onDisk: true,
		meta: Meta{
			Dev: uint64(st.Dev), Ino: st.Ino, Nlink: uint64(st.Nlink), UID: st.Uid, GID: st.Gid,
			Blocks: st.Blocks, Atime: time.Unix(st.Atim.Unix()), Ctime: time.Unix(st.Ctim.Unix()),
		},
	}
}

func (h *linuxHost) statInto(st *unix.Stat_t, name string, follow bool) error {
	if h.native && h.machine && len(name) < unix.PathMax && h.root.acquire() {
		// With nothing to confine, one call does.
		defer h.root.release()
		flags := unix.AT_SYMLINK_NOFOLLOW
		if follow {
			flags = 0
		}
		return again(func() error { return unix.Fstatat(h.root.fd, name, st, flags) })
	}
	fd, err := h.openPath(name, pathFlags(follow), 0, h.native)
	if err != nil {
		return err
	}
	defer closeFD(fd)
	return again(func() error { return unix.Fstat(fd, st) })
}

func (h *linuxHost) permits(name string, access Access, _ fs.FileInfo) error {
	if h.native && h.machine && len(name) < unix.PathMax && h.root.acquire() {
		defer h.root.release()
		return again(func() error { return unix.Faccessat(h.root.fd, name, accessMode(access), unix.AT_EACCESS) })
	}
	if h.native { // then stat has not shown that name is a real one
		if link := h.probe(name, true); link != nil {
			return link
		}
	}
	return h.inParent(name, func(dir int, base string) error {
		return unix.Faccessat(dir, base, accessMode(access), unix.AT_EACCESS|unix.AT_SYMLINK_NOFOLLOW)
	})
}

func (h *linuxHost) readLink(name string) (string, error) {
	// Translating a target takes the link's real path.
	fd, err := h.openPath(name, pathFlags(false), 0, h.native && h.machine)
	if err != nil {
		return "", err
	}
	defer closeFD(fd)
	target, err := readlinkat(fd, "")
	if err != nil {
		var st unix.Stat_t
		if unix.Fstat(fd, &st) == nil && st.Mode&unix.S_IFMT != unix.S_IFLNK {
			err = errInvalid
		}
		return "", err
	}
	return h.virtualTarget(name, target), nil
}

func (h *linuxHost) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	fd, err := h.openPath(name, flag|nonBlocking|unix.O_NOCTTY, unixmode.Bits(perm), h.native)
	if err != nil {
		return nil, err
	}
	return h.handle(os.NewFile(uintptr(fd), name), flag)
}
