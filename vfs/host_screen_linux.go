package vfs

import (
	"io/fs"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/tameglob/tameglob/internal/screen"
)

// SetScreen implements screen.Lister. Below a wrapper it does nothing, since the
// wrapper must see every entry and every stat.
func (l *direntLister) SetScreen(job *screen.Job) {
	if l.host.native {
		l.job = job
	}
}

// screen reports whether a regular file is to become the page's entry at index.
// Its name is in the kernel's buffer.
func (l *direntLister) screen(name []byte, index int) bool {
	f := &l.scratch.file
	f.name, f.asked = unsafe.String(&name[0], len(name)), false
	var file screen.File
	if l.job.MayStat {
		f.lister, file = l, f
	}
	if !l.job.Screen(f.name, file) {
		l.job.Dropped++
		l.job.Bytes += len(name)
		return false
	}
	if f.asked && f.found {
		info := f.info
		l.scratch.infos[index] = &info
	}
	return true
}

// A screenedFile is the file that a screen is looking at. One serves for all, so
// that a file which is dropped allocates nothing.
type screenedFile struct {
	lister       *direntLister
	name         string
	asked, found bool
	info         fileInfo
}

// Status asks relative to the open directory, which spares the kernel the path.
func (f *screenedFile) Status() fs.FileInfo {
	if !f.asked {
		var st unix.Stat_t
		// After a failure, or if another kind of file now has the name, the caller
		// asks again, and deals with that.
		f.asked = true
		f.found = unix.Fstatat(f.lister.fd, f.name, &st, unix.AT_SYMLINK_NOFOLLOW) == nil && st.Mode&unix.S_IFMT == unix.S_IFREG
		f.info = f.lister.host.describe(f.name, &st)
		f.lister.job.Stats++
	}
	if !f.found {
		return nil
	}
	return &f.info
}
