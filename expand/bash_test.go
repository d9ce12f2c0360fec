package expand_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// The generated tree lies this deep, so that two .. stay inside the test's own.
const workDir = "p/q/w"

// A batch is a tree, and words with bash's answers.
type batch struct {
	Tree  []testkit.Bytes
	Words []wordCase
}

type wordCase struct {
	Word   testkit.Bytes
	On     []string        // of shellOptions
	Ignore testkit.Bytes   `json:",omitempty"`
	Want   []testkit.Bytes `json:",omitempty"`
	Fails  bool            `json:",omitempty"`
}

var shellOptions = map[string]int{ // each is flipped from the default one time in so many
	"dotglob": 3, "nullglob": 3, "failglob": 10, "nocaseglob": 6, "noglob": 40, "globstar": 8, "extglob": 8, "braceexpand": 15,
}

func (c wordCase) on(option string) bool { return slices.Contains(c.On, option) }

func generateBatch(r testkit.Rand, words int) batch {
	s := batch{Tree: testkit.Convert[testkit.Bytes](r.Tree(20+r.IntN(40), true).Under(workDir))}
	for range words {
		var c wordCase
		for _, option := range []string{"dotglob", "nullglob", "failglob", "nocaseglob", "noglob", "globstar", "extglob", "braceexpand"} {
			byDefault := option == "globstar" || option == "extglob" || option == "braceexpand"
			if r.OneIn(shellOptions[option]) != byDefault {
				c.On = append(c.On, option)
			}
		}
		word := r.Pattern(testkit.Syntax{Groups: c.on("extglob"), Braces: true, Dots: true})
		if n := r.IntN(30); n < 2 {
			word = []string{"/" + workDir + "/", "~/"}[n] + word
		} else if n < 4 {
			c.Ignore = testkit.Bytes(r.Pick("a", "a*", "*b", "?", "*/a", "*/?", "./?", "[!a]", "?/", ".?", "?/?/?", "A"))
			c.On = append(c.On, "dotglob")
		}
		c.Word = testkit.Bytes(word)
		s.Words = append(s.Words, c)
	}
	return s
}

// askBash fills in the answers. The tree is in dir, which stands for the root.
func (s batch) askBash(t *testing.T, dir string) {
	var script strings.Builder
	fmt.Fprintf(&script, "HOME=%s\ncd -P ~\n", testkit.ShellQuote(dir+"/"+workDir))
	for _, c := range s.Words {
		script.WriteString("unset GLOBIGNORE; shopt -u dotglob nullglob failglob nocaseglob globstar extglob; set +fB\n")
		for _, option := range c.On {
			if option == "noglob" || option == "braceexpand" {
				fmt.Fprintf(&script, "set -o %s\n", option)
			} else {
				fmt.Fprintf(&script, "shopt -s %s\n", option)
			}
		}
		if c.Ignore != "" {
			fmt.Fprintf(&script, "GLOBIGNORE=%s\n", testkit.ShellQuote(string(c.Ignore)))
		}
		word := string(c.Word)
		if word[0] == '/' {
			word = dir + word
		}
		fmt.Fprintf(&script, "eval %s\nprintf '\\1'\n", testkit.ShellQuote("printf '%s\\0' ok "+word))
	}
	answers := strings.Split(strings.ReplaceAll(testkit.Bash(t, dir, script.String()), dir, ""), "\x01")
	require.Len(t, answers, len(s.Words)+1)
	for i := range s.Words {
		paths := strings.Split(strings.TrimPrefix(answers[i], "ok\x00"), "\x00")
		s.Words[i].Want, s.Words[i].Fails = testkit.Convert[testkit.Bytes](paths[:len(paths)-1]), answers[i] == ""
	}
}

// check runs the words, and counts them by how they compare.
func (s batch) check(t *testing.T, fsys fs.FS, counts map[string]int) {
	for _, c := range s.Words {
		opts := &tameglob.Options{Dir: workDir, Home: "/" + workDir}
		for option := range shellOptions {
			require.NoError(t, opts.Set(option, c.on(option)))
		}
		if c.Ignore != "" {
			opts.Ignore = []string{string(c.Ignore)}
		}
		got, err := expand.Words(t.Context(), fsys, []string{string(c.Word)}, opts)
		if !errors.Is(err, tameglob.ErrNoMatch) {
			require.NoError(t, err, "%q", c.Word)
		}
		want := testkit.Convert[string](c.Want)
		kind := "equal"
		if !slices.Equal(got, want) || c.Fails != (err != nil) {
			kind = departure(c, got, want)
		} else if len(got) > 0 && got[0] != string(c.Word) {
			counts["equal, and expanded"]++
		}
		if counts[kind]++; kind == "" && counts[kind] <= 20 {
			t.Errorf("%q with %v, ignoring %q\nonly here %.200q\nonly bash %.200q\n(%d and %d words)", c.Word, c.On, c.Ignore, first(without(got, want)), first(without(want, got)), len(got), len(want))
		}
	}
}

