package vfs

import (
	"errors"
	"io/fs"
	"os"
	"slices"
)

const (
	defaultFileMode = 0o644
	defaultDirMode  = 0o755
)

// Exists reports whether name leads to a file. A broken link does not. An error
// other than absence, such as a refusal, is returned.
func Exists(fsys fs.FS, name string) (bool, error) {
	_, err := statAny(fsys, name)
	if absent(err) || Code(err) == "ELOOP" {
		return false, nil
	}
	return err == nil, err
}

// WriteFile replaces the contents of a file, which it makes with perm if need
// be, and missing parents with 0755. If there is no room, or the write is
// refused, what was there stays.
func WriteFile(fsys WriteFS, name string, data []byte, perm fs.FileMode) error {
	return outside(fsys).WriteFile(name, data, perm)
}

// AppendFile is [WriteFile], but adds data at the end.
func AppendFile(fsys WriteFS, name string, data []byte, perm fs.FileMode) error {
	return outside(fsys).write(change{kind: OpWrite, name: name, data: data, mode: perm, appends: true})
}

// Truncate sets the size of a file, adding zeros if it grows.
func Truncate(fsys WriteFS, name string, size int64) error {
	flag := os.O_WRONLY
	if size < 0 {
		return pathError("truncate", name, errInvalid)
	} else if size == 0 {
		flag |= os.O_TRUNC // spares an overlay the copy
	}
	if fsys == nil {
		return pathError("truncate", name, errUnset)
	}
	f, err := fsys.OpenFile(name, flag, 0)
	if err != nil {
		return err
	}
	return closeAfter(f, f.Truncate(size))
}

// Chown is Lchown, but follows a link at the end of name.
func Chown(fsys WriteFS, name string, uid, gid int) error {
	found, err := RealPath(fsys, name)
	if err == nil {
		err = fsys.Lchown(found, uid, gid)
	}
	return pathError(string(OpChown), name, err)
}

// MkdirAll makes a directory and its missing parents, all with perm. If it
// fails, it removes those that it made.
func MkdirAll(fsys WriteFS, name string, perm fs.FileMode) error {
	_, err := mkdirAll(fsys, name, perm)
	return err
}

// mkdirAll returns the directories that it made, outermost first.
func mkdirAll(fsys WriteFS, name string, perm fs.FileMode) (made []string, err error) {
	if !ValidName(name) {
		return nil, pathError(string(OpMkdir), name, errInvalid)
	} else if layerOf(fsys) == (unset{errUnset}) {
		return nil, pathError(string(OpMkdir), name, errUnset)
	}
	// name[:have] is the deepest part that is not missing. If it may not be looked
	// at, Mkdir has the last word on it.
	var found fs.FileInfo
	var foundErr error
	have := existingPart(name, func(dir string) bool {
		info, err := statAny(fsys, dir)
		if !absent(err) {
			found, foundErr = info, err
		}
		return !absent(err)
	})
	if have > 0 && foundErr == nil && !found.IsDir() {
		return nil, pathError(string(OpMkdir), name[:have], errNotDir)
	}
	for _, end := range elements(name) {
		if end < have || end == have && foundErr == nil {
			continue
		}
		dir := name[:end]
		if err := fsys.Mkdir(dir, perm); err == nil {
			made = append(made, dir)
		} else if info, statErr := statAny(fsys, dir); statErr != nil || !info.IsDir() {
			removeDirs(fsys, made)
			return nil, err
		}
	}
	return made, nil
}

// removeDirs undoes mkdirAll.
func removeDirs(fsys WriteFS, dirs []string) {
	for _, dir := range slices.Backward(dirs) {
		_ = fsys.Remove(dir) // it stays if somebody has put a file there
	}
}

// withParents calls write, and again after making name's parents if it must.
func withParents(fsys WriteFS, op, name string, write func() error) error {
	err := write()
	if !notExist(err) || parent(name) == "." {
		return err
	}
	made, dirErr := mkdirAll(fsys, parent(name), defaultDirMode)
	if Code(dirErr) == "EEXIST" {
		return err // a parent is a broken link
	} else if dirErr != nil {
		return pathError(op, name, dirErr)
	}
	if err = write(); err != nil {
		removeDirs(fsys, made)
	}
	return err
}

