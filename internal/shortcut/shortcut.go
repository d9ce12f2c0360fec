// Package shortcut answers for everyday patterns without the automaton.
//
// A pattern's braces are spelled out into a few shapes, each of the form
//
//	head segments / ** / literal segments, each between ** / tail segments
//
// whose segments are fixed-width pieces between stars. The first and last byte
// of a path pick the shapes worth trying, and for most paths there is none.
//
// A shortcut may always say Unsure, and does for whatever is unusual: hidden
// names, . and .. segments, doubled or trailing slashes, wildcards that meet
// characters outside ASCII. Its Yes and No are exact.
package shortcut

import (
	"math/bits"
	"strings"
)

// An Answer is what a shortcut knows.
type Answer uint8

// The answers.
const (
	No Answer = iota
	Yes
	Unsure
)

// A Shortcut tests paths against one pattern. It never changes.
type Shortcut struct {
	// For each byte, the shapes that a path may have if it starts or ends so.
	first, last [256]uint32
	shapes      []shape

	// Linear says that Test takes about a step for each byte at most.
	Linear bool
	// uniform says that in every shape one ** lies between so many segments.
	uniform bool
}

// unusual, in place of a shape's bit, sends a path to the automaton.
const unusual = 1 << maxShapes

const maxShapes = 31

type shape struct {
	// A path's last eight bytes, under the mask, must be these.
	ending, endingMask uint64

	prefix  string // the literal segments that the head starts with, with their slashes
	head    []segment
	deep    bool     // there is a **; if not, the tail is the last segment
	middles []string // each with a slash on both sides
	tail    []segment
	loose   bool // it matches more than the pattern does
	simple  bool // it is a prefix, ** and a last segment that the ending settles
}

// Test returns what is known about a path.
func (s *Shortcut) Test(path string) Answer {
	if path == "" {
		return Unsure
	}
	first, last := s.first[path[0]], s.last[path[len(path)-1]]
	if (first|last)&unusual != 0 {
		return Unsure
	}
	if first&last == 0 {
		return No
	}
	return s.try(path, first&last)
}

func (s *Shortcut) try(path string, candidates uint32) Answer {
	answer, ending := No, lastWord(path)
	for ; candidates != 0; candidates &= candidates - 1 {
		sh := &s.shapes[bits.TrailingZeros32(candidates)]
		if ending&sh.endingMask != sh.ending {
			continue
		}
		a := Yes
		if !sh.simple || sh.prefix != "" {
			a = sh.test(path)
		}
		if a == Yes && !sh.loose && !hasDotSegment(path) {
			return Yes
		}
		if a != No {
			answer = Unsure
		}
	}
	return answer
}

// test matches a path that neither starts nor ends with a slash or a dot. Its
// Yes holds only if no segment starts with a dot.
func (sh *shape) test(path string) Answer {
	from := len(sh.prefix) // where the head has got to
	if !strings.HasPrefix(path, sh.prefix) {
		return mismatch(path, sh.prefix)
	}
	if sh.simple {
		return Yes
	}
	for i := range sh.head {
		n := indexSlash(path, from)
		if path[from] == '/' || path[from] == '.' {
			return Unsure
		}
		if n < 0 {
			return No
		}
		if a := sh.head[i].test(path[from:n]); a != Yes {
			return a
		}
		from = n + 1
	}
	if !sh.deep {
		if path[from] == '/' || path[from] == '.' {
			return Unsure
		}
		if indexSlash(path, from) >= 0 {
			return No
		}
		return sh.tail[0].test(path[from:])
	}
	to := len(path) + 1 // where the tail starts
	if len(sh.tail) == 1 && sh.tail[0].settled {
		to = len(path) // no middle can lie in it, since they end in slashes
	} else {
		for i := len(sh.tail) - 1; i >= 0; i-- {
			end := to - 1
			if end < from {
				return No
			}
			if to = lastSlash(path, end) + 1; to == end || path[to] == '.' {
				return Unsure
			}
			if a := sh.tail[i].test(path[to:end]); a != Yes {
				return a
			}
		}
	}
	for _, middle := range sh.middles {
		if strings.HasPrefix(path[from:to], middle[1:]) {
			from += len(middle) - 1
		} else if n := strings.Index(path[from:to], middle); n >= 0 {
			from += n + len(middle)
		} else {
			return No
		}
	}
	return Yes
}

// mismatch judges a path that does not start with prefix. It may still do so
// once its empty and . segments are gone.
func mismatch(path, prefix string) Answer {
	i := 0
	if len(path) >= 8 && len(prefix) >= 8 {
		i = bits.TrailingZeros64(word(path)^word(prefix)) / 8
	}
	for i < len(path) && path[i] == prefix[i] {
		i++
	}
	if 0 < i && i < len(path) && path[i]|1 == '/' && path[i-1]|1 == '/' { // each is a dot or a slash
		return Unsure
	}
	return No
}

// Ends returns the start and the end of a path such that the two together
// match if and only if the path does: all but what a ** takes.
func (s *Shortcut) Ends(path string) (start, end string) {
	if !s.uniform || path == "" || (s.first[path[0]]|s.last[path[len(path)-1]])&unusual != 0 || hasDotSegment(path) {
		return path, ""
	}
	sh := &s.shapes[0]
	from, to := 0, len(path)+1
	for range strings.Count(sh.prefix, "/") + len(sh.head) {
		n := indexSlash(path, from)
		if n <= from {
			return path, ""
		}
		from = n + 1
	}
	for range sh.tail {
		end := to - 1
		if end < from {
			return path, ""
		}
		if to = lastSlash(path, end) + 1; to == end {
			return path, ""
		}
	}
	return path[:from], path[to:]
}
