package main

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/tameglob/tameglob/vfs"
)

var limitAndFlag = regexp.MustCompile(`(?s)(Max[A-Z]\w+).*--max-`)

// hostile runs the command on strangers' worst, under the default limits. Each
// case must give the right answer, or exit 3 with a limit and its flag.
func (b *bench) hostile() {
	rep := strings.Repeat
	r := rand.New(rand.NewPCG(1, 1))
	mixed := func(n int) string {
		return strings.Map(func(rune) rune { return 'a' + rune(r.IntN(2)) }, rep("x", n))
	}
	loops, deep := b.hostileTrees()
	doubled := filepath.Join(b.scratch, "doubled")
	for i := range 31 {
		create(filepath.Join(doubled, fmt.Sprint(i)), true)
		for _, name := range []string{"a", "b"} {
			check(os.Symlink(fmt.Sprint("../", i+1), filepath.Join(doubled, fmt.Sprint(i), name)))
		}
	}
	var negations string
	for i := range 21 { // three levels each
		negations = fmt.Sprintf("!(*(%s!(*a%s))b)", negations, rep("?", i%7+6))
	}
	table("Hostile input, under the default limits", "Case", "Outcome", "Time", "Peak memory")
	for _, c := range []struct {
		name  string
		dir   string
		args  []string
		lines int // of the right answer; -1 if that is not known
	}{
		{"A hundred stars against 4,000 characters", "", []string{"match", rep("*a", 100) + "*b*", rep("a", 4000)}, 0},
		{"`*a` and forty `?` against 3,000 mixed characters", "", []string{"match", "*a" + rep("?", 40), mixed(2959) + "a" + mixed(40)}, 1},
		{"The same in a group, which takes the automaton", "", []string{"match", "+(*a" + rep("?", 40) + ")", mixed(2959) + "a" + mixed(40)}, 1},
		{"`+(a\\|aa\\|+(a))b` against 200 a's", "", []string{"match", "+(a|aa|+(a))b*", rep("a", 200)}, 0},
		{"Negations and repeats, nested 64 deep", "", []string{"match", rep("!(*(a", 32) + rep("?)b)", 32), mixed(3000)}, -1},
		{"Negations that each remember many places", "", []string{"match", negations, mixed(4000)}, -1},
		{"5,000 nested groups", "", []string{"match", rep("@(", 5000) + "a" + rep(")", 5000), "a"}, 1},
		{"5,000 nested braces", "", []string{"expand", rep("{a,", 5000) + rep("}", 5000)}, 5000},
		{"A 100 KB pattern", "", []string{"match", rep("a*", 50_000), "a"}, 0},
		{"60 KB of `*?` against 100 KB", "", []string{"match", rep("*?", 30_000), mixed(100_000)}, 1},
		{"60 KB of brackets that never close", "", []string{"match", rep("[", 60_000), rep("[", 60_000)}, 1},
		{"`{a,b}` forty times, matched", "", []string{"match", rep("{a,b}", 40), mixed(40)}, 1},
		{"`{a,b}` forty times, expanded", "", []string{"expand", rep("{a,b}", 40)}, -1},
		{"`[{a,b}]` forty times, matched", "", []string{"match", rep("[{a,b}]", 40), mixed(40)}, 1},
		{"`{1..9223372036854775807}`, expanded", "", []string{"expand", "{1..9223372036854775807}"}, -1},
		{"99,999 words of 2,600 bytes, with wildcards", loops, []string{"expand", "{1..99999}" + rep("?x", 1300)}, 99_999},
		{"99,999 words of 2,600 bytes, quoted", "", []string{"expand", "{1..99999}" + rep(`x`, 2600) + `\*`}, 99_999},
		{"Forty `*/` over links to themselves and their parent", loops, []string{"expand", rep("*/", 40) + "x"}, -1},
		{"The same, listing all that it finds", loops, []string{"list", "--sort", "{" + rep("*/", 40) + "x,*/*/*/*/*/*/*/*/*/*/*/*/*}"}, -1},
		{"`*/../` twelve times over", doubled, []string{"expand", rep("*/../", 12) + "x"}, -1},
		{"`find -L` on 30 levels of doubled links", doubled, []string{"find", "-L", "0", "-false"}, -1},
		{"The same under `--mount`", doubled, []string{"find", "--mount", "/m=.", "-L", "/m/0", "-false"}, -1},
		{"A tree of 1,000 levels and 200 KB paths", deep, []string{"list", "**/leaf"}, 1},
		{"A find regex that backtracks", loops, []string{"find", ".", "-regextype", "pcre", "-regex", `.*/(a+)+\1b`}, 0},
		{"Comparing `*a` and forty `?` with its like", "", []string{"compare", "*a" + rep("?", 40), "*a" + rep("?", 39) + "[!b]*"}, -1},
	} {
		command := append([]string{b.tameglob()}, c.args...)
		start := time.Now()
		o, peak := b.measured(c.dir, command...)
		took := float64(time.Since(start))
		result := "answers"
		if m := limitAndFlag.FindStringSubmatch(o.stderr); o.status == 3 && m != nil && len(o.stderr) < 400 {
			result = code(m[1])
		} else if lines := len(b.output()); o.status > 1 || o.stderr != "" || c.lines >= 0 && lines != c.lines {
			check(fmt.Errorf("%s: status %d and %d lines: %.500s", c.name, o.status, lines, o.stderr))
		}
		row(c.name, result, ms(took), mebi(peak))
	}
}

func (b *bench) hostileTrees() (loops, deep string) {
	loops, deep = filepath.Join(b.scratch, "loops"), filepath.Join(b.scratch, "deep")
	create(filepath.Join(loops, strings.Repeat("a", 60)), false)
	for _, dir := range []string{"d", "e"} {
		create(filepath.Join(loops, dir), true)
		check(os.Symlink(".", filepath.Join(loops, dir, "self")))
		check(os.Symlink("..", filepath.Join(loops, dir, "parent")))
	}
	create(deep, true)
	host := must(vfs.Host(deep))
	bottom := strings.Repeat(strings.Repeat("n", 200)+"/", 1000)
	check(vfs.MkdirAll(host, strings.TrimSuffix(bottom, "/"), 0o755))
	check(vfs.WriteFile(host, bottom+"leaf", nil, 0o644))
	check(host.Close())
	return loops, deep
}
