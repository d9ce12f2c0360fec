package rules

import (
	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/shortcut"
)

// Match reports whether the rules include path.
func (l *List) Match(path string) bool {
	if l.shortcut == nil {
		if l.set != nil {
			if answer, _ := l.set.Test(path); answer != shortcut.Unsure {
				return answer == shortcut.Yes
			}
		}
		return l.machine != nil && l.General(path, nil) // a zero Handle has none
	}
	candidates := l.shortcut.Candidates(path)
	if candidates == 0 {
		return false
	}
	if answer := l.shortcut.Try(path, candidates); answer != shortcut.Unsure {
		return answer == shortcut.Yes
	}
	if len(path) > 2 && path[:2] == "./" && path[2] != '/' && path[2] != '.' { // as find prints them
		return l.Match(path[2:])
	}
	// The automaton need not read what a ** takes.
	start, end := l.shortcut.Ends(path)
	return l.machine.Scan(l.machine.Run(start, nil), end, nil).Verdict() == 0
}

// General is Match by the automaton alone. The caller looks at the meter's error.
func (l *List) General(path string, m *meter.Meter) bool {
	return l.machine.Includes(l.machine.Verdict(path, m))
}

// Quick is Match if the answer takes no more than a step for each byte.
func (l *List) Quick(path string) (match, ok bool) {
	if l.shortcut != nil && l.shortcut.Linear {
		if answer := l.shortcut.Test(path); answer != shortcut.Unsure {
			return answer == shortcut.Yes, true
		}
	}
	verdict, ok := l.machine.Known(path)
	return l.machine.Includes(verdict), ok
}

// MatchBudget is Match under a budget, or under the default limits for nil.
func (l *List) MatchBudget(path string, budget *tameglob.Budget) (bool, error) {
	if l.set != nil {
		// The set gives up long before it could pass the default limit.
		answer, steps := l.set.Test(path)
		if (budget == nil || budget.Charge(tameglob.MaxMatchSteps, steps) == nil) && answer != shortcut.Unsure {
			return answer == shortcut.Yes, nil
		}
	}
	return meter.Match(path, budget, l.Quick, l.General)
}

// CanMatchBelow reports whether any path below dir might match.
func (l *List) CanMatchBelow(dir string) bool {
	if dir == "" {
		dir = "."
	}
	return l.machine.Step(l.machine.Run(dir, nil), '/', nil).State().Open()
}
