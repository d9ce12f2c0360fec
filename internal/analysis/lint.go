package analysis

import (
	"cmp"
	"iter"
	"slices"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// A Needless is a rule that its list can do without.
type Needless struct {
	Rule    int
	Decides bool  // some paths, but as they would be decided without it
	By      []int // if not, later rules that between them match all that it does
}

// Lint returns, in order, rules that can all go, after which no other can.
//
// A search settles any question about a rule, but at some 100,000 steps. So Lint
// first tries two cheaper things. A rule is needed if there is a path that shows
// it, and a guess at one (guess.go) usually does. A rule is needless if another
// matches all that it does, which is usually plain from their form (sketch.go).
func Lint(all *rules.List, m *meter.Meter) ([]Needless, error) { return lint(all, true, m) }

// lint is Lint, by searches alone unless quick is set.
func lint(all *rules.List, quick bool, m *meter.Meter) ([]Needless, error) {
	l := linter{
		list: newList(all, nil, m), quick: quick, facts: make([]facts, len(all.Rules())),
		crowds: map[*automaton.State][]int{}, catalogs: map[selection]catalog{},
	}
	var found []Needless
	// Taking out a rule can make a later one redundant, but not an earlier one.
	for _, check := range []func(index int) (Needless, bool){l.neverDecides, l.redundant} {
		for index, r := range all.Rules() {
			if l.facts[index].gone {
				continue
			}
			n, needless := check(index)
			if err := l.failed(); err != nil {
				return nil, meter.At(err, r.Pattern)
			}
			if l.facts[index].gone = needless; needless {
				found = append(found, n)
			}
		}
	}
	slices.SortFunc(found, func(a, b Needless) int { return cmp.Compare(a.Rule, b.Rule) })
	return found, nil
}

type linter struct {
	*list
	quick bool
	facts []facts // by rule
	// crowds keeps the rules that match in a state where they are many, as they are
	// if one rule is repeated a thousand times.
	crowds   map[*automaton.State][]int
	catalogs map[selection]catalog // each made when it is first needed
}

// facts are what the linter has learnt of a rule.
type facts struct {
	gone     bool // it was found to be needless
	literal  bool // it matches only its sample, perhaps as a directory
	sketched bool
	sketch   sketch
	sample   string
	decided  string // a path that it decides, if its sample is none
	clash    string // a sample of an earlier rule, which this one decides the other way
}

// factsCost is the steps for the facts of a rule: twice their 80 bytes.
const factsCost = 160

func (l *linter) sketch(index int) sketch {
	f := &l.facts[index]
	if !f.sketched {
		f.sketch, f.sketched = newSketch(l.parse(index), l.whole.Role(index), l.Config(), l.meter), true
	}
	return f.sketch
}

// disagree reports whether one of two rules includes and the other does not. -1,
// which is no rule, does not.
func (l *linter) disagree(a, b int) bool { return l.whole.Includes(a) != l.whole.Includes(b) }

func (l *linter) neverDecides(index int) (Needless, bool) {
	if l.quick {
		switch by, decides := l.guessOverruling(index); {
		case decides:
			return Needless{}, false
		case by > index:
			return Needless{Rule: index, By: []int{by}}, true
		}
	}
	matching := []rule{{l.list, index}}
	path, by := find(matching, noPath, ban{l.list, func(other int) bool { return other > index }})
	if path != "" {
		return Needless{}, false
	}
	// A rule that was taken in early may have been outdone by those after it.
	for i := len(by) - 2; i >= 0; i-- {
		if fewer := slices.Delete(slices.Clone(by), i, i+1); first(matching, fewer) == "" {
			by = fewer
		}
	}
	n := Needless{Rule: index}
	for _, r := range by {
		n.By = append(n.By, r.index)
	}
	slices.Sort(n.By)
	return n, true
}

// redundant looks for a path that the rule decides, and that would otherwise be
// decided the other way: by an earlier rule, or by there being none.
func (l *linter) redundant(index int) (Needless, bool) {
	f := &l.facts[index]
	if l.shows(f.sample, index) || l.shows(f.decided, index) || l.shows(f.clash, index) {
		return Needless{}, false
	}
	for under := range l.opponents(index) {
		matching := []rule{{l.list, index}}
		if under >= 0 {
			if l.showsBetween(index, under) {
				return Needless{}, false
			}
			matching = append(matching, rule{l.list, under})
		}
		spoils := func(other int) bool {
			return !l.facts[other].gone && (other > index || under < other && other < index && !l.disagree(other, index))
		}
		if path, _ := find(matching, noPath, ban{l.list, spoils}); path != "" || l.failed() != nil {
			return Needless{}, false
		}
	}
	return Needless{Rule: index, Decides: true}, true
}

// opponents yields the earlier rules that might decide a path of a rule the other
// way if that rule were gone, and -1 if there might be no rule to decide it.
func (l *linter) opponents(index int) iter.Seq[int] {
	return func(yield func(int) bool) {
		if !l.quick {
			for under := -1; under < index; under++ {
				if l.disagree(under, index) && (under < 0 || !l.facts[under].gone) && !yield(under) {
					return
				}
			}
			return
		}
		// An earlier rule that matches all of this one's paths hides those before it.
		// A later one that matches all but its hidden paths leaves only those to it.
		hiddenBy, onlyHidden := -1, false
		matching, own := l.matching(l.facts[index].sample), l.sketch(index)
		for _, other := range slices.Backward(matching) {
			switch {
			case !l.meter.Steps(1) || l.facts[other].gone || other == index:
			case other > index:
				onlyHidden = onlyHidden || l.sketch(other).contains(own.visiblePart(), l.meter)
			case hiddenBy < 0 && !l.disagree(other, index) && l.contains(other, index):
				hiddenBy = other
			}
		}
		if hiddenBy < 0 && l.disagree(-1, index) && !yield(-1) {
			return
		}
		for under := range l.catalog(selection{!l.whole.Includes(index), onlyHidden}).near(own, hiddenBy, index, l.meter) {
			if !l.facts[under].gone && !l.sketch(under).apart(own, l.meter) && !yield(under) {
				return
			}
		}
	}
}