// distinct returns each path once, however it is spelled at its end.
func distinct(paths []string) (out []string) {
	for _, p := range paths {
		out = append(out, strings.TrimRight(p, "/"))
	}
	slices.Sort(out)
	return slices.Compact(out)
}

func first(list []string) []string { return list[:min(len(list), 6)] }

func without(all, some []string) []string {
	return slices.DeleteFunc(slices.Clone(all), func(s string) bool { return slices.Contains(some, s) })
}

var (
	starBeforeGroup = regexp.MustCompile(`\*[*?]*[?*+@!]\(`)
	dotAfterGroup   = regexp.MustCompile(`[?*+@!]\([^/]*[()][^/]*\.`)
	twoGlobstars    = regexp.MustCompile(`(^|/)\*\*/(.*/)?\*\*(/|$)`)
	onlyGlobstars   = regexp.MustCompile(`^(\*\*/+)*\*\*//+\*\*$`)
	hiddenName      = regexp.MustCompile(`(^|/)\.`)
)

// departure names the kind of a disagreement with bash, or returns "" if it is
// none of those in docs/bash.md.
func departure(c wordCase, got, want []string) string {
	word := string(c.Word)
	spelled, _ := expand.Words(context.Background(), nil, []string{word}, &tameglob.Options{NoGlob: true, NoBraces: !c.on("braceexpand")})
	anyWord := func(re *regexp.Regexp) bool { return slices.ContainsFunc(spelled, re.MatchString) }
	differing := append(without(got, want), without(want, got)...)
	onlyPaths := func(rule func(string) bool) bool { // a word that matched nothing is no path
		return !slices.ContainsFunc(differing, func(p string) bool { return !rule(p) && !strings.ContainsAny(p, "*?[(") })
	}
	switch {
	case anyWord(twoGlobstars) && len(got) < len(want) && len(without(got, want)) == 0 && slices.Equal(distinct(got), distinct(want)):
		return "several **"
	case anyWord(onlyGlobstars): // with a // among them, bash needs a subdirectory to find anything
		return "several **"
	case anyWord(starBeforeGroup):
		return "* before a group"
	case !c.on("dotglob") && anyWord(dotAfterGroup) && onlyPaths(hiddenName.MatchString):
		return "a leading dot through groups"
	case c.Ignore != "" && strings.Contains(string(c.Ignore), "*") && onlyPaths(func(p string) bool { return strings.Contains(p, "/") }):
		return "GLOBIGNORE's * crosses /"
	case len(differing) > 0 && (!utf8.ValidString(word) || onlyPaths(func(p string) bool { return !utf8.ValidString(p) })) && mixesBytes(word, differing):
		return "bytes beside characters"
	}
	return ""
}

// mixesBytes reports whether a character of several bytes is in play too.
func mixesBytes(word string, paths []string) bool {
	return strings.ContainsFunc(word+strings.Join(paths, ""), func(r rune) bool { return r >= 0x80 && r != utf8.RuneError })
}

func requireFewDepartures(t *testing.T, counts map[string]int, total int) {
	t.Logf("%d words: %v", total, counts)
	assert.Zero(t, counts[""], "disagreements of no known kind")
	assert.Greater(t, counts["equal, and expanded"], total/3, "the words must find things")
	assert.Greater(t, counts["equal"], total*97/100)
}

func TestWordsAgreeWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	const trees, words, recorded = 100, 240, 25
	r := testkit.NewRand(1)
	counts := map[string]int{}
	var batches []batch
	for range trees {
		s := generateBatch(r, words)
		dir := testkit.Tree(testkit.Convert[string](s.Tree)).Disk(t)
		s.askBash(t, dir)
		s.check(t, testkit.Host(t, dir), counts)
		batches = append(batches, s)
	}
	requireFewDepartures(t, counts, trees*words)
	if testkit.Recording() {
		testkit.Record(t, "bash-words.json.gz", batches[:recorded])
	}
}

func TestWordsAgreeWithRecordedBash(t *testing.T) {
	counts, total := map[string]int{}, 0
	for _, s := range testkit.Recorded[[]batch](t, "bash-words.json.gz") {
		s.check(t, testkit.Tree(testkit.Convert[string](s.Tree)).Memory(t), counts)
		total += len(s.Words)
	}
	requireFewDepartures(t, counts, total)
}
