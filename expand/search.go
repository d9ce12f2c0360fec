package expand

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand/internal/ignore"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// A search runs a machine over a file system, for Glob, Walk and Words alike.
// Each queued directory carries the state that its path leads to, so names are
// matched one segment at a time.
type search struct {
	meter   *meter.Meter
	machine *automaton.Machine
	opts    *tameglob.Options

	// found hears of each match. It may return fs.SkipDir or fs.SkipAll.
	found func(*match) error
	// What follows is optional.
	rules     *rules.List                           // what the machine was made of, for a screen
	spelled   bool                                  // keep . and .. in paths
	sameAs    func(file, dir automaton.Cursor) bool // do the two count as one verdict?
	refused   map[string]bool                       // gets the directories that may not be listed
	maxDepth  int                                   // read no directory this deep
	types     []fs.FileMode                         // found wants only these, and links
	mayStop   bool                                  // found may want only the first few
	visits    *walk.Visits                          // of the call's earlier walks; run adds to them
	ignoring  *ignore.Settings
	unordered bool

	walker  *walk.Walker[position]
	ignores *ignore.Reader // nil if no ignore file applies
	queries queries
	sieve   sieve
	sift    walk.Sieve[position] // sieve.sift
	visited map[visit]bool       // nil unless a .. can lead back to a path
	paths   strings.Builder      // space for the paths of one directory's matches
	match   match

	// One directory is usually in the same state as the last, so these are kept.
	reading reading
	planned position
}

// A position is what a search knows about a queued directory.
type position struct {
	state   *automaton.State
	plan    *automaton.Plan
	ignores *ignore.Level
	entered bool // ignores has the directory's own files too
}

type directory = walk.Dir[position]

// A match is valid during the call of found.
type match struct {
	vfs.Entry
	path   string
	in     *directory // where it was listed; nil for ., .. and the root
	name   string     // its name in the file system, if in is nil
	depth  int
	cursor automaton.Cursor
	result walk.Result
}

// open checks the options and makes the walker, which the caller closes.
func (s *search) open(fsys fs.FS) (err error) {
	if f := s.opts.Follow; f < tameglob.FollowDefault || f > tameglob.FollowNone {
		return fmt.Errorf("unknown value %d for Follow", f)
	}
	if s.walker == nil {
		s.walker = new(walk.Walker[position])
	}
	if err = s.walker.Begin(s.meter, fsys, s.opts); err != nil {
		return err
	}
	s.walker.Spelled, s.walker.Cycles = s.spelled, s.opts.Follow == tameglob.FollowAll
	s.walker.Unordered = s.unordered
	s.plantSieve()
	if s.rules != nil {
		s.walker.NewScreen = s.newScreen
	}
	if s.ignoring != nil {
		if s.ignores, err = ignore.NewReader(s.meter, s.walker.Resolver, s.ignoring); err != nil {
			s.walker.Close()
			return err
		}
		s.ignores.Earn = s.walker.EarnRules
	}
	return nil
}

// reset makes a finished search as good as a zero one, but keeps what a small
// search would spend most of its time making.
func (s *search) reset() {
	walker, sift := s.walker, s.sift
	if walker != nil {
		walker.Reset()
	}
	*s = search{}
	s.walker, s.sift = walker, sift
}

func (s *search) run(fsys fs.FS) error {
	err := s.open(fsys)
	if err != nil {
		return err
	}
	defer s.walker.Close()
	if s.visits != nil {
		*s.walker.Visits() = *s.visits
		defer func() { *s.visits = *s.walker.Visits() }()
	}
	revisits := !s.spelled && s.machine.ClimbsBack()
	if !s.spelled && !revisits {
		if revisits, err = s.mayPassRoot(); err != nil {
			return err
		}
	}
	if revisits {
		s.visited = map[visit]bool{}
	}
	for err = s.start(); err == nil; {
		var d *directory
		if d, err = s.walker.Next(); d == nil {
			break
		}
		err = meter.At(s.read(d), d.Shown())
	}
	if err == errStopped {
		return nil
	}
	return err
}

