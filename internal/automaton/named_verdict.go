package automaton

import "github.com/tameglob/tameglob/internal/meter"

// NamedVerdict is c.Verdict without the rules that match only because their
// last ** may stand for nothing. After "a/../", the rule "a/.." counts and the
// rule "a/../**" does not.
func (m *Machine) NamedVerdict(c Cursor, mt *meter.Meter) int {
	defer m.leave()
	s, st := m.enter(c.State(), mt), &m.store
	byGlobstar := map[*edge]bool{}
	note := func(n int32) {
		for i := st.nodes[n].first; i != 0 && st.nodes[n].globstar; i = st.edges[i].next {
			byGlobstar[&st.edges[i]] = true
		}
	}
	for _, n := range s.nodes {
		note(n)
	}
	verdict := -1
	st.closure(s, false, func(e *edge) {
		if e.kind == jumpEdge { // the closure comes to a node's edges after the jump to it
			note(e.to)
		} else if st.accepts(s, e) && (!byGlobstar[e] || !m.Includes(int(e.arg))) {
			verdict = max(verdict, int(e.arg))
		}
	})
	return verdict
}
