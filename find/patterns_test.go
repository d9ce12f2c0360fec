package find_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// shortNames returns a directory with each name of one or two characters.
func shortNames(t *testing.T, chars ...string) site {
	tree := testkit.Tree{"aaa", "aba", "abab", "a{1}", "a{,}", "a.b"}
	for _, a := range chars {
		tree = append(tree, a)
		for _, b := range chars {
			tree = append(tree, a+b)
		}
	}
	return siteAt(t, tree.Disk(t))
}

func TestFnmatchAgreesWithGNU(t *testing.T) {
	t.Parallel()
	s := shortNames(t, "a", "b", "B", "1", "[", "]", "-", "!", "^", `\`, ":", "=", "é", "É", "à", "\xff")
	g := generator{Rand: testkit.NewRand(1)}
	for _, pattern := range []string{`a\`, `*\`, "[a", "a[b-", "[[-", `[a\`, "[[:word:]]", "[[.hyphen.]]", "[a[:foo:]b]", "[![:foo:]]", "[[.a]", "??", "*[é]", ""} {
		s.agrees(t, "-name", pattern)
	}
	for range 400 {
		pattern := g.Pick("", "*", "?") + "[" +
			g.join(4, "a", "b", "B", "[", "]", "-", "!", "^", `\`, "é", "a-b", "à-é", "[:alpha:]", "[:upper:]", "[:punct:]", "[:foo:]", "[=1=]", "[.-.]", "[.ab.]") +
			g.Pick("]", "]", "]", "]*", "]?", "")
		if !strings.Contains(pattern, "-[:") && !strings.Contains(pattern, "-[=") { // where such a bracket ends, glibc decides by the name
			s.agrees(t, g.Pick("-name", "-iname"), pattern)
		}
	}
}

func TestRegexDialectsAgreeWithGNU(t *testing.T) {
	t.Parallel()
	s := shortNames(t, "a", "b", "A", "1", "*", "+", "?", "{", "}", "(", ")", "|", "^", "$", "]", "-", `\`, "\n", " ", "é", "É", "\xff")
	g := generator{Rand: testkit.NewRand(1)}
	matched := 0
	for range 700 {
		dialect := g.Pick("emacs", "emacs", "posix-basic", "posix-basic", "posix-extended", "posix-extended", "findutils-default",
			"ed", "sed", "grep", "egrep", "posix-egrep", "awk", "gnu-awk", "posix-awk", "posix-minimal-basic")
		pattern := g.Pick(`\./`, `\./`, `^\./`, ".*") + g.join(3, "a", "a", "b", ".", ".", "é", "*", "+", "?", `\+`, `\?`, "^", "$", "|", `\|`, "(", ")", `\(`, `\)`,
			"(a|b)", `\(a\|b\)`, "(*a)", `\(*a\)`, `\(^a\)`, `\(a$\)`, `(.)\1`, `\(.\)\1`, "()", "{1}", `\{1\}`, "{1,2}", `\{,2\}`, "{2,1}", "{,}", "{", "}", `\{`,
			"[ab]", "[^a]", "[]a]", "[a-]", "[b-a]", "[a-b-c]", `[\]]`, "[[:upper:]]", "[[:punct:]]", "[[:foo:]]", "[[.-.]]", "[[=a=]]", "[",
			`\w`, `\W`, `\s`, `\S`, `\<`, `\>`, `\b`, `\B`, `\'`, "\n", `\\`, `\.`, "\xff")
		if regexp.MustCompile(`\\1\\[<>bB]`).MatchString(pattern) {
			continue // glibc loses the anchor
		}
		if strings.HasSuffix(dialect, "awk") && strings.Contains(pattern, `\b`) {
			continue // a quoted small letter, which glibc's -iregex never matches
		}
		matched += min(len(s.agrees(t, "-regextype", dialect, g.Pick("-regex", "-regex", "-iregex"), pattern, "-printf", `%i\n`).Lines), 1)
	}
	assert.Greater(t, matched, 120)
	for _, pattern := range []string{`.*\ba`, `.*a\B.`, `\./a{1001}|.*b`, `\./a{0,2000}`, `a{32768}`, `\1(a)`, `(a)|\1`, `\./(a)(b)\1\2`, `a\`, "", `\./(.)\11`} {
		s.agrees(t, "-regextype", "posix-extended", "-regex", pattern)
	}
}

func TestWordAnchorsAgreeWithGNU(t *testing.T) {
	t.Parallel()
	s := shortNames(t, "a", "_", "1", "-", "\n", "é", "€", "字", "٣", "\u0301", "\xff", "\xd7")
	for _, anchor := range []string{`\b`, `\B`, `\<`, `\>`} {
		for _, form := range []string{`\./@..`, `\./.@.`, `\./..@`, `@.*`, `.*@a@.*`, `\./(.@){2}`, `\./(a|@.)*`, "\\./.@(\xff|\xd7)", `(\.)\1?/.@.`, "(\\.)\\1?/.@(\xff|\xd7)"} {
			s.agrees(t, "-regextype", "posix-extended", "-regex", strings.ReplaceAll(form, "@", anchor), "-printf", `%i\n`)
		}
	}
}

func TestPCRE(t *testing.T) {
	fsys := testkit.Tree{"a.c", "aa", "ab", "a1", "main_test.go", "main.go", "x\xff", "n\nl", "É"}.Memory(t)
	for pattern, want := range map[string]string{
		`.*\d`:                "./a1",
		`.*(?<!_test)\.go`:    "./main.go",
		`\./(?!a)\w+\.go`:     "./main.go ./main_test.go",
		`\./(?<x>.)\k<x>`:     "./aa",
		`\./(\w)\1`:           "./aa",
		`\./a|\./ab`:          "./ab",
		`\./a.*?`:             "./a.c ./a1 ./aa ./ab",
		`\./x.`:               "./x\xff",
		`\./(?=x)..`:          "./x\xff",
		`\./n.l`:              "",
		`(?s)\./n.l`:          "./n l",
		`(?i)\./é`:            "./É",
		`\./\p{Lu}`:           "./É",
		`\./\Qa.c`:            "./a.c",
		`(?x) \./ a b # tail`: "./ab",
	} {
		out, err := run(fsys, nil, find.Env{}, "-regextype", "pcre", "-regex", pattern)
		require.NoError(t, err, pattern)
		assert.Equal(t, want, strings.Join(strings.Fields(out), " "), pattern)
	}
	for _, pattern := range []string{`a)|(b`, `(`, `[a`, `\9`, `*`, "\xff"} {
		_, err := find.Compile([]string{"-regextype", "pcre", "-regex", pattern}, nil)
		assert.ErrorContains(t, err, `"-regex": bad regular expression`, pattern)
	}
}

func TestGlob(t *testing.T) {
	fsys := testkit.Tree{"a.go", "src/b.go", "src/b_test.go", "src/x/c.go", "src/.h/d.go", ".dot/e.go"}.Memory(t)
	for line, want := range map[string]string{
		". -glob **/*.go":              "./a.go ./src/b.go ./src/b_test.go ./src/x/c.go",
		". -glob *.go":                 "./a.go",
		". -glob ./src/!(*_test).go":   "./src/b.go",
		". -glob {a,src/x/c}.go":       "./a.go ./src/x/c.go",
		". -glob **/*/":                "./src ./src/x",
		"src -glob src/**/?.go":        "src/b.go src/x/c.go",
		"src// -glob **/?.go":          "src//b.go src//x/c.go",
		"src -glob *.go":               "",
		"src/ -glob src":               "src/",
		"/src -glob /src/*/*.go":       "/src/x/c.go",
		"/src -glob **/?.go":           "/src/b.go /src/x/c.go",
		"/.dot -glob *.go":             "/.dot/e.go",
		"src/../src -glob x/*":         "src/../src/x/c.go",
		". -glob src -prune -o -print": ". ./.dot ./a.go ./.dot/e.go",
	} {
		assert.Equal(t, want, strings.Join(found(t, fsys, line), " "), line)
	}
}
