package vfs

import (
	"context"
	"io/fs"
	"os"
	"slices"
	"syscall"
	"time"
)

// A layer is the inside of a file system. Each back end and wrapper is one,
// and [FS] is the outside of them all.
//
// A layer never follows a symbolic link. Where it would have to, it does
// nothing and returns a *linkError, which travels up to the FS that was called.
// That FS splices the target into the name and tries again from the top. So
// every layer decides on real paths, a link cannot be swapped in between a
// check and its use, and a name without links costs a single call.
//
// Names are valid. Errors may carry any path, which FS replaces.
type layer interface {
	traits() Traits
	// bind returns a view that shares all state and obeys ctx.
	bind(ctx context.Context) layer

	// probe returns the first link that an operation on name would meet, or
	// nil. Failures are left for the operation itself to report.
	probe(name string, follow bool) *linkError
	stat(name string, follow bool) (fs.FileInfo, error)
	// permits fails if the layer would refuse access to a file that stat has just
	// described as info, following links.
	permits(name string, access Access, info fs.FileInfo) error
	readLink(name string) (string, error)
	list(name string, hint ListHint) (Lister, error)
	open(name string, flag int, perm fs.FileMode) (*handle, error)
	apply(c change) error
}

// A wrapper is a layer over others.
type wrapper interface{ parts() []layer }

// anyLayer reports whether test holds for l or a layer inside it.
func anyLayer(l layer, test func(layer) bool) bool {
	w, ok := l.(wrapper)
	return test(l) || ok && slices.ContainsFunc(w.parts(), func(part layer) bool { return anyLayer(part, test) })
}

// A change is an operation that writes, other than opening a file.
type change struct {
	kind         OpKind
	name         string
	to           string      // the new name of OpRename and OpLink
	target       string      // OpSymlink
	data         []byte      // OpWrite, of a whole file
	stream       *stream     // OpWrite, in place of data
	appends      bool        // OpWrite adds data at the end
	mode         fs.FileMode // OpWrite, OpMkdir, OpChmod
	uid, gid     int         // OpChown
	atime, mtime time.Time   // OpChtimes
}

// follows reports whether the change goes through a link at the end of c.name.
func (c change) follows() bool {
	return c.kind == OpWrite || c.kind == OpChmod || c.kind == OpChtimes
}

// creates reports whether the change can make c.name.
func (c change) creates() bool {
	return c.kind == OpWrite || c.kind == OpMkdir || c.kind == OpSymlink
}

const (
	accessFlags = os.O_RDONLY | os.O_WRONLY | os.O_RDWR
	knownFlags  = accessFlags | os.O_APPEND | os.O_CREATE | os.O_EXCL | os.O_TRUNC | os.O_SYNC
	// modeBits are the bits that Chmod sets.
	modeBits = fs.ModePerm | fs.ModeSetuid | fs.ModeSetgid | fs.ModeSticky
)

func canRead(flag int) bool   { return flag&accessFlags != os.O_WRONLY }
func canWrite(flag int) bool  { return flag&accessFlags != os.O_RDONLY }
func mayChange(flag int) bool { return canWrite(flag) || flag&os.O_CREATE != 0 }

// exclusive reports whether an open must make the file, and so follows no link
// at the end of the name.
func exclusive(flag int) bool { return flag&(os.O_CREATE|os.O_EXCL) == os.O_CREATE|os.O_EXCL }

// ours returns the FS in a file system of this package, or nil. It goes by exact
// types, since a type that embeds one of ours may have overridden its methods.
func ours(fsys fs.FS) *FS {
	switch f := fsys.(type) {
	case nil:
	case *FS:
		if f != nil {
			return f
		}
	case *Memory:
		if f != nil {
			return &f.FS
		}
	case *HostFS:
		if f != nil {
			return &f.FS
		}
	case *Machine:
		if f != nil {
			return &f.FS
		}
	case *Mounts:
		if f != nil {
			return &f.FS
		}
	default:
		return nil
	}
	return new(FS) // for a nil one
}

