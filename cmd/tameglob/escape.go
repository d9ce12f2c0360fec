package main

import (
	"encoding/base64"
	"fmt"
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
	b = append(append(append(b, '"'), f.key...), `":"`...)
	for _, r := range f.value {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case controlsDisplay(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	if !utf8.ValidString(f.value) {
		b = append(append(append(b, `","`...), f.key...), `_base64":"`...)
		b = base64.StdEncoding.AppendEncode(b, []byte(f.value))
	}
	return append(b, '"')
}
