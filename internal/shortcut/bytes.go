package shortcut

import (
	"encoding/binary"
	"math/bits"
	"strings"
)

// Names are short, so these look at eight bytes at a time without a call.

// word returns the first eight bytes of s, the first of them lowest.
func word(s string) uint64 {
	return binary.LittleEndian.Uint64([]byte(s[:8])) // the compiler makes no copy
}

const (
	ones    = 0x0101010101010101 // a byte times this is that byte eight times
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

// zeros returns the top bit of each byte of w that is zero.
func zeros(w uint64) uint64 { return ^(w&lowBits + lowBits | w | lowBits) }

// slashes returns the top bit of each byte of w that is a slash.
func slashes(w uint64) uint64 { return zeros(w ^ '/'*ones) }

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

// lastName returns the index after the last slash in s, or 0. It looks at the last
// 24 bytes whatever the first eight show, which is quicker than a wrong guess by the
// processor at how long the name is.
func lastName(s string) int {
	if len(s) < 8 {
		return strings.LastIndexByte(s, '/') + 1
	}
	after := func(at int) int { // for the eight bytes from there on
		n := bits.Len64(slashes(word(s[at:]))) / 8
		return (at + n) & (-n >> 8) // 0 if n is
	}
	from := max(len(s)-24, 0)
	if start := max(after(len(s)-8), after(max(len(s)-16, 0)), after(from)); start > 0 || from == 0 {
		return start
	}
	return lastSlash(s, from) + 1
}

// hasDotSegment reports whether a dot follows a slash. last is lastWord(s),
// which holds the only dot of most paths.
func hasDotSegment(s string, last uint64) bool {
	if slashes(last)<<8&slashes(last^ones) != 0 { // a dot is a slash but for one bit
		return true
	}
	for len(s) > 8 {
		i := strings.IndexByte(s, '.')
		if i < 0 || len(s)-i < 8 {
			break
		}
		if i > 0 && s[i-1] == '/' {
			return true
		}
		s = s[i+1:]
	}
	return false
}

// mayBeUnusual reports whether a dot or a slash follows a slash in s, as one does
// before every hidden, empty, . or .. segment but the first.
func mayBeUnusual(s string) bool {
	// Look at eight neighbouring pairs at a time. A dot is a slash but for its
	// lowest bit, so a pair is found where both halves of the OR are zero.
	const allSlashes = '/' * ones
	if len(s) < 9 {
		return strings.Contains(s, "/.") || strings.Contains(s, "//")
	}
	found := zeros(word(s[len(s)-9:]) ^ allSlashes | (word(s[len(s)-8:]) | ones ^ allSlashes))
	for ; len(s) > 9; s = s[8:] {
		found |= zeros(word(s) ^ allSlashes | (word(s[1:]) | ones ^ allSlashes))
	}
	return found != 0
}

// index is strings.Index for text that is not empty. It looks for the first and
// last byte of text together, at eight places at a time.
func index(s, text string) int {
	n := len(text) - 1
	if n == 0 || len(s) < n+8 || len(s) > 256 {
		return strings.Index(s, text)
	}
	first, last := uint64(text[0])*ones, uint64(text[n])*ones
	for i, end := 0, len(s)-n-8; ; i = min(i+8, end) {
		for found := zeros(word(s[i:]) ^ first | (word(s[i+n:]) ^ last)); found != 0; found &= found - 1 {
			if at := i + bits.TrailingZeros64(found)/8; s[at+1] == text[1] && s[at:at+n] == text[:n] {
				return at
			}
		}
		if i == end {
			return -1
		}
	}
}
