package textlines

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"unicode/utf16"
	"unicode/utf8"
)

// byteOrder returns the order of a text that starts with head, or nil if it is
// not UTF-16. Without a mark only a line end tells, since "a\x00b\x00" may as
// well be two names.
func byteOrder(head []byte) binary.ByteOrder {
	for i := 0; i+2 <= len(head); i += 2 {
		for _, order := range [...]binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if unit := order.Uint16(head[i:]); unit == '\n' || unit == 0xfeff && i == 0 {
				return order
			}
		}
	}
	return nil
}

// appendedAt returns the line at which UTF-16 follows other text, or 0 if head is
// UTF-16 from its start. Any two bytes of ASCII are a character of UTF-16 too,
// mostly a Chinese one, so without this check such a file would be read as those.
//
// UTF-16 without a mark that really starts with such characters cannot be told
// from this, and is refused with it.
func appendedAt(head []byte) (line int) {
	if bytes.HasPrefix(head, []byte("\xff\xfe")) || bytes.HasPrefix(head, []byte("\xfe\xff")) {
		return 0
	}
	// UTF-16 shows itself by a control byte: a NUL after an ASCII character, a 4
	// after a Cyrillic one. The byte before that may belong to either part.
	end := 0
	for end < len(head) && (head[end] >= ' ' || head[end] == '\t' || head[end] == '\r' || head[end] == '\n') {
		end++
	}
	before := head[:max(end-1, 0)]
	before, _, _ = bytes.Cut(before, []byte("\xff\xfe"))
	const sure = 8 // bytes of UTF-8 that are no accident, even if others follow
	lines := bytes.Count(before, []byte("\n"))
	if len(before) >= 2 && (lines > 0 || utf8.Valid(before)) || len(before) >= sure && utf8.Valid(before[:sure]) {
		return lines + 1
	}
	return 0
}

// A utf16Reader turns UTF-16 into UTF-8, and refuses what is malformed.
type utf16Reader struct {
	in      *bufio.Reader
	order   binary.ByteOrder
	lines   int    // ended so far
	pending []byte // of a character that did not fit
	space   [utf8.UTFMax]byte

	// To tell appended UTF-8: the last character, and whether this line has one
	// that is ASCII, and one whose second byte is no LF.
	last               rune
	hasASCII, hasOther bool
}

func (r *utf16Reader) Read(p []byte) (n int, err error) {
	// Once there is something to return, it does not wait for more.
	for n < len(p) && (n == 0 || len(r.pending) > 0 || r.in.Buffered() >= 4) {
		if len(r.pending) == 0 {
			char, err := r.char()
			if err != nil {
				return n, err
			}
			r.pending = utf8.AppendRune(r.space[:0], char)
		}
		copied := copy(p[n:], r.pending)
		n, r.pending = n+copied, r.pending[copied:]
	}
	return n, nil
}

func (r *utf16Reader) char() (rune, error) {
	first, err := r.unit()
	if r.endsInUTF8(first, err) {
		return 0, r.malformed("UTF-8 seems to have been appended; save all of it as UTF-8")
	}
	if first == '\n' {
		r.lines++
	}
	if err != nil || !utf16.IsSurrogate(first) {
		return first, err
	}
	second, err := r.unit()
	if err != nil && err != io.EOF {
		return 0, err
	}
	if char := utf16.DecodeRune(first, second); char != utf8.RuneError {
		return char, nil
	}
	return 0, r.malformed("it has half of a surrogate pair")
}

// endsInUTF8 takes the result of reading a unit, and reports whether it ends a line
// of UTF-8 that was appended to the text. The LF of such a line is the second
// byte of a unit, if the count of bytes is even; an odd count is an error anyway.
func (r *utf16Reader) endsInUTF8(unit rune, err error) bool {
	const crlf = '\n'<<8 | '\r' // no character of Unicode
	switch {
	case r.order != binary.LittleEndian: // Windows writes no other
		return false
	case err != nil:
		// Units of U+0Axx alone are a word in Gurmukhi or Gujarati.
		return err == io.EOF && r.last>>8 == '\n' && r.hasOther && !r.hasASCII
	case unit == '\n' || unit == 0xfeff:
		r.hasASCII, r.hasOther = false, false
	default:
		r.hasASCII, r.hasOther = r.hasASCII || unit < utf8.RuneSelf, r.hasOther || unit>>8 != '\n'
	}
	r.last = unit
	return unit == crlf
}

func (r *utf16Reader) unit() (rune, error) {
	pair, err := r.in.Peek(2)
	if len(pair) == 1 && err == io.EOF {
		err = r.malformed("it ends in the middle of a character")
	}
	if err != nil {
		return 0, err
	}
	unit := r.order.Uint16(pair)
	_, err = r.in.Discard(2)
	return rune(unit), err
}

func (r *utf16Reader) malformed(why string) error {
	return fmt.Errorf("line %d is not UTF-16, as the text's start is: %s", r.lines+1, why)
}
