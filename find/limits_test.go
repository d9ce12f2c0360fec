package find_test

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// wide returns one directory of n files.
func wide(t testing.TB, n int) *vfs.Memory {
	fsys := vfs.NewMemory(nil)
	for i := range n {
		require.NoError(t, fsys.WriteFile(fmt.Sprintf("%07d.h", i), nil, 0o644))
	}
	return fsys
}

func requireLimit(t *testing.T, err error, want tameglob.Limit) {
	t.Helper()
	var limit *tameglob.LimitError
	require.ErrorAs(t, err, &limit)
	require.Equal(t, want, limit.Limit)
	assert.NotErrorIs(t, err, find.ErrIncomplete)
	assert.Less(t, len(err.Error()), 400)
}

func TestLimits(t *testing.T) {
	fsys := append(testkit.Tree{strings.Repeat("a", 200), strings.Repeat("d/", 30)}, small...).Memory(t)
	words := strings.Fields
	steps := tameglob.Limits{MaxMatchSteps: 20_000_000}
	for name, c := range map[string]struct {
		args   []string
		limits tameglob.Limits
		want   tameglob.Limit
	}{
		"listings":       {nil, tameglob.Limits{MaxGlobOperations: 3}, tameglob.MaxGlobOperations},
		"entries":        {nil, tameglob.Limits{MaxEntries: 3}, tameglob.MaxEntries},
		"depth":          {nil, tameglob.Limits{MaxDepth: 10}, tameglob.MaxDepth},
		"waiting":        {words("d -depth"), tameglob.Limits{MaxPathBytes: 5000}, tameglob.MaxPathBytes},
		"parentheses":    {slices.Repeat([]string{"("}, 5000), tameglob.Limits{}, tameglob.MaxNesting},
		"words":          {slices.Repeat([]string{"-true"}, 60_000), tameglob.Limits{}, tameglob.MaxMatchSteps},
		"name":           {words("-name " + strings.Repeat("x", 100_000)), tameglob.Limits{}, tameglob.MaxPatternBytes},
		"regex":          {words("-regex " + strings.Repeat("x", 100_000)), tameglob.Limits{}, tameglob.MaxPatternBytes},
		"groups":         {words("-regex " + strings.Repeat(`\(`, 5000)), tameglob.Limits{}, tameglob.MaxNesting},
		"pcre groups":    {words("-regextype pcre -regex " + strings.Repeat("(", 5000)), tameglob.Limits{}, tameglob.MaxNesting},
		"backtracking":   {words(`-regex ./\(a*\)*\1b`), steps, tameglob.MaxMatchSteps},
		"stack":          {words("-regextype pcre -regex (?=.)(((a?){1000}){1000}){1000}"), tameglob.Limits{}, tameglob.MaxMatchSteps},
		"linear":         {words("-regextype egrep -regex .*a(.?){1000}.{200}"), tameglob.Limits{MaxMatchSteps: 4_000_000}, tameglob.MaxMatchSteps},
		"padding":        {words("-printf %1000000p"), steps, tameglob.MaxMatchSteps},
		"command's size": {words("-exec " + strings.Repeat("{}", 1000) + " ;"), tameglob.Limits{MaxPathBytes: 100_000}, tameglob.MaxPathBytes},
	} {
		t.Run(name, func(t *testing.T) {
			env := find.Env{Exec: func(context.Context, string, []string) (bool, error) { return true, nil }}
			_, err := run(fsys, &tameglob.Options{Limits: c.limits}, env, c.args...)
			requireLimit(t, err, c.want)
		})
	}
	assert.Equal(t, []string{"f"}, found(t, fsys, "f "+strings.Repeat("! ", 100_001)+"-false"))
}

