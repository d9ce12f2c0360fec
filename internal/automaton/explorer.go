package automaton

import (
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
)

// byteCost is the steps for a byte that a search keeps. The default limit then
// caps what is kept at about 120 MiB, which leaves room for slices to grow and
// for garbage.
const byteCost = 4

// What an Explorer holds, in bytes.
const (
	explorerSize = 1024 // itself, its Machine and their empty maps
	numberSize   = 64   // a state's places in states (8), rows (24) and numbers (32)
)

// An Explorer runs a Program for searches. Unlike a Machine it never forgets a
// state, so that equal states keep one number, and it pays for that memory in
// steps. It belongs to one call. Its program has no name tables.
type Explorer struct {
	store   *store
	letters []rune
	kinds   []int32 // of each letter: its column in a row
	width   int     // of a row: the kinds, then Here, Up and leadingDot

	states  []*State // by number; 0 is the dead state and 1 the start
	numbers map[*State]uint32
	rows    [][]uint32 // 1 + the state after each move made so far
	paid    int        // the bytes of the store that are paid for
}

// NewExplorer returns an Explorer for a program in Path mode. The letters are
// an Alphabet for that program, or for one with its rules and more.
func NewExplorer(p *Program, letters []rune, m *meter.Meter) *Explorer {
	machine := NewMachine(p)
	x := &Explorer{store: &machine.store, letters: letters, kinds: p.partition(letters, m), numbers: map[*State]uint32{}, width: 3}
	if len(letters) > 0 {
		x.width += int(slices.Max(x.kinds)) + 1
	}
	x.store.meter = m
	m.Steps(byteCost * (machine.table.Load().size() + 4*len(letters) + explorerSize))
	x.number(deadState)
	x.number(machine.Start().State())
	return x
}

func (x *Explorer) number(s *State) uint32 {
	n, ok := x.numbers[s]
	if !ok {
		n = uint32(len(x.states))
		x.numbers[s], x.states, x.rows = n, append(x.states, s), append(x.rows, nil)
		x.store.meter.Steps(byteCost * numberSize)
	}
	return n
}

// letter returns the state after letters[i], read as an ordinary character.
func (x *Explorer) letter(from uint32, i int) uint32 {
	return x.move(from, int(x.kinds[i]), x.letters[i])
}

// special returns the state after Here, Up or leadingDot.
func (x *Explorer) special(from uint32, sym Symbol) uint32 {
	return x.move(from, x.width+int(sym), sym)
}

// move gives the dead state if the meter stops it.
func (x *Explorer) move(from uint32, column int, sym Symbol) uint32 {
	if from == 0 {
		return 0
	}
	st := x.store
	if x.rows[from] == nil {
		if !st.meter.Steps(byteCost * 4 * x.width) {
			return 0
		}
		x.rows[from] = make([]uint32, x.width)
	}
	row := x.rows[from]
	if row[column] == 0 {
		to := st.step(x.states[from], sym)
		if !st.meter.Steps(stateCost/4+byteCost*(st.size-x.paid)) || to == nil {
			return 0
		}
		x.paid, row[column] = st.size, x.number(to)+1
	}
	return row[column] - 1
}

// Verdict returns the last rule that matches the text so far, or -1.
func (s *State) Verdict() int { return int(s.verdict) - 1 }

// Dead reports whether no rule can match, whatever follows.
func (s *State) Dead() bool { return s == deadState }

// Covered reports whether some rule matches every longer path. It says no at
// the very start, from where a path may yet turn out to be absolute.
func (s *State) Covered() bool { return s.cover > 0 && s.place != atBegin }
