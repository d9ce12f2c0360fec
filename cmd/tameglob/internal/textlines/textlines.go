// Package textlines reads lists of names or patterns as people and their
// editors save them.
package textlines

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"strings"
	"unsafe"

	"github.com/tameglob/tameglob"
)

// A Format says how the items of a list are separated.
type Format int

const (
	// Text is lines that end in LF or CRLF, or in CR if there is no LF at all.
	// It is UTF-16 if it starts with that byte-order mark or has that encoding's
	// line ends, and otherwise bytes. Marks and empty lines are dropped, and a
	// NUL is an error. So is a text that is partly UTF-16.
	Text Format = iota
	// NUL is items that end in a NUL, taken byte for byte.
	NUL
	// Patterns is Text without the blanks that end a line, unless a backslash
	// quotes them.
	Patterns
	// PatternsOrNUL is NUL if the input's start has one and is not UTF-16, and
	// otherwise Patterns. It waits for that much input.
	PatternsOrNUL
)

// bufferSize is also how much input is looked at, at most, to tell its format.
const bufferSize = 64 << 10

const byteOrderMark = "\ufeff"

// An Item is a name or a pattern, and its place in the list.
type Item struct {
	Text   string
	Number int // of its line or, in the format NUL, of itself; from 1
}

// Read yields the items in r as they arrive. The last needs no terminator. An
// item may be as long as the budget has path bytes left. An error is the last
// thing that Read yields.
func Read(r io.Reader, format Format, budget *tameglob.Budget) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		var number int
		read(r, format, budget, &number, func(text string, err error) bool { return yield(Item{strings.Clone(text), number}, err) })
	}
}

// Borrow is Read without a copy of each item, which would take a third of the
// time of filtering a long list. An item is a view of the input buffer, as
// bufio.Scanner's Bytes are: it changes once the loop goes on to the next.
func Borrow(r io.Reader, format Format, budget *tameglob.Budget) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) { read(r, format, budget, new(int), yield) }
}

// read yields views of the items, and counts them, or their lines, in number.
func read(r io.Reader, format Format, budget *tameglob.Budget, number *int, yield func(string, error) bool) {
	in, format, err := decode(r, format)
	if err == nil && format == NUL {
		err = items(in, budget, number, yield)
	} else if err == nil {
		err = lines(in, format != Text, budget, number, yield)
	}
	if err != nil {
		yield("", err)
	}
}

// items yields the items that end in a NUL.
func items(in *bufio.Reader, budget *tameglob.Budget, number *int, yield func(string, error) bool) error {
	return blocks(in, 0, budget, func(block string) bool {
		for block != "" {
			var item string
			*number++
			if item, block = cut(block, 0); !yield(item, nil) {
				return false
			}
		}
		return true
	})
}

// lines yields the lines of decoded text.
func lines(in *bufio.Reader, trim bool, budget *tameglob.Budget, number *int, yield func(string, error) bool) error {
	return blocks(in, '\n', budget, func(block string) bool {
		end := byte('\n')
		if *number == 0 && !strings.HasSuffix(block, "\n") { // the whole text has no LF
			end = '\r'
		}
		for hasNUL := strings.IndexByte(block, 0) >= 0; block != ""; {
			var line string
			line, block = cut(block, end)
			if *number++; hasNUL && strings.IndexByte(line, 0) >= 0 {
				yield("", nulError(*number))
				return false
			}
			line = strings.TrimPrefix(line, byteOrderMark) // files that were joined have one in the middle
			for line != "" && line[len(line)-1] == '\r' {
				line = line[:len(line)-1]
			}
			if trim {
				line = trimBlanks(line)
			}
			if line != "" && !yield(line, nil) {
				return false
			}
		}
		return true
	})
}

func nulError(line int) error {
	if line == 1 {
		return errors.New("line 1 has a NUL byte: save the text as UTF-8, or use -0 if NULs separate its items")
	}
	return fmt.Errorf("line %d has a NUL byte, as if PowerShell's >> had appended UTF-16: save the text as UTF-8, or use -0 if NULs separate its items", line)
}

