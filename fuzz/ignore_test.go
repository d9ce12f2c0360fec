package fuzz

import (
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/vfs"
)

func FuzzIgnoreFile(f *testing.F) {
	f.Add("*.o\r\n!a.o\n", "d/a.o")
	f.Add("\ufeff/d/\n!d/keep  \n", "d/keep")
	f.Add("a/**/b?\n#c\n**/e/**", "a/x/y/b1")
	f.Add("[!a-c][[:digit:]]\\ \n[", "é ")
	f.Fuzz(func(t *testing.T, text, name string) {
		if !vfs.ValidName(name) || name == "." || len(name) > longestPath || len(text) > 200 || strings.Contains(name, ".git") {
			t.Skip()
		}
		file, err := glob.CompileIgnoreFile(".gitignore", []byte(text), nil)
		require.NoError(t, err)
		verdict, err := file.Decide(name, nil)
		require.NoError(t, err)
		if !strings.ContainsAny(text, "[\\\x00") && !strings.Contains(strings.NewReplacer("/**/", "/", "\n**/", "/").Replace(text), "**") {
			require.Equal(t, plainIgnored(text, name), verdict.Ignored, "the reference")
		}

		// A walk, which goes name by name, agrees with the whole path.
		fsys := vfs.NewMemory(nil)
		require.NoError(t, vfs.WriteFile(fsys, ".gitignore", []byte(text), 0o644))
		require.NoError(t, vfs.WriteFile(fsys, name, nil, 0o644))
		set, err := glob.CompileSet([]string{"**"}, &tameglob.Options{DotGlob: true})
		require.NoError(t, err)
		found := false
		for entry, err := range (expand.Walker{GitIgnore: true}).Walk(t.Context(), fsys, set, nil) {
			require.NoError(t, err)
			found = found || entry.Path == name
		}
		require.Equal(t, !verdict.Ignored, found)
	})
}

// plainIgnored follows gitignore(5) for rules with no brackets or backslashes.
func plainIgnored(text, name string) bool {
	names := strings.Split(name, "/")
	for n := 1; n <= len(names); n++ {
		ignored := false
		for line := range strings.SplitSeq(strings.TrimPrefix(text, "\ufeff"), "\n") {
			rule, negated := strings.CutPrefix(strings.TrimRight(strings.TrimSuffix(line, "\r"), " "), "!")
			rule, dirOnly := strings.CutSuffix(rule, "/")
			if strings.HasPrefix(line, "#") || dirOnly && n == len(names) {
				continue
			}
			if !strings.Contains(rule, "/") {
				rule = "**/" + rule
			}
			if plainSegments(strings.Split(strings.TrimPrefix(rule, "/"), "/"), names[:n]) {
				ignored = !negated
			}
		}
		if ignored {
			return true
		}
	}
	return false
}

func plainSegments(rule, names []string) bool {
	switch {
	case len(rule) == 0 || len(names) == 0:
		return len(rule) == len(names)
	case rule[0] == "**":
		return len(rule) == 1 || plainSegments(rule[1:], names) || plainSegments(rule, names[1:])
	}
	match, _ := path.Match(byteWise(rule[0]), byteWise(names[0])) // no bracket, so no error
	return match && plainSegments(rule[1:], names[1:])
}

// byteWise makes a character of each byte.
func byteWise(s string) string {
	runes := make([]rune, len(s))
	for i := range runes {
		runes[i] = rune(s[i])
	}
	return string(runes)
}
