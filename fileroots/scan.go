package fileroots

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/walk"
)

var errPatternLeaves = fmt.Errorf("%w: a pattern is absolute or climbs out of the root", fs.ErrInvalid)

// Scan returns the files that each root's patterns match, sorted by the bytes
// of their references. They are regular files, and links to regular files in
// the same root. No file is opened. With an error Scan returns no files.
//
// The options apply to every root, except Dir, and all roots share one budget.
// So hidden names are skipped unless DotGlob is on, and under FailGlob a root
// without files is an error.
//
// A directory that cannot be read ends the scan, even for lack of permission,
// unless OnError lets it go. OnError is given references, and cannot excuse a
// root's own directory.
func (r *Roots) Scan(ctx context.Context, opts *tameglob.Options) ([]File, error) {
	m := meter.New(ctx, opts)
	defer m.Close()
	shared := *rules.OrDefault(opts)
	shared.Budget = m.Budget
	var files []File
	for _, root := range r.roots {
		found, err := root.scan(m, shared)
		if err != nil {
			return nil, root.blame(err)
		}
		slices.SortFunc(found, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
		files = append(files, found...)
	}
	return files, nil
}

func (r Root) scan(m *meter.Meter, opts tameglob.Options) ([]File, error) {
	set, err := glob.CompileSet(r.Patterns, &opts)
	if err != nil {
		return nil, err
	}
	if set.CanMatchBelow("/") || set.CanMatchBelow("..") {
		return nil, errPatternLeaves
	}
	v, err := r.open(m)
	if err != nil {
		return nil, err
	}
	onError := opts.OnError
	opts.Dir, opts.OnError = v.dir, func(path string, err error) error {
		if onError == nil || path == "." {
			return err
		}
		return onError(r.Namespace+":"+path, err)
	}
	var found []File
	files := walk.NewFiles(m, v.metered)
	files.OnError = opts.OnError
	for entry, err := range (expand.Walker{Types: []fs.FileMode{0, fs.ModeSymlink}}).Walk(m.Context(), v.metered, set, &opts) {
		if err != nil {
			return nil, err
		}
		if climbs(entry.Path) || walk.Clamped(entry) { // as a/../../x does
			return nil, errPatternLeaves
		}
		if entry.Type() == fs.ModeSymlink {
			info, err := files.Stat(walk.Join(v.dir, entry.Path))
			if fatal := files.Tolerate(entry.Path, err); fatal != nil {
				return nil, fatal
			} else if err != nil || !info.Mode().IsRegular() {
				continue
			}
		}
		if err := m.Collect(entry.Path); err != nil {
			return nil, meter.At(err, entry.Path)
		}
		found = append(found, File{r.Namespace, entry.Path, v})
	}
	if len(found) == 0 && opts.FailGlob {
		return nil, &tameglob.NoMatchError{Pattern: strings.Join(r.Patterns, " ")}
	}
	return found, nil
}
