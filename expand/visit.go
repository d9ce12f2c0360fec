package expand

import (
	"io/fs"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/walk"
)

// visit reports the first of the entries if it matches, and queues it if it is
// a directory that can hold matches.
func (s *search) visit(d *directory, at automaton.Cursor, entries []walk.Entry, ignores *ignoreLevel) error {
	e := &entries[0]
	isLink := e.Type.Type() == fs.ModeSymlink
	if e.Mark&leadsOn == 0 || isLink && s.opts.Follow == tameglob.FollowNone {
		if e.Mark&matches == 0 || e.Type.IsDir() {
			return nil
		}
		var c automaton.Cursor
		if s.spelled || s.climbs != nil { // they ask which rule it was
			c = s.machine.Scan(at, e.Name, s.meter)
		}
		_, err := s.reportEntry(d, entries, c)
		return err
	}

	asFile := s.machine.Scan(at, e.Name, s.meter)
	asDir := s.machine.Step(asFile, '/', s.meter)
	sub := subdirectory{name: walk.Join(d.Name, e.Name+"/"), isLink: isLink, known: e.Type == fs.ModeDir, isDir: e.Type == fs.ModeDir}
	if isLink && !s.sameVerdict(asFile, asDir) {
		if err := s.resolve(d, e, &sub); err != nil {
			return err
		}
	}
	verdict := asFile
	if sub.isDir {
		verdict = asDir
	}
	if e.Type != walk.Unknown && s.machine.Includes(verdict.Verdict()) {
		if skip, err := s.reportEntry(d, entries, verdict); skip || err != nil {
			return err
		}
	}
	return s.descend(d, e, &sub, asFile, ignores)
}

// A subdirectory is an entry that is, or may lead to, a directory.
type subdirectory struct {
	name         string // in the file system, with a slash after it
	isLink       bool
	known, isDir bool
	info         fs.FileInfo // of a link's target, once known
}

func (sub *subdirectory) fsName() string { return sub.name[:len(sub.name)-1] }

func (s *search) sameVerdict(asFile, asDir automaton.Cursor) bool {
	if s.sameAs != nil {
		return s.sameAs(asFile, asDir)
	}
	return s.machine.Includes(asFile.Verdict()) == s.machine.Includes(asDir.Verdict())
}

// resolve finds out whether a link leads to a directory.
func (s *search) resolve(d *directory, e *walk.Entry, sub *subdirectory) (err error) {
	if !sub.known {
		sub.info, err = s.walker.Stat(sub.fsName())
		sub.known, sub.isDir = true, err == nil && sub.info.IsDir()
	}
	return s.walker.Judge(d.Path+e.Name, err)
}

func (s *search) descend(d *directory, e *walk.Entry, sub *subdirectory, asFile automaton.Cursor, ignores *ignoreLevel) error {
	slash := automaton.Symbol('/')
	if sub.isLink && s.opts.Follow != tameglob.FollowAll {
		slash = automaton.LinkSlash
	}
	state := s.machine.Step(asFile, slash, s.meter).State()
	if !state.Open() || s.maxDepth > 0 && d.Depth+1 >= s.maxDepth {
		return s.meter.Err()
	}
	plan := s.plan(state)
	if sub.isLink && (s.needsDirectory(plan) || d.Trail != nil) {
		if err := s.resolve(d, e, sub); err != nil {
			return err
		}
	}
	if sub.known && !sub.isDir {
		return nil
	}
	next := directory{Name: sub.fsName(), Depth: d.Depth + 1, State: position{climbed: d.State.climbed, links: d.State.links}}
	if n := len(sub.name) - len(e.Name) - 1 - len(d.Path); n >= 0 && strings.HasPrefix(sub.name[n:], d.Path) {
		next.Path = sub.name[n:]
	} else {
		next.Path = d.Path + e.Name + "/"
	}
	if d.Trail != nil {
		next.Trail = walk.NewTrail(d.Trail, next.Name, sub.isLink)
		levels, err := s.walker.Cycle(next.Trail, sub.info)
		if err != nil {
			return s.walker.Judge(next.Shown(), err)
		}
		if levels > 0 { // ** stops here; segments that name it still go on
			state = s.machine.Step(asFile, automaton.LinkSlash, s.meter).State()
			plan = s.plan(state)
		}
	}
	if sub.isLink {
		if err := s.shorten(&next); err != nil {
			return s.walker.Judge(next.Shown(), err)
		}
	}
	next.State.ignores = ignores.below(e.Name, s.meter)
	return s.push(next, state, plan, sub.isDir)
}

// A file system follows every link in a name on every call, and that counts as
// one operation. So past a few links a directory goes by its real name, which is
// paid for once, and the system's own limit on links is applied here.
const (
	fewLinks  = 2
	mostLinks = 40
)

// shorten counts a link that leads to d.
func (s *search) shorten(d *directory) error {
	if d.State.links++; d.State.links <= fewLinks {
		return nil
	}
	if d.State.links > mostLinks {
		return fs.ErrNotExist
	}
	name, err := s.walker.RealPath(d.Name)
	if err == nil {
		d.Name = name
	} else if !walk.Missing(err) { // os.DirFS follows links that have no real name in it
		return err
	}
	return nil
}

// reportEntry reports the first of the entries as a match.
func (s *search) reportEntry(d *directory, entries []walk.Entry, c automaton.Cursor) (skip bool, err error) {
	m := &s.match
	m.Entry, m.path, m.in, m.depth, m.cursor = entries[0].Entry, s.pathOf(d.Path, entries), d, d.Depth+1, c
	return s.report(d.State.climbed)
}

// pathOf returns the path of the first of the entries. The paths of one
// directory share an allocation, up to a size that a kept path may pin.
func (s *search) pathOf(dir string, entries []walk.Entry) string {
	const most = 16 << 10
	name := entries[0].Name
	if size := len(dir) + len(name); s.paths.Cap()-s.paths.Len() < size {
		for i := 1; i < len(entries) && size < most; i++ {
			if entries[i].Mark&matches != 0 {
				size += len(dir) + len(entries[i].Name)
			}
		}
		s.paths.Reset()
		s.paths.Grow(size)
	}
	from := s.paths.Len()
	s.paths.WriteString(dir)
	s.paths.WriteString(name)
	return s.paths.String()[from:]
}
