package shortcut

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A descent takes a lookup for each directory of a path. Three common kinds of
// rule spell their directories out, so a Set keeps them out of its tree, and finds
// each kind by one lookup:
//
//	src/net/dial.go      by the whole path
//	src/net/*.go         by the path's directory, and then as in the tree
//	src/net/**/go.mod    by the path's last name, and then a look at its start
//
// A lookup finds only a path that is written as the rule is, so these make a set picky.
type direct struct {
	paths   Table // a value is a rank
	parents Table // a value is a level that has only files, and that is not in the tree
	names   Table // a value is the first of a chain in below
	below   []belowRule

	highestPath, highestParent, highestName rank // in each table
}

// A belowRule is a rule dir/**/name, less its name.
type belowRule struct {
	dir         string // with its slash
	rank        rank
	next        int32 // an earlier rule with that name, or 0
	length      uint8 // of the chain from here on
	skipsHidden bool
}

// longestBelow is the most rules with one name in a chain. With more, as when a
// thousand directories each want their Makefile, the tree is the quicker.
const longestBelow = 4

// addDirect adds a word if it is of one of those kinds, and reports whether it was.
func (s *Set) addDirect(word syntax.Seq, rule Rule, m *meter.Meter) bool {
	if s.isCleanPath(word) {
		m.Steps(AddCost)
		value, _ := s.names.Add(&s.direct.paths, word, false, false)
		*value, s.direct.highestPath = s.last, s.last
		return true
	}
	dir, name := cutLastSegment(word)
	if len(dir) == 0 || len(name) == 0 || isDots(name, 1) || isDots(name, 2) || isGlobstar(name) || slices.ContainsFunc(name, hasBraces) {
		return false
	}
	if s.isCleanPath(dir) {
		return s.addInParent(dir, name, rule, m)
	}
	dir, stars := cutLastSegment(dir)
	return s.globStar && isGlobstar(stars) && len(dir) > 0 && s.isCleanPath(dir) && s.isCleanPath(name) && s.addBelow(dir, name, rule, m)
}

// cutLastSegment returns what is before and after a word's last slash.
func cutLastSegment(word syntax.Seq) (dir, name syntax.Seq) {
	for i := range slices.Backward(word) {
		if word[i].Kind == syntax.Slash {
			return word[:i], word[i+1:]
		}
	}
	return nil, word
}

// addInParent adds the rule dir/name.
func (s *Set) addInParent(dir, name syntax.Seq, rule Rule, m *meter.Meter) bool {
	parent, _ := s.add(&s.direct.parents, dir, rule, m)
	if *parent == 0 {
		*parent = s.newLevel(m)
	}
	l := &s.levels[*parent]
	value, exact := s.add(&l.files, name, rule, m)
	if value == nil {
		return false
	}
	r := s.last
	if !exact {
		r &^= certain
	}
	*value, s.direct.highestParent = max(*value, r), s.last
	return true
}

// addBelow adds the rule dir/**/name.
func (s *Set) addBelow(dir, name syntax.Seq, rule Rule, m *meter.Meter) bool {
	d := &s.direct
	if d.below == nil {
		d.below = make([]belowRule, 1) // so that 0 ends a chain
	}
	first, _ := s.add(&d.names, name, rule, m)
	length := d.below[*first].length + 1
	if length > longestBelow {
		return false
	}
	var text []byte
	folded, _ := s.names.simplify(dir)
	for i := range folded {
		text = syntax.Append(text, folded[i].Rune)
	}
	m.Steps(levelCost)
	d.below = append(d.below, belowRule{string(text) + "/", s.last, *first, length, rule.SkipsHidden})
	*first, d.highestName = int32(len(d.below)-1), s.last
	return true
}

// lookInParent tries the rules like dir/name.
func (d *descent) lookInParent() {
	d.steps += probeCost + d.base/8
	if l := &d.levels[d.names.value(&d.direct.parents, d.path[:d.base-1])]; l.files.mayHave(d.marks) {
		d.finish(l)
	}
}

// lookBelow tries the rules like dir/**/name.
func (d *descent) lookBelow() {
	name := d.path[d.base:]
	d.steps += probeCost + len(name)/8
	for at := d.names.value(&d.direct.names, name); at != 0; {
		r := &d.direct.below[at]
		if strings.HasPrefix(d.path, r.dir) && (!r.skipsHidden || d.hidden < len(r.dir)) {
			d.best = max(d.best, r.rank)
		}
		at, d.steps = r.next, d.steps+testCost
	}
}
