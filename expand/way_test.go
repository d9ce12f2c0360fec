package expand_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

func TestResultsStayInsideTheRoot(t *testing.T) {
	fsys := tree{"x/inner.go", "a/b/f", "a/top -> .."}.Memory(t)
	for _, c := range []struct{ dir, pattern, want string }{
		{"", "../x/*", "x/inner.go"},
		{"", "../../x/*", "x/inner.go"},
		{"", "{.,..,../..}/x/*", "x/inner.go"},
		{"", "a/../../x/*", "x/inner.go"},
		{"", "..", "."},
		{"a", "{..,../..,../../..}/x/*", "../x/inner.go"},
		{"a/b", "../../../x", "../../x"},
		{"a/top", "../x/*", "x/inner.go"},
		{"a", "top/../../x", "../x"},
	} {
		opts := &options{Dir: c.dir}
		assert.Equal(t, fields(c.want), mustGlob(t, fsys, c.pattern, opts), "%q in %q", c.pattern, c.dir)
		assert.Equal(t, fields(c.want), mustWalk(t, expand.Walker{}, fsys, opts, c.pattern), "%q in %q", c.pattern, c.dir)
	}
	assert.Empty(t, mustWalk(t, expand.Walker{}, fsys, nil, "../x/*", "!x/*.go"), "exclusions see the path as it is given")

	words, err := expand.Words(t.Context(), fsys, []string{"../x/*"}, nil)
	require.NoError(t, err)
	assert.Equal(t, fields("../x/inner.go"), words)
}

func TestGlobstarNeverYieldsTheStart(t *testing.T) {
	fsys := tree{"a/f"}.Memory(t)
	for pattern, want := range map[string]string{
		"a/../**": "a a/f", "a/../**/": "a", "../**": "a a/f", "*/../**/**": "a a/f", "/a/../**": "/a /a/f",
		"a/..": ".", "a/../": ".", "a/../{.,**}": ". a a/f", "a/../a/**": "a a/f", "/a/..": "/",
	} {
		assert.Equal(t, fields(want), mustGlob(t, fsys, pattern, nil), pattern)
	}
}

// The kernel is the reference: it must take each result to a file in the root
// that bash's spelling of the same match leads to as well.
func TestResultsOfClimbingPatternsOpenTheRightFiles(t *testing.T) {
	testkit.NeedBash(t) // for Linux's links
	r, checked := testkit.NewRand(31), 0
	top := tree{"a/b/c/f", "a/g", "h", "a/deep -> b/c", "a/b/up -> ..", "self -> .", "far -> a/b/c"}.Disk(t)
	host := testkit.Host(t, top)
	for range 600 {
		var segments []string
		for range 1 + r.IntN(6) {
			segments = append(segments, r.Pick("..", "..", "..", "*", "*", "a", "{..,.}", "deep", "self"))
		}
		pattern, opts := strings.Join(segments, "/")+"/[fgh]", &options{Dir: r.Pick("", "a", "a/b", "far", "a/b/up"), NullGlob: true}
		words, err := expand.Words(t.Context(), host, []string{pattern}, opts)
		require.NoError(t, err)
		var want, got []string
		for _, word := range words {
			want = append(want, filepath.Base(word)) // no two files share a name
		}
		paths := mustGlob(t, host, pattern, opts)
		require.Len(t, slices.Compact(slices.Clone(paths)), len(paths), "each once: %q in %q", pattern, opts.Dir)
		for _, path := range paths {
			_, err := os.Stat(top + "/" + opts.Dir + "/" + path)
			require.NoError(t, err, "%q in %q", pattern, opts.Dir)
			got, checked = append(got, filepath.Base(path)), checked+1
		}
		slices.Sort(want)
		slices.Sort(got)
		require.Equal(t, slices.Compact(want), slices.Compact(got), "%q in %q", pattern, opts.Dir)
	}
	assert.Greater(t, checked, 300)
}

