package glob

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Hint points at a part of a pattern that probably does not mean what its
// author thinks.
type Hint struct {
	Kind     HintKind
	Pos, End int    // the part is pattern[Pos:End]
	Message  string // one line that is safe to print; its wording may change
}

// A HintKind names a mistake. Its values are stable, and more may be added.
type HintKind string

// The kinds of hint, each with a pattern that gets it.
const (
	HintLiteralBraces   HintKind = "literal-braces"   // *.{json}
	HintPartialGlobStar HintKind = "partial-globstar" // **.go
	HintHidden          HintKind = "hidden"           // **/*.yml, once it has failed to match
	HintNegationStar    HintKind = "negation-star"    // !(a)*
	HintSlashInGroup    HintKind = "slash-in-group"   // @(a/b|c)
	HintUnclosedBracket HintKind = "unclosed-bracket" // [a-z
	HintUnclosedGroup   HintKind = "unclosed-group"   // @(a|b
	HintUnclosedBrace   HintKind = "unclosed-brace"   // {a,b
	HintBackslash       HintKind = "backslash"        // src\main.go
	HintLeadingBang     HintKind = "leading-bang"     // !*.go, outside a set
	HintSpace           HintKind = "space"            // *.{js, ts}
	HintBareClass       HintKind = "bare-class"       // [:alpha:]
	HintUnknownClass    HintKind = "unknown-class"    // [[:letter:]]
	HintReversedRange   HintKind = "reversed-range"   // [z-a]
	HintAlternatives    HintKind = "alternatives"     // *.(js|ts) and *.[js|ts]
	HintSyntaxOff       HintKind = "syntax-off"       // {a,b} with NoBraces
)

// A HintContext tells [Hints] how a pattern is used. The zero value suits
// checking a single pattern in a configuration.
type HintContext struct {
	// InSet says that the pattern is a rule of a [Set], where a leading ! excludes.
	InSet bool
	// NoMatch says that the pattern was tried and matched nothing. That adds
	// hints which a correct pattern can get too, such as [HintHidden]. It is
	// disregarded for a rule that excludes, which is not there to find anything.
	NoMatch bool
}

// hintsPerKind bounds the hints for a pattern that repeats one mistake.
const hintsPerKind = 4

// Hints returns the likely mistakes in a pattern, in order of position: of each
// kind, at most the first four found. It costs about as much as [Compile], and
// its only errors are limits.
func Hints(pattern string, use HintContext, opts *tameglob.Options) ([]Hint, error) {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	opts = rules.OrDefault(opts)
	text := pattern
	if use.InSet {
		text = rules.SetRule(pattern, opts).Pattern
		use.NoMatch = use.NoMatch && text == pattern
	}
	seq, err := syntax.Parse(text, syntax.PathConfig(opts), m)
	if err != nil {
		return nil, err
	}
	h := hinter{text: text, use: use, excludes: len(text) < len(pattern), opts: opts, meter: m}
	hints := h.find(seq)
	if m.Err() != nil {
		return nil, meter.At(m.Err(), pattern)
	}
	for i := range hints {
		hints[i].Pos += len(pattern) - len(text)
		hints[i].End += len(pattern) - len(text)
	}
	return hints, nil
}

// hintCost is the steps for looking at one node: the same as for parsing it.
const hintCost = 16

// A hinter looks through the tree of one pattern. This file has the hints about
// wildcards, groups and braces, and hint_text.go those about everything else.
type hinter struct {
	text     string // the pattern, without the ! of an exclusion
	use      HintContext
	excludes bool // text follows such a !
	opts     *tameglob.Options
	meter    *meter.Meter

	borders syntax.Borders
	visited map[visit]bool
	hints   []Hint
	count   map[HintKind]int // of the hints so far
}

// A visit is a brace list in its surroundings. Where the parser has had to spell
// out other braces, as in [{a,b}]{c,d}, one list stands in many branches of the
// tree, and it is looked at only once for each kind of surroundings.
type visit struct {
	brace   *syntax.Seq // its first branch, which identifies it
	border  syntax.Border
	inGroup bool
}

// find returns the hints for the whole pattern, in order of position.
func (h *hinter) find(seq syntax.Seq) []Hint {
	h.visited, h.count = map[visit]bool{}, map[HintKind]int{}
	h.ends(seq)
	h.seq(seq, syntax.Border{Before: true, After: true}, false)
	slices.SortStableFunc(h.hints, func(a, b Hint) int { return cmp.Compare(a.Pos, b.Pos) })
	return h.hints
}

// add records a hint whose message starts with the text from pos to end.
func (h *hinter) add(kind HintKind, pos, end int32, message string) {
	h.addUpTo(hintsPerKind, kind, pos, end, message)
}

// addUpTo is add for a kind of which there are to be no more than most hints.
func (h *hinter) addUpTo(most int, kind HintKind, pos, end int32, message string) {
	from, to := clip(h.text, pos, end)
	if h.count[kind] >= most || slices.ContainsFunc(h.hints, func(old Hint) bool { return old.Kind == kind && old.Pos == from }) {
		return
	}
	h.count[kind]++
	h.hints = append(h.hints, Hint{kind, from, to, fmt.Sprintf("%s %s", brief.Quote(h.text[from:to]), message)})
}

// clip keeps a node's bounds inside the pattern. The nodes for the numbers of
// a sequence such as {1..1000} have no text of their own, so theirs are inexact.
func clip(pattern string, pos, end int32) (from, to int) {
	from = min(int(pos), len(pattern))
	return from, min(max(int(end), from), len(pattern))
}

