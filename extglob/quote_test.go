package extglob_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/extglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// awkwardTexts returns texts that mean something in some place.
func awkwardTexts() []string {
	texts := testkit.Every(2, strings.Split(`a 1 é \ * ? + @ ! ( ) | [ ] ^ - : = . { } , ~`, " ")...)[1:]
	return append(texts, "1..3", "a..c", "a-c", "[:alpha:]", ":alpha:", ".a.", "=a=", "10", "-1", "+(a)", "a,b", "a b ", "#", "\xff", "a\nb")
}

func TestQuoteIsLiteralInAName(t *testing.T) {
	for _, text := range awkwardTexts() {
		q := extglob.Quote(text)
		for pattern, name := range map[string]string{
			q: text, q + "(a)": text + "(a)", "+" + q: "+" + text, "@(x|" + q + ")": text, "[" + q: "[" + text, q + "]": text + "]",
		} {
			m := compile(t, pattern, nil)
			assert.True(t, m.Match(name), pattern)
			for _, other := range []string{"", "a", "b", "aa", "a]", "(a)"} {
				assert.Equal(t, other == name, m.Match(other), "%q against %q", pattern, other)
			}
		}
		// In a bracket each character is a member, and nothing else is.
		for _, around := range [][2]string{{"", ""}, {"0", "z"}, {"[", ":"}} {
			members, pattern := around[0]+text+around[1], "["+around[0]+q+around[1]+"]"
			m, not := compile(t, pattern, nil), compile(t, "[!"+pattern[1:], nil)
			for c := rune(1); c < 0x100; c++ {
				if want := strings.ContainsRune(members, c); m.Match(string(c)) != want || not.Match(string(c)) == want {
					t.Fatalf("%q against %q: want %v", pattern, c, want)
				}
			}
		}
	}
}

func TestQuoteIsLiteralInWordsAndRules(t *testing.T) {
	fsys := testkit.Tree{}.Memory(t)
	for _, text := range awkwardTexts() {
		q := extglob.Quote(text)
		for word, want := range map[string][]string{
			q:                   {text},
			q + "/x":            {text + "/x"},
			"~" + q:             {"~" + text},
			"x{" + q + "}":      {"x{" + text + "}"},
			"x{y," + q + "}":    {"xy", "x" + text},
			"{1.." + q + "}":    {"{1.." + text + "}"},
			"{" + q + "..c}":    {"{" + text + "..c}"},
			"{1." + q + "}":     {"{1." + text + "}"},
			"{1..5.." + q + "}": {"{1..5.." + text + "}"},
		} {
			got, err := expand.Words(t.Context(), fsys, []string{word}, &tameglob.Options{Home: "/home", FailGlob: true})
			require.NoError(t, err, word)
			assert.Equal(t, want, got, word)
			p := glob.MustCompile(word, nil)
			for _, name := range append([]string{"1", "2", "x2", "b"}, want...) {
				assert.Equal(t, slices.Contains(want, name), p.Match(name), "%q against %q", word, name)
			}
		}
		if text == "." {
			continue // which as a rule is the whole tree
		}
		set, err := glob.CompileSet([]string{q}, nil)
		require.NoError(t, err)
		assert.True(t, set.Match(text), q)
		set, err = glob.CompileSet([]string{q, "other", "!" + q}, nil)
		require.NoError(t, err)
		assert.True(t, !set.Match(text) && set.Match("other"), q)
	}
}

// Quote does for a text what double quotes do in bash.
func TestQuoteAgreesWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	names := append(testkit.Every(1, "a", "b", "1", "5", "-", "]", "^", "!", ":", `\`, "*", "é"), "a]", "xa", "x*", "a|a")
	g := newGrid(false, awkwardTexts(), names)
	for _, place := range []string{"%", "*%", "[%]", "[0%z]", "[!%]", "[0-%]", "@(x|%)", "!(%)"} {
		script := g.preamble() + `for p in "${patterns[@]}"; do r=; for n in "${names[@]}"; do [[ $n != ` +
			strings.Replace(place, "%", `"$p"`, 1) + ` ]]; r+=$?; done; echo $r; done`
		rows := strings.Fields(testkit.Bash(t, t.TempDir(), script))
		require.Len(t, rows, len(g.Patterns))
		for i, text := range awkwardTexts() {
			m := compile(t, strings.Replace(place, "%", extglob.Quote(text), 1), nil)
			for j, name := range names {
				if text != "\xff" && m.Match(name) != (rows[i][j] == '1') { // bash reads é as bytes beside that one
					t.Errorf("%q against %q: %v here, but not in bash", m, name, m.Match(name))
				}
			}
		}
	}
}
