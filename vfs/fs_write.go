package vfs

import (
	"io/fs"
	"strings"
	"syscall"
	"time"
)

var errRoot = &explainedError{"the root cannot be removed or renamed", syscall.EBUSY}

func (f *FS) change(c change) error {
	c.mode &= modeBits
	return run(f.inside(), string(c.kind), c.op(), func(name string) error {
		if name == "." && (c.kind == OpRemove || c.kind == OpRemoveAll) {
			return errRoot
		}
		c.name = name
		return f.inside().apply(c)
	})
}

// changeTwo resolves both names of a rename or a hard link, and makes it.
func (f *FS) changeTwo(kind OpKind, oldname, newname string) (err error) {
	reached := false
	defer func() {
		if !reached {
			tellHooks(f.inside(), Op{Kind: kind, Name: oldname, NewName: newname}, err)
		}
	}()
	for _, name := range []string{oldname, newname} {
		if !ValidName(name) {
			return pathError(string(kind), name, errInvalid)
		}
		if name == "." && kind == OpRename {
			return pathError(string(kind), name, errRoot)
		}
	}
	realOf := func(name string) (found string, err error) {
		err = followIn(f.inside(), name, func(name string) error {
			found = name
			return f.inside().probe(name, false).err()
		})
		return found, err
	}
	for range maxLinks { // again only if a link appeared meanwhile
		c := change{kind: kind}
		if c.name, err = realOf(oldname); err != nil {
			break
		}
		if c.to, err = realOf(newname); err != nil {
			// A fault in the old name comes first.
			first := statParent(f.inside(), c.name)
			if first == nil && kind == OpLink {
				_, first = f.inside().stat(c.name, false)
			}
			if first == nil {
				return pathError(string(kind), newname, err)
			}
			err = first
			break
		}
		if err = f.inside().apply(c); asLink(err) == nil {
			reached = true
			break
		}
	}
	return pathError(string(kind), oldname, err)
}

// Mkdir implements [WriteFS].
func (f *FS) Mkdir(name string, perm fs.FileMode) error {
	return f.change(change{kind: OpMkdir, name: name, mode: perm})
}

// Remove implements [WriteFS].
func (f *FS) Remove(name string) error { return f.change(change{kind: OpRemove, name: name}) }

// Rename implements [WriteFS].
func (f *FS) Rename(oldname, newname string) error { return f.changeTwo(OpRename, oldname, newname) }

// Link implements [WriteFS].
func (f *FS) Link(oldname, newname string) error { return f.changeTwo(OpLink, oldname, newname) }

// Symlink implements [WriteFS]. An absolute target starts at the root of the
// file system through which the link is later followed.
func (f *FS) Symlink(target, newname string) error {
	switch {
	case target == "":
		return pathError(string(OpSymlink), newname, syscall.ENOENT)
	case strings.IndexByte(target, 0) >= 0:
		return pathError(string(OpSymlink), newname, errNUL)
	}
	return f.change(change{kind: OpSymlink, name: newname, target: target})
}

// Chmod implements [WriteFS].
func (f *FS) Chmod(name string, mode fs.FileMode) error {
	return f.change(change{kind: OpChmod, name: name, mode: mode})
}

// Lchown implements [WriteFS].
func (f *FS) Lchown(name string, uid, gid int) error {
	return f.change(change{kind: OpChown, name: name, uid: uid, gid: gid})
}

// Chtimes implements [WriteFS].
func (f *FS) Chtimes(name string, atime, mtime time.Time) error {
	return f.change(change{kind: OpChtimes, name: name, atime: atime, mtime: mtime})
}

// WriteFile is the function [WriteFile] as a method.
func (f *FS) WriteFile(name string, data []byte, perm fs.FileMode) error {
	return f.write(change{kind: OpWrite, name: name, data: data, mode: perm})
}

// write makes an OpWrite, and the missing parents of its file.
func (f *FS) write(c change) error {
	return withParents(f, string(OpWrite), c.name, func() error { return f.change(c) })
}

// RemoveAll is the function [RemoveAll] as a method.
func (f *FS) RemoveAll(name string) error {
	if err := f.change(change{kind: OpRemoveAll, name: name}); !notExist(err) {
		return err
	}
	return nil
}
