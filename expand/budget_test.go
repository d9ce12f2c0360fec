package expand_test

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

var smallTree = tree{"a/b/c/x", "a/b/f", "a/f", "b/f", "b/d/x", "c/f", "c/d/e/x", "f", ".h/x"}

func TestReadsOnlyWhatItMust(t *testing.T) {
	for pattern, listed := range map[string]string{
		"**/*/**/*/**/x": ". a a/b a/b/c b b/d c c/d c/d/e",
		"a/b/c/*":        "a/b/c",
		"*/f":            ".",
		"{a,b}/**":       "a a/b a/b/c b b/d",
		"{a,a/b,a*}/*":   ". a a/b",
		"a/b/f":          "",
		"[ab]/d/*":       ". a/d b/d",
	} {
		spy := &testkit.Spy{FS: smallTree.Memory(t)}
		assert.NotEmpty(t, mustGlob(t, spy.Lister(), pattern, nil))
		assert.Equal(t, fields(listed), spy.Names("list"), pattern)

		// Where a listing might open a FIFO, a missing a/d is found by a stat.
		want := slices.DeleteFunc(fields(listed), func(name string) bool { return name == "a/d" })
		spy = &testkit.Spy{FS: smallTree.Memory(t)}
		mustGlob(t, spy.Standard(), pattern, nil)
		assert.Equal(t, want, spy.Names("list"), pattern)

		spy = &testkit.Spy{FS: smallTree.Memory(t)}
		_, err := expand.Words(t.Context(), spy.Standard(), []string{pattern}, nil)
		require.NoError(t, err)
		assert.Equal(t, want, spy.Names("list"), pattern)
	}
}

func TestSocketsAndFIFOsAreNeverOpened(t *testing.T) {
	fsys := fstest.MapFS{"fifo": {Mode: fs.ModeNamedPipe}, "d/sock": {Mode: fs.ModeSocket}, "link": {Mode: fs.ModeSymlink, Data: []byte("fifo")},
		".gitignore": {Mode: fs.ModeNamedPipe}, ".git": {Mode: fs.ModeNamedPipe}}
	spy := &testkit.Spy{FS: fsys}
	for _, follow := range []tameglob.Follow{tameglob.FollowDefault, tameglob.FollowAll} {
		for _, pattern := range fields("** */* */*/* fifo/* link/** d/sock/* {fifo,link}/ */sock/*") {
			mustGlob(t, spy.Standard(), pattern, &options{Follow: follow})
			mustWalk(t, expand.Walker{GitIgnore: true}, spy.Standard(), &options{Follow: follow}, pattern)
		}
	}
	mustGlob(t, spy.Standard(), "*", &options{Dir: "fifo"})
	assert.Equal(t, fields(". d"), slices.Compact(spy.Names("list")))
	assert.Empty(t, spy.Names("open"))
}

func TestFileSystemSeesAtMostTheBudget(t *testing.T) {
	r := testkit.NewRand(7)
	refused := 0
	for range testkit.Rounds(250) {
		files := r.Tree(80, true).Memory(t)
		pattern := r.Pick("**", "**/*/", "*/*/a", r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true}))
		opts := &options{DotGlob: true, Follow: tameglob.Follow(r.IntN(3))}
		for view := range (&testkit.Spy{}).Views() {
			run := func(most, workers int) ([]string, int, error) {
				spy := &testkit.Spy{FS: files}
				opts.Budget, opts.Workers = tameglob.NewBudget(limits{MaxGlobOperations: most}), workers
				paths, err := expand.Glob(t.Context(), spy.Views()[view], pattern, opts)
				require.LessOrEqual(t, len(spy.Calls()), most)
				require.Equal(t, len(spy.Calls()), opts.Budget.Used(tameglob.MaxGlobOperations), "%q on %s", pattern, view)
				return paths, len(spy.Calls()), err
			}
			whole, needed, err := run(2000, 1)
			if err != nil || needed < 2 {
				continue
			}
			paths, _, err := run(needed, 4)
			require.NoError(t, err, "what it used is enough")
			require.Equal(t, whole, paths)

			most := 1 + r.IntN(needed-1)
			part, _, limit := run(most, 1)
			requireLimit(t, limit, tameglob.MaxGlobOperations)
			require.Subset(t, whole, part)
			for _, workers := range []int{2, 32} {
				paths, _, err := run(most, workers)
				require.Equal(t, part, paths)
				require.Equal(t, limit, err)
			}
			refused++
		}
	}
	assert.Greater(t, refused, testkit.Rounds(400))
}

func TestAnyWorkersGiveTheSamePathsAndError(t *testing.T) {
	fsys := testkit.MadeUp{Dirs: 7, Files: 1500, Depth: 2}
	for _, l := range []limits{{}, {MaxGlobOperations: 70}, {MaxEntries: 20_000}, {MaxResults: 700}, {MaxPathBytes: 9000}, {MaxDepth: 1}, {MaxMatchSteps: 200_000}} {
		want, wantErr := expand.Glob(t.Context(), fsys, "**/f*77", &options{Limits: l})
		assert.Equal(t, l == limits{}, wantErr == nil, "%+v", l)
		assert.NotEmpty(t, want)
		for _, workers := range []int{-1, 2, 5, 1000} {
			spy := &testkit.Spy{FS: fsys}
			got, err := expand.Glob(t.Context(), spy.Lister(), "**/f*77", &options{Limits: l, Workers: workers})
			assert.Equal(t, want, got)
			assert.Equal(t, wantErr, err)
			open, peak := spy.Open()
			assert.Zero(t, open)
			assert.LessOrEqual(t, peak, 2*max(workers, 1)+1)
		}
	}
}

