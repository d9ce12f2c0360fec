package expand_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// requireOrder checks a pattern's order under a GLOBSORT in every way in.
func requireOrder(t *testing.T, fsys fs.FS, pattern, sort string, want []string) {
	t.Helper()
	opts := &options{Sort: sort}
	require.Equal(t, want, mustGlob(t, fsys, pattern, opts), "Glob by %q", sort)
	got, err := expand.Words(t.Context(), fsys, []string{pattern}, opts)
	require.NoError(t, err)
	require.Equal(t, want, got, "Words by %q", sort)
	got, err = expand.Fields(t.Context(), fsys, [][]expand.Part{field(pattern)}, opts)
	require.NoError(t, err)
	require.Equal(t, want, got, "Fields by %q", sort)
}

// Bash 5.2 has no GLOBSORT, so GNU stat and sort give the orders.
func TestSortAgreesWithStatAndSort(t *testing.T) {
	testkit.NeedBash(t)
	r, dir := testkit.NewRand(5), tree{"d/", "link -> f0", "dirlink -> d", "broken -> gone", "loop -> loop"}.Disk(t)
	for i := range 40 {
		name := filepath.Join(dir, []string{"", "d"}[i%2], fmt.Sprint("f", i))
		require.NoError(t, os.WriteFile(name, make([]byte, r.IntN(4)*3000), 0o644))
		require.NoError(t, os.Truncate(name, int64(r.IntN(5))*4000)) // holes take no blocks
		stamp := func() time.Time { return time.Unix(1e9+r.Int64N(4), r.Int64N(3)*1000) }
		require.NoError(t, os.Chtimes(name, stamp(), stamp()))
	}
	fsys := testkit.Host(t, dir)
	for key, format := range map[string]string{"size": "%s", "blocks": "%b", "mtime": "%.9Y", "atime": "%.9X", "ctime": "%.9Z"} {
		pattern := "**"
		if key == "atime" { // reading a directory may change it
			pattern = "**/[fb]*"
		}
		want := fields(testkit.Bash(t, dir, fmt.Sprintf(`shopt -s globstar; PATH=/usr/bin:/bin
			for f in %s; do stat -Lc '%s %%n' $f || echo -1 $f; done | sort -k1,1n -k2 | cut -d' ' -f2`, pattern, format)))
		require.Greater(t, len(want), 40)
		requireOrder(t, fsys, pattern, key, want)
		assert.Equal(t, want, mustWalk(t, expand.Walker{Sort: key}, fsys, nil, pattern))
		slices.Reverse(want)
		requireOrder(t, fsys, pattern, "-"+key, want)
		for _, limit := range []int{1, 2, 7, 40, 99} {
			opts := &options{Limits: limits{MaxResults: limit}}
			assert.Equal(t, want[:min(limit, len(want))], mustWalk(t, expand.Walker{Sort: "-" + key, Limit: limit}, fsys, opts, pattern))
		}
	}
}

func TestSortValues(t *testing.T) {
	const huge = "100000000000000000000"
	fsys := tree{"9", "10", "010", "0", huge, "-1", "a/1", "b"}.Memory(t)
	byName, byNumber := fields("-1 0 010 10 "+huge+" 9 a a/1 b"), fields("0 9 010 10 "+huge+" -1 a a/1 b")
	reversed := func(list []string) []string {
		list = slices.Clone(list)
		slices.Reverse(list)
		return list
	}
	for _, c := range []struct {
		want  []string
		sorts []string
	}{
		{byName, []string{"", "name", "+name", "+", " ", "newest", "-newest", "-NAME", "--name", "+-name", "-+name", "- name", "-name "}},
		{reversed(byName), []string{"-", "-name", " \t-name"}},
		{byNumber, []string{"numeric", " +numeric"}},
		{reversed(byNumber), []string{"-numeric"}},
		{fields("-1 0 010 10 " + huge + " 9 a b a/1"), []string{"nosort", "-nosort"}},
	} {
		for _, sort := range c.sorts {
			requireOrder(t, fsys, "**", sort, c.want)
		}
	}
	_, err := walkPaths(t, expand.Walker{Sort: "newest"}, fsys, nil, "*")
	assert.ErrorContains(t, err, `unknown sort key "newest"`)
	_, err = walkPaths(t, expand.Walker{Limit: -1}, fsys, nil, "*")
	assert.ErrorContains(t, err, "negative")
}

// sized has files whose sizes and times go against their names, and no Meta.
var sized = fstest.MapFS{
	"a": {Data: make([]byte, 2000), ModTime: time.Unix(3, 0)}, "b": {Data: make([]byte, 1000), ModTime: time.Unix(2, 0)}, "c": {ModTime: time.Unix(1, 0)},
}

func TestSizeAndModTimeStandInForMissingFacts(t *testing.T) {
	for _, key := range fields("size blocks mtime atime ctime") {
		requireOrder(t, sized, "*", key, fields("c b a"))
	}
}

