package expand

import (
	"slices"
	"strings"
)

// results are matches in the order of the walk: a sorted run for each
// directory. Merging the runs is far cheaper than sorting the paths.
type results struct {
	runs  []run
	block []string // the last run is its end
	count int
	loose bool // the runs cannot be merged
}

// A run is the matches in the directory dir.
type run struct {
	dir   string
	paths []string
}

func (r *results) add(hit *match) {
	var dir string
	if r.loose = r.loose || hit.in == nil; !r.loose {
		dir = hit.in.Path
	}
	if n := len(r.runs); n == 0 || r.runs[n-1].dir != dir {
		r.runs = append(slices.Grow(r.runs, growth(r.runs)), run{dir: dir})
	}
	last := &r.runs[len(r.runs)-1]
	if len(r.block) == cap(r.block) { // only the last run moves to a new block
		r.block = append(make([]string, 0, max(2*len(last.paths), min(r.count, 512), 8)), last.paths...)
	}
	r.block = append(r.block, hit.path)
	last.paths = r.block[len(r.block)-len(last.paths)-1:]
	r.count++
}

// growth doubles a full slice, which append would grow by quarters.
func growth(runs []run) int {
	if len(runs) < cap(runs) {
		return 0
	}
	return len(runs)
}

func (r *results) sorted() []string {
	if r.count == 0 {
		return nil
	}
	out := make([]string, 0, r.count)
	if r.loose {
		for _, run := range r.runs {
			out = append(out, run.paths...)
		}
		slices.Sort(out)
		return out
	}
	slices.SortFunc(r.runs, func(a, b run) int { return strings.Compare(a.dir, b.dir) })
	var open []run // runs of ancestors, not yet used up
	for _, next := range r.runs {
		for len(open) > 0 {
			top := &open[len(open)-1]
			if strings.HasPrefix(next.dir, top.dir) {
				before, _ := slices.BinarySearch(top.paths, next.dir)
				out, top.paths = append(out, top.paths[:before]...), top.paths[before:]
				break
			}
			out, open = append(out, top.paths...), open[:len(open)-1]
		}
		open = append(open, next)
	}
	for _, rest := range slices.Backward(open) {
		out = append(out, rest.paths...)
	}
	return out
}
