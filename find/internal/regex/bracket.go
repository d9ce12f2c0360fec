package regex

import (
	"context"
	"fmt"
	"strings"
	"sync"
	"unicode"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A stray is a byte that is no part of a UTF-8 character. The engines see it as
// strayBase plus its value: a surrogate, which no text holds.
const (
	strayBase = 0xdc00
	strays    = `\x{dc80}-\x{dcff}`
	// strayLetters are those that are letters in Latin-1.
	strayLetters = `\x{dcaa}\x{dcb5}\x{dcba}\x{dcc0}-\x{dcd6}\x{dcd8}-\x{dcf6}\x{dcf8}-\x{dcff}`
)

// isGNUWord reports whether \b takes r for part of a word: _ and [:alnum:]. As in
// glibc, a stray counts as the character that it would be in Latin-1.
func isGNUWord(r rune) bool {
	if r&^0xff == strayBase {
		r -= strayBase
	}
	return r == '_' || unicode.In(r, unicode.L, unicode.Nl, unicode.Nd, unicode.Other_Alphabetic)
}

func engineRune(r rune) rune {
	if r >= syntax.RawByte {
		return r - syntax.RawByte + strayBase
	}
	return r
}

// char spells a character so that it is no operator anywhere.
func char(r rune) string {
	if unicode.IsLetter(r) || unicode.IsDigit(r) {
		return string(r)
	}
	return fmt.Sprintf(`\x{%x}`, engineRune(r))
}

// set spells a bracket. As in GNU's engine, negation matches no stray byte.
func set(members string, negated bool) string {
	switch {
	case negated:
		return "[^" + members + strays + "]"
	case members == "":
		return `[^\x{0}-\x{10ffff}]`
	}
	return "[" + members + "]"
}

// bracket translates what follows a [.
func (t *translator) bracket() string {
	var members strings.Builder
	var negated bool
	t.rest, negated = strings.CutPrefix(t.rest, "^")
	for first := true; t.err == nil; first = false {
		if !first && strings.HasPrefix(t.rest, "]") {
			t.rest = t.rest[1:]
			break
		}
		if !first && len(t.rest) > 1 && t.rest[0] == '-' && t.rest[1] != ']' {
			t.fail("a - in brackets is neither first, last nor in a range")
		}
		lo, whole := t.element()
		if whole != "" {
			t.spend(len(whole))
			members.WriteString(whole)
			continue
		}
		if len(t.rest) < 2 || t.rest[0] != '-' || t.rest[1] == ']' {
			members.WriteString(char(lo))
			continue
		}
		t.rest = t.rest[1:]
		hi, whole := t.element()
		if t.fold {
			lo, hi = unicode.ToUpper(lo), unicode.ToUpper(hi)
			t.spend(int(min(max(hi-lo, 0), maxFolded)) / 4)
		}
		switch lo, hi = engineRune(lo), engineRune(hi); {
		case whole != "", lo > hi && t.has(orderedRanges):
			t.fail("a range in brackets has a bad end")
		case lo <= hi:
			members.WriteString(char(lo) + "-" + char(hi))
		}
	}
	return set(members.String(), negated)
}

// maxFolded is above every character that has a case. The engines fold a range
// one character at a time.
const maxFolded = 0x20000

// element reads a character that can end a range, or else a member whole.
func (t *translator) element() (c rune, whole string) {
	s := t.rest
	switch {
	case s == "":
		t.fail("a [ has no ]")
		return 0, ""
	case len(s) > 1 && s[0] == '\\' && t.has(listEscapes):
		s = s[1:]
	case len(s) > 1 && s[0] == '[' && (s[1] == '.' || s[1] == '=' || s[1] == ':' && t.has(classes)):
		name, rest, ok := strings.Cut(s[2:], s[1:2]+"]")
		if t.rest = rest; !ok {
			t.fail("a " + s[:2] + " has no " + s[1:2] + "]")
			return 0, ""
		}
		return t.symbol(s[1], name)
	}
	c, size := syntax.Decode(s)
	t.rest = s[size:]
	return c, ""
}

// symbol translates [:name:], [=name=] or [.name.].
func (t *translator) symbol(sign byte, name string) (c rune, whole string) {
	if sign == ':' {
		if t.fold && (name == "upper" || name == "lower") {
			name = "alpha"
		}
		if whole = namedClass(name); whole == "" {
			t.fail(brief.Quote(name) + " is no character class")
		}
		return 0, whole
	}
	if name != "" {
		if c, size := syntax.Decode(name); size == len(name) && sign == '=' {
			return 0, char(c)
		} else if size == len(name) {
			return c, ""
		}
	}
	t.fail(brief.Quote(name) + " is no single character")
	return 0, ""
}

var namedClasses sync.Map // of the members of each, by name

// namedClass spells out the members that [:name:] has in a pattern, or returns
// "" if POSIX has no such class.
func namedClass(name string) string {
	if members, ok := namedClasses.Load(name); ok {
		return members.(string)
	}
	if len(name) > len("xdigit") {
		return ""
	}
	seq, err := syntax.Parse("[[:"+name+":]]", syntax.Config{Dialect: syntax.Fnmatch}, meter.New(context.Background(), nil))
	if err != nil || len(seq) != 1 || seq[0].Class == nil || seq[0].Class.Named == 0 {
		return ""
	}
	class, last := seq[0].Class, rune(unicode.MaxRune)
	if class.OnlyASCII() {
		last = unicode.MaxASCII
	}
	var members strings.Builder
	for lo := rune(0); lo <= last; lo++ {
		if lo == 0x34000 { // nothing is assigned from here to plane 14
			lo = 0xe0000
		}
		if class.Has(lo) {
			hi := lo
			for class.Has(hi + 1) {
				hi++
			}
			members.WriteString(char(lo) + "-" + char(hi))
			lo = hi
		}
	}
	namedClasses.Store(name, members.String())
	return members.String()
}
