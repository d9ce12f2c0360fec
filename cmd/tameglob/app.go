package main

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
)

// An app is one run of the command. A subcommand reads ctx and opts, gets its
// file system from openFS, prints through out and warnf, and returns an error,
// which finish turns into a message and an exit status.
type app struct {
	flags flags
	out   *output
	log   *console

	// trouble is the exit status of bad usage and of I/O errors.
	trouble exitStatus

	// These are set by start, once the flags are parsed.
	started bool
	ctx     context.Context
	opts    *tameglob.Options // with the run's one Budget; openFS sets Dir
	cancel  context.CancelCauseFunc

	inputs  inputs
	closers []io.Closer
	machine *vfs.Machine        // nil unless the file system is the host
	spell   func(string) string // gives a path of the walk the spelling of the patterns
	ending  sync.Mutex          // never unlocked: the first to report ends the run
}

func newApp() *app {
	log := newConsole(os.Stderr)
	return &app{out: newOutput(stdout(), log), log: log, trouble: statusTrouble, spell: func(path string) string { return path }}
}

// start turns the flags into the run's options, budget and context.
func (a *app) start() {
	a.started = true
	a.opts = a.flags.options()
	a.flags.tuneCollector()
	a.out.nul, a.out.json = a.flags.nul, a.flags.json
	a.ctx, a.cancel = context.WithCancelCause(context.Background())
	if limit := time.Duration(a.flags.timeout); limit > 0 {
		time.AfterFunc(limit, func() { a.expire(timeoutError(limit)) })
	}
}

// abort ends the work from any goroutine. No further result is printed, and
// err is what the run reports.
func (a *app) abort(err error) {
	a.cancel(err)
	a.out.refuse(err)
}

// grace is how long each step of ending a run may take after the time-out.
const grace = 100 * time.Millisecond

// expire cancels the work. If that does not end it, because it is blocked in
// a system call or takes no context, expire ends the process.
func (a *app) expire(err error) {
	a.cancel(err)
	time.Sleep(grace)
	within(grace, func() { _ = a.out.flush() }) // the time-out is the error to report
	within(grace, func() { os.Exit(a.report(nil, err)) })
	os.Exit(int(statusLimit))
}

// within calls f, and waits for it no longer than d.
func within(d time.Duration, f func()) {
	done := make(chan struct{})
	go func() {
		f()
		close(done)
	}()
	select {
	case <-done:
	case <-time.After(d):
	}
}

// finish ends a run whose subcommand returned err, and returns the exit status.
func (a *app) finish(cmd *cobra.Command, err error) int {
	if a.started && a.ctx.Err() != nil {
		// Work that was complete when time ran out stands.
		cause := context.Cause(a.ctx)
		if _, late := errors.AsType[timeoutError](cause); !late || err != nil {
			err = cause
		}
	}
	last := a.out.flush()
	for _, c := range slices.Backward(a.closers) {
		if closeErr := c.Close(); last == nil {
			last = closeErr
		}
	}
	if _, bare := errors.AsType[exitStatus](err); err == nil || bare && last != nil && !closedPipe(last) {
		err = last
	}
	return a.report(cmd, err)
}

// report prints the last messages, and returns the exit status.
func (a *app) report(cmd *cobra.Command, err error) int {
	a.ending.Lock()
	a.log.stopProgress()
	status, message := a.judge(cmd, err)
	if message != "" {
		a.log.message(message)
	}
	if a.started && a.flags.stats {
		a.log.write(a.stats())
	}
	return int(status)
}
