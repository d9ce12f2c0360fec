package shortcut_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/shortcut"
	"github.com/tameglob/tameglob/internal/syntax"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func build(t *testing.T, pattern string, opts *tameglob.Options) (*shortcut.Shortcut, *rules.List) {
	m := meter.For(nil)
	seq, err := syntax.Parse(pattern, syntax.PathConfig(opts), &m)
	require.NoError(t, err)
	list, err := rules.One(pattern, opts, &m)
	require.NoError(t, err)
	return shortcut.New(seq, !opts.NoGlobStar), list
}

func TestAgreesWithTheAutomaton(t *testing.T) {
	r := testkit.NewRand(20)
	words := strings.Fields("a a b k a.b abcdefg abcdefghi .c é K")
	var answers [3]int
	for range 4000 {
		var segments []string
		for range 1 + r.IntN(4) {
			segments = append(segments, r.Pick("**", "*", r.Pick(words...), r.Pick(words...)+r.Noise(2, words...),
				r.Noise(4, append(words, "*", "*", "*", "*", "?", "[ab]", "[!a]", "{a,b}", "{,.}", "{*,a/b}", "@(a|b*)", "@(|.)", "!(a)", "+(a)")...)))
		}
		pattern, opts := r.Pick("", "", "", "", "./", "/", "{/,}")+strings.Join(segments, r.Pick("/", "/", "/", "/./"))+r.Pick("", "", "", "", "", "{,/}"), r.Options()
		s, list := build(t, pattern, opts)
		if s == nil {
			continue
		}
		for range 150 {
			path := r.Pick("", "", "", "", "./", "/", "/", "//")
			for _, segment := range segments { // paths near the pattern
				for range []int{1, 1, 1, 1, 1, 0, 2, 3}[r.IntN(8)] {
					if r.OneIn(5) {
						segment = "*"
					}
					path += strings.Map(func(c rune) rune {
						if strings.ContainsRune("[]{}()|,!@+", c) {
							return -1
						}
						return c
					}, strings.ReplaceAll(strings.ReplaceAll(segment, "*", r.Noise(2, words...)), "?", r.Pick("a", "é", "\xff", "K")))
					path += r.Pick("/", "/", "/", "/", "/", "/", "/", "/", "/", "/", "/", "/", "//", "/./", "/../", "\xa9/")
				}
			}
			if !r.OneIn(20) {
				path = strings.TrimSuffix(path, "/")
			}
			want, got := list.General(path, nil), s.Test(path)
			start, end := s.Ends(path)
			if answers[got]++; got != shortcut.Unsure && want != (got == shortcut.Yes) || list.General(start+end, nil) != want || list.Match(path) != want {
				t.Fatalf("%q against %q with %+v: want %v, got %d, with the ends %q and %q", pattern, path, opts, want, got, start, end)
			}
		}
	}
	assert.Greater(t, answers[shortcut.Yes], 15_000)
	assert.Greater(t, answers[shortcut.No], 15_000)
}

func TestEverydayPatternsNeedNoAutomaton(t *testing.T) {
	for _, pattern := range strings.Fields("*.go **/*.{c,go} src/** src/**/net/**/*.go **/[a-m]*.go **/*_*_*.go **/Makefile */*/*.go {src,lib}/**/@(a|b).go **/net/* ./src/** /src/*.go */") {
		s, _ := build(t, pattern, &tameglob.Options{})
		for _, path := range strings.Fields("a.go src/net/a.go src/x/net/y/a_b_c.go lib/v1.2/Makefile README") {
			assert.NotEqual(t, shortcut.Unsure, s.Test(path), "%q against %q", pattern, path)
		}
	}
}
