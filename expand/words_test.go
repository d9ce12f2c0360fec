package expand_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io/fs"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestReportedCases(t *testing.T) {
	data, err := os.ReadFile(testkit.Testdata("reported.jsonl"))
	require.NoError(t, err)
	require.Equal(t, 54, bytes.Count(data, []byte("\n")))
	for line := range bytes.Lines(data) {
		var c struct {
			ID, Cwd, Pattern string
			Tree             tree
			Shopt, Want      []string
		}
		require.NoError(t, json.Unmarshal(line, &c))
		t.Run(c.ID, func(t *testing.T) {
			opts := &options{NullGlob: true, NoGlobStar: true, NoExtGlob: true, Dir: c.Cwd}
			for _, name := range c.Shopt {
				require.NoError(t, opts.Set(name, true))
			}
			dir := c.Tree.Disk(t)
			for _, fsys := range []fs.FS{testkit.Host(t, dir), os.DirFS(dir), c.Tree.Memory(t)} {
				got, err := expand.Words(t.Context(), fsys, []string{c.Pattern}, opts)
				require.NoError(t, err)
				assert.Equal(t, c.Want, got, "%T", fsys)
			}
		})
	}
}

func TestBracesAgreeWithLiveBash(t *testing.T) {
	testkit.NeedBash(t)
	r := testkit.NewRand(3)
	words := testkit.Every(6, "{", "}", ",", "a")[1:]
	words = append(words, "~", "~/a", "~:a", `\~`, `~\/a`, "a~", "{~,a}/b", "~{a,/b}", "{9223372036854775806..9223372036854775807}",
		"{-9223372036854775807..-9223372036854775805}", "{1..99999999999999999999}", "{1..3..0}", "{+1..3}", "{+01..3}", "{-0..2}", "{a..z..-9}")
	for range 6000 {
		words = append(words, "x"+r.Noise(10, "{", "{", "}", "}", ",", "a", "c", "..", ".", "1", "03", "-2", `\,`, `\{`, `\}`, `\ `, `\\`, "{1..3}", "{a,b}"))
		words = append(words, "{"+r.Pick("1", "-3", "007", "-01", "10", "a", "Z", "", "1a")+".."+r.Pick("0", "5", "-2", "012", "-005", "e", "T", "é")+r.Pick("", "", "..2", "..-3", "..", "..x")+"}")
	}
	// Between Z and a lie a backquote and a backslash, which bash goes on to act on.
	words = slices.DeleteFunc(words, func(w string) bool { return strings.HasPrefix(w, "{Z..e") || strings.HasPrefix(w, "{a..T") })
	script := "set -f; HOME='/h[o]me'\n"
	for _, word := range words {
		script += fmt.Sprintf("printf '<%%s>' - %s; echo\n", word)
	}
	want := strings.Split(testkit.Bash(t, t.TempDir(), script), "\n")
	for i, word := range words {
		got, err := expand.Words(t.Context(), nil, []string{"-", word}, &options{NoGlob: true, Home: "/h[o]me"})
		require.NoError(t, err)
		require.Equal(t, want[i], "<"+strings.Join(got, "><")+">", word)
	}
}

func TestWordsTogetherEqualWordsAlone(t *testing.T) {
	r := testkit.NewRand(4)
	for range testkit.Rounds(300) {
		fsys, opts := r.Tree(40, true).Memory(t), r.Options()
		var words, want []string
		for range 1 + r.IntN(25) {
			word := r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true})
			alone, err := expand.Words(t.Context(), fsys, []string{word}, opts)
			require.NoError(t, err)
			words, want = append(words, word), append(want, alone...)
		}
		got, err := expand.Words(t.Context(), fsys, words, opts)
		require.NoError(t, err)
		require.Equal(t, want, got, "%q", words)
	}
}

func TestPlainWordsNeedNoIO(t *testing.T) {
	spy := &testkit.Spy{FS: tree{"a"}.Memory(t)}
	long := strings.Repeat("x", 100_000)
	got, err := expand.Words(t.Context(), spy.Standard(), []string{"a", "", `\*`, "{b,c}/d", glob.Escape("~/[x]*"), "a[b/c]", long},
		&options{FailGlob: true, NullGlob: true, NoCaseGlob: true, Home: "/h", Dir: "missing"})
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "", "*", "b/d", "c/d", "~/[x]*", "a[b/c]", long}, got)
	assert.Empty(t, spy.Calls())
}

func TestHomeAndDirAreNotPatterns(t *testing.T) {
	fsys := tree{"h[o]{m,e}*/x", "hom/y"}.Memory(t)
	got, err := expand.Words(t.Context(), fsys, []string{"~/*", "*"}, &options{Home: "/h[o]{m,e}*", Dir: "/h[o]{m,e}*"})
	require.NoError(t, err)
	assert.Equal(t, []string{"/h[o]{m,e}*/x", "x"}, got)
}

func TestWordsReturnNothingWithAnError(t *testing.T) {
	fsys := tree{"a/x", "b/x", "c/x"}.Memory(t)
	got, err := expand.Words(t.Context(), fsys, []string{"*", "none*"}, &options{FailGlob: true, NullGlob: true})
	require.ErrorIs(t, err, tameglob.ErrNoMatch)
	assert.Equal(t, &tameglob.NoMatchError{Pattern: "none*"}, err)
	assert.Nil(t, got)

	got, err = expand.Words(t.Context(), fsys, []string{"plain", "**"}, &options{Limits: limits{MaxGlobOperations: 2}})
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Nil(t, got)
}

