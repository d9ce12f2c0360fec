package agentfs

import (
	"io/fs"
	"path"
	"time"

	"github.com/tameglob/tameglob/internal/unixmode"
	"github.com/tameglob/tameglob/vfs"
)

const rootIno = 1

// The bits of an inode's mode, which are those of stat(2).
const (
	typeMask   = 0o170000
	typeSocket = 0o140000
	typeLink   = 0o120000
	typeFile   = 0o100000
	typeBlock  = 0o060000
	typeDir    = 0o040000
	typeChar   = 0o020000
	typeFIFO   = 0o010000
)

// An inode is a row of fs_inode: a file apart from its names, which are rows of
// fs_dentry. nlink is the number of those, but see countsSubdirectories.
type inode struct {
	ino, mode, nlink, uid, gid, size int64
	atime, mtime, ctime              stamp
}

type stamp struct{ sec, nsec int64 }

func stampOf(t time.Time) stamp { return stamp{t.Unix(), int64(t.Nanosecond())} }

func (s stamp) time() time.Time { return time.Unix(s.sec, min(max(s.nsec, 0), 999_999_999)) }

// inodeColumns selects what fields reads, from fs_inode as i. A column can hold
// any type, and "|" makes an integer of it. In a LEFT JOIN, a missing inode has
// the number 0.
const inodeColumns = `ifnull(i.ino|0, 0), ifnull(i.mode|0, 0), ifnull(i.nlink|0, 0),
	ifnull(i.uid|0, 0), ifnull(i.gid|0, 0), ifnull(i.size|0, 0),
	ifnull(i.atime|0, 0), ifnull(i.atime_nsec|0, 0), ifnull(i.mtime|0, 0), ifnull(i.mtime_nsec|0, 0),
	ifnull(i.ctime|0, 0), ifnull(i.ctime_nsec|0, 0)`

func (n *inode) fields() []any {
	return []any{
		&n.ino, &n.mode, &n.nlink, &n.uid, &n.gid, &n.size,
		&n.atime.sec, &n.atime.nsec, &n.mtime.sec, &n.mtime.nsec, &n.ctime.sec, &n.ctime.nsec,
	}
}

func (n *inode) is(kind int64) bool { return n.mode&typeMask == kind }

// countsSubdirectories reports whether a directory's link count is kept as on
// Unix: 2, and 1 more for each directory in it. The Rust SDK, and so the agentfs
// command, does that. SPEC.md and the other SDKs give every directory 1, which
// tools such as find take for "unknown". Each directory stays with its way, and
// a new one follows its parent.
func (n *inode) countsSubdirectories() bool { return n.nlink >= unixDirLinks }

// unixDirLinks are an empty directory's name in its parent, and its own ".".
const unixDirLinks = 2

// inode returns errNoRow if there is none of that number.
func (t *tx) inode(ino int64) (*inode, error) {
	n := new(inode)
	return n, t.get(`SELECT `+inodeColumns+` FROM fs_inode i WHERE i.ino = ?`, args{ino}, n.fields()...)
}

// newInode adds an inode that is about to get its first name.
func (t *tx) newInode(mode, nlink int64) (*inode, error) {
	now := stampOf(t.now)
	n := &inode{mode: mode, nlink: nlink, atime: now, mtime: now, ctime: now}
	return n, t.get(`INSERT INTO fs_inode (mode, nlink, atime, atime_nsec, mtime, mtime_nsec, ctime, ctime_nsec)
		VALUES (?1, ?4, ?2, ?3, ?2, ?3, ?2, ?3) RETURNING ino`, args{mode, now.sec, now.nsec, nlink}, &n.ino)
}

// update makes assignments, which are constant text, and sets the time of the
// change of status.
func (t *tx) update(ino int64, assignments string, params ...any) error {
	params = append(params, t.now.Unix(), t.now.Nanosecond(), ino)
	return t.exec(`UPDATE fs_inode SET `+assignments+`, ctime = ?, ctime_nsec = ? WHERE ino = ?`, params...)
}

// touch records that a directory has gained a name for child, if change is 1, or
// lost one, if it is -1.
func (t *tx) touch(dir, child *inode, change int64) error {
	if child.is(typeDir) && dir.countsSubdirectories() {
		dir.nlink = max(dir.nlink+change, unixDirLinks)
	}
	return t.update(dir.ino, `nlink = ?, mtime = ?, mtime_nsec = ?`, dir.nlink, t.now.Unix(), t.now.Nanosecond())
}

// setSize records a change of contents.
func (t *tx) setSize(n *inode, size int64) error {
	n.size = size
	return t.update(n.ino, `size = ?, mtime = ?, mtime_nsec = ?`, size, t.now.Unix(), t.now.Nanosecond())
}

// unixPerm returns the bits of mode that Chmod sets.
func unixPerm(mode fs.FileMode) int64 { return int64(unixmode.Bits(mode)) }

func (n *inode) fileMode() fs.FileMode {
	mode := unixmode.FileMode(uint32(n.mode))
	switch n.mode & typeMask {
	case typeFile:
		return mode
	case typeDir:
		return mode | fs.ModeDir
	case typeLink:
		return mode | fs.ModeSymlink
	case typeFIFO:
		return mode | fs.ModeNamedPipe
	case typeSocket:
		return mode | fs.ModeSocket
	case typeBlock:
		return mode | fs.ModeDevice
	case typeChar:
		return mode | fs.ModeDevice | fs.ModeCharDevice
	}
	return mode | fs.ModeIrregular
}

type info struct {
	name string
	dev  uint64
	node inode
}

func (s *store) info(name string, n *inode) fs.FileInfo { return &info{path.Base(name), s.dev, *n} }

func (i *info) Name() string       { return i.name }
func (i *info) Size() int64        { return max(i.node.size, 0) }
func (i *info) Mode() fs.FileMode  { return i.node.fileMode() }
func (i *info) ModTime() time.Time { return i.node.mtime.time() }
func (i *info) IsDir() bool        { return i.node.is(typeDir) }

func (i *info) Sys() any {
	n := &i.node
	return &vfs.Meta{
		Dev: i.dev, Ino: uint64(n.ino), Nlink: uint64(max(n.nlink, 0)), UID: uint32(n.uid), GID: uint32(n.gid),
		Blocks: int64((uint64(i.Size()) + 511) / 512), Atime: n.atime.time(), Ctime: n.ctime.time(),
	}
}
