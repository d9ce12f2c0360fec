package expand_test

import (
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// mustOS returns the results of OS with slashes, after checking that they have the
// system's separator and that package os finds them.
func mustOS(t *testing.T, pattern string, opts *options) (paths []string) {
	t.Helper()
	found, err := expand.OS(t.Context(), pattern, opts)
	require.NoError(t, err, pattern)
	for _, p := range found {
		_, err := os.Lstat(p)
		require.NoError(t, err, pattern)
		require.Equal(t, filepath.FromSlash(p), p)
		paths = append(paths, filepath.ToSlash(p))
	}
	return paths
}

// sharedPattern returns a relative pattern in the syntax of filepath.Match.
func sharedPattern(r testkit.Rand) string {
	segments := make([]string, 1+r.IntN(3))
	for i := range segments {
		segments[i] = r.Pick("*", "*", "*", "a", "b", "ab", "?", "a*", "*b", "*.?", ".?*", "[a-c]", "[^a]*", "?*[bc]", "é*")
	}
	if !testkit.Has(testkit.ByteNames) { // a literal is looked up in any case by one, and may be listed by the other
		for i, s := range segments {
			if !glob.HasMeta(s, nil) {
				segments[i] = "[" + s[:1] + "]" + s[1:]
			}
		}
	}
	return strings.Join(segments, "/")
}

func TestOSEqualsFilepathGlob(t *testing.T) {
	r, matched := testkit.NewRand(12), 0
	for range testkit.Rounds(30) {
		tree := append(r.Tree(40, true).Under("up/work"), r.Tree(20, true).Under("up/other")...)
		top := tree.ForDisk().Disk(t)
		t.Chdir(filepath.Join(top, "up", "work"))
		for range max(testkit.Rounds(60), 20) {
			start := r.Pick("", "", "./", "../", "../other/", "../../up/*/", filepath.ToSlash(top)+"/up/work/", filepath.ToSlash(top)+"/*/other/")
			pattern := start + sharedPattern(r)
			if r.OneIn(2) {
				pattern = filepath.FromSlash(pattern)
			}
			want, err := filepath.Glob(pattern)
			require.NoError(t, err)
			for i := range want {
				want[i] = filepath.ToSlash(filepath.Clean(want[i]))
			}
			slices.Sort(want)
			require.Equal(t, want, mustOS(t, pattern, &options{DotGlob: true}), "%q in %q", pattern, tree)
			matched += min(len(want), 1)
		}
		t.Chdir(filepath.Dir(top)) // Windows removes no working directory
	}
	assert.Greater(t, matched, testkit.Rounds(testkit.Rounds(400)))
}

// filepath.Glob lists the directory that the system reaches by link/.., and then
// joins the names to the wrong one. So it is the reference for the names alone.
func TestOSClimbsFromWhereALinkLeads(t *testing.T) {
	testkit.NeedFeature(t, testkit.Links)
	if runtime.GOOS != "linux" && runtime.GOOS != "darwin" {
		t.Skipf("%s applies .. to the text of a path", runtime.GOOS)
	}
	r, matched := testkit.NewRand(13), 0
	for range testkit.Rounds(30) {
		tree := r.Tree(50, true).ForDisk()
		t.Chdir(filepath.Join(tree.Under("up/work").Disk(t), "up", "work"))
		for _, entry := range tree {
			link, _, isLink := strings.Cut(entry, " -> ")
			if !isLink || strings.ContainsAny(link, `*?[\`) { // after a quote, filepath.Glob drops link/.. unread
				continue
			}
			names, err := filepath.Glob(link + "/../*")
			require.NoError(t, err)
			got := mustOS(t, glob.Escape(link)+"/../*", &options{DotGlob: true})
			require.Len(t, got, len(names), "%q in %q", link, tree)
			for i, name := range names {
				want, err := os.Lstat(link + "/../" + path.Base(name))
				require.NoError(t, err)
				found, err := os.Lstat(got[i])
				require.NoError(t, err)
				require.True(t, os.SameFile(want, found), "%q gave %q in %q", link, got[i], tree)
				matched++
			}
		}
	}
	assert.Greater(t, matched, testkit.Rounds(200))
}

func TestOSDirIsAPathOfTheHost(t *testing.T) {
	top := testkit.Tree{"w/src/a.go", "w/src/[b]/c.go", "w/m.go", "w/z.go", "x/y.go"}.Disk(t)
	t.Chdir(filepath.Join(top, "w"))
	abs := filepath.ToSlash(top)
	for _, row := range []struct{ dir, pattern, want string }{
		{"", "src/../*.go", "m.go z.go"},
		{"", "{m.*," + abs + "/x/*,../x/*}", "../x/y.go " + abs + "/x/y.go m.go"},
		{".", "*.go", "m.go z.go"},
		{"src", "*.go", "src/a.go"},
		{"src/", "{*.go,../*.go}", "m.go src/a.go z.go"},
		{"src/[b]", "*", "src/[b]/c.go"},
		{"../x", "*", "../x/y.go"},
		{"src", ".", "src"},
		{"src", abs + "/x/*", abs + "/x/y.go"},
		{abs + "/x", "{*," + abs + "/x/*}", abs + "/x/y.go"},
		{abs + "/x", "../w/m*", abs + "/w/m.go"},
	} {
		assert.Equal(t, strings.Fields(row.want), mustOS(t, row.pattern, &options{Dir: filepath.FromSlash(row.dir)}), row)
	}
	assert.Equal(t, []string{"z.go", "m.go"}, mustOS(t, "{*,../w/*}.go", &options{Dir: ".", Sort: "-name"})[:2])
	assert.Equal(t, []string{abs + "/w/z.go"}, mustOS(t, abs+"/w/*.go", &options{Ignore: []string{abs + "/w/m*"}}))

	for dir, want := range map[string]error{"gone": fs.ErrNotExist, "m.go": syscall.ENOTDIR} {
		_, err := expand.OS(t.Context(), "*", &options{Dir: dir})
		var failed *fs.PathError
		require.ErrorAs(t, err, &failed)
		assert.Equal(t, dir, failed.Path)
		assert.ErrorIs(t, err, want)
	}
}

func TestOSFromADirectoryThatIsALink(t *testing.T) {
	top := testkit.Tree{"w/l -> ../x/in", "w/wrong.go", "x/in/a.go", "x/right.go"}.Disk(t)
	t.Chdir(filepath.Join(top, "w"))
	assert.Equal(t, []string{"l/a.go"}, mustOS(t, "*.go", &options{Dir: "l"}))
	assert.Equal(t, []string{filepath.ToSlash(top) + "/x/right.go"}, mustOS(t, "../*.go", &options{Dir: "l"}))
}

func TestOSErrorsNamePathsAsTheUserWould(t *testing.T) {
	t.Chdir(testkit.Tree{"w/a/b/c/d"}.Disk(t))
	_, err := expand.OS(t.Context(), "**", &options{Dir: "w", Limits: tameglob.Limits{MaxDepth: 2}})
	var limit *tameglob.LimitError
	require.ErrorAs(t, err, &limit)
	assert.True(t, strings.HasPrefix(limit.Path, filepath.Join("w", "a", "b")), limit.Path)

	pattern := filepath.Join("w", "*.none")
	_, err = expand.OS(t.Context(), pattern, &options{FailGlob: true})
	assert.Equal(t, &tameglob.NoMatchError{Pattern: pattern}, err)
}
