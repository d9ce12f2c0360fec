package glob_test

import (
	"context"
	"fmt"
	"log"
	"path"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// The comparison with Docker's own matcher is in the bench module.

func ExampleCompileDockerIgnore() {
	kept, err := glob.CompileDockerIgnore(".dockerignore", []byte("*.md\n!README.md\n**/node_modules\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	project := fstest.MapFS{".env": {}, "NOTES.md": {}, "README.md": {}, "web/node_modules/x.js": {}}
	for entry, err := range expand.Walk(context.Background(), project, kept, nil) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(entry.Path)
	}
	// Output:
	// .env
	// README.md
	// web
}

func TestDockerIgnoreWalkReadsOnlyWhatCanBeKept(t *testing.T) {
	tree := testkit.Tree{".git/objects/x", ".env", "build/junk/x", "build/keep/.x", "src/node_modules/p/x", "src/a.o", "link -> src"}
	kept, err := glob.CompileDockerIgnore("f", []byte(".git\nbuild\n!build/keep\n!link\n**/node_modules"), nil)
	require.NoError(t, err)
	spy := &testkit.Spy{FS: tree.Memory(t)}
	var got []string
	for entry, err := range expand.Walk(t.Context(), spy.Lister(), kept, &tameglob.Options{Ignore: []string{"**/*.o"}}) {
		require.NoError(t, err)
		got = append(got, entry.Path)
	}
	assert.ElementsMatch(t, []string{".env", "link", "src", "build/keep", "build/keep/.x"}, got)
	assert.Equal(t, []string{".", "build/keep", "src"}, spy.Names("list"))

	d, err := kept.Decide("build/keep/.x", nil)
	require.NoError(t, err)
	assert.Equal(t, glob.Decision{Included: true, Rule: 3, Matching: []int{0, 2, 3}}, d)
}

func TestDockerIgnoreReadsNoOptionOfSyntax(t *testing.T) {
	kept, err := glob.CompileDockerIgnore("f", []byte("**/*.a\n!b"), &tameglob.Options{NoGlob: true, NoCaseGlob: true, NoBraces: true, NoGlobStar: true})
	require.NoError(t, err)
	for name, want := range map[string]bool{"x/y/.a": false, "x.A": true, "b/c/d.a": true, ".b": true} {
		assert.Equal(t, want, kept.Match(name), name)
	}
}

func TestDockerIgnoreErrorsNameTheLine(t *testing.T) {
	for file, want := range map[string]string{
		"a\n\n!":               `"f", line 3: syntax error in pattern: no pattern follows`,
		"# [\n[a":              `"f", line 2: syntax error in pattern "[a": a [ has no ]`,
		`a\`:                   "a backslash at the end",
		"[z-a]":                "a reversed range",
		"[a-]":                 "needs a backslash",
		"\xff\xfea\x00":        "line 1: it is UTF-16",
		"a\nb\x00\r\x00\n\x00": "line 2: it is UTF-16",
		"# junk\ra\rb\r":       "CR alone",
	} {
		_, err := glob.CompileDockerIgnore("f", []byte(file), nil)
		require.ErrorContains(t, err, want, "%q", file)
		if strings.Contains(err.Error(), "syntax error") {
			assert.ErrorIs(t, err, path.ErrBadPattern)
		}
	}
	_, err := glob.CompileDockerIgnore("f", []byte("a\n"+strings.Repeat("a", 70_000)), nil)
	assert.ErrorIs(t, err, tameglob.ErrLimit)
	assert.ErrorContains(t, err, "line 2")
}
