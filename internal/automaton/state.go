package automaton

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// What building states costs, in steps of about 2 ns.
const (
	visitCost  = 3   // an edge followed
	foldCost   = 20  // a letter outside ASCII folded
	threadCost = 24  // a negation moved
	stateCost  = 200 // a new state
)

// What the cache holds, in bytes.
const (
	stateSize = 128 + 56 // a State, and its place in a map that has just grown
	moveSize  = 40       // a move of an inner state, in such a map
)

// A State is where a match stands. It stays valid after the Machine that made
// it has emptied its cache, and holds on to none of that cache.
type State struct {
	nodes []int32  // those just reached, in order; closure finds what follows from them
	nots  []thread // the negations under way
	place place

	verdict int32 // 1 + the last rule that matches here
	cover   int32 // 1 + the last rule that matches everything from here on
	reach   int32 // 1 + the last including rule that can consume more

	tables []int32 // the name tables in which to look up the next name

	// The rest belongs to the store that made the state, under its lock.
	era  uint64 // the store's, when it made the state
	id   uint32 // its number in that era
	row  uint32 // in the table of moves, or 0 if it has none yet
	same *State // next with the same hash
	plan *Plan
}

// A thread is a !(...) under way. The match goes on at node to wherever inner
// does not match. For "*!(ab)c" after "xa" there are two: one that began at the x,
// whose inner state is dead, and one that began at the a, and waits for a b.
type thread struct {
	to    int32
	inner *State
}

// Open reports whether a longer path can still be a match.
func (s *State) Open() bool { return s.reach > s.cover }

// A store makes states, each once, and remembers the moves of inner ones.
type store struct {
	*Program
	era    uint64            // how often it has been emptied
	states map[uint64]*State // by hash
	moves  map[move]*State
	count  uint32
	size   int // bytes

	meter *meter.Meter // of the call that holds the lock
	seen  []uint32     // the visit in which each node was last reached
	visit uint32
	stack []int32
	next  []int32
}

type move struct {
	from uint32
	sym  Symbol
}

// reset forgets all states.
func (st *store) reset() {
	st.era++
	st.states, st.moves, st.count, st.size = map[uint64]*State{}, nil, 0, 0
}

// newVisit marks all nodes as not yet seen.
func (st *store) newVisit() {
	if st.visit++; st.visit == 0 || st.seen == nil {
		st.seen, st.visit = make([]uint32, len(st.nodes)), 1
	}
}

// closure shows visit each edge that leaves s without a character consumed
// first. At a leading dot it leaves out guarded edges. visit must not use the
// store.
func (st *store) closure(s *State, dot bool, visit func(e *edge)) {
	st.newVisit()
	stack := append(st.stack[:0], s.nodes...)
	for _, t := range s.nots {
		if t.inner.verdict == 0 {
			stack = append(stack, t.to)
		}
	}
	work := len(stack)
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; st.seen[n] == st.visit {
			continue
		}
		st.seen[n] = st.visit
		for i := st.nodes[n].first; i != 0; i = st.edges[i].next {
			e := &st.edges[i]
			work++
			if dot && e.flags&guarded != 0 || e.kind == dirEdge && !s.isDirFor(e, st.mode) {
				continue
			}
			if e.kind == jumpEdge || e.kind == dirEdge && e.to != 0 || e.kind == notEdge && e.flags&nullable != 0 {
				stack = append(stack, e.to)
			}
			visit(e)
		}
	}
	st.stack = stack
	st.meter.Steps(visitCost * work)
}

// isDirFor reports whether the path so far is a directory of the kind that a
// dirEdge asks for. Only a pattern that names it matches the starting directory.
func (s *State) isDirFor(e *edge, mode Mode) bool {
	switch {
	case mode == Text:
		return true
	case e.flags&atTop != 0:
		return s.place == atBegin || s.place == atStart
	}
	return s.place == atSegment
}

// step returns the state after sym, or nil if the meter stops it.
func (st *store) step(s *State, sym Symbol) *State {
	paths := st.mode >= Path
	slash := st.mode != Name && (sym == '/' || sym == LinkSlash)
	switch {
	case paths && slash && s.place != inName && s.place != atBegin:
		return s
	case sym >= firstEntrance:
		return st.enterAt(s, sym)
	case sym == floatingLane || sym == anchoredLane:
		return st.lane(s, sym == floatingLane)
	case st.mode == Path && sym == Here:
		return st.intern(s.nodes, nil, max(s.place, atStart))
	}
	char, to := sym, inName
	switch {
	case sym == leadingDot:
		char = '.'
	case slash && st.mode == Path && s.place == atBegin:
		char, to = -1, atStart
	case slash && paths:
		char, to = -1, atSegment
	case slash:
		char = -1
	}
	var nots []thread
	var begun []*edge
	next, folded := st.next[:0], syntax.Fold(char)
	st.closure(s, sym == leadingDot, func(e *edge) {
		var ok bool
		switch e.kind {
		case charEdge:
			ok = e.arg == char
		case foldEdge:
			ok = char >= 0 && (e.arg < 0x80 || st.meter.Steps(foldCost)) && syntax.Fold(e.arg) == folded
		case anyEdge:
			ok = char >= 0
		case classEdge:
			class := st.classes[e.arg]
			ok = char >= 0 && (char < 0x80 || st.meter.Steps(class.Cost())) && class.Has(char)
		case slashEdge:
			ok = slash && s.place == inName && (sym == '/' || e.flags&realOnly == 0)
		case rootEdge:
			ok = slash && s.place == atBegin
		case upEdge:
			ok = sym == Up
		case hereEdge:
			ok = sym == Here
		case notEdge:
			if char >= 0 {
				begun = append(begun, e)
			}
		}
		if ok {
			next = append(next, e.to)
		}
	})
	st.next = next
	st.meter.Steps(sortCost(len(next)))
	slices.Sort(next)
	next = slices.Compact(next)
	if char >= 0 && len(begun)+len(s.nots) > 0 {
		next = slices.Clone(next) // moving the negations uses the scratch space
		if nots = st.moveNots(s.nots, begun, char); nots == nil {
			return nil
		}
	}
	return st.intern(next, nots, to)
}

