package automaton

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// What a search costs, in steps.
const (
	tryCost  = 20 // a letter tried
	sideCost = 5  // more for each program
	seenSize = 96 // the bytes of a position, less its states
)

// A Goal directs a Search. Each function gets the state of every program.
type Goal struct {
	// Found hears of a valid path, which path writes out, and reports whether the
	// search is over.
	Found func(states []*State, path func() string) (done bool)
	// Promising reports whether a longer path could still be of interest.
	Promising func(states []*State) bool
}

// A phase is how far the last segment of a path has got. Dots that may turn out
// to be a . or .. segment are held back from the programs.
type phase uint8

const (
	empty      phase = iota // the path
	afterSlash              // an empty segment, which must go on
	firstDot                // the whole path is .
	loneDot                 // a . segment, which must go on
	doubleDot
	named
)

// A position is a node of the search tree.
type position struct {
	parent int32
	char   rune
	phase  phase
	open   partial
}

// A partial is the raw bytes that end a path and could yet start a character,
// with zeros after them.
type partial [utf8.UTFMax - 1]byte

// after returns what is open after c. It is not ok if c is a raw byte that would
// be read as the end of a character instead.
func (p partial) after(c rune) (open partial, ok bool) {
	if standsAlone(c) {
		return open, true
	}
	var text [utf8.UTFMax]byte
	n := slices.Index(append(append(text[:0], p[:]...), 0), 0)
	text[n] = byte(c - syntax.RawByte)
	if _, size := utf8.DecodeRune(text[:n+1]); size > 1 {
		return open, false
	}
	for _, tail := range [][]byte{text[:n+1], text[n : n+1]} {
		if !utf8.FullRune(tail) {
			copy(open[:], tail)
			break
		}
	}
	return open, true
}

type search struct {
	Goal
	sides []*Explorer
	meter *meter.Meter

	queue  []position
	tuples []uint32 // the states of each position in the queue
	seen   map[string]struct{}

	key    []byte
	states []*State
}

// Search runs the programs side by side over the valid paths: those with no NUL
// and no empty or . segment, and "." itself. It goes in order of length in
// characters and then of the alphabet, and leaves out a path if an earlier one
// put every program in the same state. The explorers have the same letters and
// meter, whose error the caller looks at.
func Search(goal Goal, sides ...*Explorer) {
	s := search{Goal: goal, sides: sides, meter: sides[0].store.meter, seen: map[string]struct{}{}, states: make([]*State, len(sides))}
	letters := sides[0].letters
	var partitions [][]int32
	for _, x := range sides {
		partitions = append(partitions, x.kinds)
		s.tuples = append(s.tuples, 1)
	}
	needed := distinct(letters, partitions, s.meter)
	dot := slices.Index(letters, '.')
	s.queue = append(s.queue, position{parent: -1})
	next := make([]uint32, len(sides))
	for at := 0; at < len(s.queue) && s.meter.Err() == nil; at++ {
		from, tuple := s.queue[at], s.tuples[at*len(sides):][:len(sides)]
		if !s.promising(from.phase, tuple) {
			continue
		}
		for _, i := range needed {
			to, ok := from.after(letters[i])
			if !s.meter.Steps(tryCost+sideCost*len(sides)) || !ok {
				continue
			}
			for j, x := range sides {
				next[j] = x.read(tuple[j], from.phase, to.phase, i, dot)
			}
			if to.parent = int32(at); s.meter.Err() != nil || s.reach(to, next) {
				return
			}
		}
	}
}

// after returns the position after c, if a valid path can go on with it.
func (p position) after(c rune) (to position, ok bool) {
	to = position{char: c, phase: named}
	switch {
	case c == '/':
		to.phase = afterSlash
		return to, p.phase == empty || p.phase >= doubleDot
	case c != '.' || p.phase >= doubleDot:
	case p.phase == empty:
		to.phase = firstDot
	case p.phase == afterSlash:
		to.phase = loneDot
	default:
		to.phase = doubleDot
	}
	to.open, ok = p.open.after(c)
	return to, ok
}

// read returns the state after letters[i], which takes a path from one phase to
// another. letters[dot] is the dot.
func (x *Explorer) read(state uint32, from, to phase, i, dot int) uint32 {
	switch {
	case to != afterSlash && to != named:
		return state
	case from == doubleDot && to == afterSlash:
		state = x.special(state, Up)
	case from == doubleDot:
		state = x.letter(x.special(state, leadingDot), dot)
	case from == firstDot || from == loneDot:
		state = x.special(state, leadingDot)
	}
	return x.letter(state, i)
}

func (s *search) promising(at phase, tuple []uint32) bool {
	for j, x := range s.sides {
		s.states[j] = x.states[tuple[j]]
	}
	// While dots are held back the states are those of an earlier position.
	return at != afterSlash && at != named || s.Promising(s.states)
}

// reach visits a position unless it has been seen, and reports whether the
// search is over.
func (s *search) reach(p position, tuple []uint32) (done bool) {
	s.key = append(append(s.key[:0], byte(p.phase)), p.open[:]...)
	for _, state := range tuple {
		s.key = binary.LittleEndian.AppendUint32(s.key, state)
	}
	if _, ok := s.seen[string(s.key)]; ok {
		return false
	}
	s.seen[string(s.key)] = struct{}{}
	s.queue, s.tuples = append(s.queue, p), append(s.tuples, tuple...)
	for j, x := range s.sides {
		state := tuple[j]
		switch p.phase {
		case firstDot:
			state = x.special(state, Here)
		case doubleDot:
			state = x.special(state, Up)
		}
		s.states[j] = x.states[state]
	}
	return !s.meter.Steps(byteCost*(seenSize+8*len(tuple))) || p.phase != loneDot && s.Found(s.states, s.last)
}

// last returns the path of the last position in the queue.
func (s *search) last() string {
	var chars []rune
	for p := s.queue[len(s.queue)-1]; p.parent >= 0; p = s.queue[p.parent] {
		chars = append(chars, p.char)
	}
	var path []byte
	for _, c := range slices.Backward(chars) {
		path = syntax.Append(path, c)
	}
	return string(path)
}

// SortKey returns a string that sorts as the path does in a Search.
func SortKey(path string) string {
	key := make([]byte, 4, 4+4*len(path))
	for path != "" {
		c, n := syntax.Decode(path)
		key, path = binary.BigEndian.AppendUint32(key, uint32(ranked(c))), path[n:]
	}
	binary.BigEndian.PutUint32(key, uint32(len(key)))
	return string(key)
}
