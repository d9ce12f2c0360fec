package syntax

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"
	"unicode"
)

// A Class is the set of characters that a bracket expression matches.
type Class struct {
	Negated bool
	Fold    bool    // characters are folded before Ranges are searched
	Ranges  []Range // sorted and apart
	Named   Named
	ASCII   [2]uint64     // the answer for each ASCII character
	Empty   []EmptyMember // for hints; they have no part in matching

	gitSpace bool // [:space:] leaves out form feed and vertical tab
}

// A Range is the characters from Lo to Hi.
type Range struct{ Lo, Hi rune }

// add adds a range, and reports whether it holds any character.
func (c *Class) add(lo, hi rune) bool {
	if c.Fold {
		lo, hi = Fold(lo), Fold(hi)
	}
	if last := len(c.Ranges) - 1; lo <= hi && (last < 0 || c.Ranges[last] != Range{lo, hi}) {
		c.Ranges = append(c.Ranges, Range{lo, hi})
	}
	return lo <= hi
}

// addForGit adds a character or a range of an ignore file. Git tries the low end
// of a range by itself first, so [z-a] has z. To ignore case it makes the name's
// letter small, and tries the capital too only in a range: so [A-B] has a and A,
// and [A] has neither.
func (c *Class) addForGit(lo, hi rune, isRange, fold bool) {
	add := func(lo, hi rune, capitals bool) {
		if !fold {
			c.add(lo, hi)
			return
		}
		const toSmall = 'a' - 'A'
		c.add(lo, min(hi, 'A'-1))
		c.add(max(lo, 'Z'+1), hi)
		c.add(max(lo, 'a')-toSmall, min(hi, 'z')-toSmall)
		if capitals {
			c.add(max(lo, 'A'), min(hi, 'Z'))
			c.add(max(lo, 'A')+toSmall, min(hi, 'Z')+toSmall)
		}
	}
	if add(lo, lo, false); isRange {
		add(lo, hi, true)
	}
}

// finish merges the ranges and fills in the table for ASCII.
func (c *Class) finish() *Class {
	slices.SortFunc(c.Ranges, func(a, b Range) int { return cmp.Compare(a.Lo, b.Lo) })
	merged := c.Ranges[:0]
	for _, r := range c.Ranges {
		if n := len(merged); n > 0 && r.Lo <= merged[n-1].Hi+1 {
			merged[n-1].Hi = max(merged[n-1].Hi, r.Hi)
		} else {
			merged = append(merged, r)
		}
	}
	c.Ranges = merged
	for _, r := range merged {
		for ch := r.Lo; ch <= min(r.Hi, unicode.MaxASCII); ch++ {
			c.ASCII[ch>>6] |= 1 << (ch & 63)
		}
	}
	if c.Fold { // capitals get the answer of their small letters, 32 above them
		const capitals = (1<<26 - 1) << ('A' - 64)
		c.ASCII[1] = c.ASCII[1]&^capitals | c.ASCII[1]>>32&capitals
	}
	for n := c.Named; n != 0; n &= n - 1 {
		members := asciiMembers()[bits.TrailingZeros16(uint16(n))]
		if c.gitSpace && n&-n == classSpace {
			members[0] &^= 1<<'\f' | 1<<'\v'
		}
		c.ASCII[0], c.ASCII[1] = c.ASCII[0]|members[0], c.ASCII[1]|members[1]
	}
	if c.Negated {
		c.ASCII = [2]uint64{^c.ASCII[0], ^c.ASCII[1]}
	}
	return c
}

// asciiMembers returns the ASCII characters of each named class.
var asciiMembers = sync.OnceValue(func() *[16][2]uint64 {
	var members [16][2]uint64
	for i := range members {
		for r := range rune(unicode.MaxASCII + 1) {
			if inClass(1<<i, r) {
				members[i][r>>6] |= 1 << (r & 63)
			}
		}
	}
	return &members
})

