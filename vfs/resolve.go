package vfs

import (
	"bytes"
	"io/fs"
	"path"
	"strings"
	"syscall"
)

// maxLinks is the number of links that one name may lead through, as on Linux.
const maxLinks = 40

// A linkError says that an operation met a symbolic link, and did nothing.
type linkError struct {
	// rest is the number of bytes of the name after the link: 4 for the link a in
	// a/b/c. Counted from the end, it holds for the layers above, whose names may
	// start differently, as mnt/a/b/c does.
	rest   int
	target string
	// machine marks a link in a Host of "/", the whole machine. There "/.." is
	// "/", while anywhere else it leads out.
	machine bool
}

func (*linkError) Error() string { return syscall.ELOOP.Error() }
func (*linkError) Unwrap() error { return syscall.ELOOP }

func asLink(err error) *linkError {
	link, _ := err.(*linkError) //nolint:errorlint // layers never wrap it
	return link
}

// err returns the link as an error, which is nil for no link.
func (e *linkError) err() error {
	if e == nil {
		return nil
	}
	return e
}

// A resolver is the one place that follows links. It turns a path into a real
// name, which is one with no link, "." or ".." in it.
//
// It does not look at each element. It gathers as many as it can into a name,
// tries the operation on that, and learns of a link from the failure. With
// lnk -> src/deep, the path lnk/../m.c goes like this:
//
//	walked      todo           call
//	lnk         ../m.c         checkDir("lnk") reports the link
//	src/deep    ../m.c         checkDir("src/deep") succeeds
//	src/m.c                    op("src/m.c")
type resolver struct {
	walked []byte  // the name so far, each element after a slash
	todo   []piece // what is left to walk, last first
}

// resolverCalls are the calls that a resolver makes. They are kept apart from it
// so that they stay off the heap, since every operation has its own.
type resolverCalls struct {
	// checkDir fails unless name is a directory. It is asked before a "..", and
	// before a "." or a slash that ends the path. The dots are looked up in the
	// directory, so for them cross is set.
	checkDir func(name string, cross bool) error
	op       func(name string) error
}

// A piece is a part of a path that is still to be walked.
type piece struct {
	path string
	// stopsAtRoot says that ".." in the root is the root, as it is in a typed path
	// and in a link of the whole machine. In any other link it leads out.
	stopsAtRoot bool
}

// name returns the name that has been walked.
func (r *resolver) name() string {
	if len(r.walked) == 0 {
		return "."
	}
	return string(r.walked[1:])
}

// finish goes on from the result of a call about name, until one reports no link.
func (r *resolver) finish(calls resolverCalls, name string, err error) error {
	for n := 0; ; n++ {
		link := asLink(err)
		switch {
		case link == nil:
			return err
		case n == maxLinks:
			return syscall.ELOOP
		case link.rest >= len(name), link.target == "", strings.IndexByte(link.target, 0) >= 0:
			return syscall.ENOENT
		}
		at := name[:len(name)-link.rest]
		if link.rest > 0 {
			r.todo = append(r.todo, piece{path: name[len(at):]})
		}
		r.todo = append(r.todo, piece{link.target, link.machine})
		r.walked = r.walked[:0]
		if dir := parent(at); link.target[0] != '/' && dir != "." {
			r.walked = append(append(r.walked, '/'), dir...)
		}
		name, err = r.advance(calls)
	}
}

// advance walks from a directory that may be crossed, until a call fails or op
// has been called. It returns the name that the last call was about.
func (r *resolver) advance(calls resolverCalls) (name string, err error) {
	for checked := true; len(r.todo) > 0; {
		top := &r.todo[len(r.todo)-1]
		elem, after, more := strings.Cut(top.path, "/")
		last := len(r.todo) == 1 && strings.TrimLeft(after, "/") == ""
		if !checked && (elem == ".." || last && (elem == "." || elem == "")) {
			name = r.name()
			if err := calls.checkDir(name, elem != ""); err != nil {
				return name, err
			}
			checked = true
		}
		switch {
		case elem == "" || elem == ".":
		case elem != "..":
			r.walked, checked = append(append(r.walked, '/'), elem...), false
		case len(r.walked) > 0:
			r.walked = r.walked[:bytes.LastIndexByte(r.walked, '/')]
		case !top.stopsAtRoot:
			return "", syscall.ENOENT // it leads out of the tree
		}
		if top.path = strings.TrimLeft(after, "/"); !more {
			r.todo = r.todo[:len(r.todo)-1]
		}
	}
	name = r.name()
	return name, calls.op(name)
}

