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
// **/go.mod counts as the third kind. A lookup finds only directories that are written
// as the rule's are, so a rule that has any makes a set picky.
type direct struct {
	paths   Table // a value is a rank
	parents Table // a value is a level that has only files, and that is not in the tree
	names   Table // a value is the first of a chain in below
	below   []belowRule

	highestPath, highestParent, highestName rank // in each table
}

// A belowRule is a rule dir/**/name, less its name.
type belowRule struct {
	dir         string // with its slash, or empty for **/name
	rank        rank
	next        int32 // another rule with that name, or 0
	skipsHidden bool
}

// addDirect adds a word if it is of one of those kinds, and reports whether it was.
func (s *Set) addDirect(word syntax.Seq, rule Rule, m *meter.Meter) bool {
	if s.isCleanPath(word) {
		m.Steps(AddCost)
		value, _ := s.names.Add(&s.direct.paths, word, false, false)
		*value, s.direct.highestPath, s.picky = s.last, s.last, true
		return true
	}
	dir, name := cutLastSegment(word)
	if len(dir) == 0 || len(name) == 0 || isDots(name, 1) || isDots(name, 2) || isGlobstar(name) || slices.ContainsFunc(name, hasBraces) {
		return false
	}
	if s.isCleanPath(dir) {
		s.picky = true
		return s.addInParent(dir, name, rule, m)
	}
	above, stars := cutLastSegment(dir)
	if !s.globStar || !isGlobstar(stars) || !s.isCleanPath(name) || len(dir) > len(stars) && (len(above) == 0 || !s.isCleanPath(above)) {
		return false
	}
	s.picky = s.picky || len(above) > 0
	return s.addBelow(dir[:len(dir)-len(stars)], name, rule, m)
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

// addBelow adds a rule dir/**/name or **/name. dir has its slash.
func (s *Set) addBelow(dir, name syntax.Seq, rule Rule, m *meter.Meter) bool {
	d := &s.direct
	if d.below == nil {
		d.below = make([]belowRule, 1) // so that 0 ends a chain
	}
	var text []byte
	folded, _ := s.names.simplify(dir)
	for i := range folded {
		text = syntax.Append(text, folded[i].Rune)
	}
	first, _ := s.add(&d.names, name, rule, m)
	at, length := *first, 0
	for ; at != 0 && (d.below[at].dir != string(text) || d.below[at].skipsHidden != rule.SkipsHidden); length++ {
		at = d.below[at].next
	}
	if m.Steps(levelCost + length*testCost); length == longestChain {
		return false // as when a thousand directories each want their Makefile
	}
	if at == 0 {
		d.below = append(d.below, belowRule{dir: string(text), next: *first, skipsHidden: rule.SkipsHidden})
		at = int32(len(d.below) - 1)
		*first = at
	}
	d.below[at].rank, d.highestName = s.last, s.last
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
		if r.rank > d.best && strings.HasPrefix(d.path, r.dir) && (r.dir != "" || d.path[0] != '/') && (!r.skipsHidden || d.hidden < len(r.dir)) {
			d.best = r.rank
		}
		at, d.steps = r.next, d.steps+testCost
	}
}
