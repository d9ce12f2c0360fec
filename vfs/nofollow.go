package vfs

import (
	"context"
	"io/fs"
	"syscall"
)

// NoFollow returns a view of fsys that follows no symbolic link, wherever in a
// name it is: an operation that would have to is ELOOP, and does nothing. Those
// that act on a link itself, such as Lstat, ReadLink and Remove, still do.
//
// It is for acting on a real name that was found earlier. If a directory on the
// way has since been swapped for a link, NoFollow(fsys).Remove(name) fails, where
// fsys.Remove(name) would remove some other file. That holds against other
// programs on a [Host], under any wrappers of this package. A file system from
// another package is searched for links first, which leaves a moment for a swap.
func NoFollow(fsys fs.FS) *FS { return newFS(&noFollow{layerOf(fsys)}) }

var errLinkOnTheWay = &explainedError{"a symbolic link is in the way", syscall.ELOOP}

// noFollow turns each link that the layer below reports into a failure.
type noFollow struct{ layer }

func (n *noFollow) parts() []layer                 { return []layer{n.layer} }
func (n *noFollow) bind(ctx context.Context) layer { return &noFollow{n.layer.bind(ctx)} }
func (n *noFollow) probe(string, bool) *linkError  { return nil }

// stop returns the result of op.
func (n *noFollow) stop(op Op, err error) error {
	if asLink(err) == nil {
		return err
	}
	tellHooks(n.layer, op, pathError(string(op.Kind), op.Name, errLinkOnTheWay))
	return errLinkOnTheWay
}

func (n *noFollow) stat(name string, follow bool) (fs.FileInfo, error) {
	info, err := n.layer.stat(name, follow)
	return info, n.stop(Op{Kind: OpStat, Name: name}, err)
}

func (n *noFollow) permits(name string, access Access, info fs.FileInfo) error {
	return n.stop(Op{Kind: OpStat, Name: name}, n.layer.permits(name, access, info))
}

func (n *noFollow) readLink(name string) (string, error) {
	target, err := n.layer.readLink(name)
	return target, n.stop(Op{Kind: OpReadLink, Name: name}, err)
}

func (n *noFollow) list(name string, hint ListHint) (Lister, error) {
	l, err := n.layer.list(name, hint)
	return l, n.stop(Op{Kind: OpList, Name: name}, err)
}

func (n *noFollow) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	h, err := n.layer.open(name, flag, perm)
	return h, n.stop(openOp(name, flag), err)
}

func (n *noFollow) apply(c change) error { return n.stop(c.op(), n.layer.apply(c)) }
