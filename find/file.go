package find

import (
	"errors"
	"io/fs"

	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// A file is what the expression is evaluated on. Its path, as printed, is
// prefix and leaf, which are joined only when something needs them so.
type file struct {
	prefix string // empty for a start path, and otherwise ending in a slash
	leaf   string
	dir    string // the name of its directory in the file system
	depth  int
	next   int // the instruction that it has reached

	typ      fs.FileMode
	info     fs.FileInfo // once known
	followed bool        // it is a link, and typ and info are its target's
	failed   bool        // its status cannot be read, and that has been told
	pruned   bool
	filled   bool // it is a directory known to have entries
}

func (f *file) path() string { return f.prefix + f.leaf }

// nameOf returns a file's name in the file system.
func (s *search) nameOf(f *file) string {
	if f.depth == 0 {
		return s.start.name
	}
	return walk.Join(f.dir, f.leaf)
}

// baseOf returns what -name matches.
func (s *search) baseOf(f *file) string {
	if f.depth == 0 {
		return s.start.base
	}
	return f.leaf
}

// stat returns a file's status, or nil if that cannot be read.
func (s *search) stat(f *file) fs.FileInfo {
	if f.info == nil && !f.failed {
		info, err := s.walker.Lstat(s.nameOf(f))
		if f.failed = err != nil; f.failed {
			s.failOn(f, err)
		} else {
			f.info = info
		}
	}
	return f.info
}

const errNoMeta = unsupported("the file system records only modes, sizes and times of modification")

// meta returns the rest of a file's status. A file system that has none ends the
// run, because any answer could be wrong.
func (s *search) meta(f *file) (meta vfs.Meta, ok bool) {
	info := s.stat(f)
	if info == nil {
		return meta, false
	}
	if meta, ok = vfs.MetaOf(info); !ok {
		s.abort(&ExprError{s.code[f.next].word, errNoMeta})
	}
	return meta, ok
}

// target returns the text of a link that has not been followed.
func (s *search) target(f *file) (string, bool) {
	if f.typ != fs.ModeSymlink {
		return "", false
	}
	target, err := s.walker.ReadLink(s.nameOf(f))
	if err != nil {
		s.failOn(f, err)
	}
	return target, err == nil
}

// follow makes a link stand for its target. A broken link stays a link. It
// reports whether the file is to be evaluated. in is nil for a start path.
func (s *search) follow(f *file, in *directory) bool {
	var info fs.FileInfo
	var err error
	if in == nil {
		info, err = s.walker.Stat(s.start.name)
	} else {
		info, err = s.walker.Target(&in.Way, f.leaf)
	}
	switch {
	case err == nil:
		f.typ, f.info, f.followed = info.Mode().Type(), info, true
	case !errors.Is(err, fs.ErrNotExist):
		s.failOn(f, err)
		return f.depth > 0 && vfs.Code(err) != "ELOOP"
	}
	return true
}

// follows reports whether links are followed at a file's depth.
func (s *search) follows(f *file) bool { return s.followAll || s.followStarts && f.depth == 0 }

// dangles reports whether err says that a link leads to nothing.
func dangles(err error) bool {
	return errors.Is(err, fs.ErrNotExist) || vfs.Code(err) == "ENOTDIR"
}
