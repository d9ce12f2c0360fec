package glob

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Mismatch says where a path fails to match, and why. Where a ** or braces
// give several ways to fail, it is the one that gets furthest in the pattern.
type Mismatch struct {
	Kind     MismatchKind
	Segment  int // an index into the explanation's Segments, or -1 if none is at fault
	Pos, End int // the name at fault is path[Pos:End]
	Message  string
}

// A MismatchKind is a reason not to match. Its values are stable, and more may
// be added.
type MismatchKind string

// The kinds of mismatch, each with a pattern and a path that get it.
const (
	MismatchName      MismatchKind = "name"      // *.go and a.c
	MismatchHidden    MismatchKind = "hidden"    // * and .rc
	MismatchCase      MismatchKind = "case"      // *.go and a.GO
	MismatchUnicode   MismatchKind = "unicode"   // ü, and a u followed by the combining U+0308
	MismatchDirectory MismatchKind = "directory" // */ and a
	MismatchTooShort  MismatchKind = "too-short" // a/* and a
	MismatchTooLong   MismatchKind = "too-long"  // * and a/b
	MismatchAbsolute  MismatchKind = "absolute"  // * and /a
	MismatchRelative  MismatchKind = "relative"  // /* and a
	MismatchParent    MismatchKind = "parent"    // */a and ../a
	MismatchIgnored   MismatchKind = "ignored"   // dropped by Options.Ignore
)

// A span is a name in a path.
type span struct{ pos, end int }

// A trace is how a pattern fares along a path, name by name. For src/*/*.go on
// src/a/b.c it has three marks, at segments 0, 1 and 2, and none after b.c.
type trace struct {
	// marks[i] stands before name i. They stop at the first name after which
	// nothing can match, and otherwise there is one more, after the last name.
	marks []mark
	match bool
}

// A mark is where a pattern stands at a directory.
type mark struct {
	next     int  // the last segment that could match a name in it, or -1
	globstar int  // the last that could take it as part of a **, or -1
	matches  bool // the directory itself
}

// beats reports whether t gets further along the path than other.
func (t trace) beats(other trace, names int) bool {
	return t.match || len(t.marks) > len(other.marks) && len(other.marks) < names
}

// A diagnosis is the work of finding why one path does not match.
type diagnosis struct {
	*explainer
	path  string
	names []span
	trace
}

// try fills in the verdict on a path.
func (x *explainer) try(path string) error {
	machine := x.list.Machine()
	end := machine.Run(path, x.meter)
	if x.Match = machine.Includes(end.Verdict()); x.Match {
		return nil
	}
	d, err := x.newDiagnosis(x.seq, path)
	if err != nil {
		return err
	}
	if d.match {
		x.Mismatch = &Mismatch{MismatchIgnored, -1, 0, len(path),
			"the pattern matches, but the ignore pattern " + brief.Quote(x.list.Rules()[end.Verdict()].Pattern) + " drops the path"}
		return nil
	}
	x.Mismatch, err = d.diagnose()
	return err
}

// newDiagnosis divides a path into its names, and runs a pattern along them.
func (x *explainer) newDiagnosis(seq syntax.Seq, path string) (d *diagnosis, err error) {
	d = &diagnosis{explainer: x, path: path}
	pos := 0
	for name := range strings.SplitSeq(path, "/") {
		if !x.meter.Steps(nameCost) {
			return nil, x.meter.Err()
		}
		if name != "" && name != "." {
			d.names = append(d.names, span{pos, pos + len(name)})
		}
		pos += len(name) + 1
	}
	d.trace, err = d.follow(seq, x.list.Config())
	return d, err
}

// nameCost is the steps for a name of the path. It is far more than its time, so
// that the default limit keeps the spans and marks of one path to about 40 MiB.
const nameCost = 512

