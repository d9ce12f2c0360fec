package syntax

// A Border says on which sides of some nodes a segment of the path can end. The
// stars of {a/,b}**/c have a border on both sides, so they can be a **; those of
// b**/c have one only after them.
type Border struct{ Before, After bool }

// Borders finds where segments can end, for at least one choice of branches in
// the braces. It looks at each brace once. The zero value is ready to use.
type Borders struct{ known map[*Seq]sides }

// sides says what the words of a node can look like from outside.
type sides struct {
	startsSlash, endsSlash bool // some word starts, or ends, with a slash
	empty                  bool // some word is empty
}

// Of returns the border of each node of a seq that has the border outer.
func (b *Borders) Of(seq Seq, outer Border) []Border {
	out := make([]Border, len(seq))
	for i := range seq {
		s := b.sides(&seq[i])
		out[i].Before, outer.Before = outer.Before, s.endsSlash || s.empty && outer.Before
	}
	for i := len(seq) - 1; i >= 0; i-- {
		s := b.sides(&seq[i])
		out[i].After, outer.After = outer.After, s.startsSlash || s.empty && outer.After
	}
	return out
}

func (b *Borders) sides(n *Node) sides {
	if n.Kind != Choice || len(n.Branches) == 0 {
		return sides{startsSlash: n.Kind == Slash, endsSlash: n.Kind == Slash}
	}
	all, ok := b.known[&n.Branches[0]]
	if ok {
		return all
	}
	for _, branch := range n.Branches {
		so := sides{empty: true}
		for i := range branch {
			s := b.sides(&branch[i])
			so = sides{so.startsSlash || so.empty && s.startsSlash, s.endsSlash || s.empty && so.endsSlash, so.empty && s.empty}
		}
		all = sides{all.startsSlash || so.startsSlash, all.endsSlash || so.endsSlash, all.empty || so.empty}
	}
	if b.known == nil {
		b.known = map[*Seq]sides{}
	}
	b.known[&n.Branches[0]] = all
	return all
}

// Stars returns the length of the run of stars that starts at s[i].
func (s Seq) Stars(i int) int {
	n := 0
	for i+n < len(s) && s[i+n].Kind == Star {
		n++
	}
	return n
}
