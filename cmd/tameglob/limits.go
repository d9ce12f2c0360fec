package main

import (
	"fmt"
	"strconv"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs/archive"
)

// limitFlags ties each limit to its flag, for parsing, messages and --stats.
var limitFlags = []struct {
	limit tameglob.Limit
	name  string
	stat  string // its name in --stats, if the budget counts it
	field func(*flags) *int
	usage string
}{
	{tameglob.MaxGlobOperations, "max-ops", "operations", func(f *flags) *int { return &f.given.Limits.MaxGlobOperations },
		"allow `N` calls into the file system; without the flag, real files earn theirs back (default 100000)"},
	{tameglob.MaxEntries, "max-entries", "entries", func(f *flags) *int { return &f.given.Limits.MaxEntries },
		"look at `N` directory entries at most (default 10000000)"},
	{tameglob.MaxResults, "max-results", "results", func(f *flags) *int { return &f.given.Limits.MaxResults },
		"collect `N` paths at most; streams collect none (default 1000000)"},
	{tameglob.MaxPathBytes, "max-path-bytes", "path_bytes", func(f *flags) *int { return &f.given.Limits.MaxPathBytes },
		"hold `N` bytes of paths at most (default 268435456)"},
	{tameglob.MaxDepth, "max-depth", "depth", func(f *flags) *int { return &f.given.Limits.MaxDepth },
		"fail beyond `N` directories below the start (default 1024)"},
	{tameglob.MaxPatternBytes, "max-pattern-bytes", "pattern_bytes", func(f *flags) *int { return &f.given.Limits.MaxPatternBytes },
		"allow `N` bytes in one pattern (default 65536)"},
	{tameglob.MaxNesting, "max-nesting", "nesting", func(f *flags) *int { return &f.given.Limits.MaxNesting },
		"allow `N` groups and braces inside one another (default 64)"},
	{tameglob.MaxBraceWords, "max-brace-words", "brace_words", func(f *flags) *int { return &f.given.Limits.MaxBraceWords },
		"allow `N` words from braces (default 100000)"},
	{tameglob.MaxMatchSteps, "max-match-steps", "match_steps", func(f *flags) *int { return &f.given.Limits.MaxMatchSteps },
		"allow `N` steps of the matcher; without the flag, real input earns some back (default 500000000)"},
	{archive.MaxArchiveEntries, "max-archive-entries", "", func(f *flags) *int { return &f.archiveEntries },
		"allow `N` entries in each archive (default 150000)"},
	{archive.MaxArchiveBytes, "max-archive-bytes", "", func(f *flags) *int { return &f.archiveBytes },
		"allow `N` unpacked bytes in each archive (default 134217728, plus skipped contents of 100 times its size)"},
}

const unlimited = "unlimited"

// A limitValue is a count, or "unlimited".
type limitValue int

func (v *limitValue) String() string { return strconv.Itoa(int(*v)) }
func (v *limitValue) Type() string   { return "int" }

func (v *limitValue) Set(text string) error {
	if text == unlimited {
		*v = tameglob.Unlimited
	} else if err := (*count)(v).Set(text); err != nil {
		return fmt.Errorf("%w (%q lifts the limit)", err, unlimited)
	}
	return nil
}

// stats returns the budget used: a line for each limit, or one JSON object.
func (a *app) stats() []byte {
	var text []byte
	budget, separator := a.opts.Budget, '{'
	for _, l := range limitFlags {
		if l.stat == "" {
			continue
		}
		used, most := budget.Used(l.limit), unlimited
		if n := budget.Max(l.limit); n != tameglob.Unlimited {
			most = strconv.Itoa(n)
		}
		if a.flags.json {
			text, separator = fmt.Appendf(text, "%c%q:%d", separator, l.stat, used), ','
		} else {
			text = fmt.Appendf(text, "%-14s %9d of %-9s  --%s\n", l.stat+":", used, most, l.name)
		}
	}
	if a.flags.json {
		text = append(text, "}\n"...)
	}
	return text
}
