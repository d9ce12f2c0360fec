package agentfs

import (
	"errors"
	"io/fs"
	"syscall"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/internal/backend"
)

var errRoot = backend.Coded(errors.New("the root cannot be removed or renamed"), syscall.EBUSY)

// Remove removes a file, a link or an empty directory.
func (f *FS) Remove(name string) error {
	return f.change("remove", name, func(t *tx) error {
		p, err := t.find(name, false)
		if err != nil {
			return err
		}
		return t.remove(p)
	})
}

// RemoveAll removes name and everything below it, in one transaction. It
// follows no link there, and a missing name is no error.
func (f *FS) RemoveAll(name string) error {
	return f.change("removeall", name, func(t *tx) error {
		p, err := t.find(name, false)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return t.refuseIfInBase("/"+name, "the base may have a file of this name")
		case err == nil && p.parent != nil && p.node.is(typeDir):
			err = t.empty(p)
		}
		if err != nil {
			return err
		}
		return t.remove(p)
	})
}

func (t *tx) remove(p *place) error {
	if p.parent == nil {
		return errRoot
	}
	if p.node.is(typeDir) {
		var full bool
		if err := t.get(`SELECT EXISTS (SELECT 1 FROM fs_dentry WHERE parent_ino = ?)`, args{p.node.ino}, &full); err != nil {
			return err
		} else if full {
			return syscall.ENOTEMPTY
		}
	}
	if err := t.detach(p); err != nil {
		return err
	}
	return t.release(p.node)
}

// baseMayAdd is why a directory of an overlay can be neither removed nor renamed.
const baseMayAdd = "the directory may have further entries there"

// detach takes the name p away from its inode.
func (t *tx) detach(p *place) error {
	if p.node.is(typeDir) {
		if err := t.refuseOverlay(baseMayAdd); err != nil {
			return err
		}
	}
	dir := p.parent.node
	if err := t.exec(`DELETE FROM fs_dentry WHERE parent_ino = ? AND name = ? COLLATE BINARY`, dir.ino, p.base); err != nil {
		return err
	}
	if err := t.whiteOut(p); err != nil {
		return err
	}
	return t.touch(dir, p.node, -1)
}

// release accounts for a name that an inode has lost. A directory has only one,
// whatever its count: some writers add its subdirectories to that.
func (t *tx) release(n *inode) error {
	if n.nlink > 1 && !n.is(typeDir) {
		return t.update(n.ino, `nlink = nlink - 1`)
	}
	for _, query := range []string{
		`DELETE FROM fs_data WHERE ino = ?`, `DELETE FROM fs_symlink WHERE ino = ?`, `DELETE FROM fs_inode WHERE ino = ?`,
	} {
		if err := t.exec(query, n.ino); err != nil {
			return err
		}
	}
	return t.forgetOrigin(n.ino)
}

// empty removes everything below a directory, skipped entries too. It refuses a
// cycle, through which it would remove what is above.
func (t *tx) empty(top *place) error {
	if err := top.enter(); err != nil {
		return err
	}
	if err := t.refuseOverlay(baseMayAdd); err != nil {
		return err
	}
	above := map[int64]bool{}
	for p := top; p != nil; p = p.parent {
		above[p.node.ino] = true
	}
	for todo := []int64{top.node.ino}; len(todo) > 0; {
		dir := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		var children []int64
		var child int64
		err := t.each(`DELETE FROM fs_dentry WHERE parent_ino = ? RETURNING ifnull(ino|0, 0)`, args{dir}, []any{&child}, func() error {
			children = append(children, child)
			return nil
		})
		if err != nil {
			return err
		}
		for _, ino := range children {
			// Read now, since a hard link before it may have changed the count.
			n, err := t.inode(ino)
			switch {
			case errors.Is(err, errNoRow):
				continue
			case above[ino]:
				return errCycle
			case err == nil:
				err = t.release(n)
			}
			if err != nil {
				return err
			}
			if n.is(typeDir) {
				todo = append(todo, ino) // once, as its inode is gone
			}
		}
	}
	return nil
}

// Rename moves a file as rename(2) does: a directory can replace an empty
// directory, and anything else can replace anything but a directory.
func (f *FS) Rename(oldname, newname string) error {
	if !vfs.ValidName(newname) {
		return backend.PathError("rename", newname, backend.ErrInvalid)
	}
	return f.change("rename", oldname, func(t *tx) error {
		if oldname == "." || newname == "." {
			return errRoot
		}
		from, err := t.locate(oldname, false)
		if err != nil {
			return err
		}
		to, err := t.locate(newname, false)
		if err != nil {
			return err
		}
		switch src, dst := from.node, to.node; {
		case src == nil:
			return syscall.ENOENT
		case dst != nil && dst.ino == src.ino:
			return nil
		case to.inside(src.ino):
			return backend.ErrInvalid
		case dst == nil:
			err = to.checkFree()
		case from.inside(dst.ino):
			return syscall.ENOTEMPTY
		case src.is(typeDir) && !dst.is(typeDir):
			return syscall.ENOTDIR
		case !src.is(typeDir) && dst.is(typeDir):
			return syscall.EISDIR
		default:
			err = t.remove(to)
		}
		if err != nil {
			return err
		}
		if err := t.detach(from); err != nil {
			return err
		}
		if err := t.attach(to, from.node); err != nil {
			return err
		}
		return t.update(from.node.ino, `nlink = nlink`) // only its time of change
	})
}
