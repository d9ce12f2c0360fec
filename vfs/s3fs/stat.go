package s3fs

import (
	"fmt"
	"io/fs"
	"path"
	"strings"
	"syscall"
	"time"

	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// Stat describes a file or a directory. It takes one request, or two if many
// neighbours start with the same name. A name below a file is missing, not
// ENOTDIR: telling the two apart would take a request for each parent.
func (f *FS) Stat(name string) (fs.FileInfo, error) { return asInfo(f.stat("stat", name)) }

// Lstat is [FS.Stat], as there are no links.
func (f *FS) Lstat(name string) (fs.FileInfo, error) { return asInfo(f.stat("lstat", name)) }

// ReadLink always fails, as there are no links.
func (f *FS) ReadLink(name string) (string, error) {
	if _, err := f.stat("readlink", name); err != nil {
		return "", err
	}
	return "", &fs.PathError{Op: "readlink", Path: name, Err: backend.ErrInvalid}
}

func asInfo(i *info, err error) (fs.FileInfo, error) {
	if err != nil {
		return nil, err
	}
	return i, nil
}

func (f *FS) stat(op, name string) (*info, error) {
	key, err := f.key(op, name)
	if err != nil {
		return nil, err
	}
	i := dirInfo(name)
	if name == "." {
		err = f.checkRoot()
	} else {
		i, err = f.lookUp(key)
	}
	if err != nil {
		return nil, &fs.PathError{Op: op, Path: name, Err: err}
	}
	return i, nil
}

const (
	// statKeys is the size of the page that lookUp asks for. A small answer is
	// quicker, and few names have this many neighbours like "name.txt".
	statKeys = 32
	// maxEmptyPages ends a stat, which no budget can interrupt, on a server that
	// promises more for ever.
	maxEmptyPages = 100
)

// lookUp lists with the key as its prefix, which finds a file and a directory
// of that name at once: the file comes first, and the directory after those
// neighbours whose next byte is less than a slash.
func (f *FS) lookUp(key string) (*info, error) {
	near := query{fsys: f, prefix: key, maxKeys: statKeys}
	items, nearErr := near.first()
	if nearErr != nil && !refused(nearErr) {
		return nil, f.failure(nearErr)
	}
	var file *info
	settled := near.done
	directory := func() (*info, error) {
		if file != nil {
			tell(f.opts.OnHidden, key)
		}
		return dirInfo(key), nil
	}
	for _, it := range items {
		switch rest := it.key[len(key):]; {
		case strings.HasPrefix(rest, "/"):
			return directory()
		case rest == "" && !it.common:
			file = fileInfo(key, it)
		case rest > "/":
			settled = true
		}
	}
	// A refusal is unsettled too: a policy may allow "name/*" and not "name".
	if !settled && len(key) < maxKeyBytes {
		below := query{fsys: f, prefix: key + "/", maxKeys: 1}
		items, err := below.first()
		if err != nil {
			return nil, f.belowRoot(err)
		}
		if len(items) > 0 {
			return directory()
		}
	}
	switch {
	case nearErr != nil:
		return nil, f.belowRoot(nearErr)
	case file == nil:
		return nil, syscall.ENOENT
	}
	return file, nil
}

// first returns the first page that is not empty, if there is one.
func (q *query) first() ([]item, error) {
	for range maxEmptyPages {
		if items, err := q.next(); err != nil || len(items) > 0 || q.done {
			return items, err
		}
	}
	return nil, fmt.Errorf("the server sent %d empty pages in a row", maxEmptyPages)
}

type info struct {
	name    string
	mode    fs.FileMode
	size    int64
	modTime int64 // seconds: all that S3 keeps
	etag    string
}

func dirInfo(name string) *info { return &info{name: path.Base(name), mode: fs.ModeDir | 0o755} }

func fileInfo(name string, it item) *info {
	return &info{name: path.Base(name), mode: 0o644, size: it.size, modTime: max(it.modTime.Unix(), 0), etag: it.etag}
}

func (i *info) Name() string       { return i.name }
func (i *info) Size() int64        { return i.size }
func (i *info) Mode() fs.FileMode  { return i.mode }
func (i *info) ModTime() time.Time { return time.Unix(i.modTime, 0) }
func (i *info) IsDir() bool        { return i.mode.IsDir() }
func (i *info) Sys() any           { return nil }
