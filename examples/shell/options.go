package main

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/interp"

	"github.com/tameglob/tameglob"
)

// optionsVar has the names of the options below that are not as bash starts them.
// As a variable it is a subshell's own, and so are they.
const optionsVar = "__tameglob_shopt"

// ignoreVar has what GLOBIGNORE was when optionsVar was last written. In bash,
// setting GLOBIGNORE turns dotglob on and unsetting it turns it off. Nothing tells
// of an assignment here, so a different value stands for one.
const ignoreVar = "__tameglob_globignore"

// defaults has shopt's options for patterns. The interpreter keeps all others.
var defaults = map[string]bool{
	"dotglob": false, "extglob": false, "failglob": false, "globskipdots": true,
	"globstar": false, "nocaseglob": false, "nocasematch": false, "nullglob": false,
}

// settings are what a pattern means at one moment in one shell.
type settings struct {
	tameglob.Options
	noCaseMatch bool
}

func changedOptions(hc interp.HandlerContext) []string {
	changed := strings.Fields(hc.Env.Get(optionsVar).String())
	if ignore := hc.Env.Get("GLOBIGNORE").String(); ignore != hc.Env.Get(ignoreVar).String() {
		if changed = slices.DeleteFunc(changed, func(name string) bool { return name == "dotglob" }); ignore != "" {
			changed = append(changed, "dotglob")
		}
	}
	return changed
}

func (sh *shell) settings(hc interp.HandlerContext) *settings {
	s := &settings{Options: tameglob.Options{Dir: hc.Dir, Budget: sh.budget, NoBraces: true}}
	changed := changedOptions(hc)
	for name, on := range defaults {
		if on = on != slices.Contains(changed, name); name == "nocasematch" {
			s.noCaseMatch = on
		} else {
			_ = s.Set(name, on) // tameglob has bash's names, so it knows all the others
		}
	}
	s.Sort, s.Ignore = hc.Env.Get("GLOBSORT").String(), splitPatterns(hc.Env.Get("GLOBIGNORE").String())
	return s
}

// forStrings returns the options for matching a text, where nocaseglob has no say.
func (s *settings) forStrings(heedsNoCaseMatch bool) *tameglob.Options {
	return &tameglob.Options{NoExtGlob: s.NoExtGlob, NoCaseGlob: heedsNoCaseMatch && s.noCaseMatch, Budget: s.Budget}
}

// splitPatterns splits GLOBIGNORE at the colons that are in no bracket or group.
func splitPatterns(list string) (patterns []string) {
	depth, start := 0, 0
	for i := 0; i < len(list); i++ {
		switch c := list[i]; {
		case c == '\\':
			i++
		case c == '[' || c == '(' && (depth > 0 || i > 0 && strings.IndexByte("?*+@!", list[i-1]) >= 0):
			depth++
		case c == ']' || c == ')':
			depth = max(depth-1, 0)
		case c == ':' && depth == 0:
			patterns, start = append(patterns, list[start:i]), i+1
		}
	}
	if start < len(list) {
		patterns = append(patterns, list[start:])
	}
	return patterns
}

// shopt sets or shows options.
func shopt(ctx context.Context, args []string) error {
	hc := interp.HandlerCtx(ctx)
	flags, names, err := parseFlags(args, "suqpo")
	if err != nil || len(names) == 0 || flags['o'] {
		return hc.Builtin(ctx, append([]string{"shopt"}, args...))
	}
	var status error
	changed := changedOptions(hc)
	for _, name := range names {
		start, ours := defaults[name]
		on := start != slices.Contains(changed, name)
		switch {
		case !ours:
			if hc.Builtin(ctx, slices.Concat([]string{"shopt"}, args[:len(args)-len(names)], []string{name})) != nil {
				status = interp.ExitStatus(1)
			}
			continue
		case flags['s'] || flags['u']:
			if changed = slices.DeleteFunc(changed, func(n string) bool { return n == name }); flags['s'] != start {
				changed = append(changed, name)
			}
			continue
		case flags['q']:
		case flags['p']:
			_, err = fmt.Fprintf(hc.Stdout, "shopt %s %s\n", map[bool]string{true: "-s", false: "-u"}[on], name)
		default:
			_, err = fmt.Fprintf(hc.Stdout, "%-15s\t%s\n", name, map[bool]string{true: "on", false: "off"}[on])
		}
		if !on || err != nil {
			status = interp.ExitStatus(1)
		}
	}
	code := optionsVar + "=" + quote(strings.Join(changed, " ")) + " " + ignoreVar + "=${GLOBIGNORE-}"
	if err := hc.Builtin(ctx, []string{"eval", code}); err != nil {
		return err
	}
	return status
}
