package fileroots

import (
	"io/fs"
	"sync"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// metered stands between a shadow and a file system from outside package vfs,
// for one call. There the shadow looks for links with an Lstat of each element
// of each name, which the walker cannot see. metered charges for those, and
// remembers directories so that each is looked at once.
type metered struct {
	*walk.Files
	fsys fs.FS

	mu   sync.Mutex
	dirs map[string]fs.FileInfo // at most one for each operation
}

// meterBelow returns fsys as a shadow should get it.
func meterBelow(m *meter.Meter, fsys fs.FS) fs.FS {
	view := vfs.WithContext(m.Context(), fsys)
	if _, native := view.(*vfs.FS); native { // it reports links as it meets them
		return view
	}
	return &metered{Files: walk.NewFiles(m, fsys), fsys: view, dirs: map[string]fs.FileInfo{}}
}

func (f *metered) Lstat(name string) (fs.FileInfo, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if info := f.dirs[name]; info != nil {
		return info, nil
	}
	info, err := f.Files.Lstat(name)
	if err == nil && info.IsDir() {
		f.dirs[name] = info
	}
	return info, err
}

// List was charged by the walker, and the shadow has seen that name is a
// directory.
func (f *metered) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	return vfs.List(f.fsys, name, hint)
}

// Traits asks for one worker, since charges made by several come in any order.
func (*metered) Traits() vfs.Traits { return vfs.Traits{} }
