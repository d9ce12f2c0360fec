package glob_test

import (
	"strings"
	"testing"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// likeDoublestar are the options that docs/migrating.md gives.
var likeDoublestar = &tameglob.Options{DotGlob: true, NoExtGlob: true}

func TestDoublestarAgreesOnTheSharedSyntax(t *testing.T) {
	r := testkit.NewRand(17)
	matches, differences := 0, 0
	for range testkit.Rounds(5000) {
		var segments []string
		for range 1 + r.IntN(4) {
			segment := r.Noise(2, "a", "b", "?", "é", "[a-c]", "[!a]", "[^b]", "{a,b}", "{a,{b,c}}", `\*`, ".c")
			if segment += r.Pick("", "*", "*") + r.Pick("", "", "a", ".c", "b*"); segment == "" || r.OneIn(4) {
				segment = "**"
			}
			segments = append(segments, segment)
		}
		pattern := strings.Join(segments, "/")
		p := glob.MustCompile(pattern, likeDoublestar)
		for range 30 {
			path := r.Name()
			for range r.IntN(4) {
				path += "/" + r.Name()
			}
			want, err := doublestar.Match(pattern, path)
			require.NoError(t, err)
			switch got := p.Match(path); {
			case got == want && got:
				matches++
			case got == want:
			case want && strings.HasSuffix(pattern, "/**") && p.Match(path+"/"): // a/** matches the file a
				differences++
			case want && strings.Contains(pattern, "[!") || want && strings.Contains(pattern, "[^"): // [!a] matches a slash
				differences++
			case got && strings.HasSuffix(pattern, "/**/**"), got && strings.Count(pattern, "[!")+strings.Count(pattern, "[^") > 0:
				differences++
			default:
				t.Fatalf("%q against %q: %v here", pattern, path, got)
			}
		}
	}
	t.Logf("%d matches in common, %d listed differences", matches, differences)
	assert.Greater(t, matches, testkit.Rounds(10_000))
}

// The rows of the table in docs/migrating.md.
func TestDifferencesFromDoublestar(t *testing.T) {
	for _, c := range []struct {
		pattern, path string
		here          bool
	}{
		{"a/**", "a", false},
		{"a[!b]c", "a/c", false},
		{"**/b", "/a/b", false},
		{"*/b", "../b", false},
		{"a/*", "a/", false},
		{"a/b", "./a//b/", true},
		{"{a}", "a", false},
		{"{1..3}", "2", true},
		{"[[:digit:]]", "2", true},
		{"[a", "[a", true},
	} {
		there, _ := doublestar.Match(c.pattern, c.path)
		assert.Equal(t, !c.here, there, "%q in doublestar", c.pattern)
		assert.Equal(t, c.here, glob.MustCompile(c.pattern, likeDoublestar).Match(c.path), c.pattern)
	}
}
