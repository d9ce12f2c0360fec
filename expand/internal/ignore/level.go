package ignore

import (
	"cmp"
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/gitignore"
	"github.com/tameglob/tameglob/internal/meter"
)

// A Level is the ignore files in force in one directory. It never changes, so
// directories share it where they can.
type Level struct {
	files []activeFile // the last that has a rule for a name decides
	given int          // how many at the end are the caller's own

	// toWork is the path from here down to the working directory, where the
	// caller's own files start: "a/b/", or arrived. It is empty off that way.
	toWork  string
	outside bool // the way has not been through the working directory

	inRepo       bool
	ignoreCase   bool   // git's own files are compiled to ignore case
	unconfigured bool   // git's settings have not been asked for yet
	nested       string // the .git of a nested repository, of which nothing is wanted
}

// arrived is Level.toWork in the working directory.
const arrived = "/"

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
func (l *Level) with(f activeFile) *Level {
	next := l.clone()
	next.files = slices.Insert(next.files, len(next.files)-next.given, f)
	return next
}

func (l *Level) clone() *Level {
	next := *l
	next.files = slices.Clone(l.files)
	return &next
}

// Below returns the level for a subdirectory, before its own files are read.
// Nil, the level of a walk that ignores nothing, stays nil.
func (l *Level) Below(name string, m *meter.Meter) *Level {
	if l == nil {
		return nil
	}
	m.Steps(fileCost * len(l.files))
	next := l
	if l.toWork != "" {
		next = l.clone()
		next.toWork = ""
		if rest, ok := strings.CutPrefix(l.toWork, name+"/"); ok {
			next.toWork = cmp.Or(rest, arrived)
		}
	}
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

// decider returns a function that gives the verdict on an entry of the directory.
func (l *Level) decider(m *meter.Meter) func(name string, isDir bool) gitignore.Verdict {
	var cursors []automaton.Cursor
	m.Steps(fileCost * len(l.files))
	for _, f := range l.files {
		cursors = append(cursors, f.machine.At(f.state, m))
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
		return gitignore.Verdict{Ignored: l.nested != "", File: l.nested}
	}
}
