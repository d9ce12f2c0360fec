package syntax

import (
	"cmp"
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
)

// A Span is the bytes of a pattern from Pos up to End.
type Span struct{ Pos, End int32 }

// Wildcards returns, in order, the spans of the wildcards, groups and braces
// that lie inside no other. A run of stars is one. So are braces and whatever
// they cut through, as in {@,!}(a) or [{a,b}]. The nodes are what Parse made of
// the pattern under the config.
func Wildcards(pattern string, config Config, nodes Seq, m *meter.Meter) ([]Span, error) {
	var braces []Span
	if config.Braces {
		word, err := ReadBraces(pattern, m)
		if err != nil {
			return nil, err
		}
		for _, p := range word {
			if p.brace != nil {
				braces = append(braces, Span{int32(p.brace.pos), int32(p.brace.end)})
			}
		}
	}
	all := nodes.appendWildcards(slices.Clone(braces), braces)
	slices.SortFunc(all, func(a, b Span) int { return cmp.Compare(a.Pos, b.Pos) })
	merged := all[:0]
	for _, s := range all {
		if n := len(merged); n > 0 && s.Pos < merged[n-1].End {
			merged[n-1].End = max(merged[n-1].End, s.End)
		} else {
			merged = append(merged, s)
		}
	}
	return merged, nil
}

// appendWildcards appends the spans of the wildcards that reach outside the
// braces, which are in order. It may append one several times.
func (s Seq) appendWildcards(spans, braces []Span) []Span {
	for i := range s {
		n := &s[i]
		b, _ := slices.BinarySearchFunc(braces, n.End, func(b Span, end int32) int { return cmp.Compare(b.End, end) })
		switch {
		case n.Kind == Literal || n.Kind == Slash || b < len(braces) && braces[b].Pos <= n.Pos:
		case n.Kind == Choice: // spelled out, with a copy of the text around its braces in each branch
			for _, branch := range n.Branches {
				spans = branch.appendWildcards(spans, braces)
			}
		case n.Kind == Star && i > 0 && s[i-1].Kind == Star && s[i-1].End == n.Pos:
			spans[len(spans)-1].End = n.End
		default:
			spans = append(spans, Span{n.Pos, n.End})
		}
	}
	return spans
}
