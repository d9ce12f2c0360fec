package main

import (
	"fmt"
	"io"
	"math"
	"os"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/cmd/tameglob/internal/textlines"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
)

// readPatterns reads a file of the host, or standard input for "-".
func (a *app) readPatterns(name string) (patterns []string, err error) {
	file, shown := os.Stdin, "standard input"
	if name != "-" {
		if file, err = os.Open(name); err != nil {
			return nil, err
		}
		a.closers, shown = append(a.closers, file), brief.Quote(name)
	}
	// -0 is often meant for the output alone.
	format := textlines.Patterns
	if a.flags.nul {
		format = textlines.PatternsOrNUL
	}
	memory := tameglob.NewBudget(a.opts.Limits) // so that an endless file ends in a limit
	warned := a.flags.nul
	for pattern, err := range textlines.Read(file, format, a.opts.Budget) {
		const overhead = 256 // about what the shortest rule takes, compiled
		if err == nil {
			err = memory.Charge(tameglob.MaxPathBytes, len(pattern)+overhead)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", shown, err)
		}
		if !warned && !utf8.ValidString(pattern) {
			warned = true
			a.warnf("%s: the pattern %s is not UTF-8, and is taken byte for byte; if the file is in a code page, save it as UTF-8",
				shown, brief.Quote(pattern))
		}
		patterns = append(patterns, pattern)
	}
	return patterns, nil
}

// readIgnoreFile compiles a file of the host.
func (a *app) readIgnoreFile(name string) (*glob.IgnoreFile, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	a.closers = append(a.closers, file)
	memory := tameglob.NewBudget(a.opts.Limits)
	// Reading takes twice the file's size. As a uint, Unlimited is the largest.
	data, err := io.ReadAll(io.LimitReader(file, int64(min(uint(memory.Max(tameglob.MaxPathBytes))/2, math.MaxInt/2)+1)))
	if err != nil {
		return nil, err
	}
	if err := memory.Charge(tameglob.MaxPathBytes, 2*len(data)); err != nil {
		return nil, fmt.Errorf("%s: %w", brief.Quote(name), err)
	}
	rules, err := glob.CompileIgnoreFile(name, data, a.opts)
	if err == nil && rules.Warning() != "" {
		a.warnf("%s", rules.Warning())
	}
	return rules, err
}
