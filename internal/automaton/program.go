// Package automaton matches parsed patterns with a lazily built DFA. For rules of
// size m and a text of n characters it takes O(n m) time, O(n³ m) with !(...),
// both but for a logarithm, and O(n) once it has seen texts of the kind. Nothing
// backtracks.
//
// A rule is one pattern of a list, and is known by its number. The verdict on a
// text is the last rule that matches it, or -1. Fields hold 1 + a rule, so that
// their zero value is no rule.
//
// A Builder (build.go, segments.go) turns rules into a Program: a graph whose
// size is linear in the rules, in which rules that start alike share nodes. Most
// edges take one character. For "*.c" and "*.h" it is
//
//	start ──▶ ◯ ──.──▶ ◯ ──c──▶ rule 0 matches
//	         ↺ any     └───h──▶ rule 1 matches
//
// A State (state.go) is where a match can be in that graph: a set of nodes,
// plus, for each !(...) under way, the State of the pattern inside it. Equal
// states are one object. After n characters there is at most one inner state for
// each negation and each place where it began, which gives the bound above.
//
// A Machine (machine.go, table.go) keeps each move that it has made, from a state
// by a character to the next state, in a table that is read without locks. When
// that passes its cap it starts again from the state at hand.
//
// The other files build on those:
//
//	nametables*.go  whole names from hash tables, for thousands of rules
//	lanes.go        fewer states for rules with and without a leading **
//	plan.go         what a walk must read in a directory; starts.go too
//	substring.go    the parts of a string that match
//	outline.go      which segment of a pattern a match has come to
//	search.go       the first path with some property, among all paths; it runs
//	                on explorer.go, over the letters of alphabet.go
package automaton

import (
	"math/bits"

	"github.com/tameglob/tameglob/internal/syntax"
)

// A Mode says what kind of text a Program matches.
type Mode uint8

// The modes.
const (
	// Name is any string: slashes and dots are ordinary.
	Name Mode = iota
	// Text is a path as it is spelled: wildcards stop at slashes, and no
	// segment is special.
	Text
	// Path is a path by its meaning: empty and . segments do not count, only a
	// literal .. matches .., and a trailing slash marks a directory.
	Path
	// Word is Path for a walk that keeps spelling: a . segment is a step, and
	// a ** that does not lead may end on a link.
	Word
)

// A Role is what a rule does to the paths that it matches.
type Role uint8

// The roles.
const (
	Include Role = iota
	Exclude      // drops them and all below them
	Drop         // drops them alone
)

// A Program is compiled rules. It never changes.
type Program struct {
	mode    Mode
	bytes   bool // a character is a byte
	roles   []Role
	nodes   []node // nodes[0] is the start
	edges   []edge // edges[0] is unused, so that 0 ends a list
	classes []*syntax.Class
	names   *nameTables // nil unless Config.Tables
	// outdone has, for an edge that says that a rule matches, earlier rules that
	// match there too and have no edge of their own.
	outdone map[*edge][]int

	column  [256]uint8 // of each byte in a row of the table
	columns int
	wide    bool // characters outside ASCII differ from one another
}

// A node is a point in the graph. Its fields beside first let a state tell what
// lies ahead without a search.
type node struct {
	first    int32 // the first of its edges, which are a linked list
	include  int32 // 1 + the last including rule that passes through it
	cover    int32 // 1 + the rule that matches everything from here on, as !build does after "build/"
	prunes   bool  // a rule that can exclude a whole directory passes through it
	globstar bool  // it is the head of the loop for a **
	floating bool  // it is the head of a ** that starts its rules, which so match at any depth
}

type edge struct {
	kind  edgeKind
	flags edgeFlags
	arg   int32 // its meaning goes by the kind
	to    int32 // a node
	next  int32 // the next edge from the same node, or 0
}

// An edgeKind says what an edge takes. The order matters: code tests for a range of kinds.
type edgeKind uint8

