package expand_test

import (
	"embed"
	"io/fs"
	"os"
	"slices"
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

func TestGlob(t *testing.T) {
	files := tree{"Top.c", "lib/a.c", "lib/net/b.c", "lib/.git/c.c", "lib/up -> ..", "lib/side -> ../other/in", "other/in/d.c", "other/e.c", "dead -> gone", "loop -> loop"}
	dir := files.Disk(t)
	for _, c := range []struct {
		pattern, want string
		opts          options
	}{
		{pattern: "**/*.c", want: "Top.c lib/a.c lib/net/b.c other/e.c other/in/d.c"},
		{pattern: "./lib//./*.c", want: "lib/a.c"},
		{pattern: "lib/**", want: "lib lib/a.c lib/net lib/net/b.c lib/side lib/up"},
		{pattern: "lib/**/*.c", want: "lib/a.c lib/net/b.c"},
		{pattern: "lib/*/*.c", want: "lib/net/b.c lib/side/d.c lib/up/Top.c"},
		{pattern: "lib/*/", want: "lib/net lib/side lib/up"},
		{pattern: "{lib,l*,lib/.}/a.c", want: "lib/a.c"},
		{pattern: "dead", want: "dead"},
		{pattern: "{dead,loop,Top.c,none}/{,*,x}"},
		{pattern: ""},
		{pattern: ".", want: "."},
		{pattern: "/", want: "/"},
		{pattern: "a\x00b"},
		{pattern: strings.Repeat("n", 300) + "/*"},
		{pattern: "**", want: "d.c", opts: options{Dir: "other/in"}},
		{pattern: "*", opts: options{Dir: "missing"}},
		{pattern: "{.,*}", opts: options{Dir: "Top.c"}},
		{pattern: "{/*.c,*.c}", want: "/Top.c a.c", opts: options{Dir: "/lib"}},
		{pattern: "../*/*.c", want: "../lib/a.c ../other/e.c", opts: options{Dir: "lib"}},
		{pattern: "../*.c", want: "../e.c", opts: options{Dir: "lib/side"}},
		{pattern: "*/../*.c", want: "Top.c"},
		{pattern: "*/..", want: "."},
		{pattern: "/../lib/net/../*.c", want: "/lib/a.c"},
		{pattern: "lib/side/../*.c", want: "other/e.c"},
		{pattern: "side/../*.c", want: "../other/e.c", opts: options{Dir: "lib"}},
		{pattern: "none/../*.c"},
		{pattern: "lib/../*.c", opts: options{Ignore: []string{"T*"}}},
		{pattern: "LIB/A.C", want: "lib/a.c", opts: options{NoCaseGlob: true}},
		{pattern: "{*,lib}", want: "lib", opts: options{NoGlob: true}},
		{pattern: "lib/**/*.c", want: "lib/.git/c.c lib/a.c", opts: options{DotGlob: true, Ignore: []string{"**/net/**"}}},
		{pattern: "other/**", want: "other other/e.c other/in/d.c", opts: options{Ignore: []string{"*/in"}}},
		{pattern: "lib/{*,side}/*.c", want: "lib/net/b.c", opts: options{Follow: tameglob.FollowNone}},
		{pattern: "lib/*/", want: "lib/net", opts: options{Follow: tameglob.FollowNone}},
		{pattern: "**/*.c", want: "Top.c lib/a.c lib/net/b.c lib/side/d.c other/e.c other/in/d.c", opts: options{Follow: tameglob.FollowAll}},
		{pattern: "**/*.c", want: "a.c net/b.c side/d.c up/Top.c up/other/e.c up/other/in/d.c", opts: options{Follow: tameglob.FollowAll, Dir: "lib"}},
	} {
		for _, fsys := range []fs.FS{files.Memory(t), testkit.Host(t, dir), os.DirFS(dir)} {
			assert.Equal(t, fields(c.want), mustGlob(t, fsys, c.pattern, &c.opts), "%q with %+v on %T", c.pattern, c.opts, fsys)
		}
	}
}

//go:embed doc.go glob.go
var embedded embed.FS

func TestAnyFileSystem(t *testing.T) {
	mapFS := fstest.MapFS{"doc.go": {}, "glob.go": {}}
	for _, fsys := range []fs.FS{embedded, mapFS, (&testkit.Spy{FS: mapFS}).OnlyOpen()} {
		assert.Equal(t, fields("doc.go glob.go"), mustGlob(t, fsys, "**/*.go", nil))
		assert.Equal(t, fields("doc.go"), mustGlob(t, fsys, "{doc,none}.go", nil))
		assert.Empty(t, mustGlob(t, fsys, "{doc.go,none}/{*,x}", nil))
	}
}

func TestBadArguments(t *testing.T) {
	_, err := expand.Glob(t.Context(), nil, "*", nil)
	assert.ErrorContains(t, err, "file system is nil")
	_, err = expand.Glob(t.Context(), fstest.MapFS{}, "*", &options{Follow: 7})
	assert.ErrorContains(t, err, "Follow")
	_, err = expand.Glob(t.Context(), fstest.MapFS{}, "*", &options{Dir: "a\x00"})
	assert.ErrorContains(t, err, "working directory")
	_, err = expand.Glob(t.Context(), fstest.MapFS{}, "*", &options{FailGlob: true})
	assert.ErrorIs(t, err, tameglob.ErrNoMatch)
}

func TestNamesThatDirFSCannotOpenAreAnError(t *testing.T) {
	dir := tree{"\xff/a"}.Disk(t)
	assert.Equal(t, []string{"\xff/a"}, mustGlob(t, testkit.Host(t, dir), "*/*", nil))
	_, err := expand.Glob(t.Context(), os.DirFS(dir), "*/*", nil)
	assert.ErrorIs(t, err, fs.ErrInvalid)
}

func TestGlobAndWalkEqualAllPathsFilteredByMatch(t *testing.T) {
	r := testkit.NewRand(5)
	found := 0
	for range testkit.Rounds(150) {
		fsys := r.Tree(60, false).Memory(t)
		all := spelled(t, fsys)
		filter := func(match func(string) bool, canMatchBelow func(string) bool) (want []string) {
			for _, p := range all {
				if !match(p) {
					continue
				}
				p = strings.TrimSuffix(p, "/")
				want = append(want, p)
				for i := range p {
					require.True(t, i > 0 && p[i] != '/' || canMatchBelow(p[:i]), "%q is pruned at %d", p, i)
				}
			}
			slices.Sort(want)
			found += len(want)
			return want
		}
		for range 40 {
			opts, syntax := r.Options(), testkit.Syntax{Groups: true, Braces: true}
			if r.OneIn(4) {
				opts.Ignore = []string{r.Pattern(syntax)}
			}
			pattern := r.Pattern(syntax)
			p := glob.MustCompile(pattern, opts)
			require.Equal(t, filter(p.Match, p.CanMatchBelow), mustGlob(t, fsys, pattern, opts), "%q with %+v", pattern, opts)

			rules := []string{pattern}
			for range r.IntN(1 + r.IntN(30)) {
				rules = append(rules, r.Pick("", "!")+r.Pattern(syntax))
			}
			set := mustSet(t, opts, rules...)
			got := mustWalk(t, expand.Walker{}, fsys, opts, rules...)
			require.True(t, slices.IsSortedFunc(got, breadthFirst), "%q", got)
			slices.Sort(got)
			require.Equal(t, filter(set.Match, set.CanMatchBelow), got, "%q with %+v", rules, opts)
		}
	}
	assert.Greater(t, found, testkit.Rounds(20_000))
}

func breadthFirst(a, b string) int {
	if d := strings.Count(a, "/") - strings.Count(b, "/"); d != 0 {
		return d
	}
	return slices.Compare(strings.Split(a, "/"), strings.Split(b, "/"))
}

func TestGlobFindsWhatWordsFinds(t *testing.T) {
	r := testkit.NewRand(6)
	for range testkit.Rounds(100) {
		fsys := r.Tree(50, true).Memory(t)
		for range 40 {
			pattern := r.Pattern(testkit.Syntax{Groups: true})
			if strings.Contains(pattern, "/**") || strings.Contains(pattern, "**//") || !glob.HasMeta(pattern, nil) {
				continue // there Words has rules of its own
			}
			opts := &options{DotGlob: r.OneIn(2), NullGlob: true}
			want, err := expand.Words(t.Context(), fsys, []string{pattern}, opts)
			require.NoError(t, err)
			for i, p := range want {
				want[i] = strings.TrimSuffix(strings.ReplaceAll(p, "//", "/"), "/")
			}
			slices.Sort(want)
			require.Equal(t, want, mustGlob(t, fsys, pattern, opts), pattern)
		}
	}
}

func TestEscapedNamesAreFoundAlone(t *testing.T) {
	var files tree
	for _, name := range testkit.Names {
		files = append(files, name+"/"+name)
	}
	fsys := files.Memory(t)
	for _, name := range files {
		assert.Equal(t, []string{name}, mustGlob(t, fsys, glob.Escape(name), nil))
	}
}

func TestPathsThroughManyLinks(t *testing.T) {
	files := tree{"d/self -> .", "d/out -> ../e/in", "e/in/", "e/f"}
	dir := files.Disk(t)
	self := func(n int) string { return "d/" + strings.Repeat("self/", n) }
	stars := func(n int) string { return "d/" + strings.Repeat("s*/", n) }
	for _, fsys := range []fs.FS{files.Memory(t), testkit.Host(t, dir), os.DirFS(dir)} {
		assert.Equal(t, []string{self(40) + "out"}, mustGlob(t, fsys, stars(40)+"o*", nil))
		assert.Empty(t, mustGlob(t, fsys, stars(41)+"o*", nil), "as in bash, which gets ELOOP")
		assert.Equal(t, fields("e/f"), mustGlob(t, fsys, stars(5)+"o*/../f", nil))
	}

	spy := &testkit.Spy{FS: files.Memory(t)}
	mustGlob(t, spy.Lister(), stars(30)+"o*", nil)
	for _, c := range spy.Calls() {
		assert.LessOrEqual(t, strings.Count(c.Name, "self"), 3, "no call hides much work")
	}
}

func TestEachLinkIsResolvedOnce(t *testing.T) {
	spy := &testkit.Spy{FS: tree{"p/q/d/a -> .", "p/q/d/b -> ../d"}.Memory(t)}
	assert.Len(t, mustGlob(t, spy.Lister(), strings.Repeat("*/", 9)+"*", &options{Dir: "p/q/d"}), 1<<10)
	assert.Len(t, spy.Names("list"), 1<<10-1)
	assert.Less(t, len(spy.Calls()), 1<<10+10)
}
