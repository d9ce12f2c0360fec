//go:build linux

package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
)

// process returns the command with a bare environment. It is killed if it hangs.
func process(t *testing.T, args ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	t.Cleanup(cancel)
	cmd := exec.CommandContext(ctx, "tameglob", args...)
	cmd.Env = []string{"GORACE=atexit_sleep_ms=0", "GOCOVERDIR=" + os.Getenv("GOCOVERDIR")}
	return cmd
}

// An outcome is what a process printed, and its exit status.
type outcome struct {
	stdout, stderr string
	status         int
}

// outcomeOf runs cmd, and keeps the streams that the caller has not set.
func outcomeOf(t *testing.T, cmd *exec.Cmd) outcome {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if cmd.Stdout == nil {
		cmd.Stdout = &stdout
	}
	if cmd.Stderr == nil {
		cmd.Stderr = &stderr
	}
	err := cmd.Run()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		require.NoError(t, err)
	}
	return outcome{stdout.String(), stderr.String(), cmd.ProcessState.ExitCode()}
}

func openPipe(t *testing.T) (r, w *os.File) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	return r, w
}

func TestWriteErrors(t *testing.T) {
	t.Parallel()
	full, err := os.OpenFile("/dev/full", os.O_WRONLY, 0)
	require.NoError(t, err)
	t.Cleanup(func() { _ = full.Close() })
	for _, args := range [][]string{{"expand", "x"}, {"expand", "{1..50000}"}, {"match", "*", "x"}, {"list", "*"}, {"--help"}} {
		cmd := process(t, args...)
		cmd.Stdout = full
		assert.Equal(t, outcome{"", "tameglob: cannot write to standard output: no space left on device\n", 2}, outcomeOf(t, cmd), args)

		r, w := openPipe(t)
		require.NoError(t, r.Close())
		cmd = process(t, args...)
		cmd.Stdout = w
		assert.Equal(t, outcome{}, outcomeOf(t, cmd), args)
	}
}

// endless repeats a line for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	return copy(p, strings.Repeat(string(e), len(p)/len(e))), nil
}

func TestClosedPipeEndsEndlessInput(t *testing.T) {
	t.Parallel()
	r, w := openPipe(t)
	require.NoError(t, r.Close())
	cmd := process(t, "match", "*")
	cmd.Stdin, cmd.Stdout = endless("a\n"), w
	assert.Equal(t, outcome{}, outcomeOf(t, cmd))
}

func TestTimeout(t *testing.T) {
	t.Parallel()
	fifo := filepath.Join(t.TempDir(), "fifo")
	require.NoError(t, syscall.Mkfifo(fifo, 0o600))
	silent, _ := openPipe(t)
	_, unread := openPipe(t)
	loops := testkit.Tree{"a -> .", "b -> ."}.Disk(t)
	for name, c := range map[string]struct {
		args   []string
		stdin  io.Reader
		stdout io.Writer
	}{
		"waiting for input":   {args: []string{"match", "*"}, stdin: silent},
		"endless input":       {args: []string{"match", "b"}, stdin: endless("a\n")},
		"waiting for output":  {args: []string{"match", "*"}, stdin: endless("a\n"), stdout: unread},
		"a FIFO as the root":  {args: []string{"list", "--root", fifo, "*"}},
		"a FIFO for patterns": {args: []string{"list", "--patterns-from", fifo}},
		"an endless walk":     {args: []string{"expand", "--no-limits", "-C", loops, strings.Repeat("*/", 35) + "x"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			cmd := process(t, append(c.args, "--timeout", "100ms")...)
			cmd.Stdin, cmd.Stdout = c.stdin, c.stdout
			assert.Equal(t, outcome{"", "tameglob: time-out (100ms) exceeded; raise it with --timeout\n", 3}, outcomeOf(t, cmd))
		})
	}
}

func TestMatchAnswersEachLineAsItComes(t *testing.T) {
	t.Parallel()
	cmd := process(t, "match", "*")
	in, err := cmd.StdinPipe()
	require.NoError(t, err)
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	answers := bufio.NewReader(out)
	for _, line := range []string{"a\n", "b\n"} {
		_, err := io.WriteString(in, line)
		require.NoError(t, err)
		answer, err := answers.ReadString('\n')
		require.NoError(t, err)
		assert.Equal(t, line, answer)
	}
	require.NoError(t, in.Close())
	require.NoError(t, cmd.Wait())
}

