package regex

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// maxCount is the highest count of a repeat, as in glibc.
const maxCount = 0x7fff

// A translator rewrites one of GNU's dialects in Perl's syntax: \(a\|b\)+ of
// Emacs becomes (a|b)+.
//
// Package regexp/syntax has no \< or \>, knows only ASCII words, and takes no
// count above 1,000. For that parser these are written as marks: named groups,
// which GNU's dialects lack, and whose names [builder.mark] reads. \< becomes
// (?P<start>), and a{2,5000} becomes (?P<2_5000>a).
type translator struct {
	Dialect
	fold  bool
	marks bool // write marks, and not regexp2's own forms
	meter *meter.Meter
	rest  string // of the pattern

	depth  int    // of the groups that are open
	groups int    // how many have been opened
	closed uint16 // bit n is set if \n may refer to group n here
	refers bool   // there is a back-reference
	marked bool   // there is a mark
	size   int64  // of all so far with its counts written out; see maxWrittenOut
	err    error
}

// A token is a character, and whether it is an operator. Which of ( and \( is the
// operator depends on the dialect.
type token struct {
	char     rune // -1 at the end
	operator bool
	size     int // in bytes, with any backslash
}

func (t token) is(operators string) bool {
	return t.operator && strings.ContainsRune(operators, t.char)
}

func (t *translator) fail(problem string) {
	if t.err == nil {
		t.err = errors.New(problem)
	}
	t.rest = ""
}

// spend counts the steps that compiling n more bytes of output will take.
func (t *translator) spend(n int) {
	if t.err == nil && !t.meter.Steps(n*sourceCost) {
		t.err, t.rest = t.meter.Err(), ""
	}
}

// nest checks that the output may be n levels deeper than the current group.
func (t *translator) nest(n int) {
	if err := t.meter.Budget.Charge(tameglob.MaxNesting, t.depth+n); err != nil && t.err == nil {
		t.err, t.rest = err, ""
	}
}

func (t *translator) peek() token { return t.tokenAt(t.rest) }

func (t *translator) tokenAt(s string) token {
	if s == "" {
		return token{char: -1}
	}
	c, size := syntax.Decode(s)
	quoted := c == '\\'
	if quoted {
		if len(s) == 1 {
			t.fail("it ends in a backslash")
			return token{char: -1}
		}
		c, size = syntax.Decode(s[1:])
		size++
	}
	var operator bool
	switch c {
	case '*', '.', '[', '^', '$':
		operator = !quoted
	case '+', '?':
		operator = quoted == t.has(quotedPlus) && !t.has(fewOperators)
	case '(', ')':
		operator = quoted != t.has(bareOperators)
	case '|':
		operator = quoted != t.has(bareOperators) && !t.has(fewOperators)
	case '{', '}':
		operator = quoted != t.has(bareOperators) && t.has(intervals)
	case '\n':
		if !quoted && t.has(newlineOr) {
			c, operator = '|', true
		}
	case 'w', 'W', 's', 'S', 'b', 'B', '<', '>', '`', '\'':
		operator = quoted && !t.has(noGNU)
	default:
		operator = quoted && '1' <= c && c <= '9' && !t.has(noBackrefs)
	}
	return token{c, operator, size}
}

func (t *translator) take() token {
	next := t.peek()
	t.rest = t.rest[next.size:]
	return next
}

// alternatives translates up to the end, or to the ) of the current group.
func (t *translator) alternatives() string {
	var out strings.Builder
	before, after := t.closed, uint16(0)
	for first := true; ; {
		switch next := t.peek(); {
		case next.char < 0, next.is(")") && t.depth > 0:
			t.closed |= after
			return out.String()
		case next.is("|"):
			t.take()
			out.WriteByte('|')
			first, after, t.closed = true, after|t.closed, before
		default:
			out.WriteString(t.piece(first))
			first = false
		}
	}
}

// piece translates an atom and its repeats. first says that it starts a branch.
func (t *translator) piece(first bool) string {
	t.spend(8)
	next := t.take()
	if anchor := t.anchor(next, first); anchor != "" {
		t.spend(len(anchor))
		return anchor
	}
	if next.is("*+?{") {
		switch {
		case t.has(leadingFails), next.char == '{' && t.has(strictRepeats):
			t.fail("there is nothing before " + string(next.char) + " to repeat")
		case t.has(leadingIdle):
			return ""
		}
	}
	before := t.size
	out := t.atom(next)
	t.size = max(t.size, before+1)
	for n := 0; t.peek().is("*+?{"); n++ {
		if n > 0 && t.has(strictRepeats) && t.peek().is("*{") {
			t.fail("a repeat follows a repeat")
		}
		repeat := t.repeat()
		if repeat == "" {
			break
		}
		if n > 0 {
			t.nest(n)
			out = "(?:" + out + ")"
		}
		t.spend(len(repeat))
		counts := strings.Trim(repeat, "{,}")
		if copies, err := strconv.ParseInt(counts[strings.IndexByte(counts, ',')+1:], 10, 64); err == nil {
			t.size = before + min((t.size-before)*max(copies, 1), maxWrittenOut+1)
		}
		if repeat[0] == '{' && t.marks {
			out = t.mark(strings.Replace(strings.Trim(repeat, "{}"), ",", "_", 1), out)
		} else {
			out += repeat
		}
	}
	return out
}