// outside returns any file system as an FS.
func outside(fsys fs.FS) *FS {
	if f := ours(fsys); f != nil {
		return f
	}
	return newFS(newForeign(fsys))
}

// layerOf returns the inside of any file system.
func layerOf(fsys fs.FS) layer { return outside(fsys).inside() }

// statDir fails unless name is a directory.
func statDir(l layer, name string) error {
	info, err := l.stat(name, true)
	if err == nil && !info.IsDir() {
		return errNotDir
	}
	return err
}

// statParent fails unless name's parent is a directory.
func statParent(l layer, name string) error { return onWayTo(name, statDir(l, parent(name))) }

// onWayTo takes the result of a call about name's parent. If that is a link, it
// makes it one on the way to name.
func onWayTo(name string, err error) error {
	if link := asLink(err); link != nil {
		link.rest += len(name) - len(parent(name))
	}
	return err
}

// entriesOf returns all of a listing, with the type of every entry known.
func entriesOf(l layer, dir string, hint ListHint) ([]Entry, error) {
	lister, err := l.list(dir, hint)
	if err != nil {
		return nil, err
	}
	defer lister.Close() //nolint:errcheck // it only read
	var all []Entry
	for page := (Page{}); !page.Last; {
		if err := lister.Next(&page); err != nil {
			return nil, err
		}
		if all, err = appendTyped(all, l, dir, page.Entries); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// appendTyped appends entries of dir to dst, and asks for the types that the
// listing left open.
func appendTyped(dst []Entry, l layer, dir string, entries []Entry) ([]Entry, error) {
	for _, e := range entries {
		if e.Type == fs.ModeIrregular {
			info, err := l.stat(join(dir, e.Name), false)
			if absent(err) {
				continue
			} else if err != nil {
				return nil, cause(err)
			}
			e.Type, e.Info = info.Mode().Type(), info
		}
		dst = append(dst, e)
	}
	return dst, nil
}

// checkEmpty fails with ENOTEMPTY if the directory has an entry.
func checkEmpty(l layer, dir string) error {
	lister, err := l.list(dir, ListHint{})
	if err != nil {
		return err
	}
	defer lister.Close() //nolint:errcheck // it only read
	for page := (Page{}); !page.Last; {
		if err := lister.Next(&page); err != nil {
			return err
		}
		if len(page.Entries) > 0 {
			return syscall.ENOTEMPTY
		}
	}
	return nil
}

// walkBelow visits everything below dir, each directory before its contents.
func walkBelow(l layer, dir string, visit func(name string, typ fs.FileMode) error) error {
	for todo := []string{dir}; len(todo) > 0; {
		dir, todo = todo[len(todo)-1], todo[:len(todo)-1]
		entries, err := entriesOf(l, dir, ListHint{})
		if err != nil {
			return cause(err)
		}
		for _, e := range entries {
			name := join(dir, e.Name)
			if err := visit(name, e.Type); err != nil {
				return err
			}
			if e.Type.IsDir() {
				todo = append(todo, name)
			}
		}
	}
	return nil
}

// checkRename applies the rules of rename(2), in Linux's order. dst is nil if
// the new name is free. If the names are equal, there is nothing to do.
func checkRename(l layer, from, to string) (src, dst fs.FileInfo, err error) {
	for _, name := range []string{from, to} {
		if err := statParent(l, name); err != nil {
			return nil, nil, err
		}
	}
	if src, err = l.stat(from, false); err != nil || from == to {
		return src, src, err
	}
	switch {
	case within(to, from):
		return nil, nil, errInvalid
	case within(from, to):
		return nil, nil, syscall.ENOTEMPTY
	}
	switch dst, err = l.stat(to, false); {
	case notExist(err):
		return src, nil, nil
	case err != nil:
	case src.IsDir() && !dst.IsDir():
		err = errNotDir
	case !src.IsDir() && dst.IsDir():
		err = syscall.EISDIR
	case dst.IsDir():
		err = checkEmpty(l, to)
	}
	return src, dst, err
}
