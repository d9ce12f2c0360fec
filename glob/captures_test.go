package glob_test

import (
	"fmt"
	"log"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func ExamplePattern_Captures() {
	p := glob.MustCompile("src/**/*.{md,txt}", nil)
	parts, err := p.Captures("src/a/b/c.md", nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%q\n", parts)
	fmt.Println("out/" + parts[0] + parts[1] + ".html")
	// Output:
	// ["a/b/" "c" "md"]
	// out/a/b/c.html
}

func TestCaptures(t *testing.T) {
	for _, c := range []struct {
		pattern, path string
		want          []string
		opts          tameglob.Options
	}{
		{pattern: "a/b", path: "a/b", want: []string{}},
		{pattern: "a/*", path: "b/a"},
		{pattern: "*", path: ".a"},
		{pattern: "*", path: "a.o", opts: tameglob.Options{Ignore: []string{"*.o"}}},
		{pattern: "*.*", path: "a.tar.gz", want: []string{"a.tar", "gz"}},
		{pattern: "?[a-c]*??", path: "éb語\xffx", want: []string{"é", "b", "語", "\xff", "x"}},
		{pattern: "@(a|ab)?(bc|c)*", path: "abc", want: []string{"ab", "c", ""}},
		{pattern: "+(a|b[x])!(z*)", path: "aabxz", want: []string{"aa", "bxz"}},
		{pattern: "!(*.*)*", path: "ab.c", want: []string{"ab", ".c"}},
		{pattern: "A*.{C,H}", path: "aBc.h", want: []string{"Bc", "h"}, opts: tameglob.Options{NoCaseGlob: true}},
		{pattern: `\*{x}[*`, path: "*{x}[y", want: []string{"y"}},

		{pattern: "**/*.c", path: "a.c", want: []string{"", "a"}},
		{pattern: "**/x/**/*", path: "x/a/x/b/c", want: []string{"x/a/", "b/", "c"}},
		{pattern: "**/**", path: "a/b/c", want: []string{"a/b/", "c"}},
		{pattern: "a/**", path: "a/b/c", want: []string{"b/c"}},
		{pattern: "a/**", path: "a/b/", want: []string{"b/"}},
		{pattern: "a/**", path: "a/", want: []string{""}},
		{pattern: "**/", path: "a/b/", want: []string{"a/b/"}},
		{pattern: "a/*", path: "a/b/", want: []string{"b"}},
		{pattern: "/**/*", path: "/a/b", want: []string{"a/", "b"}},
		{pattern: "**/.*/**/*", path: "a/.b/c/d", want: []string{"a/", "b", "c/", "d"}},
		{pattern: "**/../**", path: "a/../b", want: []string{"a/", "b"}, opts: tameglob.Options{DotGlob: true}},
		{pattern: "**/*.c", path: "./a//b/./c.c", want: []string{"a/b/", "c"}},
		{pattern: "./a//./*", path: "a/b", want: []string{"b"}},
		{pattern: "a**/***", path: "ab/c", want: []string{"b", "c"}},
		{pattern: "**/*", path: "a/b", want: []string{"a", "b"}, opts: tameglob.Options{NoGlobStar: true}},
		{pattern: "**(a)", path: "ba", want: []string{"ba", ""}},

		{pattern: "{a,a/b}/**", path: "a/b/c", want: []string{"a/b", "c"}},
		{pattern: "{*.c,x{1,?}}-*", path: "x2-y", want: []string{"x2", "y"}},
		{pattern: "{1..500}{08..10}*", path: "12309x", want: []string{"123", "09", "x"}},
		{pattern: "{**/,x}b", path: "p/q/b", want: []string{"p/q/"}},
		{pattern: "{**,x}/b", path: "p/q/b", want: []string{"p/q"}},
		{pattern: "{a/**,x}", path: "a/b/", want: []string{"a/b/"}},
		{pattern: "{a/,b}**/c", path: "a/x/c", want: []string{"a/", "x/"}},
		{pattern: "{a/,b}**/c", path: "bx/c", want: []string{"b", "x"}},
		{pattern: "*{a,b}", path: "*b", want: []string{"b"}, opts: tameglob.Options{NoGlob: true}},
		{pattern: "*{a,b}", path: "x{a,b}", want: []string{"x"}, opts: tameglob.Options{NoBraces: true}},

		// Braces that cut through other syntax are one capture with it, and no more.
		{pattern: "[{a,b}]*.?", path: "bxy.z", want: []string{"b", "xy", "z"}},
		{pattern: "*({a,b})*", path: "aab", want: []string{"aa", "b"}},
		{pattern: "?{@,!}(a)-*", path: "xbb-c", want: []string{"x", "bb", "c"}},
		{pattern: "{[,x}a]?", path: "xa]b", want: []string{"xa]", "b"}},
		{pattern: "[{a,b}]/**/{1..99}", path: "a/x/y/42", want: []string{"a", "x/y/", "42"}},
	} {
		p := glob.MustCompile(c.pattern, &c.opts)
		count := p.NumCaptures()
		got, err := p.Captures(c.path, nil)
		require.NoError(t, err)
		assert.Equal(t, c.want, got, "%q on %q", c.pattern, c.path)
		if c.want != nil {
			assert.Equal(t, []int{len(c.want), len(c.want)}, []int{count, p.NumCaptures()}, c.pattern)
		}
	}
	for _, p := range []*glob.Pattern{{}, nil} {
		got, err := p.Captures("", nil)
		require.NoError(t, err)
		assert.Nil(t, got)
		assert.Zero(t, p.NumCaptures())
	}
}

// A part of a generated pattern is literal text, or what makes one capture.
type part struct {
	text string
	wild bool
}

func randomParts(r testkit.Rand) (parts []part) {
	for segments := 1 + r.IntN(3); segments > 0; segments-- {
		slash := strings.Repeat("/", min(segments-1, 1))
		if r.OneIn(4) {
			parts = append(parts, part{"**" + slash, true})
			continue
		}
		for range 1 + r.IntN(3) {
			next := part{wild: true}
			switch n := r.IntN(10); {
			case n < 3 && (len(parts) == 0 || parts[len(parts)-1].text != "*"):
				next.text = "*"
			case n < 5:
				next.text = r.Pick("?", "[ab]", "[!a]", "{a,ab}", "{a*,b}", "{b,a/?}", "{?,*a,{b,.a}}", "{a..c}", "*({a,b})")
			case n < 8:
				next.text = r.Pick("?", "*", "+", "@", "!", "!") + "(" + r.Pick("a", "?", "*b", "a|ab", "b|", ".*", "!(a)", "+(a)b", "*.", "??") + ")"
			default:
				next = part{text: r.Pick("a", "b", ".a", "é")}
			}
			parts = append(parts, next)
		}
		parts = append(parts, part{text: slash})
	}
	return parts
}

// longestCaptures tries every way to cut name[from:] among the parts, longest
// first. The reference matcher says if a part can take a text, given the rest of
// the name around it as literal text.
func longestCaptures(parts []part, name string, from int, opts *tameglob.Options) []string {
	if len(parts) == 0 {
		if from < len(name) {
			return nil
		}
		return []string{}
	}
	if p := parts[0]; !p.wild {
		if !strings.HasPrefix(name[from:], p.text) {
			return nil
		}
		return longestCaptures(parts[1:], name, from+len(p.text), opts)
	}
	for to := len(name); to >= from; to-- {
		if to < len(name) && (!utf8.RuneStart(name[to]) || parts[0].text == "**") {
			continue
		}
		if parts[0].text == "**/" && to > from && name[to-1] != '/' {
			continue
		}
		if rest := longestCaptures(parts[1:], name, to, opts); rest != nil {
			if match, _ := testkit.MatchPath(name[:from]+parts[0].text+name[to:], name, opts); match {
				return append([]string{name[from:to]}, rest...)
			}
		}
	}
	return nil
}

func TestCapturesAreTheLongestAndGiveThePathBack(t *testing.T) {
	r := testkit.NewRand(31)
	matches := 0
	for range testkit.Rounds(2500) {
		parts, opts := randomParts(r), &tameglob.Options{DotGlob: r.OneIn(3)}
		var pattern string
		for _, p := range parts {
			pattern += p.text
		}
		p := glob.MustCompile(pattern, opts)
		for tried, found := 0, 0; tried < 40 && found < 3; tried++ {
			names := make([]string, 1+r.IntN(3))
			for i := range names {
				names[i] = r.Noise(3, "a", "a", "b", ".", "é") + r.Pick("a", "b")
			}
			name := strings.Join(names, "/")
			got, err := p.Captures(name, nil)
			require.NoError(t, err)
			require.Equal(t, p.Match(name), got != nil, "%q on %q", pattern, name)
			if got == nil {
				continue
			}
			found, matches = found+1, matches+1
			require.Equal(t, longestCaptures(parts, name, 0, opts), got, "%q on %q with %+v", pattern, name, opts)
			var back string
			for _, p := range parts {
				if p.wild {
					p.text, got = got[0], got[1:]
				}
				back += p.text
			}
			require.Equal(t, name, back, pattern)
		}
	}
	assert.Greater(t, matches, testkit.Rounds(2500))
}

// Whatever the syntax, a path has captures if and only if it matches, and they
// are parts of it, in order.
func TestEveryMatchHasCaptures(t *testing.T) {
	r := testkit.NewRand(32)
	tokens := strings.Fields(`a b a * * ** ? / / . .. [ ] ! @ ( ) @( !( *( ) | \`)
	short := append(testkit.Every(4, "a", "/", "."), "[", "(a)", "a/b/a", "b", "ab")
	matches := 0
	for i := range testkit.Rounds(4000) {
		pattern, paths := r.Pick("", "", "", "/")+r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true}), short
		if i%2 == 0 {
			pattern = ""
			for range 1 + r.IntN(2) {
				pattern += r.Noise(2, tokens...) + "{" + r.Noise(2, tokens...) + "," + r.Noise(3, tokens...) + "}" + r.Noise(2, tokens...)
			}
			words, _ := testkit.Spell(pattern)
			paths = slices.Concat(paths, words)
		}
		p := glob.MustCompile(pattern, r.Options())
		for _, name := range slices.Concat(paths, []string{randomPath(r), randomPath(r), randomPath(r)}) {
			got, err := p.Captures(name, nil)
			if err != nil || p.Match(name) != (got != nil) || got != nil && len(got) != p.NumCaptures() {
				t.Fatalf("%q on %q: %q, %v", pattern, name, got, err)
			}
			if got == nil || strings.Contains(name, "..") {
				continue
			}
			matches++
			rest := path.Clean(name) + "/"
			for _, text := range got {
				var ok bool
				if _, rest, ok = strings.Cut(rest, text); !ok {
					t.Fatalf("%q on %q: %q", pattern, name, got)
				}
			}
		}
	}
	assert.Greater(t, matches, testkit.Rounds(10_000))
}

func captureSteps(t *testing.T, pattern, name string) int {
	t.Helper()
	budget := new(tameglob.Budget)
	got, err := glob.MustCompile(pattern, nil).Captures(name, budget)
	require.NoError(t, err, pattern)
	require.NotNil(t, got, pattern)
	return budget.Used(tameglob.MaxMatchSteps)
}

// In each row the first choices, which are the longest, all lead nowhere.
func TestCapturesAreNeverExponential(t *testing.T) {
	for _, c := range []struct {
		pattern, start, unit string
		growth               float64 // in steps, when the path doubles
	}{
		{strings.Repeat("*a", 10) + "*b*", strings.Repeat("a", 10) + "b", "a", 2.1},
		{"+(a|aa|+(a))*(*(a))b*", "ab", "a", 2.1},
		{strings.Repeat("**/a/", 5) + "b/**", strings.Repeat("a/", 5) + "b/", "a/", 2.1},
		{strings.Repeat("{*,a,}", 20) + "b*", "b", "a", 2.1},
		{"*!(x)!(y)b*", "b", "a", 2.1},
		{"*!(*x)+(!(!(*a)))b*", "ab", "a", 4.1},
	} {
		small := captureSteps(t, c.pattern, c.start+strings.Repeat(c.unit, 300))
		large := captureSteps(t, c.pattern, c.start+strings.Repeat(c.unit, 600))
		assert.Less(t, float64(large), c.growth*float64(small), c.pattern)
	}
}

func TestCapturesEndAtTheLimit(t *testing.T) {
	p, name := glob.MustCompile("*!(*x)b*", nil), "b"+strings.Repeat("a", 20_000)
	for _, most := range []int{5, len(name) + 3000, 3_000_000} {
		got, err := p.Captures(name, tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: most}))
		assert.Nil(t, got)
		assert.Equal(t, &tameglob.LimitError{Limit: tameglob.MaxMatchSteps, Value: most, Path: name}, err)
	}
	got, err := p.Captures("ab", nil) // the calls that were stopped left nothing half built
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "", ""}, got)
}

func TestCapturesKeepTheLimitsOfCompile(t *testing.T) {
	pattern := strings.Repeat("@(", 100) + "a" + strings.Repeat(")", 100)
	got, err := glob.MustCompile(pattern, &tameglob.Options{Limits: tameglob.Limits{MaxNesting: 100}}).Captures("a", nil)
	require.NoError(t, err)
	assert.Equal(t, []string{"a"}, got)
}

func TestCapturesAreSafeForConcurrentUse(t *testing.T) {
	p := glob.MustCompile("**/!(*_test).*", nil)
	var wg sync.WaitGroup
	for i := range 8 {
		wg.Go(func() {
			got, err := p.Captures(fmt.Sprintf("d/%d.go", i), nil)
			assert.NoError(t, err)
			assert.Equal(t, []string{"d/", fmt.Sprint(i), "go"}, got)
		})
	}
	wg.Wait()
}

func TestTheCapturesOnTheSyntaxPage(t *testing.T) {
	page, err := os.ReadFile("../docs/syntax.md")
	require.NoError(t, err)
	rows := regexp.MustCompile("(?m)^\\| `(.+)` `(.+)` \\| `(\\[\".*\"\\])` \\|").FindAllStringSubmatch(string(page), -1)
	assert.Len(t, rows, 6)
	for _, row := range rows {
		got, err := glob.MustCompile(row[1], nil).Captures(row[2], nil)
		require.NoError(t, err)
		assert.Equal(t, row[3], fmt.Sprintf("%q", got), row[1])
	}
}
