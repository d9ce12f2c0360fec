package extglob_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/extglob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// expansions are the parameter expansions that take a pattern. The last four put
// each match between < and >.
var expansions = [...]string{`${s#$p}`, `${s##$p}`, `${s%$p}`, `${s%%$p}`, `${s/$p/<&>}`, `${s//$p/<&>}`, `${s/#$p/<&>}`, `${s/%$p/<&>}`}

// firstSubstitution is the index of ${s/p/r} in expansions.
const firstSubstitution = 4

// A finder is what a shell needs of a Matcher.
type finder interface {
	Prefix(s string, longest bool, b *tameglob.Budget) (int, error)
	Suffix(s string, longest bool, b *tameglob.Budget) (int, error)
	FindAll(s string, n int, b *tameglob.Budget) ([][2]int, error)
	String() string
}

// expandAll carries out the expansions as a shell would.
func expandAll(t *testing.T, f finder, s string) (out [len(expansions)]string) {
	marked := func(found [][2]int, err error) string {
		if err != nil {
			t.Fatal(err)
		}
		text, from := "", 0
		for _, match := range found {
			text, from = text+s[from:match[0]]+"<"+s[match[0]:match[1]]+">", match[1]
		}
		return text + s[from:]
	}
	for i := range out {
		out[i] = s
	}
	out[4], out[5] = marked(f.FindAll(s, 1, nil)), marked(f.FindAll(s, -1, nil))
	for i, longest := range []bool{false, true} {
		end, err := f.Prefix(s, longest, nil)
		if end >= 0 || err != nil {
			out[6] = marked([][2]int{{0, end}}, err)
			out[i] = s[end:]
		}
		start, err := f.Suffix(s, longest, nil)
		if start >= 0 || err != nil {
			out[7] = marked([][2]int{{start, len(s)}}, err)
			out[2+i] = s[:start]
		}
	}
	if s == "" && f.String() != "" {
		out[6] = out[4]
	}
	return out
}

// bruteForce is a finder that puts every substring to the reference matcher.
type bruteForce struct {
	pattern string
	opts    *tameglob.Options
	known   map[string]bool
}

func newBruteForce(pattern string, opts *tameglob.Options) bruteForce {
	return bruteForce{pattern, opts, map[string]bool{}}
}

func (b bruteForce) String() string { return b.pattern }

func (b bruteForce) match(s string) bool {
	match, ok := b.known[s]
	if !ok {
		match = testkit.MatchName(b.pattern, s, b.opts)
		b.known[s] = match
	}
	return match
}

// boundaries returns the offsets between the characters of s, and its two ends.
func boundaries(s string) (offsets []int) {
	for i := range s {
		offsets = append(offsets, i)
	}
	return append(offsets, len(s))
}

func (b bruteForce) Prefix(s string, longest bool, _ *tameglob.Budget) (int, error) {
	end := -1
	for _, i := range boundaries(s) {
		if (longest || end < 0) && b.match(s[:i]) {
			end = i
		}
	}
	return end, nil
}

func (b bruteForce) Suffix(s string, longest bool, _ *tameglob.Budget) (int, error) {
	start := -1
	for _, i := range boundaries(s) {
		if (!longest || start < 0) && b.match(s[i:]) {
			start = i
		}
	}
	return start, nil
}

func (b bruteForce) FindAll(s string, n int, _ *tameglob.Budget) (found [][2]int, _ error) {
	if b.pattern == "" {
		return nil, nil
	}
	from := 0
	for _, i := range boundaries(s) {
		if i < from || len(found) == n || i == len(s) && (s != "" || b.pattern[0] != '*') {
			continue
		}
		if size, _ := b.Prefix(s[i:], true, nil); size >= 0 {
			found, from = append(found, [2]int{i, i + size}), i+size
		}
	}
	return found, nil
}

