package analysis

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// nearRules returns rules that often contain or meet one another.
func nearRules(r testkit.Rand, n int) (rules []string, opts *tameglob.Options) {
	all := strings.Fields("* * ** ** ** a a b A ab a* *b .a .* *.a ?b ?* *a*b .. . !(a) ?(.)a [!a]* [b-a] {a,b} {a,b/*} {,.}a {A..C} \xc3* é")
	pool := make([]string, 2+r.IntN(5))
	for i := range pool {
		pool[i] = r.Pick(all...)
	}
	for range n {
		rule := r.Pick("", "", "!") + r.Pick("", "", "", "", "", "", "./", "/") + r.Pick(pool...)
		for range r.IntN(3) {
			rule += "/" + r.Pick(pool...)
		}
		rules = append(rules, rule+r.Pick("", "", "", "", "/", "/**"))
	}
	if opts = r.Options(); r.OneIn(4) {
		opts.Ignore = []string{r.Pick(pool...) + r.Pick("", "/**", "/"+r.Pick(pool...))}
	}
	return rules, opts
}

func TestWhatSketchesSeeIsTrue(t *testing.T) {
	r := testkit.NewRand(2)
	var contained, apart, visible int
	for range 600 {
		patterns, opts := nearRules(r, 8)
		m := meter.New(t.Context(), nil)
		l := linter{list: newList(compile(t, patterns, opts), nil, m), facts: make([]facts, 9)}
		for i, a := range l.Rules() {
			for j, b := range l.Rules() {
				ruleA, ruleB := rule{l.list, i}, rule{l.list, j}
				if i != j && l.sketch(i).contains(l.sketch(j), m) {
					contained++
					require.Empty(t, first([]rule{ruleB}, []rule{ruleA}), "%v contains %v with %+v", a, b, *opts)
				}
				if i < j && l.sketch(i).apart(l.sketch(j), m) {
					apart++
					require.Empty(t, first([]rule{ruleA, ruleB}, nil), "%v is apart from %v with %+v", a, b, *opts)
				}
				if i == j || !l.sketch(i).contains(l.sketch(j).visiblePart(), m) {
					continue
				}
				for k, c := range l.Rules() {
					if l.sketch(k).visibleOnly() {
						visible++
						require.Empty(t, first([]rule{ruleB, {l.list, k}}, []rule{ruleA}), "%v contains what %v shares with %v, with %+v", a, b, c, *opts)
					}
				}
			}
		}
		require.NoError(t, l.failed())
	}
	assert.Greater(t, min(contained, apart, visible), 1000)
}

func TestGuessesChangeNoFinding(t *testing.T) {
	r := testkit.NewRand(3)
	for range 1500 {
		patterns, opts := nearRules(r, 2+r.IntN(8))
		list := compile(t, patterns, opts)
		want, err := lint(list, false, meter.New(t.Context(), nil))
		require.NoError(t, err)
		got, err := lint(list, true, meter.New(t.Context(), nil))
		require.NoError(t, err)
		// Several later rules may each overrule one.
		same := slices.EqualFunc(want, got, func(a, b Needless) bool {
			return a.Rule == b.Rule && a.Decides == b.Decides && (a.By == nil) == (b.By == nil)
		})
		require.True(t, same, "%q with %+v: want %v, got %v", patterns, *opts, want, got)
	}
}
