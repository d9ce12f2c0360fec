package glob_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestExplainPutsSegmentsIntoWords(t *testing.T) {
	const skips = "; wildcards skip hidden names"
	for pattern, want := range map[string][]string{
		``:           nil,
		`/a//./../*`: {`/: the root directory: the path must be absolute`, `a: the directory "a"`, `.: the same directory`, `..: the parent directory, spelled ".." in the path`, `*: any name` + skips},
		`**/*/`:      {`**: any number of directories, or none` + skips, `*: any directory` + skips},
		`a\*/**`:     {`a\*: the directory "a*"`, `**: all files and directories, at any depth` + skips},
		`**.{c,h}`:   {`**.{c,h}: a name made of any characters, then ".", then one of ("c" | "h")` + skips},
		`v{1..500}?`: {`v{1..500}?: a name made of "v", then an item of the sequence "{1..500}", then any one character`},
		`{a/**,}/b`:  {`{a/**,}: a path to a directory made of one of ("a/", then any number of names | nothing)` + skips, `b: the name "b"`},
		`!(a|b/c)`:   {`!(a|b/c): a name made of anything but ("a" | (never matched: it has a slash in a group))` + skips},
		`x[!a-f[:digit:]]+(y)`: {
			`x[!a-f[:digit:]]+(y): a name made of "x", then one character other than ("a" to "f" | the class digit), then one or more of ("y")`},
	} {
		e, err := glob.Explain(pattern, "", nil)
		require.NoError(t, err)
		var got []string
		for _, s := range e.Segments {
			got = append(got, pattern[s.Pos:s.End]+": "+s.Meaning)
		}
		assert.Equal(t, want, got, pattern)
		assert.False(t, e.Match)
		assert.Nil(t, e.Mismatch)
	}
	e, err := glob.Explain("a/**", "", &tameglob.Options{DotGlob: true, NoCaseGlob: true, NoGlobStar: true})
	require.NoError(t, err)
	assert.Equal(t, []glob.Segment{{0, 1, `the directory "a"; case is ignored`}, {2, 4, "any name"}}, e.Segments)
}

func TestExplainSaysWhereAWalkGoes(t *testing.T) {
	for pattern, want := range map[string]string{
		`*.go`:              `[.] 1`,
		`src/lib/*/*.go`:    `[src/lib] 2`,
		`./src//main.go`:    `[src] 1`,
		`src/`:              `[.] 1`,
		`src/**`:            `[src] -1`,
		`{src,lib}/*`:       `[lib src] 1`,
		`{a,b/c/*}`:         `[.] 3`,
		`{a/*/*,b/**.go}`:   `[a b] 2`,
		`{/etc,../x}/*`:     `[../x /etc] 1`,
		`/*/!(a)/`:          `[/] 2`,
		`{1..99}/*`:         `[.] 2`,
		`{a,b,c}/{1..9}/*`:  `[a/1 a/2 a/3 a/4 a/5 a/6 a/7 a/8 a/9 b c] 2`,
		`.`:                 `[] 0`,
		`a/+(b|*(c))/@(d)/`: `[a] 2`,
	} {
		e, err := glob.Explain(pattern, "", nil)
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(e.Starts, e.Depth), pattern)
	}
	e, err := glob.Explain("{a,b}/*", "", &tameglob.Options{Ignore: []string{"a/**"}})
	require.NoError(t, err)
	assert.Equal(t, []string{"b"}, e.Starts)
}

