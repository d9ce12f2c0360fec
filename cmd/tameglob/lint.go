package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
)

func init() { subcommands = append(subcommands, lintCommand) }

func lintCommand(a *app) *cobra.Command {
	var files []string
	cmd := &cobra.Command{
		Use:   "lint RULE...",
		Short: "Find needless rules and likely mistakes in a set",
		Long: `Read a set of rules as list does. Print a line for each likely mistake in a rule,
and for each rule that matches nothing, that later rules always overrule, or that
changes nothing. Without all such rules the set includes the same paths. Rules
are numbered from 1, and those of --globignore come last.

A sound set prints nothing. The exit status is 0 either way.`,
		Example: `  tameglob lint '**/*.go' 'cmd/*.go' '!docs/*.{md}'
  tameglob lint --patterns-from release.txt`,
		RunE: func(_ *cobra.Command, args []string) error { return a.lint(files, args) },
	}
	cmd.Flags().StringArrayVar(&files, "patterns-from", nil, "read rules, to go before the arguments, from `FILE`; - is standard input (repeatable)")
	return cmd
}

func (a *app) lint(files, args []string) error {
	if len(files)+len(args) == 0 {
		return usagef("lint needs a rule or --patterns-from")
	}
	var rules []string
	for _, file := range files {
		more, err := a.readPatterns(file)
		if err != nil {
			return fmt.Errorf("--patterns-from: %w", err)
		}
		rules = append(rules, more...)
	}
	rules = append(rules, args...)
	set, err := glob.CompileSet(rules, a.opts)
	if err != nil {
		return err
	}
	findings, err := set.Lint(a.ctx, a.opts.Budget)
	if err != nil {
		return err
	}
	for i, rule := range slices.Concat(rules, a.opts.Ignore) {
		hints, err := glob.Hints(rule, glob.HintContext{InSet: i < len(rules)}, a.opts)
		if err != nil {
			return err
		}
		about, label := slices.Clip(object(nil).number("rule", i+1).text("pattern", rule)), fmt.Sprintf("rule %d, %s: ", i+1, brief.Quote(rule))
		for _, h := range hints {
			if err := a.answer(about.hint(h), label+h.Message); err != nil {
				return err
			}
		}
		if len(findings) == 0 || findings[0].Rule != i {
			continue
		}
		f := findings[0]
		findings = findings[1:]
		var by []string
		for _, rule := range f.By {
			by = append(by, strconv.Itoa(rule+1))
		}
		message := findingMessage(f.Kind, by)
		if about = about.text("kind", string(f.Kind)).text("message", message); by != nil {
			about = about.raw("by", "["+strings.Join(by, ",")+"]")
		}
		if err := a.answer(about, label+message); err != nil {
			return err
		}
	}
	return nil
}

func findingMessage(kind glob.FindingKind, by []string) string {
	switch {
	case kind == glob.RuleEmpty:
		return "matches no path"
	case kind == glob.RuleRedundant:
		return "changes nothing: the set includes the same paths without it"
	case len(by) == 1:
		return "is always overruled by rule " + by[0]
	}
	return shorten("is always overruled by rules " + strings.Join(by, ", "))
}
