package regex

import (
	"context"
	"fmt"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/dlclark/regexp2/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func mustCompile(t testing.TB, dialect, pattern string) *Regexp {
	t.Helper()
	re, err := Compile(pattern, dialects[dialect], false, newMeter(t))
	require.NoError(t, err, pattern)
	return re
}

func join(r testkit.Rand, most int, pieces ...string) (text string) {
	for range r.IntN(most + 1) {
		text += r.Pick(pieces...)
	}
	return text
}

func randomPattern(r testkit.Rand, depth int, atoms, repeats []string) (pattern string) {
	for range 1 + r.IntN(3) {
		atom := r.Pick(atoms...)
		if depth > 0 && r.OneIn(3) {
			atom = randomPattern(r, depth-1, atoms, repeats) + r.Pick("", "|", "|"+randomPattern(r, depth-1, atoms, repeats))
		}
		pattern += r.Pick("(", "(?:", "(?:") + atom + ")" + r.Pick(repeats...)
	}
	return pattern
}

// Each parser's own engine is the reference for the programs made from its trees.
func TestProgramsAgreeWithTheEngines(t *testing.T) {
	r := testkit.NewRand(1)
	atoms := []string{"a", "b", "ab", ".", ".", ".*", "(?s:.)", "[^a]", "[a/é]", `\w`, `\pL`, "(?i:É)", "(?i:k)", `\b`, `\B`, "^", "$", "(?m:^)", "(?m:$)", `\n`}
	repeats := []string{"", "", "", "*", "+", "?", "*?", "{2}", "{0}", "{1,3}", "{2,}"}
	matched, programs := 0, 0
	for i := range testkit.Rounds(1500) {
		pattern := randomPattern(r, 2, atoms, repeats)
		reference := regexp.MustCompile(`\A(?:` + pattern + `)\z`).MatchString
		if i%2 == 1 {
			pattern = "(?#wide)" + randomPattern(r, 1, append(atoms, `\Z`, `\G`, "a*+", "[ab]{1,2}+", "a{0,1001}", "(?x: a b )"), repeats)
			wide := regexp2.MustCompile(`\A(?:`+pattern+`)\z`, regexp2.RE2)
			reference = func(path string) bool {
				match, err := wide.MatchString(path)
				require.NoError(t, err)
				return match
			}
		}
		re, err := Compile(pattern, perl, false, newMeter(t))
		if err != nil || re.program == nil {
			continue
		}
		programs++
		matcher := newDFA(re.program, newMeter(t), []int{0, 500, cacheBytes}[i%3])
		for range 30 {
			dir, leaf := r.Pick("", "", "a/", "é/"), join(r, 4, "a", "a", "b", "é", "K", "\n", " ")
			got, err := matcher.Match(dir, leaf)
			require.NoError(t, err)
			require.Equal(t, reference(dir+leaf), got, "%s on %q", pattern, dir+leaf)
			if got {
				matched++
			}
		}
	}
	assert.Greater(t, programs, testkit.Rounds(1400))
	assert.Greater(t, matched, testkit.Rounds(4000))
}

func TestOnlyReferencesAndLookAroundBacktrack(t *testing.T) {
	for dialect, patterns := range map[string][]string{
		"emacs":          {`.*\btest\b.*`, `\<é\>\B`},
		"posix-extended": {`a{1001}`, `(a{100}){100}`, `.{,32767}\>`},
		"pcre":           {`.*\btest\b.*`, `a{1001}`, `(?x) .* \.c \Z # C`, `(?#c)[a-z]++\.c`, `(?'n'a|bc)*\e`},
	} {
		for _, pattern := range patterns {
			assert.NotNil(t, mustCompile(t, dialect, pattern).program, pattern)
		}
	}
}

func TestEverydayPathsCostAboutTheirNames(t *testing.T) {
	for _, pattern := range []string{`.*/[a-z]+_[a-z]+\.[ch]`, `.*\btest\b.*`, `.*/(\w+)-[0-9]{1,3}\.(tar\.gz|zip)`} {
		budget := tameglob.NewBudget(tameglob.Limits{})
		m := meter.New(t.Context(), &tameglob.Options{Budget: budget})
		matcher, bytes := mustCompile(t, "posix-extended", pattern).Matcher(m, 1), 0
		for i := range 5000 {
			leaf := fmt.Sprintf("é_test-%d.c", i)
			_, err := matcher.Match(fmt.Sprintf("./drivers/net/ethernet/%d/", i/20), leaf)
			require.NoError(t, err)
			bytes += len(leaf)
		}
		m.Close()
		assert.InDelta(t, 3*bytes, budget.Used(tameglob.MaxMatchSteps), float64(bytes), pattern)
	}
}

func TestStatesStayWithinTheirMemory(t *testing.T) {
	const room = 10_000
	r, d := testkit.NewRand(1), newDFA(mustCompile(t, "egrep", ".*a.{20}").program, newMeter(t), room)
	for range 200 {
		leaf := join(r, 60, "a", "b") + strings.Repeat("b", 5)
		got, err := d.Match("x/", leaf)
		require.NoError(t, err)
		require.Equal(t, len(leaf) > 20 && leaf[len(leaf)-21] == 'a', got, leaf)
		require.Less(t, len(d.states), room/96)
	}
}

func TestHugeCountsAreNotWrittenOut(t *testing.T) {
	assert.NotNil(t, mustCompile(t, "egrep", `(a{100}){100}`).program)
	for _, pattern := range []string{`b|(a{1000}){1000}`, `b|((a{1000}c?){1000}){1000}`} {
		re := mustCompile(t, "egrep", pattern)
		assert.Nil(t, re.program, pattern)
		if interruptible {
			ok, err := re.Matcher(newMeter(t), 1).Match("", "b")
			require.NoError(t, err)
			assert.True(t, ok, pattern)
		}
	}
}

func TestBacktrackingIsBoundedWithoutATimeOut(t *testing.T) {
	defer func(was bool) { interruptible = was }(interruptible)
	interruptible = false
	name := strings.Repeat("a", 60)
	unlimited := &tameglob.Options{Limits: tameglob.Limits{MaxMatchSteps: tameglob.Unlimited}}
	for _, pattern := range []string{
		`\./(a+)+\1[bc]a`, `\./(?=a)(a|aa)+b.`, `\./(a*)(a*)(a*)(a*)(a*)(a*)\1b.`, `.*(?<=b(a+)+)`, `\./(?=(a+)+b).*`, `(?=.)(((a?){1000}){1000}){1000}`,
	} {
		for _, opts := range []*tameglob.Options{nil, unlimited} {
			_, err := mustCompile(t, "pcre", pattern).Matcher(meter.New(t.Context(), opts), 1).Match("./", name)
			assert.ErrorIs(t, err, tameglob.ErrLimit, pattern)
		}
	}
	for _, pattern := range []string{`.*(.)\1.*`, `.*/(?!test)[^/]*(?<!_b)`, `.*/([^/]+)/\1`} {
		match, err := mustCompile(t, "pcre", pattern).Matcher(newMeter(t), 1).Match("./"+name+"/", name)
		require.NoError(t, err, pattern)
		assert.True(t, match, pattern)
	}
	ctx, cancel := context.WithDeadline(t.Context(), time.Now())
	defer cancel()
	_, err := mustCompile(t, "pcre", `(.)\1`).Matcher(meter.New(ctx, nil), 1).Match("", name)
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}

func newMeter(t testing.TB) *meter.Meter { return meter.New(t.Context(), nil) }

// BenchmarkStep shows the time of a step, which should be about 2 ns or less,
// for everyday expressions and for those that defeat the cache.
func BenchmarkStep(b *testing.B) {
	r := testkit.NewRand(1)
	var leaves []string
	for range 20_000 {
		leaves = append(leaves, join(r, 20, "a", "b", "net_", "test", "é", ".c"))
	}
	for _, pattern := range []string{`.*/[a-z]+_[a-z]+\.[ch]`, `.*\btest\b.*`, `.*[at].{30}`, `(.*[at].{20}){200}`, `.*[at](\w?){2000}.{20}`} {
		b.Run(pattern, func(b *testing.B) {
			budget := tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: tameglob.Unlimited})
			m := meter.New(b.Context(), &tameglob.Options{Budget: budget})
			matcher := mustCompile(b, "egrep", pattern).Matcher(m, 1)
			for i := 0; b.Loop(); i++ {
				if _, err := matcher.Match("./drivers/net/", leaves[i%len(leaves)]); err != nil {
					b.Fatal(err)
				}
			}
			m.Close()
			b.ReportMetric(float64(b.Elapsed())/float64(budget.Used(tameglob.MaxMatchSteps)), "ns/step")
		})
	}
}
