package extglob_test

import (
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/extglob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// searches are the ways to search a text, each with a name.
var searches = map[string]func(m *extglob.Matcher, s string, b *tameglob.Budget) error{
	"#":  func(m *extglob.Matcher, s string, b *tameglob.Budget) error { return errOf(m.Prefix(s, false, b)) },
	"##": func(m *extglob.Matcher, s string, b *tameglob.Budget) error { return errOf(m.Prefix(s, true, b)) },
	"%":  func(m *extglob.Matcher, s string, b *tameglob.Budget) error { return errOf(m.Suffix(s, false, b)) },
	"%%": func(m *extglob.Matcher, s string, b *tameglob.Budget) error { return errOf(m.Suffix(s, true, b)) },
	"/":  func(m *extglob.Matcher, s string, b *tameglob.Budget) error { return errOf(m.FindAll(s, 1, b)) },
	"//": func(m *extglob.Matcher, s string, b *tameglob.Budget) error { return errOf(m.FindAll(s, -1, b)) },
}

func errOf[T any](_ T, err error) error { return err }

func steps(t *testing.T, search, pattern, s string) int {
	t.Helper()
	budget := new(tameglob.Budget)
	require.NoError(t, searches[search](compile(t, pattern, nil), s, budget), "%s%s", search, pattern)
	return budget.Used(tameglob.MaxMatchSteps)
}

func TestSearchesAreLinear(t *testing.T) {
	for _, c := range []struct{ pattern, unit, end string }{
		{"b", "ab", ""},
		{"*/", "ab/", ""},
		{"?(x)", "é", ""},
		// Trying each start in turn would read to the end from every one.
		{"b*c", "ab", ""},
		{"b*c", "ab", "c"},
		{"a*b", "a", ""},
		{"+(a)b", "a", "cab"},
		{"*a*a*a*b", "a", ""},
		{"+([[:alpha:]])[0-9]", "é", " a1"},
		{"!(*b)c", "ab", ""},
		{"a!(*a)c", "ab", "c"},
		// Each match is short, and a longer one stays possible to the end.
		{"@(a|a*b)", "a", ""},
		{"a?(*b)", "aé", ""},
		{"@(?|a*1|b*2|c*3)", "abc", ""},
		{"a?(*(???)b)", "a", ""},
	} {
		for search := range searches {
			text := strings.Repeat(c.unit, 20_000/len(c.unit))
			small, large := steps(t, search, c.pattern, text+c.end), steps(t, search, c.pattern, text+text+c.end)
			assert.LessOrEqual(t, large, small*21/10, "%s%s", search, c.pattern)
			assert.Less(t, large, 160*2*len(text), "%s%s", search, c.pattern)
		}
	}
	assert.Less(t, steps(t, "//", "b*c", strings.Repeat("ab", 200_000)), 1_000_000)
}

// A loop that takes a long text apart must not pay for all of it each time.
func TestShortestMatchesReadNoFurther(t *testing.T) {
	text := strings.Repeat("ab/", 100_000)
	assert.Less(t, steps(t, "#", "*/", text), 5000)
	assert.Less(t, steps(t, "%", "/*", text), 5000)
	assert.Less(t, steps(t, "##", "a?", text), 5000)
}

// The texts are long enough for a search to meet the marks of earlier ones.
func TestFindAllOnLongTexts(t *testing.T) {
	r := testkit.NewRand(4)
	for _, pattern := range []string{"@(a|a*b)", "a?(*(??)b)", "@(?|a*b|é*(???)c)", "?(a+([!c])b)", "@(a|é!(*c*)b)", "+(a|é)?(*c)"} {
		m := compile(t, pattern, nil)
		for range testkit.Rounds(30) {
			var s string
			for range 4 {
				s += r.Noise(50, "a", "a", "é", "x") + r.Pick("b", "c", "\xff", "")
			}
			var want [][2]int
			from := 0
			for start := range s {
				ends := boundaries(s[start:])
				for i := len(ends) - 1; i >= 0 && start >= from; i-- {
					if end := start + ends[i]; m.Match(s[start:end]) {
						want, from = append(want, [2]int{start, end}), max(end, start+1)
					}
				}
			}
			for _, n := range []int{-1, 0, 3} {
				got, err := m.FindAll(s, n, nil)
				require.NoError(t, err)
				if n < 0 {
					n = len(want)
				}
				require.Equal(t, append([][2]int(nil), want[:min(n, len(want))]...), got, "%q in %q", pattern, s)
			}
		}
	}
}

// Here the state inside the negation differs for each place where it began.
func TestNegationsStayPolynomialAndEndAtTheLimit(t *testing.T) {
	const pattern = "*!(*(???????)|*(???????????)|*(?????????????)|*(?????????????????))*"
	text := strings.Repeat("a", 100)
	for name, search := range searches {
		if name == "#" || name == "%" { // which match after one character
			continue
		}
		assert.Less(t, steps(t, name, pattern, text+text), 8*steps(t, name, pattern, text), name)
		long := strings.Repeat(text, 100)
		err := search(compile(t, pattern, nil), long, tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 2_000_000}))
		assert.Equal(t, &tameglob.LimitError{Limit: tameglob.MaxMatchSteps, Value: 2_000_000, Path: long}, err, name)
	}
}

