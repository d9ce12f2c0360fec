package glob

import (
	"strings"
	"unicode"

	"github.com/tameglob/tameglob/internal/syntax"
)

// This file has the hints about text that looks like syntax and is not, and
// about the insides of brackets.

// literal looks at the ordinary character seq[i].
func (h *hinter) literal(seq syntax.Seq, i int) {
	n := &seq[i]
	switch {
	case n.Flags&syntax.Unclosed != 0 && source(h.text, n.Pos, n.End) == "[": // and not a letter of {A..z}
		h.add(HintUnclosedBracket, n.Pos, n.End, "has no ] to close it before the next / or the end, so it is an ordinary character")
	case h.looksLikeSeparator(seq, i):
		h.addUpTo(1, HintBackslash, n.Pos, n.End, "is not a separator: a backslash quotes the next character. Write / on every system")
	}
}

// looksLikeSeparator reports whether seq[i] has a backslash that was more
// likely meant as a separator than as a quote.
func (h *hinter) looksLikeSeparator(seq syntax.Seq, i int) bool {
	n := &seq[i]
	switch {
	case n.Flags&syntax.Quoted == 0:
		return n.Rune == '\\' && int(n.End) == len(h.text) && h.text[n.End-1] == '\\'
	case unicode.IsLetter(n.Rune) || unicode.IsDigit(n.Rune) || n.Rune == '_':
		return true // these never need a quote
	case n.Rune == '*' && i > 0 && i+1 < len(seq):
		// Names with a star in them are rarer than src\*.go and src\**.
		return h.use.NoMatch || seq[i-1].Kind != syntax.Slash && (seq[i+1].Kind == syntax.Star || bare(&seq[i+1], "."))
	}
	return h.use.NoMatch && i > 0 && strings.ContainsRune(`*\.`, n.Rune)
}

// pairs holds the braces and parentheses that the parser took for ordinary
// characters, as in {json} and (a|b), and that have not been closed yet.
type pairs struct{ braces, parens []opener }

// An opener is one such { or (.
type opener struct {
	at    int  // its index
	parts bool // a separator of alternatives has followed
}

// pair follows seq[i] if it opens, divides or closes a pair.
func (h *hinter) pair(open *pairs, seq syntax.Seq, i int, inGroup bool) {
	n := &seq[i]
	brace, paren := len(open.braces)-1, len(open.parens)-1
	switch {
	case bare(n, "{"):
		open.braces = append(open.braces, opener{at: i})
	case bare(n, "("):
		open.parens = append(open.parens, opener{at: i})
	case brace >= 0 && (bare(n, ",") || bare(n, ".") && bare(&seq[i-1], ".")):
		open.braces[brace].parts = true
	case paren >= 0 && bare(n, "|"):
		open.parens[paren].parts = true
	case brace >= 0 && bare(n, "}"):
		h.braces(seq[open.braces[brace].at:i+1], open.braces[brace].parts)
		open.braces = open.braces[:brace]
	case paren >= 0 && bare(n, ")"):
		h.parens(seq[:i+1], open.parens[paren], inGroup)
		open.parens = open.parens[:paren]
	}
}

// braces looks at braces that are ordinary characters.
func (h *hinter) braces(seq syntax.Seq, parts bool) {
	pos, end := seq[0].Pos, seq[len(seq)-1].End
	switch {
	case h.opts.NoBraces && parts:
		h.add(HintSyntaxOff, pos, end, "is ordinary characters while braces are off")
	case h.opts.NoBraces || len(seq) == 2:
	case parts:
		h.add(HintLiteralBraces, pos, end, "is neither a list nor a sequence such as {1..9} or {a..e}, so the braces must be in the path too")
	default:
		h.add(HintLiteralBraces, pos, end, "has no comma, so the braces must be in the path too; remove them, or quote them with backslashes")
	}
}

// parens looks at the ordinary parentheses that end seq.
func (h *hinter) parens(seq syntax.Seq, open opener, inGroup bool) {
	pos, end := seq[open.at].Pos, seq[len(seq)-1].End
	var before *syntax.Node
	if open.at > 0 {
		before = &seq[open.at-1]
	}
	switch {
	case h.opts.NoGlob:
	case h.opts.NoExtGlob && before != nil && (bare(before, "@!+") || open.parts && (before.Kind == syntax.Star || before.Kind == syntax.Any)):
		h.add(HintSyntaxOff, before.Pos, end, "is not a group while extglob is off")
	case open.parts && inGroup:
		h.add(HintAlternatives, pos, end, "is ordinary characters, even inside a group; for alternatives write @(a|b)")
	case open.parts:
		h.add(HintAlternatives, pos, end, "is ordinary characters; for alternatives write {a,b} or @(a|b)")
	}
}

// bracket looks inside a bracket expression.
func (h *hinter) bracket(n *syntax.Node) {
	for _, member := range n.Class.Empty {
		if member.Unknown {
			h.add(HintUnknownClass, member.Pos, member.End, "names no class or character, so it matches nothing")
		} else {
			h.add(HintReversedRange, member.Pos, member.End, "runs backwards, so it matches nothing")
		}
	}
	text := source(h.text, n.Pos, n.End)
	if !h.meter.Steps(4*len(text)) || len(text) < 3 || text[0] != '[' || !h.opts.NoBraces && strings.ContainsAny(text, "{}") {
		return // made by braces, so the text is not what was parsed
	}
	inside := text[1 : len(text)-1]
	if name := strings.Trim(inside, ":"); len(name)+2 == len(inside) && syntax.IsClassName(name) {
		h.add(HintBareClass, n.Pos, n.End, "is one of the characters between the brackets; for the class write ["+text+"]")
	}
	if listsWords(inside) {
		h.add(HintAlternatives, n.Pos, n.End, "is one character out of those between the brackets; for alternatives write {a,b} or @(a|b)")
	}
}

// listsWords reports whether s is words with commas or bars between them, at
// least one of which has several characters.
func listsWords(s string) bool {
	words, length, long := 1, 0, false
	for _, c := range s {
		switch {
		case unicode.IsLetter(c) || unicode.IsDigit(c):
			length++
			long = long || length > 1
		case (c == ',' || c == '|') && length > 0:
			words, length = words+1, 0
		default:
			return false
		}
	}
	return words > 1 && length > 0 && long
}
