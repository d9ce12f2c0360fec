package expand

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// Glob returns the paths that match pattern: each once, sorted by bytes, and
// clean, with no trailing slash and no "./". The starting directory is never a
// result of **.
//
// No match is no error, unless FailGlob is on. With any error Glob also returns
// what it had found, which is the shallowest matches.
func Glob(ctx context.Context, fsys fs.FS, pattern string, opts *tameglob.Options) ([]string, error) {
	opts = rules.OrDefault(opts)
	m := meter.New(ctx, opts)
	defer m.Close()
	list, err := rules.One(pattern, opts, m)
	if err != nil {
		return nil, err
	}
	var found results
	s := search{meter: m, machine: list.Machine(), opts: opts}
	s.found = func(hit *match) error {
		if err := collect(m, hit.path); err != nil {
			return err
		}
		found.add(hit)
		return nil
	}
	err = s.run(fsys)
	if err == nil && len(found.paths) == 0 && opts.FailGlob {
		err = noMatch(pattern)
	}
	if s.climbs != nil { // a directory may have several runs
		found.loose = true
	}
	return found.sorted(), err
}

func noMatch(pattern string) error {
	return fmt.Errorf("%w: %s", tameglob.ErrNoMatch, brief.Quote(pattern))
}

// collect charges for keeping a path until the call returns.
func collect(m *meter.Meter, path string) error {
	if err := m.Hold(len(path)); err != nil {
		return err
	}
	return m.Budget.Charge(tameglob.MaxResults, 1)
}

// results are matches in the order of the walk: a sorted run for each
// directory. Merging the runs is far cheaper than sorting the paths.
type results struct {
	paths []string
	runs  []run
	loose bool // some path belongs to no run
}

// A run is paths[from:to], the matches in the directory dir.
type run struct {
	dir      string
	from, to int
}

func (r *results) add(hit *match) {
	switch n := len(r.runs); {
	case hit.in == nil:
		r.loose = true
	case n > 0 && r.runs[n-1].dir == hit.in.Path:
		r.runs[n-1].to++
	default:
		r.runs = append(r.runs, run{hit.in.Path, len(r.paths), len(r.paths) + 1})
	}
	r.paths = append(r.paths, hit.path)
}

func (r *results) sorted() []string {
	if r.loose {
		slices.Sort(r.paths)
	}
	if r.loose || len(r.runs) < 2 {
		return r.paths
	}
	slices.SortFunc(r.runs, func(a, b run) int { return strings.Compare(a.dir, b.dir) })
	out := make([]string, 0, len(r.paths))
	var open []run // runs of ancestors, not yet used up
	for _, next := range r.runs {
		for len(open) > 0 {
			top := &open[len(open)-1]
			if strings.HasPrefix(next.dir, top.dir) {
				before, _ := slices.BinarySearch(r.paths[top.from:top.to], next.dir)
				out = append(out, r.paths[top.from:top.from+before]...)
				top.from += before
				break
			}
			out, open = append(out, r.paths[top.from:top.to]...), open[:len(open)-1]
		}
		open = append(open, next)
	}
	for _, rest := range slices.Backward(open) {
		out = append(out, r.paths[rest.from:rest.to]...)
	}
	return out
}
