package archive

import (
	"errors"
	"io/fs"

	"github.com/tameglob/tameglob/vfs"
)

// A Selection says which files keep their contents. Every other file is
// skipped: it has its name, size, mode and time, and its checksum is verified,
// but opening it fails with [ErrSkipped], unless it is empty. The zero value
// skips all files, which is enough for listing and matching.
type Selection struct {
	// Keep reports whether a file's contents are wanted. It gets the name in the
	// tree, after StripTop, and may be asked more than once. Nil keeps none.
	//
	// If the name is a hard or a symbolic link, the file that it leads to is
	// kept. That may have been skipped by then, and the archive is then read a
	// second time. A reader that cannot seek is copied to memory for this, as
	// long as all contents so far would have fitted in MaxArchiveBytes. Past that
	// point, such a file stays skipped.
	Keep func(name string) bool
	// Ratio is how many bytes may be skipped for each byte of the archive that has
	// been read. Only those beyond it count towards MaxArchiveBytes. The default
	// is 100: source code packs about 10 to 1, and a bomb 1,000 to 1 or more.
	// [tameglob.Unlimited] makes all free, and any other negative value none.
	Ratio int
}

// ErrSkipped matches the error for opening a file whose contents a [Selection]
// did not keep.
var ErrSkipped = errors.New("the contents were skipped when the archive was read")

// A selector applies a Selection during one pass over an archive. Files are
// known by their inode numbers in the Memory, which are the same on each pass.
type selector struct {
	*Selection                  // nil keeps everything
	linked     map[uint64]bool  // files to keep for a link's sake, found by the first pass
	skipped    map[uint64]int64 // their sizes
	links      []string         // the links that Keep wants
	heaviest   uint64           // the greatest weight of any symbolic link
}

func (s *selector) wants(name string) bool { return s.Keep != nil && s.Keep(name) }

// skips decides on a file that has just been made, and remembers it if it is
// skipped.
func (s *selector) skips(name string, f fs.File, size int64) (bool, error) {
	if s.Selection == nil || size == 0 || s.wants(name) {
		return false, nil
	}
	info, err := f.Stat()
	if err != nil || s.linked[inode(info)] {
		return false, err
	}
	s.skipped[inode(info)] = size
	return true, nil
}

// sawLink notes a hard link, whose target is "", or a symbolic link.
func (s *selector) sawLink(name, target string) {
	if s.Selection == nil {
		return
	}
	if target != "" {
		s.heaviest = max(s.heaviest, weight(name, target))
	}
	if s.wants(name) {
		s.links = append(s.links, name)
	}
}

// missed returns the skipped files that wanted links lead to.
func (s *selector) missed(mem *vfs.Memory, b *budget) (map[uint64]bool, error) {
	files := map[uint64]bool{}
	// Following a link takes time by the length of all links on its way, so each
	// counts as the heaviest does, on an account of their own.
	followed := account{limit: b.entries.limit, max: b.entries.max}
	for _, name := range s.links {
		if err := b.charge(&followed, s.heaviest); err != nil {
			return nil, err
		}
		// A Memory fails only if the link is broken, and then leads to no file.
		if info, err := mem.Stat(name); err == nil && s.skipped[inode(info)] > 0 {
			files[inode(info)] = true
		}
	}
	return files, nil
}

func inode(info fs.FileInfo) uint64 {
	meta, _ := vfs.MetaOf(info)
	return meta.Ino
}
