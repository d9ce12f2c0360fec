package extglob_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/extglob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// A grid holds bash's answer for each pattern and name: a row of 0 and 1 for
// each pattern.
type grid struct {
	NoCase          bool
	Patterns, Names []testkit.Bytes
	Rows            []string
}

func newGrid(noCase bool, patterns, names []string) grid {
	return grid{NoCase: noCase, Patterns: testkit.Convert[testkit.Bytes](patterns), Names: testkit.Convert[testkit.Bytes](names)}
}

func grids() []grid {
	r := testkit.NewRand(2)
	var groups, brackets, folded []string
	for range 1500 {
		groups = append(groups, r.Segment(testkit.Syntax{Groups: true}, 3), r.Noise(9, "a", "b", "*", "?", "@(", "!(", "*(", "+(", "?(", "|", ")", ")", ")", "(", "[", "]", `\`))
		brackets = append(brackets, "["+r.Noise(6, "a", "c", "-", "-", "]", "[", "!", "^", `\`, ":", ".", "=", "[:alpha:]", "[:digit:]", "[:x:]", "[.a.]", "[.hyphen.]", "[.xy.]", "[=a=]")+"]")
	}
	for range 500 {
		folded = append(folded, r.Noise(2, "a", "A", "é", "É", "k", "ß", "*", "[a-c]", "[A-C]", "[!B]", "[É]", "[à-ü]", "[Z-a]", "[[:upper:]]", "[[:lower:]]", "[[=A=]b]", "!(A)", `\B`))
	}
	return []grid{
		newGrid(false, testkit.Every(4, "a", "*", "?", "[", "]", "!", `\`, "-"), append(testkit.Every(1, "a", "b", "[", "]", "!", `\`, "-", "*"), "aa", "[a", "[]", "a]", `a\`, "[a]", "[!]", "[a-")),
		newGrid(false, testkit.Every(4, "a", "*", "@(", "!(", "*(", "+(", "?(", "|", ")"), append(testkit.Every(2, "a", "b"), "aaa", "aba", "|", ")", "@(a", "a)")),
		newGrid(false, groups, append(testkit.Every(3, "a", "b"), "c", ".a", "é", "éa", "A", "1", "-", "]", "a/b", "(", "(a)", "a|b", "\xff", "a\xfe")),
		newGrid(false, brackets, []string{"a", "b", "c", "x", "1", "-", "[", "]", "!", "^", `\`, ":", ".", "=", "a]", "[a", ":]", "[]"}),
		newGrid(false, []string{"[a[=]=]b]", "[[=]=]b]", "[!a[=]=]b]", "[a[.].]b]"}, []string{"a", "b", "c", "]", "=", "a=]b]", "b=]b]", "ab]"}),
		newGrid(true, folded, testkit.Every(2, "a", "B", "É", "é", "K", "K", "_")),
	}
}

// preamble returns the start of a script, which sets the arrays patterns and names.
func (g *grid) preamble() string {
	var script strings.Builder
	script.WriteString("shopt -s extglob\n")
	list := func(name string, items []testkit.Bytes) {
		script.WriteString(name + "=(")
		for _, item := range items {
			script.WriteString(testkit.ShellQuote(string(item)) + " ")
		}
		script.WriteString(")\n")
	}
	list("patterns", g.Patterns)
	list("names", g.Names)
	if g.NoCase {
		script.WriteString("shopt -s nocasematch\n")
	}
	return script.String()
}

func (g *grid) askBash(t *testing.T) {
	script := g.preamble() + `for p in "${patterns[@]}"; do r=; for n in "${names[@]}"; do [[ $n != $p ]]; r+=$?; done; echo $r; done`
	g.Rows = strings.Fields(testkit.Bash(t, t.TempDir(), script))
	require.Len(t, g.Rows, len(g.Patterns))
}

// A departureKind is a kind of pattern on which bash departs from its manual: see
// docs/bash.md. It only excuses a case from agreeing with bash. The case must
// then agree with the reference matcher, which shares no code with the product.
type departureKind struct {
	name string
	rule *regexp.Regexp
}

func kindOf(kinds []departureKind, pattern string) string {
	for _, kind := range kinds {
		if kind.rule.MatchString(pattern) {
			return kind.name
		}
	}
	return ""
}

var departures = []departureKind{
	{"* before a group", regexp.MustCompile(`\*[*?]*[?*+@!]\(`)},
	{"[=c=] last in a bracket", regexp.MustCompile(`\[=.=\]\]`)},
	{"[=]=] after another member", regexp.MustCompile(`\[.+\[=\]=\]`)},
	{"a pattern that ends in \\ after *, or inside a bracket", regexp.MustCompile(`\*[*?]*\\$|\[.*[\\-]$`)},
	{"[. [: or [= that nothing closes, or as the end of a range", regexp.MustCompile(`\[.*(-\[[:=]|\[\.[^.]*\]|\[:[^:]*\]|\[=[^=]*\]|\[[.:=]$|\[[.:=]{2}|\[=..)`)},
}

func departure(pattern, name string) string {
	if kind := kindOf(departures, pattern); kind != "" {
		return kind
	}
	if both := pattern + name; !utf8.ValidString(both) && strings.ContainsFunc(both, func(r rune) bool { return r >= 0x80 && r != utf8.RuneError }) {
		return "bytes beside characters"
	}
	return ""
}

func check(t *testing.T, grids []grid) {
	counts, total := map[string]int{}, 0
	for _, g := range grids {
		opts := &tameglob.Options{NoCaseGlob: g.NoCase}
		for i, pattern := range testkit.Convert[string](g.Patterns) {
			m, err := extglob.Compile(pattern, opts)
			require.NoError(t, err)
			general := m.General()
			for j, name := range testkit.Convert[string](g.Names) {
				total++
				got := m.Match(name)
				if general.Match(name) != got {
					t.Fatalf("%q against %q: %v, but not by the automaton", pattern, name, got)
				}
				if got == (g.Rows[i][j] == '1') {
					continue
				}
				kind := departure(pattern, name)
				if counts[kind]++; kind == "" && counts[kind] < 30 {
					t.Errorf("%q against %q: %v here, but not in bash", pattern, name, got)
				}
				require.Equal(t, testkit.MatchName(pattern, name, opts), got, "%q against %q, by the reference", pattern, name)
			}
		}
	}
	t.Logf("%d pairs; disagreements: %v", total, counts)
	assert.Zero(t, counts[""])
	assert.Greater(t, total, 300_000)
}

func TestPairsAgreeWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	all := grids()
	for i := range all {
		all[i].askBash(t)
	}
	check(t, all)
	if testkit.Recording() {
		testkit.Record(t, "bash-pairs.json.gz", all)
	}
}

func TestPairsAgreeWithRecordedBash(t *testing.T) {
	check(t, testkit.Recorded[[]grid](t, "bash-pairs.json.gz"))
}

func TestClassesAgreeWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	var names, patterns []string
	for r := rune(1); r < 0x3100; r++ { // scripts older than any C library in use
		if r < 0x590 || r >= 0x1e00 && r < 0x2200 || r >= 0x3000 || r%7 == 0 && !unicode.Is(unicode.M, r) && r >= 0x2200 && r < 0x2b00 {
			names = append(names, string(r))
		}
	}
	for class := range strings.FieldsSeq("alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit") {
		patterns = append(patterns, "[[:"+class+":]]")
	}
	g := newGrid(false, patterns, append(names, "語", "🐟", "\xff"))
	g.askBash(t)
	for i, pattern := range patterns {
		m, err := extglob.Compile(pattern, nil)
		require.NoError(t, err)
		var wrong []string
		for j, name := range testkit.Convert[string](g.Names) {
			if m.Match(name) != (g.Rows[i][j] == '1') {
				wrong = append(wrong, fmt.Sprintf("%+q", name))
			}
		}
		assert.Empty(t, wrong, pattern)
	}
}

func TestCollatingNamesAgreeWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	var names, patterns []string
	for c := rune(1); c < 0x80; c++ {
		names = append(names, string(c))
	}
	for name := range strings.FieldsSeq(`SOH STX ETX EOT ENQ ACK alert BEL BS backspace HT tab LF newline VT vertical-tab FF form-feed CR
		carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC IS4 FS IS3 GS IS2 RS IS1 US space exclamation-mark quotation-mark
		number-sign dollar-sign percent-sign ampersand apostrophe left-parenthesis right-parenthesis asterisk plus-sign comma hyphen
		hyphen-minus minus dash period full-stop slash solidus zero one two three four five six seven eight nine colon semicolon less-than-sign
		equals-sign greater-than-sign question-mark commercial-at left-square-bracket backslash reverse-solidus right-square-bracket circumflex
		circumflex-accent underscore low-line grave-accent left-brace left-curly-bracket vertical-line right-brace right-curly-bracket tilde DEL ten`) {
		patterns = append(patterns, "[[."+name+".]]")
	}
	g := newGrid(false, patterns, names)
	g.askBash(t)
	for i, pattern := range patterns {
		m, err := extglob.Compile(pattern, nil)
		require.NoError(t, err)
		for j, name := range names {
			assert.Equal(t, g.Rows[i][j] == '1', m.Match(name), "%s against %q", pattern, name)
		}
	}
}
