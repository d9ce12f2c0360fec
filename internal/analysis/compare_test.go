package analysis

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func compile(t *testing.T, patterns []string, opts *tameglob.Options) *rules.List {
	t.Helper()
	l, err := rules.Set(patterns, opts, meter.New(t.Context(), nil))
	require.NoError(t, err)
	return l
}

func TestRuleByRuleGivesWhatTheProductDoes(t *testing.T) {
	r := testkit.NewRand(1)
	segments := []string{"*", "**", "**", "a", "b", "A*", ".*", "..", ".", "?b", "!(a)", "[!a]*", "{a,b/c}", "[\xc3é]*\xa9", "[b-a]"}
	for range 3000 {
		// Both sides draw on one pool, so that they have rules in common.
		pool := make([]string, 5)
		for i := range pool {
			pool[i] = r.Pick("", "", "", "", "", "/") + r.Pick(segments...) + r.Pick("", "/"+r.Pick(segments...)) + r.Pick("", "", "", "/", "/**")
		}
		var patterns [2][]string
		for i := range patterns {
			for range r.IntN(6) {
				patterns[i] = append(patterns[i], r.Pick("", "", "!")+r.Pick(pool...))
			}
		}
		optsA, optsB := r.Options(), r.Options()
		if r.OneIn(6) {
			optsA.Ignore = pool[:1]
		}
		if !r.OneIn(3) {
			optsB = optsA
		}
		a, b := compile(t, patterns[0], optsA), compile(t, patterns[1], optsB)
		want, err := Compare(a, b, math.MaxInt, meter.New(t.Context(), nil))
		require.NoError(t, err)
		got, err := Compare(a, b, 0, meter.New(t.Context(), nil))
		require.NoError(t, err)
		require.Equal(t, want, got, "%q %+v %+v", patterns, *optsA, *optsB)
	}
}

func TestRuleByRuleIsWholeOrAnErrorAtEveryLimit(t *testing.T) {
	a, b := compile(t, []string{"*.{c,h}", "!a*", "ab.c"}, nil), compile(t, []string{"*.c", "!{1..3}.c"}, nil)
	for steps := 1; ; steps += 199 {
		m := meter.New(t.Context(), &tameglob.Options{Limits: tameglob.Limits{MaxMatchSteps: steps}})
		w, err := Compare(a, b, 0, m)
		if err == nil {
			require.Equal(t, Witnesses{OnlyA: "b.h", OnlyB: "a.c", Both: "b.c"}, w)
			return
		}
		require.ErrorIs(t, err, tameglob.ErrLimit)
	}
}
