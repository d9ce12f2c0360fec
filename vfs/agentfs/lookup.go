package agentfs

import (
	"errors"
	"io/fs"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/internal/backend"
)

const (
	// maxNameBytes and maxTargetBytes bound what is written, as in a vfs.Memory.
	maxNameBytes   = 1023
	maxTargetBytes = 4095
	// maxStoredText bounds a name or a target that another writer stored.
	maxStoredText = 16 << 10
)

// A place is a name in a directory, with or without an inode. Its parents lead
// to the root through no link: "a/b" is {parent: {parent: root, "a"}, "b"}.
type place struct {
	parent *place // nil for the root
	base   string
	node   *inode
}

// inside reports whether the directory ino is above p.
func (p *place) inside(ino int64) bool {
	for up := p.parent; up != nil; up = up.parent {
		if up.node.ino == ino {
			return true
		}
	}
	return false
}

// enter fails unless p is a directory whose entries can be used.
func (p *place) enter() error {
	switch {
	case p.node == nil:
		return syscall.ENOENT
	case p.node.is(typeLink):
		return errLink
	case !p.node.is(typeDir):
		return syscall.ENOTDIR
	case p.inside(p.node.ino):
		return errCycle
	}
	return nil
}

var (
	errLink  = errors.New("a link is in the way")
	errCycle = corruptf("a directory is inside itself")
)

const lookUpQuery = `SELECT ` + inodeColumns + ` FROM fs_dentry d LEFT JOIN fs_inode i ON i.ino = d.ino
	WHERE d.parent_ino = ? AND d.name = ? COLLATE BINARY`

// walk goes to a name without following links. Its last element may be missing.
// Each element is looked up once in a transaction.
func (t *tx) walk(name string) (*place, error) {
	p := t.seen["."]
	if p == nil {
		root, err := t.inode(rootIno)
		if errors.Is(err, errNoRow) || err == nil && !root.is(typeDir) {
			err = corruptf("it has no root directory")
		}
		if err != nil {
			return nil, err
		}
		p = &place{base: ".", node: root}
		t.seen["."] = p
	}
	if known := t.seen[name]; known != nil {
		return known, nil
	}
	start := 0
	// The resolver asks for one element after another.
	if slash := strings.LastIndexByte(name, '/'); slash >= 0 && t.seen[name[:slash]] != nil {
		p, start = t.seen[name[:slash]], slash+1
	}
	for base := range strings.SplitSeq(name[start:], "/") {
		at := name[:start+len(base)]
		start += len(base) + 1
		if known := t.seen[at]; known != nil {
			p = known
			continue
		}
		if err := p.enter(); err != nil {
			return nil, err
		}
		n := new(inode)
		switch err := t.get(lookUpQuery, args{p.node.ino, base}, n.fields()...); {
		case errors.Is(err, errNoRow):
			n = nil
		case err != nil:
			return nil, err
		case n.ino == 0:
			return nil, errNoInode(base)
		}
		p = &place{p, base, n}
		t.seen[at] = p
	}
	return p, nil
}

func errNoInode(name string) error { return corruptf("the entry %.256q has no inode", name) }

// locate is walk through links: those on the way, and with follow one at the end.
func (t *tx) locate(name string, follow bool) (*place, error) {
	p, err := t.walk(name)
	if err == errLink || err == nil && follow && p.node != nil && p.node.is(typeLink) {
		if name, err = vfs.Resolve(linkless{t}, name, follow); err != nil {
			return nil, cause(err)
		}
		return t.walk(name)
	}
	return p, err
}

// find is locate for a name that must exist.
func (t *tx) find(name string, follow bool) (*place, error) {
	p, err := t.locate(name, follow)
	if err == nil && p.node == nil {
		return nil, syscall.ENOENT
	}
	return p, err
}

// target returns a link's text. A writer that was killed before it stored one
// has left a broken link.
func (t *tx) target(n *inode) (string, error) {
	if !n.is(typeLink) {
		return "", backend.ErrInvalid
	}
	var target []byte
	err := t.get(`SELECT substr(CAST(target AS BLOB), 1, ?) FROM fs_symlink WHERE ino = ?`, args{maxStoredText + 1, n.ino}, &target)
	switch {
	case errors.Is(err, errNoRow):
		return "", nil
	case len(target) > maxStoredText:
		return "", corruptf("a link's target is longer than %d bytes", maxStoredText)
	}
	return string(target), err
}

// linkless is a transaction as the link resolver sees it, which asks only for
// names with no link on the way.
type linkless struct{ t *tx }

func (linkless) Open(string) (fs.File, error) { return nil, errors.ErrUnsupported }

func (l linkless) Lstat(name string) (fs.FileInfo, error) {
	p, err := l.t.walk(name)
	if err != nil {
		return nil, err
	} else if p.node == nil {
		return nil, syscall.ENOENT
	}
	return l.t.info(name, p.node), nil
}

func (l linkless) ReadLink(name string) (string, error) {
	p, err := l.t.walk(name)
	if err != nil {
		return "", err
	} else if p.node == nil {
		return "", syscall.ENOENT
	}
	return l.t.target(p.node)
}

// Stat describes a file, following links. Its Sys method returns a [*vfs.Meta].
func (f *FS) Stat(name string) (fs.FileInfo, error) { return f.stat("stat", name, true) }

// Lstat describes a file, or a link itself.
func (f *FS) Lstat(name string) (fs.FileInfo, error) { return f.stat("lstat", name, false) }

func (f *FS) stat(op, name string, follow bool) (fs.FileInfo, error) {
	var p *place
	err := f.look(op, name, func(t *tx) (err error) {
		p, err = t.find(name, follow)
		return err
	})
	if err != nil {
		return nil, err
	}
	return f.info(name, p.node), nil
}

// ReadLink returns the target of a symbolic link.
func (f *FS) ReadLink(name string) (target string, err error) {
	err = f.look("readlink", name, func(t *tx) error {
		p, err := t.find(name, false)
		if err == nil {
			target, err = t.target(p.node)
		}
		return err
	})
	return target, err
}
