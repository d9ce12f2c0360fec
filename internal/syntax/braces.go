package syntax

import (
	"math"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
)

// A Word is a pattern with its braces read: text and braces in turn. a{b,c}d is
// the text a, a brace that lists the Words b and c, and the text d.
type Word []part

// A part is text, or a brace if brace is not nil.
type part struct {
	text  string
	pos   int // of the text in the pattern
	brace *brace
}

// A brace is a list such as {a,b}, or a sequence such as {1..9}.
type brace struct {
	pos, end int
	list     []Word
	sequence *sequence

	traits traits
	node   *Node // its alternatives, once parsed
	leaky  bool  // a branch leaves a bracket, a group or a quote open
}

// braceReader finds braces by bash's rule: a { opens one if a comma or ..
// follows at its own level, and then the next } at that level closes it.
type braceReader struct {
	text   string
	budget *tameglob.Budget

	// For each index, these give the next index at the same level of braces that
	// holds a separator (a comma or ..), a comma, and a }. len(text) means none.
	// Without them each { of "{{{{..." would search to the end of the pattern.
	separator, comma, closer []int32
	quoted                   []bool // the byte has a backslash before it
}

// braceByteCost is the steps for each byte of a pattern that has a brace: index
// makes four entries for it, at about two steps each.
const braceByteCost = 4 * 2

// partCost is the steps for adding a part to a word that is being spelled out.
// Its text is copied, which takes a step more for each eight bytes.
const partCost = 8

// ReadBraces finds the braces in a pattern.
func ReadBraces(pattern string, m *meter.Meter) (Word, error) {
	if strings.IndexByte(pattern, '{') < 0 {
		return Word{{text: pattern}}, nil
	}
	if !m.Steps(braceByteCost * len(pattern)) {
		return nil, m.Err()
	}
	r := braceReader{text: pattern, budget: m.Budget}
	r.index()
	return r.word(0, len(pattern), 0)
}

// index fills in the tables, from the end of the pattern to its start.
func (r *braceReader) index() {
	s, n := r.text, len(r.text)
	r.quoted = make([]bool, n+1)
	for i := 0; i < n; i++ {
		if s[i] == '\\' {
			i++
			r.quoted[i] = true
		}
	}
	all := make([]int32, 3*(n+1))
	r.separator, r.comma, r.closer = all[:n+1], all[n+1:2*n+2], all[2*n+2:]
	r.separator[n], r.comma[n], r.closer[n] = int32(n), int32(n), int32(n)
	for i := n - 1; i >= 0; i-- {
		from := i + 1
		if s[i] == '{' && !r.quoted[i] { // skip the pair, or everything if it has no end
			from = min(int(r.closer[i+1])+1, n)
		}
		r.separator[i], r.comma[i], r.closer[i] = r.separator[from], r.comma[from], r.closer[from]
		switch {
		case r.quoted[i]:
		case s[i] == '}':
			r.closer[i] = int32(i)
		case s[i] == ',':
			r.separator[i], r.comma[i] = int32(i), int32(i)
		case strings.HasPrefix(s[i:], "..") && !strings.HasPrefix(s[i:], "..}"):
			r.separator[i] = int32(i)
		}
	}
}

// word reads text[from:to], which lies inside depth braces.
func (r *braceReader) word(from, to, depth int) (Word, error) {
	var w Word
	plain, fresh := from, from // where text, and the search for a brace, began
	for i := from; i < to; i++ {
		if r.text[i] != '{' || r.quoted[i] {
			continue
		}
		end := int(r.closer[r.separator[i+1]])
		if end >= to || r.text[i+1] == '}' && (i == fresh || isBlank(r.text[i-1])) { // bash leaves {} alone there, for find -exec
			continue
		}
		b, err := r.brace(i, end, depth+1)
		if err != nil {
			return nil, err
		}
		if b != nil {
			w = append(w, part{text: r.text[plain:i], pos: plain}, part{brace: b})
			plain = end + 1
		}
		i, fresh = end, end+1
	}
	return append(w, part{text: r.text[plain:to], pos: plain}), nil
}

