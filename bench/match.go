package main

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/bmatcuk/doublestar/v4"
	gobwas "github.com/gobwas/glob"

	"github.com/tameglob/tameglob/glob"
)

// everyday patterns, each with the peers' spelling of it where that differs.
var everyday = []struct{ pattern, peers string }{
	{pattern: "**/*.go"},
	{pattern: "**/*_test.go"},
	{pattern: "**/*.{c,h,s}"},
	{pattern: "**/*.{js,jsx,ts,tsx,json,html,css}"},
	{pattern: "*.go"},
	{pattern: "cmd/compile/**/*"},
	{pattern: "net/http/**/*.go"},
	{pattern: "{net,os,io}/**/*.go"},
	{pattern: "cmd/**/internal/**/*.go"},
	{pattern: "**/testdata/**/*"},
	{pattern: "**/internal/*.go"},
	{pattern: "**/[a-m]*.go"},
	{pattern: "**/*_???64.s"},
	{pattern: "**/*_*_*.go"},
	{pattern: "**/*test*"},
	{pattern: "**/go.mod"},
	{pattern: "**/README*"},
	{pattern: "*/*/*.go"},
	{pattern: "**/@(doc|main).go", peers: "**/{doc,main}.go"},
}

var gobwasCompiler = gobwas.Compiler{Separators: []rune{'/'}, Globstar: true}

// matching returns a runner that tries each path. Every matcher pays the same
// indirect call.
func matching(paths []string, match func(string) bool) runner {
	found := make([]bool, len(paths))
	return func() func() []string {
		for i, path := range paths {
			found[i] = match(path)
		}
		return func() (matches []string) {
			for i, path := range paths {
				if found[i] {
					matches = append(matches, path)
				}
			}
			return matches
		}
	}
}

func (b *bench) match() {
	n := float64(len(b.entries))
	table("Matching one path", "Pattern", "`Pattern.Match`", "doublestar", "gobwas", "Against the faster", "`glob.Match`", "`doublestar.Match`", "First compile", "gobwas's")
	var gains, oneShot []float64
	allocations := 0.0
	for _, e := range everyday {
		if e.peers == "" {
			e.peers = e.pattern
		}
		ours, theirs := glob.MustCompile(e.pattern, nil), must(gobwasCompiler.Compile(e.peers))
		t := race(e.pattern, b.rounds,
			matching(b.entries, func(p string) bool { return ours.Match(p) }),
			matching(b.entries, func(p string) bool { return doublestar.MatchUnvalidated(e.peers, p) }),
			matching(b.entries, func(p string) bool { return theirs.Match(p) }),
			matching(b.entries, func(p string) bool { return must(glob.Match(e.pattern, p, nil)) }),
			matching(b.entries, func(p string) bool { return must(doublestar.Match(e.peers, p)) }))
		const compiles = 200
		c := alone(b.rounds,
			func() { repeat(compiles, func() { glob.MustCompile(e.pattern, nil) }) },
			func() { repeat(compiles, func() { must(gobwasCompiler.Compile(e.peers)) }) })
		allocations += testing.AllocsPerRun(1, func() {
			for _, p := range b.entries {
				ours.Match(p)
			}
		})
		gains, oneShot = append(gains, min(t[1], t[2])/t[0]), append(oneShot, t[3]/t[4])
		row(code(e.pattern), ns(t[0]/n), ns(t[1]/n), ns(t[2]/n), times(gains[len(gains)-1]), ns(t[3]/n), ns(t[4]/n), ns(c[0]/compiles), ns(c[1]/compiles))
	}
	fmt.Printf("\n`Pattern.Match`: geometric mean %s the faster peer's speed, at worst %s, with %.0f allocations once warm.\n",
		times(geometricMean(gains)), times(slices.Min(gains)), allocations)
	floor := race("floor", b.rounds, matching(b.entries, func(p string) bool { return strings.HasSuffix(p, ".go") }))
	fmt.Printf("For scale, `strings.HasSuffix` takes %s in the same loop.\n", ns(floor[0]/n))
	fmt.Printf("`glob.Match`: geometric mean %s `doublestar.Match`'s time, at worst %s.\n", times(geometricMean(oneShot)), times(slices.Max(oneShot)))

	cores := runtime.GOMAXPROCS(0)
	table(fmt.Sprintf("One pattern on %d cores", cores), "Pattern", "One core", "All cores", "Throughput")
	for _, pattern := range []string{"**/*.go", "**/!(*_test).go", "**/+([a-z])/**/+([a-z]).go"} {
		p := glob.MustCompile(pattern, nil)
		const passes = 30
		on := func(goroutines int) func() {
			return func() {
				var group sync.WaitGroup
				for range goroutines {
					group.Go(func() {
						repeat(passes, func() {
							for _, path := range b.entries {
								p.Match(path)
							}
						})
					})
				}
				group.Wait()
			}
		}
		t := alone(b.rounds, on(1), on(cores))
		row(code(pattern), ns(t[0]/n/passes), ns(t[1]/n/passes/float64(cores)), times(t[0]/t[1]*float64(cores)))
	}
}

func repeat(n int, do func()) {
	for range n {
		do()
	}
}
