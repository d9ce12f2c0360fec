package expand

import (
	"context"
	"io/fs"

	"github.com/tameglob/tameglob"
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
		if err := m.Collect(hit.path); err != nil {
			return err
		}
		found.add(hit)
		return nil
	}
	err = s.run(fsys)
	if err == nil && found.count == 0 && opts.FailGlob {
		err = &tameglob.NoMatchError{Pattern: pattern}
	}
	if s.visited != nil { // a directory may have several runs
		found.loose = true
	}
	return found.sorted(), err
}
