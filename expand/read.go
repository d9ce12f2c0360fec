package expand

import (
	"errors"
	"io/fs"
	"slices"

	"github.com/tameglob/tameglob/expand/internal/ignore"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// Marks on the entries that are kept from a listing.
const (
	matches  = 1 << iota // it matches, unless it is a directory
	leadsOn              // it may be a directory that matters
	controls             // the ignore files need to see it
)

// reading is the state of the directory being read, ready to match names.
type reading struct {
	state *automaton.State
	at    automaton.Cursor
	lanes automaton.Lanes
}

// read reads a directory, reports its matches and queues its subdirectories.
func (s *search) read(d *directory) error {
	if s.reading.state != d.State.state {
		s.prepare(d.State.state)
	}
	at := s.reading.at
	keep := s.mark
	entries, readErr := s.walker.Read(keep)
	failures := s.walker.Failures()
	whole := readErr == nil && (s.walker.Swept() || d.State.plan.List && d.State.plan.Prefix == "" && s.walker.Whole())
	if d.State.plan.List && len(entries) == 0 && errors.Is(readErr, fs.ErrPermission) && !s.walker.Fatal(readErr) {
		if err := s.walker.Tolerate(d.Shown(), readErr); err != nil {
			return err
		}
		if s.refused != nil {
			if err := s.meter.Hold(len(d.Path)); err != nil {
				return err
			}
			s.refused[d.Shown()] = true
		}
		// A directory that may not be listed may still be crossed.
		entries, failures, readErr = s.lookUp(d, keep)
	}
	for _, f := range failures {
		if err := s.walker.Tolerate(d.Path+f.Name, f.Err); err != nil {
			return err
		}
	}
	if s.ignores != nil && len(entries) > 0 {
		var err error
		if !d.State.entered {
			d.State.entered = true
			d.State.ignores, err = s.ignores.Enter(d.State.ignores, &d.Way, entries, whole)
		}
		if err == nil {
			entries, err = s.ignores.Filter(d.State.ignores, entries)
		}
		if err != nil {
			return err
		}
	}
	for i := range entries {
		if err := s.visit(d, at, entries[i:], d.State.ignores); err != nil {
			return err
		}
	}
	if err := s.walker.Tolerate(d.Shown(), readErr); err != nil || s.walker.More() {
		return err
	}
	return s.dots(d, at)
}

func (s *search) prepare(state *automaton.State) {
	at := s.machine.At(state, s.meter)
	s.reading = reading{state, at, s.machine.Lanes(at, s.meter)}
}

// mark says why an entry of the directory being read matters, or 0.
func (s *search) mark(e *vfs.Entry) (mark uint32) {
	if s.ignores != nil && ignore.IsControl(e.Name) {
		mark = controls
	}
	if s.machine.Stale(s.reading.at) {
		s.prepare(s.reading.state)
	}
	var verdict int
	if e.Type&(fs.ModeDir|fs.ModeSymlink) == 0 {
		verdict = s.machine.Last(&s.reading.lanes, e.Name, s.meter)
	} else {
		c := s.machine.Scan(s.reading.at, e.Name, s.meter)
		if verdict = c.Verdict(); !s.machine.Step(c, '/', s.meter).Dead() {
			mark |= leadsOn
		}
	}
	if s.machine.Includes(verdict) {
		mark |= matches
	}
	return mark
}

// lookUp finds the names that the rules spell out, one by one.
func (s *search) lookUp(d *directory, keep func(*vfs.Entry) uint32) (entries []walk.Entry, failures []walk.Failure, _ error) {
	names := s.machine.Literals(d.State.state, s.meter)
	slices.Sort(names)
	for _, name := range slices.DeleteFunc(names, impossible) {
		switch info, err := s.walker.Lstat(walk.Join(d.Name, name)); {
		case err == nil:
			e := vfs.Entry{Name: name, Type: info.Mode().Type(), Info: info}
			entries = append(entries, walk.Entry{Entry: e, Mark: keep(&e)})
		case s.walker.Fatal(err):
			return entries, failures, err
		case errors.Is(err, fs.ErrPermission): // already told, of the directory
		default:
			failures = append(failures, walk.Failure{Name: name, Err: err})
		}
	}
	return entries, failures, s.meter.Err()
}