// errStopped ends a search whose caller wants no more.
var errStopped = errors.New("stopped")

// start queues the working directory for relative rules, and the root for
// absolute ones.
func (s *search) start() error {
	here := s.machine.Start()
	root := s.machine.Step(here, '/', s.meter)
	if !s.spelled {
		here = s.machine.Step(here, automaton.Here, s.meter)
	}
	for _, top := range [...]struct {
		walk.Way
		automaton.Cursor
	}{{s.walker.Start(s.walker.Work, ""), here}, {s.walker.Start(".", "/"), root}} {
		d, c := top.Way, top.Cursor
		plan := s.plan(c.State())
		included := s.machine.Includes(c.Verdict())
		if !included && idle(plan) {
			continue
		}
		sure := d.Name == "."
		if !sure && (included || s.needsDirectory(plan) || s.ignores != nil) {
			_, err := s.walker.StatDir(d.Name)
			if sure = err == nil; !sure {
				if err = s.walker.Tolerate(d.Shown(), err); err != nil {
					return err
				}
				continue
			}
		}
		if err := s.arrive(d, c, sure); err != nil {
			return err
		}
	}
	return s.meter.Err()
}

// arrive reports and queues a directory that no listing led to.
func (s *search) arrive(way walk.Way, c automaton.Cursor, sure bool) error {
	d := directory{Way: way}
	if s.ignores != nil {
		level, verdict, err := s.ignores.Reach(d.Name, true)
		if err != nil || verdict.Ignored {
			return err
		}
		d.State.ignores = level
	}
	verdict := c.Verdict()
	if d.Depth > 0 && (d.Path == "" || d.Path == "/") && verdict >= 0 { // back at the start, which ** never yields
		verdict = s.machine.NamedVerdict(c, s.meter)
	}
	if s.machine.Includes(verdict) {
		path := d.Shown()
		entry := vfs.Entry{Name: path[strings.LastIndexByte(path, '/')+1:], Type: fs.ModeDir}
		if entry.Name == "" {
			entry.Name = "/"
		}
		s.match = match{Entry: entry, path: path, name: d.Name, depth: d.Depth, cursor: c}
		if skip, err := s.report(&d.Way); skip || err != nil {
			return err
		}
	}
	return s.push(d, c.State(), s.plan(c.State()), sure)
}

func (s *search) plan(state *automaton.State) *automaton.Plan {
	if s.planned.state != state {
		s.planned = position{state: state, plan: s.machine.Plan(state, s.meter)}
	}
	return s.planned.plan
}

// idle reports whether a plan has nothing to do.
func idle(p *automaton.Plan) bool { return !p.List && len(p.Names) == 0 && !p.Up && !p.Here }

// push queues a directory. sure says that it is known to be one.
func (s *search) push(d directory, state *automaton.State, plan *automaton.Plan, sure bool) error {
	if idle(plan) || s.maxDepth > 0 && d.Depth >= s.maxDepth {
		return s.meter.Err()
	}
	if s.visited != nil {
		if first, err := s.firstVisit(visit{d.Path, state}); !first {
			return err
		}
	}
	d.State.state, d.State.plan, d.Query, d.Guessed = state, plan, s.query(state, plan, sure), !sure
	if err := s.meter.Err(); err != nil {
		return err
	}
	return s.walker.Push(d)
}

// report hands s.match to the caller. skip says that it wants nothing below.
func (s *search) report(way *walk.Way) (skip bool, err error) {
	if !s.meter.Steps(len(s.match.path) / 16) { // for building it
		return false, s.meter.Err()
	}
	if s.visited != nil {
		if ok, err := s.admits(way.Rewritten); !ok {
			return false, err
		}
	}
	s.match.result = walk.ResultOf(way)
	switch err := s.found(&s.match); err {
	case fs.SkipDir:
		return true, nil
	case fs.SkipAll:
		return false, errStopped
	default:
		return false, meter.At(err, s.match.path)
	}
}
