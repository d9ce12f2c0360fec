package s3fs_test

import (
	"io/fs"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/internal/test/s3test"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

// ways are the three ways to expand a pattern. Each returns sorted matches.
var ways = map[string]func(*testing.T, fs.FS, string, tameglob.Options) ([]string, error){
	"Glob": func(t *testing.T, fsys fs.FS, pattern string, opts tameglob.Options) ([]string, error) {
		return expand.Glob(t.Context(), fsys, pattern, &opts)
	},
	"Words": func(t *testing.T, fsys fs.FS, pattern string, opts tameglob.Options) ([]string, error) {
		opts.NullGlob = true
		return expand.Words(t.Context(), fsys, []string{pattern}, &opts)
	},
	"Walk": func(t *testing.T, fsys fs.FS, pattern string, opts tameglob.Options) (paths []string, _ error) {
		set, err := glob.CompileSet([]string{pattern}, &opts)
		require.NoError(t, err)
		for entry, err := range expand.Walk(t.Context(), fsys, set, &opts) {
			if err != nil {
				return nil, err
			}
			if _, err := entry.Info(); err != nil {
				return nil, err
			}
			paths = append(paths, entry.Path)
		}
		slices.Sort(paths)
		return paths, nil
	},
}

func TestSameAsMemory(t *testing.T) {
	memory, objects := vfs.NewMemory(nil), map[string]string{"root/src": "hidden by the directory", "rootless": ""}
	backendtest.Fill(t, memory, backendtest.Project())
	for name, data := range backendtest.Project() {
		if data == "/" {
			name, data = name+"/", ""
		}
		objects["root/"+name] = data
	}
	server, fsys := start(t, objects, &s3fs.Options{Prefix: "root"})
	assert.Equal(t, backendtest.Tree(t, memory), backendtest.Tree(t, fsys))
	backendtest.SameExpansions(t, memory, fsys)

	server.Intercept(model{objects: objects, pageSize: 3, repeats: true}.serve)
	backendtest.SameExpansions(t, memory, vfs.ReadOnly(fsys))
}

func TestRequestsOnLogs(t *testing.T) {
	server, fsys := start(t, s3test.Logs(), nil)
	for _, tt := range []struct {
		pattern           string
		matches, requests int
	}{
		{"**/*.gz", 30_000, 40},
		{"logs/2026-03-*/**/*.gz", 31 * 20 * 5, 32},
		{"logs/2026-03-07/h1?/p3*", 10, 14},
		{"*.txt", 0, 3},
	} {
		for way, run := range ways {
			budget := tameglob.NewBudget(tameglob.Limits{})
			paths, err := run(t, fsys, tt.pattern, tameglob.Options{Budget: budget})
			require.NoError(t, err)
			requests := server.Requests()
			t.Logf("%s %s: %d requests", way, tt.pattern, requests)
			assert.Equal(t, tt.matches, len(paths), "%s %s", way, tt.pattern)
			assert.LessOrEqual(t, requests, tt.requests, "%s %s", way, tt.pattern)
			assert.Equal(t, requests, budget.Used(tameglob.MaxGlobOperations), "%s %s", way, tt.pattern)
		}
	}

	// One file in five has four bytes.
	found := backendtest.Find(t, fsys, "logs -size 4c -mtime -1")
	assert.Equal(t, 6000, strings.Count(found, "\n"))
	assert.Equal(t, 1+30, server.Requests(), "a stat of the start, and the listing")

	paths, err := expand.Glob(t.Context(), fsys, "**/*.gz", &tameglob.Options{Limits: tameglob.Limits{MaxGlobOperations: 5}})
	assert.ErrorIs(t, err, tameglob.ErrLimit)
	assert.Empty(t, paths, "an unfinished flat listing gives nothing")
	assert.Equal(t, 5, server.Requests())
}

func TestFailureIsNeverNoMatch(t *testing.T) {
	server, refused := start(t, named("logs/a", "open/a"), nil)
	missing, err := s3fs.New(s3test.Start(t, nil).Client(), "tameglob-no-such-bucket", nil)
	require.NoError(t, err)
	server.Intercept(deny(func(*http.Request, string) bool { return true }))
	for way, run := range ways {
		for _, pattern := range []string{"*", "**", "logs/*", "logs/a*/**", "[l]ogs/a"} {
			_, err := run(t, refused, pattern, tameglob.Options{})
			assert.ErrorContains(t, err, "access denied", "%s %s", way, pattern)
			_, err = run(t, vfs.ReadOnly(missing), pattern, tameglob.Options{Dir: "logs"})
			assert.ErrorContains(t, err, "no such bucket", "%s %s", way, pattern)
		}
	}

	server.Intercept(deny(func(_ *http.Request, prefix string) bool { return prefix == "logs/" }))
	for way, run := range ways {
		paths, err := run(t, refused, "*/*", tameglob.Options{})
		assert.NoError(t, err, way)
		assert.Equal(t, []string{"open/a"}, paths, way)
	}
}
