package main

import (
	"fmt"
	"math/rand/v2"
	"path"
	"slices"
	"strings"

	gobwas "github.com/gobwas/glob"

	"github.com/tameglob/tameglob"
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

// threeKinds makes rules like **/name, dir/x*.ext and dir/**/name from the tree's
// own names. A loop over gobwas is at its best on these.
func (b *bench) threeKinds(n int) []string {
	r := rand.New(rand.NewPCG(1, 2))
	var rules []string
	for misses := 0; len(rules) < n; {
		name := b.entries[r.IntN(len(b.entries))]
		dir, base := path.Dir(name), path.Base(name)
		if dir == "." || path.Ext(base) == "" || glob.Escape(name) != name {
			if misses++; misses < 100*n {
				continue
			}
			dir, base = fmt.Sprint("dir", r.IntN(n)), fmt.Sprint("name", r.IntN(n), ".txt") // the tree has too few such files
		}
		rules = append(rules, []string{"**/" + base, dir + "/" + base[:1] + "*" + path.Ext(base), dir + "/**/" + base}[len(rules)%3])
	}
	return rules
}

// plainPaths picks n of the paths, or all that need no quoting if there are fewer.
func plainPaths(paths []string, n int) (rules []string) {
	for _, i := range rand.New(rand.NewPCG(1, 3)).Perm(len(paths)) {
		if len(rules) < n && glob.Escape(paths[i]) == paths[i] {
			rules = append(rules, paths[i])
		}
	}
	return rules
}

// A setCase is one row: rules, the paths to try, and a peer in Go if it has one.
type setCase struct {
	name         string
	rules, paths []string
	peerName     string
	peer         func(string) bool
}

func (b *bench) setCases() []setCase {
	paths, maintainers := readLinux()
	where := "on Linux's tree"
	if paths == nil {
		fmt.Printf("\nMAINTAINERS is left out: there is no %s (Debian's linux-source-6.1, or -linux).\n", *linuxSource)
		paths, where = b.entries, "on the tree"
	}
	plain, isPlain := plainPaths(paths, 10_000), map[string]bool{}
	for _, rule := range plain {
		isPlain[strings.Clone(rule)] = true
	}
	var extensions []string
	for ext := range strings.FieldsSeq("o a so ko d S rs py pl sh yaml rst dts dtsi json txt tmp log bak tar.gz") {
		extensions = append(extensions, "**/*."+ext)
	}
	cases := []setCase{
		{fmt.Sprint(len(plain), " plain paths, ", where), plain, paths, "a Go map", func(p string) bool { return isPlain[p] }},
		{"20 like `**/*.o`, " + where, extensions, paths, "gobwas", loop(extensions)},
	}
	if rules := maintainedFiles(maintainers); rules != nil {
		cases = append(cases, setCase{name: fmt.Sprint("The ", len(rules), " of MAINTAINERS, ", where), rules: rules, paths: paths})
	}
	add := func(name string, rules []string) {
		cases = append(cases, setCase{name, rules, b.entries, "gobwas", loop(rules)})
	}
	add("1000 like `**/name`, `dir/x*.ext` and `dir/**/name`", b.threeKinds(1000))
	add("1000 of ten kinds, with exclusions", b.mixedRules(1000))
	add("10000 of ten kinds, with exclusions", b.mixedRules(10_000))
	return cases
}

func (b *bench) sets() {
	program, cases := b.buildGlobset(), b.setCases()
	opts := &tameglob.Options{DotGlob: true} // as the peers are
	table("Sets, for each path", "Rules", "`Set.Match`", "First pass", "globset", "Its first pass", "Against globset", "In Go", "Against that", "Compile", "globset's")
	for _, c := range cases {
		var set *glob.Set
		ours := matching(c.paths, func(p string) bool { return set.Match(p) })
		var rust, rustCompile, inGo runner
		if excludes := slices.ContainsFunc(c.rules, func(rule string) bool { return rule[0] == '!' }); program != "" && !excludes {
			g := b.startGlobset(program, c.rules, c.paths)
			defer g.stop()
			rust, rustCompile = g.match, func() func() []string { g.ask("compile"); return nil }
		}
		if c.peer != nil {
			inGo = matching(c.paths, c.peer)
		}
		// In each turn a side compiles afresh, and then makes two passes.
		compile := func() func() []string { set = must(glob.CompileSet(c.rules, opts)); return nil }
		rounds := b.rounds
		if c.peerName == "gobwas" && len(c.rules) >= 1000 { // a pass can take seconds
			rounds = min(rounds, 30_000/len(c.rules), 7)
		}
		t := race(c.name, rounds, compile, ours, ours, rustCompile, rust, rust, inGo)
		n, peer := float64(len(c.paths)), "–"
		if c.peer != nil {
			peer = c.peerName + ": " + ns(t[6]/n)
		}
		row(c.name, ns(t[2]/n), ns(t[1]/n), ns(t[5]/n), ns(t[4]/n), times(t[5]/t[2]), peer, times(t[6]/t[2]), ms(t[0]), ms(t[3]))
	}
	fmt.Println("\ngobwas is a loop over the rules, last first. globset has no exclusions.")
}
