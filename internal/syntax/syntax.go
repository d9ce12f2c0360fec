// Package syntax is the one parser: it turns a pattern into a tree.
//
// The tree is a Seq of Nodes. For src/*.{c,h} it has three Literals, a Slash, a
// Star, a Literal, and a Choice whose two branches are Seqs in turn.
//
// Braces are read first (braces.go, sequence.go), as the shell does, and the
// wildcards after them (parse.go, group.go, bracket.go). Most braces stay in the
// tree as alternatives, so {a,b} forty times over is forty small nodes. But bash
// expands braces as text, so they can cut through any other syntax: {@,!}(a) is
// @(a) or !(a). Such braces are spelled out, which means that the text around
// them is copied and parsed once for each branch, under the limits
// (alternatives.go).
//
// There are no syntax errors. The only errors are limits.
package syntax

import (
	"unicode"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
)

// A Dialect is a family of patterns.
type Dialect uint8

// The dialects.
const (
	// Bash is the shell's.
	Bash Dialect = iota
	// Git is that of ignore files: a character is a byte, and an unclosed
	// bracket, an unknown class or a trailing backslash matches nothing.
	Git
	// Fnmatch is that of glibc's fnmatch: a trailing backslash matches nothing,
	// and brackets differ as fnmatch.go says.
	Fnmatch
)

// Config says which syntax is on.
type Config struct {
	Dialect Dialect
	Paths   bool // a slash is a separator
	Braces  bool
	Groups  bool
	NoGlob  bool // wildcards are ordinary characters
	Fold    bool // letters match in either case
	Bytes   bool // a character is a byte, as it always is for Git
}

// PathConfig returns the syntax of path patterns under opts, which is not nil.
func PathConfig(opts *tameglob.Options) Config {
	return Config{Paths: true, Braces: !opts.NoBraces, Groups: !opts.NoExtGlob, NoGlob: opts.NoGlob, Fold: opts.NoCaseGlob}
}

// A Kind is a kind of Node.
type Kind uint8

// The kinds of node.
const (
	Literal Kind = iota // the character Rune
	Slash               // a separator
	Any                 // ?
	Star                // one *; what ** means depends on its neighbours
	Bracket             // one character of Class
	Group               // Branches under the operator Rune, one of ?*+@!
	Choice              // any of Branches: braces
)

// Flags say more about a Literal.
type Flags uint8

// The flags.
const (
	Quoted   Flags = 1 << iota // it had a backslash before it
	Folded                     // it matches in either case
	Unclosed                   // it would have opened a bracket or a group
)

// A Node is one element of a pattern.
type Node struct {
	Kind  Kind
	Flags Flags
	Rune  rune // the character of a Literal, or the operator of a Group
	// Pos and End are its bytes in the pattern. The items of a sequence such as
	// {1..9} are not in the pattern, so theirs are only rough.
	Pos, End int32
	Class    *Class // of a Bracket
	Branches []Seq  // of a Group or a Choice
}

// Accepts reports whether a Literal, an Any or a Bracket matches a character.
func (n *Node) Accepts(char rune) bool {
	switch n.Kind {
	case Literal:
		return char == n.Rune || n.Flags&Folded != 0 && Fold(char) == Fold(n.Rune)
	case Bracket:
		return n.Class.Has(char)
	}
	return n.Kind == Any
}

// A Seq is nodes one after another.
type Seq []Node

// A character is a code point, or a byte that is no part of a UTF-8 sequence.
// Such a byte is RawByte plus its value, so that \xff and \xfe differ from one
// another and from U+FFFD. MaxChar is the highest character.
const (
	RawByte = unicode.MaxRune + 1
	MaxChar = RawByte + 0xff
)

// Decode returns the first character of s, which is not empty, and its length.
func Decode(s string) (rune, int) {
	r, n := utf8.DecodeRuneInString(s)
	if r == utf8.RuneError && n == 1 {
		return RawByte + rune(s[0]), 1
	}
	return r, n
}

// DecodeLast returns the last character of s, which is not empty, and its
// length. It cuts a text into the same characters as Decode does.
func DecodeLast(s string) (rune, int) {
	r, n := utf8.DecodeLastRuneInString(s)
	if r == utf8.RuneError && n == 1 {
		return RawByte + rune(s[len(s)-1]), 1
	}
	return r, n
}

// Append appends a character's bytes to b.
func Append(b []byte, r rune) []byte {
	if r >= RawByte {
		return append(b, byte(r-RawByte))
	}
	return utf8.AppendRune(b, r)
}

// Fold returns the form in which characters are compared without case.
func Fold(r rune) rune { return unicode.ToLower(r) }

// hasCase reports whether some other character folds as r does.
func hasCase(r rune) bool { return unicode.SimpleFold(r) != r || Fold(r) != r }

// CutSegment cuts the nodes around their first slash.
func (s Seq) CutSegment() (before, after Seq, found bool) {
	for i := range s {
		if s[i].Kind == Slash {
			return s[:i], s[i+1:], true
		}
	}
	return s, nil, false
}
