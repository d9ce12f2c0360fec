package glob

import (
	"context"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// An Explanation says what a pattern means. Its sentences are for people: each
// is one line that is safe to print, and their wording may change.
type Explanation struct {
	// Segments are the parts between the slashes. Braces that hold slashes stay
	// within one segment, and the slash of an absolute pattern is one by itself.
	Segments []Segment
	// Starts are the directories that a walk goes to directly, in order; it
	// lists nothing above them. "." is the working directory. There are none if
	// the walk has nothing to look for.
	Starts []string
	// Depth is the most names that a match can have beyond its start, or
	// [tameglob.Unlimited].
	Depth int
	// Hints are those of [Hints], and one of kind [HintHidden] if a ** skips a
	// hidden name in the path.
	Hints []Hint

	// Match is what [Match] says of the path, if one was given.
	Match bool
	// Mismatch says why the path does not match. It is nil if it does, or if
	// none was given.
	Mismatch *Mismatch
}

// A Segment is a part of a pattern and its meaning.
type Segment struct {
	Pos, End int // the part is pattern[Pos:End]
	Meaning  string
}

// Explain describes a pattern and, unless path is "", how it fares against that
// path. Its only errors are limits.
func Explain(pattern, path string, opts *tameglob.Options) (*Explanation, error) {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	x := explainer{pattern: pattern, opts: rules.OrDefault(opts), meter: m}
	var err error
	if x.list, err = rules.One(pattern, opts, m); err != nil {
		return nil, err
	}
	if x.seq, err = x.list.Parse(0, m); err != nil {
		return nil, err
	}
	x.Hints = (&hinter{text: pattern, opts: x.opts, meter: m}).find(x.seq)
	x.describe()
	x.planWalk()
	if m.Err() != nil {
		return nil, meter.At(m.Err(), pattern)
	}
	if path != "" {
		err = x.try(path)
	}
	if m.Close(); err == nil {
		err = m.Err()
	}
	if err != nil {
		return nil, meter.At(err, path)
	}
	e := x.Explanation // a copy, so as not to keep the machines alive
	return &e, nil
}

// An explainer fills in the Explanation of one pattern.
type explainer struct {
	Explanation
	pattern string
	opts    *tameglob.Options
	meter   *meter.Meter
	list    *rules.List
	seq     syntax.Seq

	// shown gives the index in Segments for each segment of an automaton.Outline,
	// which counts empty ones too. Those get -1: for a//b it is 0, -1, 1.
	shown []int
}

// describe fills in the segments.
func (x *explainer) describe() {
	d := describer{pattern: x.pattern, opts: x.opts, meter: x.meter}
	if len(x.seq) > 0 && x.seq[0].Kind == syntax.Slash {
		x.Segments = append(x.Segments, Segment{0, int(x.seq[0].End), "the root directory: the path must be absolute"})
	}
	for rest, more := x.seq, true; more && x.meter.Err() == nil; {
		var nodes syntax.Seq
		if nodes, rest, more = rest.CutSegment(); len(nodes) == 0 {
			x.shown = append(x.shown, -1)
			continue
		}
		pos, end := clip(x.pattern, nodes[0].Pos, nodes[len(nodes)-1].End)
		x.shown = append(x.shown, len(x.Segments))
		x.Segments = append(x.Segments, Segment{pos, end, d.segment(nodes, more)})
	}
}

// maxStarts is how many directories are worth naming in place of their parent.
const maxStarts = 16

// A stop is a directory on a walk.
type stop struct {
	dir    string // with its slash, or "" for the working directory
	cursor automaton.Cursor
}

// planWalk fills in the starts and the depth, from the plans that a walk follows.
func (x *explainer) planWalk() {
	machine := x.list.Machine()
	stack := []stop{{"/", machine.Run("/", x.meter)}, {"", machine.Run(".", x.meter)}}
	for len(stack) > 0 {
		at := stack[len(stack)-1]
		if stack = stack[:len(stack)-1]; !at.cursor.State().Open() {
			continue
		}
		if below, ok := x.passThrough(at); ok && len(x.Starts)+len(stack)+len(below) <= maxStarts {
			for i := range below {
				stack = append(stack, below[len(below)-1-i])
			}
			continue
		}
		depth := machine.Depth(at.cursor.State(), x.meter)
		switch {
		case depth == 0:
			continue
		case depth < 0:
			x.Depth = tameglob.Unlimited
		case x.Depth != tameglob.Unlimited:
			x.Depth = max(x.Depth, depth)
		}
		switch at.dir {
		case "":
			at.dir = "."
		case "/":
		default:
			at.dir = strings.TrimSuffix(at.dir, "/")
		}
		x.Starts = append(x.Starts, at.dir)
	}
}

// passThrough returns the directories that a walk goes on to, if that is all it
// does at this one.
func (x *explainer) passThrough(at stop) (below []stop, ok bool) {
	machine := x.list.Machine()
	plan := machine.Plan(at.cursor.State(), x.meter)
	if plan.List {
		return nil, false
	}
	names := plan.Names
	if plan.Up {
		names = append([]string{".."}, names...)
	}
	for _, name := range names {
		file := machine.Scan(at.cursor, name, x.meter)
		dir := machine.Step(file, '/', x.meter)
		if machine.Includes(file.Verdict()) || machine.Includes(dir.Verdict()) && !dir.State().Open() || !x.meter.Steps(len(at.dir)/8) {
			return nil, false
		}
		below = append(below, stop{at.dir + name + "/", dir})
	}
	return below, true
}
