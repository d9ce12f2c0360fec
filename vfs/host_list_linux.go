package vfs

import (
	"bytes"
	"encoding/binary"
	"io/fs"
	"math"
	"slices"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/tameglob/tameglob/internal/screen"
	"github.com/tameglob/tameglob/internal/unixmode"
)

// fileTypes maps a d_type, which is also the top of an st_mode, to type bits.
var fileTypes = func() (types [16]fs.FileMode) {
	for i := range types {
		types[i] = fs.ModeIrregular
	}
	types[unix.DT_REG] = 0
	types[unix.DT_DIR] = fs.ModeDir
	types[unix.DT_LNK] = fs.ModeSymlink
	types[unix.DT_FIFO] = fs.ModeNamedPipe
	types[unix.DT_SOCK] = fs.ModeSocket
	types[unix.DT_BLK] = fs.ModeDevice
	types[unix.DT_CHR] = fs.ModeDevice | fs.ModeCharDevice
	return types
}()

// fileMode converts an st_mode.
func fileMode(m uint32) fs.FileMode { return fileTypes[m>>12&15] | unixmode.FileMode(m) }

// The offsets in a struct linux_dirent64, on every architecture.
const (
	direntNext   = 8
	direntReclen = 16
	direntType   = 18
	direntName   = 19
	maxDirent    = 4096 // more than any record's length
)

// direntScratch is the space that a listing borrows.
type direntScratch struct {
	records [32 << 10]byte
	names   []byte          // the names of one page, end to end
	ends    [pageSize]int32 // where each stops
	types   [pageSize]uint8
	infos   [pageSize]*fileInfo // of those that a screen has looked at
	file    screenedFile
}

var direntPool = sync.Pool{New: func() any { return new(direntScratch) }}

// direntLister reads a directory with getdents64. Every page but the last has
// pageSize entries, less those that a screen drops.
type direntLister struct {
	host    *linuxHost
	job     *screen.Job // nil if there is no screen
	fd      int
	scratch *direntScratch // nil once closed
	unread  []byte         // records from the kernel that are on no page yet
	short   bool           // they did not fill the buffer
	ended   bool           // no more follow them
}

func (h *linuxHost) list(name string, _ ListHint) (Lister, error) {
	fd, err := h.openPath(name, unix.O_RDONLY|unix.O_DIRECTORY, 0, h.native)
	if err != nil {
		return nil, err
	}
	return &direntLister{host: h, fd: fd, scratch: direntPool.Get().(*direntScratch)}, nil
}

func (l *direntLister) Next(page *Page) error {
	s := l.scratch
	*page = Page{Entries: page.Entries[:0], Last: s == nil}
	if s == nil {
		return nil
	}
	seen, count, names, unread := 0, 0, s.names[:0], l.unread
	for {
		if len(unread) == 0 {
			if page.Last = l.ended; l.ended {
				break
			}
			n, err := unix.Getdents(l.fd, s.records[:])
			if err == unix.EINTR {
				continue
			} else if err != nil {
				l.unread = nil
				clear(s.infos[:count])
				return err
			} else if n == 0 {
				page.Last = true
				break
			}
			unread, l.short = s.records[:n], n < len(s.records)-maxDirent
		}
		size := int(binary.NativeEndian.Uint16(unread[direntReclen:]))
		// Records are padded to 8 bytes, so the name ends in the last 8.
		tail := max(direntName, size-8)
		name := unread[direntName : tail+bytes.IndexByte(unread[tail:size], 0)]
		if string(name) != "." && string(name) != ".." {
			if seen == pageSize {
				break
			}
			if seen++; l.job == nil || unread[direntType] != unix.DT_REG || l.screen(name, count) {
				names = append(names, name...)
				s.ends[count], s.types[count] = int32(len(names)), unread[direntType]
				count++
			}
		}
		// ext4 marks its last record with the highest offset there is. If the buffer
		// had room for more, that spares the call that would return nothing.
		l.ended = l.short && binary.NativeEndian.Uint64(unread[direntNext:]) == math.MaxInt64
		unread = unread[size:]
	}
	all, start := string(names), int32(0)
	entries := slices.Grow(page.Entries, count)[:count]
	for i := range entries {
		entries[i], start = Entry{Name: all[start:s.ends[i]], Type: fileTypes[s.types[i]&15]}, s.ends[i]
		if info := s.infos[i]; info != nil {
			info.name, entries[i].Info, s.infos[i] = entries[i].Name, info, nil
		}
	}
	page.Entries, s.names, l.unread = entries, names, unread
	if page.Last {
		return l.Close()
	}
	return nil
}

func (l *direntLister) Close() error {
	if l.scratch != nil {
		direntPool.Put(l.scratch)
		l.scratch, l.unread = nil, nil
		closeFD(l.fd)
	}
	return nil
}
