package agentfs_test

import (
	"bufio"
	"bytes"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/driver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

// assertConsistent checks the consistency rules of AgentFS's SPEC.md.
func assertConsistent(t *testing.T, f fixture) {
	t.Helper()
	const chunkSize = `(SELECT value + 0 FROM fs_config WHERE key = 'chunk_size')`
	for _, violations := range []string{
		`pragma_integrity_check WHERE integrity_check != 'ok'`,
		`fs_dentry WHERE ino NOT IN (SELECT ino FROM fs_inode)`,
		`fs_dentry WHERE parent_ino NOT IN (SELECT ino FROM fs_inode WHERE mode >> 12 = 4)`,
		`fs_inode i WHERE ino > 1 AND nlink = 0`,
		`fs_inode i WHERE ino > 1 AND iif(mode >> 12 = 4, 1, nlink) != (SELECT count(*) FROM fs_dentry d WHERE d.ino = i.ino)`,
		// A directory has 1 link or, if the root counts as Unix does, 2 and 1 for each directory in it.
		`fs_inode i WHERE mode >> 12 = 4 AND nlink != iif((SELECT nlink FROM fs_inode WHERE ino = 1) = 1, 1,
			2 + (SELECT count(*) FROM fs_dentry d JOIN fs_inode c USING (ino) WHERE d.parent_ino = i.ino AND c.mode >> 12 = 4))`,
		`fs_inode i WHERE mode >> 12 = 8 AND size != (SELECT total(length(data)) FROM fs_data d WHERE d.ino = i.ino)`,
		`fs_data WHERE typeof(data) != 'blob' OR ino NOT IN (SELECT ino FROM fs_inode WHERE mode >> 12 = 8)`,
		`fs_data JOIN fs_inode USING (ino) WHERE length(data) != min(` + chunkSize + `, size - chunk_index * ` + chunkSize + `)`,
		`fs_symlink WHERE ino NOT IN (SELECT ino FROM fs_inode WHERE mode >> 12 = 10)`,
	} {
		var n int
		require.NoError(t, f.db.QueryRow(`SELECT count(*) FROM `+violations).Scan(&n))
		require.Zero(t, n, violations)
	}
}

// Memory is itself checked against the operating system. Chunks of five bytes
// put a boundary in nearly every write.
func TestSameAsMemory(t *testing.T) {
	for seed := range uint64(8) {
		f, memory := create(t, nil), vfs.NewMemory(nil)
		f.exec(t, `UPDATE fs_config SET value = '5' WHERE key = 'chunk_size'`)
		unix := seed%2 == 0
		if unix { // as the Rust SDK makes the root
			f.exec(t, `UPDATE fs_inode SET nlink = 2`)
		}
		var err error
		f.FS, err = agentfs.Open(t.Context(), f.db, nil)
		require.NoError(t, err)
		rng := rand.New(rand.NewPCG(seed, 1))
		for step := range 400 {
			what, op := randomOp(rng)
			require.Equal(t, vfs.Code(op(memory)), vfs.Code(op(f.FS)), "seed %d, step %d: %s", seed, step, what)
			if step%20 == 19 {
				require.Equal(t, backendtest.Tree(t, memory), backendtest.Tree(t, f), "seed %d, step %d", seed, step)
				assertConsistent(t, f)
				assert.Equal(t, unix, links(t, f, ".") == links(t, memory, "."), "seed %d, step %d", seed, step)
			}
		}
	}
}

func links(t *testing.T, fsys fs.FS, name string) uint64 {
	t.Helper()
	info, err := fs.Lstat(fsys, name)
	require.NoError(t, err)
	meta, _ := vfs.MetaOf(info)
	return meta.Nlink
}

type wholeFS interface {
	vfs.WriteFS
	WriteFile(name string, data []byte, perm os.FileMode) error
	RemoveAll(name string) error
	ReadFile(name string) ([]byte, error)
}

func randomOp(rng *rand.Rand) (string, func(wholeFS) error) {
	name := func() string {
		elems := make([]string, 1+rng.IntN(5)/2)
		for i := range elems {
			elems[i] = []string{"a", "A", "b'; --%"}[rng.IntN(3)]
		}
		return strings.Join(elems, "/")
	}
	a, b, n := name(), name(), int64(rng.IntN(23))
	target := []string{"", "", "/", "../"}[rng.IntN(4)] + b
	data := []byte("abcdefghijklmnopq")[rng.IntN(18):]
	ops := []func(wholeFS) error{
		func(f wholeFS) error { return f.WriteFile(a, data, 0o644) },
		func(f wholeFS) error { return vfs.AppendFile(f, a, data, 0o644) },
		func(f wholeFS) error { return vfs.Truncate(f, a, n) },
		func(f wholeFS) error { return f.Mkdir(a, 0o755) },
		func(f wholeFS) error { return f.Remove(a) },
		func(f wholeFS) error { return f.RemoveAll(a) },
		func(f wholeFS) error { return f.Rename(a, b) },
		func(f wholeFS) error { return f.Link(a, b) },
		func(f wholeFS) error { return f.Symlink(target, a) },
		func(f wholeFS) error { _, err := f.ReadFile(a); return err },
		func(f wholeFS) error {
			file, err := f.OpenFile(a, os.O_RDWR|os.O_CREATE, 0o644)
			if err != nil {
				return err
			}
			if _, err := file.WriteAt(data, n); err != nil {
				return err
			}
			return file.Close()
		},
	}
	i := rng.IntN(len(ops))
	return fmt.Sprintf("op %d on %q and %q", i, a, target), ops[i]
}

func TestFailedChangeLeavesEverything(t *testing.T) {
	want := tree{"d": "/", "d/f": "old", "d/g": "other"}
	f := create(t, want)
	f.exec(t, `CREATE TRIGGER third BEFORE INSERT ON fs_data WHEN NEW.chunk_index = 2 BEGIN SELECT RAISE(ABORT, 'fault'); END;
		CREATE TRIGGER last BEFORE DELETE ON fs_inode WHEN OLD.ino = 2 BEGIN SELECT RAISE(ABORT, 'fault'); END;
		CREATE TRIGGER moved BEFORE INSERT ON fs_dentry WHEN NEW.name = 'g' BEGIN SELECT RAISE(ABORT, 'fault'); END`)
	big := make([]byte, 3*4096)
	assert.ErrorContains(t, f.WriteFile("d/f", big, 0o644), "fault")
	assert.ErrorContains(t, f.WriteFile("new/dir/f", big, 0o644), "fault")
	assert.ErrorContains(t, f.RemoveAll("d"), "fault")
	assert.ErrorContains(t, f.Rename("d/f", "d/g"), "fault")
	assert.Equal(t, want, backendtest.Tree(t, f))
	assertConsistent(t, f)
}

func TestOpenFileOfRemovedName(t *testing.T) {
	f := create(t, tree{"a": "1"})
	file, err := f.OpenFile("a", os.O_RDWR|os.O_APPEND, 0)
	require.NoError(t, err)
	require.NoError(t, f.Rename("a", "b"))
	_, err = file.Write([]byte("2"))
	require.NoError(t, err)
	assert.Equal(t, tree{"b": "12"}, backendtest.Tree(t, f))

	require.NoError(t, f.Remove("b"))
	require.NoError(t, f.WriteFile("c", nil, 0o644))
	_, err = file.Write([]byte("3"))
	assert.Equal(t, "ESTALE", vfs.Code(err))
	assertConsistent(t, f)
}

func TestConcurrentConnections(t *testing.T) {
	f := create(t, nil)
	other, err := agentfs.Open(t.Context(), connect(t, agentfs.DSN(f.file, agentfs.ReadWrite)+quick+"&_pragma=busy_timeout(60000)"), nil)
	require.NoError(t, err)
	var wg sync.WaitGroup
	for _, fsys := range []*agentfs.FS{f.FS, f.FS, other, other} {
		wg.Go(func() {
			for range 25 {
				assert.NoError(t, vfs.AppendFile(fsys, "log", []byte("x"), 0o644))
				_, err := fsys.ReadDir(".")
				assert.NoError(t, err)
			}
		})
	}
	wg.Wait()
	assert.Equal(t, tree{"log": strings.Repeat("x", 100)}, backendtest.Tree(t, f))
}

// The writer reports each finished change, and stops part of the way through a
// change that is larger than its cache, so that some of it has reached the disk.
func TestKilledWriter(t *testing.T) {
	const variable = "AGENTFS_TEST_WRITER"
	if file := os.Getenv(variable); file != "" {
		writeUntilKilled(t, file)
	}
	for _, journal := range []string{"WAL", "DELETE"} {
		f := create(t, tree{"big": "old"})
		f.exec(t, `PRAGMA journal_mode = `+journal)
		require.NoError(t, f.db.Close())

		cmd := exec.Command(os.Args[0], "-test.run=^TestKilledWriter$")
		cmd.Env = append(os.Environ(), variable+"="+f.file)
		out, err := cmd.StdoutPipe()
		require.NoError(t, err)
		require.NoError(t, cmd.Start())
		want := tree{"big": "old"}
		for lines := bufio.NewScanner(out); lines.Scan() && lines.Text() != "halfway"; {
			want[lines.Text()] = lines.Text()
		}
		require.NoError(t, cmd.Process.Kill())
		require.Error(t, cmd.Wait())
		require.Len(t, want, 21)

		spilled, access := f.file+"-wal", agentfs.ReadOnly
		if journal == "DELETE" {
			spilled, access = f.file, agentfs.ReadWrite // to roll the journal back
		}
		require.True(t, bytes.Contains(contents(t, spilled), []byte("unfinished")))
		f = open(t, f.file, access, nil)
		assert.Equal(t, want, backendtest.Tree(t, f))
		assertConsistent(t, f)
	}
}

func writeUntilKilled(t *testing.T, file string) {
	rows := 0
	db, err := driver.Open(agentfs.DSN(file, agentfs.ReadWrite)+"&_pragma=cache_size(10)", func(c *sqlite3.Conn) error {
		c.UpdateHook(func(_ sqlite3.AuthorizerActionCode, _, table string, _ int64) {
			if table == "fs_data" {
				if rows++; rows == 200 {
					fmt.Println("halfway")
					time.Sleep(time.Minute)
				}
			}
		})
		return nil
	})
	require.NoError(t, err)
	fsys, err := agentfs.Open(t.Context(), db, nil)
	require.NoError(t, err)
	for i := range 20 {
		require.NoError(t, fsys.WriteFile(strconv.Itoa(i), []byte(strconv.Itoa(i)), 0o644))
		fmt.Println(i)
	}
	require.NoError(t, fsys.WriteFile("big", bytes.Repeat([]byte("unfinished"), 200_000), 0o644))
	t.Fatal("the writer was not killed")
}
