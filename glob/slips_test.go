package glob_test

import (
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func ExampleSlips() {
	slips, err := glob.Slips([]string{"../web/**/*.js", "!**/node_modules", "*.go  # sources"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, s := range slips {
		fmt.Println(s.Rule, s.Kind, s.Fix)
	}
	// Output:
	// 1 never-applies !../web/**/node_modules
	// 2 comment *.go
}

// slipsOf returns each slip as its rule, its kind and its fix.
func slipsOf(t *testing.T, opts *tameglob.Options, rules ...string) string {
	t.Helper()
	slips, err := glob.Slips(rules, opts)
	require.NoError(t, err)
	var out []string
	for _, s := range slips {
		assert.Contains(t, s.Message, s.Fix)
		out = append(out, strings.TrimSpace(fmt.Sprint(s.Rule, " ", s.Kind, " ", s.Fix)))
	}
	return strings.Join(out, "; ")
}

// Each exclusion fails to keep the walk from a file named junk, and its fix does.
func TestExclusionsThatNeverApplyGetAFixThatWorks(t *testing.T) {
	fsys := testkit.Tree{
		"w/p/a.js", "w/p/lib/node_modules/junk.js", "w/r/a.js", "w/r/node_modules/junk.js",
		"w/q/a", "w/q/build/junk", "w/q/src/a", "w/q/src/junk", "w/q/web/a.js", "w/q/web/deep/junk.min.js", "w/q/web/deep/b.js",
	}.Memory(t)
	opts := &tameglob.Options{Dir: "w/q"}
	walk := func(rules []string) (junk, others int) {
		set, err := glob.CompileSet(rules, opts)
		require.NoError(t, err)
		for entry, err := range expand.Walk(t.Context(), fsys, set, opts) {
			require.NoError(t, err)
			if strings.HasPrefix(entry.Name(), "junk") {
				junk++
			} else {
				others++
			}
		}
		return junk, others
	}
	for line, fix := range map[string]string{
		"../p/**/*.js !**/node_modules":        "!../p/**/node_modules",
		"../p/** ../r/** !**/node_modules":     "!../**/node_modules",
		"{../p,../r}/** !**/node_modules/**":   "!../**/node_modules/**",
		"/w/p/** !**/{node_modules,dist}":      "!/w/p/**/{node_modules,dist}",
		"/w/p/**/{1..99,a,junk}.js !**/lib":    "!/w/p/**/lib",
		"/w/q/{a,build}/** /w/q/a !build":      "!/w/q/build",
		"/w/q/src/** !./src/junk":              "!/w/q/src/junk",
		"src/* !/src/junk":                     "!src/junk",
		"src/* !/w/q/src/junk":                 "!src/junk",
		"src/* !../q/src/junk":                 "!src/junk",
		"../p/** !/w/p/lib":                    "!../p/lib",
		"/w/p/** !../p/lib/":                   "!/w/p/lib/",
		"../p/** !p/lib":                       "!../p/lib",
		"../p/** !lib":                         "!../p/lib",
		"../../w/p/** !../p/lib":               "!../../w/p/lib",
		"src/** !build/../src/junk":            "!src/junk",
		"{a,build}/** a !src/../build":         "!build",
		"src/** !junk":                         "!src/junk",
		"web/**/*.js !*.min.js":                "!web/**/*.min.js",
		"{src,build}/* !junk":                  "!**/junk",
		"web/** web/deep/* !deep/{junk,old}.*": "!web/deep/{junk,old}.*",
	} {
		rules := strings.Fields(line)
		last := len(rules) - 1
		assert.Equal(t, fmt.Sprint(last, " never-applies ", fix), slipsOf(t, opts, rules...), line)
		junk, _ := walk(rules)
		assert.Positive(t, junk, line)
		rules[last] = fix
		junk, others := walk(rules)
		assert.Zero(t, junk, line)
		assert.Positive(t, others, line)
		assert.Empty(t, slipsOf(t, opts, rules...), line)
	}
}

func TestSlipsOfOrderAndOptions(t *testing.T) {
	assert.Equal(t, "0 never-applies", slipsOf(t, nil, "!build"))
	assert.Equal(t, "0 never-applies", slipsOf(t, nil, "!build", "**"))
	assert.Equal(t, "1 never-applies", slipsOf(t, nil, "a/**", "!b/tmp", "b/**"))
	assert.Equal(t, "1 never-applies !/home/me/build", slipsOf(t, nil, "/home/me/**", "!build"))
	assert.Equal(t, `1 never-applies !/a\[1\]/b`, slipsOf(t, nil, `/a\[1\]/**`, "!b"))
	assert.Equal(t, "1 never-applies /src/**/*.o", slipsOf(t, &tameglob.Options{Ignore: []string{"**/*.o"}}, "/src/**"))
	assert.Equal(t, "1 never-applies !Src/src/x", slipsOf(t, nil, "Src/**", "!src/x"))
	assert.Empty(t, slipsOf(t, &tameglob.Options{NoCaseGlob: true}, "Src/**", "!src/x"))
	assert.Equal(t, `1 tilde !/home/\[me\]/tmp`, slipsOf(t, &tameglob.Options{Home: "/home/[me]"}, "/home/**", "!~/tmp"))
	assert.Empty(t, slipsOf(t, &tameglob.Options{Home: "/home/me"}, `\~/*`, "~*"))
	assert.Empty(t, slipsOf(t, &tameglob.Options{Dir: "w"}, "../../**", "!../build"), "the root stops the second ..")
	assert.Equal(t, "1 never-applies !../w/build", slipsOf(t, &tameglob.Options{Dir: "w"}, "../**", "!build"))
}

func TestSlipsInTheTextOfARule(t *testing.T) {
	for rule, want := range map[string]string{
		"  !build":            "blank !build",
		"\t*.go":              "blank *.go",
		"\u00a0!build":        "blank !build",
		"*.go\u00a0":          "blank *.go",
		"*.go\r":              "blank *.go",
		"! build":             "blank !build",
		"!\t(old)":            `blank !\(old)`,
		" !(a|b)":             "blank !(a|b)",
		"# sources":           "comment",
		"#*.log":              "comment",
		"#":                   "comment",
		"#######":             "comment",
		"  # it's [odd":       "comment",
		"// sources":          "comment",
		"*.go  # sources":     "comment *.go",
		"*.go # see a/b.txt":  "comment *.go",
		"*.go #sources":       "comment *.go",
		"*.go\t#1":            "comment *.go",
		"*.go #all *.go":      "comment *.go",
		"!a.go #see a/b.":     "comment !a.go",
		"*.go #":              "comment *.go",
		`a\  # one blank`:     `comment a\ `,
		" ! build  # outputs": "blank !build",
		"s3://b/logs/*.txt":   "url logs/*.txt",
		"!gs://b/tmp":         "url !tmp",
		"s3://b":              "url **",
	} {
		assert.Equal(t, strings.TrimSpace("1 "+want), slipsOf(t, nil, "**", rule), rule)
	}
	assert.Equal(t, "0 blank **", slipsOf(t, nil, " **", "!build"), "the exclusion is right")
}

func TestRightRulesHaveNoSlips(t *testing.T) {
	for _, rules := range [][]string{
		nil, {""}, {" "}, {"**", "!"}, {"**/*.go", "!**/testdata", "!vendor", "!.git"}, {"**", "!r/**", "r/keep"}, {"./src/**", "!src//gen/"},
		{"../p/**", "!../p/**/x"}, {"../p/**", "!../**/x"}, {"/a/**", "!/**/x"}, {"/a/b/*", "!/a"}, {"src/**", "../p/**", "!**/x"},
		{"*/*.go", "!vendor"}, {"src/*/*.c", "!*/old"}, {"{a,/b}/**", "!/b/x"}, {"a/**", "!{/a,a}/x"}, {"a/../b/*", "!b/x"}, {"!(a)"}, {"../p/*", "!**"},
		{"*.go", "!*.txt"}, {"*.go", "!vendor"}, {"src/*.go", "!**/node_modules"}, // needless, but the set is as it was meant
		{"Track #1.mp3", "to do #work/*", "C# notes/*", "#*#", "**/#*#", "**", "!#*", `\#x`, `\ a`, `!\ a`, `a \# b`, `a\ # b`, "[ #]*", "My Documents/*"},
		{"C://x", "a/b://c", "*://x"},
	} {
		assert.Empty(t, slipsOf(t, nil, rules...), "%q", rules)
	}
}

func TestAnExclusionThatIsSaidNeverToApplyChangesNoPath(t *testing.T) {
	r := testkit.NewRand(6)
	reported := 0
	for range testkit.Rounds(4000) {
		rule := func() string {
			return r.Pick("", "", "", "/", "../", "./", "{/,}", "{..,a}/", "../../") +
				r.Noise(5, "a", "b", "A", "a/", "b/", "/", "*", "*/", "**/", "**", "?", ".", "..", "{a,b/}", "{,/}", "{a,b}{1..20}", "!(a)", "[ab]")
		}
		rules := []string{"x" + rule(), rule(), "!" + rule()}[r.IntN(2):]
		opts := &tameglob.Options{DotGlob: r.OneIn(2), NoCaseGlob: r.OneIn(4), NoGlobStar: r.OneIn(8)}
		slips, err := glob.Slips(rules, opts)
		require.NoError(t, err)
		for _, s := range slips {
			with, err := glob.CompileSet(rules, opts)
			require.NoError(t, err)
			without, err := glob.CompileSet(slices.Delete(slices.Clone(rules), s.Rule, s.Rule+1), opts)
			require.NoError(t, err)
			c, err := glob.Compare(t.Context(), with, without, nil)
			require.NoError(t, err)
			require.Equal(t, glob.Equal, c.Relation, "%q: %s, but it excludes %q", rules, s.Message, c.OnlyB)
			reported++
		}
	}
	assert.Greater(t, reported, testkit.Rounds(1000))
}

func TestSlipsOfAnyTextArePrintable(t *testing.T) {
	r := testkit.NewRand(7)
	tokens := append([]string{" #", "#", "\t", "ab://"}, syntaxSoup...)
	for range testkit.Rounds(3000) {
		slips, err := glob.Slips([]string{r.Noise(6, tokens...), "!" + r.Noise(6, tokens...)}, r.Options())
		if err != nil {
			require.ErrorIs(t, err, tameglob.ErrLimit)
		}
		for _, s := range slips {
			require.False(t, strings.ContainsFunc(s.Message, unicode.IsControl), "%q", s.Message)
		}
	}
}

func TestSlipsTakeStepsInProportionToTheRules(t *testing.T) {
	for _, c := range []struct {
		include, exclude string
		slips            bool
	}{
		{"pkg%d/**/*.go", "!pkg%d/testdata", false},
		{"d/a%d*/*.go", "!**/*%d.txt", false},
		{"/w/pkg%d/**", "!pkg%d/gen", true},
	} {
		var steps [2]int
		for i, pairs := range []int{1000, 10_000} {
			var rules []string
			for n := range pairs {
				rules = append(rules, fmt.Sprintf(c.include, 100_000+n), fmt.Sprintf(c.exclude, 100_000+n))
			}
			budget := new(tameglob.Budget)
			slips, err := glob.Slips(rules, &tameglob.Options{Budget: budget})
			require.NoError(t, err)
			assert.Equal(t, c.slips, len(slips) == pairs)
			assert.Equal(t, c.slips, len(slips) > 0)
			steps[i] = budget.Used(tameglob.MaxMatchSteps)
		}
		assert.Less(t, steps[1], 11*steps[0], c.exclude)
	}
	_, err := glob.Slips([]string{"**", "!" + strings.Repeat("a", 70_000)}, nil)
	assert.ErrorIs(t, err, tameglob.ErrLimit)
}
