package expand_test

import (
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestWalkReadsNoExcludedDirectory(t *testing.T) {
	for _, c := range []struct{ rules, want, listed string }{
		{"** !a !c/**", "b f b/d b/f b/d/x", ". b b/d"},
		{"**/x !**/d/", "a/b/c/x", ". a a/b a/b/c b c"},
		{"**/f !a/** a/b/f", "f b/f c/f a/b/f", ". b b/d c c/d c/d/e"},
		{"**/x !* c/**/x", "c/d/e/x", ". c c/d c/d/e"},
		{"!a a/*", "a/b a/f", "a"},
		{"!a", "", ""},
	} {
		spy := &testkit.Spy{FS: smallTree.Memory(t)}
		assert.Equal(t, fields(c.want), mustWalk(t, expand.Walker{}, spy.Lister(), nil, fields(c.rules)...), c.rules)
		assert.Equal(t, fields(c.listed), spy.Names("list"), c.rules)
	}
}

func TestExclusionsHoldThroughLinks(t *testing.T) {
	fsys := tree{"real/a.log", "real/b.txt", "link -> real"}.Memory(t)
	assert.Equal(t, fields("link/b.txt"), mustWalk(t, expand.Walker{}, fsys, nil, "link/*", "!**/*.log"))
	assert.Equal(t, fields("real"), mustWalk(t, expand.Walker{}, fsys, nil, "*", "!link/"))
	assert.Equal(t, fields("real/b.txt"), mustWalk(t, expand.Walker{}, fsys, nil, "real/../real/*", "!real/a.log"))
}

func TestAThousandRulesListEachDirectoryOnce(t *testing.T) {
	rules := []string{"**/x"}
	for i := range 250 {
		rules = append(rules, fmt.Sprintf("**/*.e%d", i), fmt.Sprintf("!**/n%d/**", i), fmt.Sprintf("*/p%d/*", i), fmt.Sprintf("{a,b}/**/%d", i))
	}
	spy := &testkit.Spy{FS: smallTree.Memory(t)}
	assert.Equal(t, fields("b/d/x a/b/c/x c/d/e/x"), mustWalk(t, expand.Walker{}, spy.Lister(), nil, rules...))
	assert.Equal(t, fields(". a a/b a/b/c b b/d c c/d c/d/e"), spy.Names("list"))
	assert.Len(t, spy.Calls(), 9)
}

func TestLeavingTheLoopEndsTheReading(t *testing.T) {
	for _, workers := range []int{1, 8} {
		spy, budget := &testkit.Spy{FS: testkit.MadeUp{Dirs: 50, Files: 1, Depth: -1}}, tameglob.NewBudget(limits{})
		for e, err := range expand.Walk(t.Context(), spy.Lister(), mustSet(t, nil, "**/f*"), &options{Workers: workers, Budget: budget}) {
			require.NoError(t, err)
			assert.Equal(t, "f0", e.Path)
			break
		}
		assert.Len(t, spy.Calls(), 1)
		assert.Equal(t, 1, budget.Used(tameglob.MaxGlobOperations))
		assert.Zero(t, budget.Used(tameglob.MaxResults))
	}
}

func TestSkipDirAndEntries(t *testing.T) {
	spy := &testkit.Spy{FS: append(tree{"l -> c"}, smallTree...).Memory(t)}
	var got []string
	for e, err := range expand.Walk(t.Context(), spy.Standard(), mustSet(t, nil, "**"), &options{Workers: 4, Ignore: []string{"**/f"}}) {
		require.NoError(t, err)
		info, err := e.Info()
		require.NoError(t, err)
		assert.Equal(t, []any{info.Name(), info.IsDir(), info.Mode().Type(), strings.Count(e.Path, "/") + 1}, []any{e.Name(), e.IsDir(), e.Type(), e.Depth})
		if got = append(got, e.Path); e.Path == "a" || e.Path == "c/d" {
			e.SkipDir()
		}
	}
	assert.Equal(t, fields("a b c l b/d c/d b/d/x"), got)
	assert.Equal(t, fields(". b b/d c"), spy.Names("list"))
}

func TestTypesAndDepth(t *testing.T) {
	files := append(tree{"l -> c"}, smallTree...).Memory(t)
	assert.Equal(t, fields("f l a/f b/f c/f"), mustWalk(t, expand.Walker{Types: []fs.FileMode{0, fs.ModeSymlink}, Depth: 2}, files, nil, "**"))
	spy := &testkit.Spy{FS: files}
	assert.Equal(t, fields("a b c"), mustWalk(t, expand.Walker{Types: []fs.FileMode{fs.ModeDir}, Depth: 1}, spy.Lister(), nil, "**"))
	assert.Len(t, spy.Calls(), 1)
	_, err := walkPaths(t, expand.Walker{Depth: -1}, files, nil, "**")
	assert.ErrorContains(t, err, "negative")
}

func TestAStreamHoldsOnlyItsMatches(t *testing.T) {
	budget := tameglob.NewBudget(limits{})
	assert.Equal(t, fields("f777777"), mustWalk(t, expand.Walker{}, testkit.MadeUp{Files: 1_000_000}, &options{Budget: budget}, "**/*777777"))
	assert.Less(t, budget.Used(tameglob.MaxPathBytes), 1000)
	assert.Equal(t, 1000, budget.Used(tameglob.MaxGlobOperations))
}
