package main

import (
	"io/fs"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/moby/patternmatcher"
	"github.com/moby/patternmatcher/ignorefile"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
)

// readLikeDocker compiles a .dockerignore file with Docker's own code.
func readLikeDocker(file string) (*patternmatcher.PatternMatcher, error) {
	patterns, err := ignorefile.ReadAll(strings.NewReader(file))
	if err != nil {
		return nil, err
	}
	docker, err := patternmatcher.New(patterns)
	if err != nil {
		return nil, err
	}
	// Some bad patterns show only once they are tried on a path.
	for _, p := range patterns {
		for _, list := range [][]string{{p}, {"*", p}} { // an exception is tried only on what is ignored
			if _, err := patternmatcher.MatchesOrParentMatches("x", list); err != nil {
				return nil, err
			}
		}
	}
	return docker, nil
}

func dockerKeeps(t *testing.T, docker *patternmatcher.PatternMatcher, name string) bool {
	t.Helper()
	ignored, err := docker.MatchesOrParentMatches(name)
	if err != nil {
		t.Fatal(err)
	}
	return !ignored
}

// A picker draws from lists of tokens.
type picker struct{ *rand.Rand }

func newPicker(seed uint64) picker { return picker{rand.New(rand.NewPCG(seed, 0))} }

func (r picker) pick(tokens ...string) string { return tokens[r.IntN(len(tokens))] }

// join returns from 1 to most tokens, with sep between them.
func (r picker) join(most int, sep string, tokens ...string) string {
	picked := make([]string, 1+r.IntN(most))
	for i := range picked {
		picked[i] = r.pick(tokens...)
	}
	return strings.Join(picked, sep)
}

var dockerNames = []string{"a", "a", "a", "b", "b", "ab", "ba", ".a", "a.", "a.b", "A", "é", "!", "!a", "-", "]", "#", "a b", "*", "{a,b}", "@(a)", "1", "a$b"}

// dockerTokens hold none of the kinds in TestDockerIgnoreDifferences.
var dockerTokens = []string{
	"a", "a", "a", "b", "b", "/", "/", "/", "/", "*", "*", "**", "**", "**/", "?", ".", "..", "é", "!", "#", " ", "-", "]", "{a,b}", "@(a)",
	"[ab]", "[^a]", "[!a]", "[^/]", "[/]", "[.-a]", "[à-ü]", "[.a.]", "[=a=]", "[[:alpha:]]", `[\]\-]`, `\*`, `\.`, `\/`, `\!`, `\#`,
}

func (r picker) dockerFile(tokens []string) string {
	file := r.pick("", "", "\ufeff")
	for range 1 + r.IntN(4) {
		file += r.pick("", "", "", "", "!", "!", "! ", " !", "\t", "/", "./", "#", "\ufeff") + r.join(5, "", tokens...) + r.pick("\n", "\n", "\r\n", " \n", "/\n", "\n\n")
	}
	return file
}

