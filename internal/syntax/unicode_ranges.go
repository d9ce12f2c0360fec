package syntax

import (
	"slices"
	"sync"
	"unicode"
)

// ClassBoundaries returns, in order, the characters outside ASCII that are not in
// the same named classes as the character before them: × is one, since Ö before
// it is in [:alpha:] and it is not. The result must not be changed.
var ClassBoundaries = sync.OnceValue(func() []rune {
	// Membership can change only where one of the tables behind inClass does,
	// which spares asking about a million characters.
	bounds := []rune{unicode.MaxASCII + 1}
	add := func(lo, hi, stride rune) {
		for ; stride > 1 && lo < hi; lo += stride {
			bounds = append(bounds, lo, lo+1)
		}
		bounds = append(bounds, lo, hi+1)
	}
	for _, table := range []*unicode.RangeTable{
		unicode.L, unicode.Ll, unicode.Lu, unicode.M, unicode.N, unicode.Nd, unicode.Nl, unicode.P, unicode.S,
		unicode.Zs, unicode.Zl, unicode.Zp, unicode.Cc, unicode.Cf, unicode.Co,
		unicode.Other_Alphabetic, unicode.Other_Lowercase, unicode.Other_Uppercase,
	} {
		for _, r := range table.R16 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
		for _, r := range table.R32 {
			add(rune(r.Lo), rune(r.Hi), rune(r.Stride))
		}
	}
	for _, r := range unicode.CaseRanges {
		for c := rune(r.Lo); c <= rune(r.Hi); c++ {
			add(c, c, 1)
		}
	}
	add(0x2007, 0x2007, 1) // the one space among others that is no blank
	slices.Sort(bounds)
	return slices.DeleteFunc(slices.Compact(bounds), func(c rune) bool {
		return c <= unicode.MaxASCII || classesOf(c) == classesOf(c-1)
	})
})

// classesOf returns the named classes that hold r.
func classesOf(r rune) (all Named) {
	for _, class := range namedClasses {
		if class.Has(r) {
			all |= class
		}
	}
	return all
}

// Unfold maps a character to the others that Fold turns into it. It must not
// be changed.
var Unfold = sync.OnceValue(func() map[rune][]rune {
	others := map[rune][]rune{}
	for _, r := range unicode.CaseRanges {
		for c := rune(r.Lo); c <= rune(r.Hi); c++ {
			if folded := Fold(c); folded != c {
				others[folded] = append(others[folded], c)
			}
		}
	}
	return others
})
