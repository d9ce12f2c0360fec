package walk

import (
	"cmp"
	"io/fs"

	"github.com/tameglob/tameglob/vfs"
)

// A trail is a directory and those that the walk went through to reach it.
type trail struct {
	// name is let go once cycle has seen it, unless the walk starts here. It is
	// then the first length bytes of the name of the first link below it.
	name   string
	length int
	parent *trail
	linked bool // it or an ancestor was entered by a link

	known bool
	id    identity
}

// identity tells directories apart: by inode where the file system has them,
// and otherwise by real path. The zero identity equals nothing.
type identity struct {
	dev, ino uint64
	real     string
}

// newTrail returns the trail of the directory name, entered from parent, which
// is nil at the start of a walk.
func newTrail(parent *trail, name string, byLink bool) *trail {
	return &trail{name: name, length: len(name), parent: parent, linked: byLink || parent != nil && parent.linked}
}

// cycle returns how many levels up the trail's directory is its own ancestor,
// or 0 if it is not. Call it once for each trail. info is the directory's Stat,
// or nil. There is no I/O until a link has been followed, and then each
// directory is looked at once.
func (r *Resolver) cycle(t *trail, info fs.FileInfo) (int, error) {
	name := t.name
	if t.parent != nil {
		t.name = ""
	}
	if !t.linked {
		return 0, nil
	}
	err := r.identify(t, name, info)
	for up := t.parent; err == nil && up != nil && !up.known; up = up.parent {
		err = r.identify(up, cmp.Or(up.name, name[:min(up.length, len(name))]), nil)
	}
	if err != nil || t.id == (identity{}) {
		return 0, err
	}
	levels := 1
	for up := t.parent; up != nil; up, levels = up.parent, levels+1 {
		if !r.meter.Steps(2) {
			return 0, r.meter.Err()
		}
		if up.id == t.id {
			return levels, nil
		}
	}
	return 0, nil
}

func (r *Resolver) identify(t *trail, name string, info fs.FileInfo) (err error) {
	if t.known {
		return nil
	}
	if info == nil {
		info, err = r.Stat(name)
	}
	if err == nil {
		if meta, ok := vfs.MetaOf(info); ok && meta.Ino != 0 {
			t.id = identity{dev: meta.Dev, ino: meta.Ino}
		} else {
			t.id.real, err = r.RealPath(name)
			if err == nil {
				err = r.meter.Hold(len(t.id.real))
			}
		}
	}
	if err != nil && !Missing(err) {
		return err
	}
	t.known = true
	return nil
}
