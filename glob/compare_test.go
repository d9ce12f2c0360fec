package glob_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
)

func mustSet(t testing.TB, rules []string, opts *tameglob.Options) *glob.Set {
	t.Helper()
	s, err := glob.CompileSet(rules, opts)
	require.NoError(t, err)
	return s
}

// confirmed compares, and has Match confirm each witness.
func confirmed(t *testing.T, a, b glob.Comparable, about string) glob.Comparison {
	t.Helper()
	c, err := glob.Compare(t.Context(), a, b, nil)
	require.NoError(t, err, about)
	for want, path := range map[[2]bool]string{{true, false}: c.OnlyA, {false, true}: c.OnlyB, {true, true}: c.Both} {
		if path != "" {
			require.Equal(t, want, [2]bool{a.Match(path), b.Match(path)}, "%s: %q", about, path)
			require.True(t, isValidPath(path), "%s: %q", about, path)
		}
	}
	return c
}

func TestCompare(t *testing.T) {
	type options = tameglob.Options
	dot, fold := options{DotGlob: true}, options{NoCaseGlob: true}
	for _, c := range []struct {
		a, b         string // rules, with spaces between
		optsA, optsB options
		want         [4]string // the relation, only in A, only in B, in both
	}{
		{a: `*.{c,h}`, b: `*.[ch]`, want: [4]string{"equal", "", "", "a.c"}},
		{a: `**/**`, b: `./**/*`, want: [4]string{"equal", "", "", "a"}},
		{a: `src/*.go`, b: `**/*.go`, want: [4]string{"subset", "", "a.go", "src/a.go"}},
		{a: `a`, b: `a/`, want: [4]string{"superset", "a", "", "a/"}},
		{a: `a*`, b: `*b`, want: [4]string{"overlap", "a", "b", "ab"}},
		{a: `!(*.go)`, b: `*.go`, want: [4]string{"disjoint", "a", "a.go", ""}},
		{a: `../x`, b: `**`, optsB: dot, want: [4]string{"disjoint", "../x", "a", ""}},
		{a: `/etc/*`, b: `**`, want: [4]string{"disjoint", "/etc/a", "a", ""}},
		{a: `a/*/../b`, b: `a/**`, want: [4]string{"disjoint", "a/a/../b", "a/", ""}},
		{a: `{.,a}`, b: `**`, want: [4]string{"overlap", ".", "b", "a"}},
		{a: `.*`, b: `..*`, want: [4]string{"superset", ".a", "", "..a"}},
		{a: `/a !**`, b: `/a`, want: [4]string{"equal", "", "", "/a"}},
		{a: `**`, optsA: dot, b: `**`, want: [4]string{"superset", ".a", "", "a"}},
		{a: `** !r/** r/k`, b: `** !r`, want: [4]string{"superset", "r", "", "a"}},
		{a: `*`, optsA: options{Ignore: []string{"x"}}, b: `!(x)`, want: [4]string{"equal", "", "", "a"}},
		{a: `{1..1000000}`, b: `[1-9]*([0-9])`, want: [4]string{"subset", "", "1000001", "1"}},

		// A side that matches nothing.
		{a: `[z-a]`, b: `a`, want: [4]string{"subset", "", "a", ""}},
		{a: `a`, b: "a\x00", want: [4]string{"superset", "a", "", ""}},
		{a: ``, b: `@(a/b)`, want: [4]string{"equal", "", "", ""}},

		// Every character counts, and readable ones come first.
		{a: `?`, b: `[a-zA-Z0-9]`, want: [4]string{"superset", "_", "", "a"}},
		{a: `?`, b: `[[:ascii:]]`, want: [4]string{"superset", "é", "", "a"}},
		{a: `[[:alpha:]]`, b: `[[:upper:][:lower:]]`, want: [4]string{"superset", "ƻ", "", "a"}},
		{a: `[[:space:]]`, b: "[[:ascii:]]", want: [4]string{"overlap", "\u1680", "a", " "}},
		{a: `k`, optsA: fold, b: `[kK]`, want: [4]string{"superset", "\u212a", "", "k"}},
		{a: `[h-j]`, optsA: fold, b: `[h-jH-J]`, want: [4]string{"superset", "İ", "", "h"}},
		{a: `[α-ω]`, b: `[α-λν-ω]`, want: [4]string{"superset", "μ", "", "α"}},
		{a: `?`, b: "[\x01-\U0010ffff]", want: [4]string{"superset", "\xc0", "", "a"}},
		{a: "[\ud7ff-\ue000]", b: "[\ud7ff\ue000]", want: [4]string{"equal", "", "", "\ud7ff"}},

		// Bytes that would combine into a character are not those bytes.
		{a: "[\xc3][\xa9]", b: `a`, want: [4]string{"subset", "", "a", ""}},
		{a: "\xc3*\xa9", b: `a`, want: [4]string{"disjoint", "\xc3a\xa9", "a", ""}},
		{a: "[\xc2-\xe0][\xa0-\xbf]", b: `a`, want: [4]string{"disjoint", "\xe0\xa0", "a", ""}},
		{a: "[\xed][\x80-\xbf][\x80]", b: `a`, want: [4]string{"disjoint", "\xed\xa0\x80", "a", ""}},
		{a: "[\xf1][\x80][\x80][\x80]", b: `a`, want: [4]string{"subset", "", "a", ""}},
		{a: "[\xf1][\xc3][\x80]", b: `a`, want: [4]string{"subset", "", "a", ""}},
	} {
		about := fmt.Sprintf("%q and %q", c.a, c.b)
		got := confirmed(t, mustSet(t, strings.Fields(c.a), &c.optsA), mustSet(t, strings.Split(c.b, " "), &c.optsB), about)
		assert.Equal(t, c.want, [4]string{string(got.Relation), got.OnlyA, got.OnlyB, got.Both}, about)
		assert.Equal(t, c.want[1] == "", got.Within(), about)
	}
}

