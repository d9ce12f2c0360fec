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
//
// A slot holds the first entry of a chain, and a key whose slot is taken goes in
// the next free one. Each slot has a tag: 0 if it is free, or else a byte of its
// key's hash. Most lookups are of keys that are not there, and need only the
// tags, which are small enough to stay in the processor's cache.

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
	entry, _ := n.probe(shelf, key, nil)
	return entry
}

// probe is find. Given an entry with that key, it also gives the key a slot, if it
// has none, and returns the index of that slot.
func (n *Names) probe(shelf uint32, key string, claim *entry) (found int32, index uint32) {
	// A branch on the key's length is a coin toss to the processor, and a wrong guess
	// costs more than the hash. So the commonest lengths, 4 to 16, share their code.
	var a, b uint64 // the key's last 16 bytes, or all of a shorter key, some twice
	state := n.seed*golden + uint64(len(key))
	switch size := len(key); {
	case size > shortKey:
		for i := 0; i+16 < size; i += 16 {
			state = mix(word(key[i:])^n.seed, word(key[i+8:])^state)
		}
		a, b = word(key[size-16:]), word(key[size-8:])
	case size >= 4:
		inner := size / 8 * 4 // how far from each end a second load starts
		a, b = halfWord(key)|halfWord(key[inner:])<<32, halfWord(key[size-4:])|halfWord(key[size-4-inner:])<<32
	case size > 0:
		a = uint64(key[0]) | uint64(key[size/2])<<8 | uint64(key[size-1])<<16
	}
	if claim != nil {
		claim.last = [2]uint64{a, b}
	}
	hash := (mix(a^n.seed, b^state) + uint64(shelf)) * golden
	tag := uint8(hash>>24) | 1
	for index = uint32(hash >> 32); ; index++ {
		index &= uint32(len(n.tags) - 1)
		switch n.tags[index] {
		case 0:
			if claim != nil {
				n.tags[index] = tag
			}
			return 0, index
		case tag:
			found = n.slots[index]
			if e := &n.entries[found]; e.shelf == shelf && len(e.key) == len(key) && e.last[0]^a|(e.last[1]^b) == 0 && (len(key) <= shortKey || e.key == key) {
				return found, index
			}
		}
	}
}

// shortKey is the longest key that two words hold whole.
const shortKey = 16

// halfWord returns the first four bytes of s.
func halfWord(s string) uint64 { return uint64(binary.LittleEndian.Uint32([]byte(s[:4]))) }

// insert puts an entry at the head of its chain.
func (n *Names) insert(e entry) *entry {
	n.entries = append(n.entries, e)
	added := int32(len(n.entries) - 1)
	if n.entries[added].next = n.put(added); n.entries[added].next == 0 {
		n.keys++
	}
	// With three slots in four free, a lookup seldom has to look at a second.
	if old := n.slots; 4*n.keys > len(old) {
		n.tags, n.slots = make([]uint8, 2*len(old)), make([]int32, 2*len(old))
		for _, entry := range old {
			if entry != 0 {
				n.put(entry)
			}
		}
	}
	return &n.entries[added]
}

// put gives an entry the slot of its key, and returns the one that had it, or 0.
func (n *Names) put(entry int32) int32 {
	old, index := n.probe(n.entries[entry].shelf, n.entries[entry].key, &n.entries[entry])
	n.slots[index] = entry
	return old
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
