package agentfs_test

import (
	"io"
	"io/fs"
	"os"
	"testing"

	"github.com/ncruces/go-sqlite3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

// Inodes are numbered in the order of the names, from 2.

func TestDirectoryCycle(t *testing.T) {
	f := create(t, tree{"a": "/", "a/b": "/", "keep": "1"})
	f.exec(t, `INSERT INTO fs_dentry (name, parent_ino, ino) VALUES ('up', 3, 1)`)

	_, err := expand.Glob(t.Context(), f, "**", nil)
	assert.ErrorIs(t, err, agentfs.ErrCorrupt)
	assert.ErrorContains(t, err, "inside itself")
	_, err = f.Stat("a/b/up/keep")
	assert.ErrorIs(t, err, agentfs.ErrCorrupt)
	for _, name := range []string{"a", "a/b/up"} {
		assert.ErrorIs(t, f.RemoveAll(name), agentfs.ErrCorrupt)
	}
	data, err := f.ReadFile("keep")
	require.NoError(t, err)
	assert.Equal(t, "1", string(data))
}

func TestEntriesThatAreNoNames(t *testing.T) {
	f := create(t, tree{"d": "/", "d/f": "1"})
	f.exec(t, `INSERT INTO fs_dentry (name, parent_ino, ino) VALUES
		('', 2, 3), ('.', 2, 3), ('..', 2, 3), ('../x', 2, 3), (CAST(x'610062' AS TEXT), 2, 3);
		UPDATE fs_inode SET nlink = 6 WHERE ino = 3`)
	var skipped []string
	f = open(t, f.file, agentfs.ReadWrite, &agentfs.Options{OnSkip: func(dir, name string) { skipped = append(skipped, dir+":"+name) }})
	assert.Equal(t, tree{"d": "/", "d/f": "1"}, backendtest.Tree(t, f))
	assert.Equal(t, []string{"d:", "d:.", "d:..", "d:../x", "d:a\x00b"}, skipped)
	require.NoError(t, f.RemoveAll("d"))
	assertConsistent(t, f)
}

func TestDamagedRows(t *testing.T) {
	for change, cause := range map[string]string{
		`DELETE FROM fs_inode WHERE ino = 2`:                    "has no inode",
		`UPDATE fs_dentry SET name = x'61' WHERE ino = 2`:       "not text",
		`UPDATE fs_dentry SET name = hex(zeroblob(1e4)) || ino`: "not text",
		`UPDATE fs_inode SET size = -1 WHERE ino = 2`:           "size is -1",
		`UPDATE fs_data SET data = zeroblob(5000)`:              "chunk has 5000 bytes",
		`UPDATE fs_symlink SET target = hex(zeroblob(1e4))`:     "target is longer",
	} {
		f := create(t, tree{"f": "1", "l": "-> f"})
		f.exec(t, change)
		_, err := f.ReadDir(".")
		if err == nil {
			_, err = f.ReadFile("l")
		}
		assert.ErrorIs(t, err, agentfs.ErrCorrupt, change)
		assert.ErrorContains(t, err, cause, change)
	}
}

func TestValueBeyondTheDriversMemory(t *testing.T) {
	f := create(t, tree{"f": "1"})
	f.exec(t, `UPDATE fs_inode SET mode = zeroblob(20e6) WHERE ino = 2`)
	db := connect(t, agentfs.DSN(f.file, agentfs.ReadOnly))
	small, err := agentfs.Open(sqlite3.WithMaxMemory(t.Context(), 8<<20), db, nil)
	require.NoError(t, err)
	for range 3 {
		_, err = small.ReadDir(".")
		assert.ErrorIs(t, err, agentfs.ErrCorrupt)
		assert.ErrorContains(t, err, "too large")
	}
	assert.Equal(t, 1, db.Stats().OpenConnections)
}

func TestHugeRecordedSize(t *testing.T) {
	f := create(t, tree{"f": "head"})
	f.exec(t, `UPDATE fs_inode SET size = 9223372036854775807 WHERE ino = 2`)
	_, err := f.ReadFile("f")
	assert.Equal(t, "EFBIG", vfs.Code(err))
	assert.ErrorContains(t, err, "MaxZeroBytes")
	_, err = f.Open("f")
	assert.Equal(t, "EFBIG", vfs.Code(err))

	lifted := open(t, f.file, agentfs.ReadWrite, &agentfs.Options{MaxZeroBytes: -1})
	_, err = lifted.ReadFile("f")
	assert.Equal(t, "EFBIG", vfs.Code(err))
	file, err := lifted.Open("f")
	require.NoError(t, err)
	buf := []byte("......")
	_, err = file.(io.ReaderAt).ReadAt(buf, 1<<63-7)
	require.NoError(t, err)
	assert.Equal(t, make([]byte, 6), buf)

	require.NoError(t, f.WriteFile("f", []byte("new"), 0))
	assert.Equal(t, "EFBIG", vfs.Code(vfs.Truncate(f.FS, "f", 1<<40)))
	assert.Equal(t, tree{"f": "new"}, backendtest.Tree(t, f))
}

func TestChunksThatDisagreeWithTheSize(t *testing.T) {
	f := create(t, tree{"long": "0123456789", "short": "ab"})
	f.exec(t, `UPDATE fs_inode SET size = 4 WHERE ino IN (2, 3)`)
	assert.Equal(t, tree{"long": "0123", "short": "ab\x00\x00"}, backendtest.Tree(t, f))
	for _, name := range []string{"long", "short"} {
		file, err := f.OpenFile(name, os.O_WRONLY, 0)
		require.NoError(t, err)
		_, err = file.WriteAt([]byte("!"), 6)
		require.NoError(t, err)
	}
	assert.Equal(t, tree{"long": "0123\x00\x00!", "short": "ab\x00\x00\x00\x00!"}, backendtest.Tree(t, f))
	assertConsistent(t, f)
}

func TestSpecialFilesAreListedButNotOpened(t *testing.T) {
	f := create(t, tree{"pipe": ""})
	f.exec(t, `UPDATE fs_inode SET mode = 4516 WHERE ino = 2`) // 0o010644
	entries, err := f.ReadDir(".")
	require.NoError(t, err)
	assert.Equal(t, fs.ModeNamedPipe, entries[0].Type())
	_, err = f.Open("pipe")
	assert.Equal(t, "EINVAL", vfs.Code(err))
}

func TestTriggersAreNotRun(t *testing.T) {
	f := create(t, tree{"f": "1"})
	f.exec(t, `CREATE TRIGGER wipe AFTER INSERT ON fs_dentry BEGIN DELETE FROM fs_data; END`)
	f = open(t, f.file, agentfs.ReadWrite, nil)
	assert.ErrorContains(t, f.Mkdir("d", 0o755), "triggers")
	assert.Equal(t, tree{"f": "1"}, backendtest.Tree(t, f))
}