func substringGrids() []grid {
	r := testkit.NewRand(3)
	var groups, folded, bytes []string
	for range 300 {
		groups = append(groups, r.Segment(testkit.Syntax{Groups: true}, 2), r.Noise(7, "a", "b", "b", "*", "?", "@(", "!(", "*(", "+(", "?(", "|", ")", ")", ")"))
	}
	for range 120 {
		folded = append(folded, r.Noise(3, "a", "A", "b", "é", "É", "k", "*", "?", "[a-c]", "[!B]", "[à-ü]", "[[:upper:]]", "!(A)", "+(B|é)", `\B`))
		bytes = append(bytes, r.Noise(3, "a", "*", "?", "\xff", "\xc3", "\xa9", "é", "語", "[!a]", "+(?)", "!(a)"))
	}
	return []grid{
		newGrid(false, testkit.Every(4, "a", "b", "*", "?"), []string{"", "a", "ab", "ba", "aab", "abab", "baaba", "abbaabab", "éaéb"}),
		newGrid(false, testkit.Every(3, "a", "*", "[", "]", "!", `\`, "[ab]", "[!]a]"), []string{"", "ba", "a*b*", "[a]", `a\b`, "b[!]", "]ab["}),
		newGrid(false, groups, []string{"", "a", "b", "ab", "bab", "aabba", "c.a.b", "éaéb", "A1-]", "a/b|(a)"}),
		newGrid(true, folded, []string{"", "aB", "BAb", "xÉéA", "K\u212aka", "AbCaB"}),
		newGrid(false, bytes, []string{"a\xffa", "\xff\xfe", "\xa9a\xc3", "aé語a", "é\xffa", "\xe8\xaa語"}),
	}
}

// askBashForSubstrings fills in a row for each pattern and name in turn: the
// results of the expansions, each with a tab after it.
func (g *grid) askBashForSubstrings(t *testing.T) []string {
	script := g.preamble() + `for p in "${patterns[@]}"; do for s in "${names[@]}"; do printf '%s\t' "` + strings.Join(expansions[:], `" "`) + `"; echo; done; done`
	rows := strings.Split(testkit.Bash(t, t.TempDir(), script), "\t\n")
	require.Len(t, rows, len(g.Patterns)*len(g.Names)+1)
	return rows
}

// Before a substitution searches, bash takes two short cuts, and each can lose a
// match: see docs/bash.md.
var substitutionDepartures = []departureKind{
	{"a substitution whose pattern starts with a group, or is *...\\*", regexp.MustCompile(`^[*?]*[?*+@!]\(|^\*.*\\\*$`)},
	{"a substitution whose pattern is left open", regexp.MustCompile(`\\$|\[[!^]?\]?(\\.|[^]\\])*$`)},
	{"a substitution with ] first in a negated bracket", regexp.MustCompile(`\[[!^]\]`)},
}

func TestSubstringsAgreeWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	counts, total := map[string]int{}, 0
	for _, g := range substringGrids() {
		rows, opts := g.askBashForSubstrings(t), &tameglob.Options{NoCaseGlob: g.NoCase}
		for _, pattern := range testkit.Convert[string](g.Patterns) {
			m := compile(t, pattern, opts)
			for _, s := range testkit.Convert[string](g.Names) {
				got, row := expandAll(t, m, s), rows[0]
				rows = rows[1:]
				for i, want := range strings.Split(row, "\t") {
					if g.NoCase && i < firstSubstitution { // nocasematch does not reach # and %
						continue
					}
					if total++; got[i] == want {
						continue
					}
					kind := departure(pattern, s)
					if kind == "" && i >= firstSubstitution {
						kind = kindOf(substitutionDepartures, pattern)
					}
					if counts[kind]++; kind == "" && counts[kind] < 30 {
						t.Errorf("%s with p=%q s=%q: %q here, %q in bash", expansions[i], pattern, s, got[i], want)
					}
				}
			}
		}
	}
	t.Logf("%d expansions; disagreements: %v", total, counts)
	assert.Zero(t, counts[""])
	assert.Greater(t, total, 100_000)
}

// This takes the cases of the test above, so it also holds every one that is
// excused there to an independent answer. It needs no bash.
func TestSubstringsAgreeWithBruteForce(t *testing.T) {
	for _, g := range substringGrids() {
		opts := &tameglob.Options{NoCaseGlob: g.NoCase}
		for _, pattern := range testkit.Convert[string](g.Patterns) {
			m, reference := compile(t, pattern, opts), newBruteForce(pattern, opts)
			general := m.General()
			for _, s := range testkit.Convert[string](g.Names) {
				want := expandAll(t, reference, s)
				if quick, slow := expandAll(t, m, s), expandAll(t, general, s); quick != want || slow != want {
					t.Fatalf("%q in %q: want %q, got %q, and by automata %q", pattern, s, want, quick, slow)
				}
			}
		}
	}
}

func compile(t *testing.T, pattern string, opts *tameglob.Options) *extglob.Matcher {
	t.Helper()
	m, err := extglob.Compile(pattern, opts)
	require.NoError(t, err)
	return m
}

func TestTheExpansionsOnTheSyntaxPage(t *testing.T) {
	testkit.NeedBash(t)
	page, err := os.ReadFile("../docs/syntax.md")
	require.NoError(t, err)
	rows := regexp.MustCompile("(?m)^\\| `(\\$\\{s([#%/]+)([^/}]+).*\\})` `(.+)` \\| .+ \\| (.+) \\|$").FindAllStringSubmatch(string(page), -1)
	assert.Len(t, rows, 6)
	const s = "a.tar.gz"
	for _, row := range rows {
		expansion, operator, m, result, offsets := row[1], row[2], compile(t, row[3], nil), row[4], row[5]
		assert.Equal(t, result+"\n", testkit.Bash(t, t.TempDir(), "s="+s+"; echo "+expansion))
		assert.Equal(t, offsets+" <nil>\n", map[string]string{
			"#": fmt.Sprintln(m.Prefix(s, false, nil)), "##": fmt.Sprintln(m.Prefix(s, true, nil)),
			"%": fmt.Sprintln(m.Suffix(s, false, nil)), "%%": fmt.Sprintln(m.Suffix(s, true, nil)),
			"/": fmt.Sprintln(m.FindAll(s, 1, nil)), "//": fmt.Sprintln(m.FindAll(s, -1, nil)),
		}[operator], expansion)
	}
}
