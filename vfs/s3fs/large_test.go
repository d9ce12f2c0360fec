package s3fs_test

import (
	"cmp"
	"flag"
	"fmt"
	"io/fs"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/s3test/madeup"
)

var (
	rounds = flag.Int("rounds", 1, "multiplies the rounds of the seeded tests")
	scale  = flag.Int("scale", 1, "multiplies the keys in the large buckets")
)

// layouts give the i'th key of a large bucket, without its extension.
var layouts = map[string]func(i int) string{
	"nested": func(i int) string { return fmt.Sprintf("logs/d%03d/s%03d/part-%05d", i/20_000, i/200%100, i%200) },
	"hashed": func(i int) string { return fmt.Sprintf("%08x/data", uint32(i)*uint32(21_000 / *scale)) },
	"one":    func(i int) string { return fmt.Sprintf("some/rather-long-2026-prefix/event-%08d", i) },
	// Each directory would take two pages.
	"pageful":  func(i int) string { return fmt.Sprintf("d%04d/f%04d", i/1001, i%1001) },
	"not text": func(i int) string { return fmt.Sprintf("%c/%c", '一'+i/5000, '一'+i%5000) },
}

// large returns a bucket of 200 pages, in which one key in a hundred ends in .gz.
func large(key func(int) string) *madeup.Bucket {
	return &madeup.Bucket{Len: 200_000 * *scale, Key: func(i int) string {
		if i%100 == 0 {
			return key(i) + ".gz"
		}
		return key(i) + ".txt"
	}}
}

func TestLargeBuckets(t *testing.T) {
	for name, key := range layouts {
		bucket := large(key)
		fsys, pages := direct(t, bucket, nil), bucket.Len/1000
		for _, w := range []expand.Walker{{}, {Unordered: true}, {Limit: 10}} {
			budget := tameglob.NewBudget(tameglob.Limits{})
			paths, err := walkPaths(t, fsys, w, "**/*.gz", tameglob.Options{Budget: budget})
			require.NoError(t, err, name)
			counts, held := bucket.Counts(), budget.Used(tameglob.MaxPathBytes)
			about := fmt.Sprintf("%s %+v: %+v, %d bytes held", name, w, counts, held)
			t.Log(about)
			assert.Len(t, slices.Compact(slices.Sorted(slices.Values(paths))), cmp.Or(w.Limit, bucket.Len/100), about)
			assert.Less(t, held, bucket.Len*10, about)
			switch {
			case w.Limit == 0:
				assert.LessOrEqual(t, counts.Requests, pages*5/4, about)
				assert.Equal(t, counts.Requests, budget.Used(tameglob.MaxGlobOperations), about)
			case name != "hashed": // whose first level is as long as the bucket
				assert.LessOrEqual(t, counts.Requests, 30+pages/12, about)
			}
		}
	}
}

// The clock is synctest's, so the time that requests take is counted, not measured.
func TestLongListingsAreReadSideBySide(t *testing.T) {
	for name, rules := range map[string]string{"nested": "**/*.gz", "hashed": "*/*.gz", "one": "some/*/*.gz"} {
		synctest.Test(t, func(t *testing.T) {
			bucket := large(layouts[name])
			bucket.Delay = time.Second
			began := time.Now()
			_, err := walkPaths(t, direct(t, bucket, nil), expand.Walker{}, rules, tameglob.Options{Workers: 12})
			require.NoError(t, err)
			counts, rounds := bucket.Counts(), int(time.Since(began)/bucket.Delay)
			t.Logf("%s: %+v in %d rounds", name, counts, rounds)
			assert.GreaterOrEqual(t, counts.AtOnce, 8, name)
			assert.LessOrEqual(t, counts.AtOnce, 12, name)
			assert.Less(t, rounds, bucket.Len/1000/2, name)
		})
	}
}

func TestWorkersChangeNothing(t *testing.T) {
	bucket := large(layouts["nested"])
	bucket.Len, bucket.PageSize = 30_000, 250
	fsys := direct(t, bucket, nil)
	for _, w := range []expand.Walker{{}, {Unordered: true}, {GitIgnore: true}} {
		for _, limits := range []tameglob.Limits{{}, {MaxGlobOperations: 70}, {MaxEntries: 20_000}, {MaxPathBytes: 100_000}} {
			var first []any
			for _, workers := range []int{1, 3, 64} {
				budget := tameglob.NewBudget(limits)
				paths, err := walkPaths(t, fsys, w, "**/*.gz", tameglob.Options{Budget: budget, Workers: workers})
				operations := budget.Used(tameglob.MaxGlobOperations)
				assert.LessOrEqual(t, bucket.Counts().Requests, operations)
				if got := []any{paths, fmt.Sprint(err), operations}; first == nil {
					first = got
				} else {
					require.Equal(t, first, got, "%+v %+v with %d workers", w, limits, workers)
				}
			}
		}
	}
}

// What is too much to hold is read a directory at a time, or streamed.
func TestAllOfABucketInLittleMemory(t *testing.T) {
	bucket := large(layouts["nested"])
	for _, unordered := range []bool{false, true} {
		w := expand.Walker{Unordered: unordered, Types: []fs.FileMode{0}}
		limits := tameglob.Limits{MaxPathBytes: map[bool]int{false: 20 << 20, true: 1 << 20}[unordered]}
		paths, err := walkPaths(t, direct(t, bucket, nil), w, "**", tameglob.Options{Limits: limits})
		require.NoError(t, err)
		assert.Equal(t, bucket.Len, len(paths))
		requests := bucket.Counts().Requests
		t.Log(requests, "requests")
		assert.LessOrEqual(t, requests, 2*bucket.Len/1000)
	}
}
