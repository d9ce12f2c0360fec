// Package archive reads a zip, tar or tar.gz archive into a read-only file
// system in memory. Nothing is written to disk.
//
// Archives may come from strangers. Each is read to its end and its checksums
// are verified before anything is returned, so the result is the whole tree or
// an error. Entries and unpacked bytes are capped. An entry whose name is
// absolute, holds "..", or leads through a link is refused.
//
// The tree is the one that unpacking would give, with links, modes, times and
// owners: missing directories are implied, and of repeated entries the last
// wins. A device or a FIFO becomes an empty file.
package archive

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
)

// Options adjust how an archive is read. A nil pointer and a zero field mean
// the default. [tameglob.Unlimited] lifts a cap, and any other negative value
// allows nothing.
type Options struct {
	// StripTop makes the archive's single top directory the root, as suits a
	// repository's tarball. Anything beside that directory is an error.
	StripTop bool
	// MaxArchiveEntries caps the entries, repeated ones and implied directories
	// included. An entry counts once more for each 128 bytes of its name and
	// link target, each 24 directories above it, and each 8 records of its pax
	// headers. The default is 150,000.
	MaxArchiveEntries int
	// MaxArchiveBytes caps the unpacked contents of all entries, with the holes
	// of sparse files. Headers and padding count where they are larger than
	// usual. The default is 128 MiB.
	MaxArchiveBytes int
}

// Passing a cap is a [*tameglob.LimitError] with one of these as its Limit. It
// matches [tameglob.ErrLimit].
const (
	MaxArchiveEntries tameglob.Limit = "MaxArchiveEntries"
	MaxArchiveBytes   tameglob.Limit = "MaxArchiveBytes"
)

var (
	// ErrFormat matches the error for input that is no zip, tar or tar.gz
	// archive, or that uses a compression or an encryption that is not supported.
	ErrFormat = errors.New("unsupported format")
	// ErrCorrupt matches the error for an archive that is damaged or cut off.
	ErrCorrupt = errors.New("corrupt archive")
)

// Open reads the archive in a file of the host. The file is closed when Open
// returns.
func Open(ctx context.Context, file string, opts *Options) (*vfs.FS, error) {
	f, err := os.Open(file)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }() // only read from
	fsys, err := Read(ctx, f, opts)
	if err != nil {
		return nil, &fs.PathError{Op: "unpack", Path: file, Err: err}
	}
	return fsys, nil
}

// Read reads an archive from the rest of r, and tells its format by its
// content. The context is checked between reads.
//
// A zip archive has its index at its end. Unless r is an [io.ReaderAt] and an
// [io.Seeker], it is first copied to memory, and the copy counts towards
// MaxArchiveBytes.
func Read(ctx context.Context, r io.Reader, opts *Options) (*vfs.FS, error) {
	if opts == nil {
		opts = &Options{}
	}
	b := newBudget(ctx, opts)
	t := newTree(b, opts.StripTop)
	if err := unpack(t, r); err != nil {
		if b.stopped != nil {
			return nil, b.stopped
		}
		return nil, err
	}
	return t.finish()
}

func unpack(t *tree, r io.Reader) error {
	whole := section(r) // before anything is read
	in := bufio.NewReaderSize(&source{r, t.budget}, bufferSize)
	head, err := in.Peek(blockSize)
	if err != nil && err != io.EOF {
		return err
	}
	switch {
	case isTar(head):
		return readTar(t, in)
	case isGzip(head):
		return readTarGzip(t, in)
	case !isZip(head):
		return fmt.Errorf("%w: the input %s", ErrFormat, describe(head))
	case whole == nil:
		if whole, err = spool(in, t.budget); err != nil {
			return err
		}
	}
	return readZip(t, whole)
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
	if _, err := f.Seek(start, io.SeekStart); err != nil {
		return nil
	}
	return io.NewSectionReader(f, start, end-start)
}

// corrupt reports an error of a decoder.
func corrupt(format string, err error) error {
	if err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("%w: the %s data is cut off: %w", ErrCorrupt, format, io.ErrUnexpectedEOF)
	}
	if errors.Is(err, ErrCorrupt) {
		return err
	}
	return fmt.Errorf("%w: %w", ErrCorrupt, err)
}

// inEntry adds the name of an entry, quoted and shortened, to an error.
func inEntry(name string, err error) error {
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
		limit.Path = name
		return limit
	}
	if p, ok := errors.AsType[*fs.PathError](err); ok {
		err = p.Err // its path is not quoted
	}
	return fmt.Errorf("entry %.256q: %w", name, err)
}
