// Package archive reads a zip or a tar into a read-only file system in memory.
// The tar may be compressed with gzip, xz, zstd or bzip2. Nothing is written to
// disk. A [Selection] leaves out the contents that are not needed, so that an
// archive of gigabytes can be listed in megabytes.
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
	"cmp"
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
	// usual, and skipped contents where they pass [Selection.Ratio]. The default
	// is 128 MiB. A larger value also allows an xz or zstd window of that size.
	MaxArchiveBytes int
	// Contents says which files keep their contents. By default all do.
	Contents *Selection
}

// Passing a cap is a [*tameglob.LimitError] with one of these as its Limit. It
// matches [tameglob.ErrLimit].
const (
	MaxArchiveEntries tameglob.Limit = "MaxArchiveEntries"
	MaxArchiveBytes   tameglob.Limit = "MaxArchiveBytes"
)

var (
	// ErrFormat matches the error for input that is no zip or tar archive, or that
	// uses a compression or an encryption that is not supported.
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
	if ctx == nil || r == nil {
		return nil, fmt.Errorf("%w: the context or the reader is nil", fs.ErrInvalid)
	}
	if opts == nil {
		opts = &Options{}
	}
	in := &input{r: r, whole: section(r)}
	if in.whole == nil && opts.Contents != nil && opts.Contents.Keep != nil {
		in.spare = new(spool)
	}
	t, err := unpack(ctx, in, opts, nil)
	if err != nil {
		return nil, err
	}
	if again := in.again(); again != nil {
		missed, err := t.selector.missed(t.mem, t.budget)
		if len(missed) > 0 {
			t, err = unpack(ctx, &input{r: again, whole: again}, opts, missed)
		}
		if err != nil {
			return nil, err
		}
	}
	return t.finish()
}

// unpack makes one pass over an archive. It keeps the contents of the linked
// files, besides those that opts select.
func unpack(ctx context.Context, in *input, opts *Options, linked map[uint64]bool) (*tree, error) {
	in.budget = newBudget(ctx, opts)
	t := newTree(in.budget, opts, linked)
	if in.whole != nil {
		t.archiveSize = uint64(in.whole.Size())
	}
	if err := readAnyFormat(t, in); err != nil {
		return nil, cmp.Or(in.budget.stopped, err)
	}
	return t, nil
}

func readAnyFormat(t *tree, in *input) error {
	buffered := bufio.NewReaderSize(in, bufferSize)
	head, err := buffered.Peek(blockSize)
	if err != nil && err != io.EOF {
		return err
	}
	if isTar(head) {
		return readTar(t, buffered)
	}
	if c := compressionOf(head); c != nil {
		return readCompressedTar(t, buffered, c)
	}
	// What is left can only be a zip. One that follows a prefix, such as the
	// program of a self-extractor, is known by its end alone.
	plainZip, unknown := isZip(head), fmt.Errorf("%w: the input %s", ErrFormat, describe(head))
	if otherFormat(head) != "" {
		return unknown
	}
	if in.whole == nil {
		sawEntry, err := in.load(buffered)
		if errors.Is(err, tameglob.ErrLimit) && !plainZip && !sawEntry {
			t.budget.stopped = unknown // a higher cap would not help
		}
		if err != nil {
			return err
		}
	}
	err = readZip(t, in.whole)
	if errors.Is(err, errNoZipEnd) && !plainZip {
		return unknown
	}
	return err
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
