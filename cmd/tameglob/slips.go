package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs"
)

// This file warns of slips: input that has a meaning, but gives a wrong list.
// Unlike hints, these show whether or not a terminal is there and anything matched.

// adviceOptions returns the run's options with a budget of their own, so that
// advice changes neither the exit status nor --stats.
func (a *app) adviceOptions() *tameglob.Options {
	opts := *a.opts
	opts.Budget = tameglob.NewBudget(opts.Limits)
	return &opts
}

// slipsOf returns the slips in the rules. Absolute rules are compared with
// relative ones as if those started in dir.
func (a *app) slipsOf(rules ruleList, dir string) []glob.Slip {
	opts := a.adviceOptions()
	opts.Dir, opts.Home = a.dirAsSpelled(rules, dir), ""
	if !onWindows {
		opts.Home = a.home()
	}
	slips, _ := glob.Slips(rules.patterns, opts) // a limit only costs the advice
	return slices.DeleteFunc(slips, func(s glob.Slip) bool {
		// Nobody puts a comment in an argument: '#*' is meant as a pattern.
		return s.Kind == glob.SlipComment && s.Rule >= len(rules.lines)
	})
}

// dirAsSpelled returns dir, unless a rule spells the working directory by a way
// through links, as "$PWD" does. It then returns that spelling.
func (a *app) dirAsSpelled(rules ruleList, dir string) string {
	typed, err := filepath.Abs(string(a.flags.dir))
	if err != nil || onWindows || !a.flags.onHost() {
		return dir
	}
	spells := func(rule string) bool { return strings.Contains(rule, typed+"/") }
	if slices.ContainsFunc(rules.patterns, spells) || slices.ContainsFunc(a.opts.Ignore, spells) {
		return typed
	}
	return dir
}

// warnOfSlips warns of the slips in rules that are for a walk from dir.
func (a *app) warnOfSlips(rules ruleList, dir string) {
	slips := a.slipsOf(rules, dir)
	for i, s := range slips {
		if s.Kind == glob.SlipURL {
			slips[i].Message = cmp.Or(bucketAdvice(rules.patterns[s.Rule], s.Fix), s.Message)
		}
	}
	a.showSlips(rules, slips)
}

// textSlipsOf returns the slips in rules that are not for a walk. They are about
// texts, which may well be URLs.
func (a *app) textSlipsOf(rules ruleList) []glob.Slip {
	dir := "" // without it, a fix is only less likely to be the one meant
	if machine, err := vfs.OpenMachine(string(a.flags.dir)); err == nil {
		dir = filepath.ToSlash(machine.ToSystem(machine.Dir()))
		_ = machine.Close() // nothing was read
	}
	return slices.DeleteFunc(a.slipsOf(rules, dir), func(s glob.Slip) bool { return s.Kind == glob.SlipURL })
}

// showSlips prints the first slips, each with its place, and counts the others.
func (a *app) showSlips(rules ruleList, slips []glob.Slip) {
	for _, s := range slips[:min(len(slips), maxHints)] {
		switch {
		case s.Rule < len(rules.lines):
			a.warnf("warning: %s: %s", rules.lines[s.Rule], s.Message)
		case s.Rule >= len(rules.patterns):
			a.warnf("warning: --globignore %s", s.Message)
		default:
			a.warnf("warning: %s", s.Message)
		}
	}
	if more := len(slips) - maxHints; more > 0 {
		a.warnf("warning: %d more rules have slips", more)
	}
}

// bucketAdvice says how to search the bucket that a pattern names, or returns ""
// if it names none. fix is the pattern without the bucket.
func bucketAdvice(pattern, fix string) string {
	_, url, ok := strings.Cut(pattern, "s3://")
	if !ok {
		return ""
	}
	bucket, _, _ := strings.Cut(url, "/")
	return fmt.Sprintf("%s is taken for a path, and no bucket is read. Write --root 's3://%s' '%s'", brief.Quote(pattern), bucket, fix)
}

// warnOfBuckets warns of the words of expand that try to search a bucket. One
// with only braces, as in s3://bucket/{a,b}, is a right way to make URLs.
func (a *app) warnOfBuckets(words []string) {
	var urls ruleList
	opts := a.adviceOptions()
	opts.NoBraces = true
	for _, word := range words {
		if strings.HasPrefix(word, "s3://") && glob.HasMeta(word, opts) {
			urls.patterns = append(urls.patterns, word)
		}
	}
	if len(urls.patterns) > 0 {
		a.warnOfSlips(urls, a.opts.Dir)
	}
}

// An ignoreFormat is the format of an ignore file.
type ignoreFormat int

const (
	gitFormat    ignoreFormat = iota
	dockerFormat              // in which blanks around a line and after its ! do not count
)

// warnOfIgnoreLines warns of slips in the lines of an ignore file. There a line
// that starts with # is a comment, but the end of a line still is not.
func (a *app) warnOfIgnoreLines(name string, data []byte, format ignoreFormat) {
	opts := a.adviceOptions()
	opts.Ignore, opts.NoExtGlob = nil, true
	var rules ruleList
	var slips []glob.Slip
	number, warned := 0, false
	for text := range strings.Lines(strings.TrimPrefix(string(data), "\ufeff")) {
		number++
		text = strings.TrimRight(text, " \r\n")
		// An indented comment is a pattern too, but it ignores nothing, as was meant.
		if trimmed := strings.TrimSpace(text); trimmed == "" || trimmed[0] == '#' {
			continue
		} else if format == dockerFormat {
			if text = trimmed; text[0] == '!' {
				text = "!" + strings.TrimSpace(text[1:])
			}
			warned = warned || a.warnOfCodePage(fileLine{name, number}, text)
		}
		found, _ := glob.Slips([]string{text}, opts) // a limit only costs the advice
		if len(found) > 0 && (found[0].Kind == glob.SlipBlank || found[0].Kind == glob.SlipComment && found[0].Fix != "") {
			found[0].Rule = len(slips)
			slips, rules.lines = append(slips, found[0]), append(rules.lines, fileLine{name, number})
		}
	}
	a.showSlips(rules, slips)
}
