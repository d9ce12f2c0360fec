package vfs

import (
	"context"
	"io/fs"
	"os"
	"sync"
	"syscall"
)

// ShadowOptions configure [Shadow]. A nil pointer and a zero field mean the
// default.
type ShadowOptions struct {
	// Err is the error of a denied write, EACCES by default.
	Err error
	// Private, if not nil, takes the place of the hidden paths: they are read
	// from it and written to it, under the same names.
	Private WriteFS
}

// Shadow hides the paths for which hide reports true, and everything below
// them. Reading one is ENOENT, listings omit it, and changing it is denied,
// whether or not it exists.
//
// hide is asked about real paths, after links are resolved, and never about the
// root. A file is asked as "a/b". A directory or a link is asked as "a/b" and as
// "a/b/", and either answer hides it. So the Match method of a glob pattern fits,
// and "secrets/" and "secrets/**" hide the directory itself. hide must be safe
// for concurrent use, and always give the same answer for a name.
//
// Renaming or removing a tree with a hidden path in it is denied, and so is a
// rename that would hide something. Both read the tree to find out.
func Shadow(fsys fs.FS, hide func(name string) bool, opts *ShadowOptions) *FS {
	s := &shadow{lower: layerOf(fsys), shadowState: &shadowState{hide: hide, denied: syscall.EACCES}}
	if hide == nil { // showing all instead could give away what was to be hidden
		return newFS(unset{errNoPredicate})
	}
	if opts != nil && opts.Err != nil {
		s.denied = opts.Err
	}
	if opts != nil && opts.Private != nil {
		s.private = layerOf(opts.Private)
	}
	return newFS(s)
}

var errNoPredicate = invalid("the predicate of a Shadow is nil")

// Paths returns a predicate for [Shadow] that holds for exactly the given
// paths, which are read by [Clean]. The root stands for everything in it.
func Paths(paths ...string) func(name string) bool {
	set := make(map[string]bool, len(paths))
	for _, p := range paths {
		if name, err := Clean("", p); err == nil { // no file has a NUL in its name
			set[name] = true
		}
	}
	return func(name string) bool { return set[name] || set["."] }
}

// shadow is the layer of a Shadow.
type shadow struct {
	lower   layer
	private layer // may be nil
	*shadowState
}

// shadowState is what the views of one Shadow, each with its context, share.
type shadowState struct {
	hide   func(string) bool
	denied error // ShadowOptions.Err
	// changing is held for writing from the search of a tree to its move or
	// removal, and for reading by all other changes.
	changing sync.RWMutex
	visible  visibleDirs
}

// dirLike reports whether files of a type are also asked with a slash.
func dirLike(typ fs.FileMode) bool { return typ&(fs.ModeDir|fs.ModeSymlink|fs.ModeIrregular) != 0 }

// hides decides on a file in a visible directory.
func (s *shadowState) hides(name string, typ fs.FileMode) bool {
	return s.hide(name) || dirLike(typ) && s.hide(name+"/")
}

// route returns the outermost hidden path that name is within, or "". If the
// operation can make name, typ is the type that it would have: under the rule
// "build/", a missing build may be made as a file and not as a directory.
func (s *shadow) route(name string, typ fs.FileMode) (hidden string, err error) {
	switch hidden, err = s.hiddenParent(name); {
	case err != nil:
		return "", err
	case hidden != "":
	case name == ".":
		return "", nil
	case s.hide(name):
		hidden = name
	case !s.hide(name + "/"):
		return "", nil
	default:
		if is, err := s.isDirLike(name, typ); !is {
			return "", err
		}
		hidden = name
	}
	// If a link leads there, the real path is another.
	dir := parent(hidden)
	if link := s.lower.probe(dir, true); link != nil {
		link.rest += len(name) - len(dir)
		return "", link
	}
	return hidden, nil
}

// isDirLike settles the case of a name that is hidden only with a slash.
func (s *shadow) isDirLike(name string, typ fs.FileMode) (bool, error) {
	if s.private != nil {
		if _, err := s.private.stat(name, false); err == nil {
			return true, nil
		}
	}
	info, err := s.lower.stat(name, false)
	if absent(err) {
		return dirLike(typ), nil
	}
	return err == nil && dirLike(info.Mode()), err
}

