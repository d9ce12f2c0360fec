package shortcut

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"unicode"

	"github.com/tameglob/tameglob/internal/syntax"
)

// Names is any number of hash tables, each of which finds the patterns that
// match one name without trying them all.
//
// A pattern is filed under a key: some literal text of it, and where that text
// must stand in a name.
//
//	Makefile     the whole name is "Makefile"
//	test_*       it starts with "test_"
//	*.tar.gz     it ends with ".tar.gz"
//	*lock*       "lock" is inside it
//	img_*.png    it starts with "img_", and is then tested against the pattern
//	?*           it has no key, and every name is tested
//
// A lookup hashes only those parts of the name that could be a key, so its time
// does not grow with the number of patterns.
//
// Set the exported fields, call Add for each pattern and then Finish. From then
// on it is safe for concurrent use.
type Names struct {
	Fold  bool // letters match in either case
	Bytes bool // a character is a byte
	// Sets says to test ? and brackets, which makes a lookup unsure of some names
	// outside ASCII, and of any that takes it too long. Otherwise they count as stars.
	Sets bool

	// All tables share these, since most tables hold one or two patterns.
	entries []entry // entries[0] is unused, so that 0 ends a chain
	tags    []uint8 // see hash.go
	slots   []int32
	keys    int // the slots in use
	seed    uint64
	tables  uint32

	// lengths has a bit for each length of key that is worth hashing, given the
	// bytes at which the key would start or end: see lengthsFor.
	lengths []uint64

	nodes syntax.Seq // scratch space for Add
}

// A Table is one table of a Names. The zero Table is empty.
type Table struct {
	marks   marks  // those of all its keys
	id      uint32 // a multiple of 8, so that an anchor can be added to it
	anchors uint8  // a bit for each anchor that it has keys for
}

// Empty reports whether the table has no pattern.
func (t *Table) Empty() bool { return t.anchors == 0 }

// onlyWhole reports whether the table's patterns are all plain names.
func (t *Table) onlyWhole() bool { return t.anchors == 1<<whole }

// mayHave reports whether a name with these marks could match in the table.
func (t *Table) mayHave(name marks) bool {
	return t.marks.whole&name.whole|t.marks.ends&name.ends != 0
}

// marks are a few bits by which a small table turns most names away without a
// lookup. A name has three, and a key has the one that it forces on a name.
type marks struct {
	whole uint64 // one of 64, by the name's length and three of its bytes
	ends  uint64 // one of the low 32 by its first byte, and of the high 32 by its last
}

func marksOf(name string) marks {
	first, last := name[0], name[len(name)-1]
	return marks{1 << ((uint8(len(name))*7 + first + 3*last + 5*name[len(name)/2]) % 64), 1<<(first%32) | 1<<(32+last%32)}
}

// note records that the table has a key.
func (t *Table) note(k key) {
	t.anchors |= 1 << k.anchor
	switch k.anchor {
	case whole:
		t.marks.whole |= marksOf(k.text).whole
	case atStart:
		t.marks.ends |= marksOf(k.text).ends & math.MaxUint32
	case atEnd:
		t.marks.ends |= marksOf(k.text).ends &^ math.MaxUint32
	default:
		t.marks.ends = math.MaxUint64
	}
}

// An anchor is where a key stands in a name.
type anchor uint32

const (
	whole anchor = iota
	atStart
	atEnd
	inside
	nowhere // the key is "", which every name has
)

// An entry is a pattern in a table.
type entry struct {
	key         string
	last        [2]uint64 // its last bytes as probe loads them, which are quicker to compare
	pattern     *segment  // nil if every name that has the key matches
	shelf       uint32    // its table's id plus its anchor
	next        int32     // the next entry with this shelf and key
	value       int32
	skipsHidden bool // it does not match a name that starts with a dot
}