// follow runs a pattern along the path.
func (d *diagnosis) follow(seq syntax.Seq, config automaton.Config) (t trace, err error) {
	o, err := automaton.NewOutline(seq, config, d.meter)
	if err != nil {
		return t, err
	}
	t.match = o.Run(d.path, d.meter).Verdict() >= 0
	c := o.Run(".", d.meter)
	if d.path[0] == '/' {
		c = o.Run("/", d.meter)
	}
	for i := 0; d.meter.Steps(nameCost); i++ {
		at := mark{matches: c.Verdict() >= 0}
		if at.next, at.globstar = o.Next(c.State(), d.meter); at.next < 0 && !at.matches {
			break
		}
		if t.marks = append(t.marks, at); i == len(d.names) {
			break
		}
		c = o.Step(o.Scan(c, d.name(i), d.meter), '/', d.meter)
	}
	return t, d.meter.Err()
}

func (d *diagnosis) name(i int) string { return d.path[d.names[i].pos:d.names[i].end] }

// diagnose picks the reason why the path does not match: a missing slash, then an
// option or a Unicode form that would take it further, and else the name at which
// the pattern got furthest.
func (d *diagnosis) diagnose() (*Mismatch, error) {
	if len(d.marks) == 0 {
		return d.wrongStart(), nil
	}
	if len(d.names) == 0 {
		return d.tooShort(), nil
	}
	stopped := len(d.marks) <= len(d.names)
	last := min(len(d.marks), len(d.names)) - 1 // the last name that was tried
	if !stopped && d.marks[last+1].matches {
		return d.blame(MismatchDirectory, last, d.lastSegment(), "%s needs to be a directory to match %s; a path says so with a slash at its end"), nil
	}
	if m, err := d.blameOption(); m != nil || err != nil {
		return m, err
	}
	if m, err := d.blameUnicode(); m != nil || err != nil {
		return m, err
	}
	switch before := d.marks[last]; {
	case stopped && before.next < 0:
		return d.tooLong(last), nil
	case stopped && d.name(last) == "..":
		return d.blame(MismatchParent, last, before.next, `%s does not match %s: only a literal ".." does`), nil
	case !stopped && before.globstar < 0:
		return d.tooShort(), nil
	case before.globstar < 0:
		return d.blame(MismatchName, last, before.next, "%s does not match %s"), nil
	}
	// A ** takes any name, so look for the best attempt at what follows it.
	best := 0
	for i, at := range d.marks {
		if d.progress(at) >= d.progress(d.marks[best]) && (i <= last || at.next > d.marks[last].next) {
			best = i
		}
	}
	switch at := d.marks[best]; {
	case best > last:
		return d.tooShort(), nil
	case at.matches && at.next > at.globstar:
		return d.tooLong(best), nil
	default:
		return d.blame(MismatchName, best, at.next, "%s does not match %s"), nil
	}
}

// progress orders marks by how much of the pattern is behind them.
func (d *diagnosis) progress(at mark) int {
	if at.matches {
		return len(d.shown)
	}
	return at.next
}

// wrongStart explains a path that fails before its first name.
func (d *diagnosis) wrongStart() *Mismatch {
	other := d.list.Machine().Run("/", d.meter)
	switch {
	case d.path[0] == '/':
		return &Mismatch{MismatchAbsolute, -1, 0, 1, "the path is absolute and the pattern is not"}
	case !other.Dead() && len(d.Segments) > 0 && strings.ContainsRune(d.pattern, '/'):
		return &Mismatch{MismatchRelative, 0, 0, 0, "the pattern is absolute and the path is not"}
	}
	return &Mismatch{MismatchName, -1, 0, len(d.path), "the pattern matches no path"}
}

// blameOption explains a path that would get further with DotGlob or NoCaseGlob.
func (d *diagnosis) blameOption() (*Mismatch, error) {
	if config := d.list.Config(); !config.Hidden && strings.Contains(d.path, ".") {
		config.Hidden = true
		other, err := d.follow(d.seq, config)
		if err != nil {
			return nil, err
		}
		if other.beats(d.trace, len(d.names)) {
			if i, segment := d.findHidden(other); i >= 0 {
				return d.blameHidden(i, segment), nil
			}
		}
	}
	if config := syntax.PathConfig(d.opts); !config.Fold {
		config.Fold = true
		seq, err := syntax.Parse(d.pattern, config, d.meter)
		if err != nil {
			return nil, err
		}
		other, err := d.follow(seq, d.list.Config())
		if err != nil || !other.beats(d.trace, len(d.names)) {
			return nil, err
		}
		i := d.parting(other)
		return d.blame(MismatchCase, i, d.marks[i].next, "%s does not match %s in case; nocaseglob would ignore that"), nil
	}
	return nil, nil
}

