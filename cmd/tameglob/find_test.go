//go:build linux

package main

import (
	"os/user"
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
