package shortcut

import (
	"math/bits"
	"strings"
)

// Names are short, so these look at eight bytes at a time without a call.

// word returns the first eight bytes of s, the first of them lowest.
func word(s string) uint64 {
	_ = s[7]
	return uint64(s[0]) | uint64(s[1])<<8 | uint64(s[2])<<16 | uint64(s[3])<<24 |
		uint64(s[4])<<32 | uint64(s[5])<<40 | uint64(s[6])<<48 | uint64(s[7])<<56
}

const (
	ones    = 0x0101010101010101
	lowBits = 0x7f * ones
)

// lastWord returns the last eight bytes of s, as if slashes came before it.
func lastWord(s string) uint64 {
	if len(s) >= 8 {
		return word(s[len(s)-8:])
	}
	w := uint64('/' * ones)
	for i := range len(s) {
		w = w>>8 | uint64(s[i])<<56
	}
	return w
}

// slashes returns the top bit of each byte of w that is a slash.
func slashes(w uint64) uint64 {
	w ^= '/' * ones
	return ^(w&lowBits + lowBits | w | lowBits)
}

// indexSlash returns the index of the first slash in s from i on, or -1.
func indexSlash(s string, i int) int {
	for ; i+8 <= len(s); i += 8 {
		if found := slashes(word(s[i:])); found != 0 {
			return i + bits.TrailingZeros64(found)/8
		}
	}
	if found := slashes(lastWord(s)) >> (8 * uint(i+8-len(s))); found != 0 {
		return i + bits.TrailingZeros64(found)/8
	}
	return -1
}

// lastSlash returns the index of the last slash in s[:end], or -1.
func lastSlash(s string, end int) int {
	for ; end >= 8; end -= 8 {
		if found := slashes(word(s[end-8:])); found != 0 {
			return end - 1 - bits.LeadingZeros64(found)/8
		}
	}
	return strings.LastIndexByte(s[:end], '/')
}

// hasDotSegment reports whether a dot follows a slash. Most paths have one dot.
func hasDotSegment(s string) bool {
	for {
		i := strings.IndexByte(s, '.')
		switch {
		case i < 0:
			return false
		case i > 0 && s[i-1] == '/':
			return true
		case len(s)-i <= 8: // any other dot is in the last word
			w := lastWord(s)
			return slashes(w)<<8&slashes(w^ones) != 0 // a dot is a slash but for one bit
		}
		s = s[i+1:]
	}
}
