package testkit

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"
)

// mostWords is how many words the reference will spell out.
const mostWords = 300

// Spell returns the words that a pattern's braces stand for, still quoted. It
// searches the text again and again. ok is false if they are too many to try.
func Spell(pattern string) (words []string, ok bool) {
	for open := 0; open < len(pattern); open++ {
		if pattern[open] == '\\' {
			open++
			continue
		}
		rest := pattern[open+1:]
		startsWord := open == 0 || strings.ContainsAny(pattern[open-1:open], " \t\n")
		if pattern[open] != '{' || startsWord && strings.HasPrefix(rest, "}") {
			continue
		}
		items, end := cutItems(rest)
		if end < 0 {
			continue
		}
		middles, ok := spellItems(items, rest[:end])
		afters, okAfter := Spell(rest[end+1:])
		if !ok || !okAfter || len(middles)*len(afters) > mostWords {
			return nil, false
		}
		for _, middle := range middles {
			for _, after := range afters {
				words = append(words, pattern[:open]+middle+after)
			}
		}
		return words, true
	}
	return []string{pattern}, true
}

// cutItems cuts the text after a { at its own commas. end is the index of its },
// the first that follows a comma or two dots, or -1.
func cutItems(text string) (items []string, end int) {
	start, depth, separated := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '{':
			depth++
		case c == '}' && depth > 0:
			depth--
		case depth > 0:
		case c == '}' && separated:
			return append(items, text[start:i]), i
		case c == ',':
			items, start, separated = append(items, text[start:i]), i+1, true
		case strings.HasPrefix(text[i:], "..") && !strings.HasPrefix(text[i:], "..}"):
			separated = true
		}
	}
	return nil, -1
}

// spellItems returns the words of one pair of braces, with inside between them.
func spellItems(items []string, inside string) (words []string, ok bool) {
	if !strings.Contains(quotedChar.ReplaceAllString(inside, ""), ",") {
		return spellSequence(inside)
	}
	for _, item := range items {
		more, ok := Spell(item)
		if words = append(words, more...); !ok {
			return nil, false
		}
	}
	return words, true
}

var (
	quotedChar = regexp.MustCompile(`(?s)\\.`)
	sequence   = regexp.MustCompile(`^(?:([-+]?\d+)\.\.([-+]?\d+)|([a-zA-Z])\.\.([a-zA-Z]))(?:\.\.([-+]?\d+))?$`)
	padded     = regexp.MustCompile(`^-?0\d`)
)

// spellSequence returns the words of {text}, which is itself if it is no sequence.
func spellSequence(text string) (words []string, ok bool) {
	m := sequence.FindStringSubmatch(text)
	if m == nil {
		return []string{"{" + text + "}"}, true
	}
	number := func(digits, letter string) *big.Int {
		if letter != "" {
			return big.NewInt(int64(letter[0]))
		}
		if n, ok := new(big.Int).SetString(digits, 10); ok {
			return n
		}
		return new(big.Int)
	}
	from, to, step := number(m[1], m[3]), number(m[2], m[4]), number(m[5], "")
	if !from.IsInt64() || !to.IsInt64() || !step.IsInt64() {
		return []string{"{" + text + "}"}, true
	}
	if step.Abs(step).Sign() == 0 {
		step.SetInt64(1)
	}
	if from.Cmp(to) > 0 {
		step.Neg(step)
	}
	width := 0
	if padded.MatchString(m[1]) || padded.MatchString(m[2]) {
		width = max(len(m[1]), len(m[2]))
	}
	for n := from; n.Cmp(to) != step.Sign() && len(words) <= mostWords; n.Add(n, step) {
		if m[3] != "" {
			words = append(words, string(rune(n.Int64())))
		} else {
			words = append(words, fmt.Sprintf("%0*d", width, n.Int64()))
		}
	}
	return words, len(words) <= mostWords
}
