package vfs

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"unicode/utf8"
)

// A wasmHost lies over the portable Host on WebAssembly, and makes up for what
// the runtimes lack. docs/platforms.md lists what it cannot make up for.
type wasmHost struct {
	layer
	*hostRoot
	opened Meta // of the directory, when Host was called
}

var (
	errMoved = &explainedError{"the directory has been moved or replaced", syscall.ESTALE}
	// There is no O_NONBLOCK, so the open would wait for the other end. Under
	// WASI that stops the only thread, where no deadline can end it.
	errPipe = &explainedError{"a FIFO cannot be opened on WebAssembly", syscall.ENXIO}
	// node would use another name. wazero says EPERM, which a walk takes for a
	// directory that it may not read, and passes over in silence.
	errNotUTF8      = &explainedError{"a name that is not UTF-8 cannot be used on WebAssembly", syscall.EILSEQ}
	errHoldsNotUTF8 = &explainedError{"the directory holds a name that is not UTF-8, which cannot be used on WebAssembly", syscall.EILSEQ}
)

func openHost(h *HostFS) error {
	// wazero drops the final "." with which openPortable asks for a directory.
	info, err := os.Stat(h.root.path)
	if err != nil {
		return err
	} else if !info.IsDir() {
		return errNotDir
	}
	if err := openPortable(h); err != nil {
		return err
	}
	opened, _ := systemMeta(info) // package os always has it here
	direct := h.reader
	if h.FS = *newFS(&wasmHost{h.inner, h.root, opened}); h.root.machine {
		h.reader = &wasmHost{direct, h.root, opened}
	}
	return nil
}

// reaches fails unless the runtime will find the right files by these names.
//
// The Host's path must still lead to its directory. wazero and node know an open
// directory only by its path, and would serve whatever is there now, such as a
// link to another place.
func (w *wasmHost) reaches(names ...string) error {
	for _, name := range names {
		if !utf8.ValidString(name) {
			return errNotUTF8
		}
	}
	if w.machine {
		return nil
	}
	info, err := w.layer.stat(".", true)
	if absent(err) {
		return errMoved
	} else if err != nil {
		return err
	}
	if now, _ := MetaOf(info); now.Dev != w.opened.Dev || now.Ino != w.opened.Ino {
		return errMoved
	}
	return nil
}

func (w *wasmHost) bind(context.Context) layer { return w }

func (w *wasmHost) stat(name string, follow bool) (fs.FileInfo, error) {
	if err := w.reaches(name); err != nil {
		return nil, err
	}
	return w.layer.stat(name, follow)
}

func (w *wasmHost) readLink(name string) (string, error) {
	if err := w.reaches(name); err != nil {
		return "", err
	}
	return w.layer.readLink(name)
}

func (w *wasmHost) list(name string, hint ListHint) (Lister, error) {
	if err := w.reaches(name); err != nil {
		return nil, err
	}
	if w.machine { // as in openHost
		if info, err := w.layer.stat(name, true); err == nil && !info.IsDir() {
			return nil, errNotDir
		}
	}
	if runtime.GOOS == "js" {
		if err := w.checkDecoded(name); err != nil {
			return nil, err
		}
	}
	l, err := w.layer.list(name, hint)
	if err != nil {
		return nil, err
	}
	return wasmLister{l}, nil
}

// checkDecoded fails if node has changed a name in a directory. It puts U+FFFD
// for bytes that are not UTF-8, and package os, which finds no file of that name,
// leaves it out of the listing.
func (w *wasmHost) checkDecoded(dir string) error {
	l, err := w.layer.list(dir, ListHint{})
	if err != nil {
		return err
	}
	names, err := l.(*plainLister).file.(*os.File).Readdirnames(-1) // node has read them all already
	if err := errors.Join(err, l.Close()); err != nil {
		return err
	}
	slices.Sort(names)
	for i, name := range names {
		if !strings.ContainsRune(name, utf8.RuneError) {
			continue
		}
		if _, err := w.layer.stat(path.Join(dir, name), false); notExist(err) || i > 0 && name == names[i-1] {
			return errHoldsNotUTF8
		}
	}
	return nil
}

// A wasmLister explains the EPERM that a listing gets from wazero when package os
// asks for the type of an entry whose name is not UTF-8.
type wasmLister struct{ Lister }

func (l wasmLister) Next(page *Page) error {
	err := l.Lister.Next(page)
	if errors.Is(err, syscall.EPERM) {
		return errHoldsNotUTF8
	}
	return err
}

func (w *wasmHost) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	if err := w.reaches(name); err != nil {
		return nil, err
	}
	if info, err := w.layer.stat(name, true); err == nil && info.Mode()&fs.ModeNamedPipe != 0 && !exclusive(flag) {
		return nil, errPipe
	}
	return w.layer.open(name, flag, perm)
}

func (w *wasmHost) apply(c change) error {
	if c.kind == OpWrite {
		return writeWhole(w, c)
	}
	if err := w.reaches(c.name, c.to, c.target); err != nil {
		return err
	}
	if c.kind == OpMkdir && runtime.GOOS == "wasip1" {
		c.mode &^= fs.ModeSticky // which would take a Chmod, and fail with the directory made
	}
	return w.layer.apply(c)
}

// permits tries the access, since there is no access(2), WASI's modes are made
// up, and nothing else tells of a read-only mount. To try writing in a directory
// would change it, so that is granted.
func (w *wasmHost) permits(name string, access Access, info fs.FileInfo) error {
	flag := os.O_RDONLY
	switch {
	case info.IsDir() && access&(CanRead|CanList) != 0:
	case !info.Mode().IsRegular() || access&(CanRead|CanWrite) == 0:
		return w.layer.permits(name, access, info)
	case access&CanRead == 0:
		flag = os.O_WRONLY
	case access&CanWrite != 0:
		flag = os.O_RDWR
	}
	h, err := w.layer.open(name, flag, 0)
	if err != nil {
		return err
	}
	return h.file.Close()
}
