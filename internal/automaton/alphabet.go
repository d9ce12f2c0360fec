package automaton

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// What working out an alphabet costs, in steps of about 2 ns.
const (
	// sortedCost is for a character in a sort: 4 steps for each of the 10 or so
	// comparisons among a thousand.
	sortedCost = 4 * 10
	// rankCost is for ranking a character, which is six searches of Unicode's
	// tables at 20 steps each, and for sorting it again.
	rankCost = 6*20 + sortedCost
	// lookupCost is for a look in a Go map.
	lookupCost = 20
)

// Alphabet returns characters that stand for all that a path can hold: the
// programs treat any other just as they do one of these. The most readable come
// first. For "[a-c]*.go" they are a, d, g, o, the dot, the slash and so on, and a
// search need try no others. The caller looks at the meter's error.
func Alphabet(m *meter.Meter, programs ...*Program) []rune {
	bounds := slices.Clone(fixedBounds)
	for _, p := range programs {
		bounds = p.appendBounds(bounds)
	}
	if !m.Steps(sortedCost * len(bounds)) {
		return nil
	}
	slices.Sort(bounds)
	bounds = slices.DeleteFunc(slices.Compact(bounds), func(c rune) bool {
		return c == 0 || c > syntax.MaxChar || c < syntax.RawByte && !utf8.ValidRune(c) || syntax.RawByte <= c && c < syntax.RawByte+0x80
	})
	m.Steps(rankCost * len(bounds))
	for i, c := range bounds { // so that each rank is worked out once
		bounds[i] = ranked(c)
	}
	slices.Sort(bounds)
	for i := range bounds {
		bounds[i] &= 1<<charBits - 1
	}
	var kinds [][]int32
	for _, p := range programs {
		kinds = append(kinds, p.partition(bounds, m))
	}
	var letters []rune
	for _, i := range distinct(bounds, kinds, m) {
		letters = append(letters, bounds[i])
	}
	return letters
}

// fixedBounds holds all of ASCII, a few readable characters, and the places where
// the encoding changes.
var fixedBounds = func() []rune {
	bounds := []rune{0x80, 'É', 'é', '×', 'Ω', 'ω', 'я', '一', 0xe000}
	for c := range rune(0x80) {
		bounds = append(bounds, c)
	}
	for _, b := range byteKinds {
		bounds = append(bounds, syntax.RawByte+b)
	}
	return bounds
}()

// appendBounds appends characters such that the program treats all alike from one
// of them up to the next.
func (p *Program) appendBounds(bounds []rune) []rune {
	alone := func(chars ...rune) {
		for _, c := range chars {
			if bounds = append(bounds, c); c > unicode.MaxASCII {
				bounds = append(bounds, c+1)
			}
		}
	}
	for _, e := range p.edges[1:] {
		switch {
		case e.kind == charEdge && e.arg > unicode.MaxASCII:
			alone(e.arg)
		case e.kind == foldEdge:
			alone(syntax.Fold(e.arg))
			alone(syntax.Unfold()[syntax.Fold(e.arg)]...)
		}
	}
	var named, folds bool
	for _, c := range p.classes {
		named, folds = named || c.Named != 0 && !c.OnlyASCII(), folds || c.Fold
		for _, r := range c.Ranges {
			bounds = append(bounds, r.Lo, r.Hi+1)
		}
	}
	if named {
		bounds = append(bounds, syntax.ClassBoundaries()...)
	}
	if folds {
		for _, capitals := range syntax.Unfold() {
			alone(capitals...)
		}
	}
	return bounds
}

// charBits is the bits that a character takes.
const charBits = 21

// ranked returns c with a rank above its bits: the lower, the better it reads.
func ranked(c rune) rune {
	tests := [...]bool{
		'a' <= c && c <= 'z',
		'A' <= c && c <= 'Z',
		'0' <= c && c <= '9',
		c == '_',
		c == '-',
		c == '.' || c == '/',
		c == 'é',
		c == 'É',
		c > unicode.MaxASCII && unicode.In(c, unicode.Ll, unicode.Lu),
		unicode.IsLetter(c),
		c != ' ' && unicode.IsPrint(c) && !unicode.IsMark(c),
		unicode.IsPrint(c),
		c < syntax.RawByte,
		standsAlone(c),
		true,
	}
	return rune(slices.Index(tests[:], true))<<charBits | c
}

