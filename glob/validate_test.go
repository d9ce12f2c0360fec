package glob_test

import (
	"errors"
	"fmt"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func ExampleValidate() {
	fmt.Println(glob.Validate("src/**/*.{js,ts}", nil))
	fmt.Println(glob.Validate("src/**/*.{js,ts", nil))
	// Output:
	// <nil>
	// bad pattern "src/**/*.{js,ts": at byte 9, "{" has no } to close it, so it is an ordinary character
}

func TestValidateNamesTheFirstSlip(t *testing.T) {
	for pattern, want := range map[string]string{
		`a[bc`:          `unclosed-bracket@1 [`,
		`[]`:            `unclosed-bracket@0 [`,
		`[a/b]`:         `unclosed-bracket@0 [`,
		`[[:alpha:]`:    `unclosed-bracket@0 [`,
		`{x,[a}`:        `unclosed-bracket@3 [`,
		`a/!(b|c`:       `unclosed-group@2 !(`,
		`{a,*(b}`:       `unclosed-group@3 *(`,
		`*.{js,ts`:      `unclosed-brace@2 {`,
		`@(a|{b)`:       `unclosed-brace@4 {`,
		`{a,b\}`:        `unclosed-brace@0 {`,
		`[[:letter:]]`:  `unknown-class@1 [:letter:]`,
		`[{}[:Alpha:]]`: `unknown-class@3 [:Alpha:]`,
		`[[.nope.]]`:    `unknown-class@1 [.nope.]`,
		`+([9-0])`:      `reversed-range@3 9-0`,
		`[{a-c,z-x}]`:   `reversed-range@6 z-x`,
		`[}-{]`:         `reversed-range@1 }-{`,
		`src\`:          `backslash@3 \`,
		`src\main\\\`:   `backslash@10 \`,
		`**.{x}[z-a][`:  `reversed-range@7 z-a`,
	} {
		err := glob.Validate(pattern, nil)
		bad, ok := errors.AsType[*glob.SyntaxError](err)
		require.True(t, ok, "%q: %v", pattern, err)
		assert.Equal(t, want, fmt.Sprintf("%s@%d %s", bad.Kind, bad.Pos, pattern[bad.Pos:bad.End]), pattern)
		assert.ErrorIs(t, err, path.ErrBadPattern)
		assert.ErrorIs(t, err, filepath.ErrBadPattern)
	}
}

func TestValidatePassesWhatCanBeMeant(t *testing.T) {
	for _, pattern := range []string{
		``, `**.go`, `*.{json}`, `!(a)*`, `@(a/b|c)`, `src\main.go`, `a\\`, `!a`, ` a `, `[:alpha:]`, `*.(js|ts)`, `a]`, `a}`, `a)`, `a(`,
		`\[a`, `[[]`, `[{]`, `[]]`, `[a-]`, `{}`, `{{name}}/*`, `{A..z}`, `[{a,b}]`, `{[a,[b}]`, `[[:alpha:][:alpha:]]`,
	} {
		assert.NoError(t, glob.Validate(pattern, nil), pattern)
	}
	assert.NoError(t, glob.Validate("{a", &tameglob.Options{NoBraces: true}))
	assert.NoError(t, glob.Validate("@(a", &tameglob.Options{NoExtGlob: true}))
	assert.NoError(t, glob.Validate("[z-a][", &tameglob.Options{NoGlob: true}))
	r := testkit.NewRand(3)
	for range testkit.Rounds(2000) {
		pattern := glob.Escape(r.Noise(8, syntaxSoup...))
		require.NoError(t, glob.Validate(pattern, nil), pattern)
	}
}

// With these tokens path.Match has the same idea of a bad pattern.
func TestValidateAgreesWithPathMatch(t *testing.T) {
	for _, pattern := range testkit.Every(5, "a", "*", "[a", "b]", `\`) {
		_, want := path.Match(pattern, "")
		require.Equal(t, want != nil, glob.Validate(pattern, nil) != nil, pattern)
	}
}

func TestValidateMeetsTheLimitsThatCompileDoes(t *testing.T) {
	for pattern, limits := range map[string]tameglob.Limits{
		strings.Repeat("a", 70_000): {},
		"{a,{b,{c,d}}}":             {MaxNesting: 2},
		"{1..9..2}":                 {MaxBraceWords: 4},
		strings.Repeat("?", 1000):   {MaxMatchSteps: 50_000},
	} {
		opts := &tameglob.Options{Limits: limits}
		_, want := glob.Compile(pattern, opts)
		require.ErrorIs(t, want, tameglob.ErrLimit)
		assert.Equal(t, want, glob.Validate(pattern, opts))
	}
	assert.NoError(t, glob.Validate("{1..9..2}", &tameglob.Options{Limits: tameglob.Limits{MaxBraceWords: 5}}))
}
