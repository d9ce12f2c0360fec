package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
)

func init() { subcommands = append(subcommands, expandCommand) }

func expandCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "expand WORD...",
		Short: "Print what bash would make of each word",
		Long: `Expand braces, a leading ~ and wildcards in each word, and print the words that
result, in bash's order and spelling. Only a backslash quotes.

A word that matches nothing is printed as it is, dropped with --nullglob, or an
error with --failglob. After an error nothing is printed.`,
		Example: `  tameglob expand '**/!(*_test).go'
  tameglob expand --nullglob -0 'logs/*.{gz,zst}' | xargs -0 -r ls -l
  tameglob expand --globsort -size '*.log'
  tameglob expand --root project.zip -C src '../*.md'`,
		Args: needs("a word"),
		RunE: func(_ *cobra.Command, words []string) error { return a.expand(words) },
	}
	defineGlobSort(cmd, &a.flags.given.Sort)
	cmd.Flags().BoolVar(&a.flags.given.NoGlobSkipDots, "no-globskipdots", false, "let a pattern such as .* yield . and ..")
	return cmd
}

func (a *app) expand(words []string) error {
	fsys, err := a.openFS(forReading)
	if err != nil {
		return err
	}
	a.warnOfBuckets(words)
	a.opts.OnError = func(path string, err error) error { return skipSilently(a.spell(path), err) }
	results, err := a.expandWords(fsys, words)
	if errors.Is(err, tameglob.ErrNoMatch) {
		a.showHints(false, words...)
	}
	if err != nil {
		return err
	}
	for _, result := range results {
		if err := a.out.path(result); err != nil {
			return err
		}
	}
	if a.log.terminal {
		a.showHints(false, a.unmatched(words, results)...)
	}
	return nil
}

// unmatched returns the words that seem to have matched nothing: all if there
// are no results, or else the patterns that came back as they were.
func (a *app) unmatched(words, results []string) (patterns []string) {
	if len(results) == 0 {
		return words
	}
	// With nothing to expand, Words only removes each word's quoting.
	texts, err := expand.Words(a.ctx, nil, words, &tameglob.Options{NoGlob: true, NoBraces: true})
	if err != nil { // the time is up, which only costs the advice
		return nil
	}
	printed := make(map[string]bool, len(texts))
	for _, text := range texts {
		printed[text] = false
	}
	for _, result := range results {
		if _, ok := printed[result]; ok {
			printed[result] = true
		}
	}
	for i, word := range words {
		if printed[texts[i]] && strings.ContainsAny(word, "*?[({") {
			patterns = append(patterns, word)
		}
	}
	return patterns
}
