package regex

import (
	"regexp/syntax"
	"slices"
	"unicode"
)

// endings is the ASCII characters that a match can end in. Most expressions
// end in an extension, so this rejects most paths for next to nothing.
type endings [unicode.MaxASCII + 1]bool

// allow reports whether path might match.
func (e *endings) allow(path []byte) bool {
	return len(path) == 0 || path[len(path)-1] > unicode.MaxASCII || e[path[len(path)-1]]
}

func (e *endings) addRange(lo, hi rune) {
	for ; lo <= min(hi, unicode.MaxASCII); lo++ {
		e[lo] = true
	}
}

// add adds the endings of a tree, and reports whether that might match no text.
func (e *endings) add(re *syntax.Regexp) (empty bool) {
	switch re.Op {
	case syntax.OpLiteral:
		last := re.Rune[len(re.Rune)-1]
		e.addRange(last, last)
		for r := unicode.SimpleFold(last); re.Flags&syntax.FoldCase != 0 && r != last; r = unicode.SimpleFold(r) {
			e.addRange(r, r)
		}
	case syntax.OpCharClass:
		for pair := range slices.Chunk(re.Rune, 2) {
			e.addRange(pair[0], pair[1])
		}
	case syntax.OpAnyChar, syntax.OpAnyCharNotNL:
		e.addRange(0, unicode.MaxASCII)
	case syntax.OpConcat:
		for _, sub := range slices.Backward(re.Sub) {
			if !e.add(sub) {
				return false
			}
		}
		return true
	default: // a choice, a group, a repeat or an anchor
		for _, sub := range re.Sub {
			empty = e.add(sub) || empty
		}
		optional := re.Op == syntax.OpStar || re.Op == syntax.OpQuest || re.Op == syntax.OpRepeat && re.Min == 0
		return empty || optional || len(re.Sub) == 0
	}
	return false
}
