// Package regex matches whole paths against find's regular expressions, under a
// meter. An expression that never has to go back in the path takes time in
// proportion to the path's length, and the same steps on every machine.
//
// An expression passes through three stages:
//
//	text     translate.go and bracket.go rewrite GNU's dialects (dialect.go)
//	         in Perl's syntax. A pcre expression is in that syntax already.
//	program  Package regexp/syntax parses the text, or else regexp2 does, whose
//	         syntax is wider. trees.go turns either tree into a program.go.
//	match    dfa.go runs the program.
//
// No program can hold a back-reference or look-around. An expression with one,
// or with counts too large to write out, runs on regexp2 itself, which backtracks and is charged by the clock
// (backtrack.go, worstcase.go).
package regex

import (
	resyntax "regexp/syntax"
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// What parsing costs, in steps. The default limit of 500,000,000 allows 2.5 MB
// of translated text.
const (
	sourceCost   = 200    // for each byte that a parser reads
	propertyCost = 50_000 // for each \p, which stands for hundreds of ranges
)

// A Regexp is a compiled expression. It is safe for concurrent use.
type Regexp struct {
	// One of these is nil.
	program      *program
	backtracking *backtracking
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
	t := translator{Dialect: dialect, fold: fold, meter: m, rest: pattern, marks: dialect != perl}
	source := t.source()
	if t.err != nil {
		return nil, t.err
	}
	if !t.refers && t.size <= maxWrittenOut {
		if tree, err := resyntax.Parse(source, resyntax.Perl); err == nil {
			b := newBuilder(m)
			return b.finish(b.fromGo(tree, t.marks, accept))
		}
	}
	if t.marked { // regexp2 would take a mark for a group
		t = translator{Dialect: dialect, fold: fold, meter: m, rest: pattern}
		if source = t.source(); t.err != nil {
			return nil, t.err
		}
	}
	return compileWide(source, m)
}

// source returns the whole pattern in Perl's syntax.
func (t *translator) source() string {
	source := t.rest
	if t.Dialect == perl {
		t.checkPerl()
	} else {
		source = "(?m)" + t.alternatives()
	}
	if t.fold {
		return "(?i)" + source
	}
	return source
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

// A Matcher runs a Regexp for one goroutine.
type Matcher interface {
	// Match reports whether the expression matches all of the path dir+leaf,
	// where dir is empty or ends in a slash. Paths in one directory are cheaper
	// in a row. An error is a limit or the end of the context.
	Match(dir, leaf string) (bool, error)
}

// Matcher returns a matcher that charges its work to m. It is one of n that are
// in use at once, which share an allowance of memory.
func (re *Regexp) Matcher(m *meter.Meter, n int) Matcher {
	if re.program == nil {
		return &backtracker{backtracking: re.backtracking, meter: m}
	}
	return newDFA(re.program, m, cacheBytes/n)
}

// decode returns the first character of a text, as the engines see it.
func decode(text string) (r rune, size int) {
	r, size = syntax.Decode(text)
	return engineRune(r), size
}
