package regex

import (
	"errors"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/meter"
)

// A program is a graph of instructions, in which each way from start to accept
// spells a match. a(b|c)* is
//
//	start: read a, go to 2
//	2:     fork to 3 and accept
//	3:     read [bc], go to 2
type program struct {
	code  []instruction
	start address

	// isWord says what \b takes for a character of a word. It is nil if the
	// program does not ask.
	isWord func(rune) bool
	// classOf groups the ASCII characters that no instruction tells apart: for
	// the program above a, then b and c, then the newline, then the rest.
	classOf [utf8.RuneSelf]uint8
	classes int
}

// An address is an index into a program's code.
type address int32

// accept is the instruction at which a match ends.
const accept address = 0

type instruction struct {
	op          opcode
	at          anchor
	next, other address
	set         *charSet
}

type opcode uint8

const (
	opAccept opcode = iota
	opRead          // take a character of set, and go to next
	opFork          // go both to next and to other
	opAnchor        // go to next if the place is as at says
	opUnless        // go to next unless a character of set comes next
)

// A charSet is what one instruction reads. The copies of a repeat share it.
type charSet struct {
	has  func(rune) bool
	cost int // steps for a call of has
}

// A side is what lies on one side of a place between two characters.
type side uint8

const (
	sideEdge side = iota // the start or the end of the path
	sideNewline
	sideWord
	sideOther
	sides
)

func (p *program) sideOf(r rune) side {
	switch {
	case r == '\n':
		return sideNewline
	case p.isWord != nil && p.isWord(r):
		return sideWord
	}
	return sideOther
}

// An anchor matches no text, only a place. It has a bit for each of the 4 × 4
// pairs of sides, which is set if the anchor holds between them.
type anchor uint16

func (a anchor) holds(before, after side) bool { return a>>(before*sides+after)&1 != 0 }

func anchorWhere(holds func(before, after side) bool) (a anchor) {
	for pair := range sides * sides {
		if holds(pair/sides, pair%sides) {
			a |= 1 << pair
		}
	}
	return a
}

var (
	pathStart = anchorWhere(func(before, _ side) bool { return before == sideEdge })
	pathEnd   = anchorWhere(func(_, after side) bool { return after == sideEdge })
	lineStart = anchorWhere(func(before, _ side) bool { return before <= sideNewline })
	lineEnd   = anchorWhere(func(_, after side) bool { return after <= sideNewline })
	wordStart = anchorWhere(func(before, after side) bool { return before != sideWord && after == sideWord })
	wordEnd   = anchorWhere(func(before, after side) bool { return before == sideWord && after != sideWord })
	wordEdge  = wordStart | wordEnd
)

const nowhere anchor = 0

const (
	// instructionCost is the steps for one instruction. It pays for memory, not
	// time: the default limit allows 500,000 of them, at about 40 bytes each.
	instructionCost = 1000
	// maxInstructions bounds that memory where the steps have no limit.
	maxInstructions = 1 << 21
)

var errTooLarge = errors.New("it is too large")

// A builder writes a program from its end to its start, so that every jump has
// a known target. Each method takes the address of what follows the piece that
// it adds, and returns the address of the piece.
type builder struct {
	program
	meter *meter.Meter
	// sets holds the character sets made so far, by the rune or the node of a
	// tree that each came from.
	sets map[any]*charSet
	err  error
}

func newBuilder(m *meter.Meter) *builder {
	b := &builder{meter: m, sets: map[any]*charSet{}}
	b.code = []instruction{accept: {op: opAccept}}
	b.distinguish(func(r rune) bool { return r == '\n' })
	return b
}

func (b *builder) finish(start address) (*Regexp, error) {
	if b.err != nil {
		return nil, b.err
	}
	if b.isWord != nil {
		b.distinguish(b.isWord)
	}
	p := b.program // a copy, which lets go of the builder
	p.start = start
	return &Regexp{program: &p}, nil
}

// spend counts steps, and reports whether building may go on.
func (b *builder) spend(steps int) bool {
	if b.err == nil && !b.meter.Steps(steps) {
		b.err = b.meter.Err()
	}
	if b.err == nil && len(b.code) >= maxInstructions {
		b.err = errTooLarge
	}
	return b.err == nil
}

func (b *builder) add(in instruction) address {
	if !b.spend(instructionCost) {
		return accept
	}
	b.code = append(b.code, in)
	return address(len(b.code) - 1)
}

// distinguish splits each class of ASCII characters into those that has holds
// for and the others.
func (b *builder) distinguish(has func(rune) bool) {
	var renamed [2 * utf8.RuneSelf]uint8 // each new class plus one, by the old class and has
	b.classes = 0
	for c, class := range b.classOf {
		half := 2 * int(class)
		if has(rune(c)) {
			half++
		}
		if renamed[half] == 0 {
			b.classes++
			renamed[half] = uint8(b.classes)
		}
		b.classOf[c] = renamed[half] - 1
	}
}

// set returns the character set that key stands for. The first call for a key
// defines it.
func (b *builder) set(key any, cost int, has func(rune) bool) *charSet {
	if b.sets[key] == nil && b.spend(cost*utf8.RuneSelf) {
		b.sets[key] = &charSet{has, cost}
		b.distinguish(has)
	}
	return b.sets[key]
}

func (b *builder) char(c rune) *charSet {
	return b.set(c, 1, func(r rune) bool { return r == c })
}

func (b *builder) read(set *charSet, next address) address {
	return b.add(instruction{op: opRead, set: set, next: next})
}

func (b *builder) fork(next, other address) address {
	return b.add(instruction{op: opFork, next: next, other: other})
}

func (b *builder) anchor(at anchor, next address) address {
	return b.add(instruction{op: opAnchor, at: at, next: next})
}

// wordAnchor is anchor for one that needs to know what a word is.
func (b *builder) wordAnchor(at anchor, isWord func(rune) bool, next address) address {
	b.isWord = isWord
	return b.anchor(at, next)
}

// choice adds n alternatives, of which branch adds one.
func (b *builder) choice(n int, branch func(i int) address) address {
	start := branch(0)
	for i := 1; i < n; i++ {
		start = b.fork(start, branch(i))
	}
	return start
}

// endless is the upper count of a repeat that has none.
const endless = -1

// repeat adds from least to most copies of what body adds. It goes on at next
// after the last possible copy, and at early after fewer.
func (b *builder) repeat(least, most int, body func(next address) address, next, early address) address {
	if most == endless {
		loop := b.fork(accept, early)
		again := body(loop)
		b.code[loop].next = again
		if next = loop; least > 0 { // x+ needs only the one copy
			next, least = again, least-1
		}
	} else {
		for n := least; n < most && b.err == nil; n++ {
			next = b.fork(body(next), early)
		}
	}
	for n := 0; n < least && b.err == nil; n++ {
		next = body(next)
	}
	return next
}