// Cost returns the steps that Has takes for a character outside ASCII, which
// is searched for in the ranges and then in Unicode's tables.
func (c *Class) Cost() int {
	const (
		rangesCost = 30  // a fold and a binary search: about 60 ns
		namedCost  = 100 // up to four searches of large tables: about 200 ns
	)
	return rangesCost + namedCost*bits.OnesCount16(uint16(c.Named))
}

// Has reports whether the class matches the character.
func (c *Class) Has(r rune) bool {
	if r <= unicode.MaxASCII {
		return c.ASCII[r>>6]>>(r&63)&1 != 0
	}
	folded := r
	if c.Fold {
		folded = Fold(r)
	}
	i, _ := slices.BinarySearchFunc(c.Ranges, folded, func(r Range, c rune) int { return cmp.Compare(r.Hi, c) })
	return (i < len(c.Ranges) && c.Ranges[i].Lo <= folded || c.Named.Has(r)) != c.Negated
}

// OnlyASCII reports whether all characters outside ASCII get the same answer.
func (c *Class) OnlyASCII() bool {
	n := len(c.Ranges)
	return !c.Fold && c.Named&^(classDigit|classXDigit|classASCII) == 0 && (n == 0 || c.Ranges[n-1].Hi <= unicode.MaxASCII)
}

// Named is a set of the classes that are written [:name:].
type Named uint16

const (
	classAlnum Named = 1 << iota
	classAlpha
	classASCII
	classBlank
	classCntrl
	classDigit
	classGraph
	classLower
	classPrint
	classPunct
	classSpace
	classUpper
	classWord
	classXDigit
)

var namedClasses = map[string]Named{
	"alnum": classAlnum, "alpha": classAlpha, "ascii": classASCII, "blank": classBlank,
	"cntrl": classCntrl, "digit": classDigit, "graph": classGraph, "lower": classLower,
	"print": classPrint, "punct": classPunct, "space": classSpace, "upper": classUpper,
	"word": classWord, "xdigit": classXDigit,
}

// Has reports whether any of the classes holds r, as in the C.UTF-8 locale. A
// byte that is no part of a character is in none.
func (n Named) Has(r rune) bool {
	for ; n != 0 && r < RawByte; n &= n - 1 {
		if inClass(n&-n, r) {
			return true
		}
	}
	return false
}

// inClass reports whether one named class holds r, as glibc defines them.
func inClass(class Named, r rune) bool {
	switch class {
	case classAlpha: // other scripts' digits count, since [:digit:] may not hold them
		return !inClass(classDigit, r) && unicode.In(r, unicode.L, unicode.Nl, unicode.Nd, unicode.Other_Alphabetic)
	case classDigit:
		return '0' <= r && r <= '9'
	case classAlnum:
		return inClass(classDigit, r) || inClass(classAlpha, r)
	case classWord:
		return r == '_' || inClass(classAlnum, r)
	case classXDigit:
		return inClass(classDigit, r) || 'a' <= r|0x20 && r|0x20 <= 'f'
	case classASCII:
		return r <= unicode.MaxASCII
	case classUpper:
		return unicode.ToLower(r) != r || unicode.In(r, unicode.Lu, unicode.Other_Uppercase)
	case classLower:
		return unicode.ToUpper(r) != r || unicode.In(r, unicode.Ll, unicode.Other_Lowercase)
	case classBlank: // spaces that forbid a line break are not blanks
		return r == '\t' || unicode.Is(unicode.Zs, r) && r != 0xa0 && r != 0x2007 && r != 0x202f
	case classSpace:
		return '\t' <= r && r <= '\r' || r == 0x2028 || r == 0x2029 || inClass(classBlank, r)
	case classCntrl:
		return unicode.IsControl(r) || r == 0x2028 || r == 0x2029
	case classPrint:
		return unicode.IsGraphic(r) || unicode.In(r, unicode.Cf, unicode.Co)
	case classGraph:
		return inClass(classPrint, r) && !inClass(classSpace, r)
	case classPunct:
		return inClass(classGraph, r) && !inClass(classAlnum, r)
	}
	return false
}
