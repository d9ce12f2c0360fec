package archive

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"strings"
)

// A zip is laid out as follows, and is read from its end. Each part starts with
// a signature, and has a fixed size before any names or comments.
//
//	a prefix, perhaps
//	for each entry: a local header, and the data
//	the index, or "central directory": a record for each entry
//	in a large zip: the zip64 end, and a locator that says where that is
//	the end, which says where the index is
const (
	localSignature   = "PK\x03\x04"
	recordSignature  = "PK\x01\x02"
	endSignature     = "PK\x05\x06"
	end64Signature   = "PK\x06\x06"
	locatorSignature = "PK\x06\x07"
	localHeaderBytes = 30
	endBytes         = 22
	end64Bytes       = 56
	locatorBytes     = 20
	// recordBytes is the size of a usual record of the index.
	recordBytes = 256
	// tailBytes is more than is searched for the index's end, twice over.
	tailBytes = 128 << 10
	// maxTargetBytes is the longest target that a symbolic link can have.
	maxTargetBytes = 4095
)

// A zipSource is the archive as package zip sees it. That package reads the
// whole index before it returns, so the caps are applied to its reads.
type zipSource struct {
	r *io.SectionReader
	allowance
	indexing bool
	records  uint64 // seen while indexing, with look-alikes in the tail
	last     int64  // offset of the last read

	// An entry takes four reads, so small ones share a window of the file.
	window []byte
	start  int64
}

func (s *zipSource) buffered(p []byte, offset int64) (int, error) {
	if len(p) >= cap(s.window) || offset < 0 {
		return s.r.ReadAt(p, offset)
	}
	if offset < s.start || offset-s.start > int64(len(s.window)-len(p)) {
		n, err := s.r.ReadAt(s.window[:cap(s.window)], offset)
		if s.window, s.start = s.window[:n], offset; n < len(p) {
			return copy(p, s.window), err
		}
	}
	return copy(p, s.window[offset-s.start:]), nil
}

func (s *zipSource) ReadAt(p []byte, offset int64) (int, error) {
	b := s.budget
	if err := b.stop(b.ctx.Err()); err != nil {
		return 0, err
	}
	s.last = offset
	n, err := s.buffered(p, offset)
	if err != nil && err != io.EOF {
		return 0, b.stop(err)
	}
	if !s.indexing {
		return n, err
	}
	// Package zip allocates for the number of records that this one claims.
	if n == end64Bytes && hasAt(p, 0, end64Signature) {
		if err := b.check(&b.entries, binary.LittleEndian.Uint64(p[32:])); err != nil {
			return 0, err
		}
	}
	found := uint64(bytes.Count(p[:n], []byte(recordSignature)))
	s.records += found
	s.free += found * recordBytes
	const lookAlikes = tailBytes / uint64(len(recordSignature))
	if err := b.check(&b.entries, max(s.records, lookAlikes)-lookAlikes); err != nil {
		return 0, err
	}
	if err := s.spend(n); err != nil {
		return 0, err
	}
	return n, err
}

var errNoZipEnd = errors.New("it has no end record")

// trimZip checks that there is an end record, and cuts off the prefix of a
// zip64 archive whose offsets do not count it. Package zip does that for other
// archives only.
func trimZip(whole *io.SectionReader, b *budget) (*io.SectionReader, error) {
	const longest = end64Bytes + locatorBytes + endBytes + 65<<10 // as far as package zip searches
	start := max(whole.Size()-longest, 0)
	tail := make([]byte, whole.Size()-start)
	if n, err := whole.ReadAt(tail, start); n < len(tail) {
		if err != io.EOF {
			err = b.stop(err)
		}
		return nil, err
	}
	end := bytes.LastIndex(tail, []byte(endSignature))
	if end < 0 {
		return nil, errNoZipEnd
	}
	locator := end - locatorBytes
	end64 := locator - end64Bytes
	if end64 < 0 || !hasAt(tail, locator, locatorSignature) || !hasAt(tail, end64, end64Signature) {
		return whole, nil
	}
	actual, claimed := uint64(start)+uint64(end64), binary.LittleEndian.Uint64(tail[locator+8:])
	prefix := int64(actual - min(claimed, actual))
	return io.NewSectionReader(whole, prefix, whole.Size()-prefix), nil
}

func badIndex(err error) error {
	return fmt.Errorf("%w: the zip index is cut off or damaged: %w", ErrCorrupt, err)
}