func TestExplainSaysWhereAPathFails(t *testing.T) {
	for _, c := range [][3]string{ // pattern, path, and kind with the segment and the name at fault
		{`src/*.go`, `lib/a.go`, `name src lib`},
		{`src/*.go`, `./src//a.c`, `name *.go a.c`},
		{`**/*.go`, `a/b/c.txt`, `name *.go c.txt`},
		{`**/test/*.go`, `test/x/b.go`, `name *.go x`},
		{`**/a/**/b/*.c`, `x/a/y/z`, `name b z`},
		{`a/**/b`, `a/x`, `name b x`},
		{`{a/b,c}/d`, `a/b/e`, `name d e`},
		{`{a/b,c}/d`, `a/x/d`, `name {a/b,c} x`},
		{`*.go`, `.a.c`, `name *.go .a.c`},
		{`*`, `.rc`, `hidden * .rc`},
		{`**/*.yml`, `.github/w/ci.yml`, `hidden ** .github`},
		{`**/*.yml`, `a/.ci.yml`, `hidden *.yml .ci.yml`},
		{`**/*.go`, `.git/config`, `hidden ** .git`},
		{`.a/**`, `.a/b/.c`, `hidden ** .c`},
		{`**/.a/*/x`, `.a/.b/x`, `hidden * .b`},
		{`**/.a/x`, `.a/.a/x`, `hidden ** .a`},
		{`**/*.go`, `.x.go/a.go`, `hidden ** .x.go`},
		{`*.go`, `a.GO`, `case *.go a.GO`},
		{`**/Src/*.go`, `a/src/a.go`, `case Src src`},
		{`*/`, `a`, `directory * a`},
		{`a/**`, `a`, `directory ** a`},
		{`a/b/*`, `a`, `too-short b `},
		{`a/*`, `a/`, `too-short * `},
		{`a/**/b`, `a`, `too-short b `},
		{`**/test/*.go`, `a/test`, `too-short *.go `},
		{`{a/b,c}`, `a`, `too-short {a/b,c} `},
		{`**`, `.`, `too-short ** `},
		{`*`, `a/b/c`, `too-long * b`},
		{`*.go`, `a/b.go`, `name *.go a`},
		{`**/a/*`, `a/b/c`, `too-long * c`},
		{`.`, `a`, `too-long . a`},
		{`**`, `/a`, `absolute - /`},
		{`/*`, `a`, `relative / `},
		{`**`, `a/../b`, `parent ** ..`},
		{`.*/a`, `../a`, `parent .* ..`},
		{`*`, `junk`, `ignored - junk`},
		{`a`, `junk`, `name a junk`},
		{``, `a`, `name - a`},
	} {
		pattern, path := c[0], c[1]
		e, err := glob.Explain(pattern, path, &tameglob.Options{Ignore: []string{"j*"}})
		require.NoError(t, err)
		m := e.Mismatch
		require.NotNil(t, m, c)
		segment := "-"
		if m.Segment >= 0 {
			segment = pattern[e.Segments[m.Segment].Pos:e.Segments[m.Segment].End]
		}
		assert.Equal(t, c[2], fmt.Sprint(m.Kind, " ", segment, " ", path[m.Pos:m.End]), "%q: %s", c, m.Message)
		hinted := slices.ContainsFunc(e.Hints, func(h glob.Hint) bool { return h.Kind == glob.HintHidden })
		assert.Equal(t, strings.HasPrefix(c[2], "hidden **"), hinted, c)
	}
}

func TestExplainAgreesWithMatch(t *testing.T) {
	r := testkit.NewRand(3)
	kinds := map[glob.MismatchKind]int{}
	for range testkit.Rounds(20000) {
		pattern, opts := smallPattern(r), smallOptions(r)
		switch r.IntN(8) {
		case 0:
			pattern = r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true})
		case 1:
			pattern = r.Noise(5, syntaxSoup...)
		}
		path := r.Pick("", "", "", "", "", "", "/", "./") + r.Pick("a", "b", ".a", "A", "..", "ab", ".") + r.Noise(3, "/a", "/a", "/b", "/.a", "/A", "/..", "/", "/.", "b")
		want, err := glob.Match(pattern, path, opts)
		if err != nil {
			require.ErrorIs(t, err, tameglob.ErrLimit)
			continue
		}
		e, err := glob.Explain(pattern, path, opts)
		require.NoError(t, err)
		about := fmt.Sprintf("%q %q %+v: %+v %+v", pattern, path, *opts, *e, e.Mismatch)
		require.Equal(t, want, e.Match, about)
		require.Equal(t, want, e.Mismatch == nil, about)
		for _, s := range e.Segments {
			require.True(t, s.Pos <= s.End && s.End <= len(pattern) && !strings.ContainsFunc(s.Meaning, unicode.IsControl), about)
		}
		if want {
			require.True(t, walkReaches(e, path), about)
			continue
		}
		kinds[e.Mismatch.Kind]++
		require.Less(t, e.Mismatch.Segment, len(e.Segments), about)
		require.True(t, reasonHolds(t, e.Mismatch, pattern, path, *opts), about)
	}
	assert.Len(t, kinds, 10, "every kind comes up")
}