func TestHugeBracesAreRefusedBeforeAnyWordIsBuilt(t *testing.T) {
	for _, word := range []string{strings.Repeat("{a,b}", 40), "{1..9223372036854775807}", "{-9223372036854775808..9223372036854775807}", strings.Repeat("{1..999}", 999)} {
		budget := tameglob.NewBudget(limits{})
		_, err := expand.Words(t.Context(), nil, []string{word}, &options{Budget: budget})
		requireLimit(t, err, tameglob.MaxBraceWords)
		assert.Zero(t, budget.Used(tameglob.MaxPathBytes))
		assert.LessOrEqual(t, budget.Used(tameglob.MaxMatchSteps), 8*len(word))

		_, err = expand.Words(t.Context(), nil, []string{word}, &options{Limits: limits{MaxBraceWords: tameglob.Unlimited}})
		requireLimit(t, err, tameglob.MaxPathBytes)
	}
	_, err := expand.Words(t.Context(), nil, []string{"{1..99999}" + strings.Repeat("x", 60_000)}, nil)
	requireLimit(t, err, tameglob.MaxPathBytes)

	got, err := expand.Words(t.Context(), tree{"77777x"}.Memory(t), []string{"{1..100000}*"}, &options{NullGlob: true})
	require.NoError(t, err)
	assert.Equal(t, slices.Repeat([]string{"77777x"}, 5), got)
}

// Compiled words are kept from call to call, which must not show.
func TestARepeatedCallTakesTheSameSteps(t *testing.T) {
	r := testkit.NewRand(6)
	for range testkit.Rounds(200) {
		files := r.Tree(30, true)
		fsys, other, shell := files.Memory(t), r.Tree(30, true).Memory(t), testkit.NewShell(files)
		word := r.Pattern(testkit.Syntax{Dots: true})
		for range 3 { // the same word under other options is another machine
			opts := r.Options()
			opts.NoGlobSkipDots = r.OneIn(3)
			run := func(fsys fs.FS, most int) ([]string, int, error) {
				opts.Budget = tameglob.NewBudget(limits{MaxMatchSteps: most})
				got, err := expand.Words(t.Context(), fsys, []string{word}, opts)
				return got, opts.Budget.Used(tameglob.MaxMatchSteps), err
			}
			cold, steps, err := run(fsys, 0)
			require.NoError(t, err)
			want, _, _ := shell.Words(word, opts)
			require.Equal(t, want, cold, "%q", word)

			_, _, err = run(other, 0)
			require.NoError(t, err)
			warm, again, err := run(fsys, steps)
			require.NoError(t, err)
			require.Equal(t, cold, warm, "%q", word)
			require.Equal(t, steps, again, "%q", word)
			if steps > 0 {
				_, _, err = run(fsys, steps/2)
				requireLimit(t, err, tameglob.MaxMatchSteps)
			}
		}
	}
}

func TestAKeptWordIsStillHeldToTheLimits(t *testing.T) {
	fsys := tree{"a.go"}.Memory(t)
	for limit, l := range map[tameglob.Limit]limits{tameglob.MaxPatternBytes: {MaxPatternBytes: 3}, tameglob.MaxMatchSteps: {MaxMatchSteps: 100}} {
		_, err := expand.Words(t.Context(), fsys, []string{"*.go"}, nil)
		require.NoError(t, err)
		_, err = expand.Words(t.Context(), fsys, []string{"*.go"}, &options{Limits: l})
		requireLimit(t, err, limit)
	}
}

// The states of such words are many, so each is charged as it is built.
func TestHardWordsPayForTheirStates(t *testing.T) {
	r := testkit.NewRand(7)
	var files tree
	for range 100 {
		files = append(files, "x"+r.Noise(200, "a", "b"))
	}
	for _, word := range []string{"*a????????????", "*a*([ab])!(*a?b*)"} {
		budget := tameglob.NewBudget(limits{})
		_, err := expand.Words(t.Context(), files.Memory(t), []string{word}, &options{Budget: budget})
		require.NoError(t, err)
		assert.Greater(t, budget.Used(tameglob.MaxMatchSteps), 50_000, word)
	}
}

// A callback may expand words itself, and a caller may keep or change its results.
func TestCallsShareNothing(t *testing.T) {
	fsys := tree{"a", "d/x", "e/y"}.Memory(t)
	var inner []string
	spy := &testkit.Spy{FS: fsys, Before: func(int, testkit.Call) (err error) {
		inner, err = expand.Words(t.Context(), fsys, fields("in */*"), &options{Dir: "e/.."})
		return err
	}}
	for range 3 {
		outer, err := expand.Words(t.Context(), spy.Lister(), fields("out */*"), nil)
		require.NoError(t, err)
		_, err = expand.Words(t.Context(), fsys, fields("x y ? none*"), &options{FailGlob: true})
		require.ErrorIs(t, err, tameglob.ErrNoMatch)
		assert.Equal(t, fields("out d/x e/y"), outer)
		assert.Equal(t, fields("in d/x e/y"), inner)
		clear(outer)
	}
}

func TestASmallCallAllocatesLittle(t *testing.T) {
	fsys, words := tree{"a.go", "b.go", "c.txt", "d.md"}.Memory(t), []string{"*.go"}
	fewest := math.Inf(1)
	for range 20 { // a pool may drop what it is given
		fewest = min(fewest, testing.AllocsPerRun(1, func() {
			got, err := expand.Words(t.Context(), fsys, words, nil)
			if err != nil || len(got) != 2 {
				t.Error(got, err)
			}
		}))
	}
	assert.LessOrEqual(t, fewest, 10.0)
}
