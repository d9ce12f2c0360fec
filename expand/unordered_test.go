package expand_test

import (
	"fmt"
	"io/fs"
	"path"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestUnorderedFindsTheSamePaths(t *testing.T) {
	r := testkit.NewRand(41)
	for range testkit.Rounds(200) {
		fsys := r.Tree(40, true).Memory(t)
		rules := []string{r.Pattern(testkit.Syntax{Dots: true, Braces: true}), r.Pick("**", "*/*", "**/*.c"), "!" + r.Pattern(testkit.Syntax{})}
		opts := &options{Workers: 1 + r.IntN(3), Follow: tameglob.Follow(r.IntN(3))}
		assert.ElementsMatch(t, mustWalk(t, expand.Walker{}, fsys, opts, rules...), mustWalk(t, expand.Walker{Unordered: true}, fsys, opts, rules...), "%q", rules)
	}
}

func TestUnorderedHoldsLittle(t *testing.T) {
	const count = 20_000
	for name, file := range map[string]func(int) string{
		"files":       func(i int) string { return fmt.Sprintf("d/%d", i) },
		"directories": func(i int) string { return fmt.Sprintf("d/%d/f", i) },
		"levels":      func(i int) string { return fmt.Sprintf("%d/%d/%d/f", i/1000, i/30, i) },
	} {
		files := map[string]string{".gitignore": "17", "d/.gitignore": "18"}
		for i := range count {
			files[file(i)] = ""
		}
		spy := &testkit.Spy{FS: memory(t, files)}
		opts := &options{Limits: limits{MaxPathBytes: 800_000}, Workers: 3}
		_, err := walkPaths(t, expand.Walker{GitIgnore: true}, spy.Lister(), opts, "**")
		requireLimit(t, err, tameglob.MaxPathBytes)

		seen := map[string]bool{".": true}
		for _, p := range mustWalk(t, expand.Walker{GitIgnore: true, Unordered: true}, spy.Lister(), opts, "**") {
			require.True(t, seen[path.Dir(p)] && !seen[p], "%s comes once, after its directory", p)
			seen[p] = true
		}
		want := mustWalk(t, expand.Walker{GitIgnore: true}, spy.FS, nil, "**")
		assert.Equal(t, len(want)+1, len(seen), name)
		now, _ := spy.Open()
		assert.Zero(t, now, "listings left open")
	}
}

func TestDereference(t *testing.T) {
	fsys := tree{"d/f", "toFile -> d/f", "toDir -> d", "broken -> none", "loop -> loop"}.Memory(t)
	for mode, want := range map[fs.FileMode]string{0: "toFile d/f toDir/f", fs.ModeDir: "d toDir", fs.ModeSymlink: "broken loop"} {
		w := expand.Walker{Types: []fs.FileMode{mode}, Dereference: true}
		assert.Equal(t, fields(want), mustWalk(t, w, fsys, &options{Follow: tameglob.FollowAll}, "**"), "as find -L -type has it")
	}
}
