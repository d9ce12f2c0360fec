package vfs

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"

	"github.com/tameglob/tameglob/internal/fsnorm"
)

// HostFS is a real directory as a file system.
type HostFS struct {
	FS
	root  *hostRoot
	close func() error
}

// Host returns the directory dir as a file system. Nothing outside dir can be
// reached through it, even while links are being swapped. Close it after use.
//
// A link on the disk whose absolute target lies inside dir works, and ReadLink
// gives its target as a relative one. A link that leads out is broken: if it is
// absolute, ReadLink puts "/.." before its target, which keeps it broken under
// any wrapper. An absolute target given to Symlink starts at the virtual root,
// and reads back as it was given.
//
// If dir is the root of the machine, links are as the system has them.
//
// On WebAssembly the promise is weaker. It holds for the links that are there,
// and for all that is done through this Host. But wazero and node find each file
// by its whole path, so another program that swaps a directory for a link during
// a call can lead that call outside dir. Once dir itself has been moved, calls
// fail with ESTALE. WASI has no modes or owners, and refuses to make a link with
// an absolute target. docs/platforms.md has the details.
func Host(dir string) (*HostFS, error) { return newHost(dir, openHost) }

// A hostOpener fills in the layers of a HostFS and the way to close them.
type hostOpener func(h *HostFS) error

// physical returns the absolute path, without links, of a file of the host.
func physical(path string) (_ string, err error) {
	if path == "" {
		return "", errEmpty
	}
	// Links are resolved before ".." is, as the system does.
	if path, err = evalLinks(path); err != nil || filepath.IsAbs(path) {
		return path, err
	}
	if !filepath.IsLocal(path) && !strings.HasPrefix(path, "..") {
		return filepath.Abs(path) // on Windows, `\dir` or `C:dir`
	}
	cwd, err := filepath.Abs(".")
	if err == nil {
		cwd, err = evalLinks(cwd)
	}
	return filepath.Join(cwd, path), err
}

// evalLinks is filepath.EvalSymlinks, except that it takes a path in a WASI
// runtime's mount as it is if it must. With only /srv/data mounted, there is no
// /srv to look at.
func evalLinks(path string) (string, error) {
	resolved, err := filepath.EvalSymlinks(path)
	if err != nil && runtime.GOOS == "wasip1" {
		if _, statErr := os.Stat(path); statErr == nil {
			return filepath.Clean(path), nil
		}
	}
	return resolved, err
}

func newHost(dir string, open hostOpener) (*HostFS, error) {
	path, err := physical(dir)
	if err != nil {
		return nil, pathError("open", dir, err)
	}
	h := &HostFS{root: &hostRoot{path: path, machine: path == "/"}}
	if err := open(h); err != nil {
		return nil, pathError("open", dir, err)
	}
	return h, nil
}

// Close releases the directory. Later calls fail with [fs.ErrClosed], while
// files and listings that are open stay usable. A second Close does nothing.
func (h *HostFS) Close() error {
	if h == nil || h.close == nil {
		return nil
	}
	return pathError("close", ".", h.close())
}

// SetMaxReadBytes makes opening a larger file for reading, or reading past that
// size, fail with EFBIG. 0, the default, is no cap.
func (h *HostFS) SetMaxReadBytes(n int64) {
	if h != nil && h.root != nil {
		h.root.maxRead.Store(n)
	}
}

// hostRoot is the part of a Host that all platforms share.
type hostRoot struct {
	path    string   // absolute, and without links
	machine bool     // path is "/"
	volumes *volumes // nil unless it is a volume of a Machine on Windows
	maxRead atomic.Int64
}

// virtualMark follows the directory's path in the absolute links that a Host
// makes. The system ignores it. It tells them from other programs' links, which
// mean a place in this directory wherever it is mounted.
const virtualMark = "/./."

// diskTarget returns what to store for a link to target.
func (r *hostRoot) diskTarget(target string) string {
	if !r.machine && target[0] == '/' {
		target = filepath.ToSlash(r.path) + virtualMark + target
	}
	return filepath.FromSlash(target)
}

// virtualTarget translates the stored target of the link at the real path name.
func (r *hostRoot) virtualTarget(name, stored string) string {
	target := filepath.ToSlash(stored)
	volume := filepath.VolumeName(stored)
	if r.machine || volume == "" && !strings.HasPrefix(target, "/") {
		return target
	}
	if rest, ok := strings.CutPrefix(target, filepath.ToSlash(r.path)+virtualMark+"/"); ok {
		return "/" + rest
	}
	if r.volumes != nil && volume != "" {
		if typed, err := r.volumes.translate(target); err == nil {
			return typed
		}
	}
	// The target may reach the directory through links outside it.
	at, rest := volume+string(filepath.Separator), target[len(volume):]
	for {
		if inside, err := filepath.Rel(r.path, at); err == nil && filepath.IsLocal(inside) {
			up := strings.Repeat("../", strings.Count(name, "/"))
			if inside != "." {
				rest = strings.TrimSuffix(filepath.ToSlash(inside)+"/"+rest, "/")
			}
			if rest = up + strings.TrimLeft(rest, "/"); rest == "" {
				return "."
			}
			return rest
		}
		var elem string
		var err error
		if elem, rest, _ = strings.Cut(strings.TrimLeft(rest, "/"), "/"); elem != "" {
			at, err = filepath.EvalSymlinks(filepath.Join(at, elem))
		}
		if elem == "" || err != nil {
			return "/../" + strings.TrimPrefix(target, "/")
		}
	}
}

// link reports the link at name[:end].
func (r *hostRoot) link(name string, end int, stored string) error {
	return &linkError{len(name) - end, r.virtualTarget(name[:end], stored), r.machine}
}

// info returns a file's description from package os as one of ours.
func (r *hostRoot) info(info fs.FileInfo) fs.FileInfo {
	info = fsnorm.Info(info)
	if ours := editInfo(info); ours != nil {
		ours.machine = r.machine
		return ours
	}
	return info
}

// handle wraps an open file, or closes it and stands in for it if it is a
// directory.
func (r *hostRoot) handle(file fs.File, flag int) (*handle, error) {
	info, err := file.Stat()
	if err != nil || info.IsDir() {
		_ = file.Close() // nothing was written
		if err != nil {
			return nil, err
		}
		return dirHandle(r.info(info)), nil
	}
	h := &handle{file: file, edit: r.info}
	if !canRead(flag) {
		return h, nil
	}
	return h.capAt(r.maxRead.Load())
}
