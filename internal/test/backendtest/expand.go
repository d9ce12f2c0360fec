package backendtest

import (
	"io/fs"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/fileroots"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/vfs"
)

// Fill writes a tree in the form that [Tree] returns, in the order of its names.
func Fill(t testing.TB, fsys vfs.WriteFS, tree map[string]string) {
	t.Helper()
	for _, name := range slices.Sorted(maps.Keys(tree)) {
		switch target, link := strings.CutPrefix(tree[name], "-> "); {
		case link:
			require.NoError(t, fsys.Symlink(target, name))
		case tree[name] == "/":
			require.NoError(t, vfs.MkdirAll(fsys, name, 0o755))
		default:
			require.NoError(t, vfs.WriteFile(fsys, name, []byte(tree[name]), 0o644))
		}
	}
}

// Project returns a tree without links, in which the patterns of
// [SameExpansions] have something to find.
func Project() map[string]string {
	tree := map[string]string{"empty": "/"}
	for _, name := range []string{
		"README.md", ".env", "src.md", "src-old/a.go", "src/a.go", "src/b c+%.go", "src/.hidden/h.md", "src/deep/er/z.go",
		"docs/é/日本.md", "docs/ê.md", "Docs/upper.md", `back\slash.md`, "-dash", "[odd]*",
	} {
		tree[name] = name
	}
	return tree
}

var patterns = []string{
	"*", "*/", "**", "**/", "**/*.md", ".*", "**/.*/*", "src/**", "s*/**", "src*/**/*.go", "*/*/*", "./src/../d*/*",
	"/docs/?/*", "docs/{é,ê}*", "{src,docs,lib,none}/*", "!(src|docs)", "*/a.go", "l*/*.go", "lib/**", `**/*\\*`,
	"[[:upper:]]*", `\[odd]*`, "README.md", "README.md/*", "README.md/**", "src", "empty/**", "none/**", "none/n*/**",
}

// SameExpansions checks that Glob, Words, find and a scan of roots answer alike
// on two file systems.
func SameExpansions(t testing.TB, want, got fs.FS) {
	t.Helper()
	found := 0
	for _, opts := range []*tameglob.Options{nil, {DotGlob: true, NoCaseGlob: true}, {Dir: "src", NullGlob: true}} {
		for _, pattern := range patterns {
			answers := func(fsys fs.FS) [2][]string {
				paths, err := expand.Glob(t.Context(), fsys, pattern, opts)
				require.NoError(t, err, pattern)
				words, err := expand.Words(t.Context(), fsys, []string{pattern}, opts)
				require.NoError(t, err, pattern)
				found += len(paths)
				return [2][]string{paths, words}
			}
			assert.Equal(t, answers(want), answers(got), "%s with %+v", pattern, opts)
		}
	}
	require.Greater(t, found, len(patterns))
	for _, line := range finds {
		assert.Equal(t, Find(t, want, line), Find(t, got, line), line)
	}
	assert.Equal(t, scan(t, want), scan(t, got))
}

var finds = []string{
	`. -printf %y:%p\n`, `. -type f -printf %s:%p\n`, `src docs -depth`, `. -maxdepth 1 -type d`,
	`. -name src -prune -o -name *.md -print`, `. -empty -o -name *.go`,
}

// Find returns what a find command prints, which must not be nothing. Its words
// are separated by spaces.
func Find(t testing.TB, fsys fs.FS, line string) string {
	t.Helper()
	command, err := find.Compile(strings.Fields(line), nil)
	require.NoError(t, err, line)
	var out strings.Builder
	require.NoError(t, command.Run(t.Context(), fsys, find.Env{Stdout: &out}), line)
	require.NotEmpty(t, out.String(), line)
	return out.String()
}

// scan returns the references in two roots, each followed by its contents.
func scan(t testing.TB, fsys fs.FS) (found []string) {
	t.Helper()
	roots, err := fileroots.New([]fileroots.Root{
		{Namespace: "all", FS: fsys},
		{Namespace: "code", FS: fsys, Dir: "src", Patterns: []string{"**/*.go"}},
	})
	require.NoError(t, err)
	files, err := roots.Scan(t.Context(), nil)
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, f := range files {
		data, err := f.ReadFile(t.Context())
		require.NoError(t, err)
		found = append(found, f.String(), string(data))
	}
	return found
}