// withInfo gives each entry's Info in its listings, as a bucket does.
type withInfo struct{ vfs.ListFS }

func (f withInfo) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	lister, err := f.ListFS.List(name, hint)
	return infoLister{lister}, err
}

type infoLister struct{ vfs.Lister }

func (l infoLister) Next(page *vfs.Page) (err error) {
	err = l.Lister.Next(page)
	for i := 0; i < len(page.Entries) && err == nil; i++ {
		page.Entries[i].Info, err = sized.Lstat(page.Entries[i].Name)
	}
	return err
}

func TestSortMakesAndChargesOnlyTheStatsThatItNeeds(t *testing.T) {
	for _, c := range []struct {
		words, sort, ignore, want string
		listed                    bool
		operations                int
	}{
		{words: "*", sort: "size", want: "c b a", operations: 1 + 3},
		{words: "* ?", sort: "size", want: "c b a c b a", operations: 1 + 3},
		{words: "*", sort: "size", ignore: "b", want: "c a", operations: 1 + 2},
		{words: "*", sort: "size", listed: true, want: "c b a", operations: 1},
		{words: "*", sort: "-numeric", want: "c b a", operations: 1},
		{words: "c a", sort: "-size", want: "c a"},
	} {
		spy, budget := &testkit.Spy{FS: sized}, tameglob.NewBudget(limits{})
		fsys := spy.Lister()
		if c.listed {
			fsys = withInfo{fsys.(vfs.ListFS)}
		}
		got, err := expand.Words(t.Context(), fsys, fields(c.words), &options{Sort: c.sort, Ignore: fields(c.ignore), Budget: budget})
		require.NoError(t, err)
		assert.Equal(t, fields(c.want), got, "%+v", c)
		assert.Len(t, spy.Calls(), c.operations, "%+v", c)
		assert.Equal(t, c.operations, budget.Used(tameglob.MaxGlobOperations), "%+v", c)
	}

	opts := &options{Sort: "size", Limits: limits{MaxGlobOperations: 3}}
	got, err := expand.Glob(t.Context(), (&testkit.Spy{FS: sized}).Lister(), "*", opts)
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Equal(t, fields("b a"), got, "what it had found, in order")
	got, err = walkPaths(t, expand.Walker{Sort: "size"}, (&testkit.Spy{FS: sized}).Lister(), opts, "*")
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Empty(t, got)
}

func TestFailedStatsInASort(t *testing.T) {
	failing := func(err error) fs.FS {
		return (&testkit.Spy{FS: sized, Before: func(_ int, c testkit.Call) error {
			if c.Name == "a" {
				return err
			}
			return nil
		}}).Lister()
	}
	requireOrder(t, failing(fs.ErrPermission), "*", "size", fields("a c b"))

	broken := errors.New("bad sector")
	_, err := expand.Glob(t.Context(), failing(broken), "*", &options{Sort: "size"})
	require.ErrorIs(t, err, broken)
	var heard []string
	opts := &options{Sort: "size", OnError: func(path string, _ error) error { heard = append(heard, path); return nil }}
	assert.Equal(t, fields("a c b"), mustGlob(t, failing(broken), "*", opts))
	assert.Equal(t, fields("a"), heard)
}

func TestSortedWalkHoldsOnlyItsLimit(t *testing.T) {
	fsys, budget := testkit.MadeUp{Dirs: 5, Files: 400, Depth: 2}, tameglob.NewBudget(limits{MaxResults: 3})
	all := mustGlob(t, fsys, "**", nil)
	got := mustWalk(t, expand.Walker{Sort: "-name", Limit: 3}, fsys, &options{Budget: budget}, "**")
	slices.Reverse(got)
	assert.Equal(t, all[len(all)-3:], got)
	assert.Less(t, budget.Used(tameglob.MaxPathBytes), len(strings.Join(all, ""))/10)

	assert.Equal(t, fields("d0 d1"), mustWalk(t, expand.Walker{Limit: 2}, fsys, &options{Limits: limits{MaxGlobOperations: 1}}, "**"))
}

func TestSortedEntriesEqualStreamedOnes(t *testing.T) {
	describe := func(w expand.Walker) (lines []string) {
		for e, err := range w.Walk(t.Context(), fieldTree.Memory(t), mustSet(t, nil, "**", "/", "..", "/d/f"), &options{Dir: "d"}) {
			require.NoError(t, err)
			info, err := e.Info()
			require.NoError(t, err)
			lines = append(lines, fmt.Sprint(e.Path, " ", e.Name(), e.Depth, e.Type(), info.Name(), info.Mode()))
		}
		return lines
	}
	streamed := describe(expand.Walker{})
	require.GreaterOrEqual(t, len(streamed), 5)
	assert.ElementsMatch(t, streamed, describe(expand.Walker{Sort: "size"}))
}
