package analysis

import (
	"cmp"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// Witnesses are the first path, in the order of automaton.Search, that each of
// two lists alone includes and that both do. One that does not exist is "".
type Witnesses struct{ OnlyA, OnlyB, Both string }

// Patience is the steps worth spending on the product of two whole lists: a
// tenth of the default limit.
const Patience = 50_000_000

// Compare searches the product of the two automata. If that takes more than
// patience steps and there are several rules, it finds the remaining witnesses
// rule by rule. The answer is the same either way.
func Compare(a, b *rules.List, patience int, m *meter.Meter) (Witnesses, error) {
	pa, err := a.Program(false, m)
	if err != nil {
		return Witnesses{}, err
	}
	pb, err := b.Program(false, m)
	if err != nil {
		return Witnesses{}, err
	}
	letters := automaton.Alphabet(m, pa, pb)
	var w Witnesses
	wanted := [...]struct {
		inA, inB bool
		path     *string
	}{{true, false, &w.OnlyA}, {false, true, &w.OnlyB}, {true, true, &w.Both}}

	several := len(a.Rules()) > 1 || len(b.Rules()) > 1
	before, gaveUp := m.Budget.Used(tameglob.MaxMatchSteps), false
	automaton.Search(automaton.Goal{
		Found: func(s []*automaton.State, path func() string) bool {
			for _, want := range wanted {
				if *want.path == "" && want.inA == pa.Includes(s[0].Verdict()) && want.inB == pb.Includes(s[1].Verdict()) {
					*want.path = path()
				}
			}
			gaveUp = several && m.Budget.Used(tameglob.MaxMatchSteps)-before >= patience
			return gaveUp || w.OnlyA != "" && w.OnlyB != "" && w.Both != ""
		},
		Promising: func(s []*automaton.State) bool {
			a, b := s[0].Open(), s[1].Open()
			return a && w.OnlyA == "" || b && w.OnlyB == "" || a && b && w.Both == ""
		},
	}, automaton.NewExplorer(pa, letters, m), automaton.NewExplorer(pb, letters, m))
	if !gaveUp {
		return w, m.Err()
	}

	sideA, sideB := newSide(a, b, letters, m), newSide(b, a, letters, m)
	for _, want := range wanted {
		if *want.path == "" {
			*want.path = firstByRules(sideA.cases(want.inA), sideB.cases(want.inB))
		}
	}
	return w, cmp.Or(sideA.failed(), sideB.failed())
}

// A side is one of the lists in a comparison.
type side struct {
	*list
	twins  []int    // for each rule, the last that is the same in the other list, or -1
	bounds []string // for each rule, once known, the sort key of its first path
}

func newSide(own, other *rules.List, letters []rune, m *meter.Meter) *side {
	last := map[rules.Rule]int{}
	if own.ReadsLike(other) {
		for i, r := range other.Rules() {
			last[r] = i + 1
		}
	}
	s := &side{list: newList(own, letters, m), bounds: make([]string, len(own.Rules()))}
	for _, r := range own.Rules() {
		s.twins = append(s.twins, last[r]-1)
	}
	return s
}

// A verdictCase is one way for a list to come to a verdict: a rule with that
// verdict matches, and no later rule with the other does. For a path that is
// not included, the rule may be -1.
type verdictCase struct {
	*side
	index int
}

func (s *side) cases(included bool) (all []verdictCase) {
	for index := -1; index < len(s.Rules()); index++ {
		if s.whole.Includes(index) == included {
			all = append(all, verdictCase{s, index})
		}
	}
	return all
}

// bans reports whether a rule of the same list must not match.
func (c verdictCase) bans(other int) bool {
	return other > c.index && c.whole.Includes(other) != c.whole.Includes(c.index)
}

// contradicts reports whether c needs a rule that a case of the other list bans.
// It makes lists that differ in a few rules cheap to compare.
func (c verdictCase) contradicts(other verdictCase) bool {
	return c.index >= 0 && other.bans(c.twins[c.index])
}

// bound returns a sort key that no path of the case is below.
func (c verdictCase) bound() string {
	if c.index < 0 {
		return ""
	}
	if c.bounds[c.index] == "" {
		c.bounds[c.index] = noPath
		if path := first([]rule{{c.list, c.index}}, nil); path != "" {
			c.bounds[c.index] = automaton.SortKey(path)
		}
	}
	return c.bounds[c.index]
}

// pairCost is the steps for ruling out a pair of cases without a search: four tests
// of about 4 steps each.
const pairCost = 4 * 4

// firstByRules returns the first path that fits a case of each list, or "".
func firstByRules(casesA, casesB []verdictCase) (best string) {
	bound := noPath
	for _, a := range casesA {
		for _, b := range casesB {
			if !a.meter.Steps(pairCost) {
				return ""
			}
			if a.contradicts(b) || b.contradicts(a) || a.bound() >= bound || b.bound() >= bound {
				continue
			}
			var matching []rule
			for _, c := range []verdictCase{a, b} {
				if c.index >= 0 {
					matching = append(matching, rule{c.list, c.index})
				}
			}
			if path, _ := find(matching, bound, ban{a.list, a.bans}, ban{b.list, b.bans}); path != "" {
				best, bound = path, automaton.SortKey(path)
			}
		}
	}
	return best
}
