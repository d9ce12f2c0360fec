package automaton

import (
	"cmp"
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// maxLookups is how many names are worth looking up one by one. Beyond it, one
// listing is cheaper.
const maxLookups = 16

// planSize is the bytes of a Plan, without its text.
const planSize = 80

// A Plan says which entries of a directory can lead to a match. In src/, the rule
// "src/{a,b}.c" gives the Names a.c and b.c, and "src/test_*" gives List with the
// Prefix "test_".
type Plan struct {
	// List says that the directory must be listed. Otherwise only Names matter.
	List  bool
	Names []string
	// Prefix starts every name that matters.
	Prefix string
	// Deep says that everything below those names will be read too.
	Deep bool
	// Up and Here say that the segments .. and . lead on. No listing has them.
	Up, Here bool
}

// Plan returns the plan for the directory at which s stands. Equal states get
// the same *Plan until the cache is emptied.
func (m *Machine) Plan(s *State, mt *meter.Meter) *Plan {
	defer m.leave()
	if s = m.enter(s, mt); s.plan != nil {
		return s.plan
	}
	p, st := new(Plan), &m.store
	prunes := false
	st.closure(s, false, func(e *edge) {
		to := &st.nodes[e.to]
		if e.kind >= jumpEdge && e.kind != notEdge || e.kind == rootEdge {
			return
		}
		prunes = prunes || to.prunes
		if to.include > s.cover {
			p.Up, p.Here = p.Up || e.kind == upEdge, p.Here || e.kind == hereEdge
			p.Deep = p.Deep || e.kind == anyEdge && st.nodes[e.to-1].globstar // the loop's head
		}
	})
	names := literals{store: st, cover: s.cover, most: maxLookups}
	if p.List = !names.find(s.nodes, nil); p.List {
		var after []int32
		p.Prefix, after = names.prefix(s.nodes)
		p.Deep = !prunes && (p.Deep || names.starThenGlobstar(after))
	} else {
		p.Names = names.found
	}
	if len(s.tables) > 0 {
		st.planTables(p, s)
	}
	if mt.Err() == nil {
		s.plan = p
		st.size += planSize + len(p.Prefix)
		for _, name := range p.Names {
			st.size += 16 + len(name)
		}
	}
	return p
}

// Literals returns the names that the rules spell out for the directory at
// which s stands: all that can be found there if it may not be listed.
func (m *Machine) Literals(s *State, mt *meter.Meter) []string {
	defer m.leave()
	s = m.enter(s, mt)
	names := literals{store: &m.store, cover: s.cover, anyway: true}
	names.find(s.nodes, nil)
	return m.store.appendLiterals(names.found, s)
}

// literals searches the graph for names without wildcards.
type literals struct {
	*store
	cover  int32 // rules below this number are overruled
	most   int   // give up beyond this many names
	anyway bool  // never give up: pass wildcards by, and take letters as written
	found  []string
}

// A fork is what can come next within a name, by the ordinary edges. The names in
// the tables of a state are for the caller to add.
type fork struct {
	chars []edge // sorted by character
	ends  bool   // the name may end here
	wild  bool
}

func (l *literals) fork(nodes []int32) (f fork) {
	l.newVisit()
	stack := append(l.stack[:0], nodes...)
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; l.seen[n] == l.visit {
			continue
		}
		l.seen[n] = l.visit
		for i := l.nodes[n].first; i != 0 && l.meter.Steps(4*visitCost); i = l.edges[i].next {
			switch e := l.edges[i]; {
			case e.kind == endEdge:
				f.ends = f.ends || l.roles[e.arg] == Include && e.arg >= l.cover
			case e.kind > notEdge || e.kind == nameEdge || l.nodes[e.to].include <= l.cover:
			case e.kind == slashEdge:
				f.ends = true
			case e.kind == charEdge, e.kind == foldEdge && l.anyway:
				f.chars = append(f.chars, e)
			case e.kind == jumpEdge && e.flags&wild == 0:
				stack = append(stack, e.to)
			case e.kind != rootEdge && e.kind != upEdge && e.kind != hereEdge:
				f.wild = true
			}
		}
	}
	l.stack = stack
	slices.SortFunc(f.chars, func(a, b edge) int { return cmp.Compare(a.arg, b.arg) })
	return f
}