// parting returns the first name that takes another trace further than the
// real one, or else the last that was tried.
func (d *diagnosis) parting(other trace) int {
	i := 0
	for i+1 < min(len(d.marks), len(other.marks), len(d.names)) && d.marks[i+1].next == other.marks[i+1].next {
		i++
	}
	return i
}

// findHidden returns the hidden name that holds the pattern back, or -1, and the
// segment that skips it. other is the trace with DotGlob, which gets further.
func (d *diagnosis) findHidden(other trace) (name, segment int) {
	hidden := func(i int) bool { return d.name(i)[0] == '.' && d.name(i) != ".." }
	parting := d.parting(other)
	next, after := d.marks[parting].next, other.marks[parting+1]
	if hidden(parting) && next >= 0 && (after.next > next || parting == len(d.names)-1 && after.matches) {
		return parting, next
	}
	// A ** can drop out at a name that some other segment does match.
	for i := range parting + 1 {
		if loop := d.marks[i].globstar; hidden(i) && loop >= 0 && (i == parting || d.marks[i+1].globstar != other.marks[i+1].globstar) {
			return i, loop
		}
	}
	for i := parting; i >= 0; i-- {
		if hidden(i) {
			return i, d.marks[i].next
		}
	}
	return -1, -1
}

// blameHidden explains that a segment skips name i.
func (d *diagnosis) blameHidden(i, segment int) *Mismatch {
	m := d.blame(MismatchHidden, i, segment, "%s is hidden, and %s skips hidden names: without dotglob, a leading dot needs a literal dot")
	if segment == d.marks[i].globstar && m.Segment >= 0 {
		s := d.Segments[m.Segment]
		if stars := strings.Index(d.pattern[s.Pos:s.End], "**"); stars >= 0 {
			d.Hints = append(d.Hints, Hint{HintHidden, s.Pos + stars, s.Pos + stars + 2, `"**" ` + hiddenMessage})
			slices.SortStableFunc(d.Hints, func(a, b Hint) int { return cmp.Compare(a.Pos, b.Pos) })
		}
	}
	return m
}

func (d *diagnosis) tooShort() *Mismatch {
	segment, text := d.segment(d.marks[len(d.marks)-1].next)
	return &Mismatch{MismatchTooShort, segment, len(d.path), len(d.path), "the path is too short: it ends while " + text + " needs a name"}
}

func (d *diagnosis) tooLong(i int) *Mismatch {
	m := d.blame(MismatchTooLong, i, d.lastSegment(), "the path is too long: %s comes after the pattern has ended with %s")
	if !d.opts.NoGlobStar && !strings.Contains(d.pattern, "**") {
		m.Message += "; only ** stands for several names"
	}
	return m
}

// lastSegment returns the last segment of the outline that is not empty.
func (d *diagnosis) lastSegment() int {
	i := len(d.shown) - 1
	for i >= 0 && d.shown[i] < 0 {
		i--
	}
	return i
}

// segment returns the index in Segments of a segment of the outline, and how to
// refer to it.
func (d *diagnosis) segment(outlined int) (int, string) {
	if outlined < 0 || d.shown[outlined] < 0 {
		return -1, brief.Quote(d.pattern)
	}
	s := d.Segments[d.shown[outlined]]
	return d.shown[outlined], brief.Quote(d.pattern[s.Pos:s.End])
}

// blame returns a mismatch of name i and a segment of the outline, which format
// takes in that order.
func (d *diagnosis) blame(kind MismatchKind, i, outlined int, format string) *Mismatch {
	segment, text := d.segment(outlined)
	return &Mismatch{kind, segment, d.names[i].pos, d.names[i].end, fmt.Sprintf(format, brief.Quote(d.name(i)), text)}
}
