//go:build linux

package main

import (
	"os"
	"os/user"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestFindEscapesNamesOnATerminal(t *testing.T) {
	t.Parallel()
	dir := testkit.Tree{"a\x1b[2J\n -> \a"}.Disk(t)
	cmd := process(t, "find", "-C", dir, "-type", "l", "-print", "-printf", `%f\t%l\n`)
	assert.Equal(t, `./a\x1b[2J\n`+"\n"+`a\x1b[2J\n`+"\t"+`\a`+"\n", restOfScreen(t, onTerminal(t, cmd)))
}

func TestFindEndsQuietlyOnAClosedPipe(t *testing.T) {
	t.Parallel()
	dir := testkit.Tree{"a"}.Disk(t)
	for _, action := range [][]string{{"-print"}, {"-print", "-exec", "/bin/sh", "-c", "echo ran >&2", ";"}} {
		r, w := openPipe(t)
		require.NoError(t, r.Close())
		cmd := process(t, append([]string{"find", dir}, action...)...)
		cmd.Stdout = w
		assert.Equal(t, outcome{}, outcomeOf(t, cmd), action)
	}
}

func TestFindKnowsTheHostsAccounts(t *testing.T) {
	t.Parallel()
	me, err := user.Current()
	testkit.Need(t, err == nil, "a user with a name")
	group, err := user.LookupGroupId(me.Gid)
	testkit.Need(t, err == nil, "a group with a name")
	cmd := process(t, "find", t.TempDir(), "-user", me.Username, "-group", group.Name, "-printf", "%u:%g")
	assert.Equal(t, outcome{stdout: me.Username + ":" + group.Name}, outcomeOf(t, cmd))
}

func TestFindRunsCommandsWithAnyPATH(t *testing.T) {
	t.Parallel()
	dir := testkit.Tree{"a"}.Disk(t)
	require.NoError(t, os.WriteFile(dir+"/script", []byte(`echo "ran $1"`), 0o755))
	run := func(env string, args ...string) outcome {
		cmd := process(t, append([]string{"find", "a"}, args...)...)
		cmd.Dir, cmd.Env = dir, append(cmd.Env, env)
		return outcomeOf(t, cmd)
	}
	assert.Equal(t, outcome{stdout: "a\n./a\n"}, run("NO_PATH=", "-exec", "echo", "{}", ";", "-execdir", "echo", "{}", "+"))
	assert.Equal(t, outcome{stdout: "ran a\n"}, run("NO_PATH=", "-exec", "./script", "{}", ";"), "it has no #! line")
	for _, path := range []string{"", ".:/bin", "/bin:", "/bin::/usr/bin", "/bin:bin"} {
		for _, word := range []string{"-execdir", "-okdir"} {
			got := run("PATH="+path, "-print", word, "/bin/echo", ";")
			assert.Equal(t, outcome{"", got.stderr, 1}, got, path)
			assert.Contains(t, got.stderr, "unsafe while PATH has")
		}
		assert.Equal(t, outcome{stdout: "-execdir\n"}, run("PATH="+path, "-exec", "/bin/echo", "-execdir", ";"))
	}
}

func TestFindRunsCommandsBelowThePathLimit(t *testing.T) {
	t.Parallel()
	dir, deep := t.TempDir(), strings.Repeat(strings.Repeat("d", 200)+"/", 45)
	require.NoError(t, testkit.Host(t, dir).WriteFile(deep+"f", []byte("deep\n"), 0o644))
	require.NoError(t, os.WriteFile(dir+"/top", []byte("top\n"), 0o644))
	cmd := process(t, strings.Fields("find . -name f -execdir cat {} ; -exec cat top ; -execdir cat {} +")...)
	cmd.Dir = dir
	assert.Equal(t, outcome{stdout: "deep\ntop\ndeep\n"}, outcomeOf(t, cmd))

	cmd = process(t, strings.Fields("find . -name f -execdir rm -r ../"+deep[:200]+" ; -execdir true ;")...)
	cmd.Dir = dir
	got := outcomeOf(t, cmd)
	assert.Equal(t, 1, got.status)
	assert.Contains(t, got.stderr, "cannot enter the directory")
}
