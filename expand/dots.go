package expand

import (
	"strings"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/walk"
)

// dots takes the . and .. segments that lead on from a directory.
func (s *search) dots(d *directory, at automaton.Cursor) error {
	step := func(sym automaton.Symbol, way walk.Way) error {
		return s.arrive(way, s.machine.Step(s.machine.Step(at, sym, s.meter), '/', s.meter), true)
	}
	if !d.State.plan.Here && !d.State.plan.Up {
		return s.meter.Err()
	}
	if d.Depth > 0 {
		if err := s.walker.Cross(d.Name); err != nil {
			return s.walker.Tolerate(d.Shown(), err)
		}
	}
	if d.State.plan.Here {
		if err := step(automaton.Here, s.walker.Stay(&d.Way)); err != nil || !d.State.plan.Up {
			return err
		}
	}
	parent, err := s.walker.Up(&d.Way)
	if err != nil {
		return s.walker.Tolerate(d.Path+"..", err)
	}
	return step(automaton.Up, parent)
}

// mayPassRoot reports whether the rules start with more .. than the working
// directory has parents. The last of them then lead where fewer do, as "../x"
// leads to "x" at the root.
func (s *search) mayPassRoot() (bool, error) {
	ups := 0
	for c := s.machine.Step(s.machine.Start(), automaton.Here, s.meter); s.plan(c.State()).Up; ups++ {
		c = s.machine.Step(s.machine.Step(c, automaton.Up, s.meter), '/', s.meter)
	}
	if ups == 0 {
		return false, nil
	}
	work, err := s.walker.RealWork()
	return work == "" || work == "." || ups > strings.Count(work, "/")+1, err
}

// A visit is a directory in a state, or with no state a reported path.
type visit struct {
	path  string
	state *automaton.State
}

// firstVisit reports whether the search has not been there before.
func (s *search) firstVisit(v visit) (bool, error) {
	const slot = 64 // about what a key takes in the map, beside its path
	if s.visited[v] {
		return false, nil
	}
	s.visited[v] = true
	err := s.meter.Hold(len(v.path) + slot)
	return err == nil, meter.At(err, v.path)
}

// admits reports whether the search's match is new. If a .. was taken out of
// its path, later exclusions get their say on the path as it now is.
func (s *search) admits(rewritten bool) (bool, error) {
	m := &s.match
	if rewritten {
		clean := s.machine.Run(m.path, s.meter)
		if m.Type.IsDir() {
			clean = s.machine.Step(clean, '/', s.meter)
		}
		if v := clean.Verdict(); s.meter.Err() != nil || v > m.cursor.Verdict() && !s.machine.Includes(v) {
			return false, s.meter.Err()
		}
	}
	return s.firstVisit(visit{path: m.path})
}
