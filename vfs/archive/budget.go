package archive

import (
	"cmp"
	"context"
	"math"
	"math/bits"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
)

// With the defaults a tree holds at most about 160 MiB of contents, as the
// allocator rounds them, and 70 MiB of entries. The collector lets the heap
// grow to twice that, which is under 512 MiB.
const (
	defaultMaxBytes   = 128 << 20
	defaultMaxEntries = 150_000
	defaultRatio      = 100 // see Selection.Ratio
)

// A budget holds the caps and the context of one pass over an archive.
type budget struct {
	ctx            context.Context
	entries, bytes account

	// Skipped contents are free up to ratio times the bytes read of the archive.
	// With a ratio of 100, after 1 MB of the archive and 130 MB of skipped
	// contents, 100 MB have been waived and 30 MB charged to bytes.
	ratio, read, waived uint64

	// stopped is why reading was ended from outside the decoders: a cap, the
	// context or the caller's reader. They would make it look like corruption.
	stopped error
}

// An account is one cap, and what has been charged to it.
type account struct {
	limit tameglob.Limit
	max   int // as in Options
	used  uint64
}

// amount turns a cap as in Options into the number that it allows.
func amount(n int) uint64 {
	if n == tameglob.Unlimited {
		return math.MaxUint64
	}
	return uint64(max(n, 0))
}

// add and multiply stop at the greatest number, since sizes are a stranger's.
func add(a, b uint64) uint64 { return a + min(b, math.MaxUint64-a) }

func multiply(a, b uint64) uint64 {
	if high, low := bits.Mul64(a, b); high == 0 {
		return low
	}
	return math.MaxUint64
}

func (a *account) most() uint64       { return amount(a.max) }
func (a *account) fits(n uint64) bool { return add(a.used, n) <= a.most() }
func (a *account) exceeded() error    { return &tameglob.LimitError{Limit: a.limit, Value: a.max} }

func newBudget(ctx context.Context, opts *Options) *budget {
	b := &budget{
		ctx:     meter.Yielding(ctx),
		entries: account{limit: MaxArchiveEntries, max: cmp.Or(opts.MaxArchiveEntries, defaultMaxEntries)},
		bytes:   account{limit: MaxArchiveBytes, max: cmp.Or(opts.MaxArchiveBytes, defaultMaxBytes)},
	}
	if opts.Contents != nil {
		b.ratio = amount(cmp.Or(opts.Contents.Ratio, defaultRatio))
	}
	return b
}

// stop ends the reading, unless err is nil, and returns the first reason given.
func (b *budget) stop(err error) error {
	if b.stopped == nil {
		b.stopped = err
	}
	return b.stopped
}

// check fails if reading has been ended, or n more would pass the account's cap.
func (b *budget) check(a *account, n uint64) error {
	if !a.fits(n) {
		return b.stop(a.exceeded())
	}
	return b.stop(b.ctx.Err())
}

func (b *budget) charge(a *account, n uint64) error {
	err := b.check(a, n)
	if err == nil {
		a.used = add(a.used, n)
	}
	return err
}

// waivable returns how many of n more skipped bytes are free, once read bytes of
// the archive have been read.
func (b *budget) waivable(n, read uint64) uint64 {
	return min(n, max(multiply(b.ratio, read), b.waived)-b.waived)
}

// skip accounts for n bytes of contents that were unpacked and not kept.
func (b *budget) skip(n uint64) error {
	free := b.waivable(n, b.read)
	b.waived += free
	return b.charge(&b.bytes, n-free)
}

// An allowance is a number of bytes that may be read for free, such as those
// of an ordinary header. What goes beyond it is charged.
type allowance struct {
	budget *budget
	free   uint64
}

func (a *allowance) spend(n int) error {
	free := min(a.free, uint64(n))
	a.free -= free
	return a.budget.charge(&a.budget.bytes, uint64(n)-free)
}
