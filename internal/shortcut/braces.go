package shortcut

import (
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

const (
	// maxNodes is the most nodes in a word that comes from braces. With maxShapes it
	// caps the work of building a Shortcut, which is not metered.
	maxNodes = 256
	// copyCost is the steps for copying a node into a word.
	copyCost = 4
)

// ExpandBraces returns the words that a pattern's braces stand for: a{b,c} gives ab and
// ac. It returns nil if there are more than most, or if one is too long.
func ExpandBraces(seq syntax.Seq, most int, m *meter.Meter) []syntax.Seq {
	return braceExpander{most: most, meter: m}.expand(seq)
}

// A braceExpander expands braces.
type braceExpander struct {
	groups bool // and groups such as @(a|b), which match the same
	most   int  // words
	meter  *meter.Meter
}

func (s braceExpander) expand(seq syntax.Seq) []syntax.Seq {
	return s.extend([]syntax.Seq{nil}, seq, false)
}

// extend appends seq to each word, making more words at each choice. It returns
// nil if they get too many or too long.
func (s braceExpander) extend(words []syntax.Seq, seq syntax.Seq, inGroup bool) []syntax.Seq {
	for len(seq) > 0 {
		n := slices.IndexFunc(seq, func(n syntax.Node) bool {
			return n.Kind == syntax.Choice || s.groups && isChoice(n) || n.Kind == syntax.Slash && inGroup
		})
		if n < 0 {
			n = len(seq)
		}
		for i, word := range words {
			if len(word)+n > maxNodes || !s.meter.Steps(copyCost*(len(word)+n+1)) {
				return nil
			}
			if words[i] = seq[:n]; len(word) > 0 {
				words[i] = slices.Concat(word, seq[:n])
			}
		}
		if n == len(seq) {
			break
		}
		choice := &seq[n]
		if choice.Kind == syntax.Slash { // in a group it matches nothing
			return nil
		}
		var all []syntax.Seq
		for _, branch := range choice.Branches {
			more := s.extend(slices.Clone(words), branch, inGroup || choice.Kind == syntax.Group)
			if all = append(all, more...); more == nil || len(all) > s.most {
				return nil
			}
		}
		words, seq = all, seq[n+1:]
	}
	return words
}

// isChoice reports whether a node is braces, or a group that means what braces
// would. That takes some text other than dots in each branch: once out of their
// group, stars, dots or nothing at all could make a **, a . or an empty segment.
func isChoice(n syntax.Node) bool {
	if n.Kind != syntax.Group || n.Rune != '@' {
		return n.Kind == syntax.Choice
	}
	return !slices.ContainsFunc(n.Branches, func(branch syntax.Seq) bool {
		return !slices.ContainsFunc(branch, func(n syntax.Node) bool { return n.Kind == syntax.Literal && n.Rune != '.' })
	})
}

func hasBraces(n syntax.Node) bool { return n.Kind == syntax.Choice }

// isDots reports whether a segment is so many dots.
func isDots(segment syntax.Seq, count int) bool {
	return len(segment) == count && !slices.ContainsFunc(segment, func(n syntax.Node) bool { return n.Kind != syntax.Literal || n.Rune != '.' })
}

// isGlobstar reports whether a segment is **.
func isGlobstar(segment syntax.Seq) bool {
	return len(segment) == 2 && segment[0].Kind == syntax.Star && segment[1].Kind == syntax.Star
}
