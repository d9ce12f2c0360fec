package automaton

import (
	"slices"
	"sort"
	"strings"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/shortcut"
	"github.com/tameglob/tameglob/internal/syntax"
)

// An edge for each character suits a few rules, whose states are few and soon
// known. But 20,000 file names have some 300,000 characters, and a walk would
// make a state for each, to use it once. So a large list of rules takes whole
// names at a time, from hash tables (shortcut.Names).
//
// A node at which a name starts can have a table, by way of a nameEdge. For
// "src/main.go" and "src/*.c", the table of the start has src, and that of the
// node after src/ has main.go and *.c. Scan reads a name by the ordinary edges,
// looks it up in the tables of the state before it, and adds the nodes that they
// lead to. Slashes, ** and segments with no text to look up keep ordinary edges.
//
// The tables know only text and stars. Of a segment such as v+([0-9]).txt they
// hold v*.txt, and for a name that they find, the machine reads what is between
// the v and the .txt by a small graph of its own: the segment's core. Segments
// with equal cores share one.
//
// nametables_build.go builds all this.

// Large reports whether rules of so many bytes in all should have tables. Below
// this, all their states cost a few hundredths of the default limit, and once
// known are faster than a lookup.
func Large(bytes int) bool { return bytes > 4096 }

// HasTables reports whether the program was built with Config.Tables. Then it
// must be given whole names, through Scan, and cannot be explored.
func (p *Program) HasTables() bool { return p.names != nil }

// nameTables are the tables of a Program.
type nameTables struct {
	index  shortcut.Names // a value is the first of a list of exits
	tables []nameTable
	exits  []exit // exits[0] is unused, so that 0 ends a list
	// entrances are the nodes that a lookup can bring into a state. The symbol
	// firstEntrance+i brings in entrances[i], so that the machine remembers the
	// result as it does that of any other move.
	entrances []int32
}

// The symbols for entrances lie above the characters, and fit in a slot of
// table.wide.
const (
	firstEntrance Symbol = syntax.MaxChar + 1
	lastEntrance  Symbol = fieldMask
)

type nameTable struct {
	shortcut.Table
	// For plans: the segments of including rules, those of the latest rules first,
	// and the text that they all start with.
	wanted []wanted
	prefix string
}

// An exit says where a name that a table has found leads.
type exit struct {
	to Symbol
	// core, unless 0, is the entrance of a graph that the name must match too, less
	// so many characters at its front and its back.
	core        Symbol
	front, back int32
	next        int32
}

// wanted is a segment in a table, as a plan sees it.
type wanted struct {
	to     int32  // the node after it
	prefix string // every name that matches starts with this
	name   string // as written, if it has no wildcard; longer than prefix if case is folded
}

// wantedAbove returns the segments of the including rules from a number on.
func (t *nameTable) wantedAbove(p *Program, rule int32) []wanted {
	return t.wanted[:sort.Search(len(t.wanted), func(i int) bool { return p.nodes[t.wanted[i].to].include <= rule })]
}

// scanNames is Scan for a program with tables.
func (m *Machine) scanNames(c Cursor, s string, mt *meter.Meter) Cursor {
	for more := true; more && !c.Dead(); {
		var name string
		name, s, more = strings.Cut(s, "/")
		before := c
		if c = m.scanChars(c, name, mt); name != "" && name != "." && name != ".." {
			c = m.lookUp(before, c, name, mt)
		}
		if more && mt.Steps(1) {
			c = m.Step(c, '/', mt)
		}
		if mt.Err() != nil {
			return Cursor{c.table, deadRow}
		}
	}
	return c
}

