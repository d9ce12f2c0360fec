package find

import (
	"io/fs"
	"path"
	"slices"
	"strings"
	"syscall"
)

// A start is the start path that is being searched.
type start struct {
	typed  string
	name   string // in the file system
	base   string // its last element, or a slash
	away   bool   // it is absolute, or has a ..
	device uint64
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
	away := typed[0] == '/' || slices.Contains(strings.Split(typed, "/"), "..")
	s.start = start{typed: typed, name: name, base: path.Base(typed), away: away}
	f.typ, f.info = info.Mode().Type(), info
	return f.typ != fs.ModeSymlink || !s.followStarts || s.follow(f, nil)
}

// lookUp finds a path as it was typed. A link at its end is followed if a slash
// comes after it, or if follow is set and it is not broken.
func (s *search) lookUp(typed string, follow bool) (name string, info fs.FileInfo, err error) {
	if typed == "" {
		return "", nil, &fs.PathError{Op: "stat", Path: typed, Err: syscall.ENOENT}
	}
	if name, err = s.walker.Locate(s.walker.Work, typed); err != nil {
		return "", nil, err
	}
	if _, last := path.Split(typed); last == "" || last == "." || last == ".." {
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

// reference returns the status of a file that a test compares others with.
func (s *search) reference(typed string, follow bool) (fs.FileInfo, error) {
	_, info, err := s.lookUp(typed, follow)
	if err != nil {
		return nil, about(typed, err)
	}
	return info, nil
}