const (
	// longestKey is the most bytes in a key other than a whole name: one for each
	// bit of an element of lengths. Longer text is cut.
	longestKey = 64
	// shortestInside is the fewest bytes in a key inside a name. Shorter text is
	// in too many names to be worth looking for.
	shortestInside = 3
	// longestChain is the most patterns under one key, which are tested in turn.
	longestChain = 16
	// mostKeys is how many of a pattern's possible keys are considered.
	mostKeys = 8
)

// What a lookup costs, in steps.
const (
	probeCost = 4 // a key hashed and looked for, and one more for each 8 bytes
	testCost  = 4 // a pattern tested, and more if it searches the name
)

// AddCost is the steps for adding a pattern, and one more for each of its
// characters: the 56 bytes of an entry, 30 of slots and 48 of lengths, or so.
const AddCost = 128

// IsText reports whether the tables compare a node as it stands. They cannot do
// so for a byte that is no character, since it could be a part of one in a name.
func (n *Names) IsText(node *syntax.Node) bool {
	if node.Kind != syntax.Literal || node.Rune >= syntax.RawByte && !n.Bytes {
		return false
	}
	folded := node.Flags&syntax.Folded != 0
	return folded == n.Fold || n.Fold && unicode.SimpleFold(node.Rune) == node.Rune && syntax.Fold(node.Rune) == node.Rune
}

// Add files the pattern for one name, unless it is there already. It returns the
// place of its value, which is 0 at first and must be made positive before the
// next call. That is nil if the pattern has no key and needsKey is set, or if
// too many others share its keys.
//
// Whatever the tables cannot test, such as a group, counts as a star. Then exact
// is false, and a lookup finds the pattern for more names than it matches.
// skipsHidden says that a wildcard at its start does not match a dot.
func (n *Names) Add(t *Table, pattern syntax.Seq, skipsHidden, needsKey bool) (value *int32, exact bool) {
	if n.entries == nil {
		// The seed is random so that nobody can choose keys that collide. Steps are
		// counted by keys, not by slots, and so do not depend on it.
		n.entries, n.tags, n.slots, n.seed = make([]entry, 1), make([]uint8, 8), make([]int32, 8), rand.Uint64()
	}
	if t.id == 0 {
		n.tables++
		t.id = 8 * n.tables
	}
	first := pattern[0].Kind
	skipsHidden = skipsHidden && (first == syntax.Star || first == syntax.Any || first == syntax.Bracket)
	pattern, exact = n.simplify(pattern)

	var space [mostKeys]key
	keys, keyIsAll := appendKeys(space[:0], pattern)
	if len(keys) == 0 && !needsKey {
		keys = append(keys, key{anchor: nowhere})
	}
	e := entry{skipsHidden: skipsHidden}
	if !keyIsAll {
		g, _ := newSegment(pattern)
		e.pattern = &g
	}
	// Take the key that the fewest patterns share, and of those the first, since
	// names differ more at their start than in their extension. A key inside the
	// name costs a look at each of its bytes, so it comes a little later.
	best, bestLoad := -1, longestChain
	for i, k := range keys {
		load := 0
		if k.anchor == inside {
			load = 2
		}
		for at := n.find(t.id+uint32(k.anchor), k.text); at != 0; at = n.entries[at].next {
			old := &n.entries[at]
			if old.skipsHidden == skipsHidden && old.pattern.equal(e.pattern) {
				return &old.value, exact
			}
			load++
		}
		if load < bestLoad {
			best, bestLoad = i, load
		}
	}
	if best < 0 {
		return nil, false
	}
	t.note(keys[best])
	e.shelf, e.key = t.id+uint32(keys[best].anchor), keys[best].text
	return &n.insert(e).value, exact
}

