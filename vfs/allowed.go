package vfs

import (
	"io/fs"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
)

// Allowed returns nil if fsys would grant all of access on an existing file, as
// access(2) does for a shell's test -r, -w and -x. It follows links, and changes
// nothing. To learn whether a file may be made, ask about its directory.
//
// A read-only view refuses CanWrite with EROFS, a [Guard] what it does not grant
// with EACCES, and a name that [Shadow] hides is ENOENT like a missing one. A
// [Host] or an [os.DirFS] asks the system. CanList of anything but a directory
// is ENOTDIR, and CanExecute of a file with no execute bit is EACCES. [Hooks]
// see an OpStat, and caps on sizes play no part.
//
// A back end that knows more, such as that it was opened read-only, adds a
// method like [FS.Allowed]. Without one, CanRead and CanList are tried by
// opening the file, and CanWrite is granted by any [WriteFS].
func Allowed(fsys fs.FS, name string, access Access) error {
	if own, ok := fsys.(accessChecker); ok && ours(fsys) == nil {
		return own.Allowed(name, access)
	}
	return outside(fsys).Allowed(name, access)
}

type accessChecker interface {
	Allowed(name string, access Access) error
}

// Allowed is the function [Allowed] as a method.
func (f *FS) Allowed(name string, access Access) error {
	if access&^(CanRead|CanList|CanWrite|CanExecute) != 0 {
		return pathError("access", name, errInvalid)
	}
	l := f.reading()
	return run(l, "access", Op{Kind: OpStat, Name: name}, func(name string) error {
		info, err := l.stat(name, true)
		switch {
		case err != nil || access == 0:
			return err
		case access&CanList != 0 && !info.IsDir():
			return errNotDir
		case access&CanExecute != 0 && !info.IsDir() && !isProgram(name, info):
			return syscall.EACCES
		}
		return l.permits(name, access, info)
	})
}

// isProgram reports whether anybody at all may run a file. Windows has no bits
// for that, and goes by the name.
func isProgram(name string, info fs.FileInfo) bool {
	return info.Mode()&0o111 != 0 ||
		runtime.GOOS == "windows" && slices.Contains([]string{".exe", ".com", ".bat", ".cmd"}, strings.ToLower(path.Ext(name)))
}

// permitsMaking asks l whether name could be made, with its missing parents. That
// is up to the deepest directory above it that exists.
func permitsMaking(l layer, name string) error {
	dir := parent(name)
	dir = dir[:existingPart(dir, func(dir string) bool { return statDir(l, dir) == nil })]
	if dir == "" {
		dir = "."
	}
	info, err := l.stat(dir, true)
	if err != nil {
		return cause(err)
	}
	return cause(l.permits(dir, CanWrite, info))
}

func (s *memStore) permits(string, Access, fs.FileInfo) error { return nil }

func (p *portableHost) permits(name string, access Access, info fs.FileInfo) error {
	return systemPermits(filepath.Join(p.path, filepath.FromSlash(name)), access, info)
}

func (r *readOnly) permits(name string, access Access, info fs.FileInfo) error {
	if access&CanWrite != 0 {
		return syscall.EROFS
	}
	return r.layer.permits(name, access, info)
}

func (g *guard) permits(name string, access Access, info fs.FileInfo) error {
	needed := access &^ CanExecute
	if access&CanExecute != 0 && !info.IsDir() {
		needed |= CanRead
	}
	if needed&^g.at(name) != 0 {
		return syscall.EACCES
	}
	return g.layer.permits(name, access, info)
}

func (s *shadow) permits(name string, access Access, info fs.FileInfo) error {
	l, err := s.readFrom(name)
	if err != nil {
		return err
	}
	return l.permits(name, access, info)
}

func (n *namespace) permits(name string, access Access, info fs.FileInfo) error {
	p := n.place(name)
	if !p.isParent() {
		return p.translate(p.fsys.permits(p.rel, access, info))
	}
	// The way to a mount point can always be crossed, and need not exist below.
	if access &^= CanExecute; access != 0 && statDir(p.fsys, p.rel) == nil {
		return p.fsys.permits(p.rel, access, info)
	} else if access&CanWrite != 0 {
		return permitsMaking(p.fsys, p.rel)
	}
	return nil
}

func (o *overlay) permits(name string, access Access, info fs.FileInfo) error {
	o.u.mu.RLock()
	defer o.u.mu.RUnlock()
	return o.u.permits(name, access, info)
}

func (u *union) permits(name string, access Access, info fs.FileInfo) error {
	_, inUpper, err := u.find(name, true)
	switch {
	case err != nil:
	case inUpper:
		err = u.upper.permits(name, access, info)
	case access&CanWrite == 0:
	case info.IsDir() || info.Mode().IsRegular():
		err = permitsMaking(u.upper, name)
	default:
		err = errSpecial
	}
	if access &^= CanWrite; err != nil || access == 0 {
		return err
	}
	// A directory that is in both layers is read from both.
	low, _ := u.lowerName(name)
	if inUpper && (!info.IsDir() || low == "" || statDir(u.lower, low) != nil) {
		return nil
	}
	return u.lower.permits(low, access, info)
}

func (f *foreign) permits(name string, access Access, info fs.FileInfo) error {
	if own, ok := f.fsys.(accessChecker); ok {
		return own.Allowed(name, access)
	}
	if _, writable := f.fsys.(WriteFS); access&CanWrite != 0 && !writable {
		return syscall.EROFS
	}
	if dir, ok := dirOfDirFS(f.fsys); ok {
		return systemPermits(dir+string(filepath.Separator)+filepath.FromSlash(name), access, info)
	}
	// Opening a FIFO or a device could block, or set something off.
	if access&(CanRead|CanList) == 0 || !info.IsDir() && !info.Mode().IsRegular() {
		return nil
	}
	file, err := f.fsys.Open(name)
	if err != nil {
		return err
	}
	return file.Close()
}