func TestDockerIgnoreAgreesWithDocker(t *testing.T) {
	r := newPicker(1)
	var refused, kept, ignored int
	for i := range 20_000 {
		tokens := dockerTokens
		if i%10 == 0 {
			tokens = slices.Concat(tokens, []string{"[a-]", "[]a]", "[-a]", "[b-a]", "[[:no:]]"})
		}
		file := r.dockerFile(tokens)
		if i%50 == 0 {
			file += r.join(3, "", "a", "*", "/") + r.pick("[", "[a", "[^", "[]", `\`)
		}
		docker, want := readLikeDocker(file)
		set, err := glob.CompileDockerIgnore(".dockerignore", []byte(file), nil)
		if (err == nil) != (want == nil) {
			t.Fatalf("%q: the error is %v, and Docker's %v", file, err, want)
		}
		if err != nil {
			refused++
			continue
		}
		for range 30 {
			name := r.join(4, "/", dockerNames...)
			want := dockerKeeps(t, docker, name)
			if set.Match(name) != want || set.Match(name+"/") != want {
				t.Fatalf("%q: Docker keeps %q: %v", file, name, want)
			}
			if !want {
				ignored++
			} else if kept++; !set.CanMatchBelow(path.Dir(name)) {
				t.Fatalf("%q: a walk would not reach %q", file, name)
			}
		}
	}
	t.Logf("%d files refused by both; %d paths kept and %d ignored by both", refused, kept, ignored)
	if refused < 500 || min(kept, ignored) < 50_000 {
		t.Error("the generated files miss a kind of answer")
	}
}

// Docker turns a pattern into a regular expression, and some text gets into that
// unquoted. Here it means what Docker's manual says: what filepath.Match makes of
// it. These are the rows of the table in docs/migrating.md.
func TestDockerIgnoreDifferences(t *testing.T) {
	for _, kind := range []struct {
		name, pattern, path string // an example that differs
		tokens              []string
	}{
		{"a backslash before a letter or digit", `a\d`, "a1", []string{`\d`, `\a`, `\b`, `\1`, `\é`}},
		{"a wildcard in a bracket", "a[*]", "a*", []string{"[*]", "[?a]", "[^*]"}},
		{"a ^ beside a wildcard", "^a*", "ab", []string{"^"}},
		{"a | beside a wildcard", "*.js|*.go", "a.go", []string{"|"}},
		{"a count beside a wildcard", "*a{2}", "aa", []string{"{2}", "{1,2}"}},
	} {
		docker, err := readLikeDocker(kind.pattern)
		if err != nil {
			t.Fatal(err)
		}
		if dockerKeeps(t, docker, kind.path) == mustDockerIgnore(t, kind.pattern).Match(kind.path) {
			t.Errorf("%s no longer differs", kind.name)
		}
		r, ignored := newPicker(2), 0
		for range 2000 {
			pattern := r.join(3, "", append(kind.tokens, "a", "?")...) + r.pick("", "*")
			name := r.join(3, "", "a", "b", "d", "1", "é", "*", "?", "^", "|", "{2}")
			want, err := path.Match(pattern, name)
			if err != nil || mustDockerIgnore(t, pattern).Match(name) == want {
				t.Fatalf("%s: %q against %q is %v, %v for path.Match", kind.name, pattern, name, want, err)
			}
			if want {
				ignored++
			}
		}
		if ignored < 100 {
			t.Errorf("%s: only %d matches", kind.name, ignored)
		}
	}
}

// Docker's ** stops at a newline in a name, in some patterns. Here it is a
// character like any other, so the answer is Docker's for another character.
func TestDockerIgnoreTakesANewlineForACharacter(t *testing.T) {
	r, differences := newPicker(3), 0
	for range 2000 {
		file, name := r.join(3, "/", "**", "*", "a", "a*", "?"), r.join(4, "/", "a", "b", "\n", "a\n")
		docker, err := readLikeDocker(file)
		if err != nil {
			t.Fatal(err)
		}
		got := mustDockerIgnore(t, file).Match(name)
		if got != dockerKeeps(t, docker, strings.ReplaceAll(name, "\n", "n")) {
			t.Fatalf("%q keeps %q: %v", file, name, got)
		}
		if got != dockerKeeps(t, docker, name) {
			differences++
		}
	}
	if differences == 0 {
		t.Error("a newline no longer differs")
	}
}

func mustDockerIgnore(t *testing.T, file string) *glob.Set {
	t.Helper()
	set, err := glob.CompileDockerIgnore(".dockerignore", []byte(file), nil)
	if err != nil {
		t.Fatal(err)
	}
	return set
}

// Docker walks its context with filepath.WalkDir, which follows no link.
func TestDockerIgnoreWalksLikeDocker(t *testing.T) {
	r, dir := newPicker(4), t.TempDir()
	for range 60 {
		if err := os.MkdirAll(filepath.Join(dir, r.join(3, "/", "a", "ab", ".a", "a.b", "é")), 0o750); err != nil {
			t.Fatal(err)
		}
	}
	for _, link := range []string{"b", "a/b"} {
		if err := os.Symlink(".", filepath.Join(dir, link)); err != nil {
			t.Skip(err)
		}
	}
	var all []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, _ fs.DirEntry, err error) error {
		all = append(all, name)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	all = all[1:]
	slices.Sort(all)
	for range 400 {
		file := r.pick("", "*\n", "a\n") + r.dockerFile([]string{"a", "b", "a/", "b/", "/", "*", "**", ".", "..", "[^a]"})
		docker, err := readLikeDocker(file)
		if err != nil {
			continue
		}
		var got []string
		for entry, err := range expand.Walk(t.Context(), os.DirFS(dir), mustDockerIgnore(t, file), nil) {
			if err != nil {
				t.Fatal(err)
			}
			got = append(got, entry.Path)
		}
		slices.Sort(got)
		want := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return !dockerKeeps(t, docker, name) })
		if !slices.Equal(got, want) {
			t.Fatalf("%q keeps\n%q, and for Docker\n%q", file, got, want)
		}
	}
}
