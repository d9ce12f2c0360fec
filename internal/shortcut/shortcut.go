// Package shortcut answers for everyday patterns without the automaton. It may
// always say Unsure, and does for whatever is unusual: . and .. segments, doubled
// or trailing slashes, wildcards that meet characters outside ASCII. Its Yes and
// No are exact.
//
// A Shortcut (shortcut.go, build.go) is for one pattern. It expands the braces
// into a few shapes, each of the form
//
//	head segments / ** / literal segments, each between ** / tail segments
//
// So "src/*/**/test/**/*.{c,h}" has two, with the head src/*, the middle test,
// and the tails *.c and *.h. The first and last byte of a path pick the shapes
// worth trying, and for most paths there is none. It is unsure of hidden names.
//
// A Set (set.go, descent.go) is for any number of rules. It looks each name of a
// path up in hash tables of patterns (names.go, hash.go), which the automaton of
// a large set uses too.
//
// Both match one name by a segment (segment.go): pieces of fixed width between stars.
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
	// uniform says that every shape has one **, with the same number of segments
	// before it and the same number after it. Ends needs that.
	uniform bool
}

// Some paths must go to the automaton whatever the shapes are: those that start
// with a dot, or end with a dot or a slash. So that this takes no test of its own,
// two bits beside those of the shapes stand for them. unusualStart is in every
// entry of Shortcut.last, but in Shortcut.first only for the dot, and so survives
// the AND of the two just for a path that starts with one. unusualEnd is the same
// the other way round.
const (
	maxShapes = 32 - 2

	unusualStart = 1 << maxShapes
	unusualEnd   = unusualStart << 1
	unusual      = unusualStart | unusualEnd
)

// A shape is a pattern without braces.
type shape struct {
	// A path's last and first eight bytes, under the masks, must be these.
	ending, endingMask uint64
	start, startMask   uint64

	prefix  string    // the literal segments that the head starts with, with their slashes
	head    []segment // the rest of the head
	deep    bool      // there is a **; if not, the tail is the last segment
	middles []string  // each with a slash on both sides
	tail    []segment
	flat    bool // it is one segment
	loose   bool // it matches more than the pattern does, so its Yes is only Unsure
	simple  bool // it is a prefix, ** and a last segment that the ending settles
}

// Candidates returns the shapes worth trying on a path, for Try. 0 means No.
// It is small enough to be inlined.
func (s *Shortcut) Candidates(path string) uint32 {
	if path == "" {
		return unusual
	}
	return s.first[path[0]] & s.last[path[len(path)-1]]
}

// Test returns what is known about a path.
func (s *Shortcut) Test(path string) Answer { return s.Try(path, s.Candidates(path)) }

// Try is Test for a path whose Candidates are known.
func (s *Shortcut) Try(path string, candidates uint32) Answer {
	if candidates&unusual != 0 {
		return Unsure
	}
	answer, ending := No, lastWord(path)
	for ; candidates != 0; candidates &= candidates - 1 {
		sh := &s.shapes[bits.TrailingZeros32(candidates)]
		if ending&sh.endingMask != sh.ending {
			continue
		}
		// Most paths that get here fail on their first eight bytes, if at all.
		if len(path) >= 8 {
			start := word(path)
			if wrong := (start ^ sh.start) & sh.startMask; wrong != 0 {
				if i := bits.TrailingZeros64(wrong) / 8; i == 0 || !mayVanish(path, i) {
					continue
				}
			} else if sh.flat && slashes(start) != 0 { // a name follows it, since the path ends in one
				continue
			}
		}
		a := Yes
		if !sh.simple || len(sh.prefix) > 0 {
			a = sh.test(path)
		}
		if a == Yes && !sh.loose && !hasDotSegment(path, ending) {
			return Yes
		}
		if a != No {
			answer = Unsure
		}
	}
	return answer
}

// mayVanish reports whether path[i] could be part of an empty or . segment:
// it and the byte before it are each a slash or a dot.
func mayVanish(path string, i int) bool { return path[i]|1 == '/' && path[i-1]|1 == '/' }

// test matches a path that has no dot at either end, nor a slash at its end. Its
// Yes holds only if no segment starts with a dot.
func (sh *shape) test(path string) Answer {
	from := len(sh.prefix) // where the head has got to
	if from > 0 && !strings.HasPrefix(path, sh.prefix) {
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
		if g := &sh.head[i]; !g.anything {
			if a := g.test(path[from:n]); a != Yes {
				return a
			}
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
		if sh.tail[0].settled {
			return Yes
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
			if g := &sh.tail[i]; !g.settled && !g.anything {
				if a := g.test(path[to:end]); a != Yes {
					return a
				}
			}
		}
	}
	for _, middle := range sh.middles {
		if strings.HasPrefix(path[from:to], middle[1:]) {
			from += len(middle) - 1
		} else if n := index(path[from:to], middle); n >= 0 {
			from += n + len(middle)
		} else {
			return No
		}
	}
	return Yes
}

// mismatch answers for a path that does not start with prefix. It may still do so
// once its empty and . segments are gone.
func mismatch(path, prefix string) Answer {
	i := 0
	if len(path) >= 8 && len(prefix) >= 8 {
		i = bits.TrailingZeros64(word(path)^word(prefix)) / 8
	}
	for i < len(path) && path[i] == prefix[i] {
		i++
	}
	if 0 < i && i < len(path) && mayVanish(path, i) {
		return Unsure
	}
	return No
}

// Ends returns the start and the end of a path such that the two together
// match if and only if the path does: all but what a ** takes. For
// "src/**/!(a).c" and "src/x/y/b.c" they are "src/" and "b.c".
func (s *Shortcut) Ends(path string) (start, end string) {
	if !s.uniform || s.Candidates(path)&unusual != 0 || path[0] == '/' || hasDotSegment(path, lastWord(path)) {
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