const (
	// These consume a character, or a whole segment.
	charEdge  edgeKind = iota // the character arg
	foldEdge                  // arg in either case
	anyEdge                   // any character of a name
	classEdge                 // one of classes[arg]
	slashEdge                 // a separator
	rootEdge                  // the slash that starts an absolute path
	upEdge                    // a whole .. segment
	hereEdge                  // a whole . segment, in Word mode
	nameEdge                  // a whole name that is in the table arg: see nametables.go

	// These consume nothing. arg tells apart jumps that may not be shared.
	jumpEdge
	notEdge // any run that the pattern at node arg does not match, then on to to

	// These say that rule arg matches.
	endEdge   // at the end of a name
	dirEdge   // after a slash; to, if not 0, covers what is below
	emptyEdge // the empty path
)

type edgeFlags uint8

const (
	guarded  edgeFlags = 1 << iota // not taken at a name's leading dot
	wild                           // a jump into a wildcard: what follows needs a listing
	realOnly                       // a slash that is not taken after a link
	atTop                          // a dirEdge that holds only where the path starts
	nullable                       // a notEdge that the empty run satisfies
	sole                           // the only way into its node, so rules may share it
)

// A Symbol is a character, or one of the constants below.
type Symbol = rune

// The symbols that are not characters.
const (
	leadingDot Symbol = -1 - iota // a dot that starts a name
	// Up is a .. segment.
	Up
	// Here is a . segment.
	Here
	// LinkSlash is the slash after a link, which ** does not cross.
	LinkSlash
	// These two consume nothing, and keep one of a state's Lanes.
	floatingLane
	anchoredLane
)

// A row of the table of moves has a column for each kind of symbol. These are the
// same in every program. The symbols above take 1 to 6.
const (
	verdictColumn = 0 // holds no move, but 1 + the state's verdict
	neverColumn   = 7 // stays empty, so that bytes outside ASCII get decoded
	wideColumn    = 8 // all characters outside ASCII, unless Program.wide
	asciiColumn   = 9 // the first of those that assignColumns hands out
)

// assignColumns gives one column to all ASCII characters that no edge tells
// apart, which keeps rows short. "*.[ch]" needs four: for the slash, for the dot,
// for c and h together, and for all the rest.
func (p *Program) assignColumns() {
	var single [2]uint64 // a bit for each character that needs a column to itself
	own := func(r rune) { single[r>>6] |= 1 << (r & 63) }
	own('/')
	own('.')
	for _, e := range p.edges[1:] {
		switch {
		case e.kind == foldEdge:
			p.wide = true // the Kelvin sign folds to k
			if r := syntax.Fold(e.arg); r < 0x80 {
				own(r)
				own(r &^ 0x20)
			}
		case e.kind == charEdge && e.arg < 0x80:
			own(e.arg)
		case e.kind == charEdge:
			p.wide = true
		}
	}
	// Each bracket cuts every part of the rest in two: its members and the others.
	parts := append(make([][2]uint64, 0, 8), [2]uint64{^single[0], ^single[1]})
	for _, c := range p.classes {
		p.wide = p.wide || !c.OnlyASCII()
		for i, part := range parts {
			in := [2]uint64{part[0] & c.ASCII[0], part[1] & c.ASCII[1]}
			if in != part && in != [2]uint64{} {
				parts[i] = in
				parts = append(parts, [2]uint64{part[0] &^ in[0], part[1] &^ in[1]})
			}
		}
	}
	p.columns = asciiColumn
	for _, part := range parts {
		for half, set := range part {
			for ; set != 0; set &= set - 1 {
				p.column[half<<6+bits.TrailingZeros64(set)] = uint8(p.columns)
			}
		}
		p.columns++
	}
	for half, set := range single {
		for ; set != 0; set &= set - 1 {
			p.column[half<<6+bits.TrailingZeros64(set)] = uint8(p.columns)
			p.columns++
		}
	}
	for b := 0x80; b < 0x100; b++ {
		p.column[b] = neverColumn
	}
}

// columnOf returns a symbol's column, or -1 if it has none.
func (p *Program) columnOf(sym Symbol) int {
	switch {
	case sym < 0:
		return int(-sym)
	case sym < 0x80:
		return int(p.column[sym])
	case p.wide || sym >= firstEntrance:
		return -1
	}
	return wideColumn
}

// Role returns the role of a rule.
func (p *Program) Role(rule int) Role { return p.roles[rule] }

// Includes reports whether a verdict, a rule or -1, makes a path a match.
func (p *Program) Includes(verdict int) bool { return verdict >= 0 && p.roles[verdict] == Include }