func isBlank(c byte) bool { return c == ' ' || c == '\t' || c == '\n' }

// brace reads what lies between open and end. It returns nil for text that is
// neither a list nor a sequence.
func (r *braceReader) brace(open, end, depth int) (*brace, error) {
	b := &brace{pos: open, end: end + 1}
	if !r.hasComma(open, end) {
		if b.sequence = readSequence(r.text[open+1 : end]); b.sequence == nil {
			return nil, nil
		}
	}
	if err := r.budget.Charge(tameglob.MaxNesting, depth); err != nil {
		return nil, err
	}
	for from := open + 1; b.sequence == nil && from <= end; {
		to := min(int(r.comma[from]), end)
		w, err := r.word(from, to, depth)
		if err != nil {
			return nil, err
		}
		b.list, from = append(b.list, w), to+1
	}
	b.traits = b.findTraits()
	return b, nil
}

// hasComma reports whether an unquoted comma lies in the range, at any level.
func (r *braceReader) hasComma(from, to int) bool {
	for i := from; i < to; i++ {
		if r.text[i] == ',' && !r.quoted[i] {
			return true
		}
	}
	return false
}

// HasBraces reports whether w stands for anything but its own text.
func (w Word) HasBraces() bool { return len(w) > 1 }

// Size returns how many words w stands for and about how many bytes they take
// together, without building any. Both stop at the largest int.
func (w Word) Size() (words, bytes int) {
	n, b := w.size()
	return clamp(n), clamp(b)
}

// clamp converts a size to an int. One that is near overflow becomes the largest.
func clamp(f float64) int {
	if f < math.MaxInt/2 {
		return int(f)
	}
	return math.MaxInt
}

func (w Word) size() (words, bytes float64) {
	words = 1
	for _, p := range w {
		n, b := 1.0, float64(len(p.text))
		if p.brace != nil {
			n, b = p.brace.size()
		}
		// The cap keeps products finite.
		words, bytes = min(words*n, 1e30), min(bytes*n+b*words, 1e30)
	}
	return words, bytes
}

func (b *brace) size() (words, bytes float64) {
	if b.sequence != nil {
		words = float64(b.sequence.last()) + 1
		return words, words * float64(b.sequence.longest())
	}
	for _, w := range b.list {
		n, size := w.size()
		words, bytes = words+n, bytes+size
	}
	return words, bytes
}

// branches yields each alternative of the brace.
func (b *brace) branches(yield func(Word) bool) {
	if b.sequence == nil {
		for _, w := range b.list {
			if !yield(w) {
				return
			}
		}
		return
	}
	for i := uint64(0); yield(Word{{text: b.sequence.item(i), pos: b.pos}}) && i < b.sequence.last(); {
		i++
	}
}

// Spell yields the words that w stands for, in the shell's order. It stops
// early if the meter does.
func (w Word) Spell(m *meter.Meter, yield func(string) bool) {
	spell(m, nil, w, nil, yield)
}

// pending is what remains to be spelled after the word at hand.
type pending struct {
	word Word
	next *pending
}

// spell yields text followed by each word of w and then of rest, and reports
// whether to go on.
func spell(m *meter.Meter, text []byte, w Word, rest *pending, yield func(string) bool) bool {
	for {
		for len(w) == 0 {
			if rest == nil {
				return yield(string(text))
			}
			w, rest = rest.word, rest.next
		}
		p := w[0]
		if w = w[1:]; !m.Steps(partCost + len(p.text)/8) {
			return false
		}
		if p.brace == nil {
			text = append(text, p.text...)
			continue
		}
		after := &pending{w, rest}
		for branch := range p.brace.branches {
			if !spell(m, text, branch, after, yield) {
				return false
			}
		}
		return true
	}
}