// simplify returns the pattern with its letters folded, and a star for each node
// that the tables cannot test. The result lasts until the next call.
func (n *Names) simplify(pattern syntax.Seq) (simple syntax.Seq, exact bool) {
	n.nodes, exact = append(n.nodes[:0], pattern...), true
	for i := range n.nodes {
		switch node := &n.nodes[i]; {
		case n.IsText(node):
			if node.Flags&syntax.Folded != 0 {
				*node = syntax.Node{Rune: syntax.Fold(node.Rune)}
			}
		case node.Kind == syntax.Slash: // in a table of whole paths
			*node = syntax.Node{Rune: '/'}
		case node.Kind == syntax.Star:
		case n.Sets && node.Kind == syntax.Any:
		case n.Sets && node.Kind == syntax.Bracket && !n.Fold: // [[:upper:]] must see the name unfolded
		default:
			*node, exact = syntax.Node{Kind: syntax.Star}, false
		}
	}
	return n.nodes, exact
}

// A key is text that a name must have, and where.
type key struct {
	anchor anchor
	text   string
}

// appendKeys appends the keys that a simplified pattern could be filed under, up
// to the capacity of keys. keyIsAll says that it has one at most, and only stars
// beside that.
func appendKeys(keys []key, pattern syntax.Seq) (_ []key, keyIsAll bool) {
	runs := 0
	keyIsAll = true
	for start := 0; start < len(pattern); start++ {
		end, text := start, make([]byte, 0, 2*longestKey)
		for ; end < len(pattern) && pattern[end].Kind == syntax.Literal; end++ {
			text = syntax.Append(text, pattern[end].Rune)
		}
		keyIsAll = keyIsAll && (end == len(pattern) || pattern[end].Kind == syntax.Star)
		if end == start {
			continue
		}
		runs++
		at, kept := inside, text[:min(len(text), longestKey)]
		switch {
		case start == 0 && end == len(pattern):
			at, kept = whole, text
		case start == 0:
			at = atStart
		case end == len(pattern):
			at, kept = atEnd, text[len(text)-len(kept):]
		case len(text) < shortestInside || len(keys) == cap(keys)-1: // leave room for the end
			kept = nil
		}
		if keyIsAll = keyIsAll && runs == 1 && len(kept) == len(text); kept != nil {
			keys = append(keys, key{at, string(kept)})
		}
		start = end
	}
	return keys, keyIsAll
}

// Finish makes the tables ready for lookups.
func (n *Names) Finish() {
	partial := 0
	for _, e := range n.entries {
		if anchor(e.shelf%8) != whole {
			partial++
		}
	}
	n.nodes, n.lengths = nil, make([]uint64, 64<<bits.Len(uint(partial/16)))
	for _, e := range n.entries {
		var bytes uint32
		switch text, at := e.key, anchor(e.shelf%8); {
		case at == atStart && len(text) >= longStart:
			bytes = uint32(halfWord(text))
		case at == atStart:
			bytes = uint32(text[0])
		case at == atEnd && len(text) >= longEnd:
			bytes = uint32(halfWord(text[len(text)-longEnd:]))
		case at == atEnd:
			bytes = uint32(text[len(text)-1])
		case at == inside:
			bytes = threeBytes(text)
		default:
			continue
		}
		*n.lengthsFor(e.shelf, bytes) |= 1 << (len(e.key) - 1)
	}
}

// Keys of these lengths or more are told apart by four bytes: those so far from
// the end of a key lie mostly before its extension, which many keys share.
const (
	longStart = 4
	longEnd   = 6
)

// lengthsFor returns the lengths of the keys on a shelf that have the given bytes.
// Those are a short key's first if it starts a name and its last if it ends one,
// four of a long key, and the first three of one inside a name. For "*.o" and
// "*.go", an o gives 2 and 3. Unrelated keys can share an element, which only costs
// a needless probe.
func (n *Names) lengthsFor(shelf, bytes uint32) *uint64 {
	return &n.lengths[(uint64(shelf)<<24+uint64(bytes))*golden>>36&uint64(len(n.lengths)-1)]
}

func threeBytes(s string) uint32 { return uint32(s[0]) | uint32(s[1])<<8 | uint32(s[2])<<16 }

// searches reports whether some pattern has text or a wildcard between two stars.
func (n *Names) searches() bool {
	return slices.ContainsFunc(n.entries, func(e entry) bool {
		return anchor(e.shelf%8) == inside || e.pattern != nil && len(e.pattern.middles) > 0
	})
}

