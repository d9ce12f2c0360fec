package expand

import (
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

type queryKey struct {
	plan *automaton.Plan
	sure bool
}

// maxQueries caps the remembered queries, which a hostile pattern could make
// different for every directory.
const maxQueries = 1024

// query turns a plan into the least I/O that serves it. sure says that the
// directory is known to exist.
func (s *search) query(state *automaton.State, plan *automaton.Plan, sure bool) *walk.Query {
	key := queryKey{plan, sure}
	if q := s.queries[key]; q != nil {
		return q
	}
	q := &walk.Query{ByName: !plan.List}
	if plan.List {
		q.Hint = vfs.ListHint{Prefix: plan.Prefix, Deep: plan.Deep && s.maxDepth == 0 && s.ignores == nil}
	}
	// Crossing several names below a directory that may not exist would
	// multiply guesses at every level, all without touching the budget.
	guess := (sure || len(plan.Names) == 1) && s.opts.Follow == tameglob.FollowDefault && s.ignores == nil
	at := s.machine.At(state, s.meter)
	for _, name := range plan.Names {
		if impossible(name) {
			continue
		}
		asFile := s.machine.Scan(at, name, s.meter)
		asDir := s.machine.Step(asFile, '/', s.meter)
		if guess && !s.machine.Includes(asFile.Verdict()) && !s.machine.Includes(asDir.Verdict()) &&
			!s.needsDirectory(s.plan(asDir.State())) {
			q.Cross = append(q.Cross, name)
		} else {
			q.Lookup = append(q.Lookup, name)
		}
	}
	if s.queries == nil || len(s.queries) == maxQueries {
		s.queries = map[queryKey]*walk.Query{}
	}
	s.queries[key] = q
	return q
}

// needsDirectory reports whether a plan may be queued only for a name that is
// known to be a directory.
func (s *search) needsDirectory(plan *automaton.Plan) bool {
	return plan.Up || plan.Here || plan.List && !s.walker.Blind()
}

// impossible reports whether no file can have the name.
func impossible(name string) bool { return strings.IndexByte(name, 0) >= 0 }