// readFrom returns the layer from which name is read.
func (s *shadow) readFrom(name string) (layer, error) {
	switch hidden, err := s.route(name, fs.ModeDir); {
	case err != nil:
		return nil, err
	case hidden == "":
		return s.lower, nil
	default:
		// The answer must be the one that a missing file gets.
		if err := statParent(s.lower, hidden); err != nil {
			return nil, cause(err)
		} else if s.private == nil {
			return nil, syscall.ENOENT
		}
		return s.private, nil
	}
}

func (s *shadow) parts() []layer {
	if s.private == nil {
		return []layer{s.lower}
	}
	return []layer{s.lower, s.private}
}

func (s *shadow) traits() Traits {
	if s.private == nil {
		return s.lower.traits()
	}
	return combine(s.lower.traits(), s.private.traits())
}

func (s *shadow) bind(ctx context.Context) layer {
	view := &shadow{s.lower.bind(ctx), nil, s.shadowState}
	if s.private != nil {
		view.private = s.private.bind(ctx)
	}
	return view
}

func (s *shadow) probe(name string, follow bool) *linkError {
	switch hidden, err := s.route(name, fs.ModeDir); {
	case err == nil && hidden == "":
		return s.lower.probe(name, follow)
	case err == nil && s.private != nil:
		return s.private.probe(name, follow)
	default:
		return asLink(err)
	}
}

func (s *shadow) stat(name string, follow bool) (fs.FileInfo, error) {
	l, err := s.readFrom(name)
	if err != nil {
		return nil, err
	}
	return l.stat(name, follow)
}

func (s *shadow) readLink(name string) (string, error) {
	l, err := s.readFrom(name)
	if err != nil {
		return "", err
	}
	return l.readLink(name)
}

func (s *shadow) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	var l layer
	var err error
	if mayChange(flag) {
		s.changing.RLock()
		defer s.changing.RUnlock()
		l, err = s.writeTo(name, 0, flag&os.O_CREATE != 0)
	} else {
		l, err = s.readFrom(name)
	}
	if err != nil {
		return nil, err
	}
	return l.open(name, flag, perm)
}

func (s *shadow) list(name string, hint ListHint) (Lister, error) {
	l, err := s.readFrom(name)
	if err != nil {
		return nil, err
	} else if l != s.lower {
		return l.list(name, hint)
	}
	m := &mergeLister{keep: s.filter(name), newKeep: func() entryFilter { return s.filter(name) }}
	if s.private != nil {
		entries, err := entriesOf(s.private, name, ListHint{Prefix: hint.Prefix})
		if err != nil && !absent(err) {
			return nil, cause(err)
		}
		for _, e := range entries {
			// The others are only parents of private files.
			if m.mixed = true; s.hides(join(name, e.Name), fs.ModeDir) {
				m.add(e)
			}
		}
	}
	return m.open(l, name, hint)
}

// filter returns the test of the entries in a listing of the visible dir.
func (s *shadow) filter(dir string) func(e *Entry, deep bool) (bool, error) {
	lastDir, lastHidden := dir, "" // a deep listing has runs of one directory
	return func(e *Entry, deep bool) (bool, error) {
		name, hidden := join(dir, e.Name), ""
		if deep {
			if parent(name) != lastDir {
				lastDir = parent(name)
				known := max(s.visible.lengthIn(lastDir), len(name)-len(e.Name)-1)
				if lastHidden = s.firstHidden(name, known, len(lastDir)); lastHidden == "" {
					s.visible.add(lastDir)
				}
			}
			hidden = lastHidden
		}
		if hidden == "" {
			if !s.hides(name, e.Type) {
				return true, nil
			}
			if e.Type == fs.ModeIrregular && !s.hide(name) {
				if is, err := s.isDirLike(name, fs.ModeDir); !is {
					return err == nil, cause(err)
				}
			}
			hidden = name
		}
		if parent(hidden) == dir {
			return false, nil
		}
		// This entry may be all that implies a visible directory.
		*e = Entry{Name: relative(parent(hidden), dir), Type: fs.ModeDir}
		return true, nil
	}
}
