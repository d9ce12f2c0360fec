package syntax

import (
	"slices"

	"github.com/tameglob/tameglob"
)

// group reads the group whose operator is in[i], and returns the index after it.
// closed is false if nothing closes it. spell is true if a brace may decide where
// it ends, so that the caller has to spell that brace out.
func (p *parser) group(in []symbol, i int) (node Node, next int, closed, spell bool) {
	ends, closed, spell := p.branchEnds(in, i+2)
	if spell || !closed {
		return node, i, false, spell || slices.ContainsFunc(in[i:], symbol.isBrace)
	}
	next = ends[len(ends)-1] + 1
	op := in[i].char
	// *({a,b}) is *(a) or *(b), which is less than *(a|b). So with !( and +(.
	if op != '@' && op != '?' && slices.ContainsFunc(in[i:next], symbol.isBrace) {
		if p.checkProduct(in[i:next]) {
			node = p.spellOut(in[i:next])
		}
		return node, next, true, false
	}
	node = Node{Kind: Group, Rune: op, Pos: in[i].pos}
	inside, leaked := p.inside, p.leaked
	p.depth, p.inside = p.depth+1, true
	from := i + 2
	for _, to := range ends {
		if p.charge(tameglob.MaxNesting, p.depth) {
			node.Branches = append(node.Branches, p.seq(in[from:to]))
		}
		from = to + 1
	}
	p.depth, p.inside, p.leaked = p.depth-1, inside, leaked
	return node, next, true, false
}

// branchEnds finds the | signs and the ) of the group whose first branch starts
// at in[from]. Other parentheses pair up, and those in brackets do not count.
// Like bash, it takes any [ to open a bracket, even one that never closes.
func (p *parser) branchEnds(in []symbol, from int) (ends []int, closed, spell bool) {
	parens := 0
	first := -1    // inside a bracket, the index of its first member
	var inner rune // inside [:name:], [.name.] or [=c=], the sign that ends it
	i := from
	defer func() { p.spend(2 * (i - from)) }()
	for ; i < len(in); i++ {
		var after rune
		if i+1 < len(in) {
			after = in[i+1].char
		}
		switch c := in[i].char; {
		case c < 0:
			if first >= 0 || p.braces[^c].traits&structural != 0 {
				return nil, false, true
			}
		case c == '\\':
			if i++; after < 0 {
				return nil, false, true
			}
		case c == '[' && first < 0:
			if first = i + 1; after == '!' || after == '^' {
				first++
			}
		case c == '[':
			if after == ':' || after == '.' || after == '=' {
				inner = after
			}
		case c == ']' && first >= 0:
			if inner != 0 && in[i-1].char == inner {
				inner = 0
			} else if i != first {
				first = -1
			}
		case first >= 0:
		case c == '(':
			parens++
		case c == ')' && parens > 0:
			parens--
		case c == ')':
			return append(ends, i), true, false
		case c == '|' && parens == 0:
			ends = append(ends, i)
		}
	}
	return nil, false, false
}

// literalTail appends an unclosed group and all after it as plain characters,
// backslashes included, as bash compares them: @(a* matches only itself.
func (p *parser) literalTail(out Seq, in []symbol) Seq {
	p.leaked = true
	for i, s := range in {
		node := p.literal(s, 0)
		if i == 0 {
			node.Flags |= Unclosed
		}
		out = append(out, node)
	}
	return out
}
