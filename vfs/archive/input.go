package archive

import (
	"bytes"
	"io"
)

// bufferSize is the size of each read from the caller's reader.
const bufferSize = 64 << 10

// An input is the caller's reader, under the context and the budget.
type input struct {
	r      io.Reader
	budget *budget
	// whole is random access to the same bytes, or nil if r is a stream.
	whole *io.SectionReader
	// spare, if not nil, is a copy of what has been read from a stream, in case a
	// second pass is needed.
	spare *spool
}

func (in *input) Read(p []byte) (int, error) {
	b := in.budget
	if err := b.stop(b.ctx.Err()); err != nil {
		return 0, err
	}
	n, err := in.r.Read(p)
	if err != nil && err != io.EOF {
		err = b.stop(err)
	}
	b.read += uint64(n)
	if in.spare != nil {
		// A plain tar is larger than its contents, by its headers.
		if !b.bytes.fits(b.waived) || b.read > add(b.bytes.most(), (b.entries.used+1)*headerBytes+2*paddingBytes) {
			in.spare = nil
		} else {
			in.spare.write(p[:n])
		}
	}
	return n, err
}

// again returns all of the input for a second pass, or nil if it is gone.
func (in *input) again() *io.SectionReader {
	switch {
	case in.whole != nil:
		return io.NewSectionReader(in.whole, 0, in.whole.Size())
	case in.spare != nil:
		return in.spare.section()
	}
	return nil
}

// load copies a stream to memory, as a zip needs. r is what the stream has been
// read through so far. sawEntry says whether anything in it looked like a zip.
func (in *input) load(r io.Reader) (sawEntry bool, err error) {
	in.spare = nil
	all, buf := new(spool), make([]byte, bufferSize)
	for {
		n, err := io.ReadFull(r, buf)
		if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
			return sawEntry, err
		}
		sawEntry = sawEntry || bytes.Contains(buf[:n], []byte(localSignature))
		if err := in.budget.charge(&in.budget.bytes, uint64(n)); err != nil {
			return sawEntry, err
		}
		if all.write(buf[:n]); n < len(buf) {
			in.whole = all.section()
			return sawEntry, nil
		}
	}
}

// section returns random access to the rest of r, or nil if there is none.
func section(r io.Reader) *io.SectionReader {
	f, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := f.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil // a pipe
	}
	end, err := f.Seek(0, io.SeekEnd)
	if err != nil {
		return nil
	}
	// If this fails, what is then read from the end is an empty input.
	if _, err := f.Seek(start, io.SeekStart); err != nil || end <= start { // a device has no size
		return nil
	}
	return io.NewSectionReader(f, start, end-start)
}

// A spool holds bytes in pieces of bufferSize, so that growing copies nothing.
type spool struct {
	pieces [][]byte
	size   int64
}

func (s *spool) write(p []byte) {
	for len(p) > 0 {
		if s.size%bufferSize == 0 {
			s.pieces = append(s.pieces, make([]byte, bufferSize))
		}
		n := copy(s.pieces[len(s.pieces)-1][s.size%bufferSize:], p)
		p, s.size = p[n:], s.size+int64(n)
	}
}

func (s *spool) section() *io.SectionReader { return io.NewSectionReader(s, 0, s.size) }

// ReadAt leaves it to the section above to check the offsets.
func (s *spool) ReadAt(p []byte, offset int64) (n int, _ error) {
	for n < len(p) {
		at := offset + int64(n)
		n += copy(p[n:], s.pieces[at/bufferSize][at%bufferSize:])
	}
	return n, nil
}
