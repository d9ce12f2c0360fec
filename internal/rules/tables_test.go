package rules

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/shortcut"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

var (
	long  = strings.Repeat("l", 63)
	words = strings.Fields("a a a b k K \u212a é É ab abc abcd a.b .c . abcdefghi \xc3 \xa9 " + long)
	wild  = strings.Fields("* * * * * * ? [ab] [!a] [[:upper:]] {a,b} {,.} {*,} {*,a/b} {a..t} {1..99} @(a|b*) @(|.) ?(a) !(a) +(a|.)")
)

// randomRules draws on few segments, so that rules share tables and paths match several.
func randomRules(r testkit.Rand) (rules []string) {
	var segments []string
	for range 2 + r.IntN(1+r.IntN(60)) {
		segment := r.Pick(words...)
		for range r.IntN(5) {
			segment = r.Pick(segment+r.Pick(words...), segment+r.Pick(wild...), r.Pick(wild...)+segment)
		}
		segments = append(segments, r.Pick(segment, segment, segment, segment, r.Pick(wild...), r.Pick("**", "**", "**", "..")))
	}
	for range 2 + r.IntN(1+r.IntN(80)) {
		rule := r.Pick("", "", "!") + r.Pick("", "", "", "", "**/", "**/", "./", "/", "{/,}") + r.Pick(segments...)
		for range r.IntN(3) {
			rule += r.Pick("/", "/", "/", "/", "//", "/./", "/**/") + r.Pick(segments...)
		}
		rules = append(rules, rule+r.Pick("", "", "", "", "", "/", "/**", "/**/"))
	}
	return rules
}

// pathNear returns a path that a rule is likely to match, or nearly.
func pathNear(r testkit.Rand, rule string) string {
	rule = strings.ReplaceAll(strings.TrimPrefix(rule, "!"), "**", r.Pick("*", "*/*", "."))
	for _, w := range slices.Backward(wild) {
		for strings.Contains(rule, w) {
			rule = strings.Replace(rule, w, r.Pick("a", "a", "b", "", r.Noise(2, words...)), 1)
		}
	}
	rule = strings.Replace(rule, "{/,}", r.Pick("/", ""), 1)
	if r.OneIn(8) {
		rule = strings.ToUpper(rule)
	}
	if !r.OneIn(6) { // clean
		rule = strings.TrimSuffix(strings.NewReplacer("//", "/", "/./", "/").Replace(rule), "/")
	}
	return rule + r.Pick("", "", "", "", "", "/"+r.Pick(words...))
}

func TestTablesAgreeWithTheAutomatonAlone(t *testing.T) {
	r := testkit.NewRand(31)
	var answers [3]int
	lookups := 0
	for range 600 {
		patterns := randomRules(r)
		opts := r.Options()
		if r.OneIn(5) {
			opts.Ignore = patterns[:1]
		}
		m := meter.New(t.Context(), nil)
		list, err := Set(patterns, opts, m)
		require.NoError(t, err)
		list.set.Finish(false) // so that it tries every path, however few the rules
		machine := func(tables bool) *automaton.Machine {
			program, err := list.Program(tables, m)
			require.NoError(t, err)
			return automaton.NewMachine(program)
		}
		tabled, plain := machine(true), machine(false)
		require.Equal(t, plain.ClimbsBack(), tabled.ClimbsBack(), "%q", patterns)
		if r.OneIn(10) {
			tabled.SetCacheCap(0)
		}
		for range 60 {
			path := pathNear(r, r.Pick(patterns...))
			check := func(what string, want, got any) {
				if !assert.ObjectsAreEqual(want, got) {
					t.Fatalf("%s of %q: want %#v, got %#v, with %+v under %q", what, path, want, got, *opts, patterns)
				}
			}
			want, got := plain.Run(path, nil), tabled.Run(path, nil)
			check("the rules", plain.Rules(want, nil), tabled.Rules(got, nil))
			check("the match", want.Verdict(), tabled.Verdict(path, nil))
			answer, _ := list.set.Test(path)
			if answers[answer]++; answer != shortcut.Unsure {
				check("the set's answer", plain.Includes(want.Verdict()), answer == shortcut.Yes)
			}

			// What a walk is told about one of the directories on the way.
			names := strings.Split(path, "/")
			depth := r.IntN(len(names))
			dir, next := "./"+strings.Join(names[:depth], "/")+"/", names[depth]
			wantAt, gotAt := plain.Run(dir, nil).State(), tabled.Run(dir, nil).State()
			matters := func(name string) bool {
				file, sub := plain.Run(dir+name, nil), plain.Run(dir+name+"/", nil)
				return strings.Trim(name, ".") != "" && (plain.Includes(file.Verdict()) || plain.Includes(sub.Verdict()) || sub.State().Open())
			}
			check("Open", wantAt.Open(), gotAt.Open())
			check("Depth", plain.Depth(wantAt, nil), tabled.Depth(gotAt, nil))
			check("Literals", slices.Sorted(slices.Values(plain.Literals(wantAt, nil))), slices.Sorted(slices.Values(tabled.Literals(gotAt, nil))))
			wantPlan, plan := plain.Plan(wantAt, nil), tabled.Plan(gotAt, nil)
			check("the plan's dots", [2]bool{wantPlan.Up, wantPlan.Here}, [2]bool{plan.Up, plan.Here})
			check("a needless listing", true, wantPlan.List || !plan.List)
			starts := tabled.Starts(gotAt, nil)
			for _, name := range append(slices.Clone(wantPlan.Names), next) {
				check("the starts for "+name, true, !matters(name) || slices.ContainsFunc(starts, func(s string) bool { return strings.HasPrefix(name, s) }))
				check("the plan for "+name, true, !matters(name) || slices.Contains(plan.Names, name) || plan.List && strings.HasPrefix(name, plan.Prefix))
			}
			lookups += len(plan.Names)
		}
	}
	assert.Greater(t, answers[shortcut.Yes], 3000)
	assert.Greater(t, answers[shortcut.No], 3000)
	assert.Greater(t, lookups, 300)
}