// Wherever the limit falls, a call gives the whole answer or none, and leaves
// the Matcher fit for the next.
func TestALimitNeverCutsAnAnswerShort(t *testing.T) {
	const text = "ab-aab-b"
	for _, pattern := range []string{"a*b", "?b", "+(a)b", "a!(-)b"} {
		want, failures := expandAll(t, compile(t, pattern, nil), text), 0
		for most := 1; most < 20_000; most += 1 + most/8 {
			m := compile(t, pattern, nil)
			budget := func() *tameglob.Budget { return tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: most}) }
			found, findErr := m.FindAll(text, -1, budget())
			end, prefixErr := m.Prefix(text, true, budget())
			start, suffixErr := m.Suffix(text, true, budget())
			require.Equal(t, want, expandAll(t, m, text))
			wantFound, _ := m.FindAll(text, -1, nil)
			wantEnd, _ := m.Prefix(text, true, nil)
			wantStart, _ := m.Suffix(text, true, nil)
			if findErr != nil {
				require.ErrorIs(t, findErr, tameglob.ErrLimit)
				wantFound, failures = nil, failures+1
			}
			if prefixErr != nil {
				wantEnd = -1
			}
			if suffixErr != nil {
				wantStart = -1
			}
			require.Equal(t, []any{wantFound, wantEnd, wantStart}, []any{found, end, start}, "%q within %d", pattern, most)
		}
		assert.Positive(t, failures, pattern)
	}
}

func TestEverydayPatternsBuildNoAutomaton(t *testing.T) {
	for _, pattern := range []string{"*.tar.gz", "*/", "b", "*a*b*", `\**`, "[0-9]*", "*?", "é*"} {
		m := compile(t, pattern, nil)
		m.Match("a/site.tar.gz")
		require.NoError(t, errOf(m.MatchBudget("a/site.tar.gz", new(tameglob.Budget))))
		expandAll(t, m, "a/site.tar.gz")
		assert.Zero(t, m.Automata(), pattern)
		expandAll(t, m, strings.Repeat("a/", 1000))
		assert.Equal(t, 3, m.Automata(), pattern)
	}
	m := compile(t, "file-??.[ch]", &tameglob.Options{NoCaseGlob: true})
	assert.True(t, m.Match("FILE-01.C"))
	assert.Zero(t, m.Automata())
	assert.LessOrEqual(t, testing.AllocsPerRun(10, func() {
		m, _ := extglob.Compile("*.tar.gz", nil)
		m.Match("site.tar.gz")
	}), 1.0)
}

func TestCompileChecksTheLimits(t *testing.T) {
	for _, c := range []struct {
		pattern string
		limits  tameglob.Limits
		want    tameglob.LimitError
	}{
		{"*.tar.gz", tameglob.Limits{MaxPatternBytes: 7}, tameglob.LimitError{Limit: tameglob.MaxPatternBytes, Value: 7}},
		{"*.tar.g?", tameglob.Limits{MaxPatternBytes: 7}, tameglob.LimitError{Limit: tameglob.MaxPatternBytes, Value: 7}},
		{"*.tar.gz", tameglob.Limits{MaxMatchSteps: 100}, tameglob.LimitError{Limit: tameglob.MaxMatchSteps, Value: 100}},
		{"@(@(a))", tameglob.Limits{MaxNesting: 1}, tameglob.LimitError{Limit: tameglob.MaxNesting, Value: 1}},
		{strings.Repeat("a", 1000), tameglob.Limits{MaxMatchSteps: 50_000}, tameglob.LimitError{Limit: tameglob.MaxMatchSteps, Value: 50_000}},
	} {
		c.want.Path = c.pattern
		for _, opts := range []*tameglob.Options{{Limits: c.limits}, {Budget: tameglob.NewBudget(c.limits)}} {
			assert.Equal(t, &c.want, errOf(extglob.Compile(c.pattern, opts)))
		}
	}
}

func TestTheZeroMatcherMatchesNothing(t *testing.T) {
	for _, m := range []*extglob.Matcher{{}, nil} {
		for _, s := range []string{"", "a"} {
			match, err := m.MatchBudget(s, nil)
			require.NoError(t, err)
			assert.False(t, match || m.Match(s))
			assert.Equal(t, [...]string{s, s, s, s, s, s, s, s}, expandAll(t, m, s))
		}
		assert.Empty(t, m.String())
	}
}

func TestSearchesAreSafeForConcurrentUse(t *testing.T) {
	text := strings.Repeat("a1é22", 300)
	for _, pattern := range []string{"1*a", "+([0-9])"} {
		m, want := compile(t, pattern, nil), expandAll(t, compile(t, pattern, nil), text)
		var wg sync.WaitGroup
		for range 8 {
			wg.Go(func() { assert.Equal(t, want, expandAll(t, m, text)) })
		}
		wg.Wait()
	}
}
