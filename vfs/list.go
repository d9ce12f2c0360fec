package vfs

import (
	"io"
	"io/fs"

	"github.com/tameglob/tameglob/internal/fsnorm"
)

// ListFS is a file system that lists in pages, without allocating for each
// entry. It serves raw directory reads and an object store's prefix queries
// alike. Walks use it where it exists.
type ListFS interface {
	fs.FS

	// List starts a listing of the directory name, following links. Anything
	// but a directory is an error, here or from the first page, and is never
	// opened. List and the first page are one operation of a budget.
	List(name string, hint ListHint) (Lister, error)

	// Traits describes the file system. It does no I/O.
	Traits() Traits
}

// A ListHint says which entries the caller wants. A file system may ignore
// any part of it, and the caller checks every entry that it gets.
type ListHint struct {
	// Prefix starts every name, in the directory itself, that the caller wants.
	Prefix string
	// Deep says that the caller will read everything below those names too.
	Deep bool
}

// A Lister is a listing in progress, for one goroutine at a time.
type Lister interface {
	// Next fills page with the next entries, about 1,000 at most, in any
	// order. It overwrites every field, and reuses the space of page.Entries.
	// A page may be empty without being the last.
	Next(page *Page) error
	// Close ends the listing, whether or not it was read to its end.
	Close() error
}

// A Splitter is a listing that can be cut in two at any place, as an object
// store's can. A walk uses that to jump over what cannot match, and to read
// several ranges of one listing side by side. A listing that is not deep should
// be a Splitter only if [ListHint.Deep] would be honoured for its directory.
//
// Places are keys. The key of an entry, file or directory, is its Name and a
// slash, and keys compare by their bytes: "a.txt/" < "a/" < "a/b/" < "ab/".
type Splitter interface {
	Lister

	// Split ends this listing before key, and returns the rest of it: the
	// entries from key on that no page has given yet. It does no I/O. If it
	// cannot split, it returns nil and changes nothing.
	//
	// The rest reports [Page.Sorted], so a walk starts with Split("") and closes
	// the empty half. A file whose name is a shorter start of key, as "a" is of
	// "a.b/", may be in neither half, unless a page had already gone past that
	// name.
	Split(key string) Splitter
}

// A Page is a part of a listing.
type Page struct {
	// Entries never include "." or "..". Outside a deep listing, no name is
	// repeated on this page or another.
	Entries []Entry
	// Last says that no page follows.
	Last bool
	// Deep, the same on every page of a listing, says that [ListHint.Deep] was
	// honoured. Names are then slash-separated paths below the directory.
	// Their parents need no entries of their own, and a directory hides a file
	// of the same name.
	Deep bool
	// Sorted says that the listing came from [Splitter.Split], and that its
	// entries so far are in the order of their keys. Each directory then has one
	// entry of its own, and the files that directories hide are left out.
	Sorted bool
}

// An Entry is a name in a listing.
type Entry struct {
	Name string
	// Type holds the type bits of the entry itself, not of a link's target.
	// [fs.ModeIrregular] says that only an Lstat can tell.
	Type fs.FileMode
	// Info is what Lstat would return, if the listing gave it for free, or nil.
	Info fs.FileInfo
}

// Traits tell walks and wrappers what a file system is good at.
type Traits struct {
	// Workers is the number of listings that it pays to run at once. 0 is 1.
	Workers int
	// NoLinks promises that there are no symbolic links, which spares callers
	// the search for them.
	NoLinks bool
	// Billed says that each operation costs money, as a request to an object
	// store does. A wrapper over several file systems is billed if any is.
	Billed bool
}

// pageSize is the number of entries after which a page is full.
const pageSize = 1000

// TraitsOf returns the traits of any file system.
func TraitsOf(fsys fs.FS) Traits {
	if l, ok := fsys.(ListFS); ok {
		return l.Traits()
	}
	_, links := fsys.(fs.ReadLinkFS)
	return Traits{NoLinks: !links}
}

// List starts a listing of a directory of any file system, with one call into
// it. Without [ListFS] that call is ReadDir or Open, so the caller should know
// that name is no FIFO.
func List(fsys fs.FS, name string, hint ListHint) (Lister, error) {
	if fsys == nil {
		return nil, pathError("readdir", name, errUnset)
	} else if l, ok := fsys.(ListFS); ok {
		return l.List(name, hint)
	}
	// os.DirFS's ReadDir holds a whole directory at once, while its files page.
	if r, ok := fsys.(fs.ReadDirFS); ok && !fsnorm.IsDirFS(fsys) {
		entries, err := r.ReadDir(name)
		if err != nil {
			return nil, fsnorm.Err(err)
		}
		return &plainLister{ahead: entries}, nil
	}
	f, err := fsys.Open(name)
	if err != nil {
		return nil, fsnorm.Err(err)
	}
	dir, ok := f.(fs.ReadDirFile)
	if !ok {
		_ = f.Close() // nothing was read
		return nil, &fs.PathError{Op: "readdir", Path: name, Err: errNotDir}
	}
	return &plainLister{file: dir, more: true}, nil
}

// plainLister pages a directory of a file system without ListFS.
type plainLister struct {
	file  fs.ReadDirFile // nil if ahead held everything from the start
	more  bool           // file has not reported its end
	ahead []fs.DirEntry  // read and not yet handed out
}

func (l *plainLister) Next(page *Page) error {
	*page = Page{Entries: page.Entries[:0]}
	// Reading one entry past the page tells whether this page is the last.
	for l.more && len(l.ahead) <= pageSize {
		entries, err := l.file.ReadDir(pageSize + 1 - len(l.ahead))
		if err != nil && err != io.EOF {
			return err
		}
		l.more = err == nil && len(entries) > 0
		if len(l.ahead) == 0 {
			l.ahead = entries
		} else {
			l.ahead = append(l.ahead[:len(l.ahead):len(l.ahead)], entries...)
		}
	}
	n := min(len(l.ahead), pageSize)
	for _, e := range l.ahead[:n] {
		if name := e.Name(); name != "." && name != ".." {
			typ, info := fsnorm.Type(e)
			page.Entries = append(page.Entries, Entry{Name: name, Type: typ, Info: info})
		}
	}
	l.ahead = l.ahead[n:]
	page.Last = len(l.ahead) == 0
	return nil
}

func (l *plainLister) Close() error {
	if l.file == nil {
		return nil
	}
	return l.file.Close()
}
