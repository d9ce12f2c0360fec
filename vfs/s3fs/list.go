package s3fs

import (
	"errors"
	"io/fs"
	"slices"
	"strings"
	"syscall"
	"unicode/utf8"

	"github.com/tameglob/tameglob/vfs"
)

// Traits says that listings pay to run side by side, that there are no links,
// and that requests cost money.
func (f *FS) Traits() vfs.Traits { return vfs.Traits{Workers: 16, NoLinks: true, Billed: true} }

// List starts a listing, and honours both hints. It sends nothing; each page
// is one request, and a refusal costs up to two more to find out its reach.
// The listing is a [vfs.Splitter].
//
// The store cannot tell a missing directory from a file or, with a name
// prefix, from a directory without such names. The first two are
// [fs.ErrNotExist]; with a prefix all three are an empty listing.
func (f *FS) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	key, err := f.key("readdir", name)
	if err != nil {
		return nil, err
	}
	l := &lister{name: name, dir: key}
	if name != "." {
		l.dir += "/"
	}
	prefix, _, _ := strings.Cut(hint.Prefix, "/")
	prefix = l.dir + sendable(prefix, maxKeyBytes-len(l.dir))
	l.query = query{fsys: f, prefix: prefix, flat: hint.Deep}
	return l, nil
}

// sendable cuts a prefix down to what a request can carry: whole characters, in
// at most room bytes.
func sendable(prefix string, room int) string {
	for i := 0; i < len(prefix); {
		r, n := utf8.DecodeRuneInString(prefix[i:])
		if r == 0 || r == utf8.RuneError && n == 1 || i+n > room {
			return prefix[:i]
		}
		i += n
	}
	return prefix
}

// A lister turns the pages of a query into entries.
//
// Keys come in byte order, where "a" < "a.txt" < "a/", so the directory that
// hides a file may be any number of pages behind it. A file is held back until
// the listing has passed that place. Whatever lies between the two starts with
// the file's name, so the files held are prefixes of one key: 1,024 at most.
// That puts the entries in the order that [vfs.Splitter] asks for.
type lister struct {
	query
	name   string // of the directory
	dir    string // its keys' prefix: empty, or ending in a slash
	exists bool   // a key was seen, even if it was skipped
	err    error  // ends the listing

	held   []vfs.Entry // each one's name is a prefix of the next's
	parent string      // the last key's directory below dir, with its slash

	// The rest is for Split. from and until bound the keys below dir; "" is no bound.
	from, until string
	fromSplit   bool // Split returned this lister
	noJumps     bool // the server has ignored StartAfter
}

var errUnsorted = errors.New("the server does not list keys in order")

func (l *lister) Close() error { return nil }

func (l *lister) Next(page *vfs.Page) error {
	*page = vfs.Page{Entries: page.Entries[:0]}
	if l.err == nil && !l.done {
		if err := l.read(page); err != nil {
			l.err = &fs.PathError{Op: "readdir", Path: l.name, Err: err}
		}
	}
	page.Last, page.Deep, page.Sorted = l.done, l.flat, l.fromSplit && !l.unsorted
	return l.err
}

func (l *lister) read(page *vfs.Page) error {
	whole := l.from == "" && l.until == ""
	items, err := l.next()
	if refused(err) && whole && l.pages == 0 && (l.flat || l.prefix != l.dir) {
		// A policy can name the exact prefix and delimiter that it allows.
		l.prefix, l.flat = l.dir, false
		items, err = l.next()
	}
	switch {
	case err == nil && l.unsorted && !whole:
		return l.fsys.failure(errUnsorted)
	case err == nil:
	case l.name == "." || l.pages > 0 || !whole: // half a listing must not pass for a whole one
		return l.fsys.failure(err)
	default:
		return l.fsys.belowRoot(err)
	}
	l.exists = l.exists || len(items) > 0
	if l.done && !l.exists && whole && l.name != "." && l.prefix == l.dir {
		return syscall.ENOENT
	}
	for _, it := range items {
		l.noJumps = l.noJumps || !it.common && it.key < l.after
		if !l.add(page, it) {
			l.done = true
			break
		}
	}
	if l.done {
		l.release(page, "")
	}
	return nil
}

// add appends the entries that an item settles: the files held before it, and
// the directories that it is the first to pass through. Those get entries of
// their own so that their Info comes free too. It reports whether the item is
// before the listing's end.
func (l *lister) add(page *vfs.Page, it item) bool {
	key := it.key[len(l.dir):]
	if key < l.from {
		return true
	}
	dirs, file := l.cut(it)
	if first := strings.IndexByte(dirs, '/'); first >= 0 && !l.flat {
		// Markers, and the keys of a server that ignores the delimiter, stand
		// for their directory.
		dirs, file = dirs[:first+1], ""
	}
	l.release(page, key)
	shared := 0
	for shared < min(len(dirs), len(l.parent)) && dirs[shared] == l.parent[shared] {
		shared++
	}
	for i := shared; i < len(dirs); i++ {
		if dirs[i] == '/' && l.within(dirs[:i+1]) {
			page.Entries = append(page.Entries, dirEntry(dirs[:i]))
		}
	}
	l.parent = dirs
	if !l.within(key) {
		return false
	}
	if n := len(l.held); file != "" && (n == 0 || l.held[n-1].Name != key) {
		e := fileEntry(key, it)
		if l.held = append(l.held, e); !l.holdsBack() {
			page.Entries = append(page.Entries, e)
		}
	}
	return true
}

func (l *lister) within(key string) bool { return key >= l.from && (l.until == "" || key < l.until) }

// holdsBack reports whether files wait in held for their turn. A plain deep
// listing leaves hiding to its reader, and holds them only for OnHidden.
func (l *lister) holdsBack() bool { return !l.flat || l.fromSplit }

// release appends the held files that the listing has passed on coming to key,
// and drops the one that key's directory hides. The key "" releases all.
func (l *lister) release(page *vfs.Page, key string) {
	for _, e := range slices.Backward(l.held) {
		rest, related := strings.CutPrefix(key, e.Name)
		switch {
		case related && rest < "/":
			return
		case l.until != "" && !l.within(e.Name+"/"): // its place is past the end
		case related && rest[0] == '/':
			tell(l.fsys.opts.OnHidden, l.dir+e.Name)
		case l.holdsBack():
			page.Entries = append(page.Entries, e)
		}
		l.held = l.held[:len(l.held)-1]
	}
}

// cut returns the directories that an item's key passes through, below the
// listed one and each with its slash, and the name of its file, if any. Of a
// key that is no path it returns the directories before the fault, because a
// listing with a delimiter shows those too.
func (l *lister) cut(it item) (dirs, file string) {
	rel := it.key[len(l.dir):]
	end := 0
	for end < len(rel) {
		name, _, more := strings.Cut(rel[end:], "/")
		if !validSegment(name) || len(l.dir)+end+len(name) > maxKeyBytes || it.common && !more {
			tell(l.fsys.opts.OnSkip, it.key)
			break
		}
		if !more {
			return rel[:end], name
		}
		end += len(name) + 1
	}
	return rel[:end], ""
}

func validSegment(name string) bool {
	return name != "" && name != "." && name != ".." && storable(name)
}

func dirEntry(name string) vfs.Entry {
	return vfs.Entry{Name: name, Type: fs.ModeDir, Info: dirInfo(name)}
}

func fileEntry(name string, it item) vfs.Entry {
	return vfs.Entry{Name: name, Info: fileInfo(name, it)}
}