// RemoveAll removes name and everything below it. It follows no link there, and
// a missing name is no error.
func RemoveAll(fsys WriteFS, name string) error {
	return outside(fsys).RemoveAll(name)
}

// removeTree is OpRemoveAll for a layer that has nothing better.
func removeTree(l layer, name string) error {
	err := l.apply(change{kind: OpRemove, name: name})
	if code := Code(err); code != "ENOTEMPTY" && code != "EEXIST" && code != "EACCES" || statDir(l, name) != nil {
		return err
	}
	// A directory stays on the stack until its contents are gone.
	type pending struct {
		name string
		read bool // there is nothing below it, or it is on the stack
	}
	for todo := []pending{{name: name}}; len(todo) > 0; {
		top := &todo[len(todo)-1]
		at := top.name
		var err error
		if top.read {
			todo = todo[:len(todo)-1]
			err = l.apply(change{kind: OpRemove, name: at})
		} else {
			top.read = true
			var entries []Entry
			entries, err = entriesOf(l, at, ListHint{})
			for _, e := range entries {
				todo = append(todo, pending{join(at, e.Name), !e.Type.IsDir()})
			}
		}
		if err != nil && !notExist(err) {
			return cause(err)
		}
	}
	return nil
}

// writeWhole is OpWrite for a layer that has nothing better. It writes the part
// beyond the old end first: that is where room runs out, and it can be undone.
func writeWhole(l layer, c change) error {
	if c.appends {
		return appendWhole(l, c)
	}
	return editFile(l, c.name, 0, c.mode, func(f File) error {
		info, err := f.Stat()
		if err != nil {
			return err
		}
		if c.stream != nil {
			if err = c.stream.take(); err == nil && info.Mode().IsRegular() {
				err = c.stream.replace(f, info.Size())
			} else if err == nil {
				_, err = copyInChunks(f, c.stream)
			}
			return err
		}
		if !info.Mode().IsRegular() {
			_, err := f.Write(c.data)
			return err
		}
		old, size := info.Size(), int64(len(c.data))
		if size > old {
			if _, err := f.WriteAt(c.data[old:], old); err != nil {
				_ = f.Truncate(old) // the first error is the one to report
				return err
			}
		}
		if head := c.data[:min(old, size)]; len(head) > 0 {
			if _, err := f.WriteAt(head, 0); err != nil {
				return err
			}
		}
		if size < old {
			return f.Truncate(size)
		}
		return nil
	})
}

// appendWhole is writeWhole for an append. It takes back a write that was cut short.
func appendWhole(l layer, c change) error {
	return editFile(l, c.name, os.O_APPEND, c.mode, func(f File) error {
		n, err := f.Write(c.data)
		if err != nil && n > 0 {
			if info, statErr := f.Stat(); statErr == nil {
				_ = f.Truncate(info.Size() - int64(n)) // the first error is the one to report
			}
		}
		return err
	})
}

// editFile opens or makes a file for edit, and removes a new one if edit fails.
func editFile(l layer, name string, flag int, perm fs.FileMode, edit func(File) error) error {
	flag |= os.O_WRONLY
	h, err := l.open(name, flag|os.O_CREATE|os.O_EXCL, perm)
	made := err == nil
	if errors.Is(err, fs.ErrExist) {
		h, err = l.open(name, flag|os.O_CREATE, perm)
	}
	if err != nil {
		return err
	}
	h.name, h.flag = name, flag
	if err = closeAfter(h, edit(h)); err != nil && made {
		_ = l.apply(change{kind: OpRemove, name: name}) // the first error is the one to report
	}
	return err
}

// closeAfter closes a file that was written to, and returns the first error.
func closeAfter(f fs.File, err error) error {
	if closeErr := f.Close(); err == nil {
		return closeErr
	}
	return err
}
