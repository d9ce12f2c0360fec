package capture

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A thread is a place that the search has reached.
type thread struct {
	offset  int // in the path
	inst    int32
	segment segment
}

// A segment says what the pattern's present segment has held so far.
//
// Whether * is the start of **, or a dot is a whole . segment, shows only at the
// end of the segment, and braces can put that anywhere: *{*/,.c}. So at the start
// of a segment the search tries both readings, and drops the wrong one later.
type segment uint8

const (
	atBegin   segment = iota // nothing, in the whole pattern: a slash here is the root
	empty                    // nothing since a slash
	name                     // a part of an ordinary name
	oneStar                  // a * within a name
	twoStars                 // two of them, so the segment must have more
	halfDeep                 // the first star of a **, which has taken the directories
	deep                     // both its stars, so the segment must end
	oneDot                   // the first dot of a name
	twoDots                  // two dots: the only way to match a .. in the path
	dotAlone                 // a dot that took nothing, so the segment must end
	notBegun                 // no segment: notes that an opNot has started at an offset
	notPassed                // no segment: notes that it has ended at one
)

// inName reports whether the segment may go on with a part of a name.
func (g segment) inName() bool { return g != halfDeep && g != deep && g != dotAlone }

// blank reports whether the segment has held nothing.
func (g segment) blank() bool { return g == atBegin || g == empty }

// threadCost is the steps for making a thread, sorting it and following it.
const threadCost = 16

// A search is one call of Find.
type search struct {
	*Pattern
	insts []inst
	path  string
	meter *meter.Meter

	// tried[inst][offset] has a bit for each segment with which the search has
	// been there. Only instructions that lead more than one way have a row.
	tried [][]uint16
	work  []thread // of the stage at hand, yet to be followed
	exits []thread // that have left a stage, for each stage under way in turn
	stage int32
	ends  []int // the offset at which each stage ends, once the way is found
}

// Find returns the captures of a path that the pattern matches. They are parts
// of the path without its empty and . segments.
func (p *Pattern) Find(path string, m *meter.Meter) ([]string, error) {
	prog := p.compiled(m)
	if prog == nil || !m.Steps(len(path)+2*threadCost*len(prog.insts)) {
		return nil, m.Err()
	}
	captures := make([]string, prog.captures)
	if len(captures) == 0 {
		return captures, nil
	}
	s := search{Pattern: p, insts: prog.insts, path: clean(path), meter: m}
	s.tried, s.ends = make([][]uint16, len(s.insts)), make([]int, 2*len(captures)+1)
	s.work, s.exits = make([]thread, 0, 8), make([]thread, 0, 32)
	found := s.from(0, []thread{{inst: prog.start}})
	if m.Err() != nil {
		return nil, m.Err()
	}
	if !found {
		return nil, fmt.Errorf("internal error: %s matches %s, but its captures were not found", brief.Quote(p.text), brief.Quote(path))
	}
	for k := range captures {
		captures[k] = s.path[s.ends[2*k]:s.ends[2*k+1]]
	}
	return captures, nil
}

// clean takes out the empty and . segments of a path. It keeps a slash at the
// start, and one at the end of a directory.
func clean(path string) string {
	if path != "." && !strings.HasPrefix(path, "./") && !strings.Contains(path, "//") && !strings.Contains(path, "/.") {
		return path
	}
	var b strings.Builder
	if path[0] == '/' {
		b.WriteByte('/')
	}
	for part := range strings.SplitAfterSeq(path, "/") {
		if part != "/" && part != "./" && part != "." {
			b.WriteString(part)
		}
	}
	return b.String()
}

// from reports whether threads that start a stage, all at one offset, lead to a
// match. If so it has filled in the ends of that stage and the later ones.
func (s *search) from(stage int32, threads []thread) bool {
	base := len(s.exits)
	s.stage = stage
	for _, t := range threads {
		s.reach(t)
	}
	for len(s.work) > 0 && s.meter.Err() == nil {
		t := s.work[len(s.work)-1]
		s.work = s.work[:len(s.work)-1]
		if s.follow(t) {
			return true
		}
	}
	if s.meter.Err() != nil {
		return false
	}
	slices.SortFunc(s.exits[base:], func(a, b thread) int { return cmp.Compare(a.offset, b.offset) })
	for end := len(s.exits); end > base && s.meter.Err() == nil; end = len(s.exits) {
		offset, first := s.exits[end-1].offset, end-1
		for first > base && s.exits[first-1].offset == offset {
			first--
		}
		if s.from(stage+1, s.exits[first:end]) {
			s.ends[stage] = offset
			return true
		}
		s.exits = s.exits[:first]
	}
	return false
}

// reach notes a thread, to be followed in this stage or in a later one.
func (s *search) reach(t thread) {
	switch {
	case !s.meter.Steps(threadCost):
	case s.insts[t.inst].stage > s.stage:
		s.exits = s.push(s.exits, t)
	default:
		s.work = s.push(s.work, t)
	}
}

// push is append that charges twice the bytes of the room that it makes.
func (s *search) push(threads []thread, t thread) []thread {
	if len(threads) == cap(threads) {
		const threadBytes = 16
		if !s.meter.Steps(2 * 2 * threadBytes * len(threads)) {
			return threads
		}
		threads = append(make([]thread, 0, 2*len(threads)), threads...)
	}
	return append(threads, t)
}

