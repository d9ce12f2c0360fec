package shortcut

import (
	"encoding/binary"
	"math/bits"
	"unicode/utf8"
	"unsafe"

	"github.com/tameglob/tameglob/internal/syntax"
)

// This file is the one hash table that all the tables of a Names share, keyed by
// a shelf and some text. It is written out because most keys are a few bytes
// long, and a Go map takes three times as long over those.

// A slot holds the first entry of a chain. A key whose slot is taken goes in the
// next free one.
type slot struct {
	hash  uint32 // so that other keys are passed by without a look at their entries
	entry int32  // 0 if the slot is free
}

// golden is 2⁶⁴ divided by the golden ratio. Multiplying by it spreads numbers
// that are close together over the high bits.
const golden = 0x9e3779b97f4a7c15

// mix returns a word that depends on every bit of both.
func mix(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}

// find returns the first entry with a shelf and a key, or 0.
func (n *Names) find(shelf uint32, key string) int32 {
	entry, _, _ := n.probe(shelf, key)
	return entry
}

// probe is find. It also returns the index of the key's slot, or of the free one
// where it belongs, and its hash.
func (n *Names) probe(shelf uint32, key string) (entry int32, index, hash uint32) {
	// Boil the key down to two words. Up to 16 bytes they hold all of it.
	state := (n.seed + uint64(shelf)<<16 + uint64(len(key))) * golden
	var a, b uint64
	switch size := len(key); {
	case size >= 8:
		for i := 0; i+16 < size; i += 16 {
			state = mix(word(key[i:])^n.seed, word(key[i+8:])^state)
		}
		a, b = word(key[max(size-16, 0):]), word(key[size-8:])
	case size >= 4:
		a, b = halfWord(key), halfWord(key[size-4:])
	case size > 0:
		a = uint64(key[0]) | uint64(key[size/2])<<8 | uint64(key[size-1])<<16
	}
	hash = uint32(mix(a^n.seed, b^state) * golden >> 32)
	for index = hash; ; index++ {
		index &= uint32(len(n.slots) - 1)
		s := n.slots[index]
		if s.entry == 0 {
			return 0, index, hash
		}
		if s.hash == hash {
			if e := &n.entries[s.entry]; e.shelf == shelf && e.key == key {
				return s.entry, index, hash
			}
		}
	}
}

// halfWord returns the first four bytes of s.
func halfWord(s string) uint64 { return uint64(binary.LittleEndian.Uint32([]byte(s[:4]))) }

// insert puts an entry at the head of its chain.
func (n *Names) insert(e entry) *entry {
	next, index, hash := n.probe(e.shelf, e.key)
	e.next = next
	n.entries = append(n.entries, e)
	n.slots[index] = slot{hash, int32(len(n.entries) - 1)}
	if next == 0 {
		n.keys++
	}
	// Most lookups are of keys that are not there. With three slots in four free,
	// those seldom have to look at a second.
	if old := n.slots; 4*n.keys > len(old) {
		n.slots = make([]slot, 2*len(old))
		mask := uint32(len(n.slots) - 1)
		for _, s := range old {
			if s.entry == 0 {
				continue
			}
			for index = s.hash & mask; n.slots[index].entry != 0; {
				index = (index + 1) & mask
			}
			n.slots[index] = s
		}
	}
	return &n.entries[len(n.entries)-1]
}

// Folded returns text in the form that the keys have. It may use space for the
// result, and then space must not change while the result is in use.
func (n *Names) Folded(text string, space []byte) string {
	if !n.Fold {
		return text
	}
	space = space[:0]
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case 'A' <= c && c <= 'Z':
			space = append(space, c+'a'-'A')
		case c < utf8.RuneSelf || n.Bytes:
			space = append(space, c)
		default:
			char, size := syntax.Decode(text[i:])
			space, i = syntax.Append(space, syntax.Fold(char)), i+size-1
		}
	}
	return unsafe.String(unsafe.SliceData(space), len(space)) // a copy would be an allocation for each path
}
