//go:build linux

package main

import (
	"bufio"
	"io"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
)

// onTerminal starts cmd on a terminal, and returns what the terminal is sent.
func onTerminal(t *testing.T, cmd *exec.Cmd) *bufio.Reader {
	terminal, err := pty.StartWithSize(cmd, &pty.Winsize{Rows: 24, Cols: 80})
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = terminal.Close(), cmd.Wait() })
	return bufio.NewReader(terminal)
}

func restOfScreen(t *testing.T, screen io.Reader) string {
	text, err := io.ReadAll(screen)
	require.ErrorIs(t, err, syscall.EIO) // the other side has closed
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestTerminalGetsNoControlCharacters(t *testing.T) {
	t.Parallel()
	dir := testkit.Tree{"a\x1b[2J\a\n\x7f\u009b\u202e\xff é語.md"}.Disk(t)
	const shown = `a\x1b[2J\a\n\x7f\u009b\u202e\xff é語.md` + "\n"
	assert.Equal(t, shown, restOfScreen(t, onTerminal(t, process(t, "-C", dir, "list", "*"))))
	assert.Equal(t, shown, restOfScreen(t, onTerminal(t, process(t, "-C", dir, "expand", "*"))))
	assert.Equal(t, `\t:`+shown, restOfScreen(t, onTerminal(t, process(t, "roots", "\t="+dir))))
	assert.Equal(t, `{"path":"\u009b\u007f","captures":["\u009b\u007f"]}`+"\n", restOfScreen(t, onTerminal(t, process(t, "match", "--json", "*", "\u009b\x7f"))))
}

func TestHintsOnlyOnATerminalWithoutMatches(t *testing.T) {
	t.Parallel()
	dir := testkit.Tree{"a.json"}.Disk(t)
	for _, args := range [][]string{
		{"list", "*.{json}"}, {"match", "*.{json}", "a.json"}, {"roots", "--pattern", "*.{json}", "r=."},
		{"expand", "*", "*.{json}"}, {"expand", "--nullglob", "*.{json}"}, {"expand", "--failglob", "*.{json}"},
	} {
		args = append(args, "-C", dir)
		assert.Contains(t, restOfScreen(t, onTerminal(t, process(t, args...))), `hint: "*.{json}", at byte 2: "{json}" has no comma`, args)
		assert.NotContains(t, outcomeOf(t, process(t, args...)).stderr, "hint", args)
	}
	assert.Equal(t, "a.json\n", restOfScreen(t, onTerminal(t, process(t, "list", "-C", dir, "**.json"))))
}

func TestNoArchiveFromATerminal(t *testing.T) {
	t.Parallel()
	assert.Contains(t, restOfScreen(t, onTerminal(t, process(t, "--root", "-", "list", "*"))), "standard input is a terminal")
}