// first reports whether the search is at a place for the first time. A place
// that it has been to before has led to no match, or will be followed anyway.
func (s *search) first(inst int32, offset int, g segment) bool {
	if s.tried[inst] == nil {
		if !s.meter.Steps(4 * min(len(s.path)+1, math.MaxInt/4)) { // twice the bytes of the row
			return false
		}
		s.tried[inst] = make([]uint16, len(s.path)+1)
	}
	cell := &s.tried[inst][offset]
	fresh := *cell&(1<<g) == 0
	*cell |= 1 << g
	return fresh && s.meter.Err() == nil
}

// follow carries out a thread's instruction, and reports whether that completes
// the match.
func (s *search) follow(t thread) bool {
	switch in := &s.insts[t.inst]; in.op {
	case opEnd:
		offset, ok := s.endSegment(t)
		return ok && offset == len(s.path)
	case opSlash:
		s.slash(t, in)
	case opChar:
		s.char(t, in)
	case opStar:
		s.star(t, in)
	case opNot:
		s.negation(t, in)
	case opGroup:
		if !t.segment.inName() {
			break
		}
		t.segment = name
		fallthrough
	case opBraces:
		if s.first(t.inst, t.offset, t.segment) {
			for _, to := range in.forks {
				s.reach(thread{t.offset, to, t.segment})
			}
		}
	}
	return false
}

func (s *search) startsName(offset int) bool { return offset == 0 || s.path[offset-1] == '/' }
func (s *search) endsName(offset int) bool   { return offset == len(s.path) || s.path[offset] == '/' }

// guarded reports whether the offset is at a leading dot that no wildcard may
// match, nor even stand before.
func (s *search) guarded(offset int) bool {
	return !s.hidden && s.startsName(offset) && strings.HasPrefix(s.path[offset:], ".")
}

// endSegment reports whether the pattern's segment may end where a thread is. It
// returns the offset after the slash that ends the path's name, if there is one.
func (s *search) endSegment(t thread) (offset int, ok bool) {
	switch g := t.segment; {
	case g.blank() || g == dotAlone || g == deep && s.startsName(t.offset):
		return t.offset, true
	case g == halfDeep || g == twoStars || s.startsName(t.offset) || !s.endsName(t.offset):
		return 0, false
	case g != twoDots && strings.HasSuffix(s.path[:t.offset], "..") && s.startsName(t.offset-2):
		return 0, false
	}
	return min(t.offset+1, len(s.path)), true
}

func (s *search) slash(t thread, in *inst) {
	offset, ok := s.endSegment(t)
	if t.segment == atBegin {
		offset, ok = 1, strings.HasPrefix(s.path, "/")
	}
	if ok && s.startsName(offset) {
		s.reach(thread{offset, in.next, empty})
	}
}

func (s *search) char(t thread, in *inst) {
	literal := in.node.Kind == syntax.Literal
	dot := literal && in.node.Rune == '.'
	if dot && t.segment.blank() {
		s.reach(thread{t.offset, in.next, dotAlone})
	}
	if !t.segment.inName() || s.endsName(t.offset) || !literal && s.guarded(t.offset) {
		return
	}
	char, size := syntax.Decode(s.path[t.offset:])
	if char >= utf8.RuneSelf && in.node.Class != nil {
		s.meter.Steps(in.node.Class.Cost())
	}
	if !in.node.Accepts(char) {
		return
	}
	g := name
	switch {
	case dot && t.segment.blank():
		g = oneDot
	case dot && t.segment == oneDot:
		g = twoDots
	}
	s.reach(thread{t.offset + size, in.next, g})
}

func (s *search) star(t thread, in *inst) {
	g := name
	switch {
	case t.segment == halfDeep:
		s.reach(thread{t.offset, in.next, deep})
	case t.segment.blank() && s.globStar:
		s.directories(t, in)
		g = oneStar
	case t.segment == oneStar:
		g = twoStars
	}
	if t.segment.inName() && !s.guarded(t.offset) {
		s.restOfName(t.inst, t.offset, g)
	}
}

// restOfName lets an instruction end at each offset from one to the end of its name.
func (s *search) restOfName(inst int32, offset int, g segment) {
	for s.first(inst, offset, g) {
		if s.reach(thread{offset, s.insts[inst].next, g}); s.endsName(offset) {
			break
		}
		_, size := syntax.Decode(s.path[offset:])
		offset += size
	}
}

// directories takes a star for the first of a **, and lets it take any number of
// whole names.
func (s *search) directories(t thread, in *inst) {
	if s.path == "/" { // ** never matches the directory where the path starts
		return
	}
	s.reach(thread{t.offset, in.next, halfDeep})
	for offset := t.offset; s.first(t.inst, offset, halfDeep) && !s.guarded(offset); {
		next, _, slash := strings.Cut(s.path[offset:], "/")
		if next == "" || next == ".." || !s.meter.Steps(len(next)) {
			break
		}
		end := offset + len(next)
		if offset = end; slash {
			offset++
		}
		if in.takesSlashes {
			end = offset
		}
		s.reach(thread{end, in.next, halfDeep})
	}
}

// negation lets a !(...) end wherever its branches do not match.
func (s *search) negation(t thread, in *inst) {
	if !t.segment.inName() || s.guarded(t.offset) || !s.first(t.inst, t.offset, notBegun) {
		return
	}
	offset := t.offset
	for c := in.negated.Start(); !c.Dead(); {
		if c.Verdict() < 0 && s.first(t.inst, offset, notPassed) {
			s.reach(thread{offset, in.next, name})
		}
		if s.endsName(offset) || !s.meter.Steps(threadCost/2) {
			return
		}
		char, size := syntax.Decode(s.path[offset:])
		c, offset = in.negated.Step(c, char, s.meter), offset+size
	}
	s.restOfName(t.inst, offset, name) // no longer text matches the branches
}
