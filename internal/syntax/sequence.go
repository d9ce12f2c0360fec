package syntax

import (
	"fmt"
	"strconv"
	"strings"
)

// A sequence is {from..to..step}, of numbers or of letters.
type sequence struct {
	from, to int64
	step     uint64
	width    int // numbers are padded with zeros to this length
	letters  bool
}

// readSequence returns the sequence that text describes, or nil.
func readSequence(text string) *sequence {
	fields := strings.SplitN(text, "..", 3)
	if len(fields) < 2 {
		return nil
	}
	s := &sequence{step: 1}
	if len(fields) == 3 {
		step, err := strconv.ParseInt(fields[2], 10, 64)
		if err != nil {
			return nil
		}
		s.step = max(magnitude(step), 1) // the ends give the direction
	}
	first, last := fields[0], fields[1]
	if isLetter(first) && isLetter(last) {
		s.from, s.to, s.letters = int64(first[0]), int64(last[0]), true
		return s
	}
	var errFrom, errTo error
	s.from, errFrom = strconv.ParseInt(first, 10, 64)
	s.to, errTo = strconv.ParseInt(last, 10, 64)
	if errFrom != nil || errTo != nil {
		return nil
	}
	if isPadded(first) || isPadded(last) {
		s.width = max(len(first), len(last))
	}
	return s
}

func isLetter(s string) bool { return len(s) == 1 && 'a' <= s[0]|0x20 && s[0]|0x20 <= 'z' }

// isPadded reports whether a number has a leading zero, as 01 and -01 do.
func isPadded(number string) bool {
	digits := strings.TrimPrefix(number, "-")
	return len(digits) > 1 && digits[0] == '0'
}

func magnitude(n int64) uint64 {
	if n < 0 {
		return -uint64(n)
	}
	return uint64(n)
}

// last returns the index of the last item. The count may not fit in 64 bits.
func (s *sequence) last() uint64 {
	return (uint64(max(s.from, s.to)) - uint64(min(s.from, s.to))) / s.step
}

// item returns the text of the item with an index.
func (s *sequence) item(i uint64) string {
	n := s.from + int64(i*s.step)
	if s.to < s.from {
		n = s.from - int64(i*s.step)
	}
	if s.letters {
		return string(rune(n))
	}
	return fmt.Sprintf("%0*d", s.width, n)
}

// longest returns the length of the longest item.
func (s *sequence) longest() int { return max(len(s.item(0)), len(s.item(s.last()))) }

// compactItems is how many items a sequence may have and still be listed.
const compactItems = 64

// compact reports whether s is better described by digits than by its items.
func (s *sequence) compact() bool { return !s.letters && s.step == 1 && s.last() >= compactItems }

// digits returns branches that match exactly the items of a compact sequence:
// at most two for each digit of its ends, however many items there are. For
// {7..345} they are [7-9], [1-9][0-9], [1-2][0-9][0-9], 3[0-3][0-9] and 34[0-5].
func (s *sequence) digits() []Seq {
	lo, hi := min(s.from, s.to), max(s.from, s.to)
	var out []Seq
	if lo < 0 {
		out = appendNumbers(out, Seq{{Rune: '-'}}, magnitude(min(hi, -1)), magnitude(lo), s.width-1)
	}
	if hi >= 0 {
		out = appendNumbers(out, nil, uint64(max(lo, 0)), uint64(hi), s.width)
	}
	return out
}

// appendNumbers covers lo to hi from the bottom, each time with the largest
// block of the shape 12[3-7][0-9][0-9] that fits.
func appendNumbers(out []Seq, sign Seq, lo, hi uint64, width int) []Seq {
	for {
		free, unit := 0, uint64(1)
		for lo != 0 && lo/unit%10 == 0 && (hi-lo+1)/unit >= 10 {
			free, unit = free+1, unit*10
		}
		digit := lo / unit % 10
		count := min(10-digit, (hi-lo+1)/unit)
		text := fmt.Sprintf("%0*d", max(width, 1), lo)
		branch := append(Seq(nil), sign...)
		for _, c := range text[:len(text)-free-1] {
			branch = append(branch, Node{Rune: c})
		}
		branch = append(branch, digitNode(digit, digit+count-1))
		for range free {
			branch = append(branch, digitNode(0, 9))
		}
		out = append(out, branch)
		if lo += count * unit; lo > hi {
			return out
		}
	}
}

func digitNode(lo, hi uint64) Node {
	c := &Class{Ranges: []Range{{'0' + rune(lo), '0' + rune(hi)}}}
	return Node{Kind: Bracket, Class: c.finish()}
}
