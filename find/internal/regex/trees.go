package regex

import (
	"math"
	resyntax "regexp/syntax"
	"slices"
	"strconv"
	"strings"
	"unicode"

	widesyntax "github.com/dlclark/regexp2/v2/syntax"
)

// Steps for visiting a node of a tree, which need not add an instruction, and
// for asking a bracket about a character, which is a binary search.
const (
	nodeCost    = 50
	bracketCost = 8
)

// fromGo adds a tree of package regexp/syntax. marks says that its named groups
// are a [translator]'s marks.
func (b *builder) fromGo(re *resyntax.Regexp, marks bool, next address) address {
	if !b.spend(nodeCost) {
		return accept
	}
	inside := func(next address) address { return b.fromGo(re.Sub[0], marks, next) }
	switch re.Op {
	case resyntax.OpLiteral:
		for _, c := range slices.Backward(re.Rune) {
			next = b.read(b.letter(c, re.Flags&resyntax.FoldCase != 0), next)
		}
	case resyntax.OpCharClass:
		return b.read(b.set(re, bracketCost, func(r rune) bool {
			i, found := slices.BinarySearch(re.Rune, r) // it holds the two ends of each range
			return found || i%2 == 1
		}), next)
	case resyntax.OpAnyChar, resyntax.OpAnyCharNotNL:
		return b.read(b.set(re.Op, 1, func(r rune) bool { return r != '\n' || re.Op == resyntax.OpAnyChar }), next)
	case resyntax.OpConcat:
		for _, sub := range slices.Backward(re.Sub) {
			next = b.fromGo(sub, marks, next)
		}
	case resyntax.OpAlternate:
		return b.choice(len(re.Sub), func(i int) address { return b.fromGo(re.Sub[i], marks, next) })
	case resyntax.OpCapture:
		if marks && re.Name != "" {
			return b.mark(re.Name, inside, next)
		}
		return inside(next)
	case resyntax.OpStar:
		return b.repeat(0, endless, inside, next, next)
	case resyntax.OpPlus:
		return b.repeat(1, endless, inside, next, next)
	case resyntax.OpQuest:
		return b.repeat(0, 1, inside, next, next)
	case resyntax.OpRepeat:
		return b.repeat(re.Min, re.Max, inside, next, next)
	case resyntax.OpWordBoundary:
		return b.wordAnchor(wordEdge, resyntax.IsWordChar, next)
	case resyntax.OpNoWordBoundary:
		return b.wordAnchor(^wordEdge, resyntax.IsWordChar, next)
	case resyntax.OpEmptyMatch:
	default:
		return b.anchor(goAnchors[re.Op], next)
	}
	return next
}

var goAnchors = map[resyntax.Op]anchor{
	resyntax.OpBeginText: pathStart, resyntax.OpEndText: pathEnd,
	resyntax.OpBeginLine: lineStart, resyntax.OpEndLine: lineEnd,
	resyntax.OpNoMatch: nowhere,
}

// letter returns the set of c, and if fold is set of its other cases too.
func (b *builder) letter(c rune, fold bool) *charSet {
	if !fold {
		return b.char(c)
	}
	type folded rune
	cases := []rune{c}
	for r := unicode.SimpleFold(c); r != c; r = unicode.SimpleFold(r) {
		cases = append(cases, r)
	}
	return b.set(folded(c), len(cases), func(r rune) bool { return slices.Contains(cases, r) })
}

var markedAnchors = map[string]anchor{"start": wordStart, "end": wordEnd, "edge": wordEdge, "noedge": ^wordEdge}

// mark adds what a [translator]'s mark stands for: an anchor, or a repeat whose
// counts are in the name, as in 2_5 and the endless 2_.
func (b *builder) mark(name string, inside func(address) address, next address) address {
	from, to, counted := strings.Cut(name, "_")
	if !counted {
		return b.wordAnchor(markedAnchors[name], isGNUWord, next)
	}
	least, _ := strconv.Atoi(from)
	most, err := strconv.Atoi(to)
	if err != nil {
		most = endless
	}
	return b.repeat(least, most, inside, next, next)
}

