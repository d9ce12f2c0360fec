package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"mvdan.cc/sh/v3/interp"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/vfs"
)

var commandNames = []string{"cat", "find", "mkdir", "rm", "sort"}

// exec runs what is neither a function nor one of the interpreter's builtins.
func (sh *shell) exec(ctx context.Context, line []string) (err error) {
	hc, name, args := interp.HandlerCtx(ctx), line[0], line[1:]
	switch name {
	case "cat":
		err = sh.cat(ctx, args)
	case "find":
		err = sh.find(ctx, args)
	case "mkdir":
		err = sh.mkdir(ctx, args)
	case "rm":
		err = sh.rm(ctx, args)
	case "sort":
		err = sh.sort(ctx, args)
	case own + "quote":
		_, err = io.WriteString(hc.Stdout, quote(args...))
	case own + "shopt":
		return shopt(ctx, args)
	case own + "pwd":
		err = sh.pwd(ctx, args)
	case own + "type", own + "command":
		err = sh.lookUp(ctx, strings.TrimPrefix(name, own), args)
	case interpreters:
		return hc.Builtin(ctx, args)
	default:
		complain(hc, name, errors.New("command not found"))
		return interp.ExitStatus(127)
	}
	if _, told := errors.AsType[interp.ExitStatus](err); sh.check(ctx, err) || err == nil || told {
		return err
	}
	if !errors.Is(err, syscall.EPIPE) { // the reader has all that it wants
		complain(hc, strings.TrimPrefix(name, own), err)
	}
	return interp.ExitStatus(1)
}

func complain(hc interp.HandlerContext, command string, err error) {
	_, _ = fmt.Fprintf(hc.Stderr, "%s: %v\n", command, err) // there is nowhere else to tell
}

// parseFlags reads leading flags such as -rf, each one of the letters.
func parseFlags(args []string, letters string) (flags map[rune]bool, operands []string, err error) {
	flags = map[rune]bool{}
	for ; len(args) > 0 && len(args[0]) > 1 && args[0][0] == '-'; args = args[1:] {
		if args[0] == "--" {
			return flags, args[1:], nil
		}
		for _, letter := range args[0][1:] {
			if !strings.ContainsRune(letters, letter) {
				return nil, nil, fmt.Errorf("unknown option %q", args[0])
			}
			flags[letter] = true
		}
	}
	return flags, args, nil
}

// eachOperand calls do for each path. It tells of each failure, and goes on.
func eachOperand(ctx context.Context, command string, paths []string, do func(path string) error) (status error) {
	if len(paths) == 0 {
		return errors.New("missing operand")
	}
	for _, path := range paths {
		if err := do(path); errors.Is(err, syscall.EPIPE) {
			return err
		} else if err != nil {
			complain(interp.HandlerCtx(ctx), command, fmt.Errorf("%q: %w", path, cause(err)))
			status = interp.ExitStatus(1)
		}
	}
	return status
}

func orStdin(paths []string) []string {
	if len(paths) == 0 {
		return []string{"-"}
	}
	return paths
}

func (sh *shell) cat(ctx context.Context, args []string) error {
	_, paths, err := parseFlags(args, "")
	if err != nil {
		return err
	}
	return eachOperand(ctx, "cat", orStdin(paths), func(path string) error {
		return sh.withInput(ctx, path, func(r io.Reader) error {
			_, err := io.Copy(interp.HandlerCtx(ctx).Stdout, r)
			return err
		})
	})
}

