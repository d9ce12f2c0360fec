package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/syntax"
)

func init() { subcommands = append(subcommands, expandCommand) }

func expandCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "expand WORD...",
		Short: "Print what bash would make of each word",
		Long: `Expand braces, a leading ~ and wildcards in each word, and print the words that
result, in bash's order and spelling. Only a backslash quotes.

A word that matches nothing is printed as it is, dropped with --nullglob, or an
error with --failglob. After an error nothing is printed.`,
		Example: `  tameglob expand '**/!(*_test).go'
  tameglob expand --nullglob -0 'logs/*.{gz,zst}' | xargs -0 -r ls -l
  tameglob expand --root project.zip -C src '../*.md'`,
		Args: needs("a word"),
		RunE: func(_ *cobra.Command, words []string) error { return a.expand(words) },
	}
}

func (a *app) expand(words []string) error {
	fsys, err := a.openFS(forReading)
	if err != nil {
		return err
	}
	results, err := expand.Words(a.ctx, fsys, words, a.opts)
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
		a.showHints(false, unmatched(words, results)...)
	}
	return nil
}

// unmatched returns the words that seem to have matched nothing: all if there
// are no results, or else the patterns that came back as they were.
func unmatched(words, results []string) []string {
	if len(results) == 0 {
		return words
	}
	printed := make(map[string]bool, len(words))
	for _, word := range words {
		printed[syntax.Unquote(word)] = false
	}
	for _, result := range results {
		if _, ok := printed[result]; ok {
			printed[result] = true
		}
	}
	return slices.DeleteFunc(words, func(word string) bool {
		return !printed[syntax.Unquote(word)] || !strings.ContainsAny(word, "*?[({")
	})
}
