package vfs

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"runtime"
	"sync"
	"syscall"

	"github.com/tameglob/tameglob/internal/fsnorm"
)

// portableHost is the layer of a Host on os.Root, which does the confining. It
// walks one element at a time, to find the links that os.Root would follow.
type portableHost struct {
	*hostRoot
	dir *os.Root
	// mu keeps this process from putting a link in place between the look at a
	// name and a change to it.
	mu sync.RWMutex
}

func openPortable(h *HostFS) error {
	// The final "." keeps a FIFO from being opened.
	dir, err := os.OpenRoot(h.root.path + string(os.PathSeparator) + ".")
	if err != nil {
		if info, statErr := os.Stat(h.root.path); statErr == nil && !info.IsDir() {
			return errNotDir // for which package os has no number on Windows
		}
		return err
	}
	h.FS, h.close = *newFS(&portableHost{hostRoot: h.root, dir: dir}), dir.Close
	if h.root.machine {
		direct := &machineReader{layer: h.inner, root: h.root}
		h.reader, h.close = direct, func() error {
			direct.closed.Store(true)
			return dir.Close()
		}
	}
	return nil
}

func hostTraits() Traits { return Traits{Workers: min(runtime.GOMAXPROCS(0), 8)} }

func (p *portableHost) traits() Traits             { return hostTraits() }
func (p *portableHost) bind(context.Context) layer { return p }

// errSwapped says that a file was replaced between two looks at it.
var errSwapped = &explainedError{"file keeps being replaced", syscall.EBUSY}

// retrySwapped repeats op while it loses races. It stops after 100, so that a
// program that swaps a file without end cannot hold it for good.
func retrySwapped(op func() error) (err error) {
	for range 100 {
		if err = op(); err != errSwapped {
			break
		}
	}
	return err
}

// look describes the element of name that ends at end, in its directory.
func (p *portableHost) look(dir *os.Root, name string, end int, follow bool) (fs.FileInfo, error) {
	_, elem := split(name[:end])
	if err := checkElement(elem); err != nil {
		return nil, err
	}
	info, err := dir.Lstat(elem)
	if err != nil {
		return nil, err
	}
	// A short name is reported like a link to the long one, and is always followed.
	// So the wrappers above decide on the long name.
	if long, err := p.longName(name[:end]); err != nil {
		return nil, err
	} else if long != elem {
		return nil, &linkError{rest: len(name) - end, target: long}
	}
	if !follow || !isLink(info) && !fsnorm.IsJunction(info) {
		return info, nil
	}
	target, err := dir.Readlink(elem)
	if Code(err) == "EINVAL" {
		return nil, errSwapped
	} else if err != nil {
		return nil, err
	}
	return nil, p.link(name, end, target)
}

// swapped explains the failure to open a file that was there as seen.
func swapped(dir *os.Root, elem string, seen fs.FileInfo, err error) error {
	var errno syscall.Errno
	if !errors.As(err, &errno) && !errors.Is(err, fs.ErrClosed) {
		return errSwapped // os.Root met a link that leads out
	}
	if now, lookErr := dir.Lstat(elem); lookErr != nil || !os.SameFile(seen, now) {
		return errSwapped
	}
	return err
}

// enter opens the directory name[:end] from its parent.
func (p *portableHost) enter(dir *os.Root, name string, end int) (*os.Root, error) {
	seen, err := p.look(dir, name, end, true)
	if err != nil {
		return nil, err
	} else if !seen.IsDir() {
		return nil, errNotDir
	}
	_, elem := split(name[:end])
	sub, err := dir.OpenRoot(elem + "/.") // as in openPortable
	if err != nil {
		return nil, swapped(dir, elem, seen, err)
	}
	got, err := sub.Stat(".")
	if err == nil && !os.SameFile(seen, got) {
		err = errSwapped
	}
	if err != nil {
		_ = sub.Close() // nothing was written
		return nil, err
	}
	return sub, nil
}

// in calls op in the directory that holds name or, if whole is set, in name.
func (p *portableHost) in(name string, whole bool, op func(dir *os.Root, base string) error) error {
	return retrySwapped(func() error {
		dir, base := p.dir, "."
		leave := func() {
			if dir != p.dir {
				_ = dir.Close() // nothing was written
			}
		}
		defer leave()
		for elem, end := range elements(name) {
			if end == len(name) && !whole {
				base = elem
				break
			}
			sub, err := p.enter(dir, name, end)
			if err != nil {
				return err
			}
			leave()
			dir = sub
		}
		return op(dir, base)
	})
}

func (p *portableHost) probe(name string, follow bool) *linkError {
	_, err := p.stat(name, follow)
	return asLink(err)
}

