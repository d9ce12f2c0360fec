package vfs

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// windowsMachine returns a machine with Windows's rules, on any system. It works
// in C:\w, and its volumes are directories of the test's own.
func windowsMachine(t *testing.T) *Machine {
	top := t.TempDir()
	require.NoError(t, os.CopyFS(top, fstest.MapFS{"c/w/a": {}, "d/last/b": {}, "share/c": {}}))
	open := func(root string) (*HostFS, error) {
		dir, ok := map[string]string{`C:\`: "c", `D:\`: "d", `\\host\share\`: "share"}[root]
		if !ok {
			return nil, &fs.PathError{Op: "open", Path: root, Err: fs.ErrNotExist}
		}
		return Host(filepath.Join(top, dir))
	}
	host, err := open(`C:\`)
	require.NoError(t, err)
	m := &Machine{dir: "w", host: host}
	require.NoError(t, m.addVolumes("c:", open, func(drive string) (string, error) { return drive + `\last`, nil }))
	t.Cleanup(func() { assert.NoError(t, m.Close()) })
	return m
}

func TestAMachineTakesInOtherVolumes(t *testing.T) {
	m := windowsMachine(t)
	for want, paths := range map[string][]string{
		`C:/w/a`:         {`a`, `..\w\a`, `\w\a`, `c:\w\a`, `C:a`, `C:..\..\..\w\a`, `\\?\C:\w\a`, `C:/../w/a`},
		`C:/w`:           {`C:`, `.\`},
		`C:/`:            {`C:\`, `\\?\C:`},
		`D:/last/b`:      {`d:\last\b`, `D:b`, `D:\..\last\b`, `D:..\..\last\b`},
		`D:/`:            {`D:\`, `D:\..`, `D:\last\..\..`},
		`//host/share/c`: {`\\HOST\Share\c`, `\\?\UNC\host\share\c`, `//host/share/../c`},
	} {
		for _, path := range paths {
			typed, err := m.FromSystem(path)
			require.NoError(t, err, path)
			name, err := Locate(m, m.Dir(), typed, true)
			require.NoError(t, err, path)
			_, err = m.Stat(name)
			require.NoError(t, err, path)
			assert.Equal(t, want, filepath.ToSlash(m.ToSystem(name)), path)
		}
	}

	typed, err := m.FromSystem(`E:\x`)
	require.NoError(t, err)
	_, err = m.Stat(strings.TrimPrefix(typed, "/"))
	require.ErrorIs(t, err, fs.ErrNotExist)
	_, err = m.FromSystem(`\\.\pipe\x`)
	require.ErrorIs(t, err, fs.ErrInvalid)

	entries, err := m.ReadDir(".")
	require.NoError(t, err)
	require.Len(t, entries, 1, "a walk of one volume must not stray into the others")
	assert.Equal(t, "w", entries[0].Name())
}

func TestAMachineIsWhereTheProcessIs(t *testing.T) {
	top, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	require.NoError(t, os.CopyFS(top, fstest.MapFS{"w/a": {Data: []byte("text")}}))
	t.Chdir(top)
	m, err := OpenMachine("w")
	require.NoError(t, err)
	assert.Equal(t, filepath.Join(top, "w"), m.ToSystem(m.Dir()))
	data, err := m.ReadFile(m.Dir() + "/a")
	require.NoError(t, err)
	assert.Equal(t, "text", string(data))
	for name, want := range map[string]string{"/gone": "ENOENT", "/gone/x": "ENOENT", "/a/x": "ENOTDIR"} {
		_, err = m.Stat(m.Dir() + name)
		assert.Equal(t, want, Code(err), name)
	}
	require.NoError(t, m.Close())
	_, err = m.Stat(m.Dir())
	assert.ErrorIs(t, err, fs.ErrClosed)
}
