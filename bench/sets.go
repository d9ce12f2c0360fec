package main

import (
	"fmt"
	"math/rand/v2"
	"path"
	"strings"

	gobwas "github.com/gobwas/glob"

	"github.com/tameglob/tameglob/glob"
)

// mixedRules makes rules of ten kinds from the tree's own names, so that they
// start like real paths and some of them match. One in ten is an exclusion.
func (b *bench) mixedRules(n int) []string {
	r := rand.New(rand.NewPCG(1, 1))
	var rules []string
	for len(rules) < n {
		name := b.entries[r.IntN(len(b.entries))]
		dir, base := path.Dir(name), path.Base(name)
		if dir == "." || b.isDir[name] || len(base) < 6 || glob.Escape(name) != name {
			dir, base = fmt.Sprint("dir", r.IntN(n)), fmt.Sprint("name", r.IntN(n), ".txt")
		}
		miss := "" // most rules of a real set match nothing in a given tree
		if r.IntN(4) > 0 {
			miss = fmt.Sprint(r.IntN(n))
		}
		rules = append(rules,
			fmt.Sprintf("**/*.%s%d", strings.TrimPrefix(path.Ext(base), "."), r.IntN(n)),
			"**/"+base+miss,
			dir+"/"+base+miss,
			dir+miss+"/**/*",
			dir+miss+"/**/*"+path.Ext(base),
			"**/"+path.Base(dir)+miss+"/**/*.{c,h}",
			"**/"+base[:4]+miss+"*",
			"**/*"+base[2:]+miss,
			"*/"+path.Base(dir)+miss+"/[a-m]*",
			"!"+dir+miss+"/*"+base[len(base)-5:])
	}
	return rules
}

// loop applies rules one by one, last first, and stops at the one that decides.
func loop(rules []string) func(string) bool {
	var patterns []*gobwas.Pattern
	for _, rule := range rules {
		if rest, ok := strings.CutPrefix(rule, "!"); ok {
			rule = rest + "{,/**}"
		}
		patterns = append(patterns, must(gobwasCompiler.Compile(rule)))
	}
	return func(path string) bool {
		for i := len(patterns) - 1; i >= 0; i-- {
			if patterns[i].Match(path) {
				return rules[i][0] != '!'
			}
		}
		return false
	}
}

func (b *bench) sets() {
	n := float64(len(b.entries))
	table("Sets", "Rules", "`Set.Match`", "A loop over gobwas", "Speed", "Compile", "First pass, for each path")
	var warm []func()
	for _, count := range []int{1000, 10_000} {
		rules := b.mixedRules(count)
		set := must(glob.CompileSet(rules, nil))
		ours := matching(b.entries, set.Match)
		t := race("sets", min(b.rounds, 3), ours, matching(b.entries, loop(rules)))
		cold := alone(min(b.rounds, 5),
			func() { must(glob.CompileSet(rules, nil)) },
			func() { matching(b.entries, must(glob.CompileSet(rules, nil)).Match)() })
		row(fmt.Sprint(count), ns(t[0]/n), ns(t[1]/n), times(t[1]/t[0]), ms(cold[0]), ns((cold[1]-cold[0])/n))
		warm = append(warm, func() { repeat(10, func() { ours() }) })
	}
	t := alone(b.rounds, warm...)
	fmt.Printf("\nTaking turns, 10,000 rules cost %s what 1,000 do for each path.\n", times(t[1]/t[0]))
}
