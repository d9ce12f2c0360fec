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
	memory := loan{budget: a.opts.Budget}
	defer memory.repay()
	warned := a.flags.nul
	for pattern, err := range textlines.Read(file, format, a.opts.Budget) {
		const overhead = 256 // about what the shortest rule takes, compiled
		if err == nil {
			err = memory.take(len(pattern) + overhead)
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
	memory := loan{budget: a.opts.Budget}
	defer memory.repay()
	// Reading takes twice the file's size.
	data, err := io.ReadAll(io.LimitReader(file, int64(memory.most()/2+1)))
	if err != nil {
		return nil, err
	}
	if err := memory.take(2 * len(data)); err != nil {
		return nil, fmt.Errorf("%s: %w", brief.Quote(name), err)
	}
	rules, err := glob.CompileIgnoreFile(name, data, a.opts)
	if err == nil && rules.Warning() != "" {
		a.warnf("%s", rules.Warning())
	}
	return rules, err
}

// A loan is memory that counts against --max-path-bytes while a file is read,
// so that an endless file such as /dev/zero ends in a limit.
type loan struct {
	budget *tameglob.Budget
	bytes  int
}

// most returns the limit, as a number even if it is lifted.
func (l *loan) most() int {
	if most := l.budget.Max(tameglob.MaxPathBytes); most != tameglob.Unlimited {
		return most
	}
	return math.MaxInt
}

func (l *loan) take(bytes int) error {
	err := l.budget.Charge(tameglob.MaxPathBytes, bytes)
	if err == nil {
		l.bytes += bytes
	}
	return err
}

func (l *loan) repay() {
	_ = l.budget.Charge(tameglob.MaxPathBytes, -l.bytes) // giving back cannot fail
}
