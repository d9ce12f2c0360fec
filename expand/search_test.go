package expand_test

import (
	"fmt"
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/expand"
)

func TestAnEmptyGitDirectoryIsNoTop(t *testing.T) {
	fsys := fstest.MapFS{
		"r/.git/HEAD": {}, "r/.gitignore": {Data: []byte("*.o\n")},
		"r/d/.git": {Mode: fs.ModeDir}, "r/d/a.o": {}, "r/d/a.c": {},
	}
	paths, err := walkPaths(t, expand.Walker{GitIgnore: true}, fsys, &options{Dir: "r/d"}, "*")
	require.NoError(t, err)
	assert.Equal(t, []string{"a.c"}, paths)
}

func TestALimitNamesTheWorkingDirectoryAsADot(t *testing.T) {
	_, err := walkPaths(t, expand.Walker{GitIgnore: true}, tree{"a/b/c/d/f"}.Memory(t), &options{Dir: "a/b/c/d", Limits: limits{MaxGlobOperations: 2}}, "*")
	assert.ErrorContains(t, err, `exceeded at "."`)
}

// Matches that are directories share their paths' memory, as files do. Looking
// for others to share it with must not start again at each.
func TestManyDirectoriesShareTheirPaths(t *testing.T) {
	var files tree
	for i := range 2000 {
		files = append(files, fmt.Sprint("d", i, "/"))
	}
	fsys := files.Memory(t)
	allocations := func(pattern string) float64 {
		return testing.AllocsPerRun(1, func() { require.Len(t, mustGlob(t, fsys, pattern, nil), 2000) })
	}
	assert.Less(t, allocations("*/"), allocations("*")+500)
}
