package archive

import (
	"archive/tar"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
)

const (
	// headerBytes is what usually lies between two entries' contents: padding,
	// an extended header with one block of records, and the header itself.
	headerBytes = 4 * blockSize
	// recordsPerEntry is the number of pax records that count as one more entry.
	recordsPerEntry = 8
	// paddingBytes fills the last record of an archive with a large blocking factor.
	paddingBytes = 1 << 20
)

// GNU's entry types that package tar has no names for.
const (
	typeDumpDir     = 'D'
	typeMultiVolume = 'M'
	typeVolumeLabel = 'V'
)

// A tarStream charges for what is not contents. Package tar reads any number
// of extended headers, of a mebibyte each, within one call.
type tarStream struct {
	r io.Reader
	allowance
	// starved is true once a read has found nothing left.
	starved bool
	// inHeaders is true while package tar reads an entry's headers. Those may hold
	// pax records, lines such as "30 mtime=1700000000.123456789\n". Parsing costs
	// by the record, so newlines are counted.
	inHeaders bool
	records   int // of this entry, not yet charged
}

func (s *tarStream) Read(p []byte) (int, error) {
	n, err := s.r.Read(p)
	s.starved = s.starved || n == 0 && err == io.EOF
	if err := s.spend(n); err != nil {
		return 0, err
	}
	if s.inHeaders {
		s.records += bytes.Count(p[:n], []byte{'\n'})
		if err := s.budget.charge(&s.budget.entries, uint64(s.records/recordsPerEntry)); err != nil {
			return 0, err
		}
		s.records %= recordsPerEntry
	}
	return n, err
}

func readTar(t *tree, r io.Reader) error {
	stream := &tarStream{r: r, allowance: allowance{budget: t.budget}}
	tr := tar.NewReader(stream)
	for {
		stream.free, stream.inHeaders, stream.records = headerBytes, true, 0
		h, err := tr.Next()
		stream.free, stream.inHeaders = 0, false
		switch {
		case err == io.EOF && stream.starved:
			// Package tar takes the end of the input for the end of the archive.
			return fmt.Errorf("%w (there is no end marker)", corrupt("tar", err))
		case err == io.EOF:
			return readPadding(stream, "tar")
		case err != nil && !errors.Is(err, tar.ErrInsecurePath): // the tree checks names
			return corrupt("tar", err)
		}
		if err := addTar(t, h, tr, stream); err != nil {
			return inEntry(h.Name, err)
		}
	}
}

func addTar(t *tree, h *tar.Header, contents io.Reader, stream *tarStream) error {
	e := &entry{
		name: h.Name, mode: h.FileInfo().Mode() &^ fs.ModeType,
		modTime: h.ModTime, uid: h.Uid, gid: h.Gid, format: "tar",
	}
	switch h.Typeflag {
	case tar.TypeXGlobalHeader, typeVolumeLabel:
		return t.count(h.Name, "")
	case typeMultiVolume:
		return fmt.Errorf("%w: it continues a file from another volume", ErrFormat)
	case tar.TypeDir, typeDumpDir:
		e.mode |= fs.ModeDir
	case tar.TypeSymlink:
		e.mode, e.target = fs.ModeSymlink, h.Linkname
	case tar.TypeLink:
		e.hardLink, e.target = true, h.Linkname
	case tar.TypeChar, tar.TypeBlock, tar.TypeFifo:
	default: // POSIX reads an unknown type as a file
		e.size, e.contents = uint64(h.Size), contents
		stream.free = e.size // the tree charges for them
	}
	return t.add(e)
}

// readPadding reads to the end of the input, which verifies the checksum of a
// compressed stream. Anything but zeros there may be entries that would be lost, as
// when blocks in mid-archive were wiped.
func readPadding(r *tarStream, format string) error {
	r.free = paddingBytes
	buf := make([]byte, 4096)
	for {
		n, err := r.Read(buf)
		switch {
		case !allZero(buf[:n]):
			return fmt.Errorf("%w: there is data after the end of the %s stream", ErrCorrupt, format)
		case err == io.EOF:
			return nil
		case err != nil:
			return corrupt(format, err)
		}
	}
}
