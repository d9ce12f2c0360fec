package expand_test

import (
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

// These tests ask three parties about generated words: the product, bash, and
// the reference of package testkit. The product must always equal the reference.
// Both must equal bash, except in the kinds of case that docs/bash.md lists. So a
// listed kind excuses bash's answer, and never the product's.

// The generated tree lies this deep, so that a few .. stay inside the test's own.
const workDir = "p/q/w"

// A trial is a tree, and words with bash's answers.
type trial struct {
	Tree  []testkit.Bytes
	Words []wordCase
}

// A wordCase is a word for Words, or else the parts of a field for Fields.
type wordCase struct {
	Word   testkit.Bytes   `json:",omitempty"`
	Parts  []part          `json:",omitempty"`
	On     []string        // the shellOptions that are on
	Ignore testkit.Bytes   `json:",omitempty"`
	Want   []testkit.Bytes `json:",omitempty"`
	Fails  bool            `json:",omitempty"`
}

type part struct {
	Text   testkit.Bytes
	Quoted bool `json:",omitempty"`
}

func (p part) String() string {
	if p.Quoted {
		return fmt.Sprintf("quoted:%q", p.Text)
	}
	return fmt.Sprintf("%q", p.Text)
}

// shellOptions are each flipped from the default one time in so many.
var shellOptions = []struct {
	name      string
	byDefault bool
	oneIn     int
}{
	{"dotglob", false, 3}, {"nullglob", false, 3}, {"failglob", false, 10}, {"nocaseglob", false, 6}, {"noglob", false, 40},
	{"globstar", true, 8}, {"extglob", true, 8}, {"braceexpand", true, 15}, {"globskipdots", true, 5},
}

var ignorePatterns = strings.Fields(`a a* *b ? */a */? ./? [!a] ?/ .? ?/?/? A * a/* */* ?/*b *.? @(a|b)/* **/a a/** **/?/ ?/**/? {a,b}*`)

func (c wordCase) on(option string) bool { return slices.Contains(c.On, option) }

func (c wordCase) options(t *testing.T) *options {
	opts := &options{Dir: workDir, Home: "/" + workDir}
	for _, option := range shellOptions {
		require.NoError(t, opts.Set(option.name, c.on(option.name)))
	}
	if c.Ignore != "" {
		opts.Ignore = []string{string(c.Ignore)}
	}
	return opts
}

func generateTrial(t *testing.T, r testkit.Rand, words int) trial {
	files := r.Tree(20+r.IntN(40), true).Under(workDir)
	s, shell := trial{Tree: testkit.Convert[testkit.Bytes](files)}, testkit.NewShell(files)
	for len(s.Words) < words {
		c := generateCase(r)
		if shell.Climbed = false; !c.on("globskipdots") { // any segment may be a ..
			c.askReference(shell, c.options(t))
		}
		if _, few := testkit.Spell(string(c.Word)); few && !shell.Climbed {
			s.Words = append(s.Words, c)
		}
	}
	return s
}

func generateCase(r testkit.Rand) (c wordCase) {
	for _, option := range shellOptions {
		if r.OneIn(option.oneIn) != option.byDefault {
			c.On = append(c.On, option.name)
		}
	}
	isField := r.OneIn(4)
	word := r.Pattern(testkit.Syntax{Groups: c.on("extglob"), Braces: !isField || r.OneIn(5), Dots: true})
	if !c.on("globskipdots") && c.on("extglob") && r.OneIn(3) {
		dots := r.Pick(".", ".", "?(.)", "@(.|a)", "*(a).") + r.Segment(testkit.Syntax{Groups: true}, 1)
		word = r.Pick(dots+"/"+word, word+"/"+dots, dots)
	}
	switch n := r.IntN(30); {
	case n < 2 && !isField:
		word = []string{"/" + workDir + "/", "~/"}[n] + word
	case n < 6:
		c.Ignore, c.On = testkit.Bytes(r.Pick(ignorePatterns...)), append(c.On, "dotglob")
	}
	if isField {
		c.Parts = cutIntoParts(r, word)
	} else {
		c.Word = testkit.Bytes(word)
	}
	return c
}

// cutIntoParts cuts a word anywhere between characters, and quotes some of the
// pieces. It adds empty parts and stray backslashes.
func cutIntoParts(r testkit.Rand, word string) (parts []part) {
	for word != "" {
		n := 1 + r.IntN(len(word))
		for n < len(word) && !utf8.RuneStart(word[n]) {
			n++
		}
		text := word[:n]
		parts, word = append(parts, part{testkit.Bytes(text), r.OneIn(2 + 2*strings.Count(text, "*"))}), word[n:]
		if r.OneIn(10) {
			parts = append(parts, []part{{"", true}, {"", false}, {`\`, false}}[r.IntN(3)])
		}
	}
	return parts
}

// askBash fills in the answers. The tree is in dir, which stands for the root.
func (s trial) askBash(t *testing.T, dir string) {
	var script strings.Builder
	fmt.Fprintf(&script, "HOME=%s\ncd -P ~\nIFS=';'\n", testkit.ShellQuote(dir+"/"+workDir))
	for _, c := range s.Words {
		script.WriteString("unset GLOBIGNORE; shopt -u dotglob nullglob failglob nocaseglob globstar extglob globskipdots; set +fB\n")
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
		if strings.HasPrefix(word, "/") {
			word = dir + word
		}
		for i, p := range c.Parts {
			fmt.Fprintf(&script, "v%d=%s\n", i, testkit.ShellQuote(string(p.Text)))
			word += fmt.Sprintf(map[bool]string{false: `$v%d`, true: `"$v%d"`}[p.Quoted], i)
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

func (c wordCase) parts() (parts []expand.Part) {
	for _, p := range c.Parts {
		parts = append(parts, expand.Part{Text: string(p.Text), Quoted: p.Quoted})
	}
	return parts
}

func (c wordCase) askProduct(t *testing.T, fsys fs.FS, opts *options) (out []string, failed bool) {
	var err error
	if c.Parts == nil {
		out, err = expand.Words(t.Context(), fsys, []string{string(c.Word)}, opts)
	} else {
		out, err = expand.Fields(t.Context(), fsys, [][]expand.Part{c.parts()}, opts)
	}
	if !errors.Is(err, tameglob.ErrNoMatch) {
		require.NoError(t, err, "%v", c)
	}
	return out, err != nil
}

func (c wordCase) askReference(shell *testkit.Shell, opts *options) (out []string, failed, ok bool) {
	if c.Parts == nil {
		return shell.Words(string(c.Word), opts)
	}
	pattern, text := c.field(opts)
	out, failed = shell.Field(pattern, text, opts)
	return out, failed, true
}

// field returns the parts as a pattern and as text.
func (c wordCase) field(opts *options) (pattern, text string) {
	var field testkit.Field
	for _, p := range c.Parts {
		field.Add(string(p.Text), p.Quoted)
		text += string(p.Text)
	}
	return field.Pattern(opts), text
}

// check runs the words, and counts them by how they compare with bash.
func (s trial) check(t *testing.T, fsys fs.FS, counts map[string]int) {
	shell := testkit.NewShell(testkit.Convert[string](s.Tree))
	report := func(c wordCase, got []string, who string, want []string) {
		if counts["wrong"]++; counts["wrong"] <= 20 {
			t.Errorf("%q %v with %v, ignoring %q\nonly here %.200q\nonly %s %.200q\n(%d and %d words)",
				c.Word, c.Parts, c.On, c.Ignore, first(without(got, want)), who, first(without(want, got)), len(got), len(want))
		}
	}
	for _, c := range s.Words {
		opts := c.options(t)
		got, failed := c.askProduct(t, fsys, opts)
		if want, fails, _ := c.askReference(shell, opts); !slices.Equal(got, want) || failed != fails {
			report(c, got, "the reference", want)
			continue
		}
		if want := testkit.Convert[string](c.Want); slices.Equal(got, want) && failed == c.Fails {
			c.countEqual(got, opts, counts)
		} else if kind := departure(c, opts, got, want); kind != "" {
			counts[kind]++
		} else {
			report(c, got, "bash", want)
		}
	}
}

// countEqual counts an answer that equals bash's, and what it has shown.
func (c wordCase) countEqual(got []string, opts *options, counts map[string]int) {
	counts["equal"]++
	_, text := c.field(opts)
	if len(got) == 0 || got[0] == string(c.Word) || got[0] == text {
		return
	}
	counts["equal, and expanded"]++
	if slices.ContainsFunc(c.Parts, func(p part) bool { return p.Quoted && p.Text != "" }) {
		counts["equal, and expanded with quoted parts"]++
	}
	if opts.NoGlobSkipDots && slices.ContainsFunc(got, dotSegment.MatchString) && !dotSegment.MatchString(string(c.Word)+text) {
		counts["equal, with . or .. from a wildcard"]++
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
	unwanted := map[string]bool{}
	for _, s := range some {
		unwanted[s] = true
	}
	return slices.DeleteFunc(slices.Clone(all), func(s string) bool { return unwanted[s] })
}

var (
	starBeforeGroup    = regexp.MustCompile(`\*[*?]*[?*+@!]\(`)
	dotAfterGroup      = regexp.MustCompile(`[?*+@!]\([^/]*[()][^/]*\.`)
	twoGlobstars       = regexp.MustCompile(`(^|/)\*\*/(.*/)?\*\*(/|$)`)
	onlyGlobstars      = regexp.MustCompile(`^(\*\*/+)*\*\*//+\*\*$`)
	backslashAfterStar = regexp.MustCompile(`\*[*?]*\\\\(\\?/|$)`)
	loneBackslash      = regexp.MustCompile(`/\\(/|$)`)
	hiddenName         = regexp.MustCompile(`(^|/)\.`)
	dotSegment         = regexp.MustCompile(`(^|/)\.\.?(/|$)`)
)

// departure names the kind of a disagreement with bash, or returns "" if it is
// none of those in docs/bash.md.
func departure(c wordCase, opts *options, got, want []string) string {
	word, text := c.field(opts)
	words := []string{word}
	if c.Parts == nil {
		if word, words = string(c.Word), []string{string(c.Word)}; !opts.NoBraces {
			words, _ = testkit.Spell(word)
		}
	}
	anyWord := func(re *regexp.Regexp) bool {
		return slices.ContainsFunc(words, func(w string) bool { return re.MatchString(strings.ReplaceAll(w, `\/`, "/")) })
	}
	differing := append(without(got, want), without(want, got)...)
	onlyPaths := func(rule func(string) bool) bool { // a word that matched nothing is no path
		return !slices.ContainsFunc(differing, func(p string) bool { return !rule(p) && p != text && !strings.ContainsAny(p, "*?[(") })
	}
	switch ignore := string(c.Ignore); {
	case anyWord(twoGlobstars) && len(got) < len(want) && len(without(got, want)) == 0 && slices.Equal(distinct(got), distinct(want)):
		return "several **"
	case anyWord(onlyGlobstars): // with a // among them, bash needs a subdirectory to find anything
		return "several **"
	case anyWord(starBeforeGroup):
		return "* before a group"
	case anyWord(dotAfterGroup) && (!opts.DotGlob && onlyPaths(hiddenName.MatchString) || opts.NoGlobSkipDots && onlyPaths(dotSegment.MatchString)):
		return "a leading dot through groups"
	case strings.Contains(ignore, "**") || strings.Contains(ignore, "{"):
		return "GLOBIGNORE has no ** and no braces"
	case strings.Contains(ignore, "*") && onlyPaths(func(p string) bool { return strings.Contains(p, "/") }):
		return "GLOBIGNORE's * crosses /"
	case c.Parts != nil && anyWord(backslashAfterStar):
		return "a pattern cut short"
	case strings.Contains(word, `\:]`):
		return "a broken [:"
	case c.backslashBeforeQuotes() || loneBackslash.MatchString(text):
		return "a stray backslash in a field"
	case len(differing) > 0 && (!utf8.ValidString(word) || onlyPaths(func(p string) bool { return !utf8.ValidString(p) })) && mixesBytes(word, differing):
		return "bytes beside characters"
	}
	return ""
}

// backslashBeforeQuotes reports whether an unquoted backslash comes right before
// a quoted character that has a meaning in patterns.
func (c wordCase) backslashBeforeQuotes() bool {
	after := false
	for _, p := range c.Parts {
		if text := string(p.Text); text != "" {
			if after && p.Quoted && strings.ContainsAny(text[:1], `*?[]()|!^+@-:.=\`) {
				return true
			}
			after = !p.Quoted && strings.HasSuffix(text, `\`)
		}
	}
	return false
}

// mixesBytes reports whether a character of several bytes is in play too.
func mixesBytes(word string, paths []string) bool {
	return strings.ContainsFunc(word+strings.Join(paths, ""), func(r rune) bool { return r >= 0x80 && r != utf8.RuneError })
}

func requireFewDepartures(t *testing.T, counts map[string]int, total int) {
	t.Logf("%d words: %v", total, counts)
	assert.Zero(t, counts["wrong"])
	assert.Greater(t, counts["equal"], total*95/100)
	assert.Greater(t, counts["equal, and expanded"], total/4, "the words must find things")
	assert.Greater(t, counts["equal, and expanded with quoted parts"], total/200)
	assert.Greater(t, counts["equal, with . or .. from a wildcard"], total/1000)
}

func TestWordsAgreeWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	const trees, words, recorded = 100, 240, 25
	r := testkit.NewRand(1)
	counts := map[string]int{}
	var trials []trial
	for range trees {
		s := generateTrial(t, r, words)
		dir := tree(testkit.Convert[string](s.Tree)).Disk(t)
		s.askBash(t, dir)
		s.check(t, testkit.Host(t, dir), counts)
		trials = append(trials, s)
	}
	requireFewDepartures(t, counts, trees*words)
	if testkit.Recording() {
		testkit.Record(t, "bash-words.json.gz", trials[:recorded])
	}
}

func TestWordsAgreeWithRecordedBash(t *testing.T) {
	counts, total := map[string]int{}, 0
	for _, s := range testkit.Recorded[[]trial](t, "bash-words.json.gz") {
		s.check(t, tree(testkit.Convert[string](s.Tree)).Memory(t), counts)
		total += len(s.Words)
	}
	requireFewDepartures(t, counts, total)
}
