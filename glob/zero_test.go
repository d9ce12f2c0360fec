package glob_test

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
)

func TestZeroValuesMatchNothing(t *testing.T) {
	for _, zero := range []glob.Comparable{new(glob.Pattern), new(glob.Set), (*glob.Pattern)(nil), (*glob.Set)(nil)} {
		for _, path := range []string{"", ".", "/", "a", "a/b/"} {
			assert.False(t, zero.Match(path))
			assert.False(t, zero.CanMatchBelow(path))
			match, err := zero.MatchBudget(path, nil)
			require.NoError(t, err)
			assert.False(t, match)
		}
		c, err := glob.Compare(t.Context(), zero, glob.MustCompile("a", nil), nil)
		require.NoError(t, err)
		assert.Equal(t, glob.Comparison{Relation: glob.Subset, OnlyB: "a"}, c)
		c, err = glob.Compare(t.Context(), nil, zero, nil)
		require.NoError(t, err)
		assert.Equal(t, glob.Equal, c.Relation)
	}
	for _, p := range []*glob.Pattern{{}, nil} {
		assert.Empty(t, p.String())
	}
	for _, set := range []*glob.Set{{}, nil} {
		d, err := set.Decide("a", nil)
		require.NoError(t, err)
		assert.Equal(t, glob.Decision{Rule: -1}, d)
		findings, err := set.Lint(t.Context(), nil)
		require.NoError(t, err)
		assert.Empty(t, findings)
	}
	for _, f := range []*glob.IgnoreFile{{}, nil} {
		assert.False(t, f.Match("a"))
		assert.Empty(t, f.Warning())
		v, err := f.Decide("a", nil)
		require.NoError(t, err)
		assert.Zero(t, v)
	}
}

func TestZeroValuesInAWalk(t *testing.T) {
	fsys := fstest.MapFS{"a": {}}
	for _, opts := range []*tameglob.Options{nil, {Ignore: []string{"b"}}} {
		for entry, err := range expand.Walk(t.Context(), fsys, new(glob.Set), opts) {
			t.Errorf("a zero set gave %q and %v", entry.Path, err)
		}
	}
	all, err := glob.CompileSet([]string{"**"}, nil)
	require.NoError(t, err)
	var found []string
	for entry, err := range (expand.Walker{IgnoreFiles: []*glob.IgnoreFile{{}}}).Walk(t.Context(), fsys, all, nil) {
		require.NoError(t, err)
		found = append(found, entry.Path)
	}
	assert.Equal(t, []string{"a"}, found)
}
