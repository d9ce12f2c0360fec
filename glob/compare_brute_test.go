package glob_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func isValidPath(path string) bool {
	inner := strings.TrimSuffix(strings.TrimPrefix(path, "/"), "/")
	return path == "." || path == "/" || !strings.Contains(path, "\x00") &&
		!slices.ContainsFunc(strings.Split(inner, "/"), func(name string) bool { return name == "" || name == "." })
}

// shortPaths returns the valid paths of up to n of the tokens, shortest first.
func shortPaths(n int, tokens ...string) []string {
	paths := slices.DeleteFunc(testkit.Every(n, tokens...), func(path string) bool { return !isValidPath(path) })
	slices.SortStableFunc(paths, func(a, b string) int { return utf8.RuneCountInString(a) - utf8.RuneCountInString(b) })
	return paths
}

// smallPattern returns a pattern over so few characters that two often meet.
func smallPattern(r testkit.Rand) string {
	segment := func() string {
		if r.OneIn(2) {
			return r.Pick("*", "*", "**", "**", "**", "a", "a", "b", "..", ".", ".*", "{a,b/a}", "{**,a}", "{a/**,*/b}", "{,a/}b")
		}
		parts := []string{"a", "b", "A", ".", "*", "*", "?", "[ab]", "[!a]", "!(a)", "!(*b|.a)", "@(a|.b)", "*(a|b.)", "+(?b)", "?(a)", "{a,}", "{*,.}", "!(!(a)b)"}
		return r.Pick(parts...) + r.Noise(1, parts...)
	}
	pattern := r.Pick("", "", "", "", "", "", "", "", "", "", "", "/", "{/,}") + segment()
	for range r.IntN(1 + r.IntN(3)) {
		pattern += "/" + segment()
	}
	return pattern + r.Pick("", "", "", "", "", "/")
}

func smallOptions(r testkit.Rand) *tameglob.Options {
	opts := r.Options()
	if opts.NoGlob = r.OneIn(40); r.OneIn(8) {
		opts.Ignore = []string{smallPattern(r)}
	}
	return opts
}

func smallRules(r testkit.Rand, most int) []string {
	rules := make([]string, 1+r.IntN(most))
	for i := range rules {
		rules[i] = r.Pick("", "", "!") + smallPattern(r)
	}
	return rules
}

// checkAgainstBruteForce compares, and requires that no path is a shorter
// witness than the one given, or a witness where none is given.
func checkAgainstBruteForce(t *testing.T, a, b glob.Comparable, paths []string, about string) glob.Relation {
	t.Helper()
	c := confirmed(t, a, b, about)
	for _, path := range paths {
		witness := c.Both
		switch inA, inB := a.Match(path), b.Match(path); {
		case !inA && !inB:
			continue
		case !inB:
			witness = c.OnlyA
		case !inA:
			witness = c.OnlyB
		}
		if witness == "" || utf8.RuneCountInString(path) < utf8.RuneCountInString(witness) {
			t.Fatalf("%s: %+q misses %q", about, c, path)
		}
	}
	has := [3]bool{c.OnlyA != "", c.OnlyB != "", c.Both != ""}
	require.Contains(t, map[glob.Relation][][3]bool{
		glob.Equal:    {{false, false, true}, {false, false, false}},
		glob.Subset:   {{false, true, true}, {false, true, false}},
		glob.Superset: {{true, false, true}, {true, false, false}},
		glob.Overlap:  {{true, true, true}},
		glob.Disjoint: {{true, true, false}},
	}[c.Relation], has, about)
	return c.Relation
}

func TestCompareAgreesWithBruteForce(t *testing.T) {
	r := testkit.NewRand(4)
	paths := shortPaths(5, "a", "b", "c", "A", ".", "/")
	side := func() (glob.Comparable, string) {
		opts := smallOptions(r)
		if r.OneIn(3) {
			rules := smallRules(r, 4)
			return mustSet(t, rules, opts), fmt.Sprintf("%q %+v", rules, *opts)
		}
		pattern := smallPattern(r)
		return glob.MustCompile(pattern, opts), fmt.Sprintf("%q %+v", pattern, *opts)
	}
	seen := map[glob.Relation]int{}
	for range testkit.Rounds(6000) {
		a, textA := side()
		b, textB := side()
		seen[checkAgainstBruteForce(t, a, b, paths, textA+" and "+textB)]++
	}
	t.Log(len(paths), "paths:", seen)
	for _, relation := range []glob.Relation{glob.Equal, glob.Subset, glob.Superset, glob.Overlap, glob.Disjoint} {
		assert.Greater(t, seen[relation], testkit.Rounds(30), relation)
	}
}

func TestCompareAgreesWithBruteForceOutsideASCII(t *testing.T) {
	r := testkit.NewRand(5)
	chars := []string{"k", "K", "\u212a", "i", "İ", "é", "É", "ǅ", "\u2003", "\ufffd", "\xc3", "\xa9", "\xe0", "\x80", "\xff"}
	paths := shortPaths(3, chars...)
	pattern := func() (glob.Comparable, string) {
		var text string
		for range 1 + r.IntN(3) {
			text += r.Pick(r.Pick(chars...), "?", "*", "["+r.Pick("", "!")+r.Pick(chars...)+r.Pick("", "-")+r.Pick(chars...)+"]",
				r.Pick("[[:upper:]]", "[![:alpha:]]", "[\x80-\xbf]", "[\xc2-\xef]", "[[:space:]é]"), "!("+r.Pick(chars...)+")")
		}
		fold := r.OneIn(3)
		return glob.MustCompile(text, &tameglob.Options{NoCaseGlob: fold}), fmt.Sprintf("%q fold=%v", text, fold)
	}
	for range testkit.Rounds(500) {
		a, textA := pattern()
		b, textB := pattern()
		checkAgainstBruteForce(t, a, b, paths, textA+" and "+textB)
	}
}
