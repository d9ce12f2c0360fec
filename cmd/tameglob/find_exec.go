package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob/internal/brief"
)

// A runner runs the commands of find's -exec and its kin on the host.
type runner struct {
	*app
	answers   *bufio.Reader // to -ok, from standard input
	confirmed bool          // the next command is one of -ok, and must not read them
}

// confirm asks as GNU find does. A line that starts with y or Y is a yes.
func (r *runner) confirm(ctx context.Context, path string, argv []string) (bool, error) {
	if err := r.out.flush(); err != nil {
		return false, err
	}
	r.log.stopProgress()
	prompt := []byte(fmt.Sprintf("< %s ... %s > ? ", argv[0], path))
	if r.log.terminal {
		prompt = appendEscaped(nil, string(prompt))
	}
	r.log.write(prompt)
	line, err := r.answers.ReadSlice('\n')
	r.confirmed = len(line) > 0 && (line[0] == 'y' || line[0] == 'Y')
	for errors.Is(err, bufio.ErrBufferFull) && ctx.Err() == nil {
		_, err = r.answers.ReadSlice('\n')
	}
	if err != nil && err != io.EOF {
		return false, fmt.Errorf("cannot read the answer from standard input: %s", reason(err))
	}
	return r.confirmed, nil
}

// run runs a command in a directory of the file system.
func (r *runner) run(ctx context.Context, dir string, argv []string) (bool, error) {
	stdin := io.Reader(os.Stdin)
	if r.confirmed {
		stdin, r.confirmed = nil, false
	}
	if err := r.out.flush(); err != nil {
		r.abort(err)
		return false, err
	}
	r.log.stopProgress()
	program, err := lookProgram(argv[0])
	if err != nil {
		return false, err
	}
	start := func(program string, argv []string) error {
		cmd := exec.CommandContext(ctx, program)
		cmd.Args, cmd.Stdin, cmd.Stdout, cmd.Stderr = argv, stdin, os.Stdout, os.Stderr
		return r.runIn(r.hostDir(dir), cmd)
	}
	if err = start(program, argv); errors.Is(err, syscall.ENOEXEC) { // a script with no #! line
		err = start("/bin/sh", append([]string{"sh", "--", program}, argv[1:]...))
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		if !exit.Exited() && ctx.Err() == nil {
			r.warnf("%s: %v", brief.Quote(argv[0]), exit)
		}
		return false, nil
	}
	return err == nil, err
}

// hostDir returns the host's path for a directory of the file system, or "" for
// the process's own.
func (r *runner) hostDir(dir string) string {
	if dir == r.opts.Dir && r.flags.dir == "" {
		return ""
	}
	return r.machine.ToSystem(dir)
}

// shortPath is a length of path that every Unix takes: macOS stops at 1,024 bytes.
const shortPath = 1000

// runIn runs cmd in dir. If dir cannot be entered, the error is one of "chdir".
func (r *runner) runIn(dir string, cmd *exec.Cmd) error {
	if len(dir) > shortPath && runtime.GOOS != "windows" {
		// No one call takes such a path, so this process goes there in steps, and
		// the command starts where it is. Nothing else runs meanwhile: a search
		// with commands reads one directory at a time.
		home, err := os.Open(".")
		if err != nil {
			return &fs.PathError{Op: "chdir", Path: dir, Err: errors.Unwrap(err)}
		}
		defer func() {
			if err := errors.Join(home.Chdir(), home.Close()); err != nil {
				r.abort(fmt.Errorf("cannot return to the working directory: %w", err))
			}
		}()
		for dir != "" {
			step := dir
			if i := strings.LastIndexByte(dir[:min(len(dir), shortPath)], '/'); len(dir) > shortPath && i > 0 {
				step = dir[:i+1]
			}
			if err := os.Chdir(step); err != nil {
				return err
			}
			dir = dir[len(step):]
		}
	} else if dir != "" {
		// In the child this would look like a program that may not be run.
		if _, err := os.Stat(dir + string(filepath.Separator) + "."); err != nil {
			return &fs.PathError{Op: "chdir", Path: dir, Err: errors.Unwrap(err)}
		}
	}
	cmd.Dir = dir
	return cmd.Run()
}

// defaultPath is where the C library looks for programs if PATH is not set.
var defaultPath = []string{"/bin", "/usr/bin"}

// lookProgram returns the file to run for the first word of a command. One that
// is found through a relative entry of PATH is an error.
func lookProgram(word string) (string, error) {
	if filepath.Base(word) != word {
		return word, nil
	}
	if _, set := os.LookupEnv("PATH"); !set && runtime.GOOS != "windows" {
		for _, dir := range defaultPath {
			if program, err := exec.LookPath(dir + "/" + word); err == nil {
				return program, nil
			}
		}
	}
	program, err := exec.LookPath(word)
	if missing, ok := errors.AsType[*exec.Error](err); ok {
		return "", fmt.Errorf("cannot run it: %w", missing.Err)
	}
	return program, err
}

// checkSearchPath refuses a PATH with which -execdir, or a command that it runs,
// would take programs from the directories that are searched.
func checkSearchPath() error {
	list, set := os.LookupEnv("PATH")
	if !set {
		return nil
	}
	entries := filepath.SplitList(list)
	if list == "" {
		entries = []string{""}
	}
	for _, entry := range entries {
		switch {
		case filepath.IsAbs(entry), entry == "" && runtime.GOOS == "windows": // which skips it
		case entry == "":
			return errors.New("-execdir and -okdir are unsafe while PATH has an empty entry, which means the current directory; remove it")
		default:
			return fmt.Errorf("-execdir and -okdir are unsafe while PATH has the relative entry %s; remove it", brief.Quote(entry))
		}
	}
	return nil
}
