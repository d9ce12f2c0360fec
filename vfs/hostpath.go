package vfs

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
)

var (
	errNotOnHost = &explainedError{"file is not on the host's disk", syscall.EXDEV}
	errNoName    = &explainedError{"path has no name in the file system", syscall.EXDEV}
	errHostMoved = &explainedError{"the host's directory has been moved or replaced", syscall.ESTALE}
)

// HostPath returns the absolute path, in the system's spelling, at which other
// programs find the file name. It sees through all wrappers of this package to a
// [Host] or an [os.DirFS]. Links are resolved in fsys, the last one too, so the
// path has none. The last element need not exist: the path is then where a write
// to name would make it.
//
// A file that is not on the disk is EXDEV, such as one in a [Memory], or one that
// an overlay has copied there. A hidden name is ENOENT.
//
// The path is outside all the wrappers. A program that is given it can change a
// read-only file, and sees a directory as it is on the disk, with its hidden
// files and without the mounts or an overlay's changes.
func HostPath(fsys fs.FS, name string) (string, error) {
	found, err := resolve("hostpath", fsys, name, true, false)
	if err != nil {
		return "", err
	}
	path, err := diskPath(layerOf(fsys), found)
	return path, pathError("hostpath", name, err)
}

// FromHostPath is the reverse of [HostPath]: it returns the name that fsys has
// for a path of the host, such as one from a compiler's message or a watcher. The
// path is read as package os would, and its last element need not exist. A link
// there gives the link's own name if it has one, and otherwise its target's.
//
// A path with no name is EXDEV: it is outside every Host, or hidden, or a mount
// or an overlay has put another file in its place. Of several names for one path,
// the shortest is returned.
func FromHostPath(fsys fs.FS, path string) (string, error) {
	dir, base := filepath.Split(path)
	if base == "" || base == "." || base == ".." {
		dir, base = path, ""
	} else if dir == "" {
		dir = "."
	}
	dir, err := physical(dir)
	if err != nil {
		return "", pathError("fromhostpath", path, err)
	}
	tries := []string{filepath.Join(dir, base)}
	if target, err := filepath.EvalSymlinks(tries[0]); err == nil && target != tries[0] {
		if info, err := os.Lstat(tries[0]); err == nil && isLink(info) {
			tries = append(tries, target)
		} else {
			tries[0] = target // Windows has given its true case, or its long name
		}
	}
	for _, try := range tries {
		if name, err := nameFor(layerOf(fsys), try); name != "" || err != nil {
			return name, pathError("fromhostpath", path, err)
		}
	}
	return "", pathError("fromhostpath", path, errNoName)
}

// nameFor returns the name in l for a path of the host that leads through no link,
// or "". Each guess is checked by mapping it back, so the ways cannot disagree.
func nameFor(l layer, path string) (string, error) {
	guesses := guessNames(l, path)
	slices.SortFunc(guesses, func(a, b string) int { return cmp.Or(len(a)-len(b), strings.Compare(a, b)) })
	for _, name := range guesses {
		err := statParent(l, name)
		if err == nil {
			if _, err = l.stat(name, false); notExist(err) {
				err = nil
			}
		}
		var back string
		if err == nil {
			back, err = diskPath(l, name)
		}
		switch Code(err) {
		case "":
			if rel, ok := below(back, path); ok && rel == "." {
				return name, nil
			}
		case "ENOENT", "ENOTDIR", "ELOOP", "EACCES", "EXDEV": // the guess was wrong
		default:
			return "", err
		}
	}
	return "", nil
}

