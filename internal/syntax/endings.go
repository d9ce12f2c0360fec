package syntax

import "unicode/utf8"

// Endings are the ways in which a name can end if it is to match: ".c" and ".h"
// for **/*.{c,h}. Nil has none, and so no name.
type Endings []ending

// An ending is up to eight bytes, the last in the lowest bits. mask has the bits
// that count, so it lacks the one that tells a letter's cases apart.
type ending struct{ bytes, mask uint64 }

// maxEndings is the most that are worth trying one after another.
const maxEndings = 16

// Add adds the endings of a pattern. It reports false if there are too many, or
// if a match may end in anything.
func (e *Endings) Add(seq Seq) bool {
	work := 20 * maxEndings // nodes to look at: braces that hold nothing could multiply
	return e.add(seq, nil, ending{}, 0, &work)
}

// add goes backwards through seq, and then through each of outer, last first. It
// has read size bytes of the ending so far.
func (e *Endings) add(seq Seq, outer []Seq, end ending, size int, work *int) bool {
	for ; size < 8; size++ {
		for len(seq) == 0 && len(outer) > 0 {
			seq, outer = outer[len(outer)-1], outer[:len(outer)-1]
		}
		if *work--; *work < 0 {
			return false
		} else if len(seq) == 0 {
			break
		}
		n := &seq[len(seq)-1]
		if seq = seq[:len(seq)-1]; n.Kind == Choice || n.Kind == Group && n.Rune == '@' {
			for _, branch := range n.Branches {
				if !e.add(branch, append(outer[:len(outer):len(outer)], seq), end, size, work) {
					return false
				}
			}
			return true
		}
		// Two letters outside ASCII fold to i and k.
		folded := n.Flags&Folded != 0
		if n.Kind != Literal || n.Rune >= utf8.RuneSelf || folded && (Fold(n.Rune) == 'i' || Fold(n.Rune) == 'k') {
			break
		}
		mask := uint64(0xff)
		if folded {
			mask &^= 'a' - 'A'
		}
		end.bytes, end.mask = end.bytes|uint64(n.Rune)&mask<<(8*size), end.mask|mask<<(8*size)
	}
	*e = append(*e, end)
	return size > 0 && len(*e) <= maxEndings
}

// Match reports whether name has one of the endings.
func (e Endings) Match(name string) bool {
	var last uint64
	if n := len(name); n >= 8 {
		tail := name[n-8:]
		last = uint64(tail[0])<<56 | uint64(tail[1])<<48 | uint64(tail[2])<<40 | uint64(tail[3])<<32 |
			uint64(tail[4])<<24 | uint64(tail[5])<<16 | uint64(tail[6])<<8 | uint64(tail[7])
	} else {
		for i := range n {
			last = last<<8 | uint64(name[i])
		}
	}
	for _, end := range e {
		if last&end.mask == end.bytes {
			return true
		}
	}
	return false
}

// IsSuffix reports whether seq, as a pattern for one name, is a star and a short
// text, as *.c is. A name then matches just if it has seq's ending.
func (s Seq) IsSuffix() bool {
	if len(s) < 2 || len(s) > 1+8 || s[0].Kind != Star {
		return false
	}
	for _, n := range s[1:] {
		if n.Kind != Literal || n.Flags&Folded != 0 || n.Rune >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
