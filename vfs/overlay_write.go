package vfs

import (
	"io/fs"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"
)

func (u *union) open(name string, flag int, perm fs.FileMode) (h *handle, err error) {
	if mayChange(flag) {
		info, inUpper, err := u.find(name, !exclusive(flag))
		switch {
		case notExist(err) && flag&os.O_CREATE != 0:
			err = u.prepareParent(name)
		case err != nil:
		case exclusive(flag):
			err = syscall.EEXIST
		case info.IsDir():
			err = syscall.EISDIR
		case !canWrite(flag):
			flag = os.O_RDONLY
		case !inUpper:
			err = u.copyUp(name, info, flag&os.O_TRUNC == 0)
		}
		if err != nil {
			return nil, err
		}
	}
	inUpper, err := u.read(name, func(l layer, name string) (err error) {
		h, err = l.open(name, flag, perm)
		return err
	})
	if err != nil {
		return nil, err
	}
	if name == "." && !u.rootUp {
		info, err := u.stat(name, true)
		return dirHandle(info), err
	}
	h.editStat(func(info fs.FileInfo) fs.FileInfo { return u.info(info, inUpper) })
	if inUpper || perm == copyingOut {
		return h, nil
	}
	return h.capAt(u.limit)
}

func (u *union) apply(c change) error {
	if c.kind == OpRename {
		return u.rename(c)
	}
	info, inUpper, err := u.find(c.name, c.follows())
	switch {
	case c.creates() && notExist(err):
		err = u.prepareParent(c.name)
	case err != nil:
	case c.kind == OpWrite && info.IsDir():
		err = syscall.EISDIR
	case c.kind == OpWrite && !inUpper && !c.appends:
		return u.replace(c, info)
	case c.kind == OpMkdir || c.kind == OpSymlink:
		err = syscall.EEXIST
	case c.kind == OpRemove || c.kind == OpRemoveAll:
		return u.remove(c, info, inUpper)
	case c.kind == OpLink:
		err = u.prepareLink(c.to, info)
	}
	if err == nil && info != nil && !inUpper {
		err = u.copyUp(c.name, info, true)
	}
	if err != nil {
		return err
	}
	return u.upper.apply(c)
}

// prepareParent checks name's directory, and has it in the upper layer.
func (u *union) prepareParent(name string) error {
	if err := statParent(u, name); err != nil {
		return err
	}
	return u.copyUpDir(parent(name))
}

func (u *union) prepareLink(to string, src fs.FileInfo) error {
	if _, _, err := u.find(to, false); err == nil {
		return syscall.EEXIST
	} else if !notExist(err) {
		return err
	}
	if err := u.prepareParent(to); err != nil || !src.IsDir() {
		return err
	}
	return syscall.EPERM
}

// copyUpDir has a directory and its parents in the upper layer, without their
// contents.
func (u *union) copyUpDir(dir string) error {
	type missing struct {
		name string
		info fs.FileInfo
	}
	var todo []missing
	for ; ; dir = parent(dir) {
		info, inUpper, err := u.find(dir, true)
		if err != nil {
			return cause(err)
		} else if inUpper {
			break
		}
		if todo = append(todo, missing{dir, info}); dir == "." {
			break
		}
	}
	for _, m := range slices.Backward(todo) {
		if m.name == "." {
			if err := u.copyStatus(".", m.info); err != nil {
				return err
			}
			u.rootUp = true
		} else if err := u.standIn(m.name, m.info, change{kind: OpMkdir}); err != nil {
			return err
		}
	}
	return nil
}

// copyUp has a lower file in the upper layer, empty unless contents is set.
func (u *union) copyUp(name string, info fs.FileInfo, contents bool) error {
	if info.IsDir() {
		return u.copyUpDir(name)
	}
	low, _ := u.lowerName(name)
	c := change{kind: OpWrite}
	var err error
	switch {
	case isLink(info):
		c.kind = OpSymlink
		c.target, err = u.lower.readLink(low)
	case !info.Mode().IsRegular():
		err = errSpecial
	case contents:
		var h *handle
		if h, err = u.lower.open(low, os.O_RDONLY, 0); err == nil {
			h, err = h.capAt(u.limit)
		}
		if err == nil {
			defer h.Close() //nolint:errcheck // it only read
			err = c.fill(h, info.Size())
		}
	}
	if err == nil {
		err = u.copyUpDir(parent(name))
	}
	if err != nil {
		return cause(err)
	}
	return u.standIn(name, info, c)
}

