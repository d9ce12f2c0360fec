package s3fs

import (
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
	prefix := l.dir + sendable(hint.Prefix, maxKeyBytes-len(l.dir))
	l.query = query{fsys: f, prefix: prefix, flat: hint.Deep}
	return l, nil
}

// sendable cuts a name prefix down to what a request can carry: whole
// characters of one name, in at most room bytes.
func sendable(prefix string, room int) string {
	for i := 0; i < len(prefix); {
		r, n := utf8.DecodeRuneInString(prefix[i:])
		if r == '/' || r == 0 || r == utf8.RuneError && n == 1 || i+n > room {
			return prefix[:i]
		}
		i += n
	}
	return prefix
}

type lister struct {
	query
	name   string // of the directory
	dir    string // its keys' prefix: empty, or ending in a slash
	exists bool   // a key was seen, even if it was skipped
	err    error  // ends the listing

	held   []vfs.Entry     // files that a directory on a later page may hide
	recent map[string]bool // names on the last page that had any
	parent string          // in a flat listing, the last key's directory and a slash
}

func (l *lister) Close() error { return nil }

func (l *lister) Next(page *vfs.Page) error {
	*page = vfs.Page{Entries: page.Entries[:0]}
	if l.err == nil && !l.done {
		if err := l.read(page); err != nil {
			l.err = &fs.PathError{Op: "readdir", Path: l.name, Err: err}
		}
	}
	page.Last, page.Deep = l.done, l.flat
	return l.err
}

func (l *lister) read(page *vfs.Page) error {
	items, err := l.next()
	if refused(err) && l.pages == 0 && (l.flat || l.prefix != l.dir) {
		// A policy can name the exact prefix and delimiter that it allows.
		l.prefix, l.flat = l.dir, false
		items, err = l.next()
	}
	switch {
	case err == nil:
	case l.name == "." || l.pages > 0: // half a listing must not pass for a whole one
		return l.fsys.failure(err)
	default:
		return l.fsys.belowRoot(err)
	}
	l.exists = l.exists || len(items) > 0
	if l.done && !l.exists && l.name != "." && l.prefix == l.dir {
		return syscall.ENOENT
	}
	if l.flat {
		page.Entries = l.tree(page.Entries, items)
	} else {
		page.Entries = l.level(page.Entries, items)
	}
	return nil
}

// split returns the directories that an item's key passes through, below the
// listed one and each with its slash, and the name of its file, if any. Of a
// key that is no path it returns the directories before the fault, because a
// listing with a delimiter shows those too.
func (l *lister) split(it item) (dirs, file string) {
	rel := it.key[len(l.dir):]
	end := 0
	for end < len(rel) {
		name, _, more := strings.Cut(rel[end:], "/")
		if !validSegment(name) || len(l.dir)+end+len(name) > maxKeyBytes || it.common && !more {
			l.fsys.skip(it.key)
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

// tree appends the entries of a flat page. Directories get entries of their
// own, so that their Info comes free too.
func (l *lister) tree(entries []vfs.Entry, items []item) []vfs.Entry {
	for _, it := range items {
		dirs, file := l.split(it)
		shared := 0
		for shared < min(len(dirs), len(l.parent)) && dirs[shared] == l.parent[shared] {
			shared++
		}
		for i := shared; i < len(dirs); i++ {
			if dirs[i] == '/' {
				entries = append(entries, dirEntry(dirs[:i]))
			}
		}
		l.parent = dirs
		if file != "" {
			entries = append(entries, fileEntry(it.key[len(l.dir):], it))
		}
	}
	return entries
}

// level appends the entries of a page with a delimiter, each name once.
//
// Keys come in byte order, where "a" < "a.txt" < "a/", so the directory that
// hides a file may be any number of pages behind it. A file is held back until
// the listing has passed that place. Whatever lies between the two starts with
// the file's name, so the files held are prefixes of one key: 1,024 at most.
func (l *lister) level(entries []vfs.Entry, items []item) []vfs.Entry {
	if len(items) == 0 && !l.done {
		return entries
	}
	seen := make(map[string]bool, len(items))
	files := l.held
	var reached string
	for _, it := range items {
		dirs, file := l.split(it)
		// Markers, and the keys of a server that ignores the delimiter, stand
		// for their directory.
		name, _, isDir := strings.Cut(dirs, "/")
		switch {
		case isDir:
			if !seen[name] && !l.recent[name] {
				entries = append(entries, dirEntry(name))
			}
			seen[name] = true
			reached = max(reached, dirs)
		case file != "":
			files = append(files, fileEntry(file, it))
			reached = max(reached, file)
		}
	}
	if reached == "" && !l.done { // nothing but skipped keys
		return entries
	}
	l.held = nil
	for _, e := range files {
		rest, related := strings.CutPrefix(reached, e.Name)
		switch {
		case seen[e.Name] || l.recent[e.Name]:
			seen[e.Name] = true
		case l.done || !related || rest >= "/":
			seen[e.Name] = true
			entries = append(entries, e)
		case !slices.ContainsFunc(l.held, func(h vfs.Entry) bool { return h.Name == e.Name }):
			l.held = append(l.held, e)
		}
	}
	l.recent = seen
	return entries
}

func dirEntry(name string) vfs.Entry {
	return vfs.Entry{Name: name, Type: fs.ModeDir, Info: dirInfo(name)}
}

func fileEntry(name string, it item) vfs.Entry {
	return vfs.Entry{Name: name, Info: fileInfo(name, it)}
}
