package main

import (
	"context"
	"fmt"
	"testing"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/vfs"
)

// words measures a shell's usual call: one short word in a small directory,
// where setting up costs more than reading.
func (b *bench) words() {
	const calls = 2000 // in one turn
	memory := vfs.NewMemory(nil)
	for _, name := range []string{"a.go", "b.go", "c.txt", "d.md"} {
		check(vfs.WriteFile(memory, name, nil, 0o644))
	}
	ctx := context.Background()
	ours := func(word string) []string { return must(expand.Words(ctx, memory, []string{word}, nil)) }
	fields := func(word string) []string {
		return must(expand.Fields(ctx, memory, [][]expand.Part{{{Text: word}}}, nil))
	}
	theirs := func(word string) []string { return must(doublestar.Glob(memory, word)) }
	unseen := make([]string, calls) // more than are kept compiled
	for i := range unseen {
		unseen[i] = fmt.Sprintf("[ab%d].go", i)
	}

	table("Small calls on four files in `vfs.Memory`", "Call", "tameglob", "Allocations", "doublestar", "Allocations", "Times its time")
	for _, c := range []struct {
		name  string
		call  func(string) []string
		words []string // taken in turn
	}{
		{"`Words` of `*.go`", ours, []string{"*.go"}},
		{"`Fields` of `*.go`", fields, []string{"*.go"}},
		{"`Words` of a new word each time", ours, unseen},
	} {
		repeat := func(call func(string) []string) runner {
			return func() func() []string {
				var paths []string
				for i := range calls {
					paths = call(c.words[i%len(c.words)])
				}
				return func() []string { return paths }
			}
		}
		allocations := func(run runner) string { return fmt.Sprintf("%.0f", testing.AllocsPerRun(1, func() { run() })/calls) }
		t := race(c.name, 5*b.rounds, repeat(c.call), repeat(theirs))
		row(c.name, ns(t[0]/calls), allocations(repeat(c.call)), ns(t[1]/calls), allocations(repeat(theirs)), times(t[0]/t[1]))
	}
}
