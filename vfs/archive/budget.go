package archive

import (
	"cmp"
	"context"
	"io"

	"github.com/tameglob/tameglob"
)

// With the defaults a tree holds at most about 160 MiB of contents, as the
// allocator rounds them, and 70 MiB of entries. The collector lets the heap
// grow to twice that, which is under 512 MiB.
const (
	defaultMaxBytes   = 128 << 20
	defaultMaxEntries = 150_000
)

const bufferSize = 64 << 10

// A budget holds the caps and the context of one archive.
type budget struct {
	ctx            context.Context
	entries, bytes account
	// stopped is why reading was ended from outside the decoders: a cap, the
	// context or the caller's reader. They would make it look like corruption.
	stopped error
}

type account struct {
	limit tameglob.Limit
	max   int
	used  uint64
}

func newBudget(ctx context.Context, opts *Options) *budget {
	return &budget{
		ctx:     ctx,
		entries: account{limit: MaxArchiveEntries, max: cmp.Or(opts.MaxArchiveEntries, defaultMaxEntries)},
		bytes:   account{limit: MaxArchiveBytes, max: cmp.Or(opts.MaxArchiveBytes, defaultMaxBytes)},
	}
}

func (b *budget) stop(err error) error {
	if b.stopped == nil {
		b.stopped = err
	}
	return b.stopped
}

// check fails if reading has been ended, or n more would pass the account's cap.
func (b *budget) check(a *account, n uint64) error {
	if a.max != tameglob.Unlimited && n > uint64(max(a.max, 0))-a.used {
		return b.stop(&tameglob.LimitError{Limit: a.limit, Value: a.max})
	}
	return b.stop(b.ctx.Err())
}

func (b *budget) charge(a *account, n uint64) error {
	err := b.check(a, n)
	if err == nil {
		a.used += n
	}
	return err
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

// source is the caller's reader, under the context.
type source struct {
	r      io.Reader
	budget *budget
}

func (s *source) Read(p []byte) (int, error) {
	if err := s.budget.stop(s.budget.ctx.Err()); err != nil {
		return 0, err
	}
	n, err := s.r.Read(p)
	if err != nil && err != io.EOF {
		err = s.budget.stop(err)
	}
	return n, err
}

// spool copies a stream to memory, in pieces, so that growing copies nothing.
func spool(r io.Reader, b *budget) (*io.SectionReader, error) {
	var all pieces
	for size := int64(0); ; {
		piece := make([]byte, bufferSize)
		n, err := io.ReadFull(r, piece)
		if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
			return nil, err
		}
		if err := b.charge(&b.bytes, uint64(n)); err != nil {
			return nil, err
		}
		all, size = append(all, piece), size+int64(n)
		if n < len(piece) {
			return io.NewSectionReader(all, 0, size), nil
		}
	}
}

// pieces are of bufferSize each. The section above them checks the offsets.
type pieces [][]byte

func (all pieces) ReadAt(p []byte, offset int64) (n int, _ error) {
	for n < len(p) {
		at := offset + int64(n)
		n += copy(p[n:], all[at/bufferSize][at%bufferSize:])
	}
	return n, nil
}
