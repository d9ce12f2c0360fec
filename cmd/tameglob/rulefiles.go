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

// A ruleList is the rules of a set, and where each was written.
type ruleList struct {
	patterns []string
	lines    []fileLine // of the first patterns; the others were arguments
}

// A fileLine is where a rule stands in a file. If NULs separate the rules, it
// counts those instead of lines.
type fileLine struct {
	file   string // as given: - is standard input
	number int    // from 1
}

func (l fileLine) String() string { return fmt.Sprintf("%s, line %d", fileInWords(l.file), l.number) }

func fileInWords(name string) string {
	if name == stdinName {
		return "standard input"
	}
	return brief.Quote(name)
}

// readRules returns the rules in the files of --patterns-from, and then args.
func (a *app) readRules(files, args []string) (ruleList, error) {
	var rules ruleList
	for _, file := range files {
		if err := a.readPatternFile(&rules, file); err != nil {
			return rules, fmt.Errorf("--patterns-from: %w", err)
		}
	}
	rules.patterns = append(rules.patterns, args...)
	return rules, nil
}

// readPatternFile adds the rules in a file of the host, or in standard input.
func (a *app) readPatternFile(rules *ruleList, name string) (err error) {
	file := os.Stdin
	if name != stdinName {
		if file, err = os.Open(name); err != nil {
			return err
		}
		a.closers = append(a.closers, file)
	}
	// -0 is often meant for the output alone.
	format := textlines.Patterns
	if a.flags.nul {
		format = textlines.PatternsOrNUL
	}
	memory := tameglob.NewBudget(a.opts.Limits) // so that an endless file ends in a limit
	warned := a.flags.nul
	for item, err := range textlines.Read(file, format, a.opts.Budget) {
		const overhead = 256 // about what the shortest rule takes, compiled
		if err == nil {
			err = memory.Charge(tameglob.MaxPathBytes, len(item.Text)+overhead)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", fileInWords(name), err)
		}
		line := fileLine{name, item.Number}
		warned = warned || a.warnOfCodePage(line, item.Text)
		rules.patterns, rules.lines = append(rules.patterns, item.Text), append(rules.lines, line)
	}
	return nil
}

// warnOfCodePage warns of a pattern that is not UTF-8, and reports whether it did.
func (a *app) warnOfCodePage(line fileLine, pattern string) bool {
	if utf8.ValidString(pattern) {
		return false
	}
	a.warnf("%s: the pattern %s is not UTF-8, and is taken byte for byte; if the file is in a code page, save it as UTF-8", line, brief.Quote(pattern))
	return true
}

// readIgnoreFile compiles a file of the host that is in git's format.
func (a *app) readIgnoreFile(name string) (*glob.IgnoreFile, error) {
	data, err := a.readWhole(name)
	if err != nil {
		return nil, err
	}
	rules, err := glob.CompileIgnoreFile(name, data, a.opts)
	switch {
	case err != nil:
	case rules.Warning() != "":
		a.warnf("%s", rules.Warning())
	default:
		a.warnOfIgnoreLines(name, data, gitFormat)
	}
	return rules, err
}

// readWhole reads a file of the host, which must fit in --max-path-bytes.
func (a *app) readWhole(name string) ([]byte, error) {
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
	return data, nil
}
