package vfs

import (
	"io/fs"
	"path"
	"sort"
	"strings"
	"syscall"
)

var (
	errNUL      = invalid("path contains a NUL byte")
	errEmpty    = invalid("path is empty")
	errAbsolute = invalid("path is absolute")
	errClimbs   = invalid("path climbs out of its root")
)

func invalid(why string) error { return &explainedError{why, errInvalid} }

// explainedError gives an error number a message that names the cause.
type explainedError struct {
	why string
	err error
}

func (e *explainedError) Error() string { return e.why }
func (e *explainedError) Unwrap() error { return e.err }

// ValidName reports whether the methods of a file system take name. It is
// [fs.ValidPath], except that NUL is refused and other bytes need not be UTF-8.
func ValidName(name string) bool {
	if name == "." {
		return true
	}
	if name == "" || name[len(name)-1] == '/' || strings.IndexByte(name, 0) >= 0 {
		return false
	}
	// Only an element that starts with a dot, or is empty, can be wrong.
	if name[0] != '.' && name[0] != '/' && !strings.Contains(name, "/.") && !strings.Contains(name, "//") {
		return true
	}
	for elem := range strings.SplitSeq(name, "/") {
		if elem == "" || elem == "." || elem == ".." {
			return false
		}
	}
	return true
}

// Clean turns a path that a person typed into a name. A relative path starts
// at dir, which starts at the root whether or not it has a leading slash. ".."
// is applied to the text, without regard to links, and stops at the root. An
// empty path is dir itself. The only error is a NUL byte.
func Clean(dir, typed string) (string, error) {
	full := typed
	if !path.IsAbs(typed) {
		full = dir + "/" + typed
	}
	if strings.IndexByte(full, 0) >= 0 {
		return "", &fs.PathError{Op: "clean", Path: typed, Err: errNUL}
	}
	if name := path.Clean("/" + full)[1:]; name != "" {
		return name, nil
	}
	return ".", nil
}

// CleanKey is the strict form of [Clean], for the keys of a project's files.
// A path that is empty or absolute, or that climbs out of the root at any
// point, is an [fs.ErrInvalid].
func CleanKey(key string) (string, error) {
	name := path.Clean(key)
	var err error
	switch {
	case key == "":
		err = errEmpty
	case strings.IndexByte(key, 0) >= 0:
		err = errNUL
	case path.IsAbs(key):
		err = errAbsolute
	case name == ".." || strings.HasPrefix(name, "../"):
		err = errClimbs
	default:
		return name, nil
	}
	return "", &fs.PathError{Op: "clean", Path: key, Err: err}
}

// Lookup returns the name of key in the first of dirs that has it, such as a
// project and then a library mounted beside it. key is read by [CleanKey] and
// dirs by [Clean]. Only absence moves on to the next directory.
func Lookup(fsys fs.FS, key string, dirs ...string) (string, error) {
	rel, err := CleanKey(key)
	if err != nil {
		return "", err
	}
	for _, dir := range dirs {
		name, err := Clean(dir, rel)
		if err != nil {
			return "", err
		}
		if _, err := statAny(fsys, name); err == nil {
			return name, nil
		} else if !absent(err) {
			return "", err
		}
	}
	return "", &fs.PathError{Op: "lookup", Path: key, Err: syscall.ENOENT}
}

// split returns the directory and the last element of a valid name.
func split(name string) (dir, base string) {
	i := strings.LastIndexByte(name, '/')
	if i < 0 {
		return ".", name
	}
	return name[:i], name[i+1:]
}

func parent(name string) string {
	dir, _ := split(name)
	return dir
}

func join(dir, name string) string {
	switch {
	case dir == ".":
		return name
	case name == ".":
		return dir
	}
	return dir + "/" + name
}

// within reports whether name is dir or lies below it.
func within(name, dir string) bool {
	return dir == "." || strings.HasPrefix(name, dir) && (len(name) == len(dir) || name[len(dir)] == '/')
}

// relative returns name, which is within dir, as seen from dir.
func relative(name, dir string) string {
	switch {
	case dir == ".":
		return name
	case name == dir:
		return "."
	}
	return name[len(dir)+1:]
}

// existingPart returns the length of the longest part of name, in whole elements
// from its start, for which exists holds, or 0. A directory exists only if its
// parent does, so about 2·log₂(n) calls find it among n elements. They start from
// the end, since it is most often the last few that are missing.
func existingPart(name string, exists func(name string) bool) int {
	var ends []int
	for _, end := range elements(name) {
		ends = append(ends, end)
	}
	// ends[:low] are known to exist, and ends[high:] to be missing.
	low, high := 0, len(ends)
	for step := 1; high > 0; step *= 2 {
		i := max(0, len(ends)-step)
		if exists(name[:ends[i]]) {
			low = i + 1
			break
		}
		high = i
	}
	if low += sort.Search(high-low, func(i int) bool { return !exists(name[:ends[low+i]]) }); low == 0 {
		return 0
	}
	return ends[low-1]
}

// elements yields each element of a valid name with the offset of its end.
// The root has none.
func elements(name string) func(yield func(elem string, end int) bool) {
	return func(yield func(string, int) bool) {
		if name == "." {
			return
		}
		for start := 0; start < len(name); {
			end := len(name)
			if i := strings.IndexByte(name[start:], '/'); i >= 0 {
				end = start + i
			}
			if !yield(name[start:end], end) {
				return
			}
			start = end + 1
		}
	}
}
