package vfs

import (
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"sync/atomic"
	"syscall"

	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// A handle is an open file of any layer. The layers adjust it on its way up.
type handle struct {
	file  fs.File
	name  string                        // as the caller gave it
	flag  int                           // as the caller gave it
	edit  func(fs.FileInfo) fs.FileInfo // applied to Stat's result, if not nil
	limit int64                         // the cap on reading, or 0

	offset atomic.Int64 // for the cap, since a file can grow or lie about its size
}

// dirHandle returns the handle of a directory. It is listed through the FS that
// opened it, so no layer has to filter open directories.
func dirHandle(info fs.FileInfo) *handle { return &handle{file: &backend.Dir{Info: info}} }

// editStat passes the results of Stat through edit.
func (h *handle) editStat(edit func(fs.FileInfo) fs.FileInfo) {
	if below := h.edit; below != nil {
		h.edit = func(info fs.FileInfo) fs.FileInfo { return edit(below(info)) }
	} else {
		h.edit = edit
	}
}

func errTooLarge(limit int64) error {
	return &explainedError{fmt.Sprintf("file is larger than the cap of %d bytes", limit), syscall.EFBIG}
}

// capAt applies a cap on reading, if limit is positive. If the file is past it
// already, capAt closes it.
func (h *handle) capAt(limit int64) (*handle, error) {
	if limit <= 0 {
		return h, nil
	}
	info, err := h.file.Stat()
	if err == nil && !info.IsDir() && info.Size() > limit {
		err = errTooLarge(limit)
	}
	if err != nil {
		_ = h.file.Close() // nothing was written
		return nil, err
	}
	if h.limit == 0 || limit < h.limit {
		h.limit = limit
	}
	return h, nil
}

// readSide returns h with only the methods of reading that its file supports.
func (h *handle) readSide() fs.File {
	type seekFile interface {
		fs.ReadDirFile
		io.Seeker
	}
	type randomFile interface {
		seekFile
		io.ReaderAt
	}
	if _, ok := h.file.(io.Seeker); !ok {
		return struct{ fs.ReadDirFile }{h}
	} else if _, ok := h.file.(io.ReaderAt); !ok {
		return struct{ seekFile }{h}
	}
	return struct{ randomFile }{h}
}

func (h *handle) fail(op string, err error) error {
	if err == io.EOF {
		return err
	}
	return pathError(op, h.name, err)
}

func (h *handle) Stat() (fs.FileInfo, error) {
	info, err := h.file.Stat()
	if err != nil {
		return nil, h.fail("stat", err)
	}
	if h.edit != nil {
		info = h.edit(info)
	}
	return named(info, h.name), nil
}

func (h *handle) Close() error { return h.fail("close", h.file.Close()) }

func (h *handle) Read(p []byte) (int, error) {
	n, err := h.file.Read(p)
	return h.finishRead(n, h.offset.Add(int64(n)), err)
}

func (h *handle) ReadAt(p []byte, off int64) (int, error) {
	r, ok := h.file.(io.ReaderAt)
	if !ok {
		return 0, h.fail("read", syscall.ESPIPE)
	} else if off < 0 {
		return 0, h.fail("read", errInvalid)
	}
	n, err := r.ReadAt(p, off)
	return h.finishRead(n, off+int64(n), err)
}

// finishRead applies the cap to a read of n bytes that stopped at offset end.
func (h *handle) finishRead(n int, end int64, err error) (int, error) {
	if h.limit > 0 && n > 0 && end > h.limit {
		n, err = int(max(0, int64(n)-(end-h.limit))), errTooLarge(h.limit)
	}
	return n, h.fail("read", err)
}

// readAll reads a file that was just opened.
func (h *handle) readAll() ([]byte, error) {
	if m, ok := h.file.(*memFile); ok {
		// In one step, so that it never sees halves of two writes.
		data := m.contents()
		if _, err := h.finishRead(len(data), int64(len(data)), nil); err != nil {
			return nil, err
		}
		return data, nil
	}
	// Unless the system vouches for it, the size is only a hint, and may be a stranger's.
	const mostOnTrust = 64 << 20
	size, most := int64(0), int64(math.MaxInt64)
	if info, err := h.file.Stat(); err == nil {
		size = min(info.Size(), mostOnTrust)
		if stored, ok := storedBytes(info); ok && h.limit == 0 {
			size, most = info.Size(), stored+maxHoles
		}
	}
	if size > most {
		return nil, h.fail("read", errHoles)
	}
	data, err := readUpTo(h, size, most)
	if err != nil {
		return nil, err
	} else if int64(len(data)) > most {
		return nil, h.fail("read", errHoles)
	}
	return data, nil
}

// maxHoles is how much more than is stored ReadFile returns, where no cap is set.
// One Truncate makes a file of a terabyte that takes no room on a disk, and a
// process that runs out of memory cannot recover. /dev/zero is the same.
const maxHoles = 256 << 20

var errHoles = &explainedError{
	fmt.Sprintf("file has over %d MiB that the disk does not hold: open it, or set a cap on reading", maxHoles>>20), syscall.EFBIG,
}

// storedBytes returns the room that a file takes, if the system has told.
func storedBytes(info fs.FileInfo) (int64, bool) {
	meta, ok := systemMeta(info)
	if i, ours := info.(*fileInfo); ours {
		meta, ok = i.meta, i.onDisk
	}
	return meta.Blocks * 512, ok
}

func (h *handle) Seek(offset int64, whence int) (int64, error) {
	s, ok := h.file.(io.Seeker)
	if !ok {
		return 0, h.fail("seek", syscall.ESPIPE)
	}
	pos, err := s.Seek(offset, whence)
	if err == nil {
		h.offset.Store(pos)
	}
	return pos, h.fail("seek", err)
}

func (h *handle) Write(p []byte) (int, error) {
	w, ok := h.file.(File)
	if !ok || !canWrite(h.flag) {
		return 0, h.fail("write", syscall.EBADF)
	}
	n, err := w.Write(p)
	h.offset.Add(int64(n))
	return n, h.fail("write", err)
}

func (h *handle) WriteAt(p []byte, off int64) (int, error) {
	w, ok := h.file.(File)
	if !ok || !canWrite(h.flag) {
		return 0, h.fail("write", syscall.EBADF)
	} else if off < 0 || h.flag&os.O_APPEND != 0 {
		return 0, h.fail("write", errInvalid)
	}
	n, err := w.WriteAt(p, off)
	return n, h.fail("write", err)
}

func (h *handle) Truncate(size int64) error {
	w, ok := h.file.(File)
	if !ok || !canWrite(h.flag) || size < 0 {
		return h.fail("truncate", errInvalid)
	}
	return h.fail("truncate", w.Truncate(size))
}

func (h *handle) ReadDir(n int) ([]fs.DirEntry, error) {
	dir, ok := h.file.(*backend.Dir)
	if !ok {
		return nil, h.fail("readdir", errNotDir)
	}
	entries, err := dir.ReadDir(n)
	return entries, h.fail("readdir", err)
}
