package expand_test

import (
	"io/fs"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

type (
	options = tameglob.Options
	limits  = tameglob.Limits
	tree    = testkit.Tree
)

func fields(s string) []string {
	if s == "" {
		return nil
	}
	return strings.Fields(s)
}

func mustGlob(t *testing.T, fsys fs.FS, pattern string, opts *options) []string {
	t.Helper()
	paths, err := expand.Glob(t.Context(), fsys, pattern, opts)
	require.NoError(t, err, "%q", pattern)
	return paths
}

func mustSet(t *testing.T, opts *options, rules ...string) *glob.Set {
	t.Helper()
	set, err := glob.CompileSet(rules, opts)
	require.NoError(t, err)
	return set
}

func walkPaths(t *testing.T, w expand.Walker, fsys fs.FS, opts *options, rules ...string) (paths []string, _ error) {
	t.Helper()
	for e, err := range w.Walk(t.Context(), fsys, mustSet(t, opts, rules...), opts) {
		if err != nil {
			return paths, err
		}
		paths = append(paths, e.Path)
	}
	return paths, nil
}

func mustWalk(t *testing.T, w expand.Walker, fsys fs.FS, opts *options, rules ...string) []string {
	t.Helper()
	paths, err := walkPaths(t, w, fsys, opts, rules...)
	require.NoError(t, err, "%q", rules)
	return paths
}

func requireLimit(t *testing.T, err error, want tameglob.Limit) {
	t.Helper()
	require.ErrorIs(t, err, tameglob.ErrLimit)
	var limit *tameglob.LimitError
	require.ErrorAs(t, err, &limit)
	require.Equal(t, want, limit.Limit)
}

// spelled returns every path of a tree with no links, directories with a slash.
func spelled(t *testing.T, fsys fs.FS) (paths []string) {
	require.NoError(t, fs.WalkDir(fsys, ".", func(name string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() {
			name += "/"
		}
		if path.Clean(name) != "." {
			paths = append(paths, name)
		}
		return err
	}))
	return paths
}
