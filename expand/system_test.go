package expand

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestWhichBackslashesSeparate(t *testing.T) {
	for typed, want := range map[string]string{
		`src\*.go`: `src/*.go`, `..\**\?.go`: `../**/?.go`, `src\`: `src/`, `\src\.env`: `/src/.env`, `src/a\b`: `src/a/b`,
		`src\[ab].go`: `src/[ab].go`, `src\{a,b}`: `src/{a,b}`, `src\!(a)`: `src/!(a)`, `lib\@types\*`: `lib/@types/*`,
		`C:\a\(b)/*`: `C:/a/(b)/*`, `{a,b}\{c\d,e}`: `{a,b}/{c/d,e}`, `a\\b`: `a/b`,
		`\\host\share\*`: `//host/share/*`, `{\\h\s,\\?\C:\a}`: `{//h/s,//?/C:/a}`,
		`src\a\[1\].txt`: `src/a\[1\].txt`, `src\\[1]`: `src/[1]`,
	} {
		assert.Equal(t, want, withSlashes(typed), typed)
	}
	for _, quoted := range []string{`a\[1\].txt`, `app/\[id]/*`, `src/a\[1].txt`, `a\{b\,c\}`, `\!a`, `my\ file`, `[a\-z]`, `a\(b`, `[\]a]`} {
		assert.Equal(t, quoted, withSlashes(quoted))
	}
}

func TestAnEscapedWindowsPathStaysLiteral(t *testing.T) {
	r := testkit.NewRand(14)
	for range testkit.Rounds(2000) {
		path := r.Pick(`C:\`, `..\`, `\\host\share\`, `\\?\C:\`, `a\`)
		for range 1 + r.IntN(6) {
			path += r.Pick("a", `a\`, "[", "]", "{", "}", "(", ")", ",", "!", "+", "@", "~", " ", "#", ".")
		}
		want := strings.Replace(glob.Escape(strings.ReplaceAll(path, `\`, "/")), `//\?`, "//?", 1)
		require.Equal(t, want+"/*.go", withSlashes(glob.Escape(path)+"/*.go"), path)
	}
}

// twoDrives is a machine that works in C:\w, and on D: in \last.
type twoDrives struct{}

func (twoDrives) FromSystem(path string) (string, error) {
	return map[string]string{"C:/": "/", "//?/C:/": "/", "C:": "/w", "D:/": "/D:/", "D:": "/D:/last", "//H/S/": "/h:s/"}[strings.ToUpper(path)], nil
}

func (twoDrives) ToSystem(name string) string {
	if !strings.HasPrefix(name, "D:") {
		return `C:\` + name
	}
	return name
}

func TestPatternsWithVolumes(t *testing.T) {
	for _, row := range []struct{ typed, pattern, result, spelled string }{
		{`c:\a\*`, "/a/*", "/a/b", `c:\a\b`},
		{`C:/*`, "/*", "/", `C:/`},
		{`\a\*`, "/a/*", "/a/b", `\a\b`},
		{`\\?\C:\*`, "/*", "/b", `\\?\C:\b`},
		{`C:*`, "/w/*", "/w/b", `C:b`},
		{`C:../*`, "/w/../*", "/b", `C:/b`},
		{`d:\{a,b}`, "/D:/{a,b}", "/D:/a", `d:\a`},
		{`D:\..\*\..\..\a`, "/D:/*/../a", "/D:/a", `D:\a`},
		{`D:../../*`, "/D:/last/../*", "/D:/b", `D:/b`},
		{`\\h\s\*`, "/h:s/*", "/h:s/b", `\\h\s\b`},
		{`{C,D}:/*`, "{/*,/D:/*}", "/D:/b", `D:/b`},
		{`{a,D:\b}\c,d`, `{a/c\,d,/D:/b/c\,d}`, "a/c,d", `a\c,d`},
		{`!D:\a`, "!/D:/a", "a/b", "a/b"},
		{`!(a)\b`, "!(a)/b", "c/b", `c\b`},
		{`{a,b}/[[:alpha:]]`, "{a,b}/[[:alpha:]]", "a/b", "a/b"},
	} {
		patterns, spell, err := windowsPatterns(twoDrives{}, []string{row.typed}, nil)
		require.NoError(t, err, row.typed)
		assert.Equal(t, []string{row.pattern, row.spelled}, append(patterns, spell(row.result)), row.typed)
	}
	for typed, want := range map[string]string{
		`\\*\s\a`: "wildcard", `\\host`: "a server and a share", `\\.\pipe\*`: "only drives", `D:\**\..\a`: "climb above",
	} {
		_, _, err := windowsPatterns(twoDrives{}, []string{typed}, nil)
		assert.ErrorContains(t, err, want, typed)
	}
	_, _, err := windowsPatterns(nil, []string{`a:b`, `{a,C:\b}`}, nil)
	require.ErrorIs(t, err, errNoVolumes)
	_, _, err = windowsPatterns(twoDrives{}, []string{`{C,D}:\{1..9}`}, &tameglob.Options{Limits: tameglob.Limits{MaxBraceWords: 9}})
	assert.ErrorIs(t, err, tameglob.ErrLimit)
}
