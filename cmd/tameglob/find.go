package main

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/brief"
)

func init() { subcommands = append(subcommands, findCommand) }

// findFailed is GNU find's exit status for every kind of trouble.
const findFailed exitStatus = 1

func findCommand(a *app) *cobra.Command {
	return &cobra.Command{
		Use:   "find [flags] [-P|-L|-H] [PATH...] [EXPRESSION]",
		Short: "Search as GNU find does, breadth-first and under the budget",
		Long: `Evaluate a GNU find expression on each path, "." by default, and on all below it,
level by level. The flags come before the paths. -0 and --json apply to -print.

Options    -P -L -H -follow -maxdepth N -mindepth N -depth -xdev -daystart
           -regextype emacs|posix-basic|posix-extended|pcre
Names      -name -iname -path -ipath -wholename -lname -ilname -regex -iregex
           -glob PATTERN, for **, braces and groups in the printed path
Status     -type -xtype -empty -size -perm -links -inum -samefile
           -user -group -uid -gid -nouser -nogroup -true -false
Times      -mtime -atime -ctime -mmin -amin -cmin -newer -newermt -newerXY
Actions    -print -print0 -printf FORMAT -ls -prune -quit -delete
           -exec and -execdir, with ";" or "{} +"
Operators  ( ) ! -not -a -and -o -or ,

Commands run without a shell, and never under --root, --mount or --hide.

Exit status: 0 done, even if nothing matched; 1 a bad expression, or a path
could not be read or removed; 3 a limit or the time-out.`,
		Example: `  tameglob find . -name '*.c' -size +100k
  tameglob find . -name node_modules -prune -o -glob '**/*.{js,ts}' -print
  tameglob find --root site.tar.gz . -type f -printf '%s %p\n'
  tameglob find build -name '*.o' -mtime +7 -delete`,
		DisableFlagParsing:    true,
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			a.trouble = findFailed
			args, err := a.parseLeadingFlags(cmd, args)
			if err != nil {
				return err
			}
			return explainFind(cmd, a.find(args))
		},
	}
}

func (a *app) find(args []string) error {
	// Opening a source reads it, so a bad expression must show before that. The
	// working directory is known only afterwards, hence the second Compile.
	if !a.flags.onHost() {
		trial := *a.opts
		trial.Budget = nil
		if _, err := find.Compile(args, &trial); err != nil {
			return err
		}
	}
	for i := 1; i < len(args); i++ {
		if args[i-1] == "-files0-from" && args[i] != stdinName {
			a.willOpen(args[i])
		} else if args[i-1] == "-files0-from" {
			if err := a.willReadStdin("-files0-from"); err != nil {
				return err
			}
		}
	}
	fsys, err := a.openFS(access(slices.Contains(args, "-delete")))
	if err != nil {
		return err
	}
	a.opts.OnError = func(path string, err error) error {
		a.warnf("%s: %s", brief.Quote(path), reason(err))
		return nil
	}
	command, err := find.Compile(args, a.opts)
	if err != nil {
		return err
	}
	a.log.startProgress(a.opts.Budget)
	return command.Run(a.ctx, fsys, a.findEnv())
}

func (a *app) findEnv() find.Env {
	env := find.Env{Stdout: a.out, Users: hostUsers{}, Groups: hostGroups{}}
	env.Warn = func(message string) { a.warnf("%s", message) }
	if a.out.terminal {
		env.Escape = a.out.shown
	}
	if a.out.json || a.out.nul {
		env.Print = func(path string, typ fs.FileMode) error { return a.out.path(path, field{"type", typeName(typ)}) }
	}
	// A command would see the host, and all that the flags keep out of sight.
	if a.flags.onHost() && len(a.flags.hide) == 0 {
		env.Exec = a.runCommand
	}
	return env
}

// explainFind adds what only the command knows to an error of package find.
func explainFind(cmd *cobra.Command, err error) error {
	if errors.Is(err, find.ErrIncomplete) { // each failure has had its message
		return findFailed
	}
	bad, ok := errors.AsType[*find.ExprError](err)
	if !ok {
		return err
	}
	if flag, _ := leadingFlag(cmd.Flags(), bad.Word); flag != nil {
		return usagef("%s: flags must come before the paths", brief.Quote(bad.Word))
	}
	if errors.Is(err, errors.ErrUnsupported) && (bad.Word == "-exec" || bad.Word == "-execdir") {
		return fmt.Errorf("%s is refused under --root, --mount and --hide, since a command would see the whole host", bad.Word)
	}
	return err
}