// below returns path as a name in the directory dir of the host, if it is there.
// On Windows it disregards case, and the prefix that lifts the limit on length.
func below(dir, path string) (name string, ok bool) {
	if runtime.GOOS == "windows" {
		plain := strings.NewReplacer(`\\?\UNC\`, `\\`, `\\?\`, "")
		dir, path = plain.Replace(dir), plain.Replace(path)
	}
	rel, err := filepath.Rel(dir, path)
	name = filepath.ToSlash(rel)
	return name, err == nil && ValidName(name)
}

// diskRoot returns the path on the host of a layer that is a directory there.
func diskRoot(l layer) (string, error) {
	switch l := l.(type) {
	case interface{ diskRoot() string }:
		return l.diskRoot(), nil
	case *foreign:
		if dir, ok := dirOfDirFS(l.fsys); ok {
			return physical(dir)
		}
	case unset:
		return "", l.err
	}
	return "", errNotOnHost
}

func (r *hostRoot) diskRoot() string { return r.path }

// diskPath maps a real name, whose parent exists, down through the layers.
func diskPath(l layer, name string) (string, error) {
	switch l := l.(type) {
	case *namespace:
		p := l.place(name)
		if p.covered != p.at && statDir(p.fsys, relative(p.covered, p.at)) != nil {
			return "", errNotOnHost // the directory exists only as the way to a mount
		}
		return diskPath(p.fsys, p.rel)
	case *shadow:
		source, err := l.readFrom(name)
		if err != nil {
			return "", err
		}
		return diskPath(source, name)
	case *overlay:
		l.u.mu.RLock()
		defer l.u.mu.RUnlock()
		return l.u.diskPath(name)
	case wrapper: // the others keep names as they are
		return diskPath(l.parts()[0], name)
	}
	root, err := diskRoot(l)
	if err != nil {
		return "", err
	}
	// A Host holds on to its directory wherever that goes, and the path does not.
	held, err := l.stat(".", true)
	if err != nil {
		return "", err
	}
	there, err := os.Stat(root)
	if meta, ok := MetaOf(held); absent(err) || err == nil && ok && meta.Ino != 0 && !sameFile(held, there) {
		return "", errHostMoved
	}
	rel := filepath.FromSlash(name)
	if !filepath.IsLocal(rel) {
		return "", errInvalid // on Windows NUL and CON are devices, in any directory
	}
	return filepath.Join(root, rel), err
}

func (u *union) diskPath(name string) (string, error) {
	info, inUpper, err := u.find(name, false)
	low, _ := u.lowerName(name)
	switch {
	case notExist(err):
		if statParent(u.upper, name) != nil {
			return "", errNotOnHost
		}
	case err != nil:
		return "", err
	case !inUpper:
		return diskPath(u.lower, low)
	case info.IsDir() && low != "" && statDir(u.lower, low) == nil:
		// A directory keeps its path when a file in it is changed.
		if path, err := diskPath(u.lower, low); err != errNotOnHost {
			return path, err
		}
	}
	return diskPath(u.upper, name)
}

// guessNames returns the names that a path of the host would have in l, were
// nothing hidden, covered or replaced.
func guessNames(l layer, path string) (names []string) {
	switch l := l.(type) {
	case *namespace:
		for at, mounted := range l.table.mounts() {
			for _, name := range guessNames(mounted, path) {
				names = append(names, join(at, name))
			}
		}
	case *overlay:
		l.u.mu.RLock()
		defer l.u.mu.RUnlock()
		names = guessNames(l.u.upper, path)
		for _, low := range guessNames(l.u.lower, path) {
			names = l.u.marks.appendMoved(append(names, low), ".", low)
		}
	case wrapper:
		for _, part := range l.parts() {
			names = append(names, guessNames(part, path)...)
		}
	default:
		if root, err := diskRoot(l); err == nil {
			if name, ok := below(root, path); ok {
				names = []string{name}
			}
		}
	}
	return names
}

// appendMoved appends the names that renamed directories, at or below m, give to
// the lower layer's name low. at is the name of m itself.
func (m *mark) appendMoved(names []string, at, low string) []string {
	if m.set && m.lower != "" && within(low, m.lower) {
		names = append(names, join(at, relative(low, m.lower)))
	}
	for elem, child := range m.children {
		names = child.appendMoved(names, join(at, elem), low)
	}
	return names
}
