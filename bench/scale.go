package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/vfs"
)

// shapes give the path of each file of a made-up tree.
var shapes = []struct {
	name, pattern string
	path          func(i int) string
}{
	{"Wide: 20 files in each directory, all at the top", "*.go", func(i int) string { return fmt.Sprintf("d%d/f%d.go", i/20, i) }},
	{"Deep: chains of 50 such directories", "*.go", func(i int) string { return fmt.Sprintf("c%d/%sf%d.go", i/1000, strings.Repeat("d/", i/20%50), i) }},
	{"One directory in which nothing matches", "*.c", func(i int) string { return fmt.Sprintf("file%d.go", i) }},
}

// populate makes n files. Most are hard links, which are quick to make.
func populate(dir string, n int, path func(int) string) {
	var original string
	for i := range n {
		name := filepath.Join(dir, path(i))
		if i%20 == 0 {
			create(name, false)
			original = name
		} else {
			check(os.Link(original, name))
		}
	}
}

func (b *bench) scale() {
	table("Ten times the entries", "Tree", "`list`, 100,000 files", "`list`, 1,000,000", "Growth", "`list`'s peak memory", "`find`'s")
	for _, shape := range shapes {
		small, large := filepath.Join(b.scratch, "small"), filepath.Join(b.scratch, "large")
		populate(small, 100_000, shape.path)
		populate(large, 1_000_000, shape.path)
		list := []string{b.tameglob(), "list", "**/" + shape.pattern}
		t := alone(min(b.rounds, 7), func() { b.start(small, list...) }, func() { b.start(large, list...) })
		var peaks []string
		for _, args := range [][]string{list, {b.tameglob(), "find", ".", "-name", shape.pattern}} {
			o, peak := b.measured(large, args...)
			if found := len(b.output()); o.stderr != "" || found != 1_000_000 && shape.pattern == "*.go" {
				check(fmt.Errorf("%q found %d paths: %s", args, found, o.stderr))
			}
			peaks = append(peaks, mebi(peak))
		}
		row(shape.name, ms(t[0]), ms(t[1]), times(t[1]/t[0]), peaks[0], peaks[1])
		check(os.RemoveAll(small))
		check(os.RemoveAll(large))
	}
	b.memory()
}

func heap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func (b *bench) memory() {
	table("Memory held", "What", "Size")
	before, names := heap(), 0
	m := vfs.NewMemory(nil)
	const files = 1_000_000
	for i := range files {
		name := shapes[0].path(i)
		names += len(filepath.Base(name))
		check(vfs.WriteFile(m, name, nil, 0o644))
	}
	row("`vfs.Memory` with 1,000,000 files, for each beyond its name", number((heap()-before-float64(names))/files, " bytes"))
	few := must(vfs.MemoryFrom(nil, nil))
	for i := range 20 {
		check(vfs.WriteFile(few, shapes[0].path(i), nil, 0o644))
	}
	listing := func(m *vfs.Memory) func() { return func() { repeat(1000, func() { must(m.ReadDir("d0")) }) } }
	t := alone(b.rounds, listing(m), listing(few))
	row("A listing's time in it, against one in a store of 20", times(t[0]/t[1]))

	for _, pattern := range []string{"**/!(*_test).go", "*a" + strings.Repeat("?", 16)} {
		r, before, most := rand.New(rand.NewPCG(1, 1)), heap(), 0.0
		p := glob.MustCompile(pattern+"+(?)", nil) // the group keeps the shortcut from answering
		for i := range 10_000_000 {
			if p.Match(strings.Map(func(c rune) rune { return c - '0' + 'a' }, fmt.Sprintf("%024b", r.Uint32()>>8)) + ".gox"); i%100_000 == 0 {
				most = max(most, heap()-before)
			}
		}
		row(code(p.String())+" over 10,000,000 paths, at most", mebi(max(most, 0)))
	}
}