func readZip(t *tree, whole *io.SectionReader) error {
	b := t.budget
	b.read = uint64(whole.Size()) // a zip is not read in order, so all of it counts at once
	whole, err := trimZip(whole, b)
	if err != nil {
		return badIndex(err)
	}
	src := &zipSource{r: whole, allowance: allowance{b, tailBytes}, indexing: true, window: make([]byte, 0, 4096)}
	z, err := zip.NewReader(src, whole.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // the tree checks names
		return badIndex(err)
	}
	src.indexing = false

	// What the index admits to is refused before anything is unpacked.
	trial := *b
	room := uint64(whole.Size())
	for _, f := range z.File {
		if err := cmp.Or(trial.charge(&trial.entries, weight(f.Name, "")), trial.skip(f.UncompressedSize64)); err != nil {
			return inEntry(f.Name, b.stop(err))
		}
		// Entries that share their data could make a small file take for ever.
		if f.CompressedSize64 > room {
			return inEntry(f.Name, fmt.Errorf("%w: the zip entries overlap or lie outside the file", ErrCorrupt))
		}
		room -= f.CompressedSize64
	}
	slashed := separatorsOf(z.File)
	for i, f := range z.File {
		if err := addZip(t, src, f, slashed); err != nil {
			return inEntry(f.Name, err)
		}
		z.File[i] = nil // the index shrinks as the tree grows
	}
	return nil
}

var zipMethods = map[uint16]string{
	1: "shrink", 6: "implode", 9: "deflate64", 12: "bzip2", 14: "lzma", 93: "zstd", 95: "xz", 98: "ppmd",
}

func addZip(t *tree, src *zipSource, f *zip.File, slashed func(string) string) error {
	switch name := zipMethods[f.Method]; {
	case f.Flags&1 != 0:
		return fmt.Errorf("%w: it is encrypted", ErrFormat)
	case name != "":
		return fmt.Errorf("%w: it is compressed with %s", ErrFormat, name)
	case f.Method != zip.Store && f.Method != zip.Deflate:
		return fmt.Errorf("%w: it is compressed with zip method %d", ErrFormat, f.Method)
	}
	if err := checkLocalName(src, f); err != nil {
		return corrupt("zip", err)
	}
	e := zipEntry(&f.FileHeader, slashed)
	if e.mode.IsDir() {
		if f.UncompressedSize64 != 0 {
			return fmt.Errorf("%w: a directory has contents", ErrCorrupt)
		}
		return t.add(e)
	}
	r, err := f.Open()
	if err != nil {
		return corrupt("zip", err)
	}
	defer func() { _ = r.Close() }() // only read from
	contents := &summed{r: r, want: f.CRC32}
	if e.mode&fs.ModeSymlink == 0 {
		e.size, e.contents = f.UncompressedSize64, contents
		return t.add(e)
	}
	if f.UncompressedSize64 > maxTargetBytes {
		return fmt.Errorf("the link's target is longer than %d bytes", maxTargetBytes)
	}
	target, err := io.ReadAll(contents)
	if err != nil {
		return corrupt("zip", err)
	}
	e.target = string(target)
	return t.add(e)
}

// checkLocalName compares the name in the index, which no checksum covers,
// with the one before the entry's data.
func checkLocalName(src *zipSource, f *zip.File) error {
	// Package zip tells where that header is only by reading it.
	if _, err := f.DataOffset(); err != nil {
		return err
	}
	header := make([]byte, localHeaderBytes+len(f.Name))
	if n, err := src.ReadAt(header, src.last); n < len(header) {
		return err
	}
	// Some tools change the separators in only one of the two.
	local := strings.ReplaceAll(string(header[localHeaderBytes:]), `\`, "/")
	if !hasAt(header, 0, localSignature) || int(binary.LittleEndian.Uint16(header[26:])) != len(f.Name) ||
		local != strings.ReplaceAll(f.Name, `\`, "/") {
		return errors.New("its name differs between the zip index and its header")
	}
	return nil
}

// summed verifies a checksum of zero, which package zip takes for none, and
// explains that package's errors.
type summed struct {
	r         io.Reader
	sum, want uint32
}

func (s *summed) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	if s.want == 0 {
		s.sum = crc32.Update(s.sum, crc32.IEEETable, p[:n])
		if err == io.EOF && s.sum != 0 {
			err = zip.ErrChecksum
		}
	}
	if err == zip.ErrFormat {
		err = errors.New("it unpacks to more than the size in its header")
	}
	return n, err
}
