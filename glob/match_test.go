package glob_test

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// byTables returns Match by an automaton with tables, as a large set has.
func byTables(t *testing.T, set *glob.Set) func(path string) bool {
	program, err := rules.Of(set).Program(true, meter.New(t.Context(), nil))
	require.NoError(t, err)
	m := automaton.NewMachine(program)
	return func(path string) bool { return m.Includes(m.Verdict(path, nil)) }
}

// everyWay returns a function that checks a path through every route to an
// answer: the shortcut, the automaton, an automaton that can cache nothing, the
// one-shot call, and the tables of a set and of its automaton.
func everyWay(t *testing.T, pattern string, opts *tameglob.Options) func(path string, want bool) {
	p, err := glob.Compile(pattern, opts)
	require.NoError(t, err, "%q", pattern)
	forgetful := rules.Of(glob.MustCompile(pattern, opts))
	forgetful.Machine().SetCacheCap(0)
	rule := pattern
	if rules.SetRule(pattern, rules.OrDefault(opts)).Pattern != pattern {
		rule = "./" + pattern
	}
	set, err := glob.CompileSet([]string{"!z", rule}, opts) // a first exclusion changes nothing
	require.NoError(t, err, "%q", pattern)
	rules.Of(set).Tables().Finish(false) // so that it tries every path, however few the rules
	tabled := byTables(t, set)
	return func(path string, want bool) {
		t.Helper()
		budgeted, err := p.MatchBudget(path, nil)
		require.NoError(t, err)
		once, err := glob.Match(pattern, path, opts)
		require.NoError(t, err)
		got := []bool{p.Match(path), rules.Of(p).General(path, nil), forgetful.General(path, nil), budgeted, once, set.Match(path), tabled(path)}
		if slices.Contains(got, !want) {
			t.Fatalf("%q against %q with %+v: want %v, got %v", pattern, path, opts, want, got)
		}
	}
}

