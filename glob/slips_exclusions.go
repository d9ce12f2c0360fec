package glob

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// This file finds idle exclusions: those that cannot match any path which the
// rules before them include. One is a slip if it would work when moved or
// spelled from another directory, as "!build" would after "src/**". Otherwise it
// is only needless, as "!*.txt" is after "*.go", and the set is as it was meant.

// idleExclusions returns the slips among the exclusions of a set.
func idleExclusions(all []rules.Rule, opts *tameglob.Options, m *meter.Meter) ([]Slip, error) {
	if !slices.ContainsFunc(all, func(r rules.Rule) bool { return r.Role != automaton.Include }) {
		return nil, nil
	}
	c := exclusionCheck{rules: all, tree: newRouteTree(opts, m), workDir: opts.Dir, homes: map[string][]string{}}
	homes := make([][][]string, len(all))
	for i, rule := range all {
		if rule.Role != automaton.Include || rule.Pattern == "" {
			continue
		}
		for _, r := range c.tree.routes(rule.Pattern) {
			if c.passesRoot(r) {
				r = unknownRoute
			}
			c.tree.add(r, i)
			homes[i] = append(homes[i], r.directory())
		}
	}
	var slips []Slip
	for i, rule := range all {
		for _, dir := range homes[i] {
			c.narrowHome(dir)
		}
		if rule.Role == automaton.Include {
			continue
		}
		if why, fix := c.diagnose(i); why != "" {
			slips = append(slips, Slip{i, SlipNeverApplies, fix, brief.Quote(spellRule(rule.Pattern, rule.Role)) + " never applies: " + why})
		}
	}
	return slips, c.tree.err
}

// An exclusionCheck goes through the rules in order.
type exclusionCheck struct {
	rules   []rules.Rule
	tree    *routeTree // of all including rules
	workDir string

	// homes holds the longest directory that the including rules so far have in
	// common, for each origin that they have. home is that of the last.
	homes map[string][]string
	home  []string
}

// cutOrigin divides the names of a directory after its origin, which is where it
// is spelled from: the root, some .. segments or, if empty, the working directory.
func cutOrigin(dir []string) (origin, below []string) {
	n := 0
	for n < len(dir) && (dir[n] == ".." || dir[n] == rootName) {
		n++
	}
	return dir[:n], dir[n:]
}

func originOf(dir []string) string {
	origin, _ := cutOrigin(dir)
	return joinNames(origin)
}

// narrowHome takes in the literal directory of an including rule.
func (c *exclusionCheck) narrowHome(dir []string) {
	origin := originOf(dir)
	if old, ok := c.homes[origin]; ok {
		n := 0
		for n < min(len(old), len(dir)) && old[n] == dir[n] {
			n++
		}
		dir = dir[:n]
	}
	c.homes[origin], c.home = dir, dir
}

// passesRoot reports whether a route starts with more .. than the working directory
// has parents. A walk leaves those out of its paths.
func (c *exclusionCheck) passesRoot(r route) bool {
	origin, _ := cutOrigin(r.directory())
	return c.workDir != "" && len(origin) > len(c.absolute(nil)) && origin[0] != rootName
}

// withoutClimbs returns a/../b as b, or "" if the literal start of the pattern has
// no .. after a name.
func (c *exclusionCheck) withoutClimbs(pattern string) string {
	if !strings.Contains(pattern, "/..") {
		return ""
	}
	cuts := literalCuts(c.tree.parse(pattern))
	own := cuts[len(cuts)-1]
	if _, below := cutOrigin(own.dir); !slices.Contains(below, "..") {
		return ""
	}
	dir := Escape(path.Clean(joinNames(own.dir)))
	return strings.TrimPrefix(strings.TrimSuffix(dir, "/")+"/", "./") + own.rest(pattern)
}