func TestIgnoreRulesKeepTheirPlaceThroughLinks(t *testing.T) {
	given, err := glob.CompileIgnoreFile("mine", []byte("/f\n/s/s/s/s/f\n"), nil)
	require.NoError(t, err)
	w := expand.Walker{IgnoreFiles: []*glob.IgnoreFile{given}}
	for _, dir := range []string{".", "w/x"} {
		fsys := tree{filepath.ToSlash(filepath.Join(dir, "f")), filepath.ToSlash(filepath.Join(dir, "s -> ."))}.Memory(t)
		got := mustWalk(t, w, fsys, &options{Dir: dir}, "{,s/,s/s/,s/s/s/,s/s/s/s/,s/s/s/s/s/}f")
		assert.Equal(t, fields("s/f s/s/f s/s/s/f s/s/s/s/s/f"), got, dir)
	}
	fsys := tree{"w/x/f", "w/x/g", "w/f"}.Memory(t)
	assert.Equal(t, fields("/w/f /w/x/g"), mustWalk(t, w, fsys, &options{Dir: "w/x"}, "/**/[fg]"))
	assert.Equal(t, fields("../f ../x/g"), mustWalk(t, w, fsys, &options{Dir: "w/x"}, "../**/[fg]"))
}

func TestHidden(t *testing.T) {
	fsys := tree{"w/a", "w/.env", "w/!b", "w/sub/.env", "w/keys -> ../k", "k/id", "k/pub", "home/.rc", "way -> w"}.Memory(t)
	all := mustGlob(t, fsys, "**", &options{DotGlob: true})
	for pattern, want := range map[string]string{
		"**/*env":         "w/.env w/sub/.env",
		"!b":              "w/!b",
		"keys":            "w/keys",
		"keys/i?":         "k/id",
		"keys/.":          "k k/id k/pub",
		"keys/**":         "k k/id k/pub w/keys",
		"keys/../home/*":  "home/.rc",
		"{~/.rc,/k/p*,a}": "home/.rc k/pub w/a",
		"none/../a":       "w/a",
		"none/x":          "",
	} {
		set, err := expand.Hidden(t.Context(), fsys, []string{pattern}, &options{Dir: "way", Home: "/home", NoGlob: true, NoBraces: true})
		require.NoError(t, err)
		seen := mustGlob(t, vfs.Shadow(fsys, set.Match, nil), "**", &options{DotGlob: true})
		gone := slices.DeleteFunc(slices.Clone(all), func(path string) bool { return slices.Contains(seen, path) })
		assert.ElementsMatch(t, fields(want), gone, pattern)
	}

	_, err := expand.Hidden(t.Context(), fsys, []string{"*/../a"}, nil)
	assert.ErrorContains(t, err, ".. after a wildcard")
	_, err = expand.Hidden(t.Context(), fsys, []string{"{1..999999}"}, nil)
	requireLimit(t, err, tameglob.MaxBraceWords)
}

func TestHiddenCoversWhatIsMadeLater(t *testing.T) {
	fsys := tree{"keys -> store"}.Memory(t)
	set, err := expand.Hidden(t.Context(), fsys, []string{"keys/id"}, nil)
	require.NoError(t, err)
	require.NoError(t, vfs.WriteFile(fsys, "store/id", nil, 0o600))
	_, err = fs.Stat(vfs.Shadow(fsys, set.Match, nil), "keys/id")
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestDotsAskOnlyAboutNamesThatExist(t *testing.T) {
	files := tree{"home/u/proj/src/a.c", "home/u/proj/top.txt", "lib/x.go", "secret/key"}.Memory(t)
	var asked []string
	hooked := vfs.Hook(files, vfs.Hooks{After: func(op vfs.Op, _ error) { asked = append(asked, op.Name) }})
	const rights = vfs.CanRead | vfs.CanList
	fsys, err := vfs.Guard(hooked, map[string]vfs.Access{"home/u/proj": rights, "lib": rights})
	require.NoError(t, err)
	opts := &options{Dir: "home/u/proj", OnError: func(_ string, err error) error { return err }}
	for pattern, want := range map[string]string{"../../../lib/*": "../../../lib/x.go", "../.././../lib/./*": "../../../lib/x.go", "src/../*.txt": "top.txt"} {
		assert.Equal(t, fields(want), mustGlob(t, fsys, pattern, opts), pattern)
		words, err := expand.Words(t.Context(), fsys, []string{pattern}, opts)
		require.NoError(t, err)
		assert.Equal(t, []string{pattern[:strings.IndexByte(pattern, '*')] + filepath.Base(want)}, words)
	}
	require.NotEmpty(t, asked)
	for _, name := range asked {
		_, err := fs.Lstat(files, name)
		assert.NoError(t, err)
	}
	_, err = expand.Glob(t.Context(), fsys, "../../../secret/../lib/*", opts)
	assert.ErrorIs(t, err, fs.ErrPermission)
}
