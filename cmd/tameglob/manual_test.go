//go:build linux

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/glob"
)

// manual returns the README, the pages in docs and the examples of the help.
func manual(t *testing.T) string {
	pages, err := filepath.Glob("../../docs/*.md")
	require.NoError(t, err)
	root := rootCommand(newApp())
	texts := []string{root.Example}
	for _, cmd := range root.Commands() {
		texts = append(texts, cmd.Example)
	}
	for _, name := range append(pages, "../../README.md") {
		page, err := os.ReadFile(name)
		require.NoError(t, err)
		texts = append(texts, string(page))
	}
	return strings.ReplaceAll(strings.Join(texts, "\n"), "\\\n", " ")
}

var (
	// A command's words go on to a pipe, a redirection, a comment or a backquote.
	shellWord   = regexp.MustCompile(`(?:'[^'\n]*'|"[^"\n]*"|[^\s'"|<>&;#()` + "`" + `])+`)
	commandLine = regexp.MustCompile(`tameglob((?: +` + shellWord.String() + `)+)`)
	shellQuotes = regexp.MustCompile(`'([^']*)'|"([^"]*)"`)
	goRules     = regexp.MustCompile(`(?:CompileSet\(|Patterns: )\[\]string\{((?:"[^"\n]*",?\s*)+)\}`)
)

// localExample returns an example's arguments without the flags that choose a
// file system, so that it runs in dir and reaches nothing else. It makes the
// files and directories that they name.
func localExample(t *testing.T, line, dir string) (args []string) {
	words := shellWord.FindAllString(line, -1)
	for i := 0; i < len(words); i++ {
		word := shellQuotes.ReplaceAllString(words[i], "$1$2")
		switch flag, _, attached := strings.Cut(word, "="); {
		case slices.Contains([]string{"--root", "--mount", "-C", "--directory"}, flag):
			if !attached {
				i++
			}
			continue
		case attached && word[0] != '-' && slices.Contains(args, "roots"):
			word = flag + "=."
		case (strings.HasSuffix(word, ".txt") || strings.HasSuffix(word, "ignore")) && word[0] != '-' && !strings.ContainsAny(word, `/\*?`):
			require.NoError(t, os.WriteFile(filepath.Join(dir, word), []byte("**\n"), 0o600))
		}
		args = append(args, word)
	}
	return args
}

func TestNoWarningOnTheManualsExamples(t *testing.T) {
	t.Parallel()
	const control = "tameglob list 'src/**' '!/src/x'" // which shows that a warning would be seen
	text, dir, ran := manual(t)+"\n"+control, t.TempDir(), 0
	seen := map[string]bool{}
	for _, found := range commandLine.FindAllStringSubmatch(text, -1) {
		args := localExample(t, found[1], dir)
		// Only these warn of slips. The others include find, which may delete and run programs.
		warns := func(arg string) bool {
			return slices.Contains([]string{"list", "expand", "roots", "lint", "compare"}, arg)
		}
		if seen[found[0]] || !slices.ContainsFunc(args, warns) || slices.Contains(args, "find") {
			continue
		}
		seen[found[0]] = true
		cmd := process(t, append([]string{"--root", dir}, args...)...)
		cmd.Dir = dir
		got := outcomeOf(t, cmd)
		assert.Equal(t, found[0] == control, strings.Contains(got.stderr, "warning"), "%s\n%s", found[0], got.stderr)
		if got.status < int(statusTrouble) { // and not a synopsis, or prose
			ran++
		}
	}
	t.Logf("%d of %d commands ran", ran, len(seen))
	assert.Greater(t, ran, 25)

	sets := goRules.FindAllStringSubmatch(text, -1)
	require.NotEmpty(t, sets)
	for _, found := range sets {
		var rules []string
		for _, quoted := range shellQuotes.FindAllString(found[1], -1) {
			rule, err := strconv.Unquote(quoted)
			require.NoError(t, err)
			rules = append(rules, rule)
		}
		slips, err := glob.Slips(rules, nil)
		require.NoError(t, err)
		assert.Empty(t, slips)
	}
}