// diagnose says why an exclusion is a slip, or returns "" if it is none.
func (c *exclusionCheck) diagnose(index int) (why, fix string) {
	rule := c.rules[index]
	if clean := c.withoutClimbs(rule.Pattern); clean != "" && c.tree.unknown == noRule && c.tree.meets(clean, index) >= 0 {
		fix = spellRule(clean, rule.Role)
		return "paths are matched as they are spelled, and none has a .. after a name. Write " + spelling(fix), fix
	}
	if c.tree.meets(rule.Pattern, index) >= 0 {
		return "", ""
	}
	const order = "the last rule that matches a path decides"
	if later := c.tree.meets(rule.Pattern, len(c.rules)); later >= 0 {
		return order + ". Put it after " + spelling(c.rules[later].Pattern), ""
	}
	if len(c.homes) == 0 {
		return "no rule before it includes anything. Put it after those that do, or start with '**'", ""
	}
	cuts := literalCuts(c.tree.parse(rule.Pattern))
	own := cuts[len(cuts)-1]
	fixes := c.respellings(own, own.rest(rule.Pattern))
	works := slices.IndexFunc(fixes, func(fix string) bool { return c.tree.meets(fix, index) >= 0 })
	_, sameOrigin := c.homes[originOf(own.dir)]
	switch {
	case !sameOrigin:
		why = fmt.Sprintf("paths are matched as they are spelled, and it starts %s, but the rules before it %s", startsAt(own.dir), startsAt(c.home))
	case works < 0:
		return "", ""
	default:
		why = "it is matched against whole paths, and the rules before it include none that start so"
	}
	if works < 0 {
		works = len(fixes) - 1
	}
	fix = spellRule(fixes[works], rule.Role)
	return why + ". Write " + spelling(fix), fix
}

func startsAt(dir []string) string {
	switch origin := originOf(dir); origin {
	case ".":
		return "in the working directory"
	case rootName:
		return "at the root"
	default:
		return "in " + brief.Quote(origin)
	}
}

// respellings returns what an exclusion may have been meant as, the likeliest
// first. It is cut into its literal directory and the rest.
func (c *exclusionCheck) respellings(own cut, rest string) (fixes []string) {
	add := func(rest string, dir ...[]string) {
		if names := slices.Concat(dir...); len(names) > 0 {
			rest = strings.TrimSuffix(Escape(joinNames(names)), "/") + "/" + rest
		}
		if !slices.Contains(fixes, rest) {
			fixes = append(fixes, rest)
		}
	}
	origin, _ := cutOrigin(c.home)
	_, below := cutOrigin(own.dir)
	if len(below) == 0 && strings.HasPrefix(rest, "**/") { // meant for everywhere
		add(rest, c.home)
		return fixes
	}
	// The same place: !/work/p/x is !x from /work/p, and !../p/x from /work/q.
	from, to := c.absolute(origin), c.absolute(own.dir)
	if len(to) >= len(from) && slices.Equal(to[:len(from)], from) {
		add(rest, origin, to[len(from):])
	}
	// The same names: !/src/x for !src/x, and !src/x for !/work/src/x.
	add(rest, origin, below)
	if len(below) > 0 {
		if i := slices.Index(c.home, below[0]); i >= 0 {
			add(rest, c.home[:i], below)
		}
	}
	// In a .gitignore, a name without a slash is at any depth. That is likely for
	// !*.log, and the last resort for !build.
	oneName := len(own.dir) == 0 && !strings.Contains(strings.TrimSuffix(rest, "/"), "/")
	if oneName && own.tail.Wild() {
		add("**/"+rest, c.home)
	}
	add(rest, c.home, below)
	if oneName {
		add("**/"+rest, c.home)
	}
	return fixes
}

// absolute returns the names that lead from the root to a directory, by its
// spelling alone.
func (c *exclusionCheck) absolute(dir []string) []string {
	name := joinNames(dir)
	if !path.IsAbs(name) {
		name = "/" + c.workDir + "/" + name
	}
	return strings.FieldsFunc(path.Clean(name), func(c rune) bool { return c == '/' })
}