// sort sorts lines by bytes, or with -n by the number that they start with.
func (sh *shell) sort(ctx context.Context, args []string) error {
	flags, paths, err := parseFlags(args, "nruz")
	if err != nil {
		return err
	}
	end := "\n"
	if flags['z'] {
		end = "\x00"
	}
	var lines []string
	for _, path := range orStdin(paths) {
		text, err := sh.readAll(ctx, path)
		if err != nil {
			return err
		} else if text != "" {
			lines = append(lines, strings.Split(strings.TrimSuffix(text, end), end)...)
		}
	}
	byKey := strings.Compare
	if flags['n'] {
		byKey = func(a, b string) int { return cmp.Compare(leadingNumber(a), leadingNumber(b)) }
	}
	slices.SortFunc(lines, func(a, b string) int { return cmp.Or(byKey(a, b), strings.Compare(a, b)) })
	if flags['u'] {
		lines = slices.CompactFunc(lines, func(a, b string) bool { return byKey(a, b) == 0 })
	}
	if flags['r'] {
		slices.Reverse(lines)
	}
	_, err = io.WriteString(interp.HandlerCtx(ctx).Stdout, strings.Join(append(lines, ""), end))
	return err
}

func leadingNumber(line string) float64 {
	line = strings.TrimLeft(line, " \t")
	n, _ := strconv.ParseFloat(line[:len(line)-len(strings.TrimLeft(strings.TrimPrefix(line, "-"), ".0123456789"))], 64) // none is 0
	return n
}

func (sh *shell) mkdir(ctx context.Context, args []string) error {
	flags, paths, err := parseFlags(args, "p")
	if err != nil {
		return err
	}
	mkdir := func(path string) error {
		name, err := sh.locate(ctx, cmp.Or(strings.TrimRight(path, "/"), path), flags['p'])
		if err != nil {
			return err
		} else if flags['p'] {
			return vfs.MkdirAll(sh.fsys, name, 0o755)
		}
		return sh.fsys.Mkdir(name, 0o755)
	}
	return eachOperand(ctx, "mkdir", paths, func(path string) error {
		for i := 1; i < len(path) && flags['p']; i++ { // one by one, since a .. may follow
			if path[i] == '/' {
				if err := mkdir(path[:i]); err != nil {
					return err
				}
			}
		}
		return mkdir(path)
	})
}

func (sh *shell) rm(ctx context.Context, args []string) error {
	flags, paths, err := parseFlags(args, "rRf")
	if err != nil || flags['f'] && len(paths) == 0 {
		return err
	}
	return eachOperand(ctx, "rm", paths, func(typed string) error {
		name, err := sh.locate(ctx, typed, false)
		var info fs.FileInfo
		if err == nil {
			info, err = sh.fsys.Lstat(name)
		}
		switch base := path.Base(typed); {
		case flags['f'] && (errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR)):
			return nil
		case err != nil:
			return err
		case !info.IsDir():
			return sh.fsys.Remove(name)
		case !flags['r'] && !flags['R']:
			return syscall.EISDIR
		case base == "." || base == ".." || base == "/":
			return syscall.EINVAL
		}
		return vfs.RemoveAll(sh.fsys, name)
	})
}

// find is package find on the sandbox, under the script's budget.
func (sh *shell) find(ctx context.Context, args []string) error {
	hc := interp.HandlerCtx(ctx)
	command, err := find.Compile(args, &tameglob.Options{Dir: hc.Dir, Budget: sh.budget, OnError: func(path string, err error) error {
		complain(hc, "find", fmt.Errorf("%q: %w", path, cause(err)))
		return nil
	}})
	if err != nil {
		return err
	}
	err = command.Run(ctx, sh.fsys, find.Env{
		Stdin: hc.Stdin, Stdout: hc.Stdout, Stderr: hc.Stderr,
		Warn: func(message string) { complain(hc, "find", errors.New(message)) },
		// A subshell stands in for the process that -exec would start.
		Exec: func(_ context.Context, dir string, argv []string) (bool, error) {
			code := "(builtin cd " + quote("/"+dir) + " && command " + quote(argv...) + ")"
			return succeeds(ctx, code), nil
		},
	})
	if errors.Is(err, find.ErrIncomplete) { // OnError has told of it
		return interp.ExitStatus(1)
	}
	return err
}
