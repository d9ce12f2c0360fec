package glob_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

var repeat = strings.Repeat

func mixed(n int) string {
	r, text := testkit.NewRand(15), make([]byte, n)
	for i := range text {
		text[i] = "ab"[r.IntN(2)]
	}
	return string(text)
}

func stepsOf(t *testing.T, pattern, path string) (match bool, steps int) {
	budget := tameglob.NewBudget(tameglob.Limits{})
	match, err := glob.Match(pattern, path, &tameglob.Options{Budget: budget})
	require.NoError(t, err)
	return match, budget.Used(tameglob.MaxMatchSteps)
}

func TestHardPatternsAnswerInFewSteps(t *testing.T) {
	for _, c := range []struct {
		pattern, path string
		want          bool
	}{
		{"+(a|aa|+(a))b", repeat("a", 200), false},
		{repeat("{a,b}", 40), mixed(40), true},
		{repeat("{a,*}", 40), mixed(400), true},
		{repeat("@({a,b}|c)", 40), mixed(40), true},
		{repeat("!(", 30) + "a" + repeat(")", 30), "a", true},
		{repeat("!(", 31) + "*a" + repeat(")", 31), mixed(300) + "a", false},
		{repeat("**/d/", 30) + "x", repeat("d/", 300) + "x", true},
		{repeat("a*", 100) + "b", repeat("a", 4000), false},
		{"*a" + repeat("?", 40), mixed(2959) + "a" + mixed(40), true},
		{repeat("[", 60_000), repeat("[", 60_000), true},
		{repeat("[[:", 20_000), "a", false},
		{repeat("[[.", 20_000), "a", false},
		{repeat("@(", 30_000), "a", false},
		{repeat("{", 60_000), "a", false},
		{repeat("{a}", 20_000), "a", false},
		{repeat("*", 60_000), mixed(4000), true},
	} {
		match, steps := stepsOf(t, c.pattern, c.path)
		assert.Equal(t, c.want, match, "%.40s", c.pattern)
		assert.Less(t, steps, 40_000_000, "%.40s", c.pattern)
	}
}

func TestHopelessPatternsAreRefused(t *testing.T) {
	for pattern, want := range map[string]tameglob.Limit{
		repeat("a", 100_000):                           tameglob.MaxPatternBytes,
		repeat("@(", 5000) + repeat(")", 5000):         tameglob.MaxNesting,
		repeat("{a,", 5000) + repeat("}", 5000):        tameglob.MaxNesting,
		repeat("@({a,", 33) + repeat("})", 33):         tameglob.MaxNesting,
		"*(" + repeat("{a,b}", 40) + ")":               tameglob.MaxBraceWords,
		"[{1..60000..2}]{" + repeat(",", 30_000) + "}": tameglob.MaxMatchSteps,
		"{1..9223372036854775807..2}":                  tameglob.MaxBraceWords,
		repeat("[{a,b}]", 40) + repeat("x", 60_000):    tameglob.MaxMatchSteps,
	} {
		_, err := glob.Match(pattern, "a", nil)
		var limit *tameglob.LimitError
		require.ErrorAs(t, err, &limit, "%.40s", pattern)
		assert.Equal(t, want, limit.Limit, "%.40s", pattern)
		assert.Less(t, len(err.Error()), 200)
	}
	assert.Panics(t, func() { glob.MustCompile(repeat("a", 100_000), nil) })
}

func TestALimitNeverChangesAnAnswer(t *testing.T) {
	const pattern = "**/+(!(*b?)a)b"
	path := "x/" + mixed(30) + "aaab"
	_, needed := stepsOf(t, pattern, path)
	shared := glob.MustCompile(pattern, nil)
	for most := 1; most < needed; most += 1 + most/20 {
		limits := tameglob.Limits{MaxMatchSteps: most}
		match, err := glob.Match(pattern, path, &tameglob.Options{Limits: limits})
		require.ErrorIs(t, err, tameglob.ErrLimit)
		require.False(t, match)
		// A stopped match leaves nothing wrong in the cache.
		match, err = shared.MatchBudget(path, tameglob.NewBudget(limits))
		require.Equal(t, err == nil, match)
	}
	assert.True(t, shared.Match(path))
}

func TestCostGrowsLinearly(t *testing.T) {
	for _, unit := range []struct{ pattern, path string }{{"a", "a"}, {"?", "a"}, {"[a-c]", "b"}, {"{x,yz}", "yz"}, {"*/", "dir/"}, {"@(a|b)", "a"}} {
		_, small := stepsOf(t, repeat(unit.pattern, 100), repeat(unit.path, 100))
		match, large := stepsOf(t, repeat(unit.pattern, 1000), repeat(unit.path, 1000))
		assert.True(t, match)
		assert.Less(t, large, 11*small, unit.pattern)
	}
	for _, pattern := range strings.Fields("*.go **/*a*b*.go **/!(*_test).go **/+(a|b).{c,go} **/[a-z]*") {
		_, small := stepsOf(t, pattern, mixed(10_000)+".go")
		match, large := stepsOf(t, pattern, mixed(100_000)+".go")
		assert.True(t, match)
		assert.Less(t, large, 11*small, pattern)
	}
}