// regular reports whether a program can stand for a tree of regexp2.
func regular(n *widesyntax.RegexNode) bool {
	switch n.T {
	case widesyntax.NtCapture:
		if n.N != -1 { // a balancing group, which takes back another's match
			return false
		}
	case widesyntax.NtConcatenate, widesyntax.NtAlternate, widesyntax.NtLoop, widesyntax.NtLazyloop, widesyntax.NtGroup,
		widesyntax.NtMulti, widesyntax.NtEmpty, widesyntax.NtUpdateBumpalong, widesyntax.NtBoundary, widesyntax.NtNonboundary:
	default:
		_, isAnchor := wideAnchors[n.T]
		return isAnchor || readsChars(n)
	}
	return !slices.ContainsFunc(n.Children, func(child *widesyntax.RegexNode) bool { return !regular(child) })
}

// readsChars reports whether n is one character or bracket, or a repeat of one.
func readsChars(n *widesyntax.RegexNode) bool {
	return n.IsOneFamily() || n.IsNotoneFamily() || n.IsSetFamily()
}

// countsOf returns how often a node that repeats or readsChars may match.
func countsOf(n *widesyntax.RegexNode) (least, most int) {
	switch {
	case n.T == widesyntax.NtOne, n.T == widesyntax.NtNotone, n.T == widesyntax.NtSet:
		return 1, 1
	case n.N == math.MaxInt32:
		return n.M, endless
	}
	return n.M, n.N
}

var wideAnchors = map[widesyntax.NodeType]anchor{
	widesyntax.NtBeginning: pathStart, widesyntax.NtStart: pathStart,
	widesyntax.NtEnd: pathEnd, widesyntax.NtEndZ: pathEnd, // \Z is \z in regexp2's RE2 mode
	widesyntax.NtBol: lineStart, widesyntax.NtEol: lineEnd,
	widesyntax.NtNothing: nowhere,
}

// fromWide adds a tree of regexp2, which must be regular.
func (b *builder) fromWide(n *widesyntax.RegexNode, next address) address {
	if !b.spend(nodeCost) {
		return accept
	}
	switch n.T {
	case widesyntax.NtMulti:
		for _, c := range slices.Backward(n.Str) {
			next = b.read(b.char(c), next)
		}
	case widesyntax.NtConcatenate, widesyntax.NtCapture, widesyntax.NtGroup, widesyntax.NtEmpty, widesyntax.NtUpdateBumpalong:
		for _, child := range slices.Backward(n.Children) {
			next = b.fromWide(child, next)
		}
	case widesyntax.NtAlternate:
		return b.choice(len(n.Children), func(i int) address { return b.fromWide(n.Children[i], next) })
	case widesyntax.NtLoop, widesyntax.NtLazyloop:
		least, most := countsOf(n)
		return b.repeat(least, most, func(next address) address { return b.fromWide(n.Children[0], next) }, next, next)
	case widesyntax.NtBoundary:
		return b.wordAnchor(wordEdge, widesyntax.IsWordChar, next)
	case widesyntax.NtNonboundary:
		return b.wordAnchor(^wordEdge, widesyntax.IsWordChar, next)
	default:
		if readsChars(n) {
			return b.wideChars(n, next)
		}
		return b.anchor(wideAnchors[n.T], next)
	}
	return next
}

func (b *builder) wideChars(n *widesyntax.RegexNode, next address) address {
	var set *charSet
	switch {
	case n.IsSetFamily(): // each \p in it is a search of its own
		set = b.set(n, bracketCost+len(n.Set.Hash())/4, n.Set.Contains)
	case n.IsOneFamily():
		set = b.char(n.Ch)
	default:
		set = b.set(n, 1, func(r rune) bool { return r != n.Ch })
	}
	early := next
	if n.IsAtomicloopFamily() { // a*+ takes every a that it can
		early = b.add(instruction{op: opUnless, set: set, next: next})
	}
	least, most := countsOf(n)
	return b.repeat(least, most, func(next address) address { return b.read(set, next) }, next, early)
}

// maxWrittenOut is the largest tree that becomes a program. At instructionCost for
// a character and a fork each, it takes four fifths of the default limit.
const maxWrittenOut = 200_000

// writtenOut returns about how many characters a tree reads once its counts are
// written out, as a program has them: 6 for (ab){3}. It stops past maxWrittenOut.
func writtenOut(n *widesyntax.RegexNode) int64 {
	size := int64(len(n.Str))
	for _, child := range n.Children {
		size += writtenOut(child)
	}
	copies := int64(1)
	if n.T != widesyntax.NtCapture { // whose M and N are the numbers of groups
		if copies = int64(n.N); n.N == math.MaxInt32 {
			copies = int64(n.M)
		}
	}
	return min(max(size, 1)*max(copies, 1), maxWrittenOut+1)
}
