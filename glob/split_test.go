package glob_test

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func ExampleSplit() {
	dir, rest := glob.Split("src/{a,b}/*.go", nil)
	fmt.Println("watch", dir, "for", rest)
	// Output: watch src for {a,b}/*.go
}

func TestSplit(t *testing.T) {
	check := func(opts *tameglob.Options, rows [][3]string) {
		for _, row := range rows {
			dir, rest := glob.Split(row[0], opts)
			assert.Equal(t, row, [3]string{row[0], dir, rest})
		}
	}
	check(nil, [][3]string{
		{``, `.`, ``},
		{`.`, `.`, `.`},
		{`/`, `/`, `.`},
		{`..`, `..`, `.`},
		{`*.go`, `.`, `*.go`},
		{`/*.go`, `/`, `*.go`},
		{`/etc`, `/`, `etc`},
		{`a/b/c.go`, `a/b`, `c.go`},
		{`a/b/`, `a`, `b/`},
		{`src/**`, `src`, `**`},
		{`a/b*/c/d`, `a`, `b*/c/d`},
		{`./a//b/./*`, `a/b`, `*`},
		{`../../a/*`, `../../a`, `*`},
		{`link/../a/*`, `link/../a`, `*`},
		{`a\*/b\ c\/\?*`, `a*/b c`, `\?*`},
		{"é/\xff/*", "é/\xff", `*`},
		{`{{name}}/[x/*.{a,b}`, `{{name}}/[x`, `*.{a,b}`},
		{`a/@(b)/c`, `a`, `@(b)/c`},
		{`a/@(b/*`, `a`, `@(b/*`},
		{`a/{b/c,d}/*`, `a`, `{b/c,d}/*`},
		{`a/{,x}/b`, `a`, `./{,x}/b`},
		{`a/{},x}`, `a`, `./{},x}`},
		{`{a..b/{1..3}}`, `.`, `{a..b/{1..3}}`},
		{`a/b/*/../x`, `a/b`, `*/../x`},
		{`a/b/*/../../x`, `a`, `b/*/../../x`},
		{`a/b/**/../x`, `a`, `b/**/../x`},
		{`a/b/.{.,git}/x`, `a`, `b/.{.,git}/x`},
		{`/a/**/../../x`, `/`, `a/**/../../x`},
		{"/" + strings.Repeat("a/", 40_000), `/`, "./" + strings.Repeat("a/", 40_000)},
	})
	check(&tameglob.Options{NoCaseGlob: true}, [][3]string{{`/2024/Src/*`, `/2024`, `Src/*`}})
	check(&tameglob.Options{NoGlob: true}, [][3]string{{`*/?/{a,b}/c`, `*/?`, `{a,b}/c`}})
	check(&tameglob.Options{NoBraces: true, NoExtGlob: true}, [][3]string{{`{a,b}/@(c)/*`, `{a,b}/@(c)`, `*`}})
	check(&tameglob.Options{NoGlobStar: true}, [][3]string{{`a/**/../x`, `a`, `**/../x`}})
}

func TestSplitKeepsTheMatchesOfAWalk(t *testing.T) {
	r := testkit.NewRand(4)
	const start = "1/2/3/4" // so deep that no .. reaches the root
	cutWithMatches := 0
	for range testkit.Rounds(40) {
		tree := r.Tree(60, false)
		fsys := tree.Under(start).Memory(t)
		for range 60 {
			opts := r.Options()
			opts.Ignore, opts.FailGlob, opts.Dir = nil, false, start
			pattern := r.Pick("", "", "./", "../4/", "/"+start+"/") + glob.Escape(path.Dir(r.Pick(tree...))) + r.Pick("/", "//", "/./") +
				r.Pick(r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true}), "*", "**", "{,*}", "{,a}/*", "{..,a}/*", "*/../../*")
			dir, rest := glob.Split(pattern, opts)
			// matches gives each path from the root, but not dir itself.
			absolute := func(from, name string) string {
				if path.IsAbs(name) {
					return name
				}
				return path.Join("/", from, name)
			}
			home := absolute(start, dir)
			matches := func(pattern, from string) (all []string) {
				opts.Dir = from
				found, err := expand.Glob(t.Context(), fsys, pattern, opts)
				require.NoError(t, err)
				for _, name := range found {
					if name = absolute(from, name); name != path.Clean(home) {
						all = append(all, name)
					}
				}
				slices.Sort(all)
				return slices.Compact(all)
			}
			if strings.Contains(dir, "/..") { // cleaning it could skip a name that does not exist
				continue
			}
			want := matches(pattern, start)
			require.Equal(t, want, matches(rest, home), "%q is %q and %q", pattern, dir, rest)
			if dir == "." || dir == ".." || len(want) == 0 {
				continue
			}
			cutWithMatches++
			for _, name := range want {
				require.True(t, strings.HasPrefix(name, strings.TrimSuffix(home, "/")+"/"), "%q of %q is outside %q", name, pattern, dir)
			}
		}
	}
	assert.Greater(t, cutWithMatches, testkit.Rounds(500))
}

// Compare is exact over all paths, so this holds for patterns that nobody means.
func TestSplitOfAnyTextCanBeJoinedAgain(t *testing.T) {
	r := testkit.NewRand(5)
	for range testkit.Rounds(3000) {
		pattern := r.Noise(9, "a", "a/", "/", "/", ".", "..", "*", "[", "]", "{", "}", ",", "{1..2}", "@(", ")", `\`)
		dir, rest := glob.Split(pattern, nil)
		if dir == "." || rest == "." { // a/.. needs no slash to be a directory
			continue
		}
		c, err := glob.Compare(t.Context(), glob.MustCompile(pattern, nil), glob.MustCompile(glob.Escape(dir)+"/"+rest, nil), nil)
		require.NoError(t, err)
		require.Equal(t, glob.Equal, c.Relation, "%q is %q and %q", pattern, dir, rest)
		require.False(t, glob.MustCompile(rest, nil).CanMatchBelow("/"), "the rest of %q is absolute: %q", pattern, rest)
	}
}
