package glob

import (
	"context"
	"hash/maphash"
	"strings"
	"sync/atomic"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// Match reports whether pattern matches path, under the limits. Its only errors
// are limits.
//
// With the default limits and no Ignore, it remembers a few hundred short
// patterns, so calling it in a loop costs little more than [Pattern.Match].
func Match(pattern, path string, opts *tameglob.Options) (bool, error) {
	opts = rules.OrDefault(opts)
	if match, ok := matchRecent(pattern, path, opts); ok {
		return match, nil
	}
	m := meter.New(context.Background(), opts)
	list, err := rules.One(pattern, opts, m)
	match := err == nil && list.General(path, m)
	if m.Close(); err == nil {
		err = meter.At(m.Err(), path)
	}
	return match && err == nil, err
}

// The bounds on recent patterns: 512 of them at about 64 KiB each at the very
// most. Whatever passes a bound is compiled afresh under the full limits, so
// what is remembered never decides whether there is an error.
const (
	recentPatterns = 512
	recentLength   = 256
	recentPath     = 4096
	recentCache    = 32 << 10
	recentSteps    = 100_000
)

type recentPattern struct {
	pattern string
	flags   uint8
	list    *rules.List
}

var (
	recent     [recentPatterns]atomic.Pointer[recentPattern]
	recentSeed = maphash.MakeSeed()
)

func matchRecent(pattern, path string, opts *tameglob.Options) (match, ok bool) {
	if len(pattern) > recentLength || len(path) > recentPath || opts.Budget != nil || len(opts.Ignore) > 0 || opts.Limits != (tameglob.Limits{}) {
		return false, false
	}
	list := findRecent(pattern, opts)
	if list == nil {
		return false, false
	}
	if match, ok = list.Quick(path); ok {
		return match, true
	}
	match, err := list.MatchBudget(path, tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: recentSteps}))
	return match, err == nil
}

// findRecent returns the compiled pattern, or nil if it is too costly to keep.
func findRecent(pattern string, opts *tameglob.Options) *rules.List {
	var flags uint8
	for i, on := range [...]bool{opts.DotGlob, opts.NoCaseGlob, opts.NoGlob, opts.NoGlobStar, opts.NoExtGlob, opts.NoBraces} {
		if on {
			flags |= 1 << i
		}
	}
	// A pattern may be in either of two neighbouring slots.
	slot := (maphash.String(recentSeed, pattern) + 2*uint64(flags)) % recentPatterns
	for _, i := range [...]uint64{slot, slot ^ 1} {
		if r := recent[i].Load(); r != nil && r.flags == flags && r.pattern == pattern {
			return r.list
		}
	}
	r := &recentPattern{pattern: strings.Clone(pattern), flags: flags}
	m := meter.For(tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: recentSteps}))
	if list, err := rules.One(r.pattern, opts, &m); err == nil {
		r.list = list
		list.Machine().SetCacheCap(recentCache)
	}
	if old := recent[slot].Swap(r); old != nil {
		recent[slot^1].Store(old)
	}
	return r.list
}
