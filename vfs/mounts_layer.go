package vfs

import (
	"context"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"
)

// namespace is the layer of a Mounts.
type namespace struct {
	table *mountTable
	ctx   context.Context // nil if not bound; later mounts obey it too
}

// noBase stands in for a missing base.
var noBase layer = &readOnly{NewMemory(&MemoryOptions{Now: func() time.Time { return time.Unix(0, 0) }}).inner}

func (n *namespace) place(name string) *mountPlace {
	root := n.table.root.Load()
	p := &mountPlace{name: name, mount: root, at: ".", node: root, covered: "."}
	for elem, end := range elements(name) {
		child := p.node.children[elem]
		if child == nil {
			break
		}
		if p.node, p.covered = child, name[:end]; child.fsys != nil {
			p.mount, p.at = child, p.covered
		}
	}
	if p.fsys, p.rel = p.mount.fsys, relative(name, p.at); p.fsys == nil {
		p.fsys = noBase
	} else if n.ctx != nil {
		p.fsys = p.fsys.bind(n.ctx)
	}
	return p
}

func (n *namespace) parts() []layer                 { return n.table.layers() }
func (n *namespace) bind(ctx context.Context) layer { return &namespace{n.table, ctx} }

func (n *namespace) traits() Traits {
	all := Traits{NoLinks: true}
	for _, l := range n.table.layers() {
		all = combine(all, l.traits())
	}
	return all
}

func (n *namespace) probe(name string, follow bool) *linkError {
	p := n.place(name)
	if p.inTable() {
		return nil
	}
	return asLink(p.translate(p.fsys.probe(p.rel, follow).err()))
}

func (n *namespace) stat(name string, follow bool) (fs.FileInfo, error) {
	p := n.place(name)
	info, err := p.fsys.stat(p.rel, follow)
	err = p.translate(err)
	if p.isParent() && (notExist(err) || err == nil && (!info.IsDir() || p.fsys == noBase)) {
		epoch := time.Unix(0, 0)
		meta := Meta{Dev: n.table.dev, Ino: p.node.id, Nlink: 1, Atime: epoch, Ctime: epoch}
		return &fileInfo{mode: fs.ModeDir | defaultDirMode, mtime: epoch, meta: meta}, nil
	} else if err != nil {
		return nil, err
	}
	return p.info(info), nil
}

func (n *namespace) readLink(name string) (string, error) {
	p := n.place(name)
	if p.inTable() {
		return "", errInvalid
	}
	target, err := p.fsys.readLink(p.rel)
	if err == nil && p.at != "." && strings.HasPrefix(target, "/") {
		var info fs.FileInfo
		if info, err = p.fsys.stat(p.rel, false); err == nil && onMachine(info) {
			target = p.fromMachine(target)
		}
	}
	return target, p.translate(err)
}

func (n *namespace) list(name string, hint ListHint) (Lister, error) {
	p := n.place(name)
	m := &mergeLister{optional: p.isParent()}
	if p.at != "." {
		m.keep = func(e *Entry, _ bool) (bool, error) {
			if e.Info != nil {
				e.Info = p.info(e.Info)
			}
			return true, nil
		}
	}
	if p.inTable() {
		for _, child := range slices.Sorted(maps.Keys(p.node.children)) {
			if strings.HasPrefix(child, hint.Prefix) && !p.node.children[child].unlisted {
				m.add(Entry{Name: child, Type: fs.ModeDir})
				m.mixed = true
			}
		}
	}
	lister, err := m.open(p.fsys, p.rel, hint)
	return lister, p.translate(err)
}

// create calls op, which may make p's name. A parent that only the table has is
// made in the file system first.
func (p *mountPlace) create(op func() error) error {
	err := p.translate(op())
	if p.covered == p.at || parent(p.name) != p.covered || !notExist(err) {
		return err
	}
	dir := relative(p.covered, p.at)
	if !notExist(statDir(p.fsys, dir)) {
		return err
	}
	fsys := newFS(p.fsys)
	made, err := mkdirAll(fsys, dir, defaultDirMode)
	if err != nil {
		return err
	}
	if err = p.translate(op()); err != nil {
		removeDirs(fsys, made)
	}
	return err
}

func (n *namespace) open(name string, flag int, perm fs.FileMode) (h *handle, err error) {
	p := n.place(name)
	switch {
	case p.inTable() && exclusive(flag):
		return nil, syscall.EEXIST
	case p.inTable() && mayChange(flag):
		return nil, syscall.EISDIR
	case p.isParent():
		info, err := n.stat(name, true)
		return dirHandle(info), err
	}
	open := func() (err error) {
		h, err = p.fsys.open(p.rel, flag, perm)
		return err
	}
	if flag&os.O_CREATE != 0 {
		err = p.create(open)
	} else {
		err = p.translate(open())
	}
	if err != nil {
		return nil, err
	}
	h.editStat(p.info)
	return h, nil
}

func (n *namespace) apply(c change) error {
	p := n.place(c.name)
	if c.to != "" {
		return n.applyTwo(c, p, n.place(c.to))
	}
	if p.inTable() {
		switch {
		case c.kind == OpWrite:
			return syscall.EISDIR
		case c.creates():
			return syscall.EEXIST
		case c.kind == OpRemove && p.isParent():
			return syscall.ENOTEMPTY
		case c.kind == OpRemove || c.kind == OpRemoveAll:
			return errMounted
		case p.isParent() && statDir(p.fsys, p.rel) != nil:
			return syscall.EROFS
		}
	}
	if c.kind == OpSymlink && p.at != "." && c.target[0] == '/' {
		// The whole machine has no way to store a target outside itself.
		if root, err := p.fsys.stat(".", true); err == nil && onMachine(root) {
			if !within(c.target[1:], p.at) {
				return syscall.EXDEV
			}
			c.target = "/" + strings.TrimPrefix(c.target[1+len(p.at):], "/")
		}
	}
	if c.name = p.rel; c.creates() {
		return p.create(func() error { return p.fsys.apply(c) })
	}
	return p.translate(p.fsys.apply(c))
}

// applyTwo renames or links.
func (n *namespace) applyTwo(c change, from, to *mountPlace) error {
	switch {
	case c.kind == OpRename && (from.inTable() || to.inTable()):
		return errMounted
	case from.mount.id == to.mount.id && !from.inTable() && !to.inTable():
		c.name, c.to = from.rel, to.rel
		return to.create(func() error { return from.fsys.apply(c) })
	}
	// Other faults come before the crossing, as on Linux.
	err := statParent(n, c.name)
	if err == nil && c.kind == OpLink {
		_, err = n.stat(c.name, false)
	}
	if err == nil {
		err = statParent(n, c.to)
	}
	if err != nil {
		return err
	}
	if c.kind == OpLink {
		if _, err := n.stat(c.to, false); err == nil {
			return syscall.EEXIST
		} else if from.mount.id == to.mount.id {
			return syscall.EPERM // it is a directory
		}
	}
	return syscall.EXDEV
}