// lookUp returns the cursor after a name, given the one before it and the one
// that the ordinary edges led to.
func (m *Machine) lookUp(before, after Cursor, name string, mt *meter.Meter) Cursor {
	tables := before.State().tables
	if len(tables) == 0 {
		return after
	}
	var nameSpace [64]byte
	var foundSpace [4]int32
	folded := m.names.index.Folded(name, nameSpace[:])
	for _, table := range tables {
		found, steps := m.names.index.Lookup(foundSpace[:0], &m.names.tables[table].Table, folded)
		if !mt.Steps(steps) {
			break
		}
		for _, i := range found {
			for ; i != 0 && mt.Steps(exitCost); i = m.names.exits[i].next {
				if e := &m.names.exits[i]; e.core == 0 || m.matchesCore(e, name, mt) {
					if after.Dead() { // which has no moves
						after = before
					}
					after = m.Step(after, e.to, mt)
				}
			}
		}
	}
	return after
}

// exitCost is the steps for taking an exit by a move that is known.
const exitCost = 8

// matchesCore reports whether the middle of a name matches an exit's core.
func (m *Machine) matchesCore(e *exit, name string, mt *meter.Meter) bool {
	if !mt.Steps(2 * len(name)) {
		return false
	}
	from, to := int(e.front), len(name)-int(e.back)
	if !m.bytes {
		from, to = 0, len(name)
		for range e.front {
			_, size := syntax.Decode(name[from:])
			from += size
		}
		for range e.back {
			_, size := syntax.DecodeLast(name[:to])
			to -= size
		}
	}
	c := m.Step(m.Start(), e.core, mt)
	for from < to && !c.Dead() {
		sym, size := m.symbolAt(name, from)
		c, from = m.Step(c, sym, mt), from+size
	}
	return c.Verdict() >= 0
}

// enterAt returns the state after the symbol of an entrance. From a state within
// a name that is the state with one more node. From one before a name it is that
// node alone.
func (st *store) enterAt(s *State, sym Symbol) *State {
	node := st.names.entrances[sym-firstEntrance]
	if s.place != inName {
		return st.intern([]int32{node}, nil, inName)
	}
	i, found := slices.BinarySearch(s.nodes, node)
	if found {
		return s
	}
	st.next = slices.Insert(append(st.next[:0], s.nodes...), i, node)
	return st.intern(st.next, s.nots, inName)
}

// planTables widens a plan for the ordinary edges of a state to its tables.
func (st *store) planTables(p *Plan, s *State) {
	for _, i := range s.tables {
		t := &st.names.tables[i]
		wanted := t.wantedAbove(st.Program, s.cover)
		if st.meter.Steps(stateCost / 4); len(wanted) > maxLookups {
			p.list(t.prefix)
			continue
		}
		for _, w := range wanted {
			switch st.meter.Steps(threadCost + len(w.prefix)); {
			case p.List || w.name == "" || w.name != w.prefix:
				p.list(w.prefix)
			case !slices.Contains(p.Names, w.name):
				if p.Names = append(p.Names, w.name); len(p.Names) > maxLookups {
					p.list(w.name)
				}
			}
		}
	}
	slices.Sort(p.Names)
}

// list makes a plan list the directory, for the names that it had and for those
// with a prefix.
func (p *Plan) list(prefix string) {
	if p.List {
		prefix = commonPrefix(prefix, p.Prefix)
	}
	for _, name := range p.Names {
		prefix = commonPrefix(prefix, name)
	}
	p.Deep = p.Deep && p.List && prefix == p.Prefix
	p.List, p.Names, p.Prefix = true, nil, prefix
}

// commonPrefix returns the characters that both strings start with.
func commonPrefix(a, b string) string {
	end := 0
	for end < len(a) {
		_, size := syntax.Decode(a[end:])
		if !strings.HasPrefix(b[end:], a[end:end+size]) {
			break
		}
		end += size
	}
	return a[:end]
}

// appendLiterals adds the names that the tables of a state spell out, each once.
func (st *store) appendLiterals(names []string, s *State) []string {
	if len(s.tables) == 0 {
		return names
	}
	for _, i := range s.tables {
		for _, w := range st.names.tables[i].wantedAbove(st.Program, s.cover) {
			if st.meter.Steps(stateCost/4) && w.name != "" {
				names = append(names, w.name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
