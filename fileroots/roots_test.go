package fileroots_test

import (
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/fileroots"
)

func TestNewRefuses(t *testing.T) {
	for _, c := range []struct {
		root    fileroots.Root
		kind    error
		message string
	}{
		{fileroots.Root{FS: project, Dir: "content"}, fileroots.ErrBadNamespace, `empty (the directory is "content")`},
		{fileroots.Root{Namespace: "a:b", FS: project}, fileroots.ErrBadNamespace, `root "a:b"`},
		{fileroots.Root{Namespace: "std", FS: project, Plugin: "p"}, fileroots.ErrBadNamespace, `root "std" of plugin "p"`},
		{fileroots.Root{Namespace: "a"}, fs.ErrInvalid, `root "a"`},
		{fileroots.Root{Namespace: "a", FS: project, Dir: "x/../../y"}, fs.ErrInvalid, "climbs out"},
		{fileroots.Root{Namespace: "a", FS: project, Dir: "x\x00"}, fs.ErrInvalid, `root "a"`},
		{fileroots.Root{Namespace: "good", FS: project}, fileroots.ErrConflict, `root "good"`},
	} {
		_, err := fileroots.New([]fileroots.Root{{Namespace: "good", FS: project}, c.root}, "std")
		assert.ErrorIs(t, err, c.kind)
		assert.ErrorContains(t, err, c.message)
	}
}

func TestNewKeepsItsOwnCopy(t *testing.T) {
	given := []fileroots.Root{{Namespace: "b", FS: project, Dir: "/content/", Patterns: []string{"index.md"}}, {Namespace: "a", FS: project, Dir: "partials"}}
	roots := mustNew(t, given...)
	assert.Equal(t, "/content/", given[0].Dir)
	given[0].Patterns[0] = "**"
	assert.Equal(t, []string{"b:index.md"}, scan(t, roots, nil))
}

func TestMerge(t *testing.T) {
	mine := fileroots.Root{Namespace: "x", Dir: "mine"}
	one, two := fileroots.Root{Namespace: "x", Plugin: "one"}, fileroots.Root{Namespace: "x", Plugin: "two"}
	other := fileroots.Root{Namespace: "y", Plugin: "two"}

	merged, warnings, err := fileroots.Merge([]fileroots.Root{mine}, []fileroots.Root{one, other})
	require.NoError(t, err)
	assert.Equal(t, []fileroots.Root{mine, other}, merged)
	assert.Equal(t, []string{`root "x" of plugin "one" is replaced by the user's, in "mine"`}, warnings)

	for _, user := range [][]fileroots.Root{nil, {mine}} {
		_, _, err = fileroots.Merge(user, []fileroots.Root{one, other, two})
		require.ErrorIs(t, err, fileroots.ErrConflict)
		assert.Regexp(t, `"x" of plugin "one".*"x" of plugin "two"`, err)
	}
	_, _, err = fileroots.Merge([]fileroots.Root{mine, mine}, nil)
	assert.ErrorIs(t, err, fileroots.ErrConflict)
}
