// Tameglob is bash's pathname expansion as a command: exact, never exponential,
// and under a budget, on the host, in an archive, in S3 or in AgentFS.
//
// Run "tameglob help" for its subcommands and flags.
package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob/internal/brief"
)

// subcommands is filled by the init function of each subcommand's file.
var subcommands []func(*app) *cobra.Command

func main() {
	a := newApp()
	cmd, err := rootCommand(a).ExecuteC()
	if !a.started && err != nil {
		err = usageError{err}
	}
	os.Exit(a.finish(cmd, err))
}

func rootCommand(a *app) *cobra.Command {
	root := &cobra.Command{
		Use:   "tameglob",
		Short: "Bash's pathname expansion, under a budget",
		Long: `tameglob matches and expands bash's patterns, with **, braces and groups such as
!(...), on the host, in an archive, in S3 or in AgentFS. No pattern takes
exponential time, and passing a limit is an error, never a shorter answer.

Quote patterns, so that your shell leaves them alone.

Exit status: 0 done, 1 nothing matched, 2 bad usage or an I/O error, 3 a limit
or the time-out. find keeps GNU's 0 and 1, plus 3.`,
		Example: `  tameglob expand '**/!(*_test).go'
  tameglob list --gitignore '**/*.{js,ts}' '!**/*.min.js'
  git ls-files | tameglob match 'docs/**/*.md'
  tameglob --root site.tar.gz --max-ops 1000 list '**/*.html'`,
		Version:                    version(),
		SilenceErrors:              true,
		SilenceUsage:               true,
		SuggestionsMinimumDistance: 2,
		Args:                       noSubcommand,
		RunE:                       func(*cobra.Command, []string) error { return nil }, // so that Args is asked
		PersistentPreRun: func(cmd *cobra.Command, _ []string) {
			if !cmd.DisableFlagParsing {
				a.start()
			}
		},
	}
	root.SetOut(a.out)
	root.SetFlagErrorFunc(flagError)
	a.flags.define(root)
	for _, subcommand := range subcommands {
		root.AddCommand(subcommand(a))
	}
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		if !cmd.Runnable() { // completion, which would take any shell for a call for help
			cmd.Args, cmd.RunE = root.Args, root.RunE
		}
	}
	return root
}

// noSubcommand explains arguments that name no subcommand.
func noSubcommand(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usagef("no subcommand given")
	}
	err := usagef("unknown subcommand %s", brief.Quote(args[0]))
	if len(args[0]) > 64 { // comparing takes memory for each byte
		return err
	}
	if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
		return fmt.Errorf("%w (did you mean %s?)", err, strings.Join(near, " or "))
	}
	return err
}

// needs returns a check that there is an argument, which is called what.
func needs(what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) == 0 {
			return usagef("%s needs %s", cmd.Name(), what)
		}
		return nil
	}
}

// version returns the module's version, as the go command recorded it.
func version() string {
	const unknown = "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok {
		return cmp.Or(info.Main.Version, unknown)
	}
	return unknown
}
