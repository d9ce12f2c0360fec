package testkit

import (
	"strings"

	"github.com/tameglob/tameglob"
)

// Syntax says what generated patterns may hold.
type Syntax struct {
	Groups, Braces bool
	Dots           bool // . and .. segments, at most two of the second
}

// Options returns random options for the meaning of a pattern.
func (r Rand) Options() *tameglob.Options {
	return &tameglob.Options{DotGlob: r.OneIn(3), NoCaseGlob: r.OneIn(6), NoGlobStar: r.OneIn(8), NoExtGlob: r.OneIn(8), NoBraces: r.OneIn(12)}
}

// Pattern returns a relative path pattern that bash can read as one word.
func (r Rand) Pattern(s Syntax) string {
	var b strings.Builder
	ups := 0
	for i := range 1 + r.IntN(2) + r.IntN(3) {
		if i > 0 {
			b.WriteString(r.Pick("/", "/", "/", "/", "/", "/", "/", "/", "/", "//"))
		}
		switch n := r.IntN(24); {
		case n < 5:
			b.WriteString("**")
		case n < 9:
			b.WriteString("*")
		case n < 12:
			b.WriteString(r.literal())
		case n == 12 && s.Dots:
			b.WriteString(".")
		case n == 13 && s.Dots && ups < 2:
			ups++
			b.WriteString("..")
		case n == 14 && s.Braces:
			inner := Syntax{Groups: s.Groups}
			b.WriteString("{" + r.Pattern(inner) + "," + r.Pattern(inner) + "}")
		default:
			b.WriteString(r.Segment(s, 2))
		}
	}
	if r.OneIn(7) {
		b.WriteString("/")
	}
	return b.String()
}

// literal returns a name, quoted.
func (r Rand) literal() string {
	var b strings.Builder
	for _, c := range []byte(strings.ReplaceAll(r.Name(), "\n", "")) {
		if strings.IndexByte(`\*?[]{}(),|! ~`, c) >= 0 {
			b.WriteByte('\\')
		}
		b.WriteByte(c)
	}
	return b.String()
}

// Segment returns a pattern for one name, nested to at most depth. It is never
// empty, ., .. or a word that braces turn into one of them.
func (r Rand) Segment(s Syntax, depth int) string {
	var b strings.Builder
	for range 1 + r.IntN(1+r.IntN(3)) {
		switch n := r.IntN(20); {
		case n < 5:
			b.WriteString("*")
		case n < 7:
			b.WriteString("?")
		case n < 10:
			b.WriteString(r.bracket())
		case n < 14 && s.Groups && depth > 0:
			b.WriteString(r.Pick("?", "*", "+", "@", "!", "!") + "(" + r.branches(s, depth-1, "|", 1) + ")")
		case n == 14 && s.Braces && depth > 0:
			b.WriteString("{" + r.branches(s, depth-1, ",", 2) + "}" + r.Pick("*", "?", "a", "b"))
		case n == 15 && s.Braces:
			b.WriteString(r.Pick("{a..c}", "{c..a}", "{1..2}", "{0..10..5}", "{01..2}", "{a,b}", "{a}", "{A..B}"))
		case n == 16:
			b.WriteString(r.Pick(".*", ".?", ".a", ".b", ".c"))
		default:
			b.WriteString(r.Pick("a", "b", "a", "b", "c", "A", "é", r.literal()))
		}
	}
	return b.String()
}

func (r Rand) branches(s Syntax, depth int, separator string, least int) string {
	parts := make([]string, least+r.IntN(2))
	for i := range parts {
		if !r.OneIn(8) {
			parts[i] = r.Segment(s, depth)
		}
	}
	return strings.Join(parts, separator)
}

func (r Rand) bracket() string {
	text := "[" + r.Pick("", "", "", "!", "^") + r.Pick("", "", "", "", "", "]", "-")
	for range 1 + r.IntN(2) {
		text += r.Pick("a", "b", "a", "c", "A", ".", "é", "a-c", "A-Z", "0-9", "c-a", "à-ü", `\]`, "*", "[:alpha:]", "[:upper:]",
			"[:lower:]", "[:digit:]", "[:punct:]", "[:alnum:]", "[:word:]", "[:nope:]", "[.a.]", "[.hyphen.]", "[=a=]b")
	}
	return text + r.Pick("", "", "", "", "", "", "-") + "]"
}

// Noise returns up to n tokens of pattern syntax in no order at all.
func (r Rand) Noise(n int, tokens ...string) string {
	var b strings.Builder
	for range r.IntN(n + 1) {
		b.WriteString(r.Pick(tokens...))
	}
	return b.String()
}

// Every returns all strings of up to n of the tokens.
func Every(n int, tokens ...string) []string {
	all := []string{""}
	for from := 0; n > 0; n-- {
		last := all[from:]
		from = len(all)
		for _, s := range last {
			for _, token := range tokens {
				all = append(all, s+token)
			}
		}
	}
	return all
}
