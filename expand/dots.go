package expand

import (
	"path"
	"strings"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/walk"
)

// dots takes the . and .. segments that lead on from a directory.
func (s *search) dots(d *directory, at automaton.Cursor) error {
	step := func(sym automaton.Symbol, next directory) error {
		// With no trail, the search for cycles starts afresh from there.
		next.Depth, next.State.climbed = d.Depth+1, next.State.climbed || d.State.climbed
		next.State.links = d.State.links
		return s.arrive(next, s.machine.Step(s.machine.Step(at, sym, s.meter), '/', s.meter), true)
	}
	if !d.State.plan.Here && !d.State.plan.Up {
		return s.meter.Err()
	}
	if d.Depth > 0 {
		// Like any name, they are there only for those who may cross the
		// directory. io/fs cannot look them up, so try another name.
		if _, err := s.walker.Lstat(walk.Join(d.Name, "...")); err != nil && !walk.Missing(err) {
			return s.walker.Judge(d.Shown(), err)
		}
	}
	if d.State.plan.Here {
		if err := step(automaton.Here, directory{Name: d.Name, Path: d.Path + "./"}); err != nil {
			return err
		}
	}
	if !d.State.plan.Up {
		return s.meter.Err()
	}
	parent, err := s.parent(d)
	if err != nil {
		return s.walker.Judge(d.Path+"..", err)
	}
	return step(automaton.Up, parent)
}

// parent returns the directory that .. leads to: the parent of where d really
// is, or the root.
func (s *search) parent(d *directory) (directory, error) {
	actual, err := s.walker.RealPath(d.Name)
	if err != nil {
		return directory{}, err
	}
	parent := directory{Name: path.Dir(actual), Path: d.Path + "../"}
	if s.spelled || d.Path == "" || path.Base(d.Path) == ".." {
		return parent, nil
	}

	// A clean path has no name before a .., so take that name out.
	parent.State.climbed = true
	lexical := path.Dir(d.Name)
	if actual != d.Name {
		if lexical, err = s.walker.RealPath(lexical); err != nil {
			return directory{}, err
		}
	}
	switch {
	case lexical == parent.Name && d.State.links <= fewLinks:
		parent.Name, parent.Path = path.Dir(d.Name), path.Clean(parent.Path)
	case d.Path[0] == '/':
		parent.Path = path.Join("/", parent.Name)
	default: // the name was a link, and .. leads somewhere else
		base, err := s.walker.RealPath(s.base)
		if err != nil {
			return directory{}, err
		}
		parent.Path = relative(base, parent.Name)
	}
	if parent.Path == "." {
		parent.Path = ""
	} else if parent.Path != "/" {
		parent.Path += "/"
	}
	return parent, nil
}

// relative returns the path from one directory of a file system to another.
func relative(from, to string) string {
	up := ""
	for from != "." && to != from && !strings.HasPrefix(to, from+"/") {
		from, up = path.Dir(from), up+"../"
	}
	if from != "." {
		to = to[len(from):]
	}
	return path.Join(".", up, to)
}

// climbs remembers where a search has been, for rules in which a .. can lead
// back there.
type climbs struct{ seen map[visit]bool }

// A visit is a directory in a state, or with no state a reported path.
type visit struct {
	path  string
	state *automaton.State
}

func newClimbs() *climbs { return &climbs{seen: map[visit]bool{}} }

func (c *climbs) first(m *meter.Meter, path string, state *automaton.State) (bool, error) {
	const slot = 64
	if c.seen[visit{path, state}] {
		return false, nil
	}
	if err := m.Hold(len(path) + slot); err != nil {
		return false, meter.At(err, path)
	}
	c.seen[visit{path, state}] = true
	return true, nil
}

// admits reports whether the search's match is new. If a .. was taken out of
// its path, later exclusions get their say on the path as it now is.
func (c *climbs) admits(s *search, climbed bool) (bool, error) {
	m := &s.match
	if climbed {
		clean := s.machine.Run(m.path, s.meter)
		if m.Type.IsDir() {
			clean = s.machine.Step(clean, '/', s.meter)
		}
		if v := clean.Verdict(); s.meter.Err() != nil || v > m.cursor.Verdict() && !s.machine.Includes(v) {
			return false, s.meter.Err()
		}
	}
	return c.first(s.meter, m.path, nil)
}
