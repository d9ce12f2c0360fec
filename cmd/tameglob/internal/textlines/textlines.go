// Package textlines reads lists of names or patterns as people and their
// editors save them.
package textlines

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/tameglob/tameglob"
)

// A Format says how the items of a list are separated.
type Format int

const (
	// Text is lines that end in LF or CRLF, or in CR if there is no LF at all.
	// It is UTF-16 if it starts with that byte-order mark or has that encoding's
	// line ends, and otherwise bytes. Marks and empty lines are dropped, and a
	// NUL is an error.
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

// Read yields the items in r as they arrive. The last needs no terminator. An
// item may be as long as the budget has path bytes left. An error is the last
// thing that Read yields.
func Read(r io.Reader, format Format, budget *tameglob.Budget) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		if format == Patterns || format == PatternsOrNUL { // which are kept, so must not hold on to the input around them
			shared := yield
			yield = func(item string, err error) bool { return shared(strings.Clone(item), err) }
		}
		in, format, err := decode(r, format)
		if err == nil && format == NUL {
			err = split(in, 0, budget, func(item string, _ bool) bool { return yield(item, nil) })
		} else if err == nil {
			err = lines(in, format != Text, budget, yield)
		}
		if err != nil {
			yield("", err)
		}
	}
}

// lines yields the lines of decoded text.
func lines(in *bufio.Reader, trim bool, budget *tameglob.Budget, yield func(string, error) bool) error {
	number := 0
	emit := func(line string) bool {
		number++
		if strings.IndexByte(line, 0) >= 0 {
			yield("", fmt.Errorf("line %d has a NUL byte: save the text as UTF-8, or use -0 if NULs separate its items", number))
			return false
		}
		// Files that were joined have a mark in the middle.
		line = strings.TrimRight(strings.TrimPrefix(line, byteOrderMark), "\r")
		if trim {
			line = trimBlanks(line)
		}
		return line == "" || yield(line, nil)
	}
	return split(in, '\n', budget, func(item string, terminated bool) bool {
		if terminated || number > 0 {
			return emit(item)
		}
		for line := range strings.SplitSeq(item, "\r") {
			if !emit(line) {
				return false
			}
		}
		return true
	})
}

// trimBlanks takes the unquoted spaces and tabs off the end of a pattern.
func trimBlanks(line string) string {
	trimmed := strings.TrimRight(line, " \t")
	if backslashes := len(trimmed) - len(strings.TrimRight(trimmed, `\`)); backslashes%2 == 1 {
		return line[:min(len(trimmed)+1, len(line))]
	}
	return trimmed
}

// split calls each for the pieces of in between separators, until it says no.
func split(in *bufio.Reader, separator byte, budget *tameglob.Budget, each func(item string, terminated bool) bool) error {
	for {
		item, err := next(in, separator, budget)
		if err == io.EOF {
			if item != "" {
				each(item, false)
			}
			return nil
		}
		if err != nil || !each(item[:len(item)-1], true) {
			return err
		}
		// The whole items that have already arrived share one copy, which is most
		// of what reading a long list of short names costs.
		arrived, _ := in.Peek(in.Buffered()) // neither this nor Discard reads, so they cannot fail
		items := string(arrived[:bytes.LastIndexByte(arrived, separator)+1])
		_, _ = in.Discard(len(items))
		for items != "" {
			end := strings.IndexByte(items, separator)
			if !each(items[:end], true) {
				return nil
			}
			items = items[end+1:]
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
