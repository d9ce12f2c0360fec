package find

import (
	"io/fs"
	"sync"

	"github.com/tameglob/tameglob/internal/screen"
)

// A shortTest is an instruction as a screen runs it, for a regular file.
type shortTest struct {
	*primary
	// The places of the next ones in the screen's own program, or drop or pass.
	ifTrue, ifFalse int
}

const (
	drop = -1 // the expression has ended, and has done nothing
	pass = -2 // the search must take the file from here
)

// maxScreened is the most instructions that a screen covers. Its work is done
// before it is charged, so it has to be small.
const maxScreened = 32

// newScreen returns the start of the expression as a screen, which the walker's
// workers run on regular files. For "-type f -size +10k -print" they make the
// stats, and hand on only the large files. It returns nil if that would drop none.
func (s *search) newScreen() screen.Screen {
	var tests []shortTest
	places := map[int]int{0: drop}
	var place func(at int) int
	place = func(at int) int {
		if known, ok := places[at]; ok {
			return known
		}
		switch p := &s.code[at]; {
		case len(places) > maxScreened:
			return pass
		case p.alone && p.effect == pure: // the same for all regular files
			next := p.ifFalse
			if places[at] = pass; p.test(s, &file{}) {
				next = p.ifTrue
			}
			places[at] = place(next)
		case p.endings != nil, p.alone && !s.changes && !s.quits:
			places[at], tests = len(tests), append(tests, shortTest{primary: p})
			ifTrue, ifFalse := place(p.ifTrue), place(p.ifFalse)
			tests[places[at]].ifTrue, tests[places[at]].ifFalse = ifTrue, ifFalse
		default:
			return pass
		}
		return places[at]
	}
	first := place(len(s.code) - 1)
	if first == pass {
		return nil
	}
	spare := sync.Pool{New: func() any { return new(file) }}
	holds := func(p *primary, info fs.FileInfo) bool {
		f := spare.Get().(*file)
		defer spare.Put(f)
		f.info = info
		return p.test(s, f)
	}
	return func(name string, file screen.File) bool {
		at := first
		for at >= 0 {
			t, result := &tests[at], false
			if t.endings != nil {
				if result = t.endings.Match(name); result && !t.suffix {
					return true
				}
			} else if file == nil || file.Status() == nil {
				return true
			} else {
				result = holds(t.primary, file.Status())
			}
			if at = t.ifFalse; result {
				at = t.ifTrue
			}
		}
		return at == pass
	}
}
