package testkit

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
)

// An element is one piece of a pattern, as the reference reads it.
type element struct {
	kind     elementKind
	char     rune            // of a literal, or the operator of a group
	accepts  func(rune) bool // of a single
	branches [][]element     // of a group
	source   []rune          // how it was written
}

type elementKind int

const (
	literal elementKind = iota
	single              // ? or a bracket
	star
	group
)

// strayBytes plus a byte stands for a byte that is no part of a UTF-8 sequence.
const strayBytes = unicode.MaxRune + 1

func decode(text string) (chars []rune) {
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], "\uFFFD") {
			r = strayBytes + rune(text[i])
		}
		chars = append(chars, r)
	}
	return chars
}

func encode(chars []rune) string {
	var text []byte
	for _, r := range chars {
		if r >= strayBytes {
			text = append(text, byte(r-strayBytes))
		} else {
			text = utf8.AppendRune(text, r)
		}
	}
	return string(text)
}

// startsWith reports whether in starts with the ASCII text.
func startsWith(in []rune, text string) bool {
	return len(in) >= len(text) && slices.Equal(in[:len(text)], []rune(text))
}

// parse reads a pattern with no braces. In a path, and outside groups, a bracket
// cannot reach past a slash.
func parse(in []rune, opts *tameglob.Options, path bool) (out []element) {
	for len(in) > 0 {
		e, length := element{char: in[0]}, 1
		switch c := in[0]; {
		case c == '\\' && len(in) > 1:
			e.char, length = in[1], 2
		case opts.NoGlob:
		case !opts.NoExtGlob && strings.ContainsRune("?*+@!", c) && startsWith(in[1:], "("):
			branches, rest, closed := cutGroup(in[2:])
			if !closed { // then all that is left is literal, backslashes too
				for i, c := range in {
					out = append(out, element{char: c, source: in[i : i+1]})
				}
				return out
			}
			e.kind, length = group, len(in)-len(rest)
			for _, branch := range branches {
				e.branches = append(e.branches, parse(branch, opts, false))
			}
		case c == '*':
			e.kind = star
		case c == '?':
			e.kind, e.accepts = single, func(rune) bool { return true }
		case c == '[':
			reach := in
			if slash := slices.Index(in, '/'); path && slash >= 0 {
				reach = in[:slash]
			}
			if accepts, rest, closed := cutBracket(reach[1:], opts.NoCaseGlob); closed {
				e.kind, e.accepts, length = single, accepts, len(reach)-len(rest)
			}
		}
		e.source, in = in[:length], in[length:]
		out = append(out, e)
	}
	return out
}

// cutGroup cuts off the branches and the ) of a group whose ( has been read.
func cutGroup(in []rune) (branches [][]rune, rest []rune, closed bool) {
	start, depth := 0, 0
	for i := 0; i < len(in); i++ {
		switch c := in[i]; {
		case c == '\\':
			i++
		case c == '[':
			i = skipBracket(in, i)
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case c == ')':
			return append(branches, in[start:i]), in[i+1:], true
		case c == '|' && depth == 0:
			branches, start = append(branches, in[start:i]), i+1
		}
	}
	return nil, nil, false
}

// skipBracket returns the index of the ] that ends the bracket at in[open], or
// len(in). It is the rough reading by which bash looks for the end of a group.
func skipBracket(in []rune, open int) int {
	first := open + 1
	if startsWith(in[first:], "!") || startsWith(in[first:], "^") {
		first++
	}
	sign := rune(-1) // the : . or = of a name that has been opened
	for i := first; i < len(in); i++ {
		switch c := in[i]; {
		case c == '\\':
			i++
		case c == '[' && i+1 < len(in) && strings.ContainsRune(":.=", in[i+1]):
			sign = in[i+1]
		case c == ']' && in[i-1] == sign:
			sign = -1
		case c == ']' && i > first:
			return i
		}
	}
	return len(in)
}

// cutBracket cuts off the members and the ] of a bracket whose [ has been read.
func cutBracket(in []rune, noCase bool) (accepts func(rune) bool, rest []rune, closed bool) {
	negated := startsWith(in, "!") || startsWith(in, "^")
	if negated {
		in = in[1:]
	}
	var members []func(rune) bool
	addRange := func(lo, hi rune) {
		members = append(members, func(r rune) bool {
			return lo >= 0 && fold(lo, noCase) <= fold(r, noCase) && fold(r, noCase) <= fold(hi, noCase)
		})
	}
	for first := true; first || !startsWith(in, "]"); first = false {
		switch {
		case startsWith(in, "[:"):
			name, after, found := cutAt(in[2:], ":]")
			if in = in[1:]; found { // otherwise the [ counts for nothing
				members, in = append(members, namedClass(Unquote(encode(name)))), after
			}
		case startsWith(in, "[=") && len(in) > 2 && startsWith(in[3:], "=]"):
			addRange(in[2], in[2])
			in = in[5:]
		default:
			lo, after, ok := cutEndpoint(in)
			hi := lo
			if startsWith(after, "-") && !startsWith(after, "-]") {
				hi, after, ok = cutEndpoint(after[1:])
			}
			if !ok {
				return nil, nil, false
			}
			addRange(lo, hi)
			in = after
		}
	}
	return func(r rune) bool {
		return negated != slices.ContainsFunc(members, func(has func(rune) bool) bool { return has(r) })
	}, in[1:], true
}

