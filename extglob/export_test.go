package extglob

// General returns a Matcher for the same pattern that always uses automata, so
// that tests can put each case to both ways of matching.
func (m *Matcher) General() *Matcher {
	general := &compiled{pattern: m.shared.pattern}
	if c := m.shared.compiled.Load(); c != nil {
		general.machines.nodes = c.machines.nodes
	}
	return newMatcher(general.pattern, general)
}

// Automata returns how many automata have been built for the pattern.
func (m *Matcher) Automata() (n int) {
	for r := range readings {
		if m.get().machines.built[r].Load() != nil {
			n++
		}
	}
	return n
}
