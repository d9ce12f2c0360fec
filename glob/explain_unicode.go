package glob

import (
	"cmp"
	"fmt"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/syntax"
)

// Unicode spells many letters in two ways that look the same: ü is composed, as
// one character, or decomposed, as u and a combining mark. Keyboards type the
// first and macOS stores the second. Matching never takes one for the other, so
// this file is only for saying that this is why a path does not match.

// blameUnicode explains a path that would get further if it and the pattern were
// both composed.
func (d *diagnosis) blameUnicode() (*Mismatch, error) {
	const composeCost = 16 // the steps for a byte: a look into a map for each character
	if !d.meter.Steps(composeCost * (len(d.pattern) + len(d.path))) {
		return nil, d.meter.Err()
	}
	asInPath := map[rune]string{}
	pattern, path := compose(d.pattern, map[rune]string{}), compose(d.path, asInPath)
	if pattern == d.pattern && path == d.path {
		return nil, nil
	}
	seq, err := syntax.Parse(pattern, syntax.PathConfig(d.opts), d.meter)
	if err != nil {
		return nil, err
	}
	other, err := d.newDiagnosis(seq, path)
	if err != nil || !other.beats(d.trace, len(d.names)) {
		return nil, err
	}
	i := d.parting(other.trace)
	m := d.blame(MismatchUnicode, i, d.marks[i].next, "%s does not match %s: ")
	if name := d.name(i); name == other.name(i) {
		m.Message += "the pattern is in decomposed form (NFD), with accents as characters of their own, and the name is composed (NFC)"
	} else {
		m.Message += "the name is in decomposed form (NFD), as macOS stores it, with accents as characters of their own: " + inASCII(name)
	}
	// The path's spelling of each letter works, unless it is in a bracket or a ?.
	var respelled strings.Builder
	for _, c := range pattern {
		respelled.WriteString(cmp.Or(asInPath[c], string(c)))
	}
	if seq, err = syntax.Parse(respelled.String(), syntax.PathConfig(d.opts), d.meter); err != nil {
		return nil, err
	}
	fixed, err := d.follow(seq, d.list.Config())
	if fixed.beats(d.trace, len(d.names)) {
		m.Message += ". Copy this, which looks the same: " + spelling(respelled.String())
	} else {
		m.Message += ". Write * for such a letter"
	}
	return m, err
}

// inASCII quotes a text with escapes, which show how it is spelled.
func inASCII(text string) string {
	var b strings.Builder
	for _, c := range brief.Quote(text) {
		if c < utf8.RuneSelf {
			b.WriteRune(c)
		} else {
			b.WriteString(strings.Trim(fmt.Sprintf("%+q", c), "'"))
		}
	}
	return b.String()
}

// compose joins each character with the combining marks after it, as far as
// Unicode has one character for them. It is close to the normal form NFC, but
// takes the marks only in the order in which they come. spelled gets the text
// that each new character was made from.
func compose(text string, spelled map[rune]string) string {
	out := make([]byte, 0, len(text))
	for text != "" {
		c, size := syntax.Decode(text)
		alone := size
		for size < len(text) {
			mark, more := syntax.Decode(text[size:])
			both, ok := composite(c, mark)
			if !ok {
				break
			}
			c, size = both, size+more
		}
		if size > alone {
			spelled[c] = text[:size]
		}
		out, text = syntax.Append(out, c), text[size:]
	}
	return string(out)
}

// Hangul's syllables are numbered by their letters: a leading consonant, a vowel
// and a trailing consonant, of which number 0 is none.
const (
	firstSyllable                       = 0xac00
	firstLeading, firstVowel, noTrailer = 0x1100, 0x1161, 0x11a7
	leadings, vowels, trailers          = 19, 21, 28
)

// composite returns the one character that is equal to these two.
func composite(first, second rune) (rune, bool) {
	within := func(c, from, count rune) bool { return from <= c && c < from+count }
	switch {
	case second < utf8.RuneSelf:
		return 0, false
	case within(first, firstLeading, leadings) && within(second, firstVowel, vowels):
		return firstSyllable + ((first-firstLeading)*vowels+second-firstVowel)*trailers, true
	case within(first, firstSyllable, leadings*vowels*trailers) && (first-firstSyllable)%trailers == 0 && within(second, noTrailer+1, trailers-1):
		return first + second - noTrailer, true
	}
	both, ok := compositeIndex()[[2]rune{first, second}]
	return both, ok
}

var compositeIndex = sync.OnceValue(func() map[[2]rune]rune {
	index := map[[2]rune]rune{}
	for _, row := range composites {
		for pairs := []rune(row.pairs); len(pairs) > 0; pairs = pairs[2:] {
			index[[2]rune{pairs[0], row.mark}] = pairs[1]
		}
	}
	return index
})