func TestMatch(t *testing.T) {
	dot, fold := tameglob.Options{DotGlob: true}, tameglob.Options{NoCaseGlob: true}
	for _, c := range []struct {
		pattern, yes, no string
		opts             tameglob.Options
	}{
		{pattern: "*.go", yes: "a.go a.b.go ./a.go a.go/ a.go/. é.go \xff.go", no: ".go .a.go a/b.go /a.go a.g a.goo"},
		{pattern: "**/*.go", yes: "a.go a/b/c.go a//b.go a/./b.go a.b/c.go x.go/", no: ".h/a.go a/.b.go a/.go ../a.go a/../b.go /a.go a.go/b"},
		{pattern: "**/*.go", yes: ".h/a.go a/.go ..a/b.go", no: "../a.go a/../b.go", opts: dot},
		{pattern: "a/**", yes: "a/ a/b a/b/ a/b/c ./a/b a//b", no: "a ab a/.h a/.. b/a/c"},
		{pattern: "**", yes: "a a/ a/b", no: ". ./ / /a .."},
		{pattern: "*/", yes: "a/ a/.", no: "a a/b ./"},
		{pattern: "a/**/b", yes: "a/b a/x/b a/x/y/b/", no: "a/xb ab a/.x/b"},
		{pattern: "**/test/**/*.c", yes: "test/a.c x/test/y/a.c test/test/a.c", no: "tests/a.c xtest/a.c test.c x/test"},
		{pattern: "a**/b", yes: "a/b ax/b", no: "a/x/b ab"},
		{pattern: "**/b", yes: "a/b", no: "b a/c/b", opts: tameglob.Options{NoGlobStar: true}},
		{pattern: "*?", yes: "a ab", no: "."},
		{pattern: "**/?", yes: "a x/é", no: "ab x/ab"},
		{pattern: "/a/*", yes: "/a/b //a/b", no: "a/b ./a/b"},
		{pattern: "../*", yes: "../a ./../a", no: "a ../.. b/../a"},
		{pattern: ".*", yes: ".a ... ..a", no: ". .. a", opts: dot},
		{pattern: "@(.rc|x)", yes: ".rc x"},
		{pattern: "?(x).rc", yes: ".rc x.rc"},
		{pattern: "{*.rc,[.]rc,!(x).rc,?rc}", no: ".rc"},
		{pattern: "!(*.mock.rb)*.rb", yes: "u.mock.rb u.rb"},
		{pattern: "@(a/b|c)", yes: "c", no: "a/b"},
		{pattern: "@(a(b|c))", yes: "a(b|c)", no: "ab ac"},
		{pattern: "a/?(x)", yes: "a/x", no: "a/ a"},
		{pattern: "[a/b]", yes: "[a/b]", no: "a"},
		{pattern: "@(a/*", yes: "@(a/*", no: "@(a/b"},
		{pattern: `{x}[a\`, yes: `{x}[a\`},
		{pattern: "{a,b/c,}d", yes: "ad b/cd d", no: "bd"},
		{pattern: "{*,a}*/b", yes: "b x/y/b a/b"},
		{pattern: "*({a,b})", yes: "aa bb", no: "ab"},
		{pattern: "!({a,b})", yes: "a b c"},
		{pattern: "{@,!}(a)x", yes: "ax bx"},
		{pattern: "{[a,[b}c]", yes: "a b c", no: "[ac]"},
		{pattern: "f{-5..9223372036854775807}", yes: "f-5 f0 f7 f9223372036854775807", no: "f-6 f-0 f07 f9223372036854775808 f"},
		{pattern: "É/[a-c]K", yes: "é/Bk É/aK", no: "e/bk", opts: fold},
		{pattern: "[[:upper:]]", yes: "A É", no: "a é", opts: fold},
		{pattern: "?", yes: "\xff 語", no: "\xe8\xaa"},
		{pattern: "*\xa9", yes: "a\xa9", no: "é"},
		{pattern: "{a,b}*", yes: "a* b*", no: "ab", opts: tameglob.Options{NoGlob: true}},
		{pattern: "{a,b}+(c)", yes: "{a,b}+(c)", no: "ac", opts: tameglob.Options{NoBraces: true, NoExtGlob: true}},
		{pattern: "**", yes: "a a.o/b", no: "a.o x/.a.o gen/ gen/a", opts: tameglob.Options{Ignore: []string{"**/*.o", "gen/**"}}},
	} {
		check := everyWay(t, c.pattern, &c.opts)
		for _, path := range strings.Fields(c.yes) {
			check(path, true)
		}
		for _, path := range strings.Fields(c.no) {
			check(path, false)
		}
	}
}

func randomPath(r testkit.Rand) string {
	path := r.Pick("", "", "", "", "", "", "", "", "./", "/")
	for range r.IntN(4) {
		path += r.Name() + r.Pick("/", "/", "/", "/", "/", "/", "/", "/", "/", "//", "/./", "/../")
	}
	return path + r.Name() + r.Pick("", "", "", "", "/", "/.")
}

func TestMatchAgreesWithTheReference(t *testing.T) {
	r := testkit.NewRand(10)
	matches := 0
	for range testkit.Rounds(4000) {
		pattern, opts := r.Pick("", "", "", "", "", "/")+r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true}), r.Options()
		check := everyWay(t, pattern, opts)
		for range 12 {
			path := randomPath(r)
			if want, ok := testkit.MatchPath(pattern, path, opts); ok {
				if check(path, want); want {
					matches++
				}
			}
		}
	}
	assert.Greater(t, matches, testkit.Rounds(1500))
}

// Braces are text to bash, so they may cut through any other syntax.
func TestBracesAnywhereMeanTheirWords(t *testing.T) {
	r := testkit.NewRand(11)
	tokens := strings.Fields(`a b a * * ? / . [ ] ! @ ( ) @( !( *( ) | - \ [:alpha:]`)
	paths := append(testkit.Every(3, "a", "b", "/", "."), "[", "]", "(a)", "@", "!", "a)", "[a", "a|b", "-", "@(", `\`, "a/b/a")
	for range testkit.Rounds(2500) {
		var pattern string
		for range 1 + r.IntN(3) {
			pattern += r.Noise(2, tokens...) + "{" + r.Noise(2, tokens...) + "," + r.Noise(3, append(tokens, "{a,}", "{(,*}")...) + "}"
		}
		pattern += r.Noise(2, tokens...)
		words, _ := testkit.Spell(pattern)
		opts := &tameglob.Options{DotGlob: r.OneIn(2)}
		p := glob.MustCompile(pattern, opts)
		var each []*glob.Pattern
		for _, word := range words {
			each = append(each, glob.MustCompile(word, &tameglob.Options{DotGlob: opts.DotGlob, NoBraces: true}))
		}
		for _, path := range append(paths, words...) {
			want := false
			for _, w := range each {
				want = want || w.Match(path)
			}
			if p.Match(path) != want {
				t.Fatalf("%q against %q: want %v, as one of %q", pattern, path, want, words)
			}
		}
	}
}

func TestLongSequencesMatchExactlyTheirItems(t *testing.T) {
	r := testkit.NewRand(12)
	for range testkit.Rounds(60) {
		format := r.Pick("%d", "%d", "%04d", "%05d")
		pattern := fmt.Sprintf("{"+format+".."+format+"}", r.IntN(290)-145, r.IntN(290)-145)
		words, ok := testkit.Spell(pattern)
		require.True(t, ok)
		p, matched := glob.MustCompile(pattern, nil), map[string]bool{}
		for n := -1200; n <= 1200; n++ {
			for _, name := range []string{fmt.Sprint(n), fmt.Sprintf("%03d", n), fmt.Sprintf("%04d", n), fmt.Sprintf("%05d", n), "-0", "-000"} {
				if p.Match(name) {
					matched[name] = true
				}
			}
		}
		require.Len(t, matched, len(words), pattern)
		for _, word := range words {
			require.True(t, matched[word], "%s misses %s", pattern, word)
		}
	}
}

func TestEscape(t *testing.T) {
	r := testkit.NewRand(13)
	text := rapid.OneOf(rapid.String(), rapid.Map(rapid.SliceOf(rapid.Byte()), func(b []byte) string { return string(b) }))
	for i := range testkit.Rounds(6000) {
		s := r.Noise(7, strings.Fields(`a b . .. / * ? [ ] { } ( ) , | ! @ + \ ~ - é 1`)...)
		if i%3 == 0 {
			s = text.Example(i)
		}
		escaped, opts := glob.Escape(s), r.Options()
		everyWay(t, escaped, opts)(s, true)
		require.False(t, glob.HasMeta(escaped, opts), "%q", s)
		require.False(t, glob.MustCompile(escaped, opts).Match(s+"x"), "%q", s)
		require.True(t, glob.MustCompile("{"+escaped+",x}(y)", nil).Match(s+"(y)"), "%q", s)
		set, err := glob.CompileSet([]string{escaped}, opts)
		require.NoError(t, err)
		require.True(t, set.Match(s), "%q", s)
	}
}

func TestHasMeta(t *testing.T) {
	for _, pattern := range strings.Fields(`* a? [a] a/**/b {a,b} {1..3} @(a) \\*`) {
		assert.True(t, glob.HasMeta(pattern, nil), pattern)
	}
	for _, pattern := range strings.Fields(`a a/b \* [ [a/b] {a} (a) @(a a]`) {
		assert.False(t, glob.HasMeta(pattern, nil), pattern)
	}
	assert.False(t, glob.HasMeta("{a,b}@(c)", &tameglob.Options{NoBraces: true, NoExtGlob: true}))
	assert.False(t, glob.HasMeta("*", &tameglob.Options{NoGlob: true}))
}

func TestCanMatchBelowPrunes(t *testing.T) {
	for pattern, dirs := range map[string][2]string{
		"a/*/c":  {". a a/ a/b ./a", "b a/b/c a/.h /"},
		"**/*.c": {". a a/b", ".git a/.h .."},
		"/a/**":  {"/ /a /a/b", ". a /b"},
		"a":      {".", "a"},
	} {
		p := glob.MustCompile(pattern, nil)
		for i, list := range dirs {
			for _, dir := range strings.Fields(list) {
				assert.Equal(t, i == 0, p.CanMatchBelow(dir), "%q below %q", pattern, dir)
			}
		}
	}
}

func TestConcurrentUseWhileTheCacheIsEmptied(t *testing.T) {
	const pattern = "**/*a!(*é)???"
	p := glob.MustCompile(pattern, nil)
	rules.Of(p).Machine().SetCacheCap(20_000)
	var group sync.WaitGroup
	for seed := range uint64(4) {
		group.Go(func() {
			r := testkit.NewRand(seed)
			for range 1500 {
				path := "x" + r.Noise(14, "a", "b", "é", "語", "/x")
				want, _ := testkit.MatchPath(pattern, path, &tameglob.Options{})
				assert.Equal(t, want, p.Match(path), path)
			}
		})
	}
	group.Wait()
}
