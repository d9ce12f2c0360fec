package main

import (
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/bmatcuk/doublestar/v4"
	gobwas "github.com/gobwas/glob"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/extglob"
	"github.com/tameglob/tameglob/glob"
)

// likePeers are the options that docs/migrating.md gives.
var likePeers = &tameglob.Options{DotGlob: true, NoExtGlob: true}

// tableAfter returns the rows of the first table after a text in
// docs/migrating.md, without backquotes.
func tableAfter(t *testing.T, text string) (rows [][]string) {
	t.Helper()
	page, err := os.ReadFile("../docs/migrating.md")
	if err != nil {
		t.Fatal(err)
	}
	_, after, _ := strings.Cut(string(page), text)
	_, table, _ := strings.Cut(after, "---|\n")
	table, _, _ = strings.Cut(table, "\n\n")
	for line := range strings.Lines(table) {
		cells := strings.Split(strings.Trim(strings.ReplaceAll(line, "`", ""), "| \n"), " | ")
		for i := range cells {
			cells[i] = strings.ReplaceAll(cells[i], `\|`, "|")
		}
		rows = append(rows, cells)
	}
	if len(rows) < 3 {
		t.Fatalf("no table after %q", text)
	}
	return rows
}

// texts returns all texts of 1 to n tokens.
func texts(n int, tokens ...string) []string {
	all := slices.Clone(tokens)
	if n > 1 {
		for _, start := range texts(n-1, tokens...) {
			for _, token := range tokens {
				all = append(all, start+token)
			}
		}
	}
	return all
}

func isCleanAndRelative(name string) bool { return path.Clean(name) == name && name[0] != '/' }

func matchPath(t *testing.T, pattern, name string) bool {
	t.Helper()
	match, err := glob.Match(pattern, name, likePeers)
	if err != nil {
		t.Fatal(err)
	}
	return match
}

func matchString(t *testing.T, pattern, s string) bool {
	t.Helper()
	m, err := extglob.Compile(pattern, nil)
	if err != nil {
		t.Fatal(err)
	}
	return m.Match(s)
}

// Each row has a pattern of gobwas/glob, a text on which it differs here, and the
// spelling that means the same on every text.
func TestTheRespellingsOfGobwasPatterns(t *testing.T) {
	all := texts(5, "a", "b", "/", ".png", "1", "^", ".")
	for _, c := range []struct {
		heading    string
		separators []rune
		match      func(t *testing.T, pattern, s string) bool
	}{{"### With a separator", []rune{'/'}, matchPath}, {"### Without a separator", nil, matchString}} {
		for _, row := range tableAfter(t, c.heading) {
			pattern, text, respelled := row[0], row[1], row[3]
			peer := gobwas.MustCompile(pattern, c.separators...)
			if there := peer.Match(text); there != (row[2] == "A match") || c.match(t, pattern, text) == there {
				t.Errorf("%q: gobwas/glob says %v, and so may we", row, there)
			}
			for _, s := range append(all, text) {
				if c.separators != nil && (!isCleanAndRelative(s) || s == "." || strings.HasPrefix(s, "..")) {
					continue
				}
				if c.match(t, respelled, s) != peer.Match(s) {
					t.Fatalf("%q differ on %q", row, s)
				}
			}
		}
	}
}

func TestGobwasAgreesOnTheRest(t *testing.T) {
	r, matches := newPicker(5), 0
	for range 3000 {
		tokens := []string{"a", "b", "é", ".b", "/a", "/*b", "b*", "?", "[a-b]", "[aé]", `\*`}
		plain, braced := r.join(4, "", append(tokens, "**", "[!a]")...), r.join(4, "", append(tokens, "{a,b/a}", "{,b}a")...)
		inPaths := gobwas.MustCompile("a"+braced, '/')
		inStrings := gobwas.MustCompile(plain)
		for range 30 {
			s := r.join(4, "", "a", "b", "é", ".b", "/a", "/b", "*")
			if matchString(t, plain, s) != inStrings.Match(s) {
				t.Fatalf("%q differs on the string %q", plain, s)
			}
			if matchPath(t, "a"+braced, "a"+s) != inPaths.Match("a"+s) {
				t.Fatalf("%q differs on the path %q", "a"+braced, "a"+s)
			}
			if inPaths.Match("a" + s) {
				matches++
			}
		}
	}
	if matches < 1000 {
		t.Errorf("only %d matches", matches)
	}
}

func TestTheTableOfAbsolutePaths(t *testing.T) {
	for _, row := range tableAfter(t, "## Absolute paths") {
		for i, name := range []string{"/srv/app/x", "app/x"} {
			if got := matchPath(t, row[0], name); got != (row[1+i] == "A match") {
				t.Errorf("%q on %q is %v", row[0], name, got)
			}
		}
	}
	if match, _ := doublestar.Match("**/x", "/srv/app/x"); !match || !gobwas.MustCompile("**/x", '/').Match("/srv/app/x") {
		t.Error("the peers no longer match an absolute path with **/x")
	}
}

func TestTheTableOfValidation(t *testing.T) {
	for _, row := range tableAfter(t, "## Validating a pattern") {
		_, err := gobwas.Compile(row[0], '/')
		for i, valid := range []bool{doublestar.ValidatePattern(row[0]), err == nil, glob.Validate(row[0], nil) == nil} {
			if valid != (row[1+i] == "Valid") {
				t.Errorf("%q: column %d says otherwise", row, 2+i)
			}
		}
	}
}

func TestTheTableOfSplits(t *testing.T) {
	for _, row := range tableAfter(t, "## The directory to watch") {
		if dir, rest := glob.Split(row[0], nil); dir != row[1] || rest != row[2] {
			t.Errorf("%q: got %q and %q", row, dir, rest)
		}
		if dir, rest := doublestar.SplitPattern(row[0]); dir != row[1] || rest != row[2] {
			t.Errorf("%q: doublestar gives %q and %q", row, dir, rest)
		}
	}
}

func TestTheTablesOfDockerIgnore(t *testing.T) {
	for heading, agrees := range map[string]bool{"## .dockerignore": true, "these differences:": false} {
		for _, row := range tableAfter(t, heading) {
			docker, err := readLikeDocker(row[0])
			if err != nil {
				t.Fatal(err)
			}
			kept := dockerKeeps(t, docker, row[1])
			if kept != (row[2] == "Kept") || (mustDockerIgnore(t, row[0]).Match(row[1]) == kept) != agrees {
				t.Errorf("%q: Docker keeps it: %v", row, kept)
			}
		}
	}
}