// followIn calls op on a valid name, and again on the name that each link in l
// leads to, until op reports no link.
func followIn(l layer, name string, op func(name string) error) error {
	err := op(name)
	if asLink(err) == nil {
		return err
	}
	checkDir := func(dir string, _ bool) error { return statDir(l, dir) }
	return new(resolver).finish(resolverCalls{checkDir, op}, name, err)
}

// Locate returns the real name of the file that a process in the directory dir
// would reach by the path typed, such as a word that a shell has expanded. It
// differs from [Clean] in asking the file system: with lnk -> src/deep, the path
// lnk/../m.c is src/m.c.
//
// dir is read by Clean, and plays no part if typed is absolute. ".." in the root
// is the root. A link at the end is followed if followLast is set, or if a slash
// comes after it. The last element need not exist, but all before it must be
// directories that may be crossed. So "new/" can be located, for a Mkdir, while
// "new/." and the empty path are ENOENT, and "file/" is ENOTDIR.
//
// Locate asks only about names that typed, dir and the links spell out. Of a file
// system from another package it calls what [RealPath] does and, if there is
// one, the method Allowed with CanExecute.
func Locate(fsys fs.FS, dir, typed string, followLast bool) (string, error) {
	full := typed
	if !strings.HasPrefix(typed, "/") {
		full = path.Clean("/"+dir) + "/" + typed
	}
	if typed == "" {
		return "", pathError("locate", typed, syscall.ENOENT)
	} else if strings.IndexByte(full, 0) >= 0 {
		return "", pathError("locate", typed, errNUL)
	}
	l, wantDir := resolvingLayer(fsys), strings.HasSuffix(typed, "/")
	var found string
	checkDir := func(name string, cross bool) error {
		info, err := l.stat(name, true)
		if err == nil && !info.IsDir() {
			return errNotDir
		} else if err == nil && cross {
			return l.permits(name, CanExecute, info)
		}
		return err
	}
	op := func(name string) error {
		if found = name; name != "." {
			if err := onWayTo(name, checkDir(parent(name), true)); err != nil || !followLast && !wantDir {
				return err
			}
		}
		info, err := l.stat(name, true)
		if err == nil && wantDir && !info.IsDir() {
			return errNotDir
		} else if notExist(err) && name != "." {
			return nil
		}
		return err
	}
	r, calls := resolver{todo: []piece{{strings.TrimRight(full, "/"), true}}}, resolverCalls{checkDir, op}
	name, err := r.advance(calls)
	if err := r.finish(calls, name, err); err != nil {
		return "", pathError("locate", typed, err)
	}
	return found, nil
}

// resolvingLayer is layerOf for the resolution of one name.
func resolvingLayer(fsys fs.FS) layer {
	l := layerOf(fsys)
	if f, ok := l.(*foreign); ok {
		f.known = new(string)
	}
	return l
}

// RealPath returns the name of an existing file with every symbolic link
// resolved. An absolute target starts at the root of fsys. A target that climbs
// out of the root is ENOENT, and more than 40 links are ELOOP.
//
// Of a file system from another package it calls only Lstat and ReadLink, once
// for each element, and their errors can be found in its own with [errors.As].
func RealPath(fsys fs.FS, name string) (string, error) {
	return resolve("realpath", fsys, name, true, true)
}

// Resolve is [RealPath] for a back end that is about to make or change a file:
// the last element need not exist, and a link there is followed only if
// followLast is set. No name that it passes to fsys leads through a link, so
// fsys can be a view whose Lstat and ReadLink follow none.
func Resolve(fsys fs.ReadLinkFS, name string, followLast bool) (string, error) {
	return resolve("resolve", fsys, name, followLast, false)
}

func resolve(op string, fsys fs.FS, name string, followLast, mustExist bool) (string, error) {
	if !ValidName(name) {
		return "", pathError(op, name, errInvalid)
	}
	l := resolvingLayer(fsys)
	var found string
	err := followIn(l, name, func(name string) error {
		found = name
		if !mustExist {
			if err := statParent(l, name); err != nil || !followLast {
				return err
			}
		}
		_, err := l.stat(name, true)
		if !mustExist && notExist(err) {
			return nil
		}
		return err
	})
	if err != nil {
		return "", pathError(op, name, err)
	}
	return found, nil
}
