package main

import (
	"encoding/base64"
	"fmt"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// controlsDisplay reports whether a terminal acts on r instead of showing it.
// That includes the characters that reorder or break a line.
func controlsDisplay(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

// appendEscaped appends s with Go's escapes in place of control characters and
// of bytes that are not UTF-8.
func appendEscaped(b []byte, s string) []byte {
	for s != "" {
		r, size := utf8.DecodeRuneInString(s)
		if controlsDisplay(r) || r == utf8.RuneError && size == 1 {
			quoted := strconv.QuoteToASCII(s[:size])
			b = append(b, quoted[1:len(quoted)-1]...)
		} else {
			b = append(b, s[:size]...)
		}
		s = s[size:]
	}
	return b
}

// appendField appends a member of a JSON object. JSON has no way to write bytes
// that are not UTF-8, so a value with some gets U+FFFD for each, and a second
// member, KEY_base64, with its exact bytes.
func appendField(b []byte, f field) []byte {
	b = appendString(append(appendString(b, f.key), ':'), f.value)
	if !utf8.ValidString(f.value) {
		b = appendBase64(append(appendString(append(b, ','), f.key+"_base64"), ':'), f.value)
	}
	return b
}

// appendTexts is appendField for a member whose value is an array. If any of
// its texts is not UTF-8, KEY_base64 has them all.
func appendTexts(b []byte, key string, texts []string) []byte {
	array := func(key string, appendText func([]byte, string) []byte) {
		b = append(appendString(b, key), ":["...)
		for i, text := range texts {
			if i > 0 {
				b = append(b, ',')
			}
			b = appendText(b, text)
		}
		b = append(b, ']')
	}
	array(key, appendString)
	if slices.ContainsFunc(texts, func(text string) bool { return !utf8.ValidString(text) }) {
		b = append(b, ',')
		array(key+"_base64", appendBase64)
	}
	return b
}

// appendString appends s as a JSON string.
func appendString(b []byte, s string) []byte {
	b = append(b, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case controlsDisplay(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return append(b, '"')
}

// appendBase64 appends the bytes of s as a JSON string in base 64.
func appendBase64(b []byte, s string) []byte {
	return append(base64.StdEncoding.AppendEncode(append(b, '"'), []byte(s)), '"')
}
