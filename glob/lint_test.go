package glob_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestLint(t *testing.T) {
	for rules, want := range map[string]string{
		``:                          `[]`,
		`** !r/** r/keep`:           `[]`,
		`a @(b/c)`:                  `[{1 empty []}]`,
		`a a`:                       `[{0 overruled [1]}]`,
		`!*.min.js *.js`:            `[{0 redundant []}]`, // it also matches below x.min.js/, where nothing is included
		`src/*.go !src`:             `[{0 overruled [1]} {1 redundant []}]`,
		`*.[ch] a.c *.c x *.h`:      `[{0 overruled [2 4]} {1 overruled [2]}]`,
		`**/*.go src/*.go`:          `[{1 redundant []}]`,
		`**/*.go !src src/*.go`:     `[]`,
		`src/** !docs/**`:           `[{1 redundant []}]`,
		`** !a !a/b`:                `[{2 redundant []}]`,
		`** !.git`:                  `[{1 redundant []}]`,
		`{x,z} !{x,y} x`:            `[{1 redundant []} {2 redundant []}]`,
		`/a !**`:                    `[{1 redundant []}]`,
		`**/*.go **/.*.go !**/.a.*`: `[]`,
	} {
		findings, err := mustSet(t, strings.Fields(rules), nil).Lint(t.Context(), nil)
		require.NoError(t, err)
		assert.Equal(t, want, fmt.Sprint(findings), rules)
	}
}

func TestLintAgreesWithCompareAndDecide(t *testing.T) {
	r := testkit.NewRand(6)
	paths := shortPaths(4, "a", "b", "c", ".", "/")
	seen := map[glob.FindingKind]int{}
	for range testkit.Rounds(1000) {
		rules, opts := smallRules(r, 6), r.Options()
		if r.OneIn(10) {
			rules = append(rules, "a/[b-a]")
		}
		set := mustSet(t, rules, opts)
		findings, err := set.Lint(t.Context(), nil)
		require.NoError(t, err)
		about := fmt.Sprintf("%q %+v: %v", rules, *opts, findings)

		kept := slices.Clone(rules)
		for _, f := range slices.Backward(findings) {
			kept = slices.Delete(kept, f.Rule, f.Rule+1)
			seen[f.Kind]++
		}
		require.Equal(t, glob.Equal, confirmed(t, set, mustSet(t, kept, opts), about).Relation, about)
		for i := range kept {
			fewer := mustSet(t, slices.Delete(slices.Clone(kept), i, i+1), opts)
			require.NotEqual(t, glob.Equal, confirmed(t, set, fewer, about).Relation, "%s: %q can go too", about, kept[i])
		}
		for _, path := range paths {
			d, err := set.Decide(path, nil)
			require.NoError(t, err)
			for _, f := range findings {
				overruled := slices.ContainsFunc(f.By, func(by int) bool { return by > f.Rule && slices.Contains(d.Matching, by) })
				if f.Kind != glob.RuleRedundant && slices.Contains(d.Matching, f.Rule) && !overruled {
					t.Fatalf("%s: rule %d matches %q", about, f.Rule, path)
				}
			}
		}
	}
	assert.Len(t, seen, 3)
}

func TestLintHandlesLargeSets(t *testing.T) {
	rules := append([]string{"packages/*/gen/*.pb.go"}, projectRules(500)...)
	rules = append(rules, "!/tmp/**", "**/*.go")
	budget := tameglob.NewBudget(tameglob.Limits{})
	findings, err := mustSet(t, rules, nil).Lint(t.Context(), budget)
	require.NoError(t, err)
	assert.Equal(t, []glob.Finding{{Rule: 0, Kind: glob.RuleOverruled, By: []int{502}}, {Rule: 501, Kind: glob.RuleRedundant}}, findings)
	t.Log(budget.Used(tameglob.MaxMatchSteps), "steps")
}

// The default limit must do for 50,000 rules. Costs grow in proportion, so this
// takes a tenth of both.
func TestLintOfThousandsOfRulesStaysWithinTheLimit(t *testing.T) {
	const count = 5000
	for _, c := range []struct {
		forms    string // each stands for an equal share of the rules, with # counting up
		needless int
	}{
		{"src/module#/internal/some_long_file_name#.go", 0},
		{"**/name#.txt src/m#/x*.[ch] src/m#/**/+(a|b).go src/m#/*.{js,ts}", 0},
		{"src/{main,util#}.go", 0}, // only its second word shows each to be needed
		{"src/@(main|util#).go src/m#/a.go", 0},
		{"**/*.go", count - 1},
		{"src/m#/** src/m#/*.go", count / 2},        // each is redundant
		{"src/m#/*.go src/m#/**", count / 2},        // each is overruled
		{"src/m#/a.go !src/m#/b.go", count / 2},     // they exclude nothing
		{"src/m#/** !src/m#/gen !**/*.tmp#", 0},     // they all exclude something
		{"**/*.ext# !src/m#/ src/m#/**", count / 3}, // what they exclude comes back
	} {
		forms := strings.Fields(c.forms)
		rules := manyRules(count/len(forms), forms...)
		opts := &tameglob.Options{Budget: tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 50_000_000})}
		findings, err := mustSet(t, rules, opts).Lint(t.Context(), opts.Budget)
		require.NoError(t, err, c.forms)
		assert.Equal(t, c.needless, len(findings), c.forms) // Len would print them all
	}
}

func TestLintIsWholeOrAnErrorAtEveryLimit(t *testing.T) {
	set := mustSet(t, []string{"*.[ch]", "*.c", "!x", "*.h"}, nil)
	full := tameglob.NewBudget(tameglob.Limits{})
	_, err := set.Lint(t.Context(), full)
	require.NoError(t, err)
	for steps := 1; steps < full.Used(tameglob.MaxMatchSteps); steps += 211 {
		findings, err := set.Lint(t.Context(), tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: steps}))
		require.ErrorIs(t, err, tameglob.ErrLimit, steps)
		require.Nil(t, findings)
	}
}

func BenchmarkLint(b *testing.B) {
	set := mustSet(b, projectRules(500), nil)
	for b.Loop() {
		_, err := set.Lint(b.Context(), nil)
		require.NoError(b, err)
	}
}
