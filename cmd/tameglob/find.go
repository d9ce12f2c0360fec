package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"time"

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
           -files0-from FILE, for the paths; - is standard input
           -regextype emacs|posix-basic|posix-extended|pcre
Names      -name -iname -path -ipath -wholename -lname -ilname -regex -iregex
           -glob PATTERN, for **, braces and groups in the printed path
Status     -type -xtype -empty -size -perm -links -inum -samefile -fstype
           -readable -writable -executable
           -user -group -uid -gid -nouser -nogroup -true -false
Times      -mtime -atime -ctime -mmin -amin -cmin -used -newer -newermt -newerXY
Actions    -print -print0 -printf FORMAT -ls -prune -quit -delete
           -fprint FILE -fprint0 FILE -fprintf FILE FORMAT -fls FILE
           -exec and -execdir, with ";" or "{} +"; -ok and -okdir, with ";"
           -limit N, to quit the Nth time, as in -print -limit 10
Operators  ( ) ! -not -a -and -o -or ,

Commands run without a shell, and never under --root, --mount or --hide.
A FILE is in the file system that is searched, so it stays inside a --root.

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
	unbudgeted := *a.opts
	unbudgeted.Budget = nil
	trial, err := find.Compile(args, &unbudgeted)
	if err != nil {
		return err
	}
	if a.runsCommands() && trial.Uses("-execdir", "-okdir") {
		if err := checkSearchPath(); err != nil {
			return err
		}
	}
	for i := 1; i < len(args) && trial.Uses("-files0-from"); i++ {
		if args[i-1] == "-files0-from" && args[i] != stdinName && args[i] != "/dev/stdin" {
			a.willOpen(args[i])
		} else if args[i-1] == "-files0-from" {
			if err := a.willReadStdin("-files0-from"); err != nil {
				return err
			}
		}
	}
	for i := 1; i < len(args); i++ {
		if word := args[i-1]; slices.Contains([]string{"-glob", "-path", "-ipath", "-wholename", "-iwholename"}, word) && trial.Uses(word) {
			a.warnOfBackslashes(args[i])
		}
	}
	// A database that is opened for reading has nothing writable in it.
	fsys, err := a.openFS(access(trial.Writes() || trial.Uses("-writable")))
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
	return command.Run(a.ctx, fsys, a.findEnv(fsys))
}

func (a *app) findEnv(fsys fs.FS) find.Env {
	env := find.Env{Stdout: a.out, Users: hostUsers{}, Groups: hostGroups{}}
	env.Stdin, env.Stderr, env.FSType = os.Stdin, findStderr{a}, a.fsTypes(fsys)
	env.FromSystem, env.Now = a.fromSystem, time.Now().In(localZone())
	env.Warn = func(message string) { a.warnf("%s", message) }
	if a.out.terminal {
		env.Escape = a.out.shown
	}
	if a.out.json || a.out.nul {
		env.Print = func(path string, typ fs.FileMode) error { return a.out.path(path, field{"type", typeName(typ)}) }
	}
	if a.runsCommands() {
		r := &runner{app: a, answers: bufio.NewReader(os.Stdin)}
		env.Exec, env.Confirm = r.run, r.confirm
	}
	return env
}

// runsCommands reports whether -exec is allowed. A command would see the host,
// and all that the flags keep out of sight.
func (a *app) runsCommands() bool { return a.flags.onHost() && len(a.flags.hide) == 0 }

// findStderr is the /dev/stderr of -fprint. Package find escapes names when
// standard output is a terminal. When only this is one, whole texts are escaped.
type findStderr struct{ *app }

func (w findStderr) Write(text []byte) (int, error) {
	if err := w.out.flush(); err != nil {
		return 0, err
	}
	shown := text
	if w.log.terminal && !w.out.terminal {
		shown = nil
		for line := range bytes.Lines(text) {
			line, ended := bytes.CutSuffix(line, []byte("\n"))
			if shown = appendEscaped(shown, string(line)); ended {
				shown = append(shown, '\n')
			}
		}
	}
	w.log.stopProgress()
	if _, err := os.Stderr.Write(shown); err != nil {
		return 0, err
	}
	return len(text), nil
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
	if bad.Word == "-help" || bad.Word == "--help" {
		return cmd.Help()
	}
	if flag, _ := leadingFlag(cmd.Flags(), bad.Word); flag != nil {
		return usagef("%s: flags must come before the paths", brief.Quote(bad.Word))
	}
	if errors.Is(err, errors.ErrUnsupported) && slices.Contains([]string{"-exec", "-execdir", "-ok", "-okdir"}, bad.Word) {
		return fmt.Errorf("%s is refused under --root, --mount and --hide, since a command would see the whole host", bad.Word)
	}
	return err
}
