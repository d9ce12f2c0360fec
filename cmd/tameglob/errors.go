package main

import (
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
)

// An exitStatus, as an error, ends the run with that status and no message.
type exitStatus int

const (
	statusDone exitStatus = iota
	statusNoMatch
	statusTrouble
	statusLimit
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// A usageError is a mistake in the command line. Its message points to the help.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// A timeoutError says that --timeout has passed.
type timeoutError time.Duration

func (e timeoutError) Error() string {
	return fmt.Sprintf("time-out (%v) exceeded; raise it with --timeout", time.Duration(e))
}

// A writeError is a failure of standard output.
type writeError struct{ error }

func (e writeError) Error() string { return "cannot write to standard output: " + reason(e.error) }

// closedPipe reports whether err says that the reader of the results has gone.
func closedPipe(err error) bool {
	const errorBrokenPipe, errorNoData = syscall.Errno(109), syscall.Errno(232) // Windows
	failed, ok := errors.AsType[writeError](err)
	return ok && (errors.Is(failed.error, syscall.EPIPE) ||
		runtime.GOOS == "windows" && (errors.Is(failed.error, errorBrokenPipe) || errors.Is(failed.error, errorNoData)))
}

// judge returns the exit status and the message, if any, of a run's error.
func (a *app) judge(cmd *cobra.Command, err error) (exitStatus, string) {
	if err == nil || closedPipe(err) {
		return statusDone, ""
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return status, ""
	}
	message := describe(err)
	if _, ok := errors.AsType[timeoutError](err); ok {
		return statusLimit, message
	}
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
		for _, f := range limitFlags {
			if f.limit == limit.Limit {
				message += "; raise it with --" + f.name
			}
		}
	}
	switch _, usage := errors.AsType[usageError](err); {
	case errors.Is(err, tameglob.ErrLimit):
		return statusLimit, message
	case errors.Is(err, tameglob.ErrNoMatch):
		return statusNoMatch, message
	case usage && cmd != nil:
		message += "; see '" + cmd.CommandPath() + " --help'"
	}
	return a.trouble, message
}

// describe returns an error's text, with the paths in it quoted and shortened.
func describe(err error) string {
	text := err.Error()
	for {
		failed, ok := errors.AsType[*fs.PathError](err)
		if !ok {
			return shorten(text)
		}
		text = strings.Replace(text, failed.Op+" "+failed.Path+": ", failed.Op+" "+brief.Quote(failed.Path)+": ", 1)
		err = failed.Err
	}
}

// reason is describe for a message that names the path by itself.
func reason(err error) string {
	if failed, ok := err.(*fs.PathError); ok { //nolint:errorlint // what wraps one has more to say
		err = failed.Err
	}
	return describe(err)
}

// shorten leaves out the middle of a text that is too long for a message,
// whoever wrote it.
func shorten(text string) string {
	const keep = 240
	if len(text) <= 3*keep {
		return text
	}
	return strings.ToValidUTF8(text[:keep]+" ... "+text[len(text)-keep:], "")
}

// warnf prints a message on standard error, after the results so far. It may be
// called from any goroutine.
func (a *app) warnf(format string, args ...any) {
	_ = a.out.flush() // the output remembers its error
	a.log.message(shorten(fmt.Sprintf(format, args...)))
}

// skipUnreadable is an Options.OnError that warns of a refused permission and
// goes on. Any other error ends the walk.
func (a *app) skipUnreadable(path string, err error) error {
	if path = a.spell(path); errors.Is(err, fs.ErrPermission) {
		a.warnf("cannot read %s: %s", brief.Quote(path), reason(err))
	}
	return skipSilently(path, err)
}

// skipSilently is skipUnreadable without the warning, as in bash.
func skipSilently(path string, err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return nil
	}
	return respell(err, path)
}

// A respelled error names a path as the user spelled it, "./a", where the error
// inside has the file system's name for it, "home/u/a".
type respelled struct {
	error
	text string
}

func (e respelled) Error() string { return e.text }
func (e respelled) Unwrap() error { return e.error }

// respell returns err with path in place of the name that it is about.
func respell(err error, path string) error {
	failed, ok := errors.AsType[*fs.PathError](err)
	if !ok {
		return err
	}
	return respelled{err, strings.Replace(err.Error(), failed.Op+" "+failed.Path+": ", failed.Op+" "+brief.Quote(path)+": ", 1)}
}

// respellBelow is respell for an error about the directory dir, which the user
// typed as path, or about something in it.
func respellBelow(err error, dir, path string) error {
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
		// A limit names its place from the root, unless it was met on the way there.
		if limit.Path != "." && !strings.HasPrefix(dir+"/", limit.Path+"/") {
			path = strings.TrimSuffix(path, "/") + "/" + limit.Path
		}
		return respelled{err, strings.Replace(err.Error(), " at "+brief.Quote(limit.Path), " at "+brief.Quote(path), 1)}
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		if rest, below := strings.CutPrefix(failed.Path, strings.TrimPrefix(dir+"/", "./")); below {
			path = strings.TrimSuffix(path, "/") + "/" + rest
		}
	}
	return respell(err, path)
}
