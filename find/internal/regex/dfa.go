package regex

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/meter"
)

// What matching costs, in steps of about 2 ns. The last three are paid only the
// first time that a move is made.
const (
	byteCost  = 2   // for each byte of a path
	wideCost  = 12  // more for a character outside ASCII, whose move is in a map
	visitCost = 5   // for each instruction that is looked at
	placeCost = 15  // for each place of the new state, which are sorted
	stateCost = 120 // for looking that state up, and making it if it is new
)

// cacheBytes is the memory for the states and moves of all matchers of a run.
// An everyday expression has a few dozen states of under 200 bytes.
const cacheBytes = 8 << 20

// A dfa runs a program by following all its ways at once, so that it reads each
// character once. Where those ways have got to is a state, and a move is the
// state that a character leads to. Moves are worked out when first needed and
// then kept, so that after a few paths a character costs one look into a table.
//
// Some programs have millions of states: .*a.{20} must remember which of the
// last 21 characters were an a. When its memory is full a dfa forgets them all,
// so at worst every character costs a pass over the program.
type dfa struct {
	*program
	meter *meter.Meter

	states     map[string]*state // by key
	wide       map[wideMove]*state
	first      *state
	room, used int // in bytes

	dir      string // of the last path
	afterDir *state // nil if not known

	// These are kept between moves only for their memory.
	visited      []bool // by address
	todo, places []address
	key          []byte
}

// A state is the places in the program that a text has led to. Forks and anchors
// are not followed from them until the next character is known, on which an
// anchor depends.
type state struct {
	// key is the side of the last character in one byte, then the places in
	// rising order, in four bytes each.
	key   string
	moves []*state // by the class of an ASCII character; nil if not known
	// ended says that it is known whether a path that ends here matches.
	ended, matches bool
}

// dead reports whether no way is left, so that nothing that follows can match.
func (s *state) dead() bool { return len(s.key) == 1 }

type wideMove struct {
	from *state
	char rune
}

// endOfPath is the character after the last.
const endOfPath = -1

func newDFA(p *program, m *meter.Meter, room int) *dfa {
	d := &dfa{program: p, meter: m, room: room, visited: make([]bool, len(p.code))}
	d.forget()
	return d
}

func (d *dfa) forget() {
	d.states, d.wide, d.used, d.afterDir = map[string]*state{}, map[wideMove]*state{}, 0, nil
	d.first = d.stateOf(sideEdge, []address{d.start})
}

func (d *dfa) Match(dir, leaf string) (bool, error) {
	if d.afterDir == nil || dir != d.dir {
		d.afterDir = d.scan(d.first, dir)
		d.dir = dir
	}
	s := d.scan(d.afterDir, leaf)
	if !s.ended && d.meter.Err() == nil {
		s.ended, s.matches = true, len(d.follow(s, endOfPath)) > 0
	}
	return s.matches && d.meter.Err() == nil, d.meter.Err()
}

// scan returns the state that text leads to from s. It stops short if the meter
// says so.
func (d *dfa) scan(s *state, text string) *state {
	if !d.meter.Steps(byteCost * len(text)) {
		return s
	}
	for i := 0; i < len(text) && !s.dead(); {
		if c := text[i]; c < utf8.RuneSelf && s.moves[d.classOf[c]] != nil {
			s = s.moves[d.classOf[c]]
			i++
			continue
		}
		r, size := decode(text[i:])
		if s, i = d.move(s, r), i+size; d.meter.Err() != nil {
			break
		}
	}
	return s
}

// move returns the state that r leads to, and keeps it for next time.
func (d *dfa) move(from *state, r rune) *state {
	if r >= utf8.RuneSelf {
		d.meter.Steps(wideCost)
		if to := d.wide[wideMove{from, r}]; to != nil {
			return to
		}
	}
	if d.used > d.room {
		d.forget() // from stays good, and no new state leads back to it
	}
	places := d.follow(from, r)
	d.meter.Steps(stateCost + len(places)*placeCost)
	slices.Sort(places)
	to := d.stateOf(d.sideOf(r), slices.Compact(places))
	if r < utf8.RuneSelf {
		from.moves[d.classOf[r]] = to
	} else {
		const entrySize = 48 // 24 bytes in a map that may be half empty
		d.wide[wideMove{from, r}] = to
		d.used += entrySize
	}
	return to
}

// follow returns the places that r leads to from s, in any order. For endOfPath
// that is accept or nothing.
func (d *dfa) follow(s *state, r rune) []address {
	before, after := side(s.key[0]), sideEdge
	if r != endOfPath {
		after = d.sideOf(r)
	}
	todo, places, steps := d.todo[:0], d.places[:0], 0
	visit := func(a address) {
		if !d.visited[a] {
			d.visited[a], todo = true, append(todo, a)
		}
	}
	comesNext := func(set *charSet) bool {
		steps += set.cost
		return r != endOfPath && set.has(r)
	}
	for rest := s.key[1:]; rest != ""; rest = rest[4:] {
		visit(address(binary.LittleEndian.Uint32([]byte(rest[:4]))))
	}
	for i := 0; i < len(todo) && d.meter.Steps(visitCost+steps); i++ {
		steps = 0
		switch in := &d.code[todo[i]]; {
		case in.op == opFork:
			visit(in.next)
			visit(in.other)
		case in.op == opAnchor && in.at.holds(before, after), in.op == opUnless && !comesNext(in.set):
			visit(in.next)
		case in.op == opRead && comesNext(in.set), in.op == opAccept && r == endOfPath:
			places = append(places, in.next)
		}
	}
	d.meter.Steps(steps)
	for _, a := range todo {
		d.visited[a] = false
	}
	d.todo, d.places = todo, places
	return places
}

func (d *dfa) stateOf(last side, places []address) *state {
	d.key = append(d.key[:0], byte(last))
	for _, a := range places {
		d.key = binary.LittleEndian.AppendUint32(d.key, uint32(a))
	}
	s := d.states[string(d.key)]
	if s == nil {
		const fixedSize = 48 + 48 // the struct, and its entry in the map
		s = &state{key: string(d.key), moves: make([]*state, d.classes)}
		d.states[s.key] = s
		d.used += fixedSize + len(s.key) + 8*len(s.moves)
	}
	return s
}
