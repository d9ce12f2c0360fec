package syntax

import (
	"math"
	"slices"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
)

// What parsing costs, in steps for each character. A copy made by spelling out
// braces costs far more than its time: under the default limits that caps the
// copies at about a million nodes, or 50 MiB.
const (
	parseCost = 16
	copyCost  = 400
)

// A symbol is a character of the pattern, or a whole brace: a{b,c} is two.
type symbol struct {
	char     rune  // if negative, the brace parser.braces[^char]
	pos, end int32 // its bytes in the pattern
	spelled  int32 // how many braces around it have been spelled out, for MaxNesting
}

func (s symbol) isBrace() bool { return s.char < 0 }

// A parser turns symbols into nodes. After its first error, which is a limit,
// every method returns early and what it returns means nothing.
type parser struct {
	Config
	meter  *meter.Meter
	braces []*brace
	depth  int  // how many groups and braces are open
	inside bool // some group is open, so a slash does not end a bracket
	// leaked is set when a bracket, a group or a backslash is left open. In a
	// branch of braces, text after them could close it: {[a,b}].
	leaked bool
	err    error
}

// Parse returns the tree of a pattern.
func Parse(pattern string, config Config, m *meter.Meter) (Seq, error) {
	seq, err := parse(pattern, config, m)
	return seq, meter.At(err, pattern)
}

// CheckLength returns an error if the pattern is longer than the limit.
func CheckLength(pattern string, m *meter.Meter) error {
	if err := m.Budget.Charge(tameglob.MaxPatternBytes, len(pattern)); err != nil {
		return err
	}
	if len(pattern) >= math.MaxInt32 { // positions are 32 bits
		return &tameglob.LimitError{Limit: tameglob.MaxPatternBytes, Value: math.MaxInt32 - 1}
	}
	return nil
}

func parse(pattern string, config Config, m *meter.Meter) (Seq, error) {
	if err := CheckLength(pattern, m); err != nil {
		return nil, err
	}
	word := Word{{text: pattern}}
	if config.Braces {
		var err error
		if word, err = ReadBraces(pattern, m); err != nil {
			return nil, err
		}
	}
	p := parser{Config: config, meter: m}
	seq := p.seq(p.symbols(make([]symbol, 0, len(pattern)), word))
	return seq, p.err
}

// spend counts steps and reports whether parsing may go on.
func (p *parser) spend(steps int) bool {
	if p.err == nil && !p.meter.Steps(steps) {
		p.err = p.meter.Err()
	}
	return p.err == nil
}

// charge charges a limit and reports whether parsing may go on.
func (p *parser) charge(limit tameglob.Limit, n int) bool {
	if p.err == nil {
		p.err = p.meter.Budget.Charge(limit, n)
	}
	return p.err == nil
}

// symbols appends the symbols of a word.
func (p *parser) symbols(out []symbol, w Word) []symbol {
	for _, part := range w {
		if b := part.brace; b != nil {
			out = append(out, symbol{char: ^rune(len(p.braces)), pos: int32(b.pos), end: int32(b.end)})
			p.braces = append(p.braces, b)
		}
		for i := 0; i < len(part.text); {
			r, n := rune(part.text[i]), 1
			if r >= 0x80 && (p.Bytes || p.Dialect == Git) {
				r += RawByte
			} else if r >= 0x80 {
				r, n = Decode(part.text[i:])
			}
			out = append(out, symbol{char: r, pos: int32(part.pos + i), end: int32(part.pos + i + n)})
			i += n
		}
	}
	return out
}

// seq parses symbols. Each case below reads what begins at in[i]. If a brace
// stands in its way, as in [{a,b}]x, it sets spell, and everything from in[i] on
// becomes one Choice, here between [a]x and [b]x.
func (p *parser) seq(in []symbol) Seq {
	if !p.spend(parseCost * (len(in) + 1)) {
		return nil
	}
	if p.depth > 0 && len(in) > 0 {
		deepest := slices.MaxFunc(in, func(a, b symbol) int { return int(a.spelled - b.spelled) })
		p.charge(tameglob.MaxNesting, p.depth+int(deepest.spelled))
	}
	out := make(Seq, 0, len(in))
	brackets := bracketReader{parser: p, in: in}
	for i := 0; i < len(in) && p.err == nil; {
		s, next := in[i], i+1
		node := Node{Pos: s.pos}
		spell := false
		switch c := s.char; {
		case p.opensGroupAcrossBrace(in, i):
			spell = true
		case s.isBrace():
			node, spell = p.choice(s)
		case c == '\\' && next < len(in):
			node, spell, next = p.literal(in[next], Quoted), in[next].isBrace(), next+1
			node.Pos = s.pos
		case c == '\\':
			p.leaked = true
			if node = p.literal(s, 0); p.Dialect != Bash {
				node = nothing(s)
			}
		case p.NoGlob:
			node = p.literal(s, 0)
		case p.Groups && isOperator(c) && next < len(in) && in[next].char == '(':
			var closed bool
			if node, next, closed, spell = p.group(in, i); !closed && !spell {
				return p.literalTail(out, in[i:])
			}
		case c == '*':
			node.Kind = Star
		case c == '?':
			node.Kind = Any
		case c == '[' && p.Dialect == Fnmatch:
			node, next = brackets.readFnmatch(i)
		case c == '[':
			node, next, spell = brackets.read(i)
		default:
			node = p.literal(s, 0)
		}
		if spell {
			return append(out, p.spellOut(in[i:]))
		}
		node.End = in[next-1].end
		out, i = append(out, node), next
	}
	return out
}

func isOperator(c rune) bool { return c == '?' || c == '*' || c == '+' || c == '@' || c == '!' }

// literal returns the node for a symbol that stands for itself.
func (p *parser) literal(s symbol, flags Flags) Node {
	if s.char == '/' && p.Paths {
		return Node{Kind: Slash, Flags: flags, Rune: '/', Pos: s.pos, End: s.end}
	}
	if p.Fold && hasCase(s.char) {
		if p.Dialect == Git && flags&Quoted != 0 && s.char != Fold(s.char) {
			return nothing(s) // git compares a quoted capital with the name's small letter
		}
		flags |= Folded
	}
	return Node{Flags: flags, Rune: s.char, Pos: s.pos, End: s.end}
}

// nothing returns a node that no character matches.
func nothing(s symbol) Node {
	return Node{Kind: Bracket, Flags: Unclosed, Class: new(Class), Pos: s.pos}
}

// Wild reports whether the nodes hold a wildcard or braces.
func (s Seq) Wild() bool {
	for i := range s {
		if s[i].Kind != Literal && s[i].Kind != Slash {
			return true
		}
	}
	return false
}