// anchor returns the translation of a token that matches no text, or "".
func (t *translator) anchor(tok token, first bool) string {
	switch {
	case tok.is("^") && (first || t.has(bareOperators)):
		return "^"
	case tok.is("$") && (t.rest == "" || t.has(bareOperators) || t.peek().is("|)")):
		return "$"
	case tok.is("`"):
		return `\A`
	case tok.is("'"):
		return `\z`
	case !tok.is("<>bB"):
		return ""
	}
	if t.marks {
		return t.mark(map[rune]string{'<': "start", '>': "end", 'b': "edge", 'B': "noedge"}[tok.char], "")
	}
	form := map[rune]string{
		'<': `(?<!W)(?=W)`, '>': `(?<=W)(?!W)`,
		'b': `(?:(?<!W)(?=W)|(?<=W)(?!W))`, 'B': `(?:(?<=W)(?=W)|(?<!W)(?!W))`,
	}[tok.char]
	// This is isGNUWord. regexp2 is slow to read [:alnum:] when it is spelled out.
	const word = `(?-i:[_\p{L}\p{Nl}\p{Nd}\p{Other_Alphabetic}` + strayLetters + `])`
	return strings.ReplaceAll(form, "W", word)
}

func (t *translator) mark(name, inside string) string {
	t.marked = true
	return "(?P<" + name + ">" + inside + ")"
}

func (t *translator) atom(tok token) string {
	var out string
	switch {
	case tok.is("("):
		return t.group()
	case tok.is(")") && !t.has(bareOperators):
		t.fail("a ) has no (")
	case tok.is("["):
		out = t.bracket()
	case tok.is(".") && t.has(dotNewline):
		out = set("", true)
	case tok.is("."):
		out = set(`\n`, true)
	case tok.is("wW"):
		out = "(?-i:" + set("_"+namedClass("alnum"), tok.char == 'W') + ")" // folding it is slow and adds nothing
	case tok.is("sS"):
		out = set(namedClass("space"), tok.char == 'S')
	case tok.is("123456789"):
		if t.closed&(1<<(tok.char-'0')) == 0 {
			t.fail(fmt.Sprintf(`\%c refers to no group before it`, tok.char))
		}
		t.refers = true
		out = fmt.Sprintf(`(?:\%c)`, tok.char)
	case tok.char >= syntax.RawByte:
		// Alone, it would be taken for U+FFFD in a literal prefix of regexp2.
		out = set(char(tok.char)+`\x{d800}`, false)
	default:
		return char(tok.char)
	}
	t.spend(len(out))
	return out
}

func (t *translator) group() string {
	t.nest(1)
	t.depth++
	t.groups++
	number := t.groups
	inside := t.alternatives()
	if t.depth--; !t.take().is(")") {
		t.fail("a ( has no )")
	}
	if number > 9 {
		return "(?:" + inside + ")"
	}
	t.closed |= 1 << number
	return "(" + inside + ")"
}

// repeat translates the repeat that comes next. It returns "" for a malformed
// count that the dialect takes literally, and then quotes its brace.
func (t *translator) repeat() string {
	start := t.rest
	if tok := t.take(); tok.char != '{' {
		if tok.char < 0 {
			return ""
		}
		return string(tok.char)
	}
	least, most := t.count(), -1
	comma := t.peek().char == ','
	if comma {
		t.take()
		most = t.count()
	}
	closed := t.take().is("}")
	switch {
	case !closed && t.has(looseBraces) && t.err == nil:
		t.spend(len(start) / sourceCost)
		t.rest = `\` + start
		return ""
	case !closed, least < 0 && !comma, most >= 0 && most < least:
		t.fail("a count in braces is malformed")
	case max(least, most) > maxCount:
		t.fail("a count in braces is above " + strconv.Itoa(maxCount))
	case !comma:
		return fmt.Sprintf("{%d,%[1]d}", least)
	case most < 0:
		return fmt.Sprintf("{%d,}", max(least, 0))
	}
	return fmt.Sprintf("{%d,%d}", max(least, 0), most)
}

// count reads digits, or returns -1 if there are none.
func (t *translator) count() int {
	n := -1
	for t.rest != "" && '0' <= t.rest[0] && t.rest[0] <= '9' {
		n = min(max(n, 0)*10+int(t.rest[0]-'0'), maxCount+1)
		t.rest = t.rest[1:]
	}
	return n
}