var exploding = "*a" + strings.Repeat("?", 40)

func TestCompareStopsAtTheLimit(t *testing.T) {
	budget := tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 5_000_000})
	c, err := glob.Compare(t.Context(), glob.MustCompile(exploding, nil), glob.MustCompile("*", nil), budget)
	var limit *tameglob.LimitError
	require.ErrorAs(t, err, &limit)
	assert.Equal(t, tameglob.MaxMatchSteps, limit.Limit)
	assert.False(t, c.Within())
}

func TestCompareIsWholeOrAnErrorAtEveryLimit(t *testing.T) {
	a, b := mustSet(t, []string{"**/!(*.c)", "!b", "b/[[:digit:]]"}, nil), glob.MustCompile("**/a", nil)
	full := tameglob.NewBudget(tameglob.Limits{})
	want, err := glob.Compare(t.Context(), a, b, full)
	require.NoError(t, err)
	for steps := 1; steps < full.Used(tameglob.MaxMatchSteps); steps += 97 {
		_, err := glob.Compare(t.Context(), a, b, tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: steps}))
		require.ErrorIs(t, err, tameglob.ErrLimit, steps)
	}
	// The steps do not depend on what the patterns have matched before.
	assert.True(t, a.Match("x/y") && b.Match("x/a"))
	got, err := glob.Compare(t.Context(), a, b, tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: full.Used(tameglob.MaxMatchSteps)}))
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestCompareAndLintStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := mustSet(t, []string{"a"}, nil)
	_, err := glob.Compare(ctx, s, s, nil)
	assert.ErrorIs(t, err, context.Canceled)
	_, err = s.Lint(ctx, nil)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestCompareOutgrowsAMachinesCache(t *testing.T) {
	tail := strings.Repeat("[ab]", 14) // 32,768 states on each side
	c := confirmed(t, glob.MustCompile("*([ab])a"+tail, nil), glob.MustCompile("*(a|b)a"+tail, nil), "")
	assert.Equal(t, glob.Equal, c.Relation)
}

// projectRules returns n rules such as a large repository has.
func projectRules(n int) []string {
	var rules []string
	for i := range n {
		word := fmt.Sprintf("%c%c%c", 'a'+i*7%26, 'a'+i/26%26, 'a'+i*11%26)
		shapes := []string{
			"**/*.%s", "packages/%s/**", "!**/%s_cache/**", "services/%s/src/**/*.{ts,tsx}", "!**/*.%s.tmp",
			"docs/%s/*.md", "**/%s.config.[jt]s", "!packages/*/%s", "**/%s_data/**", "tools/%s-*/**/*.py",
		}
		rules = append(rules, fmt.Sprintf(shapes[i%len(shapes)], word))
	}
	return rules
}

func TestCompareHandlesLargeSets(t *testing.T) {
	rules := projectRules(300)
	all := mustSet(t, rules, nil)
	for name, c := range map[string]struct {
		rules []string
		want  glob.Relation
	}{
		"the same":         {rules, glob.Equal},
		"less an includer": {slices.Delete(slices.Clone(rules), 5, 6), glob.Subset},
		"less an excluder": {slices.Delete(slices.Clone(rules), 292, 293), glob.Superset},
		"everything":       {[]string{"**"}, glob.Superset},
		"a request":        {[]string{"src/x/" + strings.TrimPrefix(rules[290], "**/")}, glob.Subset},
	} {
		assert.Equal(t, c.want, confirmed(t, mustSet(t, c.rules, nil), all, name).Relation, name)
	}
}

func BenchmarkCompare(b *testing.B) {
	pattern := func(text string) glob.Comparable { return glob.MustCompile(text, nil) }
	var wide strings.Builder
	for c := range rune(6000) {
		fmt.Fprintf(&wide, "[%c-%c]", 0x4e00+c, 0x8000+c)
	}
	for _, c := range []struct {
		name   string
		a, b   glob.Comparable
		answer bool
	}{
		{"Everyday", pattern("src/**/*.{ts,tsx}"), pattern("**/!(*.test).ts"), true},
		{"LargeSets", mustSet(b, projectRules(300)[1:], nil), mustSet(b, projectRules(300), nil), true},
		{"Explosion", pattern(exploding), pattern("*"), false},
		{"ExplosionOnBothSides", pattern(exploding), pattern("*b" + exploding[2:]), false},
		{"Negations", pattern("!(*a" + exploding[2:] + ")"), pattern("*(!(*b????????)c)"), false},
		{"Counters", pattern("*(" + strings.Repeat("?", 5003) + ")"), pattern("*(" + strings.Repeat("?", 4999) + ")"), false},
		{"ManyRanges", pattern("*" + wide.String()), pattern("*"), false},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := glob.Compare(b.Context(), c.a, c.b, nil); (err == nil) != c.answer {
					b.Fatal(err)
				}
			}
		})
	}
}
