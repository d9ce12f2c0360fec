//go:build linux && !tameglob_small

package main

import (
	"database/sql"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs/agentfs"
)

func TestFindWritesToADatabase(t *testing.T) {
	t.Parallel()
	file := filepath.Join(t.TempDir(), "a.db")
	db, err := sql.Open("sqlite3", agentfs.DSN(file, agentfs.ReadWriteCreate))
	require.NoError(t, err)
	fsys, err := agentfs.Create(t.Context(), db, nil)
	require.NoError(t, err)
	require.NoError(t, fsys.WriteFile("d/a", nil, 0o644))
	require.NoError(t, fsys.WriteFile("d/b", nil, 0o444))
	require.NoError(t, fsys.WriteFile("list", []byte("what was here before"), 0o644))
	require.NoError(t, db.Close())
	for _, step := range [][2]string{
		{`d -type f -writable -printf %p:%F`, "d/a:agentfs"},
		{"d -name a -fprint0 list -o -name b -fprint0 d/../list", ""},
		{"-files0-from list -print -delete", "d/a\nd/b\n"},
		{"-type f", "./list\n"},
	} {
		cmd := process(t, append([]string{"find", "--root", "agentfs:" + file}, strings.Fields(step[0])...)...)
		assert.Equal(t, outcome{stdout: step[1]}, outcomeOf(t, cmd), step[0])
	}
}
