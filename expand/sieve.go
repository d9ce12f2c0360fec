package expand

import (
	"io/fs"
	"slices"

	"github.com/tameglob/tameglob/expand/internal/ignore"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// A sieve tells the walker what to keep of a deep listing. It foresees what mark
// and visit will do with each entry when its directory's turn comes, but for the
// ignore files, which have not been read by then.
type sieve struct {
	*search
	in reading // apart from the search's own, since a sweep can start within a read
}

// plantSieve lets the walker read whole subtrees at once.
func (s *search) plantSieve() {
	if s.sieve.search = s; s.sift == nil {
		s.sift = s.sieve.sift
	}
	s.walker.Sieve, s.walker.Turns = s.sift, true
	switch {
	case s.mayStop && !s.unordered: // whose first results come with the first page
		s.walker.Appetite = walk.MayStop
	case s.ignoring != nil:
		s.walker.Appetite = walk.MaySkip
	}
}

func (s *sieve) sift(in *directory, e *vfs.Entry) (keep bool, below *walk.Query, next position) {
	if state := in.State.state; s.in.state != state || s.machine.Stale(s.in.at) {
		at := s.machine.At(state, s.meter)
		s.in = reading{state, at, s.machine.Lanes(at, s.meter)}
	}
	keep = s.ignoring != nil && ignore.IsControl(e.Name)
	if !e.Type.IsDir() {
		return keep || s.yields(e.Type) && s.machine.Includes(s.machine.Last(&s.in.lanes, e.Name, s.meter)), nil, next
	}
	asDir := s.machine.Step(s.machine.Scan(s.in.at, e.Name, s.meter), '/', s.meter)
	keep = keep || s.yields(fs.ModeDir) && s.machine.Includes(asDir.Verdict())
	state := asDir.State()
	if !state.Open() || s.maxDepth > 0 && in.Depth+1 >= s.maxDepth {
		return keep, nil, next
	}
	plan := s.plan(state)
	if idle(plan) {
		return keep, nil, next
	}
	// An empty directory still leads on through . and ..
	return keep || plan.Here || plan.Up, s.query(state, plan, true), position{state: state, plan: plan}
}

func (s *sieve) yields(typ fs.FileMode) bool {
	return len(s.types) == 0 || slices.Contains(s.types, typ)
}
