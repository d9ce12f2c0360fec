package agentfs

import (
	"io/fs"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/internal/backend"
	"github.com/tameglob/tameglob/vfs/internal/listing"
)

const pageSize = 1000

// Traits returns the zero traits: one listing at a time, and links may exist.
func (f *FS) Traits() vfs.Traits { return vfs.Traits{} }

// ReadDir returns a directory's entries, sorted by name.
func (f *FS) ReadDir(name string) ([]fs.DirEntry, error) { return listing.ReadDir(f, name) }

// List starts a listing in name order, whose entries all have their Info. A
// name prefix is a range of the index. Each page is a transaction of its own,
// so no connection or lock is held between pages.
func (f *FS) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	if !vfs.ValidName(name) {
		return nil, backend.PathError("readdir", name, backend.ErrInvalid)
	}
	return &lister{fsys: f, name: name, from: hint.Prefix, until: successor(hint.Prefix)}, nil
}

// successor returns the least string above all that start with prefix, or "" if
// there is none.
func successor(prefix string) string {
	for i := len(prefix) - 1; i >= 0; i-- {
		if prefix[i] != 0xff {
			return prefix[:i] + string([]byte{prefix[i] + 1})
		}
	}
	return ""
}

// listQuery returns a page of a directory, and one entry more. A name that is
// not text of a sane length is selected as NULL.
func listQuery(dir int64, from, until string) (string, args) {
	query := `SELECT iif(typeof(d.name) = 'text' AND octet_length(d.name) <= ?, CAST('/' || d.name AS BLOB), NULL), ` +
		inodeColumns + ` FROM fs_dentry d LEFT JOIN fs_inode i ON i.ino = d.ino
		WHERE d.parent_ino = ? AND d.name >= ? COLLATE BINARY`
	params := args{maxStoredText, dir, from}
	if until != "" {
		query, params = query+` AND d.name < ? COLLATE BINARY`, append(params, until)
	}
	return query + ` ORDER BY d.name COLLATE BINARY LIMIT ` + strconv.Itoa(pageSize+1), params
}

// A lister keeps its place by name, so the directory may change between pages.
type lister struct {
	fsys        *FS
	name        string
	dir         int64 // 0 before the first page
	from, until string
	done        bool
}

func (l *lister) Close() error { return nil }

func (l *lister) Next(page *vfs.Page) error {
	*page = vfs.Page{Entries: page.Entries[:0], Last: true}
	if l.done {
		return nil
	}
	var next string
	var skipped []string
	err := l.fsys.read(func(t *tx) error {
		if l.dir == 0 {
			p, err := t.find(l.name, true)
			if err == nil {
				err = p.enter()
			}
			if err != nil {
				return err
			}
			l.dir = p.node.ino
		}
		var marked []byte // the name after a slash, which tells "" from NULL
		var n inode
		query, params := listQuery(l.dir, l.from, l.until)
		return t.each(query, params, append([]any{&marked}, n.fields()...), func() error {
			if len(marked) == 0 {
				return corruptf("an entry's name is not text of at most %d bytes", maxStoredText)
			}
			switch name := string(marked[1:]); {
			case len(page.Entries)+len(skipped) == pageSize:
				next, page.Last = name, false
			case name == "" || name == "." || name == ".." || strings.ContainsAny(name, "/\x00"):
				skipped = append(skipped, name)
			case n.ino == 0:
				return errNoInode(name)
			default:
				page.Entries = append(page.Entries, vfs.Entry{Name: name, Type: n.fileMode().Type(), Info: t.info(name, &n)})
			}
			return nil
		})
	})
	if err == nil && !page.Last && next <= l.from {
		err = corruptf("the index of names is out of order")
	}
	if err != nil {
		*page = vfs.Page{Entries: page.Entries[:0]}
		return backend.PathError("readdir", l.name, err)
	}
	l.from, l.done = next, page.Last
	// Outside the transaction, so that the callback may use the file system.
	if onSkip := l.fsys.opts.OnSkip; onSkip != nil {
		for _, name := range skipped {
			onSkip(l.name, name)
		}
	}
	return nil
}
