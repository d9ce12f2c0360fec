package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"

	shexpand "mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/interp"
	"mvdan.cc/sh/v3/syntax"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
)

// A job is a script and what it may use.
type job struct {
	dir, script    string
	args           []string // $0, $1 and so on
	limits         tameglob.Limits
	stdin          io.Reader
	stdout, stderr io.Writer
}

// A shell is what all the subshells of one job share. They may run at once.
// What each has for itself, such as its options, is in shell variables.
type shell struct {
	fsys   vfs.WriteFS
	limits tameglob.Limits
	budget *tameglob.Budget
	// stop ends the whole script. An error would only end a $(...) around it.
	stop context.CancelCauseFunc

	pipes    sync.Map // the far ends of process substitutions, by path
	lastPipe atomic.Int64
}

// maxWritten is what a script may write in its directory, and again elsewhere.
const maxWritten = 64 << 20

// sandbox returns a tree in memory, with the host's directory at the path at.
func sandbox(host *vfs.HostFS, at string) (vfs.WriteFS, error) {
	caps := &vfs.MemoryOptions{MaxBytes: maxWritten, MaxEntries: 100_000}
	project := vfs.Overlay(host, &vfs.OverlayOptions{Upper: vfs.NewMemory(caps)})
	if at == "/" {
		return project, nil
	}
	rest := vfs.NewMemory(caps)
	mounts := vfs.NewMounts(rest)
	return mounts, errors.Join(rest.Mkdir("tmp", 0o777), vfs.WriteFile(rest, devNull, nil, 0o666), mounts.Mount(at, project))
}

// run runs the script. An exit status other than 0 is an interp.ExitStatus.
func (j job) run(ctx context.Context) error {
	host, err := vfs.Host(j.dir)
	if err != nil {
		return err
	}
	defer host.Close() //nolint:errcheck // it was only read
	home, err := vfs.HostPath(host, ".")
	if err != nil {
		return err
	}
	home = filepath.ToSlash(home)

	sh := &shell{limits: j.limits, budget: tameglob.NewBudget(j.limits)}
	if sh.fsys, err = sandbox(host, home); err != nil {
		return err
	}
	ctx, sh.stop = context.WithCancelCause(ctx)
	defer sh.stop(nil)

	name, params := "shell", []string{"--"}
	if len(j.args) > 0 {
		name, params = j.args[0], append(params, j.args[1:]...)
	}
	runner, err := interp.New(
		interp.Env(noUsers{shexpand.ListEnviron("HOME=" + home)}), // nothing of the host's
		interp.Params(params...),
		interp.StdIO(j.stdin, j.stdout, j.stderr),
		interp.CallHandler(sh.intercept),
		// Leaving out the next handler is what keeps processes from starting.
		interp.ExecHandlers(func(interp.ExecHandlerFunc) interp.ExecHandlerFunc { return sh.exec }),
		interp.OpenHandler(sh.open),
		interp.StatHandler(sh.stat),
		interp.AccessHandler(sh.access),
		interp.ReadDirHandler2(refuseListing),
		interp.ProcSubstHandler(sh.substituteProcess),
	)
	if err != nil {
		return err
	}
	runner.Dir = home // the option interp.Dir would look at the host

	script, err := sh.rewrite(j.script, name)
	if err != nil {
		return err
	}
	prelude, err := syntax.NewParser().Parse(strings.NewReader("declare -A "+resultsVar+" "+subjectsVar+" "+argumentsVar), "")
	if err == nil {
		err = runner.Run(ctx, prelude.Stmts[0])
	}
	if err == nil {
		err = runner.Run(ctx, script)
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// noUsers leaves ~user as it is. The interpreter asks for the variable "HOME user"
// before it turns to the host's user database.
type noUsers struct{ shexpand.Environ }

func (env noUsers) Get(name string) shexpand.Variable {
	if user, ok := strings.CutPrefix(name, "HOME "); ok {
		return shexpand.Variable{Set: true, Kind: shexpand.String, Str: "~" + user}
	}
	return env.Environ.Get(name)
}

// check ends the script if err is a limit, and reports whether it has ended.
func (sh *shell) check(ctx context.Context, err error) (ended bool) {
	if errors.Is(err, tameglob.ErrLimit) {
		sh.stop(err)
		return true
	}
	return ctx.Err() != nil
}
