package glob_test

import (
	"fmt"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// hintsOf returns each hint as its kind, its place and the text there.
func hintsOf(t *testing.T, pattern string, use glob.HintContext, opts *tameglob.Options) string {
	t.Helper()
	hints, err := glob.Hints(pattern, use, opts)
	require.NoError(t, err)
	var out []string
	for _, h := range hints {
		out = append(out, fmt.Sprintf("%s@%d %s", h.Kind, h.Pos, pattern[h.Pos:h.End]))
	}
	return strings.Join(out, "; ")
}

func TestHintsPointAtMistakes(t *testing.T) {
	for pattern, want := range map[string]string{
		`*.{json}`:         `literal-braces@2 {json}`,
		`é/{a,{b}}`:        `literal-braces@6 {b}`,
		`{1..z}`:           `literal-braces@0 {1..z}`,
		`{*.go}`:           `literal-braces@0 {*.go}`,
		`**.go`:            `partial-globstar@0 **`,
		`src/a**/b`:        `partial-globstar@5 **`,
		`***/a`:            `partial-globstar@0 ***`,
		`**{.js,.ts}`:      `partial-globstar@0 **`,
		`{a,**}.go`:        `partial-globstar@3 **`,
		`@(**|a)/b`:        `partial-globstar@2 **`,
		`!(a)*`:            `negation-star@0 !(a)*`,
		`*!(.min).js`:      `negation-star@0 *!(.min)`,
		`@(a/b|c)`:         `slash-in-group@3 /`,
		`!(dist/**)`:       `slash-in-group@6 /`,
		`+({a/b,c})`:       `slash-in-group@4 /`,
		`a[bc`:             `unclosed-bracket@1 [`,
		`[^/]*`:            `unclosed-bracket@0 [`,
		`{[a,b}{1,2}`:      `unclosed-bracket@1 [`,
		`a/@(b|{c`:         `unclosed-group@2 @(`,
		`*.{js,ts`:         `unclosed-brace@2 {`,
		`{a,{b,c}`:         `unclosed-brace@0 {`,
		`C:\Users\me`:      `backslash@2 \U`,
		`src\*.go`:         `backslash@3 \*`,
		`src\**\*.go`:      `backslash@3 \*`,
		`src\`:             `backslash@3 \`,
		`!*.go`:            `leading-bang@0 !`,
		`*.{js, ts}`:       `space@6  `,
		"*.go\r":           "space@4 \r",
		`[:alpha:]*`:       `bare-class@0 [:alpha:]`,
		`x[a[:letter:]]`:   `unknown-class@3 [:letter:]`,
		`[[.nope.]]`:       `unknown-class@1 [.nope.]`,
		`[!0-9z-a]`:        `reversed-range@5 z-a`,
		`[é-à]`:            `reversed-range@1 é-à`,
		`*.(js|ts)`:        `alternatives@2 (js|ts)`,
		`@(a(b|c))`:        `alternatives@3 (b|c)`,
		`*.[jpg,png]`:      `alternatives@2 [jpg,png]`,
		`!**.{json}`:       `leading-bang@0 !; partial-globstar@1 **; literal-braces@4 {json}`,
		`{a}{b}{c}{d}{e}x`: `literal-braces@0 {a}; literal-braces@3 {b}; literal-braces@6 {c}; literal-braces@9 {d}`,
	} {
		assert.Equal(t, want, hintsOf(t, pattern, glob.HintContext{}, nil), pattern)
	}
}

func TestHintsLeaveCorrectPatternsAlone(t *testing.T) {
	for _, pattern := range []string{
		``, `.`, `/`, `**`, `**/`, `**/*.go`, `./src/**/*.{js,ts}`, `{src,lib}/**`, `{**,a}/b`, `**{,/*}`, `a/{b/,}**`, `{a/**,b}`,
		`**/.github/**/*.y?(a)ml`, `!(*.min).js`, `*.!(js)`, `**/!(*_test).go`, `+([0-9])`, `**(a)`, `[]]`, `[!]a-]`, `[a-a]`,
		`[[:alpha:]_]*`, `[[.hyphen.][=a=]]`, `[a,b]`, `[,|]`, `[{]*[}]`, `[:;]`, `{1..9}`, `{1..1000}`, `{a..e}`, `{}`,
		`notes{, copy}.txt`, `My Documents/*`, `My\ Documents/*`, `app/(auth)/\[id\]/page.tsx`, `a\*b`, `\*.go`, `a/\*.go`,
		`*\.go`, `a\\b`, `\{json\}`, `\!important`, `a!`, `a|b`, `@types/*`, `c++/*`, `*(1).txt`, `../*/x`, `{A..C}`,
	} {
		assert.Empty(t, hintsOf(t, pattern, glob.HintContext{}, nil), pattern)
	}
	r := testkit.NewRand(1)
	for range testkit.Rounds(2000) {
		pattern := glob.Escape("x" + r.Noise(8, "a", "*", "?", "[", "]", "{", "}", "(", ")", "|", ",", "!", "@", "/", `\`, "-", ":") + "x")
		require.Empty(t, hintsOf(t, pattern, glob.HintContext{NoMatch: !strings.Contains(pattern, `\`)}, nil), pattern)
	}
}

func TestHintsDependOnUseAndOptions(t *testing.T) {
	type options = tameglob.Options
	inSet, noMatch := glob.HintContext{InSet: true}, glob.HintContext{NoMatch: true}
	for _, c := range []struct {
		pattern string
		use     glob.HintContext
		opts    options
		want    string
	}{
		{`!*.go`, inSet, options{}, ``},
		{`!(a)`, inSet, options{}, ``},
		{`!**.go`, inSet, options{}, `partial-globstar@1 **`},
		{`!!a`, inSet, options{}, `leading-bang@1 !`},
		{`a/**/b/**`, noMatch, options{}, `hidden@2 **`},
		{`a/**`, noMatch, options{DotGlob: true}, ``},
		{`!a/**`, glob.HintContext{InSet: true, NoMatch: true}, options{}, ``},
		{`a\\b`, noMatch, options{}, `backslash@1 \\`},
		{`src\*`, noMatch, options{}, `backslash@3 \*`},
		{`*.go`, noMatch, options{NoGlob: true}, `syntax-off@0 *`},
		{`*.go`, inSet, options{NoGlob: true}, ``},
		{`a/**`, inSet, options{NoGlobStar: true}, `syntax-off@2 **`},
		{`*.{a,b}`, inSet, options{NoBraces: true}, `syntax-off@2 {a,b}`},
		{`{a}{`, inSet, options{NoBraces: true}, ``},
		{`x@(a)`, inSet, options{NoExtGlob: true}, `syntax-off@1 @(a)`},
		{`*(a|b)`, inSet, options{NoExtGlob: true}, `syntax-off@0 *(a|b)`},
		{`*(1).txt`, inSet, options{NoExtGlob: true}, ``},
		{`[Z-a]`, inSet, options{}, ``},
		{`[Z-a]`, inSet, options{NoCaseGlob: true}, `reversed-range@1 Z-a`},
	} {
		assert.Equal(t, c.want, hintsOf(t, c.pattern, c.use, &c.opts), c.pattern)
	}
}

// syntaxSoup holds pieces of every kind of syntax, for patterns that nobody means.
var syntaxSoup = []string{
	"a", "é", "\xff", "\x1b", " ", "*", "**", "?", "/", ".", "..", "[", "]", "[:", ":]", "z-a", "{", "}", ",", "{Z..a}", "{1..99}",
	"(", ")", "|", "!(", "@(", "+(", "!", `\`,
}

func TestHintsOfAnyTextAreInsideItAndPrintable(t *testing.T) {
	r := testkit.NewRand(2)
	for range testkit.Rounds(20000) {
		pattern := r.Noise(10, syntaxSoup...)
		opts := r.Options()
		opts.Limits.MaxMatchSteps = 1_000_000 // a few products of braces pass this
		hints, err := glob.Hints(pattern, glob.HintContext{InSet: r.OneIn(2), NoMatch: r.OneIn(2)}, opts)
		if err != nil {
			require.ErrorIs(t, err, tameglob.ErrLimit)
		}
		for _, h := range hints {
			require.True(t, 0 <= h.Pos && h.Pos <= h.End && h.End <= len(pattern), "%q: %+v", pattern, h)
			require.False(t, strings.ContainsFunc(h.Message, unicode.IsControl), "%q", h.Message)
		}
	}
}

func TestHintsOfHostilePatternsAreCheapAndFew(t *testing.T) {
	for _, unit := range []string{"[", "{", "{a}", "(|", "**a", "[z-a]", `\a`, "{a, b}", "!(/)*", "[[:"} {
		var steps [2]int
		for i, size := range []int{6000, 60000} {
			budget := tameglob.NewBudget(tameglob.Limits{})
			hints, err := glob.Hints("{"+strings.Repeat(unit, size/len(unit))+"}", glob.HintContext{}, &tameglob.Options{Budget: budget})
			require.NoError(t, err, unit)
			assert.LessOrEqual(t, len(hints), 12, unit)
			for _, h := range hints {
				assert.Less(t, len(h.Message), 400, unit)
			}
			steps[i] = budget.Used(tameglob.MaxMatchSteps)
		}
		assert.LessOrEqual(t, steps[1], 11*steps[0], unit)
	}
	_, err := glob.Hints(strings.Repeat("a", 100_000), glob.HintContext{}, nil)
	assert.ErrorIs(t, err, tameglob.ErrLimit)
}
