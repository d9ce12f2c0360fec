package testkit

import (
	"io/fs"
	"slices"
	"sync"

	"github.com/tameglob/tameglob/vfs"
)

// A Call is one call into a file system.
type Call struct{ Op, Name string }

// A Spy watches a file system from outside. Its views differ in the optional
// interfaces that they offer.
type Spy struct {
	FS fs.FS
	// Before, if set, sees each call with its number from 1, and can fail it.
	Before func(n int, c Call) error

	mu    sync.Mutex
	calls []Call
	open  int
	peak  int
}

func (s *Spy) call(op, name string) error {
	s.mu.Lock()
	s.calls = append(s.calls, Call{op, name})
	n := len(s.calls)
	s.mu.Unlock()
	if s.Before != nil {
		if err := s.Before(n, Call{op, name}); err != nil {
			return &fs.PathError{Op: op, Path: name, Err: err}
		}
	}
	return nil
}

func (s *Spy) opened(n int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open += n
	s.peak = max(s.peak, s.open)
}

// Calls returns the calls so far.
func (s *Spy) Calls() []Call {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clone(s.calls)
}

// Names returns the sorted names of the calls of one kind: "list", "page",
// "open", "stat", "lstat" or "readlink".
func (s *Spy) Names(op string) (names []string) {
	for _, c := range s.Calls() {
		if c.Op == op {
			names = append(names, c.Name)
		}
	}
	slices.Sort(names)
	return names
}

// Open returns how many files and listings are open, and the most that were.
func (s *Spy) Open() (now, peak int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.open, s.peak
}

// Views returns the spy as each kind of file system, by name.
func (s *Spy) Views() map[string]fs.FS {
	return map[string]fs.FS{"only Open": s.OnlyOpen(), "io/fs": s.Standard(), "ListFS": s.Lister()}
}

// OnlyOpen returns a view with no optional interface.
func (s *Spy) OnlyOpen() fs.FS { return openView{s} }

// Standard returns a view with the optional interfaces of io/fs.
func (s *Spy) Standard() fs.FS { return standardView{openView{s}} }

// Lister returns a view that is a vfs.ListFS too.
func (s *Spy) Lister() fs.FS { return listView{standardView{openView{s}}} }

type openView struct{ spy *Spy }

func (v openView) Open(name string) (fs.File, error) {
	if err := v.spy.call("open", name); err != nil {
		return nil, err
	}
	f, err := v.spy.FS.Open(name)
	if err != nil {
		return nil, err
	}
	v.spy.opened(1)
	return spiedFile{f, v.spy}, nil
}

type spiedFile struct {
	fs.File
	spy *Spy
}

func (f spiedFile) ReadDir(n int) ([]fs.DirEntry, error) { return f.File.(fs.ReadDirFile).ReadDir(n) }

func (f spiedFile) Close() error {
	f.spy.opened(-1)
	return f.File.Close()
}

type standardView struct{ openView }

func spied[T any](s *Spy, op, name string, do func(fs.FS, string) (T, error)) (T, error) {
	if err := s.call(op, name); err != nil {
		var none T
		return none, err
	}
	return do(s.FS, name)
}

func (v standardView) ReadDir(name string) ([]fs.DirEntry, error) {
	return spied(v.spy, "list", name, fs.ReadDir)
}

func (v standardView) Stat(name string) (fs.FileInfo, error) {
	return spied(v.spy, "stat", name, fs.Stat)
}

func (v standardView) Lstat(name string) (fs.FileInfo, error) {
	return spied(v.spy, "lstat", name, fs.Lstat)
}

func (v standardView) ReadLink(name string) (string, error) {
	return spied(v.spy, "readlink", name, fs.ReadLink)
}

type listView struct{ standardView }

func (listView) Traits() vfs.Traits { return vfs.Traits{} }

func (v listView) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	l, err := spied(v.spy, "list", name, func(fsys fs.FS, name string) (vfs.Lister, error) { return vfs.List(fsys, name, hint) })
	if err != nil {
		return nil, err
	}
	v.spy.opened(1)
	return &spiedLister{Lister: l, spy: v.spy, name: name}, nil
}

type spiedLister struct {
	vfs.Lister
	spy     *Spy
	name    string
	started bool
}

func (l *spiedLister) Next(page *vfs.Page) error {
	if l.started {
		if err := l.spy.call("page", l.name); err != nil {
			return err
		}
	}
	l.started = true
	return l.Lister.Next(page)
}

func (l *spiedLister) Close() error {
	l.spy.opened(-1)
	return l.Lister.Close()
}
