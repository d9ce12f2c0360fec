package rules

import (
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// Endings returns how the name of a file that the list includes can end, if that
// is quickly told.
func (l *List) Endings(m *meter.Meter) (endings syntax.Endings, ok bool) {
	const longRule = 1 << 10 // not worth parsing again
	for _, rule := range l.rules {
		if rule.Role != automaton.Include {
			continue
		}
		if len(rule.Pattern) > longRule {
			return nil, false
		}
		seq, err := syntax.Parse(rule.Pattern, l.syntax, m)
		if err != nil || !endings.Add(seq) {
			return nil, false
		}
	}
	return endings, true
}
