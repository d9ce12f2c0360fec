package fileroots

import (
	"io/fs"
	"strings"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// A view is a root's file system with all hidden but its directory and the way
// there. That is what breaks the links that lead out: for the directory site/docs,
// a link to ../../secret leads to a hidden name, and so to nothing.
type view struct {
	root    Root
	dir     string // without links
	fsys    fs.FS  // for reading files, at any time
	metered fs.FS  // for the call that made the view, under its budget
}

// open finds the root's directory.
func (r Root) open(m *meter.Meter) (*view, error) {
	files, err := walk.NewResolver(m, r.FS, "")
	if err == nil {
		_, err = files.StatDir(r.Dir) // first, since its error has the whole path
	}
	if err != nil {
		return nil, err
	}
	dir, err := files.RealPath(r.Dir)
	if err != nil {
		return nil, err
	}
	if vfs.TraitsOf(r.FS).NoLinks {
		return &view{r, dir, r.FS, r.FS}, nil
	}
	outside := func(name string) bool {
		name = strings.TrimSuffix(name, "/")
		return dir != "." && !within(name, dir) && !within(dir, name)
	}
	return &view{r, dir, vfs.Shadow(r.FS, outside, nil), vfs.Shadow(meterBelow(m, r.FS), outside, nil)}, nil
}

// within reports whether name is dir, or below it.
func within(name, dir string) bool {
	rest, ok := strings.CutPrefix(name, dir)
	return ok && (rest == "" || rest[0] == '/')
}
