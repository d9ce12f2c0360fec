package shortcut

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Set tests paths against many rules, of which the last that matches decides,
// in a time that hardly grows with their number.
//
// A rule with no wildcard goes in a table of whole paths. The others make a tree
// of levels, one for each way in which a rule can start. For "**/*.o", "src/*.c"
// and "src/gen/**" that is
//
//	top      directories {src}
//	  **     files {*.o}
//	  src    files {*.c}, directories {gen}
//	    gen
//	      ** files {*}
//
// A path goes down the tree by looking up its names, and down several branches if
// several patterns match one name.
//
// Every rule is in the tree, but one that it cannot hold exactly, such as
// "src/!(a).c", is there as something that matches more: "src/*.c". If such a
// rule could decide, the answer is Unsure.
//
// Call Add for each rule and then Finish. From then on it never changes.
type Set struct {
	names    Names
	paths    Table   // of whole paths; a value is a rank
	levels   []level // levels[0] is unused, so that 0 is none
	last     rank    // of the rule added last
	globStar bool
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
	return &Set{names: Names{Fold: fold, Sets: true}, levels: make([]level, absolute+1), last: nextRank | certain, globStar: globStar}
}

// Add adds a rule. The caller looks at the meter's error.
func (s *Set) Add(seq syntax.Seq, rule Rule, m *meter.Meter) {
	if rule.Includes != (s.last&includes != 0) {
		s.last = s.last ^ includes + nextRank
	}
	words := []syntax.Seq{seq}
	if slices.ContainsFunc(seq, isChoice) {
		if spelled := (speller{groups: true, most: maxRuleWords, meter: m}).spell(seq); spelled != nil {
			words = spelled
		}
	}
	for _, word := range words {
		s.addWord(word, rule, m)
	}
}

// maxRuleWords is the most words that the braces of one rule are spelled out to.
// It keeps a rule's cost in proportion to its length.
const maxRuleWords = 12

// addWord adds a rule, or one of the words that its braces spell.
func (s *Set) addWord(word syntax.Seq, rule Rule, m *meter.Meter) {
	if len(word) == 0 || !m.Steps(2*len(word)) {
		return
	}
	if !rule.Covers && s.isCleanPath(word) {
		m.Steps(AddCost)
		value, _ := s.names.Add(&s.paths, word, false, false)
		*value = s.last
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
			s.levels[at].highest, name = s.last, name[:1] // a/** is a/**/*, for a path with no slash at its end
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

func (s *Set) add(t *Table, name syntax.Seq, rule Rule, m *meter.Meter) (value *int32, exact bool) {
	before := len(s.names.entries)
	value, exact = s.names.Add(t, name, rule.SkipsHidden, false)
	m.Steps(findCost + AddCost*(len(s.names.entries)-before))
	return value, exact
}

// What adding to the tree costs, in steps.
const (
	findCost  = 32 // a segment looked up, whether or not it is new
	levelCost = 64 // twice the bytes of a level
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

// isCleanPath reports whether a word is plain text that spells a path in the one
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

// Finish makes the set ready for Test.
func (s *Set) Finish() { s.names.Finish() }

const (
	// longestPath is the longest path that a Set answers for.
	longestPath = 4096
	// mostSteps is when a Set gives up on a path. Rules such as **/a/**/a/**/a can
	// be reached in very many ways, which the automaton takes all at once.
	mostSteps = 4096
)

// Test returns what is known about a path, and the steps that it took.
func (s *Set) Test(path string) (answer Answer, steps int) {
	if len(path) > 2 && path[:2] == "./" && path[2] != '/' { // as find prints them
		path = path[2:]
	}
	if path == "" || len(path) > longestPath || path[len(path)-1] == '/' {
		return Unsure, 0
	}
	if s.names.Fold {
		return s.testFolded(path)
	}
	return s.test(path)
}

// testFolded is apart from Test so that only its callers pay for the space.
func (s *Set) testFolded(path string) (Answer, int) {
	var space [256]byte
	return s.test(s.names.Folded(path, space[:]))
}

func (s *Set) test(path string) (Answer, int) {
	d := descent{Set: s, path: path, hidden: -1, steps: len(path) / 4}
	top, from := int32(relative), 0
	if path[0] == '/' {
		top, from = absolute, 1
	}
	if (path[0] == '.' || hasOddSegment(path)) && !d.findHidden(from) {
		return Unsure, d.steps
	}
	if !s.paths.Empty() {
		d.steps += probeCost
		if e := s.names.find(s.paths.id, path); e != 0 {
			d.best = s.names.entries[e].value
		}
	}
	if s.levels[top].highest > d.best {
		d.base = lastSlash(path, len(path)) + 1
		d.visit(top, from)
	}
	switch {
	case d.best != 0 && d.best&certain == 0:
		return Unsure, d.steps
	case d.best&includes != 0:
		return Yes, d.steps
	}
	return No, d.steps
}

// A descent is one path on its way down the tree.
type descent struct {
	*Set
	path   string
	base   int // where its last name starts
	hidden int // where its last hidden directory starts, or -1
	best   rank
	steps  int
}

// givenUp is above every rank, so that it ends the descent, and is not certain.
const givenUp rank = 1 << 30

// findHidden sets d.hidden, and reports whether the path is clean from an offset
// on: it has no empty, . or .. segment.
func (d *descent) findHidden(from int) bool {
	for more := true; more; {
		var name string
		if name, _, more = strings.Cut(d.path[from:], "/"); name == "" || name == "." || name == ".." {
			return false
		}
		if name[0] == '.' && more {
			d.hidden = from
		}
		from += len(name) + 1
	}
	return true
}

// visit takes the path from an offset on, where a name starts, from a level.
func (d *descent) visit(at int32, from int) {
	l := &d.levels[at]
	if l.highest <= d.best {
		return
	}
	d.best = max(d.best, l.covers)
	if l.deepVisible != 0 {
		d.cross(l.deepVisible, from, true)
	}
	if l.deep != 0 {
		d.cross(l.deep, from, false)
	}
	if l.highest <= d.best {
		return
	}
	if from == d.base {
		d.finish(l)
	} else if !l.directories.Empty() {
		d.enter(l, from, indexSlash(d.path, from))
	}
}

// finish looks up the last name.
func (d *descent) finish(l *level) {
	if l.files.Empty() {
		return
	}
	var space [4]int32
	ranks, steps := d.names.Lookup(space[:0], l.files, d.path[d.base:])
	d.steps += steps
	for _, r := range ranks {
		if d.best = max(d.best, r); r == 0 {
			d.best = givenUp
		}
	}
}

// enter looks up the directory path[from:to], and goes on below it.
func (d *descent) enter(l *level, from, to int) {
	var space [4]int32
	levels, steps := d.names.Lookup(space[:0], l.directories, d.path[from:to])
	if d.steps += steps; d.steps > mostSteps {
		d.best = givenUp
	}
	for _, below := range levels {
		if below == 0 {
			d.best = givenUp
		}
		d.visit(below, to+1)
	}
}

// cross lets a ** take any number of directories from an offset on, and goes on
// after each number from the level that follows it.
func (d *descent) cross(at int32, from int, skipsHidden bool) {
	l := &d.levels[at]
	if l.highest <= d.best {
		return
	}
	d.best = max(d.best, l.covers)
	if !skipsHidden || d.hidden < from {
		d.finish(l)
	}
	if l.directories.Empty() {
		return
	}
	for from < d.base && l.highest > d.best {
		to := indexSlash(d.path, from)
		if d.enter(l, from, to); skipsHidden && d.path[from] == '.' {
			break
		}
		from = to + 1
	}
}
