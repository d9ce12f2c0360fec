package glob

import (
	"math"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// This file tells quickly that an exclusion cannot meet any of many including
// rules. Compare could tell exactly, but at a cost that can grow with the product
// of the rules. Here each pattern is made coarser, so that it matches all that it
// did and more, and every doubt counts as a meeting. So "they cannot meet" is
// always true, and "they can" may not be.

// A route is a coarse pattern, with a step for each segment:
// src/**/a[0-9]?.go becomes src, **, a*.go.
type route []step

type step struct {
	kind           stepKind
	prefix, suffix string // a literal name is all prefix
}

type stepKind uint8

const (
	nameStep    stepKind = iota // a literal name, ".." or rootName
	wildStep                    // any name with the prefix and the suffix
	loopStep                    // **
	unknownStep                 // any path at all
)

var unknownRoute = route{{kind: unknownStep}}

// directory returns the literal names that lead to the route's matches.
func (r route) directory() (names []string) {
	for i, s := range r {
		if s.kind != nameStep || i == len(r)-1 && !s.isOrigin() {
			break
		}
		names = append(names, s.prefix)
	}
	return names
}

func (s step) isOrigin() bool {
	return s.kind == nameStep && (s.prefix == ".." || s.prefix == rootName)
}

// meets reports whether one name can fit both steps, of which the second is wild.
func (s step) meets(wild step) bool {
	if s.kind == nameStep {
		return !s.isOrigin() && strings.HasPrefix(s.prefix, wild.prefix) && strings.HasSuffix(s.prefix, wild.suffix)
	}
	return (strings.HasPrefix(s.prefix, wild.prefix) || strings.HasPrefix(wild.prefix, s.prefix)) &&
		(strings.HasSuffix(s.suffix, wild.suffix) || strings.HasSuffix(wild.suffix, s.suffix))
}

// The bounds that keep the check linear. Past them it is in doubt.
const (
	maxRoutes = 32  // for the braces of one pattern
	maxVisits = 256 // to the tree, for one route
	visitCost = 20  // the steps for a visit: a look into a map
)

// A routeTree holds the routes of including rules. Those that start alike share
// their branches.
type routeTree struct {
	opts  *tameglob.Options
	meter *meter.Meter
	err   error // the first limit that parsing met

	relative, absolute *branch
	children           map[fork]*branch
	unknown            int // the first rule that may match anything
	visits             int // left for the route at hand
}

// A branch is where some routes are after the same steps. Rules are known by
// their index, and noRule is none.
type branch struct {
	first        int // the first rule that comes here
	loop         int // the first that goes on with **, which meets all that is below
	names, wilds []fork
}

type fork struct {
	from *branch
	step
}

const noRule = math.MaxInt

func newBranch() *branch { return &branch{first: noRule, loop: noRule} }

func newRouteTree(opts *tameglob.Options, m *meter.Meter) *routeTree {
	return &routeTree{opts: opts, meter: m, relative: newBranch(), absolute: newBranch(), children: map[fork]*branch{}, unknown: noRule}
}

// parse returns the tree of a pattern, or nil after a limit.
func (t *routeTree) parse(pattern string) (seq syntax.Seq) {
	config := syntax.PathConfig(t.opts)
	if config.Fold = false; t.err == nil { // names keep their spelling, for fixes
		seq, t.err = syntax.Parse(pattern, config, t.meter)
	}
	if t.err != nil {
		return nil
	}
	return seq
}

// routes returns a route for each word of a pattern's braces.
func (t *routeTree) routes(pattern string) []route {
	var all []route
	for words := []syntax.Seq{t.parse(pattern)}; len(words) > 0; {
		seq := words[0]
		words = words[1:]
		if !t.meter.Steps(hintCost * len(seq)) {
			return []route{unknownRoute}
		}
		at := slices.IndexFunc(seq, func(n syntax.Node) bool { return n.Kind == syntax.Choice })
		switch {
		case at < 0:
			all = append(all, t.route(seq))
		case len(all)+len(words)+len(seq[at].Branches) <= maxRoutes:
			for _, branch := range seq[at].Branches {
				words = append(words, slices.Concat(seq[:at], branch, seq[at+1:]))
			}
		default:
			all = append(all, t.blur(seq, at))
		}
	}
	return all
}

// blur returns one route for all words of a pattern whose first braces are
// seq[at]. The segment with those and all after it become a **.
func (t *routeTree) blur(seq syntax.Seq, at int) route {
	for at > 0 && seq[at-1].Kind != syntax.Slash {
		at--
	}
	d := descend(seq[at:], !t.opts.NoGlobStar, t.meter)
	if d.climbs || at == 0 && startsWithSlash(seq, syntax.Border{}) {
		return unknownRoute
	}
	r := t.route(seq[:at])
	if slices.Equal(r, unknownRoute) {
		return r
	}
	return append(r, step{kind: loopStep})
}

// route returns the route of a pattern without braces.
func (t *routeTree) route(seq syntax.Seq) (r route) {
	if len(seq) > 0 && seq[0].Kind == syntax.Slash {
		r = route{{prefix: rootName}}
	}
	for len(seq) > 0 {
		var segment syntax.Seq
		segment, seq, _ = seq.CutSegment()
		lead, trail := 0, len(segment)
		for lead < trail && segment[lead].Kind == syntax.Literal {
			lead++
		}
		for trail > lead && segment[trail-1].Kind == syntax.Literal {
			trail--
		}
		s := step{nameStep, literalText(segment[:lead]), literalText(segment[trail:])}
		switch {
		case len(segment) == 2 && twoStars(segment) && !t.opts.NoGlobStar:
			s.kind = loopStep
		case lead < len(segment):
			s.kind = wildStep
		case s.prefix == "" || s.prefix == ".":
			continue
		case s.prefix == ".." && len(r) > 0 && r[len(r)-1] != s:
			return unknownRoute // a walk takes such a .. out of its paths
		}
		r = append(r, s)
	}
	return r
}

// start returns the branch at which a route starts, and its steps from there in
// the form in which they are compared.
func (t *routeTree) start(r route) (*branch, route) {
	if t.opts.NoCaseGlob {
		r = slices.Clone(r)
		for i, s := range r {
			r[i].prefix, r[i].suffix = strings.Map(syntax.Fold, s.prefix), strings.Map(syntax.Fold, s.suffix)
		}
	}
	if len(r) > 0 && r[0] == (step{prefix: rootName}) {
		return t.absolute, r[1:]
	}
	return t.relative, r
}

// add adds a route of an including rule. Rules must come in order.
func (t *routeTree) add(r route, rule int) {
	at, r := t.start(r)
	at.first = min(at.first, rule)
	for _, s := range r {
		switch s.kind {
		case unknownStep:
			t.unknown = min(t.unknown, rule)
			return
		case loopStep:
			at.loop = min(at.loop, rule)
			return
		default:
		}
		f := fork{at, s}
		if t.children[f] == nil {
			t.children[f] = &branch{first: rule, loop: noRule}
			if s.kind == nameStep {
				at.names = append(at.names, f)
			} else {
				at.wilds = append(at.wilds, f)
			}
		}
		at = t.children[f]
	}
}

// meets returns an including rule with an index below before that may have a path
// which the pattern excludes, or -1.
func (t *routeTree) meets(pattern string, before int) int {
	found := t.unknown
	for _, r := range t.routes(pattern) {
		if found < before {
			break
		}
		at, r := t.start(r)
		t.visits = maxVisits
		found = t.search(at, r, before)
		t.meter.Steps(visitCost * (maxVisits - t.visits))
	}
	if found < before {
		return found
	}
	return -1
}

// search is meets for what is left of a route at a branch. A result that is not
// below before is none.
func (t *routeTree) search(at *branch, r route, before int) int {
	switch t.visits--; {
	case at == nil:
		return noRule
	case len(r) > 0 && r[0].kind == unknownStep:
		return min(t.relative.first, t.absolute.first)
	case at.first >= before || t.visits < 0 || len(r) == 0 || len(r) == 1 && r[0].kind == loopStep:
		return at.first // an exclusion covers all below what it matches
	case at.loop < before && !r[0].isOrigin():
		return at.loop
	}
	s, rest, found, names := r[0], r[1:], noRule, at.names
	switch s.kind {
	case nameStep:
		found, names = t.search(t.children[fork{at, s}], rest, before), nil
	case loopStep: // it takes no name, or any name and stays
		found, s, rest = t.search(at, rest, before), step{kind: wildStep}, r
	default:
	}
	for _, forks := range [...][]fork{at.wilds, names} {
		for _, f := range forks {
			if found < before {
				return found
			}
			if t.visits--; t.visits < 0 {
				return at.first
			}
			if f.kind == wildStep && s.meets(f.step) || f.kind == nameStep && f.meets(s) {
				found = t.search(t.children[f], rest, before)
			}
		}
	}
	return found
}
