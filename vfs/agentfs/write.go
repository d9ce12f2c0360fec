package agentfs

import (
	"errors"
	"io/fs"
	"path"
	"strings"
	"syscall"
	"time"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// checkFree fails unless an entry can be added at p.
func (p *place) checkFree() error {
	switch {
	case p.node != nil:
		return syscall.EEXIST
	case len(p.base) > maxNameBytes:
		return syscall.ENAMETOOLONG
	}
	return nil
}

// attach gives an inode the name p, which is free.
func (t *tx) attach(p *place, n *inode) error {
	err := t.exec(`INSERT INTO fs_dentry (name, parent_ino, ino) VALUES (?, ?, ?)`, p.base, p.parent.node.ino, n.ino)
	if err != nil {
		return err
	}
	p.node = n
	if err := t.reveal(p); err != nil {
		return err
	}
	return t.touch(p.parent.node, n, +1)
}

// create makes an inode at p.
func (t *tx) create(p *place, mode int64) error {
	if err := p.checkFree(); err != nil {
		return err
	}
	nlink := int64(1)
	if mode&typeMask == typeDir && p.parent.node.countsSubdirectories() {
		nlink = unixDirLinks
	}
	n, err := t.newInode(mode, nlink)
	if err != nil {
		return err
	}
	return t.attach(p, n)
}

// Mkdir makes a directory in one that exists.
func (f *FS) Mkdir(name string, perm fs.FileMode) error {
	return f.change("mkdir", name, func(t *tx) error {
		p, err := t.locate(name, false)
		if err != nil {
			return err
		}
		return t.create(p, typeDir|unixPerm(perm))
	})
}

// WriteFile replaces the contents of a file, in one transaction. It makes the
// file with perm if need be, and missing parents with 0755.
func (f *FS) WriteFile(name string, data []byte, perm fs.FileMode) error {
	return f.change("write", name, func(t *tx) error {
		p, err := t.locate(name, true)
		if errors.Is(err, fs.ErrNotExist) {
			if err = t.makeParents(name); err == nil {
				p, err = t.locate(name, true)
			}
		}
		switch {
		case err != nil:
		case p.node == nil:
			err = t.create(p, typeFile|unixPerm(perm))
		default:
			if err = p.node.checkRegular(); err == nil {
				err = t.overwrite(p)
			}
		}
		if err != nil || len(data) == 0 {
			return err
		}
		return t.writeAt(p.node, data, 0)
	})
}

// overwrite empties the file at p, for new contents.
func (t *tx) overwrite(p *place) error {
	// An SDK may have deleted the file with a whiteout alone.
	if err := t.reveal(p); err != nil {
		return err
	}
	return t.truncate(p.node, 0)
}

func (t *tx) makeParents(name string) error {
	dirs, _ := path.Split(name)
	for i := range len(dirs) {
		if dirs[i] != '/' {
			continue
		}
		p, err := t.locate(dirs[:i], false)
		if err == nil && p.node == nil {
			err = t.create(p, typeDir|0o755)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Symlink makes newname a symbolic link to target. An absolute target starts at
// the root of the file system.
func (f *FS) Symlink(target, newname string) error {
	return f.change("symlink", newname, func(t *tx) error {
		switch {
		case target == "":
			return syscall.ENOENT
		case strings.Contains(target, "\x00"):
			return backend.ErrInvalid
		case len(target) > maxTargetBytes:
			return syscall.ENAMETOOLONG
		}
		p, err := t.locate(newname, false)
		if err != nil {
			return err
		}
		if err := t.create(p, typeLink|0o777); err != nil {
			return err
		}
		if err := t.exec(`INSERT OR REPLACE INTO fs_symlink (ino, target) VALUES (?, ?)`, p.node.ino, target); err != nil {
			return err
		}
		return t.setSize(p.node, int64(len(target)))
	})
}

// Link makes newname a hard link to oldname, which is not followed.
func (f *FS) Link(oldname, newname string) error {
	if !vfs.ValidName(newname) {
		return backend.PathError("link", newname, backend.ErrInvalid)
	}
	return f.change("link", oldname, func(t *tx) error {
		from, err := t.find(oldname, false)
		if err != nil {
			return err
		}
		to, err := t.locate(newname, false)
		if err != nil {
			return err
		}
		if err := to.checkFree(); err != nil {
			return err
		}
		if from.node.is(typeDir) {
			return syscall.EPERM
		}
		if err := t.attach(to, from.node); err != nil {
			return err
		}
		return t.update(from.node.ino, `nlink = max(nlink, 1) + 1`)
	})
}

// Chmod sets the permission, setuid, setgid and sticky bits.
func (f *FS) Chmod(name string, mode fs.FileMode) error {
	return f.edit("chmod", name, true, func(t *tx, n *inode) error {
		return t.update(n.ino, `mode = ?`, n.mode&typeMask|unixPerm(mode))
	})
}

// Lchown sets the owner, of a link rather than its target. -1 keeps a value.
// New files belong to user and group 0.
func (f *FS) Lchown(name string, uid, gid int) error {
	return f.edit("chown", name, false, func(t *tx, n *inode) error {
		if uid != -1 {
			n.uid = int64(uint32(uid))
		}
		if gid != -1 {
			n.gid = int64(uint32(gid))
		}
		return t.update(n.ino, `uid = ?, gid = ?`, n.uid, n.gid)
	})
}

// Chtimes sets the times of access and change. The zero time keeps a value.
func (f *FS) Chtimes(name string, atime, mtime time.Time) error {
	return f.edit("chtimes", name, true, func(t *tx, n *inode) error {
		if !atime.IsZero() {
			n.atime = stampOf(atime)
		}
		if !mtime.IsZero() {
			n.mtime = stampOf(mtime)
		}
		return t.update(n.ino, `atime = ?, atime_nsec = ?, mtime = ?, mtime_nsec = ?`,
			n.atime.sec, n.atime.nsec, n.mtime.sec, n.mtime.nsec)
	})
}

func (f *FS) edit(op, name string, follow bool, fn func(*tx, *inode) error) error {
	return f.change(op, name, func(t *tx) error {
		p, err := t.find(name, follow)
		if err != nil {
			return err
		}
		return fn(t, p.node)
	})
}
