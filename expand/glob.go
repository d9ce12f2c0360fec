package expand

import (
	"context"
	"io/fs"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// Glob returns the paths that match pattern: each once, sorted by bytes or by
// opts.Sort, and clean, with no trailing slash and no "./". The starting
// directory is never a result of **.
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
	s := search{meter: m, machine: list.Machine(), rules: list, opts: opts}
	var paths []string
	if o, _ := parseOrder(opts.Sort); o == (order{}) {
		paths, err = s.globByName(fsys)
	} else {
		paths, err = s.globRanked(fsys, o)
	}
	if err == nil && len(paths) == 0 && opts.FailGlob {
		err = &tameglob.NoMatchError{Pattern: pattern}
	}
	return paths, err
}

// globByName runs the search for the default order, which needs no comparing of
// paths: each directory's matches arrive sorted.
func (s *search) globByName(fsys fs.FS) ([]string, error) {
	var found results
	s.found = func(hit *match) error {
		if err := s.meter.Collect(hit.path); err != nil {
			return err
		}
		found.add(hit)
		return nil
	}
	err := s.run(fsys)
	if s.visited != nil { // a directory may have several runs
		found.loose = true
	}
	return found.sorted(), err
}

// globRanked runs the search for any other order.
func (s *search) globRanked(fsys fs.FS, o order) ([]string, error) {
	var found []ranked
	s.found = func(hit *match) error {
		if err := s.meter.Collect(hit.path); err != nil {
			return err
		}
		ranker := ranker{order: o, search: s, hit: hit}
		r, err := ranker.rank(hit.path)
		if err == nil {
			found = append(found, r)
		}
		return err
	}
	err := s.run(fsys)
	return o.appendSorted(nil, found), err
}
