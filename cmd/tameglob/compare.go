package main

import (
	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob/glob"
)

func init() { subcommands = append(subcommands, compareCommand) }

func compareCommand(a *app) *cobra.Command {
	var sets bool
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Say how the paths of two patterns relate, with examples",
		Long: `Print equal, subset, superset, overlap or disjoint, of A against B. Then print a
shortest path that only A matches, one that only B matches, and one that both
match, as far as there are any. The answer is exact, and no file is looked at.

All paths count: absolute ones, those with .. in them, hidden ones, and . for the
working directory. A directory is spelled with a slash at its end. A pattern that
matches nothing is a subset of any that matches something.

The exit status is 0 whatever the answer.`,
		Example: `  tameglob compare 'src/**/*.go' '**/*.{go,mod}'
  tameglob compare --dotglob -- "$requested" 'work/**'
  tameglob compare --sets old-rules.txt new-rules.txt`,
		Args: func(_ *cobra.Command, args []string) error {
			switch {
			case len(args) != 2:
				return usagef("compare needs two arguments, and got %d; quote patterns", len(args))
			case sets && args[0] == "-" && args[1] == "-":
				return usagef("only one set can come from standard input")
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error { return a.compare(args[0], args[1], sets) },
	}
	cmd.Flags().BoolVar(&sets, "sets", false, "A and B are files of rules, one to a line; - is standard input")
	return cmd
}

func (a *app) compare(argA, argB string, sets bool) error {
	first, err := a.comparand(argA, sets)
	if err != nil {
		return err
	}
	second, err := a.comparand(argB, sets)
	if err != nil {
		return err
	}
	c, err := glob.Compare(a.ctx, first, second, a.opts.Budget)
	if err != nil {
		return err
	}
	answer, lines := object(nil).text("relation", string(c.Relation)), []string{string(c.Relation)}
	for _, w := range []struct{ key, label, path string }{{"only_a", "only A: ", c.OnlyA}, {"only_b", "only B: ", c.OnlyB}, {"both", "both: ", c.Both}} {
		if w.path != "" {
			answer, lines = answer.text(w.key, w.path), append(lines, w.label+w.path)
		}
	}
	return a.answer(answer, lines...)
}

// comparand compiles a pattern, or the file of rules that arg names.
func (a *app) comparand(arg string, file bool) (glob.Comparable, error) {
	if !file {
		return glob.Compile(arg, a.opts)
	}
	var rules ruleList
	if err := a.readPatternFile(&rules, arg); err != nil {
		return nil, err
	}
	a.warnOfBackslashes(rules.patterns...)
	a.showSlips(rules, a.textSlipsOf(rules))
	return glob.CompileSet(rules.patterns, a.opts)
}
