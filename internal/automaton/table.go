package automaton

import (
	"math/bits"
	"sync/atomic"
)

// A table holds the moves seen so far, a row of cells for each state. Readers
// take no lock. The writer fills empty cells, and replaces the whole table to
// grow it; a reader of an old table finds an empty cell and asks again.
type table struct {
	// cells[row+column] is the row that the move leads to, or 0 if unknown.
	// A row is an offset into cells. The first row is left empty.
	cells  []atomic.Uint32
	states []*State // by row / width
	width  uint32

	// firsts spares a big table most of its misses in the processor's cache. Most
	// of its states lie along one long literal and only ever make one move, yet each
	// row takes a cache line or more. So firsts[row>>shift] repeats the first move
	// made from a row, as its column above 24 bits of the next row, and sixteen
	// states share a line. It is nil in a small table.
	firsts []atomic.Uint32
	shift  uint8

	// wide holds moves on characters that have no column, by open addressing.
	// Each slot is 21 bits each of row number, character and next row number.
	wide []atomic.Uint64
}

// deadRow stands for deadState. It lies in the empty row, so its verdict is 0.
const deadRow = 1

const (
	bigTable  = 1 << 20 // bytes, about a core's own cache
	firstBits = 24
	firstMask = 1<<firstBits - 1

	fieldBits = 21 // of each of the three parts of a slot of table.wide
	fieldMask = 1<<fieldBits - 1
)

func newTable(width, rows int) *table {
	t := &table{cells: make([]atomic.Uint32, width*rows), states: make([]*State, rows), width: uint32(width)}
	t.states[0] = deadState
	if t.shift = uint8(bits.Len(uint(width)) - 1); 4*len(t.cells) >= bigTable && len(t.cells) <= firstMask {
		t.firsts = make([]atomic.Uint32, len(t.cells)>>t.shift+1)
	}
	return t
}

func (t *table) size() int { return 4*len(t.cells) + 4*len(t.firsts) + 8*len(t.states) + 8*len(t.wide) }

// set fills a cell.
func (t *table) set(row, column, value uint32) {
	t.cells[row+column].Store(value)
	if t.firsts != nil && column >= asciiColumn && value != deadRow {
		t.firsts[row>>t.shift].CompareAndSwap(0, column<<firstBits|value)
	}
}

// withMoreRows returns a copy with twice the rows.
func (t *table) withMoreRows() *table {
	grown := newTable(int(t.width), 2*len(t.states))
	for i := range t.cells {
		if v := t.cells[i].Load(); v != 0 {
			grown.set(uint32(i)-uint32(i)%t.width, uint32(i)%t.width, v)
		}
	}
	copy(grown.states, t.states)
	grown.wide = t.copyWide(len(t.wide)) // an old table must not hear of new rows
	return grown
}

// withMoreWide returns a table with the same cells and twice the wide slots.
func (t *table) withMoreWide() *table {
	grown := *t
	grown.wide = t.copyWide(max(2*len(t.wide), 64))
	return &grown
}

func (t *table) copyWide(slots int) []atomic.Uint64 {
	wide := make([]atomic.Uint64, slots)
	for i := range t.wide {
		if v := t.wide[i].Load(); v != 0 {
			slot, _ := findSlot(wide, v>>fieldBits)
			slot.Store(v)
		}
	}
	return wide
}

// findSlot returns the slot that holds key, or the empty one where it belongs,
// with its contents.
func findSlot(slots []atomic.Uint64, key uint64) (*atomic.Uint64, uint64) {
	for i := key * 0x9e3779b97f4a7c15 >> 32; ; i++ {
		slot := &slots[i&uint64(len(slots)-1)]
		if v := slot.Load(); v == 0 || v>>fieldBits == key {
			return slot, v
		}
	}
}

func (t *table) wideKey(row uint32, char rune) uint64 {
	return uint64(row/t.width)<<fieldBits | uint64(char)
}

// wideMove returns the row after a character that has no column, or 0.
func (t *table) wideMove(row uint32, char rune) uint32 {
	if len(t.wide) == 0 {
		return 0
	}
	_, v := findSlot(t.wide, t.wideKey(row, char))
	if v == 0 {
		return 0
	}
	return max(uint32(v&fieldMask)*t.width, deadRow)
}

func (t *table) setWideMove(row uint32, char rune, next uint32) {
	key := t.wideKey(row, char)
	slot, _ := findSlot(t.wide, key)
	slot.Store(key<<fieldBits | uint64(next/t.width))
}
