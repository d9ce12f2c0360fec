package automaton

import (
	"slices"

	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// Bounds on the work of Starts. Past them the starts are shorter, which is still right.
const (
	mostStarts   = 256
	longestStart = 256 // characters
)

// Starts returns texts of which one starts each name that matters in the directory
// at which s stands: "app-1" and "web-1" for {app,web}-1*, whose Plan has no Prefix.
func (m *Machine) Starts(s *State, mt *meter.Meter) (starts []string) {
	defer m.leave()
	s = m.enter(s, mt)
	names := literals{store: &m.store, cover: s.cover}
	type branch struct {
		text  string
		nodes []int32
	}
	// All branches grow by a character at a time, so that a bound cuts them evenly.
	growing := []branch{{"", s.nodes}}
	for length := 0; len(growing) > 0; length++ {
		var longer []branch
		for i, b := range growing {
			f, before := names.fork(b.nodes), len(longer)
			for chars := f.chars; len(chars) > 0; {
				next := branch{text: string(syntax.Append([]byte(b.text), chars[0].arg))}
				next.nodes, chars = split(chars)
				longer = append(longer, next)
			}
			full := length == longestStart || len(starts)+len(longer)+len(growing)-i-1 > mostStarts
			if f.wild || f.ends && length > 0 || full || !mt.Steps(stateCost) {
				starts, longer = append(starts, b.text), longer[:before]
			}
		}
		growing = longer
	}
	if slices.Contains(starts, "") {
		return starts
	}
	for _, table := range s.tables { // which fork leaves out
		starts = append(starts, m.names.tables[table].starts(m.Program, s.cover, mt)...)
	}
	return starts
}

// starts is Starts for the segments in a table.
func (t *nameTable) starts(p *Program, cover int32, mt *meter.Meter) (starts []string) {
	wanted := t.wantedAbove(p, cover)
	if len(wanted) > 16*mostStarts || !mt.Steps(stateCost*len(wanted)) { // too many to sort for each directory
		return []string{t.prefix}
	}
	for _, w := range wanted {
		starts = append(starts, w.prefix)
	}
	slices.Sort(starts)
	for bytes := longestStart; len(starts) > mostStarts; bytes /= 2 {
		for i, start := range starts {
			starts[i] = commonPrefix(start, start[:min(bytes, len(start))]) // whole characters
		}
		starts = slices.Compact(starts)
	}
	return starts
}
