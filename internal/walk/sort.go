package walk

import (
	"slices"
	"strings"
)

// sorter sorts entries by name. It orders plain integers, each the first bytes
// of a name above its index, and compares strings only where those tie.
type sorter struct {
	keys  []uint64
	spare []Entry
}

const indexBits = 24

// sort returns the entries in order, and keeps their old space for next time.
func (s *sorter) sort(entries []Entry) []Entry {
	byName := func(a, b Entry) int { return strings.Compare(a.Name, b.Name) }
	if slices.IsSortedFunc(entries, byName) {
		return entries
	}
	if len(entries) >= 1<<indexBits {
		slices.SortFunc(entries, byName)
		return entries
	}
	s.keys = slices.Grow(s.keys[:0], len(entries))[:len(entries)]
	for i := range s.keys {
		s.keys[i] = uint64(i)
	}
	sortKeys(s.keys, entries, 0)
	sorted := slices.Grow(s.spare[:0], len(entries))
	for _, key := range s.keys {
		sorted = append(sorted, entries[key&(1<<indexBits-1)])
	}
	s.spare = entries
	return sorted
}

// sortKeys orders keys, whose names agree in their first from bytes.
func sortKeys(keys []uint64, entries []Entry, from int) {
	const mask, width = 1<<indexBits - 1, 8 - indexBits/8
	if from >= 256 { // longer than names are: no need to be quick, or to recurse
		slices.SortFunc(keys, func(a, b uint64) int { return strings.Compare(entries[a&mask].Name, entries[b&mask].Name) })
		return
	}
	for i, key := range keys {
		name := entries[key&mask].Name
		var head uint64
		for j := from; j < from+width; j++ {
			head <<= 8
			if j < len(name) {
				head |= uint64(name[j])
			}
		}
		keys[i] = head<<indexBits | key&mask
	}
	slices.Sort(keys)
	for i := 0; i < len(keys); {
		j := i + 1
		for j < len(keys) && keys[j]>>indexBits == keys[i]>>indexBits {
			j++
		}
		if j-i > 1 {
			sortKeys(keys[i:j], entries, from+width)
		}
		i = j
	}
}
