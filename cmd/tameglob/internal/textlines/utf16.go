package textlines

import (
	"bufio"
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

// A utf16Reader turns UTF-16 into UTF-8, and refuses what is malformed.
type utf16Reader struct {
	in      *bufio.Reader
	order   binary.ByteOrder
	lines   int    // ended so far
	pending []byte // of a character that did not fit
	space   [utf8.UTFMax]byte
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
