package tameglob

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/tameglob/tameglob/internal/brief"
)

// Unlimited is the value of a field of [Limits] that lifts that limit.
const Unlimited = -1

// Limits bound what a call may cost. A zero field is the default, and
// [Unlimited] lifts the limit. Any other negative value allows nothing.
// Passing a limit is a [*LimitError]; it never changes an answer silently.
type Limits struct {
	// MaxGlobOperations counts calls into the file system: a directory listing
	// (one more for each further page of about 1,000 entries), a stat, a link
	// read. Each is charged before it is made. The default is 100,000.
	MaxGlobOperations int
	// MaxEntries counts directory entries looked at. The default is 10,000,000.
	MaxEntries int
	// MaxResults counts paths collected for return. Streams collect none. The
	// default is 1,000,000.
	MaxResults int
	// MaxPathBytes bounds the bytes of paths held at once: results, brace
	// words and the walker's queue. The default is 256 MiB.
	MaxPathBytes int
	// MaxDepth bounds how far below its start a walk reads directories. The
	// default is 1,024.
	MaxDepth int
	// MaxPatternBytes bounds the length of one pattern. The default is 64 KiB.
	MaxPatternBytes int
	// MaxNesting bounds groups and braces inside one another. The default is 64.
	MaxNesting int
	// MaxBraceWords counts words from brace expansion, before any is built.
	// The default is 100,000.
	MaxBraceWords int
	// MaxMatchSteps counts work in the matcher, compiling and building states
	// included. A step is about one byte scanned. The default is 500,000,000,
	// about a second's work.
	MaxMatchSteps int
}

// A Limit names a field of [Limits].
type Limit string

// The limits, by the names of their fields.
const (
	MaxGlobOperations Limit = "MaxGlobOperations"
	MaxEntries        Limit = "MaxEntries"
	MaxResults        Limit = "MaxResults"
	MaxPathBytes      Limit = "MaxPathBytes"
	MaxDepth          Limit = "MaxDepth"
	MaxPatternBytes   Limit = "MaxPatternBytes"
	MaxNesting        Limit = "MaxNesting"
	MaxBraceWords     Limit = "MaxBraceWords"
	MaxMatchSteps     Limit = "MaxMatchSteps"
)

// ErrLimit matches every [*LimitError] in [errors.Is].
var ErrLimit = errors.New("limit exceeded")

// A LimitError reports that a call would have passed one of its [Limits].
type LimitError struct {
	Limit Limit  // which limit
	Value int    // what it was set to
	Path  string // the path or the pattern at which it was reached, if any
}

// Error names the limit, its value and the path, quoted and shortened.
func (e *LimitError) Error() string {
	msg := fmt.Sprintf("limit %s (%d) exceeded", e.Limit, e.Value)
	if e.Value < Unlimited {
		msg = fmt.Sprintf("limit %s (%d) is negative and allows nothing", e.Limit, e.Value)
	}
	if e.Path == "" {
		return msg
	}
	return msg + " at " + brief.Quote(e.Path)
}

// Unwrap returns [ErrLimit].
func (e *LimitError) Unwrap() error { return ErrLimit }

// A Budget enforces [Limits] over any number of calls and reports what they
// used. It is safe for concurrent use. The zero Budget has the default limits.
// So has a nil one, which keeps no count: each call of a method starts afresh.
//
// Operations, entries, results, brace words and match steps add up over the
// budget's life. Path bytes are given back when a call returns. Depth, pattern
// bytes and nesting bound each walk or pattern by itself.
type Budget struct {
	limits Limits

	earnsOperations, earnsSteps atomic.Bool

	operations, entries, results, words, steps atomic.Int64 // totals
	held                                       atomic.Int64 // path bytes now
	pathBytes, depth, patternBytes, nesting    atomic.Int64 // peaks
	earnedOperations, earnedSteps              atomic.Int64 // the part of a total that does not count
}

// NewBudget returns an unused budget.
func NewBudget(limits Limits) *Budget { return &Budget{limits: limits} }