// moveNots moves the negations under way, and those that begin here, past char.
func (st *store) moveNots(old []thread, begun []*edge, char rune) []thread {
	nots := append(make([]thread, 0, len(old)+len(begun)), old...)
	for _, e := range begun {
		nots = append(nots, thread{e.to, st.intern([]int32{e.arg}, nil, inName)})
	}
	if st.moves == nil {
		st.moves = map[move]*State{}
	}
	for i, t := range nots {
		if t.inner == nil || !st.meter.Steps(threadCost) {
			return nil
		}
		key := move{t.inner.id, char}
		after := st.moves[key]
		if after == nil {
			if after = st.step(t.inner, char); after == nil {
				return nil
			}
			st.moves[key] = after
			st.size += moveSize
			st.meter.Steps(stateCost / 2)
		}
		nots[i].inner = after
	}
	st.meter.Steps(3 * sortCost(len(nots)))
	return tidy(nots)
}

// sortCost returns the steps for sorting n numbers.
func sortCost(n int) int { return n * bits.Len(uint(n)) }

// tidy sorts threads and drops those that add nothing: repeats, and all beside
// one whose inner pattern can never match again.
func tidy(nots []thread) []thread {
	slices.SortFunc(nots, func(a, b thread) int {
		if a.to != b.to {
			return cmp.Compare(a.to, b.to)
		}
		return cmp.Compare(a.inner.id, b.inner.id)
	})
	out := nots[:0]
	for _, t := range nots {
		if n := len(out); n == 0 || out[n-1].to != t.to || out[n-1].inner != t.inner && out[n-1].inner != deadState {
			out = append(out, t)
		}
	}
	return out
}

// deadState matches nothing, in any store. Its id, 0, sorts first.
var deadState = &State{place: inName, row: deadRow, plan: new(Plan)}

// intern returns the one state with the given contents, or nil if the meter
// stops it. It copies nodes and keeps nots.
func (st *store) intern(nodes []int32, nots []thread, at place) *State {
	if !st.meter.Steps(16 + 2*len(nodes) + threadCost*len(nots)) {
		return nil
	}
	if len(nodes) == 0 && len(nots) == 0 {
		return deadState
	}
	const prime = 0x9e3779b97f4a7c15
	hash := uint64(at)
	for _, n := range nodes {
		hash = (hash ^ hash>>29 ^ uint64(n)) * prime
	}
	for _, t := range nots {
		hash = (hash ^ hash>>29 ^ uint64(t.to)<<32 ^ uint64(t.inner.id)) * prime
	}
	first := st.states[hash]
	for s := first; s != nil; s = s.same {
		if s.place == at && slices.Equal(s.nodes, nodes) && slices.Equal(s.nots, nots) {
			return s
		}
		st.meter.Steps(len(nodes) + len(nots))
	}
	st.count++
	s := &State{nodes: slices.Clone(nodes), nots: nots, place: at, era: st.era, id: st.count, same: first}
	st.summarize(s)
	st.states[hash] = s
	st.size += stateSize + 4*len(nodes) + 16*cap(nots) + 4*cap(s.tables)
	st.meter.Steps(stateCost)
	return s
}

// summarize fills in what a new state says about the path so far.
func (st *store) summarize(s *State) {
	for _, t := range s.nots {
		s.reach = max(s.reach, st.nodes[t.to].include)
	}
	st.closure(s, false, func(e *edge) {
		if st.accepts(s, e) {
			s.verdict = max(s.verdict, e.arg+1)
		}
		if e.kind == slashEdge && s.place != inName || e.kind == jumpEdge || e.kind > notEdge {
			return
		}
		if e.kind == nameEdge {
			s.tables = append(s.tables, e.arg)
		}
		if e.kind != rootEdge || s.place == atBegin {
			s.reach = max(s.reach, st.nodes[e.to].include)
			s.cover = max(s.cover, st.nodes[e.to].cover)
		}
	})
}

// accepts reports whether an edge of s's closure says that its rule matches.
func (st *store) accepts(s *State, e *edge) bool {
	switch e.kind {
	case endEdge:
		return s.place == inName
	case dirEdge:
		return s.place != atBegin
	}
	return e.kind == emptyEdge && s.place == atBegin
}

// adopt returns this store's own copy of a state from before a reset, or nil
// if the meter stops it.
func (st *store) adopt(s *State, copies map[*State]*State) *State {
	if s.era == st.era || s == deadState {
		return s
	}
	if c := copies[s]; c != nil {
		return c
	}
	if copies == nil && len(s.nots) > 0 {
		copies = map[*State]*State{}
	}
	nots := slices.Clone(s.nots)
	for i, t := range nots {
		if nots[i].inner = st.adopt(t.inner, copies); nots[i].inner == nil {
			return nil
		}
	}
	c := st.intern(s.nodes, tidy(nots), s.place)
	if copies != nil {
		copies[s] = c
	}
	return c
}
