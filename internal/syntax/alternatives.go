package syntax

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
)

// This file decides whether a brace can stay in the tree as a Choice, or has to
// be spelled out. It can stay if its branches, and the text around it, mean the
// same parsed apart as parsed together. That is so for *.{c,h}. It is not for
// {@,!}(a), where a branch and what follows make a group, nor for {[a,b}], where
// they make a bracket.

// traits say how the words of a brace could join the syntax around it.
type traits uint8

const (
	maybeEmpty     traits = 1 << iota
	startsParen           // a word may start with (
	endsInOperator        // a word may end in one of ?*+@!
	structural            // a word may hold a bracket, a parenthesis, a | or an open quote
)

// findTraits works out the traits of a brace from those of the braces inside it.
func (b *brace) findTraits() traits {
	if s := b.sequence; s != nil {
		if s.letters && (s.from <= 'Z') != (s.to <= 'Z') { // [ \ ] lie between Z and a
			return structural
		}
		return 0
	}
	var all traits
	for _, w := range b.list {
		so := maybeEmpty // the traits of the word so far
		for _, p := range w {
			t := textTraits(p.text)
			if p.brace != nil {
				t = p.brace.traits
			}
			if so&maybeEmpty == 0 {
				t &^= startsParen
			}
			if t&maybeEmpty == 0 {
				so &^= maybeEmpty | endsInOperator
			}
			so |= t &^ maybeEmpty
		}
		all |= so
	}
	return all
}

// textTraits returns the traits of text that has no brace in it.
func textTraits(text string) (t traits) {
	if text == "" {
		return maybeEmpty
	}
	if text[0] == '(' {
		t |= startsParen
	}
	if isOperator(rune(text[len(text)-1])) {
		t |= endsInOperator
	}
	if strings.ContainsAny(text, "[]()|") {
		t |= structural
	}
	return t
}

// opensGroupAcrossBrace reports whether in[i] could be, or end in, a group's
// operator with a brace between it and its parenthesis, as in {@,!}(a).
func (p *parser) opensGroupAcrossBrace(in []symbol, i int) bool {
	if len(p.braces) == 0 || !p.Groups || p.NoGlob {
		return false
	}
	if c := in[i].char; !isOperator(c) && (c >= 0 || p.braces[^c].traits&endsInOperator == 0) {
		return false
	}
	for j := i + 1; j < len(in) && p.spend(1); j++ {
		if !in[j].isBrace() {
			return in[j].char == '(' && in[j-1].isBrace()
		}
		t := p.braces[^in[j].char].traits
		if t&startsParen != 0 || t&maybeEmpty == 0 {
			return t&startsParen != 0
		}
	}
	return false
}

// nodesPerDigit bounds the size of a compact sequence. Each digit of its longest
// item adds about two branches, each of up to 20 nodes, as an int64 has 19
// digits and a sign.
const nodesPerDigit = 2 * 20

// choice parses each branch of a brace by itself. That is wrong, and spell is
// set, if a branch leaves something open for the text after the brace to close.
func (p *parser) choice(s symbol) (node Node, spell bool) {
	b, levels := p.braces[^s.char], 1+int(s.spelled)
	if b.node == nil && !b.leaky {
		node = Node{Kind: Choice, Pos: int32(b.pos)}
		leaked := p.leaked
		p.depth, p.leaked = p.depth+levels, false
		p.charge(tameglob.MaxNesting, p.depth)
		if s := b.sequence; s != nil && s.compact() {
			if p.spend(copyCost * nodesPerDigit * s.longest()) {
				node.Branches = s.digits()
			}
		} else if s == nil || p.chargeWords(b) {
			for w := range b.branches {
				if p.err != nil {
					break
				}
				node.Branches = append(node.Branches, p.seq(p.symbols(nil, w)))
			}
		}
		b.node, b.leaky = &node, p.leaked
		p.depth, p.leaked = p.depth-levels, leaked
	}
	return *b.node, b.leaky
}

// chargeWords charges for building every branch of a brace.
func (p *parser) chargeWords(b *brace) bool {
	if b.sequence == nil {
		return p.charge(tameglob.MaxBraceWords, len(b.list))
	}
	words, bytes := b.size()
	return p.charge(tameglob.MaxBraceWords, clamp(words)) && p.spend(clamp(bytes*copyCost/2))
}

// checkProduct reports whether the budget allows spelling out every brace in
// the symbols, so that a hopeless case is refused before any work.
func (p *parser) checkProduct(in []symbol) bool {
	var w Word
	for _, s := range in {
		if s.isBrace() {
			w = append(w, part{brace: p.braces[^s.char]})
		}
	}
	if words, _ := w.Size(); words > p.meter.Left(tameglob.MaxBraceWords) {
		return p.charge(tameglob.MaxBraceWords, words)
	}
	return p.err == nil
}

// spellOut parses the symbols once for each branch of the first brace in them.
func (p *parser) spellOut(in []symbol) Node {
	node := Node{Kind: Choice, Pos: in[0].pos, End: in[len(in)-1].end}
	at := slices.IndexFunc(in, symbol.isBrace)
	b := p.braces[^in[at].char]
	if !p.chargeWords(b) {
		return node
	}
	for w := range b.branches {
		text := p.symbols(slices.Clone(in[:at]), w)
		for i := at; i < len(text); i++ {
			text[i].spelled = in[at].spelled + 1
		}
		if text = append(text, in[at+1:]...); !p.spend(copyCost * len(text)) {
			break
		}
		node.Branches = append(node.Branches, p.seq(text))
	}
	return node
}