func TestCacheStaysUnderItsCap(t *testing.T) {
	r := testkit.NewRand(16)
	for _, pattern := range []string{"*a" + repeat("?", 20), "*[é語]" + repeat("?", 8), "*a!(*b" + repeat("?", 9) + ")"} {
		p := glob.MustCompile(pattern, nil)
		emptied, last := 0, 0
		for emptied < 3 {
			p.Match(r.Noise(60, "a", "b", "é", string(rune(0x4e00+r.IntN(9000)))))
			size, most := rules.Of(p).Machine().CacheSize()
			require.LessOrEqual(t, size, most+most/50)
			if size < last {
				emptied++
			}
			last = size
		}
	}
}

func TestWarmMatchesDoNotAllocate(t *testing.T) {
	for _, pattern := range strings.Fields("**/*.go src/**/[a-z]*.{c,go} **/!(é*).go **/.git/*") {
		p, budget := glob.MustCompile(pattern, nil), tameglob.NewBudget(tameglob.Limits{})
		assert.Zero(t, testing.AllocsPerRun(10, func() {
			for _, path := range [...]string{"src/a/b.go", "./src/.git/é.go", "\xff/語/x.c"} {
				p.Match(path)
				_, _ = p.MatchBudget(path, budget)
			}
		}), pattern)
	}
}

func TestAHugeChargeGivesNothingBack(t *testing.T) {
	budget := tameglob.NewBudget(tameglob.Limits{MaxBraceWords: tameglob.Unlimited, MaxMatchSteps: 1_000_000})
	require.NoError(t, budget.Charge(tameglob.MaxMatchSteps, 990_000))
	_, err := glob.Compile("{1..9223372036854775807..2}", &tameglob.Options{Budget: budget})
	require.ErrorIs(t, err, tameglob.ErrLimit)
	assert.Equal(t, 1_000_000, budget.Used(tameglob.MaxMatchSteps))
}

func TestStatesCostMoreStepsThanBytes(t *testing.T) {
	var every strings.Builder // each character gets a column of the table
	for c := byte('0'); c <= 'z'; c++ {
		every.WriteString(glob.Escape(string(c)))
	}
	set, err := glob.CompileSet([]string{every.String(), "*a" + repeat("?", 16) + "c"}, nil)
	require.NoError(t, err)
	budget := tameglob.NewBudget(tameglob.Limits{})
	_, err = set.Decide(mixed(1100), budget)
	require.NoError(t, err)
	size, _ := rules.Of(set).Machine().CacheSize()
	assert.Greater(t, budget.Used(tameglob.MaxMatchSteps), 2*size)
}

// manyRules returns n rules for each form, with # counting up.
func manyRules(n int, forms ...string) (rules []string) {
	for _, form := range forms {
		for i := range n {
			rules = append(rules, strings.ReplaceAll(form, "#", strconv.Itoa(i)))
		}
	}
	return rules
}

func TestALargeSetTakesFewStepsAndAlwaysTheSame(t *testing.T) {
	paths := []string{"src/m7/Main.go", "lib/x/a-tmp12-b.c", ".git/m3/é", "./src/m9/t.ext44"}
	for _, fold := range []bool{false, true} {
		measure := func(n int) (steps [3]int) {
			budget := tameglob.NewBudget(tameglob.Limits{})
			set := mustSet(t, manyRules(n, "src/m#/Main.go", "**/*.ext#", "lib/**/n#*", "!**/*tmp#*"), &tameglob.Options{NoCaseGlob: fold, Budget: budget})
			steps[0] = budget.Used(tameglob.MaxMatchSteps)
			for i, path := range paths {
				match, err := set.MatchBudget(path, budget)
				require.NoError(t, err)
				require.Equal(t, i == 0 || i == 3, match, path)
				assert.Zero(t, testing.AllocsPerRun(1, func() { set.Match(path) }), path)
			}
			steps[1] = budget.Used(tameglob.MaxMatchSteps) - steps[0]
			for _, path := range paths {
				_, err := set.Decide(path, budget)
				require.NoError(t, err)
			}
			steps[2] = budget.Used(tameglob.MaxMatchSteps)
			return steps
		}
		steps := measure(1000)
		assert.Equal(t, steps, measure(1000), "each set hashes with a seed of its own")
		assert.Less(t, steps[1], 200*len(paths), "on the first pass")
	}
}

func TestHardSetsAnswerInFewSteps(t *testing.T) {
	for _, c := range []struct {
		rules []string
		path  string
	}{
		{manyRules(2, repeat("**/a/", 30)+"b#*"), repeat("a/", 300) + "c"},
		{manyRules(100, "*"+repeat("a", 200)+"[b]*#*"), repeat("a", 4000)},
		{manyRules(1000, "*a*#*", "[a-b]*[#]"), repeat("a", 100_000)},
	} {
		budget := tameglob.NewBudget(tameglob.Limits{})
		match, err := mustSet(t, c.rules, nil).MatchBudget(c.path, budget)
		require.NoError(t, err, "%.40s", c.rules[0])
		assert.False(t, match)
		assert.Less(t, budget.Used(tameglob.MaxMatchSteps), 40_000_000, "%.40s", c.rules[0])
		_, err = mustSet(t, c.rules, nil).MatchBudget(c.path, tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 100}))
		require.ErrorIs(t, err, tameglob.ErrLimit)
	}
}