func TestMatchTakesLongLines(t *testing.T) {
	t.Parallel()
	line := strings.Repeat("a", 1<<20) + "b\n"
	cmd := process(t, "match", "*b")
	cmd.Stdin = strings.NewReader(line)
	assert.Equal(t, outcome{stdout: line}, outcomeOf(t, cmd))
}

func TestMessagesAreShortAndPlain(t *testing.T) {
	t.Parallel()
	long := "\x1b[2J\n" + strings.Repeat("x", 100_000)
	for _, args := range [][]string{
		{long}, {"--" + long}, {"match", long + "*", "a"}, {"expand", "--failglob", long[:5000] + "*"},
		{"list", "*", "--max-ops", long}, {"list", "*", "-C", long}, {"list", "*", "--root", long},
		{"list", "*", "--root", "agentfs:" + long}, {"list", "*", "--mount", long}, {"list", "*", "--hide", long},
		{"list", "--patterns-from", long}, {"list", "*", "--ignore-file", long}, {"roots", "a=" + long},
	} {
		got := outcomeOf(t, process(t, args...))
		assert.Positive(t, got.status)
		assert.Regexp(t, `^tameglob: [ -~]{10,600}\n$`, got.stderr)
	}
}

// With too few steps for the pattern of --hide, at whatever point they run out,
// the run fails and the hidden file stays hidden.
func TestHideFailsClosed(t *testing.T) {
	t.Parallel()
	secret := strings.Repeat("ab", 100) + ".key"
	dir := testkit.Tree{"plain", secret}.Disk(t)
	for _, subcommand := range []string{"list", "expand"} {
		failedOnTheName := false
		for steps := 100; ; steps += steps / 2 {
			got := outcomeOf(t, process(t, subcommand, "--root", dir, "--max-match-steps", fmt.Sprint(steps),
				"--hide", "+(*a)"+strings.Repeat("?", 39)+".key", "*")) // the group needs the automaton
			if got.status == 0 {
				assert.Equal(t, "plain\n", got.stdout)
				break
			}
			require.Equal(t, outcome{"", got.stderr, 3}, got)
			failedOnTheName = failedOnTheName || strings.Contains(got.stderr, "--hide") && strings.Contains(got.stderr, "abab")
		}
		assert.True(t, failedOnTheName)
	}
}

func TestUnreadableDirectory(t *testing.T) {
	dir, err := os.MkdirTemp("", "tameglob") // t.TempDir's parent is closed to others
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, os.RemoveAll(dir)) })
	require.NoError(t, os.Chmod(dir, 0o755))
	require.NoError(t, os.Mkdir(filepath.Join(dir, "closed"), 0))
	require.NoError(t, os.Mkdir(filepath.Join(dir, "open"), 0o755))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "open", "a.md"), nil, 0o644))
	binary, err := os.ReadFile("/proc/self/exe")
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, "tameglob"), binary, 0o755))
	run := func(args ...string) outcome {
		cmd := process(t, args...)
		cmd.Path, cmd.Dir = filepath.Join(dir, "tameglob"), dir
		if os.Getuid() == 0 { // to whom nothing is closed
			cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		}
		got := outcomeOf(t, cmd)
		got.stderr, _, _ = strings.Cut(got.stderr, "\n") // coverage, if on, complains after that
		return got
	}
	assert.Equal(t, outcome{"open/a.md\n", `tameglob: cannot read "closed": permission denied`, 0}, run("list", "**/*.md"))
	scan := run("roots", "r=.") // a build must not lose pages silently
	assert.Equal(t, outcome{"", scan.stderr, 2}, scan)
	assert.Regexp(t, `closed.*permission denied`, scan.stderr)
	assert.Equal(t, 2, run("roots", "r=closed").status)
	assert.Equal(t, outcome{"", `tameglob: cannot read ".": permission denied`, 1}, run("list", "-C", "closed", "*"))
	assert.Equal(t, "open/a.md\n", run("expand", "**/*.md").stdout)
}