// Lookup appends the values of the patterns in a table that match a name, which
// is not empty and has been through Folded. If it is unsure of a pattern it
// appends 0. It also returns the steps that it took.
func (n *Names) Lookup(values []int32, t *Table, name string) (_ []int32, steps int) {
	if t.anchors&(1<<whole) != 0 {
		steps += probeCost + len(name)/8
		if value := n.value(t, name); value != 0 {
			values = append(values, value)
		}
	}
	fits := uint64(1)<<len(name) - 1 // the lengths up to the name's; all, from 64 on
	if t.anchors&(1<<atStart) != 0 {
		shelf := t.id + uint32(atStart)
		lengths := *n.lengthsFor(shelf, uint32(name[0]))
		if len(name) >= longStart {
			lengths |= *n.lengthsFor(shelf, uint32(halfWord(name)))
		}
		for lengths &= fits; lengths != 0; lengths &= lengths - 1 {
			size := bits.TrailingZeros64(lengths) + 1
			steps += probeCost + size/8
			if e := n.find(shelf, name[:size]); e != 0 {
				values, steps = n.test(values, steps, e, name)
			}
		}
	}
	if t.anchors&(1<<atEnd) != 0 {
		shelf := t.id + uint32(atEnd)
		lengths := *n.lengthsFor(shelf, uint32(name[len(name)-1]))
		if len(name) >= longEnd {
			lengths |= *n.lengthsFor(shelf, uint32(halfWord(name[len(name)-longEnd:])))
		}
		for lengths &= fits; lengths != 0; lengths &= lengths - 1 {
			size := bits.TrailingZeros64(lengths) + 1
			steps += probeCost + size/8
			if e := n.find(shelf, name[len(name)-size:]); e != 0 {
				values, steps = n.test(values, steps, e, name)
			}
		}
	}
	if t.anchors&(1<<inside) != 0 {
		values, steps = n.lookInside(values, steps, t.id+uint32(inside), name)
	}
	if t.anchors&(1<<nowhere) != 0 {
		values, steps = n.test(values, steps+probeCost, n.find(t.id+uint32(nowhere), ""), name)
	}
	return values, steps + 1
}

// value returns the value of a plain name in a table, or 0.
func (n *Names) value(t *Table, name string) int32 {
	entry, _ := n.probe(t.id, name, nil)
	return n.entries[entry].value
}

// lookInside is Lookup for the keys that can stand anywhere.
func (n *Names) lookInside(values []int32, steps int, shelf uint32, name string) ([]int32, int) {
	seen := make([]int32, 0, 8) // a key can be in the name twice
	for rest := name; len(rest) >= shortestInside; rest = rest[1:] {
		for lengths := *n.lengthsFor(shelf, threeBytes(rest)) & (1<<len(rest) - 1); lengths != 0; lengths &= lengths - 1 {
			size := bits.TrailingZeros64(lengths) + 1
			steps += probeCost + size/8 + len(seen)/4
			if e := n.find(shelf, rest[:size]); e != 0 && !slices.Contains(seen, e) {
				seen = append(seen, e)
				values, steps = n.test(values, steps, e, name)
			}
		}
	}
	return values, steps + len(name)
}

// test appends the values of the entries in a chain that match a name, which is
// known to have their key.
func (n *Names) test(values []int32, steps int, chain int32, name string) ([]int32, int) {
	for chain != 0 {
		e := &n.entries[chain]
		chain, steps = e.next, steps+testCost
		switch {
		case e.skipsHidden && name[0] == '.':
		case e.pattern == nil:
			values = append(values, e.value)
		default:
			if steps += e.pattern.cost(len(name)); n.Sets && steps > mostSteps {
				return append(values, 0), steps
			}
			switch e.pattern.test(name) {
			case Yes:
				values = append(values, e.value)
			case Unsure:
				values = append(values, 0)
			}
		}
	}
	return values, steps
}