// split returns the targets of the edges for the first character, and the rest.
func split(chars []edge) (targets []int32, rest []edge) {
	for len(targets) < len(chars) && chars[len(targets)].arg == chars[0].arg {
		targets = append(targets, chars[len(targets)].to)
	}
	return targets, chars[len(targets):]
}

// find collects the names that start with name, and reports whether they are
// all that can match.
func (l *literals) find(nodes []int32, name []byte) bool {
	for l.meter.Steps(stateCost) {
		f := l.fork(nodes)
		if f.wild && !l.anyway {
			return false
		}
		// Braces can spell . and .. beside longer names; they are no entries.
		if f.ends && len(name) > 0 && string(name) != "." && string(name) != ".." {
			l.meter.Steps(4 * len(name))
			if l.found = append(l.found, string(name)); len(l.found) > l.most && !l.anyway {
				return false
			}
		}
		if len(f.chars) == 0 {
			return true
		}
		for chars := f.chars; ; {
			longer := syntax.Append(name, chars[0].arg)
			if nodes, chars = split(chars); len(chars) == 0 {
				name = longer
				break
			}
			if !l.find(nodes, longer) {
				return false
			}
		}
	}
	return false
}

// prefix returns the text that every name must start with, and the nodes after it.
func (l *literals) prefix(nodes []int32) (string, []int32) {
	var text []byte
	for l.meter.Steps(stateCost) {
		f := l.fork(nodes)
		if f.wild || f.ends && len(text) > 0 || len(f.chars) == 0 || f.chars[0].arg != f.chars[len(f.chars)-1].arg {
			break
		}
		text = syntax.Append(text, f.chars[0].arg)
		nodes, _ = split(f.chars)
	}
	return string(text), nodes
}

// starThenGlobstar reports whether a rule goes on from the nodes with */**.
func (l *literals) starThenGlobstar(nodes []int32) bool {
	follow := func(from []int32, want func(e edge) bool) (to []int32) {
		for _, n := range from {
			for i := l.nodes[n].first; i != 0 && l.meter.Steps(visitCost); i = l.edges[i].next {
				if e := l.edges[i]; want(e) && l.nodes[e.to].include > l.cover {
					to = append(to, e.to)
				}
			}
		}
		return to
	}
	nodes = follow(nodes, func(e edge) bool { return e.kind == jumpEdge && e.arg == starLabel })
	nodes = follow(nodes, func(e edge) bool { return e.kind == slashEdge })
	return len(follow(nodes, func(e edge) bool { return l.nodes[e.to].globstar })) > 0
}

// ClimbsBack reports whether a .. can follow a name or the root in an including
// rule, as in "*/../x". Then a walk can come to one file by two routes. A .. at
// the start, as in "../x", does not count.
func (p *Program) ClimbsBack() bool {
	if !slices.ContainsFunc(p.edges, func(e edge) bool { return e.kind == upEdge }) {
		return false
	}
	var stack []int32
	for _, e := range p.edges[1:] {
		if e.kind <= classEdge || e.kind == rootEdge || e.kind == notEdge {
			stack = append(stack, e.to)
		}
	}
	if p.names != nil {
		stack = append(stack, p.names.entrances...)
	}
	for seen := make([]bool, len(p.nodes)); len(stack) > 0; {
		n := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; seen[n] || p.nodes[n].include == 0 {
			continue
		}
		seen[n] = true
		for i := p.nodes[n].first; i != 0; i = p.edges[i].next {
			if e := p.edges[i]; e.kind == upEdge && p.nodes[e.to].include != 0 {
				return true
			} else if e.kind <= notEdge {
				stack = append(stack, e.to)
			}
		}
	}
	return false
}
