package expand

import (
	"io/fs"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand/internal/ignore"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/walk"
)

// visit reports the first of the entries if it matches, and queues it if it is
// a directory that can hold matches.
func (s *search) visit(d *directory, at automaton.Cursor, entries []walk.Entry, ignores *ignore.Level) error {
	e := &entries[0]
	isLink := e.Type.Type() == fs.ModeSymlink
	if e.Mark&leadsOn == 0 || isLink && s.opts.Follow == tameglob.FollowNone {
		if e.Mark&matches == 0 || e.Type.IsDir() {
			return nil
		}
		var c automaton.Cursor
		if s.spelled || s.visited != nil { // they ask which rule it was
			c = s.machine.Scan(at, e.Name, s.meter)
		}
		_, err := s.reportEntry(d, entries, c)
		return err
	}

	asFile := s.machine.Scan(at, e.Name, s.meter)
	asDir := s.machine.Step(asFile, '/', s.meter)
	sub := subdirectory{isLink: isLink, known: e.Type == fs.ModeDir, isDir: e.Type == fs.ModeDir}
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
	isLink       bool
	known, isDir bool
	info         fs.FileInfo // of a link's target, once known
}

func (s *search) sameVerdict(asFile, asDir automaton.Cursor) bool {
	if s.sameAs != nil {
		return s.sameAs(asFile, asDir)
	}
	return s.machine.Includes(asFile.Verdict()) == s.machine.Includes(asDir.Verdict())
}

// resolve finds out whether a link leads to a directory.
func (s *search) resolve(d *directory, e *walk.Entry, sub *subdirectory) (err error) {
	if !sub.known {
		sub.info, err = s.walker.Target(&d.Way, e.Name)
		sub.known, sub.isDir = true, err == nil && sub.info.IsDir()
	}
	return s.walker.Tolerate(d.Path+e.Name, err)
}

func (s *search) descend(d *directory, e *walk.Entry, sub *subdirectory, asFile automaton.Cursor, ignores *ignore.Level) error {
	slash := automaton.Symbol('/')
	if sub.isLink && s.opts.Follow != tameglob.FollowAll {
		slash = automaton.LinkSlash
	}
	state := s.machine.Step(asFile, slash, s.meter).State()
	if !state.Open() || s.maxDepth > 0 && d.Depth+1 >= s.maxDepth {
		return s.meter.Err()
	}
	plan := s.plan(state)
	if sub.isLink && (s.needsDirectory(plan) || s.walker.Cycles) {
		if err := s.resolve(d, e, sub); err != nil {
			return err
		}
	}
	if sub.known && !sub.isDir {
		return nil
	}
	way, cycle, err := s.walker.Down(&d.Way, e.Name, sub.isLink, sub.info)
	if err != nil {
		return s.walker.Tolerate(way.Shown(), err)
	}
	if cycle > 0 { // ** stops here; segments that name it still go on
		state = s.machine.Step(asFile, automaton.LinkSlash, s.meter).State()
		plan = s.plan(state)
	}
	if ignored := false; !sub.isLink || ignores == nil {
		ignores = ignores.Below(e.Name, s.meter)
	} else if ignores, ignored, err = s.ignores.Follow(ignores, d.Name, e.Name); ignored || err != nil {
		return err
	}
	return s.push(directory{Way: way, State: position{ignores: ignores}}, state, plan, sub.isDir)
}

// reportEntry reports the first of the entries as a match.
func (s *search) reportEntry(d *directory, entries []walk.Entry, c automaton.Cursor) (skip bool, err error) {
	m := &s.match
	m.Entry, m.path, m.in, m.depth, m.cursor = entries[0].Entry, s.pathOf(d.Path, entries), d, d.Depth+1, c
	return s.report(&d.Way)
}

// pathOf returns the path of the first of the entries. The paths of one
// directory share an allocation, up to a size that a kept path may pin.
func (s *search) pathOf(dir string, entries []walk.Entry) string {
	// lookAhead bounds the search for later matches, which may all be far away.
	const most, lookAhead = 16 << 10, 512
	name := entries[0].Name
	if size := len(dir) + len(name); s.paths.Cap()-s.paths.Len() < size {
		alike := uint32(matches)
		if entries[0].Mark&matches == 0 { // it matches only as a directory, as for */
			alike |= leadsOn
		}
		for i := 1; i < min(len(entries), lookAhead) && size < most; i++ {
			if entries[i].Mark&alike != 0 {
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