// standIn makes name in the upper layer with c, to stand for a lower file. Its
// directory keeps its time, since nothing seems to have been added.
func (u *union) standIn(name string, info fs.FileInfo, c change) error {
	dir, err := u.upper.stat(parent(name), true)
	if err != nil {
		return cause(err)
	}
	c.name, c.mode = name, 0o700
	if err = u.upper.apply(c); err == nil {
		if err = u.copyStatus(name, info); err != nil {
			_ = u.upper.apply(change{kind: OpRemove, name: name}) // the first error is the one to report
		}
	}
	u.setTime(parent(name), dir.ModTime())
	return cause(err)
}

// setTime sets the time of an upper file, as far as it can.
func (u *union) setTime(name string, t time.Time) {
	_ = u.upper.apply(change{kind: OpChtimes, name: name, mtime: t}) // the change itself has been made
}

// copyStatus gives an upper file the owner, mode and times of a lower one.
func (u *union) copyStatus(name string, info fs.FileInfo) error {
	mode := info.Mode() & modeBits
	meta, ok := MetaOf(info)
	if !ok || u.upper.apply(change{kind: OpChown, name: name, uid: int(meta.UID), gid: int(meta.GID)}) != nil {
		// Only root can give files away, and these bits go with the owner.
		mode &^= fs.ModeSetuid | fs.ModeSetgid
	}
	if isLink(info) {
		return nil
	}
	for _, c := range []change{
		{kind: OpChtimes, name: name, atime: meta.Atime, mtime: info.ModTime()},
		{kind: OpChmod, name: name, mode: mode},
	} {
		if err := u.upper.apply(c); err != nil && Code(err) != "ENOSYS" {
			return cause(err)
		}
	}
	return nil
}

// replace writes a whole file over a lower one, without reading that.
func (u *union) replace(c change, info fs.FileInfo) error {
	if !info.Mode().IsRegular() {
		return errSpecial
	}
	if err := u.copyUpDir(parent(c.name)); err != nil {
		return err
	}
	if err := u.standIn(c.name, info, c); err != nil {
		return err
	}
	u.setTime(c.name, time.Now())
	return nil
}

func (u *union) remove(c change, info fs.FileInfo, inUpper bool) error {
	if c.kind == OpRemove && info.IsDir() {
		if err := checkEmpty(u, c.name); err != nil {
			return err
		}
	}
	if inUpper {
		if err := u.upper.apply(c); err != nil {
			return err
		}
	} else if u.copyUpDir(parent(c.name)) == nil { // a full upper layer must not prevent removal
		u.setTime(parent(c.name), time.Now())
	}
	u.forget(c.name)
	return nil
}

// forget drops the marks at and below name, and hides what the lower layer has
// there.
func (u *union) forget(name string) {
	dir, base := split(name)
	if _, node := u.lowerName(dir); node != nil {
		delete(node.children, base)
	}
	if low, _ := u.lowerName(name); low != "" {
		if _, err := u.lower.stat(low, false); !absent(err) {
			*u.markAt(name) = mark{set: true}
		}
	}
}

// markAt returns the node of name, making it if need be.
func (s *overlayState) markAt(name string) *mark {
	node := &s.marks
	for elem := range elements(name) {
		if node.children[elem] == nil {
			if node.children == nil {
				node.children = map[string]*mark{}
			}
			node.children[strings.Clone(elem)] = new(mark)
		}
		node = node.children[elem]
	}
	return node
}

func (u *union) rename(c change) error {
	if _, _, err := checkRename(u, c.name, c.to); err != nil || c.name == c.to {
		return err
	}
	info, inUpper, err := u.find(c.name, false)
	if err == nil && !inUpper {
		err = u.copyUp(c.name, info, true)
	}
	if err == nil {
		err = u.copyUpDir(parent(c.to))
	}
	if err != nil {
		return err
	}
	// A directory takes its lower contents and its marks along.
	moved := mark{set: true}
	if low, node := u.lowerName(c.name); info.IsDir() {
		if node != nil {
			moved.children = node.children
		}
		if low != "" {
			if err := statDir(u.lower, low); err == nil {
				moved.lower = low
			} else if !absent(err) && asLink(err) == nil {
				return err
			}
		}
	}
	if err := u.upper.apply(c); err != nil {
		return err
	}
	u.forget(c.name)
	u.forget(c.to)
	if moved.lower != "" || len(moved.children) > 0 {
		*u.markAt(c.to) = moved
	}
	return nil
}
