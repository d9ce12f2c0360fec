package vfs

import (
	"bufio"
	"bytes"
	"io"
	"syscall"
)

// streamChunk is the size up to which a file is copied in one piece, and the
// size of the pieces of a larger one.
const streamChunk = 1 << 20

// A stream is the contents of an OpWrite that come from another file, and are
// too large to hold before it is known that there is room for them.
type stream struct {
	size   int64 // what the source claims
	source io.Reader
	// again, if not nil, reads the same bytes once more. With it a file that is
	// replaced stays whole until the new one is known to be readable, and to fit.
	again io.Reader

	taken bool
	err   error // the source's failure, under the source's name
}

// fill gives an OpWrite the contents of source, which claims a size: as data if
// they are small, and otherwise as a stream.
func (c *change) fill(source io.Reader, size int64) (err error) {
	if size <= streamChunk {
		if c.data, err = readUpTo(source, size, streamChunk); err != nil || len(c.data) <= streamChunk {
			return err
		}
		source, c.data = io.MultiReader(bytes.NewReader(c.data), source), nil
	}
	c.stream = &stream{size: size, source: source}
	return nil
}

// readUpTo reads r to its end, or to one byte past most. It expects size bytes.
func readUpTo(r io.Reader, size, most int64) ([]byte, error) {
	const mostAtOnce = 1 << 30 // fits an int of 32 bits
	var buf bytes.Buffer
	buf.Grow(int(min(max(size, 0), most, mostAtOnce)) + bytes.MinRead)
	_, err := buf.ReadFrom(io.LimitReader(r, max(most, most+1)))
	return buf.Bytes(), err
}

var errStreamTaken = &explainedError{"file was moved while it was being written", syscall.EAGAIN}

// take must come before the first Read. An operation is tried again after a link
// or a missing parent, and must not then write what is left of the source.
func (s *stream) take() error {
	if s.taken {
		return errStreamTaken
	}
	s.taken = true
	return nil
}

func (s *stream) Read(p []byte) (int, error) {
	n, err := s.source.Read(p)
	if err != nil && err != io.EOF {
		s.err = err
	}
	return n, err
}

// replace writes the stream over a regular file of old bytes. As [writeWhole]
// does, it starts with the part beyond the old end, which can be undone.
func (s *stream) replace(f File, old int64) (err error) {
	var head int64 // the bytes that are left for the second reading
	if s.again != nil {
		if head, err = io.Copy(io.Discard, io.LimitReader(s, old)); err != nil {
			return err
		}
	}
	tail, err := copyInChunks(io.NewOffsetWriter(f, head), s)
	if err != nil {
		_ = f.Truncate(old) // the first error is the one to report
		return err
	}
	if head > 0 {
		s.source = io.LimitReader(s.again, head)
		if n, err := copyInChunks(io.NewOffsetWriter(f, 0), s); err != nil {
			return err
		} else if n < head {
			return io.ErrUnexpectedEOF
		}
	}
	if head+tail < old {
		return f.Truncate(head + tail)
	}
	return nil
}

// copyInChunks gathers small reads, since a write may be a transaction.
func copyInChunks(w io.Writer, r io.Reader) (int64, error) {
	buffered := bufio.NewWriterSize(struct{ io.Writer }{w}, streamChunk)
	n, err := buffered.ReadFrom(r)
	if err != nil {
		return n, err
	}
	return n, buffered.Flush()
}
