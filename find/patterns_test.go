package find_test

import (
	"os/exec"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"
	"time"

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
			`\w`, `\W`, `\s`, `\S`, `\<`, `\>`, `\'`, "\n", `\\`, `\.`, "\xff")
		if strings.Contains(pattern, `\1\>`) || strings.Contains(pattern, `\1\<`) {
			continue // glibc loses the anchor
		}
		matched += min(len(s.agrees(t, "-regextype", dialect, g.Pick("-regex", "-regex", "-iregex"), pattern, "-printf", `%i\n`).Lines), 1)
	}
	assert.Greater(t, matched, 120)
	for _, pattern := range []string{`.*\ba`, `.*a\B.`, `\./a{1001}|.*b`, `\./a{0,2000}`, `a{32768}`, `\1(a)`, `(a)|\1`, `\./(a)(b)\1\2`, `a\`, "", `\./(.)\11`} {
		s.agrees(t, "-regextype", "posix-extended", "-regex", pattern)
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

// GNU's date reads dates with the parser that its find has.
func TestDatesAgreeWithGNU(t *testing.T) {
	t.Parallel()
	version, _ := exec.Command("date", "--version").Output()
	testkit.Need(t, strings.Contains(string(version), "GNU"), "GNU date")
	for _, text := range []string{
		"", "2020-02-29", "2021-02-29", "2020-13-01", "20-2-3", "20200203", "2020/02/03", "2/3/2020", "2/3/99", "12/25",
		"2020-02-03 04:05", "2020-02-03T04:05:06", "2020-02-03T04:05:06Z", "2020-02-03 04:05:06.789 +0200", "2020-02-03T04:05:06-07:30",
		"2020-02-03 04:05 UTC", "2020-02-03 UTC", "2020-02-03 4:05 UTC+2", "2020-02-03 24:00", "2020-02-03 4pm", "2020-02-03 12:30 a.m.", "13pm", "10:30",
		"Feb 3 2020", "February 3, 2020", "3 Feb 2020", "3-Feb-2020", "sept 3", "Mon, 03 Feb 2020 04:05:06 +0000", "Mon Feb  3 04:05:06 UTC 2020",
		"@1580702706", "@1580702706.25", "@-1.5", "@x", "now", "today", "yesterday", "tomorrow", "yesterday 10:00", "10:00 yesterday",
		"2 days ago", "-3 hours", "+90 min", "1 week ago", "last month", "next year", "1 hour 30 minutes ago", "fortnight ago", "-10seconds",
		"2020-01-31 +1 month", "2020-02-03 -1 day", "2020-02-03 04:05 2 hours ago", "monday", "last friday", "next sunday", "next tue", "soon", "2020-02-03 2020-02-04",
	} {
		before := time.Now().In(zone)
		cmd := exec.Command("date", "-d", text, "+%s %N")
		cmd.Env = []string{"TZ=XST3:30"}
		out, bad := cmd.Output()
		var edge time.Time
		if sec, ns, ok := strings.Cut(strings.TrimSpace(string(out)), " "); ok {
			s, _ := strconv.ParseInt(sec, 10, 64)
			n, _ := strconv.ParseInt(ns, 10, 64)
			edge = time.Unix(s, n)
		}
		var slack time.Duration
		if edge.Nanosecond()%1e6 != 0 { // it came from the clock
			slack = time.Since(before)
		}
		fsys := fstest.MapFS{"at": {ModTime: edge.Add(-slack)}, "after": {ModTime: edge.Add(1)}}
		got, err := run(fsys, nil, find.Env{Now: before}, "-type", "f", "-newermt", text)
		if bad != nil {
			assert.ErrorContains(t, err, `"-newermt": bad argument`, text)
		} else if assert.NoError(t, err, text) {
			assert.Equal(t, "./after\n", got, text)
		}
	}
}