func TestWorkersReadSideBySide(t *testing.T) {
	const workers = 16
	var together sync.WaitGroup
	together.Add(workers)
	spy := &testkit.Spy{FS: testkit.MadeUp{Dirs: workers, Files: 1, Depth: 1}, Before: func(_ int, c testkit.Call) error {
		if c.Name != "." { // none returns until all have been called
			together.Done()
			together.Wait()
		}
		return nil
	}}
	assert.Len(t, mustGlob(t, spy.Lister(), "*/f*", &options{Workers: workers}), workers)
}

func TestEndlessTrees(t *testing.T) {
	spy := &testkit.Spy{FS: testkit.MadeUp{Dirs: 3, Files: 1, Depth: -1}}
	paths, err := expand.Glob(t.Context(), spy.Lister(), "**/f*", nil)
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.ErrorContains(t, err, "MaxGlobOperations (100000)")
	assert.Len(t, spy.Calls(), 100_000)
	assert.Len(t, paths, 100_000)
	assert.Subset(t, paths, fields("f0 d2/f0 d2/d2/d2/d2/d2/d2/d2/d2/d2/f0"), "the shallowest")

	_, err = expand.Glob(t.Context(), testkit.MadeUp{Dirs: 1, Depth: -1}, "**/x", nil)
	requireLimit(t, err, tameglob.MaxDepth)

	paths, err = expand.Glob(t.Context(), testkit.MadeUp{Files: -1}, "f?", &options{Limits: limits{MaxGlobOperations: 50}})
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Len(t, paths, 10)
}

func TestEachLimitAtItsEdge(t *testing.T) {
	fsys := smallTree.Memory(t)
	for _, c := range []struct {
		limit  tameglob.Limit
		enough int
		limits func(int) limits
	}{
		{tameglob.MaxGlobOperations, 9, func(n int) limits { return limits{MaxGlobOperations: n} }},
		{tameglob.MaxEntries, 17, func(n int) limits { return limits{MaxEntries: n} }},
		{tameglob.MaxResults, 8, func(n int) limits { return limits{MaxResults: n} }},
		{tameglob.MaxDepth, 3, func(n int) limits { return limits{MaxDepth: n} }},
		{tameglob.MaxPatternBytes, 14, func(n int) limits { return limits{MaxPatternBytes: n} }},
		{tameglob.MaxNesting, 2, func(n int) limits { return limits{MaxNesting: n} }},
	} {
		const pattern = "**/{@(f|x),no}"
		_, err := expand.Glob(t.Context(), fsys, pattern, &options{Limits: c.limits(c.enough)})
		require.NoError(t, err, c.limit)
		_, err = expand.Glob(t.Context(), fsys, pattern, &options{Limits: c.limits(c.enough - 1)})
		requireLimit(t, err, c.limit)
	}
}

func TestSharedBudget(t *testing.T) {
	fsys, budget := smallTree.Memory(t), tameglob.NewBudget(limits{MaxGlobOperations: 9 * 20})
	var group sync.WaitGroup
	for range 20 {
		group.Go(func() {
			_, err := expand.Glob(t.Context(), fsys, "**", &options{Budget: budget, Workers: 3})
			assert.NoError(t, err)
		})
	}
	group.Wait()
	_, err := expand.Glob(t.Context(), fsys, "*", &options{Budget: budget})
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.NoError(t, budget.Charge(tameglob.MaxPathBytes, budget.Max(tameglob.MaxPathBytes)), "the calls gave back their path bytes")
}

func TestHardPatternsTakeFewSteps(t *testing.T) {
	deep := strings.Repeat("d/", 300) + "x"
	for _, c := range []struct {
		files   tree
		pattern string
		want    []string
	}{
		{tree{deep}, strings.Repeat("**/d/", 30) + "x", []string{deep}},
		{tree{"a/b/x"}, strings.Repeat("{a,b}/", 40) + "x", nil},
		{tree{strings.Repeat("ab", 20)}, strings.Repeat("{a,b}", 40), []string{strings.Repeat("ab", 20)}},
		{tree{"a/x", "b/x", "x"}, strings.Repeat("*/../", 40) + "x", []string{"x"}},
	} {
		opts := &options{Limits: limits{MaxGlobOperations: 500, MaxMatchSteps: 1_000_000}}
		assert.Equal(t, c.want, mustGlob(t, c.files.Memory(t), c.pattern, opts))
	}
}

func TestLinksToSelfAndParentEndAtALimit(t *testing.T) {
	files := tree{"d/self -> .", "d/up -> .."}
	for i := range 50 {
		files = append(files, fmt.Sprintf("d/l%d -> .", i))
	}
	budget := tameglob.NewBudget(limits{MaxGlobOperations: 5000})
	_, err := expand.Glob(t.Context(), files.Memory(t), strings.Repeat("*/", 40)+"x", &options{Budget: budget})
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Less(t, budget.Used(tameglob.MaxPathBytes), 1<<20, "the queue is no longer than the budget")
}

func TestLongSpellingsAreCharged(t *testing.T) {
	long := strings.Repeat("n", 200)
	word := strings.Repeat(long+"/../", 50) + "*/" + strings.Repeat("a/", 200) + "x"
	budget := tameglob.NewBudget(limits{})
	_, err := expand.Words(t.Context(), tree{long + "/", "b/", "c/"}.Memory(t), []string{word}, &options{Budget: budget})
	require.NoError(t, err)
	assert.Greater(t, budget.Used(tameglob.MaxMatchSteps), 3*200*50*len(long), "the bytes of the paths that were built")
}
