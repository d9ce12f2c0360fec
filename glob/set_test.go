package glob_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestSet(t *testing.T) {
	for _, c := range []struct{ rules, yes, no string }{
		{"", "", "a"},
		{"!a", "", "a b"},
		{"** !r/** r/keep", "a r r/keep r/keep/", "r/ r/x r/keep/x"},
		{"** !build", "builds a/build", "build build/ build/a/b"},
		{"** !*/", "a", "a/ a/b"},
		{"** !**/", "a", "a/ a/b"},
		{".* !*rc", ".a", ".bashrc"},
		{"!(a)", "b", "a"},
		{"* !!(a)", "a", "b"},
		{`\!a`, "!a", "a"},
	} {
		set, err := glob.CompileSet(strings.Fields(c.rules), nil)
		require.NoError(t, err)
		for i, paths := range []string{c.yes, c.no} {
			for _, path := range strings.Fields(paths) {
				got := []bool{set.Match(path), rules.Of(set).General(path, nil), byTables(t, set)(path)}
				assert.NotContains(t, got, i != 0, "%q against %q", c.rules, path)
			}
		}
	}
}

func TestSetAgreesWithTheReference(t *testing.T) {
	r := testkit.NewRand(14)
	decided := 0
	for range testkit.Rounds(600) {
		opts := r.Options()
		var list []string
		for range 1 + r.IntN(1+r.IntN(50)) {
			list = append(list, r.Pick("", "", "!")+r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true}))
		}
		set, err := glob.CompileSet(list, opts)
		require.NoError(t, err)
		tabled := byTables(t, set)
		if tables := rules.Of(set).Tables(); tables != nil && r.OneIn(2) {
			tables.Finish(false)
		}
		for range 12 {
			path := randomPath(r)
			matching, included, ok := testkit.MatchSet(list, path, opts)
			if !ok || strings.Contains(path, "../") {
				continue
			}
			want := glob.Decision{Included: included, Rule: -1, Matching: matching}
			if len(matching) > 0 {
				want.Rule = matching[len(matching)-1]
				decided++
			}
			got, err := set.Decide(path, nil)
			require.NoError(t, err)
			require.Equal(t, want, got, "%q against %q with %+v", list, path, opts)
			require.Equal(t, included, set.Match(path), "%q against %q", list, path)
			require.Equal(t, included, rules.Of(set).General(path, nil), "%q against %q", list, path)
			require.Equal(t, included, tabled(path), "%q against %q", list, path)
			warm, err := set.MatchBudget(path, nil)
			require.NoError(t, err)
			require.Equal(t, included, warm, "%q against %q", list, path)
		}
	}
	assert.Greater(t, decided, testkit.Rounds(1500))
}

func TestIgnoreFile(t *testing.T) {
	f, err := glob.CompileIgnoreFile("rules", []byte("# note\r\n*.o\r\n!keep.o\r\n/out/\r\n!out/a\r\n{a,b}\r\nx?\r\ndoc/**"), nil)
	require.NoError(t, err)
	assert.Empty(t, f.Warning())
	for path, line := range map[string]int{"d/.a.o": 2, "d/keep.o": -3, "out/": 4, "out/a": 4, "out": 0, "d/out/": 0, "{a,b}": 6, "a": 0, "xy": 7, "xé": 0, "doc/": 0, "doc/a": 8} {
		v, err := f.Decide(path, nil)
		require.NoError(t, err)
		assert.Equal(t, max(line, -line), v.Line, path)
		assert.Equal(t, line > 0, v.Ignored, path)
		assert.Equal(t, line > 0, f.Match(path), path)
	}
	f, err = glob.CompileIgnoreFile("old", []byte("*.o\rbuild\r"), nil)
	require.NoError(t, err)
	assert.Contains(t, f.Warning(), "CR alone")
	_, err = glob.CompileIgnoreFile("long", []byte("a\n"+strings.Repeat("b", 70_000)), nil)
	assert.ErrorContains(t, err, `"long", line 2: limit MaxPatternBytes`)
}

func TestALargeSetEqualsItsRulesOneByOne(t *testing.T) {
	r := testkit.NewRand(18)
	word := func() string { return "n" + r.Noise(16, strings.Split("abcdefghijklmnopqrstuvwxyz_.é", "")...) }
	var list, paths []string
	var each []*glob.Pattern
	for range 1500 {
		dir, name := word(), word()
		rule := r.Pick("**/"+name, "**/*"+name, dir+"/"+name, dir+"/**", "*/"+name+"*")
		list, each = append(list, rule), append(each, glob.MustCompile(rule, nil))
		paths = append(paths, dir+"/"+name, dir+"x/"+name+"x", "x/"+name[:len(name)-1]+"n")
	}
	set, err := glob.CompileSet(list, nil)
	require.NoError(t, err)
	for range 2 { // cold, and then warm
		for _, path := range paths {
			want := slices.ContainsFunc(each, func(p *glob.Pattern) bool { return p.Match(path) })
			require.Equal(t, want, set.Match(path), path)
		}
	}
	// Without tables, as one pattern in braces, it has a state for each character.
	one := glob.MustCompile("{"+strings.Join(list, ",")+"}", nil)
	for range 2 {
		for _, path := range paths {
			require.Equal(t, set.Match(path), one.Match(path), path)
			require.Equal(t, set.Match(path), rules.Of(set).General(path, nil), path)
		}
	}
	size, _ := rules.Of(one).Machine().CacheSize()
	assert.Greater(t, size, 4<<20, "it must reach the layout of big tables")
}
