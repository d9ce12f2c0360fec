package tameglob_test

import (
	"math"
	"reflect"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
)

func TestEveryFieldIsALimitWithItsDefault(t *testing.T) {
	defaults := map[tameglob.Limit]int{
		"MaxGlobOperations": 100_000, "MaxEntries": 10_000_000, "MaxResults": 1_000_000, "MaxPathBytes": 256 << 20, "MaxDepth": 1024,
		"MaxPatternBytes": 64 << 10, "MaxNesting": 64, "MaxBraceWords": 100_000, "MaxMatchSteps": 500_000_000,
	}
	for field := range reflect.TypeFor[tameglob.Limits]().Fields() {
		limit := tameglob.Limit(field.Name)
		with := func(value int) *tameglob.Budget {
			var limits tameglob.Limits
			reflect.ValueOf(&limits).Elem().FieldByIndex(field.Index).SetInt(int64(value))
			return tameglob.NewBudget(limits)
		}
		assert.Equal(t, defaults[limit], with(0).Max(limit))

		b := with(7)
		assert.Equal(t, &tameglob.LimitError{Limit: limit, Value: 7}, b.Charge(limit, 8))
		assert.NoError(t, b.Charge(limit, 7), "a refused charge takes nothing")
		assert.Equal(t, 7, b.Used(limit))
		perItem := limit == tameglob.MaxDepth || limit == tameglob.MaxPatternBytes || limit == tameglob.MaxNesting
		assert.Equal(t, perItem, b.Charge(limit, 1) == nil, limit)

		assert.NoError(t, with(tameglob.Unlimited).Charge(limit, math.MaxInt))
		assert.ErrorContains(t, with(-2).Charge(limit, 1), "negative")
	}
	assert.ErrorContains(t, new(tameglob.Budget).Charge("MaxFun", 1), "unknown limit")
}

func TestPathBytesComeBack(t *testing.T) {
	b := tameglob.NewBudget(tameglob.Limits{MaxPathBytes: 10})
	for _, n := range []int{8, -8, 3, 7, -10} {
		require.NoError(t, b.Charge(tameglob.MaxPathBytes, n))
	}
	assert.Equal(t, 10, b.Used(tameglob.MaxPathBytes))
}

func TestConcurrentChargesNeverPassTheLimit(t *testing.T) {
	b := tameglob.NewBudget(tameglob.Limits{MaxGlobOperations: 5000})
	var granted atomic.Int64
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			for b.Charge(tameglob.MaxGlobOperations, 1) == nil {
				granted.Add(1)
			}
		})
	}
	group.Wait()
	assert.EqualValues(t, 5000, granted.Load())
}

func TestLimitErrorIsShortAndPrintable(t *testing.T) {
	err := &tameglob.LimitError{Limit: tameglob.MaxDepth, Value: 3, Path: "\x1b[2J" + strings.Repeat("é", 5000) + "end"}
	assert.ErrorIs(t, err, tameglob.ErrLimit)
	assert.Regexp(t, `^limit MaxDepth \(3\) exceeded at "\\x1b\[2Jé+"\.\.\."é+end" \(10007 bytes\)$`, err.Error())
	assert.Less(t, len(err.Error()), 150)
}

func TestSet(t *testing.T) {
	for name, changed := range map[string]tameglob.Options{
		"dotglob": {DotGlob: true}, "nullglob": {NullGlob: true}, "failglob": {FailGlob: true}, "nocaseglob": {NoCaseGlob: true},
		"noglob": {NoGlob: true}, "globstar": {NoGlobStar: true}, "extglob": {NoExtGlob: true}, "braceexpand": {NoBraces: true},
		"globskipdots": {NoGlobSkipDots: true},
	} {
		var opts tameglob.Options
		byDefault := changed.NoGlobStar || changed.NoExtGlob || changed.NoBraces || changed.NoGlobSkipDots
		require.NoError(t, opts.Set(name, !byDefault))
		assert.Equal(t, changed, opts)
		require.NoError(t, opts.Set(name, byDefault))
		assert.Zero(t, opts)

		for from, want := range map[*tameglob.Options]bool{nil: byDefault, &opts: byDefault, &changed: !byDefault} {
			on, err := from.Get(name)
			require.NoError(t, err)
			assert.Equal(t, want, on, name)
		}
	}
	assert.ErrorContains(t, new(tameglob.Options).Set("dotglobs", true), `"dotglobs"`)
	_, err := new(tameglob.Options).Get("dotglobs")
	assert.ErrorContains(t, err, `"dotglobs"`)
	assert.Error(t, (*tameglob.Options)(nil).Set("dotglob", true))
}

func TestEarningGivesBackOnlyWhatWasUsed(t *testing.T) {
	const ops = tameglob.MaxGlobOperations
	b := tameglob.NewBudget(tameglob.Limits{MaxGlobOperations: 10}).LetEarn(ops)
	require.NoError(t, b.Charge(ops, 7))
	assert.Equal(t, 3, b.Left(ops))
	assert.Equal(t, 2, b.Earn(ops, 2))
	assert.Equal(t, 5, b.Earn(ops, 1000))
	assert.Equal(t, 10, b.Left(ops))
	require.NoError(t, b.Charge(ops, 10))
	assert.ErrorIs(t, b.Charge(ops, 1), tameglob.ErrLimit)
	assert.Equal(t, 17, b.Used(ops))

	require.NoError(t, b.Charge(tameglob.MaxMatchSteps, 5))
	assert.False(t, b.Earns(tameglob.MaxMatchSteps))
	assert.Zero(t, b.Earn(tameglob.MaxMatchSteps, 5))
}

func TestNilBudgetIsAnUnusedDefaultOne(t *testing.T) {
	const ops = tameglob.MaxGlobOperations
	var b *tameglob.Budget
	require.NoError(t, b.Charge(ops, 100_000))
	require.ErrorIs(t, b.Charge(ops, 100_001), tameglob.ErrLimit)
	assert.Equal(t, 100_000, b.Max(ops))
	assert.Equal(t, 100_000, b.Left(ops))
	assert.Zero(t, b.Used(ops))
	assert.Zero(t, b.Earn(ops, 1))
	assert.True(t, b.LetEarn(ops).Earns(ops))
	assert.False(t, b.Earns(ops))
}
