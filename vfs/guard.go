package vfs

import (
	"context"
	"io/fs"
	"sync"
	"syscall"
)

// Access is a set of rights that a [Guard] grants, and [Allowed] asks about.
type Access uint8

// The rights. Any of them allows Stat.
const (
	CanRead  Access = 1 << iota // read files and links
	CanList                     // list directories, and read links
	CanWrite                    // make, change and remove files

	// CanExecute is the right to run a file or to cross a directory. A Guard needs
	// no grant of it: there a file may be run if it may be read, and a directory
	// crossed if it may be described.
	CanExecute
)

var errTwoGrants = invalid("path has two grants")

// Guard returns fsys with rights for each subtree. The keys of grants are read
// by [Clean], and the longest one that a real path is within decides. Without
// one there are no rights, except to Stat the way to a grant. Anything else is
// EACCES.
//
// Rename and RemoveAll need CanWrite on all that they could move or remove, and
// Link on both names. No file gains the right to be read or listed by a rename
// or a link.
func Guard(fsys fs.FS, grants map[string]Access) (*FS, error) {
	rules := &guardRules{grants: make(map[string]Access, len(grants))}
	for path, access := range grants {
		name, err := Clean("", path)
		if old, twice := rules.grants[name]; err == nil && twice && old != access {
			err = errTwoGrants
		}
		if err != nil {
			return nil, pathError("guard", path, err)
		}
		rules.grants[name] = access
	}
	return newFS(rules.over(layerOf(fsys))), nil
}

// guardRules is what the views of one Guard, each with its context, share.
type guardRules struct {
	grants map[string]Access
	// changing keeps a file's type as it is from the check of a rename to its end.
	changing sync.RWMutex
}

// guard is a hooked layer whose Before is check.
type guard struct {
	hooked
	*guardRules
}

// over returns the guard of a layer.
func (r *guardRules) over(l layer) *guard {
	g := &guard{guardRules: r}
	g.hooked = hooked{l, Hooks{Before: g.check}, func(dir string) bool { return r.allBelow(dir, CanList) }}
	return g
}

func (g *guard) bind(ctx context.Context) layer { return g.over(g.layer.bind(ctx)) }

func (g *guard) apply(c change) error {
	if c.kind == OpRename {
		g.changing.Lock()
		defer g.changing.Unlock()
	} else {
		g.changing.RLock()
		defer g.changing.RUnlock()
	}
	return g.hooked.apply(c)
}

// open lets a directory be opened without CanRead, since that only describes it.
func (g *guard) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	if !mayChange(flag) && g.at(name)&CanRead == 0 {
		if info, err := g.stat(name, true); err == nil && info.IsDir() {
			return dirHandle(info), nil
		}
	}
	return g.hooked.open(name, flag, perm)
}

// at returns the rights on a name.
func (r *guardRules) at(name string) (access Access) {
	longest := -1
	for dir, granted := range r.grants {
		length := len(dir)
		if dir == "." {
			length = 0
		}
		if length > longest && within(name, dir) {
			longest, access = length, granted
		}
	}
	return access
}

// allBelow reports whether name and all below it have a right.
func (r *guardRules) allBelow(name string, right Access) bool {
	for dir, granted := range r.grants {
		if granted&right == 0 && within(dir, name) {
			return false
		}
	}
	return r.at(name)&right != 0
}

// canStat reports whether name has a right, is on the way to a grant, or is in a
// directory that may be listed.
func (r *guardRules) canStat(name string) bool {
	for dir, granted := range r.grants {
		if granted != 0 && within(dir, name) {
			return true
		}
	}
	return r.at(name) != 0 || r.at(parent(name))&CanList != 0
}

// gains returns the rights that anything would gain by a move.
func (r *guardRules) gains(from, to string) Access {
	gained := r.at(to) &^ r.at(from)
	for dir := range r.grants {
		for _, top := range []string{from, to} {
			if within(dir, top) {
				rel := relative(dir, top)
				gained |= r.at(join(to, rel)) &^ r.at(join(from, rel))
			}
		}
	}
	return gained
}

// check is the Before hook of a guard.
func (g *guard) check(op Op) error {
	access := g.at(op.Name)
	var ok bool
	switch op.Kind {
	case OpStat:
		ok = g.canStat(op.Name)
	case OpReadLink:
		ok = access&(CanRead|CanList) != 0
	case OpList:
		ok = access&CanList != 0
	case OpRead:
		ok = access&CanRead != 0
	case OpWrite:
		ok = access&CanWrite != 0 && (access&CanRead != 0 || !canRead(op.Flag))
	case OpRemoveAll, OpSymlink: // a link would decide what the names below it lead to
		ok = g.allBelow(op.Name, CanWrite)
	case OpRename, OpLink:
		gained := g.gains(op.Name, op.NewName)
		ok = g.allBelow(op.Name, CanWrite) && g.allBelow(op.NewName, CanWrite) && gained&CanRead == 0
		if ok && gained&CanList != 0 && op.Kind == OpRename {
			info, err := g.layer.stat(op.Name, false)
			if err != nil {
				return err
			}
			ok = !info.IsDir()
		}
	default:
		ok = access&CanWrite != 0
	}
	if !ok {
		return syscall.EACCES
	}
	return nil
}
