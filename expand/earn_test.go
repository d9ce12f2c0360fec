package expand_test

import (
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/vfs"
)

// small are limits that wideTree passes several times over.
var small = limits{MaxGlobOperations: 100, MaxMatchSteps: 200_000}

func earning(l limits) *tameglob.Budget {
	return tameglob.NewBudget(l).LetEarn(tameglob.MaxGlobOperations, tameglob.MaxMatchSteps)
}

// wideTree has 1,000 directories below big, half of them with src/f.go.
func wideTree() tree {
	files := tree{"here/", "link -> big"}
	for i := range 1000 {
		files = append(files, fmt.Sprintf("big/%s%03d/%s/f.go", strings.Repeat("d", 100), i, [...]string{"src", "doc"}[i%2]))
	}
	return files
}

func TestARealTreePaysForItsWalk(t *testing.T) {
	fsys := wideTree().Memory(t)
	for _, c := range []struct{ dir, pattern string }{
		{"", "**/src/*.go"}, {"", "big/*/src/*.go"}, {"big", "*/{src,lib}/f.go"}, {"big", "./*/src/*"},
		{"here", "../big/**/src/f.go"}, {"here", "/big/*/src/*"}, {"", "link/**/src/*.go"}, {"link", "*/s*/*"},
	} {
		_, err := expand.Glob(t.Context(), fsys, c.pattern, &options{Dir: c.dir, Budget: tameglob.NewBudget(small).LetEarn(tameglob.MaxMatchSteps)})
		requireLimit(t, err, tameglob.MaxGlobOperations)
		_, err = expand.Glob(t.Context(), fsys, c.pattern, &options{Dir: c.dir, Budget: tameglob.NewBudget(small).LetEarn(tameglob.MaxGlobOperations)})
		requireLimit(t, err, tameglob.MaxMatchSteps)

		budget := earning(small)
		assert.Equal(t, 500, len(mustGlob(t, fsys, c.pattern, &options{Dir: c.dir, Budget: budget})), c.pattern)
		assert.Greater(t, budget.Used(tameglob.MaxGlobOperations), 1000, "Used counts what was earned back")
		words, err := expand.Words(t.Context(), fsys, []string{c.pattern}, &options{Dir: c.dir, NullGlob: true, Budget: earning(small)})
		require.NoError(t, err, c.pattern)
		assert.Equal(t, 500, len(words), c.pattern)
	}
}

func TestEntriesEarnTheirOwnStats(t *testing.T) {
	count := 0
	for e, err := range expand.Walk(t.Context(), wideTree().Memory(t), mustSet(t, nil, "**"), &options{Budget: earning(small)}) {
		require.NoError(t, err)
		_, err = e.Info()
		require.NoError(t, err)
		count++
	}
	assert.Equal(t, 3003, count)
}

func TestEndlessWalksEarnNothing(t *testing.T) {
	fsys := tree{"d/a/", "d/b/", "d/c/", "d/l1 -> .", "d/l2 -> .", "d/l3 -> ../d"}.Memory(t)
	for _, word := range []string{strings.Repeat("l*/", 30) + "x", strings.Repeat("?/../", 12) + "x", strings.Repeat("*/./", 20) + "x"} {
		budget := earning(limits{MaxGlobOperations: 1000})
		_, err := expand.Words(t.Context(), fsys, []string{word}, &options{Dir: "d", Budget: budget})
		requireLimit(t, err, tameglob.MaxGlobOperations)
		assert.Less(t, budget.Used(tameglob.MaxGlobOperations), 1300, word)
	}
}

func TestEarningsAreNotSavedUp(t *testing.T) {
	files := append(wideTree(), "z/z/z/z/l1 -> .", "z/z/z/z/l2 -> .")
	budget := earning(limits{MaxGlobOperations: small.MaxGlobOperations})
	_, err := walkPaths(t, expand.Walker{}, files.Memory(t), &options{Budget: budget}, "big/**", "z/z/z/z/"+strings.Repeat("*/", 30)+"x")
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.InDelta(t, 2001+small.MaxGlobOperations, budget.Used(tameglob.MaxGlobOperations), 100)
}

type billed struct{ vfs.ListFS }

func (billed) Traits() vfs.Traits { return vfs.Traits{NoLinks: true, Billed: true} }

func TestBilledOperationsStayAPlainTotal(t *testing.T) {
	var fsys fs.FS = billed{wideTree().Memory(t)}
	budget := earning(small)
	_, err := expand.Glob(t.Context(), fsys, "**/*.go", &options{Budget: budget})
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.LessOrEqual(t, budget.Used(tameglob.MaxGlobOperations), small.MaxGlobOperations)
}

func TestLaterWordsDoNotEarnAgain(t *testing.T) {
	// So many long words take twenty walks, each of the whole tree.
	words := slices.Repeat([]string{"**/*" + strings.Repeat("q", 50_000)}, 40)
	budget := earning(limits{MaxGlobOperations: 100})
	_, err := expand.Words(t.Context(), wideTree().Memory(t), words, &options{Budget: budget})
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Less(t, budget.Used(tameglob.MaxGlobOperations), 3*2003)
}

func TestIgnoreFilesPayForThemselves(t *testing.T) {
	var rules strings.Builder
	for i := range 100 {
		fmt.Fprintf(&rules, "*.kind%d\n", i)
	}
	fsys := fstest.MapFS{}
	for i := range 60 {
		fsys[fmt.Sprint("p", i, "/.gitignore")] = &fstest.MapFile{Data: []byte(rules.String())}
		fsys[fmt.Sprint("p", i, "/a.kind7")], fsys[fmt.Sprint("p", i, "/a.js")] = &fstest.MapFile{}, &fstest.MapFile{}
	}
	few := limits{MaxMatchSteps: 500_000}
	_, err := walkPaths(t, expand.Walker{GitIgnore: true}, fsys, &options{Limits: few}, "*/*")
	requireLimit(t, err, tameglob.MaxMatchSteps)
	paths, err := walkPaths(t, expand.Walker{GitIgnore: true}, fsys, &options{Budget: earning(few)}, "*/*")
	require.NoError(t, err)
	assert.Len(t, paths, 60)
}