func TestTheStartsOfManyNamesAreCutShort(t *testing.T) {
	for _, count := range []int{600, 5000} {
		var names []string
		for i := range count {
			names = append(names, fmt.Sprintf("log-é%04d.gz", i))
		}
		list, err := Set(names, nil, meter.New(t.Context(), nil))
		require.NoError(t, err)
		starts := list.Machine().Starts(list.Machine().Run(".", nil).State(), nil)
		assert.LessOrEqual(t, len(starts), 256)
		assert.False(t, slices.ContainsFunc(starts, func(s string) bool { return !strings.HasPrefix(s, "log-é") }), "%q", starts)
		for _, name := range names {
			require.True(t, slices.ContainsFunc(starts, func(s string) bool { return strings.HasPrefix(name, s) }), name)
		}
	}
}

func TestRulesThatSpellTheirDirectoriesNeedNoDescent(t *testing.T) {
	deep := strings.Repeat("d/", 20)
	patterns := []string{deep + "x*.c", deep + "**/go.mod", "!" + deep + "old/**"}
	for i := range 20 { // more than one name's chain holds
		patterns = append(patterns, fmt.Sprintf("m%d/**/Makefile", i))
	}
	list, err := Set(patterns, nil, meter.New(t.Context(), nil))
	require.NoError(t, err)
	for path, want := range map[string]shortcut.Answer{
		deep + "xy.c": shortcut.Yes, deep + "y.c": shortcut.No, deep + "e/xy.c": shortcut.No, "/" + deep + "xy.c": shortcut.No,
		deep + "go.mod": shortcut.Yes, deep + "a/b/go.mod": shortcut.Yes, deep + ".a/go.mod": shortcut.No, deep + "old/go.mod": shortcut.No,
		deep[:len(deep)-1] + "d/go.mod": shortcut.No, "go.mod": shortcut.No, "d//" + deep[2:] + "xy.c": shortcut.Unsure,
		"m0/a/Makefile": shortcut.Yes, "m15/Makefile": shortcut.Yes, "m16/Makefile": shortcut.Yes, "m19/a/Makefile": shortcut.Yes, "m20/Makefile": shortcut.No,
	} {
		got, _ := list.set.Test(path)
		assert.Equal(t, want, got, path)
	}

	list, err = Set(patterns[:2], nil, meter.New(t.Context(), nil))
	require.NoError(t, err)
	_, steps := list.set.Test(deep + "xy.c")
	assert.Less(t, steps, 20*4, "a descent takes 4 steps for each directory")
}
