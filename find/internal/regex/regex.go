// Package regex matches whole paths against find's regular expressions,
// under a meter.
//
// GNU's dialects (dialect.go) are translated (translate.go, bracket.go) for
// package regexp, whose time is linear. What that cannot run, such as a
// back-reference, goes to regexp2 (backtrack.go).
package regex

import (
	"errors"
	"io"
	"regexp"
	resyntax "regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// What compiling and matching cost, in steps. The default limit allows about
// 2 MB of translated text, or 250,000 instructions.
const (
	sourceCost      = 200    // for each byte of the engines' input
	propertyCost    = 50_000 // for each \p, which stands for hundreds of ranges
	instructionCost = 2000   // for each instruction of a program
	threadCost      = 3      // for each byte of a path, in each thread that may be alive
)

// A Regexp is a compiled expression. It is safe for concurrent use.
type Regexp struct {
	linear  *regexp.Regexp // nil if it backtracks
	threads int            // the most that linear keeps alive at once
	endings endings
	source  string // for regexp2
}

// Compile compiles a pattern. fold makes letters match in either case.
func Compile(pattern string, dialect Dialect, fold bool, m *meter.Meter) (*Regexp, error) {
	re, err := compile(pattern, dialect, fold, m)
	return re, meter.At(err, pattern)
}

func compile(pattern string, dialect Dialect, fold bool, m *meter.Meter) (*Regexp, error) {
	if err := syntax.CheckLength(pattern, m); err != nil {
		return nil, err
	}
	t := translator{Dialect: dialect, fold: fold, meter: m, rest: pattern}
	source := pattern
	if dialect == perl {
		t.checkPerl()
	} else {
		source = "(?m)" + t.alternatives()
	}
	if t.err != nil {
		return nil, t.err
	}
	if fold {
		source = "(?i)" + source
	}
	if !t.backtracks {
		if tree, err := resyntax.Parse(source, resyntax.Perl); err == nil {
			return compileLinear(source, tree, m)
		}
	}
	return compileBacktracking(source, m)
}

// checkPerl puts a pattern that needs no translation under the limits.
func (t *translator) checkPerl() {
	s := t.rest
	if !utf8.ValidString(s) {
		t.fail("it is not UTF-8")
	}
	folds := t.fold || strings.Contains(s, "(?")
	t.spend(len(s) + (strings.Count(s, `\p`)+strings.Count(s, `\P`))*propertyCost/sourceCost)
	for i, bracket := 0, -1; i < len(s) && t.err == nil; i++ {
		switch c := s[i]; {
		case c == '\\':
			i++
		case bracket >= 0 && c == '-' && folds && i+1 < len(s) && (s[i+1] == '\\' || s[i+1] >= utf8.RuneSelf):
			t.spend(maxFolded / 4)
		case bracket >= 0:
			if c == ']' && i > bracket+1 {
				bracket = -1
			}
		case c == '[':
			bracket = i
		case c == '(':
			t.nest(1)
			t.depth++
		case c == ')':
			t.depth = max(t.depth-1, 0)
		}
	}
}

func compileLinear(source string, tree *resyntax.Regexp, m *meter.Meter) (*Regexp, error) {
	instructions, threads := measure(tree)
	if !m.Steps(min(instructions, 1<<20) * instructionCost) {
		return nil, m.Err()
	}
	re, err := regexp.Compile(`\A(?:` + source + `)\z`)
	if err != nil { // a \Q was left open
		re, err = regexp.Compile(`\A(?:` + source + `\E)\z`)
	}
	if err != nil {
		return nil, errors.New("it is too large")
	}
	compiled := &Regexp{linear: re, threads: threads}
	compiled.endings.add(tree)
	return compiled, nil
}

// measure returns about how many instructions a tree compiles to, and how many
// of them can be under way at one place in the text.
func measure(re *resyntax.Regexp) (instructions, threads int) {
	switch re.Op {
	case resyntax.OpLiteral:
		// Two matches of a literal overlap only where its first character recurs.
		for _, r := range re.Rune {
			if syntax.Fold(r) == syntax.Fold(re.Rune[0]) {
				threads++
			}
		}
		return len(re.Rune), threads
	case resyntax.OpCharClass:
		return 1 + len(re.Rune)/64, 1 + min(len(re.Rune)/16, 2)
	}
	instructions, threads = 1, 1
	for _, sub := range re.Sub {
		i, t := measure(sub)
		instructions, threads = instructions+i, threads+t
	}
	copies := 1
	if re.Op == resyntax.OpRepeat {
		copies = max(re.Min+1, re.Max)
	}
	return instructions * copies, threads * copies
}

// A Matcher runs a Regexp for one goroutine.
type Matcher struct {
	*Regexp
	meter   *meter.Meter
	tracker backtracker
}

// Matcher returns a matcher that charges its work to m.
func (re *Regexp) Matcher(m *meter.Meter) *Matcher { return &Matcher{Regexp: re, meter: m} }

// Match reports whether the expression matches all of path. An error is a limit
// or the end of the context.
func (m *Matcher) Match(path []byte) (bool, error) {
	if m.linear == nil {
		return m.backtrack(path)
	}
	if !m.endings.allow(path) {
		return false, nil
	}
	if !m.meter.Steps(int(min(int64(m.threads)*int64(len(path)+1)*threadCost, 1<<30))) {
		return false, m.meter.Err()
	}
	if utf8.Valid(path) {
		return m.linear.Match(path), nil
	}
	return m.linear.MatchReader(&runeReader{path}), nil
}

// runeReader reads text that has stray bytes.
type runeReader struct{ rest []byte }

func (r *runeReader) ReadRune() (c rune, size int, err error) {
	if len(r.rest) == 0 {
		return 0, 0, io.EOF
	}
	if c, size = utf8.DecodeRune(r.rest); c == utf8.RuneError && size == 1 {
		c = strayBase + rune(r.rest[0])
	}
	r.rest = r.rest[size:]
	return c, size, nil
}

// stepLimit returns the error of a match that the steps left cannot pay for.
func stepLimit(m *meter.Meter) error {
	return &tameglob.LimitError{Limit: tameglob.MaxMatchSteps, Value: m.Budget.Max(tameglob.MaxMatchSteps)}
}
