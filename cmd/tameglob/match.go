package main

import (
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/cmd/tameglob/internal/textlines"
	"github.com/tameglob/tameglob/glob"
)

func init() { subcommands = append(subcommands, matchCommand) }

func matchCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "match PATTERN [NAME...]",
		Short: "Print the names that match a pattern",
		Long: `Print each name that the pattern matches. No file is looked at: a name is a
directory if it ends in a slash.

With no NAME, names are the lines of standard input, in UTF-8 or UTF-16. With -0
they end in NUL and are taken byte for byte.

Each wildcard, group and pair of braces that is inside no other captures the
text that it matches. In the TEMPLATE of --replace, $1 or ${1} is the first
capture, $0 the whole name and $$ a dollar sign. --json prints the captures.`,
		Example: `  tameglob match '*.@(c|h)' main.c main.o
  git ls-files -z | tameglob match -0 'src/**/!(*.test).ts' | xargs -0 wc -l
  tameglob match 'v+([0-9])' -- "$tag" >/dev/null && echo release
  git ls-files | tameglob match 'src/**/*.md' --replace 'out/$1$2.html'`,
		Args: needs("a pattern"),
		RunE: func(_ *cobra.Command, args []string) error { return a.match(args[0], args[1:]) },
	}
	cmd.Flags().Var(&a.flags.replace, "replace", "print `TEMPLATE` in place of each name, with $1, $2 ... filled in")
	return cmd
}

func (a *app) match(text string, args []string) error {
	if len(args) == 0 {
		if err := a.willReadStdin("the names to match"); err != nil {
			return err
		}
	}
	if !a.flags.onHost() || a.flags.dir != "" { // not needed, but a bad one is an error here too
		if _, err := a.openFS(forReading); err != nil {
			return err
		}
	}
	a.warnOfBackslashes(text)
	pattern, err := glob.Compile(text, a.opts)
	if err != nil {
		return err
	}
	replacement, err := parseTemplate(string(a.flags.replace), pattern.NumCaptures())
	if err != nil {
		return err
	}
	captures := replacement != nil || a.out.json
	unmetered := a.cannotRunOut(text)
	found, earned := false, 0
	for name, err := range a.names(args) {
		if err != nil {
			return fmt.Errorf("standard input: %w", err)
		}
		var ok bool
		if unmetered {
			ok = pattern.Match(name)
		} else if err = a.ctx.Err(); err == nil {
			ok, err = pattern.MatchBudget(name, a.opts.Budget)
		}
		rate := stepsPerByte
		if ok && captures {
			found, rate, err = true, stepsPerCapturedByte, a.printCaptures(pattern, name, replacement)
		} else if ok {
			found, err = true, a.out.path(name)
		}
		if err != nil {
			return err
		}
		if earned += rate * min(len(name)+1, math.MaxInt/2/stepsPerCapturedByte); earned >= 1<<20 {
			a.opts.Budget.Earn(tameglob.MaxMatchSteps, earned)
			if err := a.ctx.Err(); err != nil {
				return err
			}
			earned = 0
		}
	}
	if !found {
		return a.nothingMatched(false, text)
	}
	return nil
}

// cannotRunOut reports whether counting the steps of a pattern would change
// nothing. That is so for one such as src/**/*.c, short and with a few stars as
// its only wildcards: it takes fewer steps than its input earns. Counting them
// would be a fifth of the time of a run.
func (a *app) cannotRunOut(pattern string) bool {
	return a.opts.Limits.MaxMatchSteps == 0 && !a.flags.stats && len(a.opts.Ignore) == 0 &&
		len(pattern) <= 64 && strings.Count(pattern, "*") <= 5 && !strings.ContainsAny(pattern, "?[({")
}

// printCaptures prints the replacement for a name that matches, or its JSON
// object. replacement is nil without --replace.
func (a *app) printCaptures(pattern *glob.Pattern, name string, replacement template) error {
	captures, err := pattern.Captures(name, a.opts.Budget)
	if err != nil {
		return err
	}
	text, err := replacement.fill(name, captures, a.opts.Budget)
	if err != nil {
		return err
	}
	if !a.out.json {
		return a.out.path(text)
	}
	o := object(nil).text("path", name)
	if o = appendTexts(o.next(), "captures", captures); replacement != nil {
		o = o.text("replacement", text)
	}
	return a.answer(o)
}

// What each byte of input earns back. An everyday pattern takes about one step
// for it, and up to a hundred to find the captures of a short name. So a stream
// of any length stays within the default limit, while a hostile pattern gets
// that limit and linear time, no more.
const (
	stepsPerByte         = 4
	stepsPerCapturedByte = 400
)

// names yields args or, if there are none, the names on standard input. A name
// must not be kept once the loop has gone on to the next.
func (a *app) names(args []string) iter.Seq2[string, error] {
	if len(args) == 0 {
		format := textlines.Text
		if a.flags.nul {
			format = textlines.NUL
		}
		return textlines.Borrow(flushingReader{os.Stdin, a.out}, format, a.opts.Budget)
	}
	return func(yield func(string, error) bool) {
		for _, name := range args {
			if !yield(name, nil) {
				return
			}
		}
	}
}

// A flushingReader prints the answers so far before it waits for more input.
type flushingReader struct {
	in  io.Reader
	out *output
}

func (r flushingReader) Read(p []byte) (int, error) {
	if err := r.out.flush(); err != nil {
		return 0, err
	}
	return r.in.Read(p)
}
