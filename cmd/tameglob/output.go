package main

import (
	"io"
	"os"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	// bufferSize is what a pipe holds on Linux.
	bufferSize = 64 << 10
	// patience is the longest that a result waits in the buffer.
	patience = 50 * time.Millisecond
)

// output is standard output: buffered, and safe for concurrent use. After its
// first error every call returns that error, which the caller passes up.
type output struct {
	terminal  bool
	nul, json bool

	mu    sync.Mutex
	file  io.Writer
	log   *console
	buf   []byte
	timer *time.Timer // runs while buf is not empty
	err   error
}

func newOutput(file *os.File, log *console) *output {
	return &output{file: file, log: log, terminal: term.IsTerminal(int(file.Fd()))}
}

// A field is a member of a JSON object.
type field struct{ key, value string }

// path prints one result in the form that the flags ask for. The fields follow
// the path in JSON, and are left out otherwise.
func (o *output) path(path string, fields ...field) error {
	return o.result(path, path, fields...)
}

// result is path for a result whose plain form is another text.
func (o *output) result(text, path string, fields ...field) error {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.err != nil {
		return o.err
	}
	before, end := len(o.buf), byte('\n')
	switch {
	case o.json:
		o.buf = appendField(append(o.buf, '{'), field{"path", path})
		for _, f := range fields {
			o.buf = appendField(append(o.buf, ','), f)
		}
		o.buf = append(o.buf, '}')
	case o.terminal:
		o.buf = appendEscaped(o.buf, text)
	default:
		o.buf = append(o.buf, text...)
	}
	if o.nul && !o.json {
		end = 0
	}
	o.buf = append(o.buf, end)
	return o.added(before)
}

// shown returns a name as it is printed: escaped on a terminal, or else as it is.
func (o *output) shown(name string) string {
	if o.terminal {
		return string(appendEscaped(nil, name))
	}
	return name
}

// Write prints bytes as they are, even on a terminal.
func (o *output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.err != nil {
		return 0, o.err
	}
	o.buf = append(o.buf, p...)
	return len(p), o.added(len(o.buf) - len(p))
}

// added sees to it that what was appended to a buffer of the given length gets
// written.
func (o *output) added(before int) error {
	switch {
	case len(o.buf) >= bufferSize:
		return o.drain()
	case before > 0:
	case o.timer == nil:
		o.timer = time.AfterFunc(patience, func() { _ = o.flush() }) // the next call returns the error
	default:
		o.timer.Reset(patience)
	}
	return nil
}

// flush writes what is buffered.
func (o *output) flush() error {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.drain()
}

func (o *output) drain() error {
	if len(o.buf) == 0 {
		return o.err
	}
	if o.terminal {
		o.log.pause()
		defer o.log.resume()
	}
	if _, err := o.file.Write(o.buf); err != nil && o.err == nil {
		o.err = writeError{err}
	}
	o.buf = o.buf[:0]
	return o.err
}

// refuse makes further results fail with err. Those so far are still written.
func (o *output) refuse(err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if o.err == nil {
		o.err = err
	}
}
