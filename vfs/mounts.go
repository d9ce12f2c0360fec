package vfs

import (
	"io/fs"
	"iter"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
)

// Mounts is one namespace of several file systems. A name belongs to the mount
// with the longest prefix of it, and links resolve in the whole namespace.
//
// The parents of a mount point are directories, whatever the file system below
// has there. Those that it lacks have mode 0755 and the Unix epoch as their
// time. Rename and Link across mounts are EXDEV. Removing or renaming a mount
// point, or a tree that holds one, is EBUSY.
type Mounts struct {
	FS
	table *mountTable
}

var (
	errMounted    = &explainedError{"a file system is mounted there", syscall.EBUSY}
	errNotMounted = invalid("no file system is mounted there")
	errNoFS       = invalid("no file system to mount")
	errMountCycle = &explainedError{"a namespace cannot be mounted in itself", syscall.ELOOP}
)

// NewMounts returns a namespace with base at its root. With a nil base, the
// mounts sit in an empty tree that is read-only.
func NewMounts(base fs.FS) *Mounts {
	table := &mountTable{dev: newDev()}
	root := &mountNode{id: newDev()}
	if base != nil {
		root.fsys = layerOf(base)
	}
	table.root.Store(root)
	return &Mounts{*newFS(&namespace{table: table}), table}
}

// Mount puts fsys at a path, which is read by [Clean] and need not exist. Links
// in it are not followed. A path that has a mount already is EBUSY. Mount and
// Unmount may be called while the namespace is in use.
func (m *Mounts) Mount(at string, fsys fs.FS) error {
	if fsys == nil {
		return pathError("mount", at, errNoFS)
	}
	l := layerOf(fsys)
	return pathError("mount", at, m.table.edit(at, func(node *mountNode) error {
		if node.fsys != nil {
			return errMounted
		} else if m.table.isIn(l) {
			return errMountCycle
		}
		node.fsys, node.id = l, newDev()
		return nil
	}))
}

// Unmount takes away the file system at a path, and does not close it. Mounts
// below it stay, and so do open files. A path without a mount is EINVAL.
func (m *Mounts) Unmount(at string) error {
	return pathError("unmount", at, m.table.edit(at, func(node *mountNode) error {
		if node.fsys == nil {
			return errNotMounted
		}
		node.fsys = nil
		return nil
	}))
}

// A mountTable is a tree of mount points and their parents. Nodes never change
// once they are in it, so readers take no lock.
type mountTable struct {
	root atomic.Pointer[mountNode]
	dev  uint64 // of the parents that exist nowhere else
}

// editing is held for a change to any table, so that two cannot form a cycle.
var editing sync.Mutex

type mountNode struct {
	children map[string]*mountNode
	fsys     layer  // nil in a parent
	id       uint64 // tells its files from those of other mounts
	unlisted bool   // it is a Machine's volume, which only its name leads to
}

// edit replaces the nodes on the way to at by copies, and lets change alter the
// last.
func (t *mountTable) edit(at string, change func(*mountNode) error) error {
	name, err := Clean("", at)
	if t == nil {
		return errUnset
	} else if err != nil {
		return err
	}
	editing.Lock()
	defer editing.Unlock()
	clone := func(n *mountNode) *mountNode {
		if n == nil {
			n = &mountNode{id: newDev()}
		}
		c := &mountNode{map[string]*mountNode{}, n.fsys, n.id, n.unlisted}
		maps.Copy(c.children, n.children)
		return c
	}
	nodes, elems := []*mountNode{clone(t.root.Load())}, []string(nil)
	for elem := range elements(name) {
		last := nodes[len(nodes)-1]
		last.children[elem] = clone(last.children[elem])
		nodes, elems = append(nodes, last.children[elem]), append(elems, elem)
	}
	if err := change(nodes[len(nodes)-1]); err != nil {
		return err
	}
	for i, elem := range slices.Backward(elems) {
		if n := nodes[i+1]; n.fsys == nil && len(n.children) == 0 {
			delete(nodes[i].children, elem)
		}
	}
	t.root.Store(nodes[0])
	return nil
}

// mounts yields the mounted file systems, each with the name of its mount point.
func (t *mountTable) mounts() iter.Seq2[string, layer] {
	return func(yield func(string, layer) bool) { t.root.Load().each(".", yield) }
}

func (n *mountNode) each(at string, yield func(string, layer) bool) bool {
	if n.fsys != nil && !yield(at, n.fsys) {
		return false
	}
	for elem, child := range n.children {
		if !child.each(join(at, elem), yield) {
			return false
		}
	}
	return true
}

// layers returns the mounted file systems.
func (t *mountTable) layers() (all []layer) {
	for _, l := range t.mounts() {
		all = append(all, l)
	}
	return all
}

// isIn reports whether l is, or wraps, a namespace on t.
func (t *mountTable) isIn(l layer) bool {
	return anyLayer(l, func(l layer) bool {
		n, ok := l.(*namespace)
		return ok && n.table == t
	})
}

// A mountPlace is a name in a namespace. With mounts at usr and at usr/lib/go,
// the name usr/lib/x has at "usr", rel "lib/x" and covered "usr/lib".
type mountPlace struct {
	name    string
	fsys    layer      // the file system that it belongs to
	mount   *mountNode // that file system's node, or the root
	at, rel string     // its mount point, and name from there
	// node is the deepest of the table on the way to name, and covered its name.
	node    *mountNode
	covered string
}

// inTable reports whether the name is a mount point or the parent of one.
func (p *mountPlace) inTable() bool { return p.covered == p.name }

// isParent reports whether the name is in the table, but no mount point.
func (p *mountPlace) isParent() bool { return p.inTable() && p.node.fsys == nil }

// translate adapts an error of the mounted file system to the namespace.
func (p *mountPlace) translate(err error) error {
	link := asLink(err)
	if p.covered != p.at {
		// A file or a link in the place of a mount point's parent is covered.
		if link != nil && len(p.name)-link.rest <= len(p.covered) ||
			Code(err) == "ENOTDIR" && statDir(p.fsys, relative(p.covered, p.at)) != nil {
			return syscall.ENOENT
		}
	}
	if link != nil && link.machine && p.at != "." {
		return &linkError{rest: link.rest, target: p.fromMachine(link.target)}
	}
	return err
}

// fromMachine moves the target of a link of the whole machine below the mount
// point.
func (p *mountPlace) fromMachine(target string) string {
	if strings.HasPrefix(target, "/") {
		return "/" + p.at + target
	}
	return target
}

// info gives each mount but the base its own devices.
func (p *mountPlace) info(info fs.FileInfo) fs.FileInfo {
	if p.at == "." {
		return info
	}
	ours := editInfo(info)
	if ours == nil {
		return info
	}
	ours.meta.Dev, ours.machine = scatter(ours.meta.Dev)+p.mount.id, false
	return ours
}
