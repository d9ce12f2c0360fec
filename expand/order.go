package expand

import (
	"cmp"
	"io/fs"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/tameglob/tameglob/vfs"
)

// An order is a value of bash's GLOBSORT, such as "-mtime". The zero order is by
// name, ascending.
//
// Each result gets a rank when it is found, since that is when the listing's
// facts about it are at hand. Results then compare by rank, and ties by name.
type order struct {
	key     sortKey
	reverse bool
}

type sortKey uint8

const (
	byName sortKey = iota
	byNumber
	asFound
	bySize // this and those after it need a stat
	byBlocks
	byMtime
	byAtime
	byCtime
)

// sortKeyNames are the keys as GLOBSORT writes them.
var sortKeyNames = []string{
	byName: "name", byNumber: "numeric", asFound: "nosort",
	bySize: "size", byBlocks: "blocks", byMtime: "mtime", byAtime: "atime", byCtime: "ctime",
}

// parseOrder reads [+|-]KEY, after any blanks. A missing key is "name". For an
// unknown one it returns false, and the zero order that bash falls back on.
func parseOrder(value string) (o order, known bool) {
	if value == "" {
		return order{}, true
	}
	value = strings.TrimLeft(value, " \t")
	if value, o.reverse = strings.CutPrefix(value, "-"); !o.reverse {
		value = strings.TrimPrefix(value, "+")
	}
	key := slices.Index(sortKeyNames, cmp.Or(value, "name"))
	if key < 0 {
		return order{}, false
	}
	o.key = sortKey(key)
	return o, true
}

// A rank is what a result is sorted by: a size, a count of blocks or digits, or
// a time in seconds and nanoseconds.
type rank struct {
	whole int64
	nanos int32
}

var (
	failedStat = rank{-1, -1}
	notANumber = rank{whole: math.MaxInt64} // after every number
)

// A ranked is a result with its rank.
type ranked struct {
	path string
	rank
}

// compare orders two results. The order must not be asFound.
func (o order) compare(a, b ranked) int {
	if o.reverse {
		a, b = b, a
	}
	if a.rank != b.rank {
		return cmp.Or(cmp.Compare(a.whole, b.whole), cmp.Compare(a.nanos, b.nanos))
	}
	if o.key == byNumber && a.rank != notANumber { // with as many digits, numbers compare as text
		if c := strings.Compare(a.path[len(a.path)-int(a.whole):], b.path[len(b.path)-int(b.whole):]); c != 0 {
			return c
		}
	}
	return strings.Compare(a.path, b.path)
}

// appendSorted sorts the results, and appends their paths to out.
func (o order) appendSorted(out []string, results []ranked) []string {
	if o.key != asFound {
		slices.SortFunc(results, o.compare)
	}
	out = slices.Grow(out, len(results))
	for i := range results {
		out = append(out, results[i].path)
	}
	return out
}

// A ranker ranks one match of a search. Several words may each spell that match
// in their own way, and they share one stat.
type ranker struct {
	order  order
	search *search
	hit    *match

	statted bool
	ofFile  rank
}

// rank ranks the match, spelled as path.
func (r *ranker) rank(path string) (ranked, error) {
	if r.order.key == byNumber {
		return ranked{path, rankNumber(path)}, nil
	}
	if r.order.key >= bySize && !r.statted {
		r.statted, r.ofFile = true, failedStat
		if info, err := r.stat(); err == nil {
			r.ofFile = r.order.rankFile(info)
		} else if err := r.search.walker.Tolerate(r.hit.path, err); err != nil {
			return ranked{}, err
		}
	}
	return ranked{path, r.ofFile}, nil
}

// stat describes the match, or its target if it is a link.
func (r *ranker) stat() (fs.FileInfo, error) {
	switch hit := r.hit; {
	case hit.Info != nil && hit.Type&fs.ModeSymlink == 0:
		return hit.Info, nil
	case hit.in != nil:
		return r.search.walker.Target(&hit.in.Way, hit.Name)
	}
	return r.search.walker.Stat(r.hit.name)
}

// rankNumber ranks a path that is all digits by how many follow its leading
// zeros, so that numbers of any length are in order.
func rankNumber(path string) rank {
	if strings.Trim(path, "0123456789") != "" {
		return notANumber
	}
	return rank{whole: int64(len(strings.TrimLeft(path, "0")))}
}

// rankFile ranks a file by a key that needs a stat. Where a file system keeps no
// more than a size and one time, as a bucket does, those stand in for the rest.
func (o order) rankFile(info fs.FileInfo) rank {
	const blockSize = 512
	meta, ok := vfs.MetaOf(info)
	if !ok {
		meta = vfs.Meta{Blocks: (info.Size() + blockSize - 1) / blockSize, Atime: info.ModTime(), Ctime: info.ModTime()}
	}
	var t time.Time
	switch o.key {
	case bySize:
		return rank{whole: info.Size()}
	case byBlocks:
		return rank{whole: meta.Blocks}
	case byAtime:
		t = meta.Atime
	case byCtime:
		t = meta.Ctime
	default:
		t = info.ModTime()
	}
	return rank{t.Unix(), int32(t.Nanosecond())}
}
