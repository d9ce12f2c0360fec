package tameglob_test

import (
	"context"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// withoutLimits returns options under which only the context can end a call.
func withoutLimits() *tameglob.Options {
	const none = tameglob.Unlimited
	return &tameglob.Options{Limits: tameglob.Limits{MaxMatchSteps: none, MaxGlobOperations: none, MaxEntries: none}}
}

func runFind(ctx context.Context, name string, opts *tameglob.Options, args ...string) (string, error) {
	command, err := find.Compile(args, opts)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	err = command.Run(ctx, fstest.MapFS{name: {}}, find.Env{Stdout: &out})
	return out.String(), err
}

// None of these calls ever waits, so on WebAssembly no timer fires and no other
// goroutine runs unless the call itself gives way. One that does not will hang.
func TestContextEndsWorkThatNeverWaits(t *testing.T) {
	endless, r := testkit.MadeUp{Files: -1}, testkit.NewRand(1)
	long := make([]byte, 1<<20)
	for i := range long {
		long[i] = "ab"[r.IntN(2)]
	}
	calls := map[string]func(context.Context) error{
		"an endless directory": func(ctx context.Context) error {
			_, err := expand.Glob(ctx, endless, "*.go", withoutLimits())
			return err
		},
		"a tree of 30^6 directories": func(ctx context.Context) error {
			_, err := expand.Words(ctx, testkit.MadeUp{Dirs: 30, Depth: 6}, []string{"**/*.go"}, withoutLimits())
			return err
		},
		"one match": func(ctx context.Context) error {
			_, err := runFind(ctx, string(long), withoutLimits(), "-name", "*a"+strings.Repeat("?", 2000)+"!(*b????????????)c*")
			return err
		},
		"one regular expression": func(ctx context.Context) error {
			_, err := runFind(ctx, string(long), withoutLimits(), "-regextype", "pcre", "-regex", ".*a(.{1000}){20}c.*")
			return err
		},
	}
	const soon = 50 * time.Millisecond
	for name, call := range calls {
		t.Run(name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), soon)
			defer cancel()
			assert.ErrorIs(t, call(ctx), context.DeadlineExceeded)

			ctx, cancel = context.WithCancel(t.Context())
			go func() { time.Sleep(soon); cancel() }()
			assert.ErrorIs(t, call(ctx), context.Canceled)
		})
	}
}

// The expression has 2^59 ways to split the name. Where there are threads, the
// limit or the context stops the match. On WebAssembly it is not started.
func TestBacktrackingIsBounded(t *testing.T) {
	name, args := strings.Repeat("a", 60), []string{"-regextype", "pcre", "-regex", `\./(a+)+\1[bc]a`}
	limits := []int{10_000_000}
	if !testkit.Has(testkit.Threads) {
		limits = []int{0, tameglob.Unlimited} // a refusal takes no time
	}
	for _, most := range limits {
		_, err := runFind(t.Context(), name, &tameglob.Options{Limits: tameglob.Limits{MaxMatchSteps: most}}, args...)
		var limit *tameglob.LimitError
		require.ErrorAs(t, err, &limit)
		assert.Equal(t, tameglob.MaxMatchSteps, limit.Limit)
		if runtime.GOARCH == "wasm" {
			assert.ErrorContains(t, err, "on WebAssembly")
		}
	}

	// A back-reference with few ways still runs.
	out, err := runFind(t.Context(), name, nil, "-regextype", "pcre", "-regex", `.*(.)\1.*`)
	require.NoError(t, err)
	assert.Equal(t, "./"+name+"\n", out)
}
