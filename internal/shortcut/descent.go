package shortcut

import "strings"

const (
	// longestPath is the longest path that a Set answers for.
	longestPath = 4096
	// mostSteps is when a Set gives up on a path. Rules such as **/a/**/a/**/a can
	// be reached in very many ways, which the automaton takes all at once.
	mostSteps = 4096
)

// Test returns what is known about a path, and the steps that it took. It is
// unsure of a path with a slash at its end, and of most that are unclean: that
// have an empty, . or .. segment.
func (s *Set) Test(path string) (answer Answer, steps int) {
	if path != "" && !s.lastBytes[path[len(path)-1]] {
		return No, 1
	}
	if len(path) > 2 && path[:2] == "./" && path[2] != '/' { // as find prints them
		path = path[2:]
	}
	if s.yields || path == "" || len(path) > longestPath || path[len(path)-1] == '/' {
		return Unsure, 0
	}
	if s.names.Fold {
		return s.testFolded(path)
	}
	return s.test(path)
}

// testFolded is apart from Test so that only its callers pay for the space.
func (s *Set) testFolded(path string) (Answer, int) {
	var space [256]byte
	return s.test(s.names.Folded(path, space[:]))
}

func (s *Set) test(path string) (Answer, int) {
	var d descent
	d.Set, d.path, d.hidden, d.steps = s, path, -1, len(path)/4+probeCost
	top, from := int32(relative), 0
	if path[0] == '/' {
		top, from = absolute, 1
	}
	// Nearly every path is clean and has no hidden directory, and most match
	// nothing. So go down as if this one were so, which can only find too much, and
	// look at all of it only if something was found.
	if s.levels[top].highest|s.direct.highestParent|s.direct.highestName != 0 {
		d.base = lastName(path)
		d.marks = marksOf(path[d.base:])
		d.search(top, from)
	}
	if (d.best != 0 || s.picky || path[len(path)-1] == '.') && (path[0] == '.' || mayBeUnusual(path)) {
		if !d.findHidden(from) {
			return Unsure, d.steps
		}
		if d.best != 0 {
			d.best, d.clean = 0, true
			d.search(top, from)
		}
	}
	if s.direct.highestPath > d.best {
		d.best = max(d.best, s.names.value(&s.direct.paths, path))
	}
	switch {
	case d.best != 0 && d.best&certain == 0:
		return Unsure, d.steps
	case d.best&includes != 0:
		return Yes, d.steps
	}
	return No, d.steps
}

// A descent is one path on its way down the tree of a Set.
type descent struct {
	*Set
	path  string
	base  int   // where its last name starts
	marks marks // of that name

	clean  bool // findHidden has been over it
	hidden int  // where its last hidden directory starts, or -1

	best  rank
	steps int
}

// givenUp is above every rank, so that it ends the descent, and is not certain.
const givenUp rank = 1 << 30

// findHidden sets d.hidden, and reports whether the path is clean from an offset on.
func (d *descent) findHidden(from int) bool {
	for more := true; more; {
		var name string
		if name, _, more = strings.Cut(d.path[from:], "/"); name == "" || name == "." || name == ".." {
			return false
		}
		if name[0] == '.' && more {
			d.hidden = from
		}
		from += len(name) + 1
	}
	return true
}

// stumbles ends a descent that is about to take for a name what may be an empty
// or . segment, and reports whether it did.
func (d *descent) stumbles(from int) bool {
	if d.path[from]|1 == '/' && !d.clean { // a dot is a slash but for that bit
		d.best = givenUp
	}
	return d.best == givenUp
}

// search tries all rules but those of whole paths. The path's first name is at an offset.
func (d *descent) search(top int32, from int) {
	if d.levels[top].highest != 0 {
		d.visit(top, from)
	}
	if d.direct.highestName > d.best && d.direct.names.mayHave(d.marks) {
		d.lookBelow()
	}
	if d.direct.highestParent > d.best && d.base > from { // or it has no directory
		d.lookInParent()
	}
}

// visit goes on from a level with the name at an offset.
func (d *descent) visit(at int32, from int) {
	for at != 0 {
		l := &d.levels[at]
		if l.highest <= d.best || d.stumbles(from) {
			return
		}
		d.best = max(d.best, l.covers)
		if l.deepVisible != 0 {
			d.cross(l.deepVisible, from, true)
		}
		if l.deep != 0 {
			d.cross(l.deep, from, false)
		}
		if from == d.base {
			if l.files.mayHave(d.marks) {
				d.finish(l)
			}
			return
		}
		if l.directories.Empty() || l.highest <= d.best {
			return
		}
		to := indexSlash(d.path, from)
		at, from = d.enter(l, from, to), to+1
	}
}

// finish looks up the last name.
func (d *descent) finish(l *level) {
	name := d.path[d.base:]
	if d.steps > mostSteps {
		d.best = givenUp
		return
	}
	if l.files.onlyWhole() {
		d.best, d.steps = max(d.best, d.names.value(&l.files, name)), d.steps+probeCost+len(name)/8
		return
	}
	var space [4]int32
	ranks, steps := d.names.Lookup(space[:0], &l.files, name)
	d.steps += steps
	for _, r := range ranks {
		if d.best = max(d.best, r); r == 0 {
			d.best = givenUp
		}
	}
}

// enter looks up the directory path[from:to]. It visits all the levels that it
// finds but one, which it returns. That is 0 if there are none.
func (d *descent) enter(l *level, from, to int) int32 {
	name := d.path[from:to]
	if d.steps > mostSteps {
		d.best = givenUp
		return 0
	}
	if l.directories.onlyWhole() {
		d.steps += probeCost + len(name)/8
		return d.names.value(&l.directories, name)
	}
	var space [4]int32
	levels, steps := d.names.Lookup(space[:0], &l.directories, name)
	d.steps += steps
	var last int32
	for _, below := range levels {
		if below == 0 {
			d.best = givenUp
		}
		d.visit(last, to+1)
		last = below
	}
	return last
}

// cross lets a ** take any number of directories from an offset on, and goes on
// after each number from the level that follows it.
func (d *descent) cross(at int32, from int, skipsHidden bool) {
	l := &d.levels[at]
	if l.highest <= d.best {
		return
	}
	d.best = max(d.best, l.covers)
	if !skipsHidden || d.hidden < from {
		if !skipsHidden || d.path[d.base] != '.' {
			d.best = max(d.best, l.anyFile)
		}
		if l.files.mayHave(d.marks) && l.highest > d.best {
			d.finish(l)
		}
	}
	if l.directories.Empty() {
		return
	}
	for from < d.base && l.highest > d.best && !d.stumbles(from) {
		to := indexSlash(d.path, from)
		if d.visit(d.enter(l, from, to), to+1); skipsHidden && d.path[from] == '.' {
			break
		}
		from = to + 1
	}
}
