package fuzz

import (
	"fmt"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/dlclark/regexp2/v2"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/extglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// The reference tries every split, so it gets short inputs only.
const longestPattern, longestPath = 80, 40

func optionsOf(bits uint8) *tameglob.Options {
	on := func(bit int) bool { return bits>>bit&1 != 0 }
	return &tameglob.Options{
		DotGlob: on(0), NoCaseGlob: on(1), NoGlobStar: on(2), NoExtGlob: on(3), NoBraces: on(4), NoGlob: on(5) && on(6) && on(7),
		Limits: tameglob.Limits{MaxMatchSteps: 20_000_000},
	}
}

// compiled skips an input that passes a limit, which is the only error there is.
func compiled[T any](t *testing.T, compile func() (T, error)) T {
	value, err := compile()
	if err != nil {
		require.ErrorIs(t, err, tameglob.ErrLimit)
		t.Skip()
	}
	return value
}

func FuzzPattern(f *testing.F) {
	for _, seed := range [][2]string{
		{"**/*.{c,go}", "a/b.go"}, {"a/**/b/**/[!x]?", "a/b/c/é1"}, {"{/,../,./}*/", "../a/"}, {"!(a|*.b)/+(.|x)", "c/.x"},
		{"{*,a}*/[[:alpha:]-]", "x/-"}, {"@({a,[}|b])", "a"}, {"K*\xff", "k\xff"}, {"*+(b)", "b"}, {"x{08..100}", "x099"}, {"**/a/*_*", "a//./b_"},
	} {
		f.Add(seed[0], seed[1], uint8(0))
		f.Add(seed[0], seed[1], uint8(3))
	}
	f.Fuzz(func(t *testing.T, pattern, path string, bits uint8) {
		opts := optionsOf(bits)
		p := compiled(t, func() (*glob.Pattern, error) { return glob.Compile(pattern, opts) })
		got := compiled(t, func() (bool, error) { return p.MatchBudget(path, tameglob.NewBudget(opts.Limits)) })
		require.Equal(t, got, p.Match(path), "the shortcut")
		require.Equal(t, got, rules.Of(p).General(path, nil), "the automaton")
		if len(pattern) > longestPattern || len(path) > longestPath {
			return
		}
		if want, ok := testkit.MatchPath(pattern, path, opts); ok {
			require.Equal(t, want, got, "the reference")
		}
		forgetful := rules.Of(glob.MustCompile(pattern, opts))
		forgetful.Machine().SetCacheCap(0)
		require.Equal(t, got, forgetful.General(path, nil), "with no cache")
		for i := 1; got && i < len(strings.TrimRight(path, "/.")); i++ {
			require.True(t, path[i] != '/' || p.CanMatchBelow(path[:i]), "pruned at %d", i)
		}
		require.True(t, glob.MustCompile(glob.Escape(path), optionsOf(bits&31)).Match(path), "escaped")
		_, err := glob.Hints(pattern, glob.HintContext{NoMatch: true}, opts)
		require.NoError(t, err)
	})
}

func FuzzName(f *testing.F) {
	for _, seed := range [][2]string{{"+(a|aa)b", "aaab"}, {"*([!a-c]|?(x)y)z", "dxyz"}, {"a!(b*)c", "abc"}, {"!(!(a)|b)?", "aé"}, {"[]\\-]*", "-\n"}} {
		f.Add(seed[0], seed[1], uint8(0))
	}
	f.Fuzz(func(t *testing.T, pattern, name string, bits uint8) {
		if len(pattern) > longestPattern || len(name) > longestPath {
			t.Skip()
		}
		opts := optionsOf(bits)
		got := compiled(t, func() (*extglob.Matcher, error) { return extglob.Compile(pattern, opts) }).Match(name)
		require.Equal(t, testkit.MatchName(pattern, name, opts), got, "the reference")

		m := meter.For(nil)
		seq, err := syntax.Parse(pattern, syntax.Config{Groups: !opts.NoExtGlob}, &m)
		require.NoError(t, err)
		if text, ok := translate(seq, true); ok && !opts.NoCaseGlob && utf8.ValidString(pattern) && utf8.ValidString(name) {
			re := regexp2.MustCompile(`(?s)\A` + text + `\z`)
			re.MatchTimeout = 100 * time.Millisecond // it backtracks
			if want, err := re.MatchString(name); err == nil {
				require.Equal(t, want, got, "regexp2 on %s", text)
			}
		}
	})
}

// translate returns a regular expression for the nodes, if there is one.
// Look-ahead can say !(...) only at the end of the whole pattern.
func translate(seq syntax.Seq, last bool) (text string, ok bool) {
	char := func(r rune) string {
		if r < 0x80 {
			return fmt.Sprintf(`\x%02x`, r)
		}
		return string(r)
	}
	for i, n := range seq {
		switch end := last && i == len(seq)-1; n.Kind {
		case syntax.Literal:
			text += char(n.Rune)
		case syntax.Any:
			text += "."
		case syntax.Star:
			text += ".*"
		case syntax.Bracket:
			if n.Class.Named != 0 || len(n.Class.Ranges) == 0 {
				return "", false
			}
			text += map[bool]string{false: "[", true: "[^"}[n.Class.Negated]
			for _, r := range n.Class.Ranges {
				text += char(r.Lo) + "-" + char(r.Hi)
			}
			text += "]"
		default:
			var branches []string
			for _, branch := range n.Branches {
				b, ok := translate(branch, end && n.Rune != '*' && n.Rune != '+')
				if branches = append(branches, b); !ok || n.Rune == '!' && !end {
					return "", false
				}
			}
			group := "(?:" + strings.Join(branches, "|") + ")"
			text += map[rune]string{'@': group, '?': group + "?", '*': group + "*", '+': group + "+", '!': "(?!" + group + `\z).*`}[n.Rune]
		}
	}
	return text, true
}

func FuzzBraces(f *testing.F) {
	for _, seed := range strings.Fields(`{a,b}{c,{d,}} {a},b} {},a} x{},a} {{a,b}} {1..3}{a..c} {a..b,c} \{a,b\} {a,b {1..{2,3}} {..}{x..}{,}`) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, word string) {
		if len(word) > 200 {
			t.Skip()
		}
		want, _, ok := testkit.NewShell(nil).Words(word, &tameglob.Options{NoGlob: true})
		if !ok {
			t.Skip()
		}
		budget := tameglob.NewBudget(tameglob.Limits{})
		words := compiled(t, func() ([]string, error) {
			return expand.Words(t.Context(), nil, []string{word}, &tameglob.Options{NoGlob: true, Budget: budget})
		})
		require.Equal(t, want, words, "the reference")
		require.LessOrEqual(t, len(words), max(budget.Used(tameglob.MaxBraceWords), 1), "counted beforehand")
		require.LessOrEqual(t, len(strings.Join(words, "")), max(budget.Used(tameglob.MaxPathBytes), len(word)), "measured beforehand")
	})
}

func FuzzSet(f *testing.F) {
	f.Add("**\n!r/**\nr/keep", "r/keep", uint8(0))
	f.Add("**/*.c\n!**/.*/\n!(a)/*\n!*b", "ab/x.c", uint8(1))
	f.Add(strings.Repeat("**/a*\n!b/?\n", 9), "b/ab", uint8(2))
	f.Fuzz(func(t *testing.T, text, path string, bits uint8) {
		list, opts := strings.Split(text, "\n"), optionsOf(bits&31)
		set := compiled(t, func() (*glob.Set, error) { return glob.CompileSet(list, opts) })
		d := compiled(t, func() (glob.Decision, error) { return set.Decide(path, tameglob.NewBudget(opts.Limits)) })
		require.Equal(t, d.Included, set.Match(path))
		if len(text) > 2*longestPattern || len(path) > longestPath {
			return
		}
		if matching, included, ok := testkit.MatchSet(list, path, opts); ok {
			require.Equal(t, matching, d.Matching)
			require.Equal(t, included, d.Included)
		}
		for i := 1; d.Included && i < len(strings.TrimRight(path, "/.")); i++ {
			require.True(t, path[i] != '/' || set.CanMatchBelow(path[:i]), "pruned at %d", i)
		}
	})
}