// cut is strings.Cut for a separator of one byte.
func cut(s string, separator byte) (before, after string) {
	if i := strings.IndexByte(s, separator); i >= 0 {
		return s[:i], s[i+1:]
	}
	return s, ""
}

// trimBlanks takes the unquoted spaces and tabs off the end of a pattern.
func trimBlanks(line string) string {
	trimmed := strings.TrimRight(line, " \t")
	if backslashes := len(trimmed) - len(strings.TrimRight(trimmed, `\`)); backslashes%2 == 1 {
		return line[:min(len(trimmed)+1, len(line))]
	}
	return trimmed
}

// blocks calls each for runs of whole items with their separators, as they
// arrive, until it says no. An item with no separator is the last block, alone.
func blocks(in *bufio.Reader, separator byte, budget *tameglob.Budget, each func(block string) bool) error {
	for {
		item, err := next(in, separator, budget)
		if err == io.EOF {
			each(item)
			return nil
		}
		if err != nil || !each(item) {
			return err
		}
		arrived, _ := in.Peek(in.Buffered()) // neither this nor Discard reads, so they cannot fail
		whole, _ := in.Discard(bytes.LastIndexByte(arrived, separator) + 1)
		if !each(unsafe.String(unsafe.SliceData(arrived), whole)) {
			return nil
		}
	}
}

// next reads up to and including a separator.
func next(in *bufio.Reader, separator byte, budget *tameglob.Budget) (string, error) {
	piece, err := in.ReadSlice(separator)
	if err != bufio.ErrBufferFull {
		return string(piece), err
	}
	// The pieces are kept apart so that only one copy is made. Both count.
	var pieces []string
	held := 0
	defer func() { _ = budget.Charge(tameglob.MaxPathBytes, -held) }() // giving back cannot fail
	for {
		if err := budget.Charge(tameglob.MaxPathBytes, 2*len(piece)); err != nil {
			return "", fmt.Errorf("an item is too long: %w", err)
		}
		held += 2 * len(piece)
		if pieces = append(pieces, string(piece)); err != bufio.ErrBufferFull {
			return strings.Join(pieces, ""), err
		}
		piece, err = in.ReadSlice(separator)
	}
}

// decode looks at the start of r, and returns its bytes as UTF-8 if they are
// UTF-16. It returns NUL as the format if that is what they turn out to be.
func decode(r io.Reader, format Format) (*bufio.Reader, Format, error) {
	if format == NUL {
		return bufio.NewReaderSize(r, bufferSize), NUL, nil
	}
	head := make([]byte, 0, bufferSize)
	for len(head) < cap(head) && (format == PatternsOrNUL || !telling(head)) {
		n, err := r.Read(head[len(head):cap(head)])
		if head = head[:len(head)+n]; err == io.EOF {
			r = strings.NewReader("") // a terminal would wait for a second end
			break
		} else if err != nil {
			return nil, format, err
		}
	}
	in := bufio.NewReaderSize(io.MultiReader(bytes.NewReader(head), r), bufferSize)
	if order := byteOrder(head); order != nil {
		if line := appendedAt(head); line > 0 {
			return nil, format, fmt.Errorf("line %d is in UTF-16 and the text before it is not, as after PowerShell's >>: save all of it as UTF-8", line)
		}
		return bufio.NewReaderSize(&utf16Reader{in: in, order: order}, bufferSize), format, nil
	}
	if format == PatternsOrNUL && bytes.IndexByte(head, 0) >= 0 {
		return in, NUL, nil
	}
	return in, format, nil
}

// telling reports whether head is enough to tell the encoding of a text.
func telling(head []byte) bool {
	return byteOrder(head) != nil || bytes.IndexByte(head, '\n') >= 0 && bytes.IndexByte(head, 0) < 0
}
