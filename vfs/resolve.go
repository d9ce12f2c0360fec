package vfs

import (
	"bytes"
	"io/fs"
	"strings"
	"syscall"
)

// maxLinks is the number of links that one name may lead through, as on Linux.
const maxLinks = 40

// A linkError says that an operation met a symbolic link, and did nothing.
type linkError struct {
	// rest is the number of bytes of the name after the link. Counted from the
	// end, it holds for the layers above, whose names may start differently.
	rest   int
	target string
	// machine marks a link of the whole machine, where "/.." is "/".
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

// follow is the link resolver. It calls op on name, and again on the name that
// each link leads to, until op reports no link. statDir is asked about what
// precedes a ".." in a target.
func follow(name string, statDir, op func(name string) error) error {
	type piece struct {
		path    string
		machine bool
	}
	var todo []piece // what is left to walk, last first
	err := op(name)
links:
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
			todo = append(todo, piece{path: name[len(at):]})
		}
		target := link.target
		if strings.HasSuffix(target, "/") {
			target += "."
		}
		todo = append(todo, piece{target, link.machine})
		var walked []byte // each element after a slash
		if dir := parent(at); target[0] != '/' && dir != "." {
			walked = []byte("/" + dir)
		}

		for isDir := true; len(todo) > 0; {
			top := &todo[len(todo)-1]
			elem, after, more := strings.Cut(top.path, "/")
			if !isDir && (elem == ".." || elem == "." && !more && len(todo) == 1) {
				name = string(walked[1:])
				if err = statDir(name); err != nil {
					continue links
				}
				isDir = true
			}
			switch {
			case elem == "" || elem == ".":
			case elem != "..":
				walked, isDir = append(append(walked, '/'), elem...), false
			case len(walked) > 0:
				walked = walked[:bytes.LastIndexByte(walked, '/')]
			case !top.machine:
				return syscall.ENOENT // it leads out of the tree
			}
			if top.path = after; !more {
				todo = todo[:len(todo)-1]
			}
		}
		if name = "."; len(walked) > 0 {
			name = string(walked[1:])
		}
		err = op(name)
	}
}

// followIn is follow within a layer.
func followIn(l layer, name string, op func(name string) error) error {
	return follow(name, func(dir string) error { return statDir(l, dir) }, op)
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
	l := layerOf(fsys)
	if f, ok := l.(*foreign); ok {
		f.known = new(string)
	}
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
