package shortcut

import (
	"slices"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Set tests paths against many rules, of which the last that matches decides,
// in a time that hardly grows with their number.
//
// Some rules are found by one lookup: see direct.go. The others make a tree of
// levels, one for each way in which a rule can start. For "**/*.o", "src*/*.c"
// and "src*/gen/**" that is
//
//	top      directories {src*}
//	  **     files {*.o}
//	  src*   files {*.c}, directories {gen}
//	    gen
//	      ** any file
//
// A path goes down the tree by looking up its names, and down several branches if
// several patterns match one name.
//
// Every rule is in the set, but one that it cannot hold exactly, such as
// "src/!(a).c", is there as something that matches more: "src/*.c". If such a
// rule could decide, the answer is Unsure.
//
// Call Add for each rule and then Finish. From then on it never changes.
type Set struct {
	// lastBytes says which bytes a path that is included can end with. For most
	// paths and small sets, that settles it.
	lastBytes [256]bool

	names    Names
	direct   direct
	levels   []level // levels[0] is unused, so that 0 is none
	last     rank    // of the rule added last
	globStar bool
	// picky says that an unclean path could match a rule that a descent does not
	// come upon: one of direct.go, or one with a .. segment.
	picky bool
	// yields says to leave to the automaton all that lastBytes does not settle.
	yields bool
}

// The levels at which paths start.
const (
	relative = 1
	absolute = 2
)

// A level is what the rules can do with the next name of a path.
type level struct {
	files       Table // for the last name; a value is a rank
	directories Table // for any other; a value is the level below
	// The levels after a ** here: one that enters hidden directories, and one
	// that does not.
	deep, deepVisible int32

	anyFile rank // the highest that ends with the ** before this level
	covers  rank // the highest that matches whatever follows
	highest rank // that can be found here or below
}

// A rank stands for a rule, so that the highest among those that match gives the
// answer. Neighbouring rules that all include, or that all do not, have the same
// rank: it does not matter which of them matches, so the first settles it.
type rank = int32

// The bits of a rank. Those above them count the changes between rules that
// include and rules that do not.
const (
	includes rank = 1 << iota
	certain       // the tree holds the rule exactly
	nextRank
)

// A Rule says how a pattern in a Set matches, and what it does.
type Rule struct {
	Includes    bool
	Covers      bool // it matches all below a directory that it matches
	SkipsHidden bool // its wildcards do not match a name's leading dot
}

// NewSet returns a set with no rules.
func NewSet(fold, globStar bool) *Set {
	s := &Set{names: Names{Fold: fold, Sets: true}, levels: make([]level, absolute+1), last: nextRank | certain, globStar: globStar}
	s.lastBytes['/'], s.lastBytes['.'] = true, true // a/ and a/. end as a does
	return s
}

// Add adds a rule. The caller looks at the meter's error.
func (s *Set) Add(seq syntax.Seq, rule Rule, m *meter.Meter) {
	if rule.Includes != (s.last&includes != 0) {
		s.last = s.last ^ includes + nextRank
	}
	words := []syntax.Seq{seq}
	if slices.ContainsFunc(seq, isChoice) {
		if expanded := (braceExpander{groups: true, most: maxRuleWords, meter: m}).expand(seq); expanded != nil {
			words = expanded
		}
	}
	for _, word := range words {
		s.addWord(word, rule, m)
	}
}

// maxRuleWords is the most words that the braces of one rule are expanded to.
// It keeps a rule's cost in proportion to its length.
const maxRuleWords = 12

// addWord adds a rule, or one of the words that its braces stand for.
func (s *Set) addWord(word syntax.Seq, rule Rule, m *meter.Meter) {
	if len(word) == 0 || !m.Steps(2*len(word)) {
		return
	}
	if rule.Includes {
		s.allowEnding(&word[len(word)-1])
	}
	if !rule.Covers && s.addDirect(word, rule, m) {
		return
	}
	at, r := int32(relative), s.last
	switch word[0].Kind {
	case syntax.Slash:
		at = absolute
	case syntax.Choice: // a branch may start with a slash
		s.cover(absolute, r&^certain)
	}
	for afterGlobstar := false; ; {
		s.levels[at].highest = s.last
		name, rest, more := word.CutSegment()
		word = rest
		switch {
		case slices.ContainsFunc(name, hasBraces):
			s.cover(at, r&^certain)
			return
		case isDots(name, 2): // no path that Test answers for has a ..
			s.picky = true
			return
		case len(name) == 0 || isDots(name, 1):
			if !more {
				// It matches directories with their slash. Test answers only for
				// what is below them.
				if afterGlobstar || at <= absolute {
					r &^= certain
				}
				if rule.Covers {
					s.cover(at, r)
				}
				return
			}
			continue
		case s.globStar && isGlobstar(name):
			if !afterGlobstar {
				at = s.deep(at, rule.SkipsHidden, m)
			}
			if afterGlobstar = true; more {
				continue
			}
			l := &s.levels[at]
			l.anyFile, l.highest = max(l.anyFile, r), s.last
			return
		}
		afterGlobstar = false
		if !more {
			value, exact := s.add(&s.levels[at].files, name, rule, m)
			if value == nil {
				s.cover(at, r&^certain)
				return
			}
			if !exact {
				r &^= certain
			}
			if *value = max(*value, r); !rule.Covers {
				return
			}
		}
		value, exact := s.add(&s.levels[at].directories, name, rule, m)
		if value == nil {
			s.cover(at, r&^certain)
			return
		}
		if !exact {
			r &^= certain
		}
		if *value == 0 {
			*value = s.newLevel(m)
		}
		if at = *value; !more {
			s.cover(at, r)
			return
		}
	}
}

// allowEnding adds to s.lastBytes for a rule that ends with a node.
func (s *Set) allowEnding(n *syntax.Node) {
	switch {
	case n.Kind == syntax.Slash:
	case n.Kind == syntax.Literal && n.Flags&syntax.Folded == 0:
		text := syntax.Append(make([]byte, 0, utf8.UTFMax), n.Rune)
		s.lastBytes[text[len(text)-1]] = true
	default:
		s.lastBytes = anyByte
	}
}

var anyByte = [256]bool(slices.Repeat([]bool{true}, 256))

func (s *Set) add(t *Table, name syntax.Seq, rule Rule, m *meter.Meter) (value *int32, exact bool) {
	before := len(s.names.entries)
	value, exact = s.names.Add(t, name, rule.SkipsHidden, false)
	m.Steps(findCost + AddCost*(len(s.names.entries)-before))
	return value, exact
}

// What adding to the tree costs, in steps.
const (
	findCost  = 32 // a segment looked up, whether or not it is new
	levelCost = 64 // the bytes of a level
)

// cover makes a rank match every path that comes to a level.
func (s *Set) cover(at int32, r rank) {
	l := &s.levels[at]
	l.covers, l.highest = max(l.covers, r), s.last
}

func (s *Set) newLevel(m *meter.Meter) int32 {
	m.Steps(levelCost)
	s.levels = append(s.levels, level{})
	return int32(len(s.levels) - 1)
}

// deep returns the level after a **.
func (s *Set) deep(at int32, skipsHidden bool, m *meter.Meter) int32 {
	field := func() *int32 {
		if skipsHidden {
			return &s.levels[at].deepVisible
		}
		return &s.levels[at].deep
	}
	if *field() == 0 {
		level := s.newLevel(m) // which may move the levels
		*field() = level
	}
	return *field()
}

// isCleanPath reports whether a word is plain text that writes a path in the one
// way that Test looks it up: with no empty, . or .. segment.
func (s *Set) isCleanPath(word syntax.Seq) bool {
	if word[0].Kind == syntax.Slash {
		word = word[1:]
	}
	for more := true; more; {
		var name syntax.Seq
		if name, word, more = word.CutSegment(); len(name) == 0 || isDots(name, 1) || isDots(name, 2) {
			return false
		}
		for i := range name {
			if !s.names.IsText(&name[i]) {
				return false
			}
		}
	}
	return true
}

// Finish makes the set ready for Test. few says that the rules are so few that the
// automaton will soon know all their states. It then takes a step for each byte of
// a path, and so is the faster unless the set can pass over most of the path.
func (s *Set) Finish(few bool) {
	s.names.Finish()
	s.yields = few && (s.names.searches() || slices.ContainsFunc(s.levels, func(l level) bool {
		return !s.levels[l.deep].directories.Empty() || !s.levels[l.deepVisible].directories.Empty()
	}))
}