// walkReaches reports whether a path lies within the depth of some start.
func walkReaches(e *glob.Explanation, path string) bool {
	names := func(path string) []string {
		return slices.DeleteFunc(strings.Split(path, "/"), func(name string) bool { return name == "" || name == "." })
	}
	all := names(path)
	return len(all) == 0 || slices.ContainsFunc(e.Starts, func(start string) bool {
		first := names(start)
		return (start[0] == '/') == (path[0] == '/') && len(first) <= len(all) && slices.Equal(first, all[:len(first)]) &&
			(e.Depth == tameglob.Unlimited || len(all)-len(first) <= e.Depth)
	})
}

// reasonHolds checks with Match what a mismatch claims.
func reasonHolds(t *testing.T, m *glob.Mismatch, pattern, path string, opts tameglob.Options) bool {
	opts.Ignore = nil
	p := glob.MustCompile(pattern, &opts)
	name := path[m.Pos:m.End]
	if m.Kind != glob.MismatchIgnored {
		assert.False(t, p.Match(path), "only Ignore is at fault")
	}
	switch m.Kind {
	case glob.MismatchIgnored:
		return p.Match(path)
	case glob.MismatchDirectory:
		return p.Match(path + "/")
	case glob.MismatchTooShort:
		return p.CanMatchBelow(path)
	case glob.MismatchTooLong:
		return p.Match(path[:m.Pos]) || m.Pos == 0 && p.Match(".")
	case glob.MismatchAbsolute:
		return path[0] == '/' && !p.CanMatchBelow("/")
	case glob.MismatchRelative:
		return path[0] != '/' && !p.CanMatchBelow(".") && (p.CanMatchBelow("/") || p.Match("/"))
	case glob.MismatchParent:
		return name == ".."
	case glob.MismatchHidden:
		return !opts.DotGlob && name[0] == '.'
	case glob.MismatchCase:
		opts.NoCaseGlob = true
		folding := glob.MustCompile(pattern, &opts)
		return folding.Match(path) || folding.CanMatchBelow(path[:m.End]) || folding.Match(path[:m.End]+"/")
	}
	return m.Kind == glob.MismatchName
}

func TestExplainKeepsHostilePatternsShort(t *testing.T) {
	for _, pattern := range []string{
		strings.Repeat("a?", 30000), strings.Repeat("{a,b}", 10000), "{" + strings.Repeat("a,", 30000) + "}",
		strings.Repeat("@(a|", 60) + strings.Repeat(")", 60), strings.Repeat("a/", 30000), strings.Repeat("[", 60000),
	} {
		e, err := glob.Explain(pattern, strings.Repeat("x", 5000), nil)
		require.NoError(t, err)
		for _, s := range e.Segments {
			require.Less(t, len(s.Meaning), 1000)
		}
		assert.Less(t, len(e.Mismatch.Message), 500)
	}
	_, err := glob.Explain("**", strings.Repeat("a/", 10000)+".b", &tameglob.Options{Limits: tameglob.Limits{MaxMatchSteps: 100_000}})
	assert.ErrorIs(t, err, tameglob.ErrLimit)
}
