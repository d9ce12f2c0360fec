package find

import (
	"cmp"
	"io/fs"
	"slices"
	"strconv"

	"github.com/tameglob/tameglob/internal/syntax"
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
	test  test
	bind  func(*search) (test, error)
	stage stage

	// For screen.go. alone says that test looks at nothing but a regular file's type,
	// or at a status that it has already, and so may run on any goroutine. A name that
	// has none of the endings, if there are any, fails the test; and if suffix is
	// set, any other passes it.
	alone, suffix bool
	endings       syntax.Endings

	// The instructions that follow, or 0 at the end.
	ifTrue, ifFalse int
}

// A stage orders the calls of bind, so that what can be refused without I/O is
// refused before any, and no file is made for an expression that cannot run.
type stage uint8

const (
	usesEnv    stage = iota
	asksRights       // it asks what the file system allows
	opensFiles       // it looks up or makes a file that the expression names
)

func constant(value bool) *primary {
	return &primary{alone: true, test: func(*search, *file) bool { return value }}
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

// limit reads bfs's -limit N, which is -quit the Nth time that it is reached.
func (p *parser) limit(_, arg string) (*primary, error) {
	most, err := strconv.ParseUint(arg, 10, 64)
	if err != nil || most == 0 {
		return nil, badArgument(arg, "a number, 1 or more")
	}
	p.quits = true
	return &primary{effect: acts, bind: func(*search) (test, error) {
		left := most
		return func(s *search, _ *file) bool {
			left--
			return left > 0 || s.abort(fs.SkipAll)
		}, nil
	}}, nil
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
// "-name a -o -empty", with its implied -print, becomes
//
//	3: -name a   if true 1, if false 2
//	2: -empty    if true 1, if false 0
//	1: -print    if true 0, if false 0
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

// bind makes the run's own copy of the program, and opens the files that it names.
func (s *search) bind() error {
	s.code = slices.Clone(s.program)
	if s.asksFSType != "" && s.env.FSType == nil {
		return &ExprError{s.asksFSType, errNoFSType}
	}
	for _, stage := range [...]stage{usesEnv, asksRights, opensFiles} {
		if stage == opensFiles && s.listPath != nil {
			if err := s.openStartList(*s.listPath); err != nil {
				return &ExprError{"-files0-from", err}
			}
		}
		for i := len(s.code) - 1; i > 0; i-- {
			if p := &s.code[i]; p.bind != nil && p.stage == stage {
				var err error
				if p.test, err = p.bind(s); err != nil {
					return &ExprError{p.word, err}
				}
			}
		}
	}
	for _, o := range s.files {
		if err := o.empty(); err != nil {
			return err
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
