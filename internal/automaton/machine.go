package automaton

import (
	"slices"
	"sync"
	"sync/atomic"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// The cap on a Machine's cache: a floor that holds thousands of states, more
// for a large set of rules, and a ceiling that keeps row numbers in 21 bits.
const (
	cacheFloor   = 2 << 20
	cachePerEdge = 2048 // about four states, with their rows
	cacheCeiling = 64 << 20
)

// A Machine runs a Program. It is safe for concurrent use, and takes a lock
// only to make a move that it has not made before.
//
// Every method that takes a meter gives the dead state if the meter stops it,
// so the caller must then look at the meter's error.
type Machine struct {
	*Program
	table atomic.Pointer[table]

	mu       sync.Mutex
	store    store
	rows     int // in use, the empty one included
	wideUsed int // slots of table.wide
	cacheCap int // bytes
	prepaid  bool
}

// A Cursor is a State with its place in the table. It keeps that table alive,
// so keep the State instead for longer than a directory.
type Cursor struct {
	table *table
	row   uint32
}

// NewMachine returns a Machine with an empty cache.
func NewMachine(p *Program) *Machine {
	m := &Machine{Program: p, store: store{Program: p}}
	m.cacheCap = cacheFloor + min(len(p.edges), (cacheCeiling-cacheFloor)/cachePerEdge)*cachePerEdge
	m.reset()
	return m
}

// SetCacheCap sets the bytes at which the cache is emptied, up to the ceiling.
func (m *Machine) SetCacheCap(bytes int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.cacheCap = min(bytes, cacheCeiling)
}

// Prepay stops the machine from charging for the states that it builds, so that
// the steps of a call no longer depend on the calls before it. The caller must
// know that there can be only a few, and charge for them itself.
func (m *Machine) Prepay() {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.prepaid = true
}

// CacheSize returns about how many bytes the cache takes, and its cap.
func (m *Machine) CacheSize() (bytes, limit int) {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.store.size + m.table.Load().size(), m.cacheCap
}

// reset empties the cache. The start is always the first row in use.
func (m *Machine) reset() {
	counted := m.store.meter
	m.store.meter = nil
	m.store.reset()
	at := atBegin
	if m.mode < Path {
		at = inName
	}
	start := m.store.intern([]int32{0}, nil, at)
	m.store.meter = counted
	m.rows, m.wideUsed = 1, 0
	m.table.Store(m.place(newTable(m.columns, 8), start))
}

// place gives a state a row if it has none, and returns the table to publish.
func (m *Machine) place(t *table, s *State) *table {
	if s.row != 0 {
		return t
	}
	if m.rows == len(t.states) {
		t = t.withMoreRows()
	}
	m.store.meter.Steps(16 * m.columns) // twice its bytes in a table that has just doubled
	s.row = uint32(m.rows) * t.width
	t.states[m.rows] = s
	t.cells[s.row+verdictColumn].Store(uint32(s.verdict))
	m.rows++
	return t
}

// Start returns the cursor before any text.
func (m *Machine) Start() Cursor {
	t := m.table.Load()
	return Cursor{t, t.width}
}

// Stale reports whether the cursor's table has been replaced. It still works,
// but no longer hears of new moves.
func (m *Machine) Stale(c Cursor) bool { return c.table != m.table.Load() }

// State returns the cursor's state.
func (c Cursor) State() *State { return c.table.states[c.row/c.table.width] }

// Dead reports whether no rule can match, whatever follows.
func (c Cursor) Dead() bool { return c.row == deadRow }

// Verdict returns the last rule that matches the text so far, or -1.
func (c Cursor) Verdict() int { return int(c.table.cells[c.row+verdictColumn].Load()) - 1 }

// enter takes the lock for a call, and returns the cache's own copy of s.
func (m *Machine) enter(s *State, mt *meter.Meter) *State {
	m.mu.Lock()
	if !m.prepaid {
		m.store.meter = mt
	}
	// Leave room for the table to double.
	if m.store.size+2*m.table.Load().size() > m.cacheCap {
		m.reset()
	}
	if s = m.store.adopt(s, nil); s == nil {
		return deadState
	}
	if s.row == 0 {
		m.table.Store(m.place(m.table.Load(), s))
	}
	return s
}

// leave ends what enter began.
func (m *Machine) leave() {
	m.store.meter = nil
	m.mu.Unlock()
}

// At returns a cursor for a state.
func (m *Machine) At(s *State, mt *meter.Meter) Cursor {
	defer m.leave()
	s = m.enter(s, mt)
	return Cursor{m.table.Load(), s.row}
}

// Step returns the cursor after one symbol.
func (m *Machine) Step(c Cursor, sym Symbol, mt *meter.Meter) Cursor {
	if c.row == deadRow {
		return c
	}
	if next := m.known(c, sym); next != 0 {
		return Cursor{c.table, next}
	}
	defer m.leave()
	from := m.enter(c.State(), mt)
	t := m.table.Load()
	if from == deadState {
		return Cursor{t, deadRow}
	}
	if next := m.known(Cursor{t, from.row}, sym); next != 0 {
		return Cursor{t, next}
	}
	to := m.store.step(from, sym)
	if to == nil {
		return Cursor{t, deadRow}
	}
	t = m.place(t, to)
	if column := m.columnOf(sym); column >= 0 {
		t.set(from.row, uint32(column), to.row)
	} else {
		if m.wideUsed++; 2*m.wideUsed > len(t.wide) {
			t = t.withMoreWide()
		}
		t.setWideMove(from.row, sym, to.row)
	}
	m.table.Store(t)
	return Cursor{t, to.row}
}

// known returns the row after sym, or 0 if that move is not in the table.
func (m *Machine) known(c Cursor, sym Symbol) uint32 {
	if column := m.columnOf(sym); column >= 0 {
		return c.table.cells[c.row+uint32(column)].Load()
	}
	return c.table.wideMove(c.row, sym)
}

// Scan returns the cursor after s. In a path, c must stand before a segment.
func (m *Machine) Scan(c Cursor, s string, mt *meter.Meter) Cursor {
	if m.names != nil {
		return m.scanNames(c, s, mt)
	}
	return m.scanChars(c, s, mt)
}

// scanChars is Scan by the edges that take one character at a time.
func (m *Machine) scanChars(c Cursor, s string, mt *meter.Meter) Cursor {
	if !mt.Steps(len(s)) || c.row == deadRow {
		return Cursor{c.table, deadRow}
	}
	for i := 0; ; {
		if c.row, i = m.follow(c, s, i); i == len(s) {
			return c
		}
		sym, n := m.symbolAt(s, i)
		if c = m.Step(c, sym, mt); c.row == deadRow {
			return c
		}
		i += n
	}
}

// follow goes through s from index i for as long as the moves are known. It
// takes no lock, and is where nearly all of a warm match's time goes.
func (m *Machine) follow(c Cursor, s string, i int) (row uint32, stop int) {
	cells, columns, row := c.table.cells, &m.column, c.row
	firsts, shift := c.table.firsts, c.table.shift
	for i < len(s) {
		if firsts != nil {
			if first := firsts[row>>(shift&31)].Load(); first>>firstBits == uint32(columns[s[i]]) {
				row = first & firstMask
				i++
				continue
			}
		}
		next := cells[row+uint32(columns[s[i]])].Load()
		if next > deadRow {
			row = next
			i++
			continue
		}
		if next == 0 { // the move is new, or the byte is not the whole symbol
			sym, n := m.symbolAt(s, i)
			if next = m.known(Cursor{c.table, row}, sym); next == 0 {
				break
			}
			row, i = next, i+n
		}
		if next == deadRow {
			return deadRow, len(s)
		}
	}
	return row, i
}

// symbolAt returns the symbol at s[i:] and its length.
func (p *Program) symbolAt(s string, i int) (Symbol, int) {
	switch b := s[i]; {
	case b >= 0x80 && p.bytes:
		return syntax.RawByte + rune(b), 1
	case b >= 0x80:
		return syntax.Decode(s[i:])
	case b != '.' || p.mode < Path || i > 0 && s[i-1] != '/':
		return rune(b), 1
	case i+1 == len(s) || s[i+1] == '/':
		return Here, 1
	case s[i+1] == '.' && (i+2 == len(s) || s[i+2] == '/'):
		return Up, 2
	}
	return leadingDot, 1
}

// Run returns the cursor after all of s.
func (m *Machine) Run(s string, mt *meter.Meter) Cursor {
	return m.Scan(m.Start(), s, mt)
}

// Rules returns every rule that matches the text before the cursor, in order.
func (m *Machine) Rules(c Cursor, mt *meter.Meter) []int {
	if c.Verdict() < 0 {
		return nil
	}
	defer m.leave()
	s := m.enter(c.State(), mt)
	var rules []int
	m.store.closure(s, false, func(e *edge) {
		if m.store.accepts(s, e) {
			rules = append(append(rules, m.outdone[e]...), int(e.arg))
		}
	})
	m.store.meter.Steps(visitCost * len(rules))
	slices.Sort(rules)
	return slices.Compact(rules)
}
