package agentfs

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"syscall"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/internal/backend"
)

const (
	accessFlags = os.O_RDONLY | os.O_WRONLY | os.O_RDWR
	knownFlags  = accessFlags | os.O_APPEND | os.O_CREATE | os.O_EXCL | os.O_TRUNC | os.O_SYNC
)

var errSpecial = backend.Coded(errors.New("not a regular file, a directory or a link"), syscall.EINVAL)

func (n *inode) checkRegular() error {
	switch {
	case n.is(typeDir):
		return syscall.EISDIR
	case !n.is(typeFile):
		return errSpecial
	}
	return nil
}

// Open opens a file or a directory for reading. A file is an [io.Seeker] and an
// [io.ReaderAt].
func (f *FS) Open(name string) (fs.File, error) {
	opened, err := f.OpenFile(name, os.O_RDONLY, 0)
	if d, ok := opened.(dir); ok {
		return d.Dir, nil
	}
	return opened, err
}

// OpenFile opens a file with the flags of [os.OpenFile]. Each call on the file
// is one transaction, and nothing is held between them. It follows the file
// through renames. Once the file's last name is removed, calls are ESTALE,
// because the schema has no place for a file without one.
func (f *FS) OpenFile(name string, flag int, perm fs.FileMode) (vfs.File, error) {
	writes := flag&accessFlags != os.O_RDONLY
	creates, truncates := flag&os.O_CREATE != 0, flag&os.O_TRUNC != 0
	exclusive := creates && flag&os.O_EXCL != 0
	if flag&^knownFlags != 0 || flag&accessFlags == accessFlags || truncates && !writes {
		return nil, backend.PathError("open", name, backend.ErrInvalid)
	}
	transact := f.look
	if writes || creates {
		transact = f.change
	}
	var p *place
	err := transact("open", name, func(t *tx) (err error) {
		switch p, err = t.locate(name, !exclusive); {
		case err != nil:
			return err
		case p.node == nil && !creates:
			return syscall.ENOENT
		case p.node == nil && !truncates && (!exclusive || flag&os.O_APPEND != 0): // it counts on any old contents
			if err := t.refuseIfInBase(p.path(), "the base may have this file, whose contents would be lost"); err != nil {
				return err
			}
			fallthrough
		case p.node == nil || exclusive:
			return t.create(p, typeFile|unixPerm(perm))
		case p.node.is(typeDir) && !writes && !creates:
			return nil
		}
		if err := p.node.checkRegular(); err != nil {
			return err
		}
		if truncates {
			return t.overwrite(p)
		}
		return t.checkSize(p.node)
	})
	switch {
	case err != nil:
		return nil, err
	case p.node.is(typeDir):
		return dir{&backend.Dir{FS: f, Name: name, Info: f.info(name, p.node)}}, nil
	}
	return &file{fsys: f, name: name, ino: p.node.ino, flag: flag}, nil
}

// ReadFile returns a file's contents, as they were at one moment.
func (f *FS) ReadFile(name string) ([]byte, error) {
	data := []byte{}
	err := f.look("open", name, func(t *tx) error {
		p, err := t.find(name, true)
		if err != nil {
			return err
		}
		if err := p.node.checkRegular(); err != nil {
			return err
		}
		if err := t.checkSize(p.node); err != nil || p.node.size == 0 {
			return err
		}
		if p.node.size > math.MaxInt32 {
			return backend.Coded(errors.New("a file of 2 GiB or more cannot be read whole"), syscall.EFBIG)
		}
		data = make([]byte, p.node.size)
		return t.readAt(p.node.ino, data, 0)
	})
	if err != nil {
		return nil, err
	}
	return data, nil
}

// A dir is an open directory with the methods that a vfs.File must have.
type dir struct{ *backend.Dir }

func (d dir) ReadAt(p []byte, _ int64) (int, error)  { return d.Read(p) }
func (d dir) WriteAt(p []byte, _ int64) (int, error) { return d.Write(p) }
func (d dir) Write([]byte) (int, error)              { return 0, d.fail("write", syscall.EBADF) }
func (d dir) Seek(int64, int) (int64, error)         { return 0, d.fail("seek", syscall.EISDIR) }
func (d dir) Truncate(int64) error                   { return d.fail("truncate", backend.ErrInvalid) }
func (d dir) fail(op string, err error) error        { return backend.PathError(op, d.Name, err) }
