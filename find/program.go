package find

import (
	"cmp"
	"io/fs"
	"slices"
)

// primaryCost is the steps that one test or action costs, beside any matching.
const primaryCost = 8

// A test evaluates a primary. One that must end the run calls search.abort.
type test func(*search, *file) bool

// An effect is the most that a primary does.
type effect uint8

const (
	pure  effect = iota // it looks at a path and a type
	reads               // it may call the file system
	acts                // its place in the expression matters
)

// A primary is a test or an action, and an instruction of the program.
type primary struct {
	word   string
	effect effect
	// Either test is set, or bind makes it for each run.
	test test
	bind func(*search) (test, error)
	// bindEffect orders the calls of bind, so that what is refused without I/O
	// is refused before any.
	bindEffect effect
	// The instructions that follow, or 0 at the end.
	ifTrue, ifFalse int
}

func constant(value bool) *primary {
	return &primary{test: func(*search, *file) bool { return value }}
}

func prune() *primary {
	return &primary{effect: acts, test: func(_ *search, f *file) bool {
		f.pruned = true
		return true
	}}
}

func quit() *primary {
	return &primary{effect: acts, test: func(s *search, _ *file) bool { return s.abort(fs.SkipAll) }}
}

// An expr is a primary, or parts joined by an operator.
type expr struct {
	leaf     *primary
	operator operator
	parts    []*expr
	negated  bool
	effect   effect
}

// flatten turns an expression into jumps, so that evaluation needs no stack and
// can pause. The program starts at its last instruction, and 0 is its end.
func flatten(e *expr) []primary {
	e.reorder()
	program := make([]primary, 1)
	e.emit(&program, 0, 0)
	return program
}

// reorder moves tests that need no I/O ahead of those that do, never past an
// action.
func (e *expr) reorder() {
	if e.leaf != nil {
		e.effect = e.leaf.effect
	}
	for _, part := range e.parts {
		part.reorder()
		e.effect = max(e.effect, part.effect)
	}
	for rest := e.parts; len(rest) > 0 && e.operator != comma; {
		n := slices.IndexFunc(rest, func(part *expr) bool { return part.effect == acts })
		if n < 0 {
			n = len(rest)
		}
		slices.SortStableFunc(rest[:n], func(a, b *expr) int { return cmp.Compare(a.effect, b.effect) })
		rest = rest[min(n+1, len(rest)):]
	}
}

// emit appends the instructions of e, last first, so that it starts at the last.
func (e *expr) emit(program *[]primary, ifTrue, ifFalse int) {
	if e.negated {
		ifTrue, ifFalse = ifFalse, ifTrue
	}
	if e.leaf != nil {
		e.leaf.ifTrue, e.leaf.ifFalse = ifTrue, ifFalse
		*program = append(*program, *e.leaf)
	}
	for _, part := range slices.Backward(e.parts) {
		part.emit(program, ifTrue, ifFalse)
		if e.operator != or {
			ifTrue = len(*program) - 1
		}
		if e.operator != and {
			ifFalse = len(*program) - 1
		}
	}
}

// bind makes the run's own copy of the program.
func (s *search) bind() error {
	s.code = slices.Clone(s.program)
	for _, effect := range [...]effect{pure, reads, acts} {
		for i := len(s.code) - 1; i > 0; i-- {
			if p := &s.code[i]; p.bind != nil && p.bindEffect == effect {
				var err error
				if p.test, err = p.bind(s); err != nil {
					return &ExprError{p.word, err}
				}
			}
		}
	}
	return nil
}

// entry returns the first instruction for a file at a depth.
func (s *search) entry(depth int) int {
	if depth < s.minDepth {
		return 0
	}
	return len(s.code) - 1
}

// evaluate runs the program on f from f.next, until its end or an instruction
// that does more than most. A test that the meter cut short has no say, since
// nothing runs after it.
func (s *search) evaluate(f *file, most effect) {
	for f.next > 0 && s.code[f.next].effect <= most && s.err == nil {
		switch p := &s.code[f.next]; {
		case !s.meter.Steps(primaryCost):
			s.abortAt(f, s.meter.Err())
		case p.test(s, f):
			f.next = p.ifTrue
		default:
			f.next = p.ifFalse
		}
	}
}
