package analysis

import (
	"cmp"
	"iter"
	"math/bits"
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/meter"
)

// A catalog lists rules by the literal segments that they start with, in order,
// so as to find those that could share a path with another rule without a look
// at the rest. For src/gen/*.go they are those that start with nothing, with src/
// alone, or with src/gen/ and perhaps more.
type catalog []listing

type listing struct {
	start string
	rule  int
}

// starts returns the start of each word of a sketch.
func (s sketch) starts() []string {
	if s == nil {
		return []string{""}
	}
	var starts []string
	for i := range s {
		starts = append(starts, s[i].start())
	}
	slices.Sort(starts)
	return slices.Compact(starts)
}

func compareListings(a, b listing) int {
	return cmp.Or(strings.Compare(a.start, b.start), cmp.Compare(a.rule, b.rule))
}

// compareCost is the steps for comparing two starts.
const compareCost = 8

func (c catalog) sort(m *meter.Meter) {
	if m.Steps(compareCost * len(c) * bits.Len(uint(len(c)))) {
		slices.SortFunc(c, compareListings)
	}
}

// near yields the rules with numbers between two others that could share a path
// with a sketch. It may yield one twice.
func (c catalog) near(s sketch, after, before int, m *meter.Meter) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, start := range s.starts() {
			for end := 0; ; end += strings.IndexByte(start[end:], '/') + 1 {
				// Of a directory on the way, only the rules that start with no more than it.
				way, last := start[:end], end == len(start)
				m.Steps(compareCost * bits.Len(uint(len(c))))
				i, _ := slices.BinarySearchFunc(c, listing{way, after + 1}, compareListings)
				for ; i < len(c) && m.Steps(4); i++ {
					l := c[i]
					if last && !strings.HasPrefix(l.start, way) || !last && (l.start != way || l.rule >= before) {
						break
					}
					if after < l.rule && l.rule < before && !yield(l.rule) {
						return
					}
				}
				if last {
					break
				}
			}
		}
	}
}

// A selection is the rules that include, or those that do not, and with hidden
// only those of them that might match a hidden path.
type selection struct{ includes, hidden bool }

// catalog returns the catalog of a selection.
func (l *linter) catalog(of selection) catalog {
	c, ok := l.catalogs[of]
	if ok {
		return c
	}
	for index := 0; index < len(l.facts) && l.failed() == nil; index++ {
		if l.whole.Includes(index) != of.includes || l.facts[index].gone || of.hidden && l.sketch(index).visibleOnly() {
			continue
		}
		for _, start := range l.sketch(index).starts() {
			l.meter.Steps(wordCost + 2*len(start))
			c = append(c, listing{start, index})
		}
	}
	c.sort(l.meter)
	l.catalogs[of] = c
	return c
}
