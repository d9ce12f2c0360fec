package vfs

import (
	"io/fs"
	"syscall"
)

// writeTo returns the layer in which name is changed. If the change creates a file
// of type typ in the private layer, writeTo makes the visible parents there.
func (s *shadow) writeTo(name string, typ fs.FileMode, creates bool) (layer, error) {
	hidden, err := s.route(name, typ)
	switch {
	case err != nil:
		return nil, err
	case hidden == "":
		return s.lower, nil
	case s.private == nil:
		return nil, s.denied
	}
	if err = statParent(s.lower, hidden); err == nil && creates && hidden == name {
		_, err = mkdirAll(newFS(s.private), parent(name), defaultDirMode)
	}
	return s.private, cause(err)
}

func (s *shadow) apply(c change) error {
	if c.kind == OpRename || c.kind == OpRemoveAll || c.kind == OpRemove && s.private != nil {
		s.changing.Lock()
		defer s.changing.Unlock()
	} else {
		s.changing.RLock()
		defer s.changing.RUnlock()
	}
	typ := fs.ModeDir
	if c.kind == OpWrite {
		typ = 0
	}
	l, err := s.writeTo(c.name, typ, c.creates())
	switch {
	case err != nil:
		return err
	case c.to != "":
		return s.applyTwo(c, l)
	case l != s.lower || c.kind != OpRemove && c.kind != OpRemoveAll:
		return l.apply(c)
	case c.kind == OpRemoveAll:
		err = s.checkTree(c.name, "")
	default:
		err = s.checkNoPrivate(c.name, syscall.ENOTEMPTY)
	}
	if err == nil {
		err = l.apply(c)
	}
	if err != nil {
		return err
	}
	return s.dropPrivate(c.name)
}

// applyTwo renames or links a file of the layer from.
func (s *shadow) applyTwo(c change, from layer) error {
	typ := fs.ModeDir
	info, err := from.stat(c.name, false)
	if err == nil {
		typ = info.Mode().Type()
	} else if !absent(err) {
		return err
	}
	to, toErr := s.writeTo(c.to, typ, err == nil)
	switch {
	case toErr != nil:
		return toErr
	case from != to && err != nil:
		return err
	case from != to:
		return syscall.EXDEV
	case from != s.lower || c.kind == OpLink || err != nil || !typ.IsDir() || within(c.to, c.name):
		return from.apply(c)
	}
	if err = s.checkTree(c.name, c.to); err == nil {
		err = s.checkNoPrivate(c.name, syscall.EXDEV)
	}
	if err == nil {
		err = s.checkNoPrivate(c.to, syscall.ENOTEMPTY)
	}
	if err == nil {
		err = from.apply(c)
	}
	if err != nil {
		return err
	}
	return s.dropPrivate(c.name)
}

// checkTree fails if something below the visible name is hidden, or would be
// after a move to to, unless that is "".
func (s *shadow) checkTree(name, to string) error {
	if info, err := s.lower.stat(name, false); err != nil || !info.IsDir() {
		return err
	}
	return walkBelow(s.lower, name, func(at string, typ fs.FileMode) error {
		switch {
		case s.hides(at, typ):
			return s.denied
		case to == "" || !s.hides(to+at[len(name):], typ):
			return nil
		case s.private != nil:
			return syscall.EXDEV
		}
		return s.denied
	})
}

// checkNoPrivate fails with refusal if there is a private file below the
// visible name.
func (s *shadow) checkNoPrivate(name string, refusal error) error {
	if s.private == nil || absent(statDir(s.private, name)) {
		return nil
	}
	return walkBelow(s.private, name, func(at string, _ fs.FileMode) error {
		if s.hides(at, fs.ModeDir) {
			return refusal
		}
		return nil
	})
}

// dropPrivate removes what the private layer has below a visible name that is
// gone.
func (s *shadow) dropPrivate(name string) error {
	if s.private == nil || absent(statDir(s.private, name)) {
		return nil
	}
	return cause(s.private.apply(change{kind: OpRemoveAll, name: name}))
}
