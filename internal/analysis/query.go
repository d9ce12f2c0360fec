// Package analysis answers questions about all paths at once: how two lists of
// rules relate (compare.go), and which rules a list does not need (lint.go).
//
// Each comes down to a search for a path that some rules match and others do
// not. The automaton of a whole list can have a state for every subset of its
// rules, since it remembers each **/name/** that has matched. So a query
// (query.go) runs only the few rules that must match, checks the path that it
// finds against the whole list, and takes in another rule only when that has
// spoiled a path.
//
// To learn whether "*.c" ever decides in "*.c", "a*", "b*", it finds a.c, the
// first path that *.c matches. The list says that a* matches that too, so it asks
// again with a* banned, gets b.c, bans b* as well, and ends with c.c.
package analysis

import (
	"cmp"
	"slices"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A list is rules that can be run together or one by one.
type list struct {
	*rules.List
	whole   *automaton.Machine    // its own, so that the steps are the same on every run
	alone   []*automaton.Explorer // for each rule, once needed
	letters []rune                // nil until alphabet has been called, unless given
	meter   *meter.Meter
	err     error
}

func newList(l *rules.List, letters []rune, m *meter.Meter) *list {
	return &list{List: l, whole: automaton.NewMachine(l.Machine().Program), alone: make([]*automaton.Explorer, len(l.Rules())), letters: letters, meter: m}
}

// failed returns the limit or cancellation that has made answers worthless.
func (l *list) failed() error {
	if l.err != nil {
		return l.err
	}
	return l.meter.Err()
}

// parse returns the tree of a rule, or nil if the list has failed.
func (l *list) parse(index int) syntax.Seq {
	seq, err := l.Parse(index, l.meter)
	if l.err = cmp.Or(l.err, err); err != nil {
		return nil
	}
	return seq
}

// alphabet returns the letters for searches among the rules. They come from a
// program that has each of their characters and brackets, in any order.
func (l *list) alphabet() []rune {
	if l.letters != nil {
		return l.letters
	}
	var all syntax.Seq
	seen := map[[2]rune]bool{}
	var collect func(syntax.Seq)
	collect = func(seq syntax.Seq) {
		l.meter.Steps(4 * len(seq))
		for _, n := range seq {
			if key := [2]rune{n.Rune, rune(n.Flags & syntax.Folded)}; n.Kind == syntax.Literal && !seen[key] {
				seen[key], all = true, append(all, n)
			} else if n.Kind == syntax.Bracket {
				all = append(all, n)
			}
			for _, branch := range n.Branches {
				collect(branch)
			}
		}
	}
	for index := 0; index < len(l.alone) && l.failed() == nil; index++ {
		collect(l.parse(index))
	}
	if b := automaton.NewBuilder(automaton.Config{Mode: automaton.Name}, l.meter); b.Add(all, automaton.Include) == nil {
		l.letters = automaton.Alphabet(l.meter, b.Program())
	}
	return l.letters
}

// A rule is one rule of a list.
type rule struct {
	*list
	index int
}

// explorer returns the rule's own automaton, or nil if the list has failed.
func (r rule) explorer() *automaton.Explorer {
	if r.alone[r.index] == nil && r.failed() == nil {
		b := automaton.NewBuilder(r.Config(), r.meter)
		if b.Add(r.parse(r.index), r.whole.Role(r.index)) == nil && r.failed() == nil {
			r.alone[r.index] = automaton.NewExplorer(b.Program(), r.alphabet(), r.meter)
		}
	}
	return r.alone[r.index]
}

// A ban names the rules of a list that must not match: those that it applies to.
type ban struct {
	*list
	applies func(index int) bool
}

// noPath sorts after the key of any path.
const noPath = "\xff"

// find returns the first path that all of matching match and no banned rule
// does, if its sort key is below bound. Otherwise it returns "", and enough of
// the banned rules to show that there is none.
func find(matching []rule, bound string, bans ...ban) (path string, avoided []rule) {
search:
	for {
		if path = first(matching, avoided); path == "" || automaton.SortKey(path) >= bound {
			return "", avoided
		}
		for _, b := range bans {
			for _, index := range slices.Backward(b.whole.Rules(b.whole.Run(path, b.meter), b.meter)) {
				if b.applies(index) {
					avoided = append(avoided, rule{b.list, index})
					continue search
				}
			}
		}
		return path, nil
	}
}

// first returns the first path that all of matching match and none of avoided,
// or "".
func first(matching, avoided []rule) (found string) {
	var sides []*automaton.Explorer
	for _, r := range slices.Concat(matching, avoided) {
		if sides = append(sides, r.explorer()); r.failed() != nil {
			return ""
		}
	}
	automaton.Search(automaton.Goal{
		Found: func(states []*automaton.State, path func() string) bool {
			for i, s := range states {
				if (s.Verdict() >= 0) != (i < len(matching)) {
					return false
				}
			}
			found = path()
			return true
		},
		Promising: func(states []*automaton.State) bool {
			return !slices.ContainsFunc(states[:len(matching)], (*automaton.State).Dead) &&
				!slices.ContainsFunc(states[len(matching):], (*automaton.State).Covered)
		},
	}, sides...)
	return found
}