// source returns the part of the pattern from pos to end.
func source(pattern string, pos, end int32) string {
	from, to := clip(pattern, pos, end)
	return pattern[from:to]
}

// bare reports whether a node is one of the characters, without a backslash.
func bare(n *syntax.Node, chars string) bool {
	return n.Kind == syntax.Literal && n.Flags&syntax.Quoted == 0 && n.Rune < 0x80 && strings.ContainsRune(chars, n.Rune)
}

// ends looks at the two ends of the whole pattern.
func (h *hinter) ends(seq syntax.Seq) {
	if len(seq) == 0 {
		return
	}
	first, last := &seq[0], &seq[len(seq)-1]
	if bare(first, "!") && !strings.HasPrefix(h.text, "!(") {
		message := `excludes only in a set of rules; here it is an ordinary character. For names that do not match, write !(...)`
		if h.excludes {
			message = "is an ordinary character: only the first ! of a rule excludes"
		}
		h.add(HintLeadingBang, first.Pos, first.End, message)
	}
	for _, n := range []*syntax.Node{first, last} {
		if bare(n, " \t\r\n") {
			h.add(HintSpace, n.Pos, n.End, "at an end of the pattern must be in the path too; remove it, or quote it with a backslash")
		}
	}
	if i := strings.IndexAny(h.text, "*?"); i >= 0 && h.opts.NoGlob && h.use.NoMatch {
		h.add(HintSyntaxOff, int32(i), int32(i+1), "is an ordinary character while noglob is on")
	}
}

// seq looks at the whole pattern, or at a branch of a group or braces. outer says
// whether a segment can start before it and end after it, which tells the ** of
// a/{**,b} from that of a{**,b}.
func (h *hinter) seq(seq syntax.Seq, outer syntax.Border, inGroup bool) {
	if !h.meter.Steps(hintCost * (len(seq) + 1)) {
		return
	}
	borders := h.borders.Of(seq, outer)
	var open pairs
	for i := 0; i < len(seq); i++ {
		switch n := &seq[i]; n.Kind {
		case syntax.Literal:
			if n.Flags&syntax.Unclosed != 0 && n.Rune != '[' {
				h.add(HintUnclosedGroup, n.Pos, n.End+1, "has no ) to close it, so the rest of the pattern is ordinary characters")
				return
			}
			h.literal(seq, i)
			h.pair(&open, seq, i, inGroup)
		case syntax.Slash:
			if inGroup {
				h.add(HintSlashInGroup, n.Pos, n.End, "inside a group matches nothing, as a group stays within one name; for a choice of paths write {a/b,c}, and to leave paths out use a set with a ! rule")
			}
		case syntax.Star:
			last := i + seq.Stars(i) - 1
			h.stars(seq[i:last+1], borders[i].Before && borders[last].After, inGroup)
			i = last
		case syntax.Bracket:
			h.bracket(n)
		case syntax.Group:
			h.group(seq, i)
		case syntax.Choice:
			h.choice(n, borders[i], inGroup)
		}
	}
	for _, brace := range open.braces {
		if n := &seq[brace.at]; !h.opts.NoBraces {
			h.add(HintUnclosedBrace, n.Pos, n.End, "has no } to close it, so it is an ordinary character")
		}
	}
}

// stars looks at a run of stars. whole says that it can be a segment by itself.
func (h *hinter) stars(run syntax.Seq, whole, inGroup bool) {
	pos, end := run[0].Pos, run[len(run)-1].End
	switch {
	case len(run) == 1:
	case len(run) > 2 || !whole:
		h.add(HintPartialGlobStar, pos, end, "is the same as * here: only a ** that is a whole segment crosses directories, as in **/*.go")
	case inGroup: // beside a slash, which gets the hint
	case h.opts.NoGlobStar:
		h.add(HintSyntaxOff, pos, end, "is the same as * while globstar is off")
	case h.use.NoMatch && !h.opts.DotGlob:
		h.addUpTo(1, HintHidden, pos, end, hiddenMessage)
	}
}

const hiddenMessage = "skips hidden directories and files; turn on dotglob, or spell out the name that starts with a dot"

// group looks at the group seq[i], its neighbours and its branches.
func (h *hinter) group(seq syntax.Seq, i int) {
	n := &seq[i]
	const message = "leaves nothing out: the negation can match no characters while the * takes them all. Put the * inside, as in !(a*)"
	switch {
	case n.Rune != '!':
	case i+1 < len(seq) && seq[i+1].Kind == syntax.Star:
		h.add(HintNegationStar, n.Pos, seq[i+1].End, message)
	case i > 0 && seq[i-1].Kind == syntax.Star:
		h.add(HintNegationStar, seq[i-1].Pos, n.End, message)
	}
	for _, branch := range n.Branches {
		_, _, slash := branch.CutSegment()
		h.seq(branch, syntax.Border{Before: slash, After: slash}, true)
	}
}

// choice looks at the branches of a brace list.
func (h *hinter) choice(n *syntax.Node, border syntax.Border, inGroup bool) {
	if len(n.Branches) == 0 || h.visited[visit{&n.Branches[0], border, inGroup}] {
		return
	}
	h.visited[visit{&n.Branches[0], border, inGroup}] = true
	for _, branch := range n.Branches {
		// A list that starts like {, copy} or { a, b} means its spaces.
		if first := n.Branches[0]; len(first) > 0 && !bare(&first[0], " ") && len(branch) > 0 && bare(&branch[0], " ") {
			h.add(HintSpace, branch[0].Pos, branch[0].End, "after a comma is part of the alternative; remove it, or quote it with a backslash")
		}
		h.seq(branch, border, inGroup)
	}
}
