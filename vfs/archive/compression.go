package archive

import (
	"bufio"
	"compress/bzip2"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/klauspost/compress/zstd"
	"github.com/mikelolasagasti/xz"
)

// A compression is a way to pack a tar as a whole.
type compression struct {
	name string
	is   func(head []byte) bool
	// open returns the unpacked bytes. The reader must start no goroutine, since
	// it is never closed.
	open func(in *bufio.Reader, b *budget) (io.Reader, error)
}

var compressions = []compression{
	{"gzip", isGzip, openGzip},
	{"xz", isXz, openXz},
	{"zstd", isZstd, openZstd},
	{"bzip2", isBzip2, func(in *bufio.Reader, _ *budget) (io.Reader, error) { return bzip2.NewReader(in), nil }},
}

// compressionOf returns the compression that starts with head, or nil.
func compressionOf(head []byte) *compression {
	for i := range compressions {
		if compressions[i].is(head) {
			return &compressions[i]
		}
	}
	return nil
}

// A window is the recent output that a decoder holds, for the input to refer
// back to. xz and zstd let the input choose its size, up to gigabytes. That of
// gzip is 32 KiB, and bzip2 works in blocks of 900 kB.
const (
	// usualWindow is always allowed. It is the most that any level of either tool
	// asks for: xz -9 takes 64 MiB, and zstd --ultra -22 or --long 128 MiB.
	usualWindow = 128 << 20
	// largestWindow is that of zstd --long=31, or 1 GiB on a 32-bit machine.
	largestWindow = min(1<<31, math.MaxInt/2+1)
)

// window returns the largest window that is allowed.
func (b *budget) window() uint64 { return min(max(b.bytes.most(), usualWindow), largestWindow) }

func openXz(in *bufio.Reader, b *budget) (io.Reader, error) {
	return xz.NewReader(in, uint32(b.window()))
}

func openZstd(in *bufio.Reader, b *budget) (io.Reader, error) {
	// For a stream, the "memory" is the window too.
	return zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderLowmem(true),
		zstd.WithDecoderMaxWindow(b.window()), zstd.WithDecoderMaxMemory(b.window()))
}

func readCompressedTar(t *tree, in *bufio.Reader, c *compression) error {
	z := &unpacker{name: c.name, in: in, budget: t.budget}
	var err error
	if z.decoder, err = c.open(in, t.budget); err != nil {
		return z.explain(err)
	}
	unpacked := bufio.NewReaderSize(z, bufferSize)
	head, err := unpacked.Peek(blockSize)
	if err != nil && err != io.EOF {
		return err
	}
	if !isTar(head) {
		return fmt.Errorf("%w: the %s stream holds no tar archive", ErrFormat, c.name)
	}
	return readTar(t, unpacked)
}

// An unpacker reads from a decoder, and turns its errors into this package's.
type unpacker struct {
	name    string
	decoder io.Reader
	in      *bufio.Reader // what the decoder reads
	budget  *budget
	err     error
}

func (z *unpacker) Read(p []byte) (n int, _ error) {
	if z.err == nil {
		if n, z.err = z.decoder.Read(p); z.err != nil && z.err != io.EOF {
			z.err = z.explain(z.err)
		}
	}
	return n, z.err
}

// A compressed file may be several whole streams, one after another. These
// errors say that what follows the last is no further stream.
const errNoMoreBzip2 = bzip2.StructuralError("bad magic value in continuation file")

var errNoMoreGzip = errors.New("no further gzip stream")

func (z *unpacker) explain(err error) error {
	b := z.budget
	switch {
	case errors.Is(err, errNoMoreGzip), errors.Is(err, errNoMoreBzip2), errors.Is(err, zstd.ErrMagicMismatch):
		// A tar that writes to a pipe or a tape may add zeros. The xz decoder takes
		// them by itself.
		if err := readPadding(&tarStream{r: z.in, allowance: allowance{budget: b}}, z.name); err != nil {
			return err
		}
		return io.EOF
	case errors.Is(err, xz.ErrMemlimit), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		cause := b.bytes.exceeded()
		if b.window() == largestWindow {
			cause = ErrFormat
		}
		return b.stop(fmt.Errorf("the %s stream needs a window of more than %d bytes: %w", z.name, b.window(), cause))
	case errors.Is(err, xz.ErrOptions), errors.Is(err, xz.ErrUnsupportedCheck), errors.Is(err, zstd.ErrUnknownDictionary):
		return b.stop(fmt.Errorf("%w: the %s stream cannot be unpacked: %w", ErrFormat, z.name, err))
	case errors.Is(err, xz.ErrBuf):
		err = io.ErrUnexpectedEOF
	}
	return corrupt(z.name, err)
}

// gzipStreams reads all streams of a gzip file. Package gzip can do that too,
// but swallows the first bytes of whatever follows them.
type gzipStreams struct {
	in     *bufio.Reader
	stream gzip.Reader
}

func openGzip(in *bufio.Reader, _ *budget) (io.Reader, error) {
	z := &gzipStreams{in: in}
	return z, z.next()
}

func (z *gzipStreams) next() error {
	// A failed read is remembered by the input, and comes up again.
	if head, _ := z.in.Peek(2); !isGzip(head) {
		return errNoMoreGzip
	}
	err := z.stream.Reset(z.in)
	z.stream.Multistream(false)
	if err == io.EOF { // within the header
		return io.ErrUnexpectedEOF
	}
	return err
}

func (z *gzipStreams) Read(p []byte) (n int, err error) {
	for n == 0 && len(p) > 0 && err == nil {
		if n, err = z.stream.Read(p); err == io.EOF {
			err = z.next()
		}
	}
	return n, err
}
