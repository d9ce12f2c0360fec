package extglob

// General returns a Matcher for the same pattern that always uses automata, so
// that tests can put each case to both ways of matching.
func (m *Matcher) General() *Matcher {
	return &Matcher{&compiled{pattern: m.compiled.pattern, machines: machines{nodes: m.compiled.machines.nodes}}}
}

// Automata returns how many automata have been built for the pattern.
func (m *Matcher) Automata() (n int) {
	for r := range readings {
		if m.compiled.machines.built[r].Load() != nil {
			n++
		}
	}
	return n
}
