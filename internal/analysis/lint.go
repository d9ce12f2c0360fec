package analysis

import (
	"cmp"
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
func Lint(all *rules.List, m *meter.Meter) ([]Needless, error) {
	program, err := all.Program(false, m)
	if err != nil {
		return nil, err
	}
	l := linter{newList(all, automaton.Alphabet(m, program), m), make([]bool, len(all.Rules()))}
	var found []Needless
	// Taking out a rule can make a later one redundant, but not an earlier one.
	for _, check := range []func(index int) (Needless, bool){l.neverDecides, l.redundant} {
		for index, r := range all.Rules() {
			if l.gone[index] {
				continue
			}
			n, needless := check(index)
			if err := l.failed(); err != nil {
				return nil, meter.At(err, r.Pattern)
			}
			if l.gone[index] = needless; needless {
				found = append(found, n)
			}
		}
	}
	slices.SortFunc(found, func(a, b Needless) int { return cmp.Compare(a.Rule, b.Rule) })
	return found, nil
}

type linter struct {
	*list
	gone []bool // found to be needless
}

func (l linter) neverDecides(index int) (Needless, bool) {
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
func (l linter) redundant(index int) (Needless, bool) {
	agrees := func(other int) bool { return l.whole.Includes(other) == l.whole.Includes(index) }
	for under := -1; under < index && l.meter.Steps(4); under++ {
		if agrees(under) || under >= 0 && l.gone[under] {
			continue
		}
		matching := []rule{{l.list, index}}
		if under >= 0 {
			matching = append(matching, rule{l.list, under})
		}
		spoils := func(other int) bool {
			return !l.gone[other] && (other > index || under < other && other < index && agrees(other))
		}
		if path, _ := find(matching, noPath, ban{l.list, spoils}); path != "" {
			return Needless{}, false
		}
	}
	return Needless{Rule: index, Decides: true}, true
}