// byteKinds holds the first of each run of bytes that play one part in UTF-8.
var byteKinds = []rune{0x80, 0x90, 0xa0, 0xc0, 0xc2, 0xe0, 0xe1, 0xed, 0xee, 0xf0, 0xf1, 0xf4, 0xf5}

// standsAlone reports whether c reads back as itself whatever is around it.
// Most raw bytes do not: the right neighbours make them part of a character.
func standsAlone(c rune) bool {
	b := c - syntax.RawByte
	return b < 0 || b == 0xc0 || b == 0xc1 || b >= 0xf5
}

// partition numbers the letters, from 0 up, so that those which the program
// cannot tell apart get the same number.
func (p *Program) partition(letters []rune, m *meter.Meter) []int32 {
	kinds := make([]int32, len(letters))
	if !m.Steps(2*lookupCost*len(letters) + lookupCost/2*len(p.edges)) {
		return kinds
	}
	exact, folded := map[rune]bool{'/': true, '.': true}, map[rune]bool{}
	for _, e := range p.edges[1:] {
		switch e.kind {
		case charEdge:
			exact[e.arg] = true
		case foldEdge:
			folded[syntax.Fold(e.arg)] = true
		}
	}
	numbers := map[rune]int32{}
	for i, c := range letters {
		key := rune(0)
		if exact[c] {
			key = c
		} else if folded[syntax.Fold(c)] {
			key = -syntax.Fold(c)
		}
		if _, ok := numbers[key]; !ok {
			numbers[key] = int32(len(numbers))
		}
		kinds[i] = numbers[key]
	}
	renumber := make([]int32, 2*len(letters)) // 1 + the new number, by the old one and the class's answer
	for _, class := range p.uniqueClasses(m) {
		if !m.Steps(classCost(class) * len(letters)) {
			break
		}
		clear(renumber)
		count := int32(0)
		for i, c := range letters {
			slot := &renumber[2*kinds[i]]
			if class.Has(c) {
				slot = &renumber[2*kinds[i]+1]
			}
			if *slot == 0 {
				count++
				*slot = count
			}
			kinds[i] = *slot - 1
		}
	}
	return kinds
}

// classCost returns the steps for asking a class about any one character.
func classCost(c *syntax.Class) int {
	const ranges, namedClass = 20, 4 * 20 // one search, and up to four of Unicode's tables
	cost := ranges
	for named := c.Named; named != 0; named &= named - 1 {
		cost += namedClass
	}
	return cost
}

// uniqueClasses returns the classes, less most of the repeats.
func (p *Program) uniqueClasses(m *meter.Meter) []*syntax.Class {
	var out []*syntax.Class
	last := map[[2]uint64]*syntax.Class{}
	for _, c := range p.classes {
		m.Steps(lookupCost + len(c.Ranges))
		old := last[c.ASCII]
		if old == nil || old.Negated != c.Negated || old.Fold != c.Fold || old.Named != c.Named || !slices.Equal(old.Ranges, c.Ranges) {
			out, last[c.ASCII] = append(out, c), c
		}
	}
	return out
}

// distinct returns the indexes of the letters that a search needs, given each
// program's partition of them: the first of each kind. Where that is a raw byte
// which its neighbours could absorb, it keeps one of each of the byteKinds.
func distinct(letters []rune, partitions [][]int32, m *meter.Meter) []int {
	kinds := make([]int32, len(letters))
	numbers := map[[2]int32]int32{}
	for _, partition := range partitions {
		if !m.Steps(lookupCost * len(letters)) {
			return nil
		}
		clear(numbers)
		for i := range kinds {
			key := [2]int32{kinds[i], partition[i]}
			number, ok := numbers[key]
			if !ok {
				number = int32(len(numbers))
				numbers[key] = number
			}
			kinds[i] = number
		}
	}
	var keep []int
	covered := make([]uint16, len(letters)) // by kind, a bit for each of the byteKinds
	for i, c := range letters {
		covers := ^uint16(0)
		if !standsAlone(c) {
			after, _ := slices.BinarySearch(byteKinds, c-syntax.RawByte+1)
			covers = 1 << after
		}
		if covered[kinds[i]]&covers != covers {
			covered[kinds[i]] |= covers
			keep = append(keep, i)
		}
	}
	return keep
}