func TestDeletesAndCommandsAreOperations(t *testing.T) {
	opts := &tameglob.Options{Limits: tameglob.Limits{MaxGlobOperations: 10}}
	fsys := wide(t, 20)
	_, err := run(fsys, opts, find.Env{}, "-delete")
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Len(t, found(t, fsys, "-type f"), 20-7, "after the check for writing, the start's stat and the listing")

	ran := 0
	env := find.Env{Exec: func(_ context.Context, _ string, argv []string) (bool, error) {
		assert.Equal(t, "each", argv[0], "half a batch must not run")
		ran++
		return true, nil
	}}
	_, err = run(fsys, opts, env, strings.Fields("-exec batch {} + -exec each ;")...)
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Equal(t, 8, ran)
}

// A match that the budget cuts short is false, which ! must not make a deletion.
func TestNoActionFollowsAMatchCutShort(t *testing.T) {
	fsys := wide(t, 50)
	for _, test := range []string{"-name *.h", "-path *.h", "-glob *.h", "-regex .*h"} {
		args := strings.Fields("-type f ! " + test + " -delete")
		budget := tameglob.NewBudget(tameglob.Limits{})
		command, err := find.Compile(args, &tameglob.Options{Budget: budget})
		require.NoError(t, err)
		compiling := budget.Used(tameglob.MaxMatchSteps)
		require.NoError(t, command.Run(t.Context(), fsys, find.Env{}))
		for most := compiling; most < budget.Used(tameglob.MaxMatchSteps); most += 17 {
			_, err := run(fsys, &tameglob.Options{Budget: tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: most})}, find.Env{}, args...)
			requireLimit(t, err, tameglob.MaxMatchSteps)
		}
		assert.Len(t, found(t, fsys, "-type f"), 50, test)
	}
}

func TestContextEndsBacktracking(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("no goroutine can interrupt another here, so such a match is not started")
	}
	opts := &tameglob.Options{Limits: tameglob.Limits{MaxMatchSteps: tameglob.Unlimited}}
	command, err := find.Compile([]string{"-regex", `./\(a*\)*\1b`}, opts)
	require.NoError(t, err)
	fsys := testkit.Tree{strings.Repeat("a", 200)}.Memory(t)
	ctx, cancel := context.WithCancel(t.Context())
	time.AfterFunc(50*time.Millisecond, cancel)
	assert.ErrorIs(t, command.Run(ctx, fsys, find.Env{}), context.Canceled)
}

func TestRejectedNamesAreNeitherHeldNorAllocated(t *testing.T) {
	n := testkit.Rounds(5000)
	tree := make(testkit.Tree, n)
	for i := range tree {
		tree[i] = fmt.Sprint(i, ".h")
	}
	fsys := testkit.Host(t, tree.Disk(t))
	budget := tameglob.NewBudget(tameglob.Limits{})
	args := strings.Fields("-size +0 ( -name *.c -o -ipath */x/* -o -glob **/*.go -o -type l )")
	command, err := find.Compile(args, &tameglob.Options{Budget: budget})
	require.NoError(t, err)
	allocs := testing.AllocsPerRun(1, func() { require.NoError(t, command.Run(t.Context(), fsys, find.Env{})) })
	assert.Less(t, budget.Used(tameglob.MaxPathBytes), 1000)
	if runtime.GOOS == "linux" { // elsewhere package os allocates for each entry
		assert.Less(t, allocs, float64(n/10))
	}
}

// BenchmarkHostile shows the time and memory that the default limits allow.
func BenchmarkHostile(b *testing.B) {
	tree := make(testkit.Tree, 2000)
	for i := range tree {
		tree[i] = fmt.Sprint(strings.Repeat("a", 200), i)
	}
	fsys := tree.Memory(b)
	for name, line := range map[string]string{
		"back-reference": `-regex ./\(a*\)*\1b`,
		"look-around":    `-regextype pcre -regex \./(?=a)(a|aa)+b`,
		"many threads":   "-regex .." + strings.Repeat("a?", 20_000) + "b.",
		"wide fields":    "-printf " + strings.Repeat("%1000000p", 5000),
	} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := run(fsys, nil, find.Env{Stdout: io.Discard}, strings.Fields(line)...)
				require.ErrorIs(b, err, tameglob.ErrLimit)
			}
		})
	}
}
