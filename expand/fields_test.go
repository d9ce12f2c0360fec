package expand_test

import (
	"context"
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// field cuts text at its double quotes: what lies between two is a quoted part.
func field(text string) (parts []expand.Part) {
	for i, piece := range strings.Split(text, `"`) {
		parts = append(parts, expand.Part{Text: piece, Quoted: i%2 == 1})
	}
	return parts
}

var fieldTree = tree{"a", "b", "-", "ab", `a\b`, `\a`, `\*`, "*", "[a/b]", `x\/y`, "d/f", "d/.g", "d/e/", ".h/", "é", "~/t"}

func TestChosenFieldsAgreeWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	s := trial{Tree: testkit.Convert[testkit.Bytes](fieldTree.Under(workDir))}
	for text := range strings.FieldsSeq(`a\b a\b* a\\b* \* \** "*"* "\"* \"a"* *\"b" \""* [a"-"c] ["!"a] [a"]"b] "["a] "@"(a) @""(a) @(a"|"b)
		[[:"alpha":]] [[":"alpha:]] "é"* {a,b}* ~/* *""* "."* "d"/"."* d\/* d\"/"* ?\/? ?"/"? */f\ x\\/* [a\/b] [a"/"b] [q\/b] [q/b] [a\/b]/
		.* .? ..* .*/ .*/a */.* @(.|..) *(.) .!(a) [.]* .[.] ?(x).* @(.x|*) **/.* .*/.? d/.*/** d//.*//`) {
		for _, on := range []string{"globskipdots", "nullglob", "failglob dotglob", "noglob"} {
			c := wordCase{On: fields(on + " extglob globstar braceexpand")}
			for _, p := range field(text) {
				c.Parts = append(c.Parts, part{testkit.Bytes(p.Text), p.Quoted})
			}
			s.Words = append(s.Words, c)
		}
	}
	dir, counts := fieldTree.Under(workDir).Disk(t), map[string]int{}
	s.askBash(t, dir)
	s.check(t, testkit.Host(t, dir), counts)
	assert.Equal(t, len(s.Words), counts["equal"], "%v", counts)
}

// Bash gives \* and \a for this, since the backslash undoes the quotes.
func TestQuotedPartsAreLiteralAfterABackslash(t *testing.T) {
	got, err := expand.Fields(t.Context(), fieldTree.Memory(t), [][]expand.Part{field(`\"*"*`)}, nil)
	require.NoError(t, err)
	assert.Equal(t, []string{`\*`}, got)
}

func TestFieldsKeepTheirPlaces(t *testing.T) {
	all := [][]expand.Part{field("ls"), field("d/*"), nil, field(`\n"o"*`), field(`""`), field("[ab]"), field(`a\b`)}
	got, err := expand.Fields(t.Context(), fieldTree.Memory(t), all, nil)
	require.NoError(t, err)
	assert.Equal(t, []string{"ls", "d/e", "d/f", "", `\no*`, "", "a", "b", `a\b`}, got)

	got, err = expand.Fields(t.Context(), fieldTree.Memory(t), all, &options{FailGlob: true})
	assert.Equal(t, &tameglob.NoMatchError{Pattern: `\no*`}, err)
	assert.Nil(t, got)

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = expand.Fields(ended, nil, all[:1], nil)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestLiteralWordsTakeNothingFromTheBudget(t *testing.T) {
	const nothing = -2
	opts := &options{Limits: limits{
		MaxGlobOperations: nothing, MaxEntries: nothing, MaxResults: nothing, MaxPathBytes: nothing, MaxDepth: nothing,
		MaxPatternBytes: nothing, MaxNesting: nothing, MaxBraceWords: nothing, MaxMatchSteps: nothing,
	}}
	words := []string{"echo", "hi", "[", "]", "{}", "{x}", "(a)", strings.Repeat("{x", 100_000)}
	got, err := expand.Words(t.Context(), nil, words, opts)
	require.NoError(t, err)
	assert.Equal(t, words, got)

	words = append(words, "{a,b}", `a\*`, strings.Repeat("*", 100_000))
	var all [][]expand.Part
	for _, word := range words {
		all = append(all, []expand.Part{{Text: word, Quoted: word[0] == '*'}})
	}
	got, err = expand.Fields(t.Context(), nil, all, opts)
	require.NoError(t, err)
	assert.Equal(t, words, got)
}

func TestOnlyPathsCountAsResults(t *testing.T) {
	budget := tameglob.NewBudget(limits{})
	got, err := expand.Words(t.Context(), fieldTree.Memory(t), fields("ls none* d/* {x,y}"), &options{Budget: budget})
	require.NoError(t, err)
	assert.Equal(t, fields("ls none* d/e d/f x y"), got)
	assert.Equal(t, 2, budget.Used(tameglob.MaxResults))
}

func TestOnlyTheShellsWildcardsYieldDots(t *testing.T) {
	fsys, opts := fieldTree.Memory(t), &options{NoGlobSkipDots: true}
	got, err := expand.Words(t.Context(), fsys, fields(".* /.?"), opts)
	require.NoError(t, err)
	assert.Equal(t, fields(". .. .h /.. /.h"), got)
	assert.Equal(t, fields(".h"), mustGlob(t, fsys, ".*", opts))
}

// Bash finds . and .. in a listing, so it finds none where listing is refused.
func TestDotsNeedAListing(t *testing.T) {
	spy := &testkit.Spy{FS: tree{"open/", "shut/x"}.Memory(t), Before: func(_ int, c testkit.Call) error {
		if c.Name == "shut" && c.Op == "list" {
			return fs.ErrPermission
		}
		return nil
	}}
	got, err := expand.Words(t.Context(), spy.Lister(), fields("*/.* **/.?/ shut/.*/x sh*/./x"), &options{NoGlobSkipDots: true, NullGlob: true})
	require.NoError(t, err)
	assert.Equal(t, fields("open/. open/.. ../ open/../ shut/./x"), got)
}

func TestWordsBeyondOneBatchKeepTheirOrder(t *testing.T) {
	var words, want []string
	for i := range 5 {
		long := fmt.Sprintf("%d%s*", i, strings.Repeat("n", 50_000))
		words, want = append(words, long, "plain", "d/*"), append(want, long, "plain", "d/e", "d/f")
	}
	got, err := expand.Words(t.Context(), fieldTree.Memory(t), words, nil)
	require.NoError(t, err)
	assert.Equal(t, want, got)
}
