package main

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/tameglob/tameglob"
)

// A console is standard error: messages, and on a terminal a progress line that
// gives way to them. It is safe for concurrent use.
type console struct {
	terminal bool

	mu      sync.Mutex
	file    *os.File
	drawn   int // the width of the progress line, if it is showing
	stopped bool
}

func newConsole(file *os.File) *console {
	return &console{file: file, terminal: term.IsTerminal(int(file.Fd()))}
}

// message prints one line, with control characters escaped.
func (c *console) message(text string) {
	c.write(append(appendEscaped([]byte("tameglob: "), text), '\n'))
}

// write prints bytes as they are. An error has nowhere to go.
func (c *console) write(text []byte) {
	c.pause()
	defer c.resume()
	_, _ = c.file.Write(text)
}

// pause takes the progress line off the screen until resume.
func (c *console) pause() {
	c.mu.Lock()
	if c.drawn > 0 {
		// Spaces need no support from the terminal.
		_, _ = c.file.WriteString("\r" + strings.Repeat(" ", c.drawn) + "\r")
		c.drawn = 0
	}
}

func (c *console) resume() { c.mu.Unlock() }

// startProgress shows what the budget has used, from a second on, if standard
// error is a terminal.
func (c *console) startProgress(budget *tameglob.Budget) {
	if !c.terminal {
		return
	}
	start := time.Now()
	time.AfterFunc(time.Second, func() {
		for c.draw(fmt.Sprintf("tameglob: %d entries, %d operations, %v", budget.Used(tameglob.MaxEntries),
			budget.Used(tameglob.MaxGlobOperations), time.Since(start).Truncate(time.Second))) {
			time.Sleep(200 * time.Millisecond)
		}
	})
}

// draw replaces the progress line, and reports whether it is still wanted.
func (c *console) draw(line string) bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.stopped {
		return false
	}
	// A line that wraps cannot be taken back.
	if width, _, err := term.GetSize(int(c.file.Fd())); err == nil && width > 0 && len(line) >= width {
		line = line[:width-1]
	}
	c.drawn = max(c.drawn, len(line))
	_, _ = fmt.Fprintf(c.file, "\r%-*s", c.drawn, line)
	return true
}

// stopProgress takes the progress line away for good.
func (c *console) stopProgress() {
	c.pause()
	defer c.resume()
	c.stopped = true
}
