package vfs

import (
	"iter"
	"slices"
	"sort"
	"strings"
)

// memBlockSize is the number of entries at which a block is split. An insertion
// moves at most that many, and a million names make about 6,000 blocks.
const memBlockSize = 256

// A memDir holds the entries of a directory in name order, in blocks of which
// none is empty.
type memDir struct{ blocks [][]memEntry }

type memEntry struct {
	name string
	node *memNode
}

// search returns where name is or belongs. The directory is not empty.
func (d *memDir) search(name string) (block, i int, found bool) {
	block = sort.Search(len(d.blocks)-1, func(b int) bool { return d.blocks[b+1][0].name > name })
	entries := d.blocks[block]
	i = sort.Search(len(entries), func(i int) bool { return entries[i].name >= name })
	return block, i, i < len(entries) && entries[i].name == name
}

func (d *memDir) empty() bool { return len(d.blocks) == 0 }

func (d *memDir) get(name string) *memNode {
	if d.empty() {
		return nil
	}
	if b, i, found := d.search(name); found {
		return d.blocks[b][i].node
	}
	return nil
}

// insert adds a name that is not there.
func (d *memDir) insert(name string, node *memNode) {
	entry := memEntry{strings.Clone(name), node} // name may be a slice of a long path
	if d.empty() {
		d.blocks = [][]memEntry{{entry}}
		return
	}
	b, i, _ := d.search(name)
	block := slices.Insert(d.blocks[b], i, entry)
	d.blocks[b] = block
	if len(block) >= memBlockSize {
		d.blocks[b] = slices.Clone(block[:len(block)/2])
		d.blocks = slices.Insert(d.blocks, b+1, slices.Clone(block[len(block)/2:]))
	}
}

// remove drops a name that is there.
func (d *memDir) remove(name string) {
	b, i, _ := d.search(name)
	if d.blocks[b] = slices.Delete(d.blocks[b], i, i+1); len(d.blocks[b]) == 0 {
		d.blocks = slices.Delete(d.blocks, b, b+1)
	}
}

// from yields the entries whose names are not below first.
func (d *memDir) from(first string) iter.Seq[memEntry] {
	return func(yield func(memEntry) bool) {
		if d.empty() {
			return
		}
		for b, i, _ := d.search(first); b < len(d.blocks); b, i = b+1, 0 {
			for _, e := range d.blocks[b][i:] {
				if !yield(e) {
					return
				}
			}
		}
	}
}

// memLister keeps its place by name, so the directory may change between pages.
type memLister struct {
	store        *memStore
	dir          *memDir // nil after the last page
	prefix, from string
}

func (l *memLister) Next(page *Page) error {
	*page = Page{Entries: page.Entries[:0], Last: true}
	if l.dir == nil {
		return nil
	}
	l.store.mu.RLock()
	defer l.store.mu.RUnlock()
	for e := range l.dir.from(l.from) {
		if !strings.HasPrefix(e.name, l.prefix) {
			break
		}
		if len(page.Entries) == pageSize {
			l.from, page.Last = e.name, false
			return nil
		}
		page.Entries = append(page.Entries, Entry{Name: e.name, Type: e.node.mode.Type()})
	}
	l.dir = nil
	return nil
}

func (l *memLister) Close() error { return nil }
