package find

import (
	"cmp"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
)

// A start is the start path that is being searched.
type start struct {
	typed  string
	plain  string // typed, with slashes for the system's separators
	volume int    // the length of its drive or share, on Windows
	prefix string // of the printed paths below it
	name   string // in the file system
	base   string // its last element, or a slash
	away   bool   // it is absolute, or has a ..
	device uint64 // for -xdev

	// Under -delete name is a real name. If a link at its end may have been
	// followed, link is the real name of that link.
	link string
}

// open makes a start path the current file, and reports whether there is one.
func (s *search) open(typed string) bool {
	f := &s.current
	*f = file{leaf: typed, next: s.entry(0)}
	name, info, err := s.lookUp(typed, false)
	if err != nil {
		s.fail(typed, err)
		return false
	}
	s.start = s.newStart(typed, name)
	f.typ, f.info = info.Mode().Type(), info
	if f.typ == fs.ModeSymlink && s.followStarts && !s.follow(f, nil) {
		return false
	}
	if s.deletes && !s.followAll {
		if err = s.pinStart(f); err != nil {
			s.fail(typed, err)
		}
	}
	return err == nil
}

// newStart returns the start path typed, which leads to name.
func (s *search) newStart(typed, name string) start {
	st := start{typed: typed, plain: s.withSlashes(typed), prefix: typed, name: name}
	if s.env.FromSystem != nil {
		st.volume = len(filepath.VolumeName(typed))
	}
	rest := st.plain[st.volume:]
	switch {
	case rest == "" && st.volume == len("C:"): // the working directory of a drive; C:/ is its root
		st.prefix, rest = typed+"./", "."
	case !strings.HasSuffix(rest, "/"):
		st.prefix += "/"
	}
	st.base = path.Base(cmp.Or(rest, "/"))
	st.away = st.volume > 0 || rest[0] == '/' || slices.Contains(strings.Split(rest, "/"), "..")
	return st
}

// parent returns the start of st.plain without its last element. That is as it was
// typed, and has the volume even if no separator follows it, as in C:a.
func (st *start) parent(plain string) string {
	return st.typed[:max(strings.LastIndexByte(plain, '/')+1, st.volume)]
}

// withSlashes returns a typed or printed path with slashes for its separators.
func (s *search) withSlashes(typed string) string {
	if s.env.FromSystem == nil {
		return typed
	}
	return filepath.ToSlash(typed)
}

// fromSystem returns a typed path as the file system takes it.
func (s *search) fromSystem(typed string) (string, error) {
	if s.env.FromSystem == nil {
		return typed, nil
	}
	return s.env.FromSystem(typed)
}

// lookUp finds a path as it was typed. A link at its end is followed if a slash
// comes after it, or if follow is set and it is not broken.
func (s *search) lookUp(typed string, follow bool) (name string, info fs.FileInfo, err error) {
	if name, err = s.locate(typed); err != nil {
		return "", nil, err
	}
	if s.wantsDirectory(typed) {
		info, err = s.walker.StatDir(name)
		return name, info, err
	}
	if follow {
		if info, err = s.walker.Stat(name); !dangles(err) {
			return name, info, err
		}
	}
	info, err = s.walker.Lstat(name)
	return name, info, err
}

// locate returns the file system's name for a typed path, which need not exist.
func (s *search) locate(typed string) (string, error) {
	if typed == "" {
		return "", &fs.PathError{Op: "stat", Path: typed, Err: syscall.ENOENT}
	}
	typed, err := s.fromSystem(typed)
	if err != nil {
		return "", err
	}
	return s.walker.Locate(s.walker.Work, typed)
}

// wantsDirectory reports whether a path ends in a slash, . or .., and so can only
// be a directory's.
func (s *search) wantsDirectory(typed string) bool {
	_, last := path.Split(s.withSlashes(typed))
	return typed != "" && (last == "" || last == "." || last == "..")
}

// reference returns the status of a file that a test compares others with.
func (s *search) reference(typed string, follow bool) (fs.FileInfo, error) {
	name, info, err := s.lookUp(typed, follow)
	if err == nil {
		if o := s.outputTo(name, info); o != nil { // in "-fprint x -newer x", x is new
			if err = o.empty(); err == nil {
				_, info, err = s.lookUp(typed, follow)
			}
		}
	}
	if err != nil {
		return nil, about(typed, err)
	}
	return info, nil
}
