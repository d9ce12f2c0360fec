package expand

import (
	"slices"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/gitignore"
	"github.com/tameglob/tameglob/internal/meter"
)

// An ignoreLevel is the ignore files in force in one directory. It never
// changes, so directories share it where they can. Nil has no files.
type ignoreLevel struct {
	files  []activeFile // the last that has a rule for a name decides
	given  int          // how many at the end are the caller's own
	inRepo bool
}

// An activeFile is an ignore file, at the path from its directory to this one.
type activeFile struct {
	file    *gitignore.File
	machine *automaton.Machine
	state   *automaton.State
}

// fileCost is the steps charged for each file in force in each directory, which
// bounds the memory of levels at a byte for every few steps.
const fileCost = 100

// activate returns a file at its own directory.
func activate(f *gitignore.File, machine *automaton.Machine, m *meter.Meter) activeFile {
	return activeFile{f, machine, machine.Step(machine.Start(), automaton.Here, m).State()}
}

// with returns the level with one more of git's own files, the most binding.
func (l *ignoreLevel) with(f activeFile) *ignoreLevel {
	next := l.clone()
	next.files = slices.Insert(next.files, len(next.files)-next.given, f)
	return next
}

func (l *ignoreLevel) clone() *ignoreLevel {
	if l == nil {
		return new(ignoreLevel)
	}
	return &ignoreLevel{slices.Clone(l.files), l.given, l.inRepo}
}

// below returns the level for a subdirectory, before its own files are read.
func (l *ignoreLevel) below(name string, m *meter.Meter) *ignoreLevel {
	if l == nil {
		return nil
	}
	m.Steps(fileCost * len(l.files))
	next := l
	for i, f := range slices.Backward(l.files) {
		state := f.machine.Step(f.machine.Scan(f.machine.At(f.state, m), name, m), '/', m).State()
		if state == f.state {
			continue
		}
		if next == l {
			next = l.clone()
		}
		if next.files[i].state = state; !state.Open() {
			next.files = slices.Delete(next.files, i, i+1)
			if i >= len(l.files)-l.given {
				next.given--
			}
		}
	}
	return next
}

// judge returns a function that gives the verdict on an entry of the directory.
func (l *ignoreLevel) judge(m *meter.Meter) func(name string, isDir bool) gitignore.Verdict {
	var cursors []automaton.Cursor
	if l != nil {
		m.Steps(fileCost * len(l.files))
		for _, f := range l.files {
			cursors = append(cursors, f.machine.At(f.state, m))
		}
	}
	return func(name string, isDir bool) gitignore.Verdict {
		for i, at := range slices.Backward(cursors) {
			f := &l.files[i]
			c := f.machine.Scan(at, name, m)
			if isDir {
				c = f.machine.Step(c, '/', m)
			}
			if rule := c.Verdict(); rule >= 0 || !m.Steps(8) {
				return f.file.Verdict(rule)
			}
		}
		return gitignore.Verdict{}
	}
}