// cutAt is strings.Cut for characters.
func cutAt(in []rune, separator string) (before, after []rune, found bool) {
	for i := range in {
		if startsWith(in[i:], separator) {
			return in[:i], in[i+len(separator):], true
		}
	}
	return nil, nil, false
}

// cutEndpoint cuts off c, \c or [.c.]. An unknown [.name.] is the character -1.
func cutEndpoint(in []rune) (c rune, rest []rune, ok bool) {
	if startsWith(in, "[.") {
		name, rest, found := cutAt(in[2:], ".]")
		if len(name) == 1 {
			return name[0], rest, true
		}
		return namedCharacter(encode(name)), rest, found
	}
	if startsWith(in, `\`) {
		in = in[1:]
	}
	if len(in) == 0 {
		return 0, nil, false
	}
	return in[0], in[1:], true
}

func fold(r rune, noCase bool) rune {
	if noCase {
		return unicode.ToLower(r)
	}
	return r
}

// characterNames has the names of the ASCII characters but the letters, in the
// order of their codes.
var characterNames = strings.Fields(`NUL SOH STX ETX EOT ENQ ACK alert BS,backspace HT,tab LF,newline VT,vertical-tab
	FF,form-feed CR,carriage-return SO SI DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS,IS4 GS,IS3 RS,IS2 US,IS1
	space exclamation-mark quotation-mark number-sign dollar-sign percent-sign ampersand apostrophe left-parenthesis
	right-parenthesis asterisk plus-sign comma dash,hyphen,hyphen-minus,minus full-stop,period slash,solidus
	zero one two three four five six seven eight nine colon semicolon less-than-sign equals-sign greater-than-sign
	question-mark commercial-at left-square-bracket backslash,reverse-solidus right-square-bracket
	circumflex,circumflex-accent underscore grave-accent left-brace,left-curly-bracket vertical-line
	right-brace,right-curly-bracket tilde DEL`)

func namedCharacter(name string) rune {
	c := rune(0)
	for _, names := range characterNames {
		if slices.Contains(strings.Split(names, ","), name) {
			return c
		}
		for c++; unicode.IsLetter(c); {
			c++
		}
	}
	return -1
}

// namedClass returns the test for [:name:] in the C.UTF-8 locale.
func namedClass(name string) func(rune) bool {
	return func(r rune) bool {
		oneOf := func(chars string) bool { return strings.ContainsRune(chars, r) }
		digit := oneOf("0123456789")
		alnum := unicode.In(r, unicode.Letter, unicode.Nd, unicode.Nl, unicode.Other_Alphabetic)
		blank := r == '\t' || unicode.Is(unicode.Zs, r) && !oneOf("\u00a0\u2007\u202f")
		breaksLines := unicode.In(r, unicode.Zl, unicode.Zp)
		printable := unicode.In(r, unicode.L, unicode.M, unicode.N, unicode.P, unicode.S, unicode.Zs, unicode.Cf, unicode.Co)
		return map[string]bool{
			"alnum":  alnum,
			"alpha":  alnum && !digit,
			"ascii":  r < utf8.RuneSelf,
			"blank":  blank,
			"cntrl":  unicode.Is(unicode.Cc, r) || breaksLines,
			"digit":  digit,
			"graph":  printable && !blank,
			"lower":  unicode.In(r, unicode.Ll, unicode.Other_Lowercase) || r != unicode.ToUpper(r),
			"print":  printable,
			"punct":  printable && !blank && !alnum,
			"space":  blank || breaksLines || oneOf("\n\v\f\r"),
			"upper":  unicode.In(r, unicode.Lu, unicode.Other_Uppercase) || r != unicode.ToLower(r),
			"word":   alnum || r == '_',
			"xdigit": digit || oneOf("abcdefABCDEF"),
		}[name]
	}
}

// Unquote removes each backslash that has a character after it to quote.
func Unquote(word string) string {
	var text []byte
	for i := 0; i < len(word); i++ {
		if word[i] == '\\' && i+1 < len(word) {
			i++
		}
		text = append(text, word[i])
	}
	return string(text)
}
