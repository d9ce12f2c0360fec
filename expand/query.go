package expand

import (
	"slices"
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

// queries are those that a search has made. The first is held apart, since a
// small search makes no other.
type queries struct {
	firstKey queryKey
	first    walk.Query
	others   map[queryKey]*walk.Query
}

// get returns the query for a key. If it is new, the caller must fill it in.
func (c *queries) get(key queryKey) (q *walk.Query, isNew bool) {
	if isNew = c.firstKey.plan == nil; isNew || c.firstKey == key {
		c.firstKey = key
		return &c.first, isNew
	}
	if q = c.others[key]; q != nil {
		return q, false
	}
	if c.others == nil || len(c.others) == maxQueries {
		c.others = map[queryKey]*walk.Query{}
	}
	q = new(walk.Query)
	c.others[key] = q
	return q, true
}

// maxQueries caps the remembered queries, which a hostile pattern could make
// different for every directory.
const maxQueries = 1024

// query turns a plan into the least I/O that serves it. sure says that the
// directory is known to exist.
func (s *search) query(state *automaton.State, plan *automaton.Plan, sure bool) *walk.Query {
	q, isNew := s.queries.get(queryKey{plan, sure})
	if !isNew {
		return q
	}
	if q.ByName = !plan.List; plan.List {
		q.Hint = vfs.ListHint{Prefix: plan.Prefix, Deep: plan.Deep && s.readsAll()}
	}
	if s.walker.Billed() {
		s.narrow(q, state, plan)
	}
	if len(plan.Names) == 0 {
		return q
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
	return q
}

// readsAll reports whether the search reads all that its rules lead to, as the
// hint for a deep listing promises. A back end that cannot split such a listing
// has it held whole, which an unordered walk allows only to save money.
func (s *search) readsAll() bool {
	return s.maxDepth == 0 && s.walker.Appetite == walk.ReadsAll && (!s.unordered || s.walker.Billed())
}

// The names that ignore files need to see start with controlStart, and their keys
// come before pastControls.
const (
	controlStart = ".git"
	pastControls = ".giu"
)

// narrow tells a query where a sorted listing may jump to.
func (s *search) narrow(q *walk.Query, state *automaton.State, plan *automaton.Plan) {
	starts := slices.Clone(plan.Names)
	if plan.List {
		starts = s.machine.Starts(state, s.meter)
	}
	if s.ignoring != nil {
		starts, q.FirstTurn = append(starts, controlStart), pastControls
	}
	slices.Sort(starts)
	for _, start := range starts {
		if n := len(q.Starts); n == 0 || !strings.HasPrefix(start, q.Starts[n-1]) {
			q.Starts = append(q.Starts, start)
		}
	}
}

// needsDirectory reports whether a plan may be queued only for a name that is
// known to be a directory.
func (s *search) needsDirectory(plan *automaton.Plan) bool {
	return plan.Up || plan.Here || plan.List && !s.walker.Blind()
}

// impossible reports whether no file can have the name.
func impossible(name string) bool { return strings.IndexByte(name, 0) >= 0 }
