package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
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
are numbered from 1, and those of --globignore come last. For a rule in a file,
the line ends with its place there.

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
	rules, err := a.readRules(files, args)
	if err != nil {
		return err
	}
	set, err := glob.CompileSet(rules.patterns, a.opts)
	if err != nil {
		return err
	}
	// Slips get the warnings that list gives, and a line among the results for a
	// script to find. An exclusion that never applies has such a line anyway, as a
	// rule that changes nothing. A terminal need not show a slip twice.
	a.warnOfBackslashes(rules.patterns...)
	slips := a.textSlipsOf(rules)
	warnings := slices.Clone(slips)
	if a.out.terminal {
		warnings = slices.DeleteFunc(warnings, func(s glob.Slip) bool { return s.Kind != glob.SlipNeverApplies })
	}
	a.showSlips(rules, warnings)
	findings, err := set.Lint(a.ctx, a.opts.Budget)
	if err != nil {
		return err
	}
	for i, pattern := range slices.Concat(rules.patterns, a.opts.Ignore) {
		hints, err := glob.Hints(pattern, glob.HintContext{InSet: i < len(rules.patterns)}, a.opts)
		if err != nil {
			return err
		}
		a.opts.Budget.Earn(tameglob.MaxMatchSteps, stepsPerHintedByte*len(pattern))
		var remarks []remark
		for _, h := range hints {
			remarks = append(remarks, remark{h.Message, object(nil).hint(h)})
		}
		for ; len(slips) > 0 && slips[0].Rule == i; slips = slips[1:] {
			if s := slips[0]; s.Kind != glob.SlipNeverApplies {
				remarks = append(remarks, remark{s.Message, object(nil).text("kind", string(s.Kind)).text("message", s.Message).text("fix", s.Fix)})
			}
		}
		if len(findings) > 0 && findings[0].Rule == i {
			remarks, findings = append(remarks, findingRemark(findings[0])), findings[1:]
		}
		for _, r := range remarks {
			if err := a.printRemark(rules, i, pattern, r); err != nil {
				return err
			}
		}
	}
	return nil
}

// stepsPerHintedByte is what each byte of a rule earns back: about what its hints
// take. So they do not use up the limit, however many rules there are.
const stepsPerHintedByte = 64

// A remark is one thing that lint says of a rule, in words and in JSON.
type remark struct {
	message string
	members object
}

func (a *app) printRemark(rules ruleList, index int, pattern string, r remark) error {
	o := append(object(nil).number("rule", index+1).text("pattern", pattern).next(), r.members...)
	text := fmt.Sprintf("rule %d, %s: %s", index+1, brief.Quote(pattern), r.message)
	if index < len(rules.lines) {
		line := rules.lines[index]
		o, text = o.text("file", line.file).number("line", line.number), fmt.Sprintf("%s (%s)", text, line)
	}
	return a.answer(o, text)
}

func findingRemark(f glob.Finding) remark {
	var by []string
	for _, rule := range f.By {
		by = append(by, strconv.Itoa(rule+1))
	}
	message := findingMessage(f.Kind, by)
	members := object(nil).text("kind", string(f.Kind)).text("message", message)
	if by != nil {
		members = members.raw("by", "["+strings.Join(by, ",")+"]")
	}
	return remark{message, members}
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