func (p *portableHost) stat(name string, follow bool) (info fs.FileInfo, err error) {
	err = p.in(name, false, func(dir *os.Root, _ string) (err error) {
		info, err = p.look(dir, name, len(name), follow)
		return err
	})
	if err != nil {
		return nil, err
	}
	return p.info(info), nil
}

func (p *portableHost) readLink(name string) (string, error) {
	if runtime.GOOS == "windows" {
		if _, err := p.stat(name, false); err != nil { // a short name is no link
			return "", err
		}
	}
	_, err := p.stat(name, true)
	if link := asLink(err); link != nil && link.rest == 0 {
		return link.target, nil
	} else if err == nil {
		err = errInvalid
	}
	return "", err
}

func (p *portableHost) list(name string, _ ListHint) (l Lister, err error) {
	err = p.in(name, true, func(dir *os.Root, _ string) error {
		file, err := dir.Open(".")
		if err == nil {
			l = &plainLister{file: file, more: true}
		}
		return err
	})
	return l, err
}

func (p *portableHost) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	var file *os.File
	err := p.in(name, false, func(dir *os.Root, base string) error {
		seen, err := p.look(dir, name, len(name), !exclusive(flag))
		switch {
		case notExist(err) && flag&os.O_CREATE != 0:
			file, err = dir.OpenFile(base, flag|os.O_EXCL, perm.Perm())
			if errors.Is(err, fs.ErrExist) {
				return errSwapped
			}
			return err
		case err != nil:
			return err
		case exclusive(flag):
			return syscall.EEXIST
		case seen.IsDir() && mayChange(flag):
			return syscall.EISDIR
		}
		// Nothing is cut before it is known to be the right file.
		if file, err = dir.OpenFile(base, flag&^(os.O_CREATE|os.O_EXCL|os.O_TRUNC)|nonBlocking, 0); err != nil {
			return swapped(dir, base, seen, err)
		}
		got, err := file.Stat()
		if err == nil && !os.SameFile(seen, got) {
			err = errSwapped
		} else if err == nil && flag&os.O_TRUNC != 0 && got.Mode().IsRegular() {
			err = file.Truncate(0)
		}
		if err != nil {
			_ = file.Close() // nothing was written
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return p.handle(file, flag)
}

func (p *portableHost) apply(c change) error {
	switch {
	case c.kind == OpWrite:
		return writeWhole(p, c)
	case c.kind == OpRemoveAll:
		return removeTree(p, c.name)
	case c.kind == OpSymlink || c.to != "":
		p.mu.Lock()
		defer p.mu.Unlock()
	default:
		p.mu.RLock()
		defer p.mu.RUnlock()
	}
	switch c.kind {
	case OpRename:
		return p.rename(c.name, c.to)
	case OpLink:
		return p.hardLink(c.name, c.to)
	}
	return p.in(c.name, false, func(dir *os.Root, base string) error {
		_, err := p.look(dir, c.name, len(c.name), c.follows())
		if c.creates() && err == nil {
			return syscall.EEXIST
		} else if err != nil && (!c.creates() || !notExist(err)) {
			return err
		}
		switch c.kind {
		case OpMkdir:
			if err := dir.Mkdir(base, c.mode.Perm()); err != nil || c.mode&fs.ModeSticky == 0 {
				return err
			}
			info, err := dir.Lstat(base)
			if err != nil {
				return err
			}
			return dir.Chmod(base, info.Mode()|fs.ModeSticky)
		case OpRemove:
			return dir.Remove(base)
		case OpSymlink:
			return dir.Symlink(p.diskTarget(c.target), base)
		case OpChmod:
			return dir.Chmod(base, c.mode)
		case OpChown:
			return dir.Lchown(base, c.uid, c.gid)
		default:
			return dir.Chtimes(base, c.atime, c.mtime)
		}
	})
}

func (p *portableHost) rename(from, to string) error {
	_, dst, err := checkRename(p, from, to)
	if err != nil || from == to {
		return err
	}
	err = p.dir.Rename(from, to)
	if err == nil || dst == nil || !dst.IsDir() || p.dir.Remove(to) != nil {
		return err
	}
	// Package os does not replace an empty directory.
	if err = p.dir.Rename(from, to); err != nil {
		_ = p.dir.Mkdir(to, dst.Mode().Perm()) // the first error is the one to report
	}
	return err
}

func (p *portableHost) hardLink(from, to string) error {
	info, err := p.stat(from, false)
	if err != nil {
		return err
	}
	if _, err := p.stat(to, false); err == nil {
		return syscall.EEXIST
	} else if !notExist(err) {
		return err
	}
	// Windows would give other errors for these two.
	if err := statParent(p, to); err != nil {
		return err
	} else if info.IsDir() {
		return syscall.EPERM
	}
	return p.dir.Link(from, to)
}