// orNew returns b, or an unused default budget for nil.
func (b *Budget) orNew() *Budget {
	if b == nil {
		return new(Budget)
	}
	return b
}

// account returns a limit's value and the counter that Used reports, or nil
// for a name that is no limit.
func (b *Budget) account(limit Limit) (value int, used *atomic.Int64) {
	var fallback int
	switch l := &b.limits; limit {
	case MaxGlobOperations:
		value, fallback, used = l.MaxGlobOperations, 100_000, &b.operations
	case MaxEntries:
		value, fallback, used = l.MaxEntries, 10_000_000, &b.entries
	case MaxResults:
		value, fallback, used = l.MaxResults, 1_000_000, &b.results
	case MaxPathBytes:
		value, fallback, used = l.MaxPathBytes, 256<<20, &b.pathBytes
	case MaxDepth:
		value, fallback, used = l.MaxDepth, 1024, &b.depth
	case MaxPatternBytes:
		value, fallback, used = l.MaxPatternBytes, 64<<10, &b.patternBytes
	case MaxNesting:
		value, fallback, used = l.MaxNesting, 64, &b.nesting
	case MaxBraceWords:
		value, fallback, used = l.MaxBraceWords, 100_000, &b.words
	case MaxMatchSteps:
		// A warm table lookup takes about 2 ns, so this is about a second.
		value, fallback, used = l.MaxMatchSteps, 500_000_000, &b.steps
	}
	if value == 0 {
		value = fallback
	}
	return value, used
}

// Max returns the value of a limit, with the default filled in.
func (b *Budget) Max(limit Limit) int {
	value, _ := b.orNew().account(limit)
	return value
}

// Used returns how much of a limit has been used: the total of one that adds
// up, with what was earned back, and the highest value seen of the others.
func (b *Budget) Used(limit Limit) int {
	_, used := b.orNew().account(limit)
	if used == nil {
		return 0
	}
	return int(min(used.Load(), math.MaxInt))
}

// Charge takes n from a limit, so that a caller's own work can share the
// budget. If that would pass the limit it takes nothing and returns a
// [*LimitError]. A negative n gives back what was taken. For the limits that
// bound each walk or pattern by itself, n is the size to check.
func (b *Budget) Charge(limit Limit, n int) error {
	b = b.orNew()
	value, used := b.account(limit)
	if used == nil {
		return fmt.Errorf("unknown limit %q", string(limit))
	}
	most := int64(max(value, 0))
	if value == Unlimited {
		most = math.MaxInt64
	} else if earned := b.earned(limit); earned != nil {
		most += min(earned.Load(), math.MaxInt64-most)
	}
	level, ok := int64(n), int64(n) <= most
	switch limit {
	case MaxDepth, MaxPatternBytes, MaxNesting:
	case MaxPathBytes:
		level, ok = add(&b.held, level, most)
	default:
		if _, ok = add(used, level, most); ok {
			return nil
		}
	}
	if !ok {
		return &LimitError{Limit: limit, Value: value}
	}
	for peak := used.Load(); level > peak && !used.CompareAndSwap(peak, level); {
		peak = used.Load()
	}
	return nil
}

// Left returns how much more may be charged to a limit, or [math.MaxInt] if it
// is lifted.
func (b *Budget) Left(limit Limit) int {
	b = b.orNew()
	value, used := b.account(limit)
	var taken int64
	switch {
	case value == Unlimited:
		return math.MaxInt
	case limit == MaxPathBytes:
		taken = b.held.Load()
	case used != nil && limit != MaxDepth && limit != MaxPatternBytes && limit != MaxNesting:
		taken = used.Load()
	}
	if earned := b.earned(limit); earned != nil {
		taken -= earned.Load()
	}
	return int(max(int64(value)-max(taken, 0), 0))
}

// add moves a counter by n unless that would take it above most.
func add(counter *atomic.Int64, n, most int64) (now int64, ok bool) {
	for {
		old := counter.Load()
		if n > most-old {
			return old, false
		}
		if now = max(old+n, 0); counter.CompareAndSwap(old, now) {
			return now, true
		}
	}
}
