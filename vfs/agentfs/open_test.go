package agentfs_test

import (
	"context"
	"database/sql"
	"io/fs"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	_ "github.com/ncruces/go-sqlite3/driver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

type tree = map[string]string

// quick spares tests the waits for a lock and for the disk.
const quick = "&_pragma=busy_timeout(20)&_pragma=synchronous(off)"

func connect(t testing.TB, dsn string) *sql.DB {
	t.Helper()
	db, err := sql.Open("sqlite3", dsn)
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, db.Close()) })
	return db
}

type fixture struct {
	*agentfs.FS
	db   *sql.DB
	file string
}

func create(t testing.TB, files tree) fixture {
	t.Helper()
	f := fixture{file: filepath.Join(t.TempDir(), "agent.db")}
	f.db = connect(t, agentfs.DSN(f.file, agentfs.ReadWriteCreate)+"&_pragma=synchronous(off)")
	var err error
	f.FS, err = agentfs.Create(t.Context(), f.db, nil)
	require.NoError(t, err)
	backendtest.Fill(t, f.FS, files)
	return f
}

func (f fixture) exec(t testing.TB, statements string) {
	t.Helper()
	_, err := f.db.Exec(statements)
	require.NoError(t, err)
}

func open(t *testing.T, file string, access agentfs.Access, opts *agentfs.Options) fixture {
	t.Helper()
	f := fixture{file: file, db: connect(t, agentfs.DSN(file, access))}
	var err error
	f.FS, err = agentfs.Open(t.Context(), f.db, opts)
	require.NoError(t, err)
	return f
}

func contents(t *testing.T, file string) []byte {
	t.Helper()
	data, err := os.ReadFile(file)
	require.NoError(t, err)
	return data
}

// assertRefused checks that neither Open nor Create takes a file or changes it.
func assertRefused(t *testing.T, file string, want error, cause string) {
	t.Helper()
	before := contents(t, file)
	for _, access := range []agentfs.Access{agentfs.ReadOnly, agentfs.ReadWrite} {
		db := connect(t, agentfs.DSN(file, access)+"&_pragma=busy_timeout(20)")
		_, err := agentfs.Open(t.Context(), db, nil)
		assert.ErrorIs(t, err, want)
		assert.ErrorContains(t, err, cause)
		_, err = agentfs.Create(t.Context(), db, nil)
		assert.Error(t, err)
		require.NoError(t, db.Close())
	}
	assert.Equal(t, before, contents(t, file))
}

func TestOtherSchemas(t *testing.T) {
	for _, tt := range []struct {
		change string
		want   error
		cause  string
	}{
		{`UPDATE fs_config SET value = '0.5' WHERE key = 'schema_version'; DROP TABLE fs_data`, agentfs.ErrVersion, `"0.5"`},
		{`DELETE FROM fs_config WHERE key = 'schema_version'; ALTER TABLE fs_inode DROP COLUMN rdev`, agentfs.ErrVersion, "rdev"},
		{`UPDATE fs_config SET value = '0.2' WHERE key = 'schema_version'`, agentfs.ErrVersion, "agentfs migrate"},
		{`DELETE FROM fs_config; ALTER TABLE fs_inode DROP COLUMN mtime_nsec`, agentfs.ErrVersion, "agentfs migrate"},
		{`DROP TABLE fs_config; ALTER TABLE fs_inode DROP COLUMN nlink`, agentfs.ErrVersion, "agentfs migrate"},
		{`ALTER TABLE fs_inode DROP COLUMN size; ALTER TABLE fs_inode ADD COLUMN size AS (1)`, agentfs.ErrVersion, "size"},
		{`UPDATE fs_config SET value = '0' WHERE key = 'chunk_size'`, agentfs.ErrCorrupt, "chunk_size"},
		{`UPDATE fs_config SET value = '99999999999' WHERE key = 'chunk_size'`, agentfs.ErrCorrupt, "chunk_size"},
		{`DELETE FROM fs_inode`, agentfs.ErrCorrupt, "no root"},
		{`DROP TABLE fs_data; CREATE TABLE fs_data (ino, chunk_index, data)`, agentfs.ErrCorrupt, "no unique index"},
		{`DROP TABLE fs_config; CREATE VIEW fs_config AS WITH RECURSIVE n(key, value) AS
			(SELECT 1, 1 UNION ALL SELECT key + 1, 1 FROM n) SELECT * FROM n`, agentfs.ErrCorrupt, "not a plain table"},
	} {
		f := create(t, nil)
		f.exec(t, tt.change)
		require.NoError(t, f.db.Close())
		assertRefused(t, f.file, tt.want, tt.cause)
	}
}

func TestNoDatabase(t *testing.T) {
	file := filepath.Join(t.TempDir(), "notes.txt")
	require.NoError(t, os.WriteFile(file, []byte(strings.Repeat("no database\n", 100)), 0o644))
	assertRefused(t, file, agentfs.ErrNotDatabase, "file is not a database")

	require.NoError(t, os.WriteFile(file, nil, 0o644))
	db := connect(t, agentfs.DSN(file, agentfs.ReadWrite))
	_, err := agentfs.Open(t.Context(), db, nil)
	assert.ErrorIs(t, err, agentfs.ErrNotDatabase)
	assert.Empty(t, contents(t, file))

	// The tables of another application may stay.
	_, err = db.Exec(`CREATE TABLE notes (text)`)
	require.NoError(t, err)
	_, err = agentfs.Open(t.Context(), db, nil)
	assert.ErrorIs(t, err, agentfs.ErrNotDatabase)
	_, err = agentfs.Create(t.Context(), db, nil)
	assert.NoError(t, err)
	_, err = agentfs.Create(t.Context(), db, nil)
	assert.ErrorIs(t, err, fs.ErrExist)
}

func TestCutOffDatabase(t *testing.T) {
	f := create(t, tree{"a": strings.Repeat("x", 50_000)})
	require.NoError(t, f.db.Close())
	require.NoError(t, os.Truncate(f.file, 20_000))
	assertRefused(t, f.file, agentfs.ErrCorrupt, "malformed")
}

func TestLocked(t *testing.T) {
	f := create(t, tree{"a": "1"})
	other, err := agentfs.Open(t.Context(), connect(t, agentfs.DSN(f.file, agentfs.ReadWrite)+quick), nil)
	require.NoError(t, err)
	writing, err := f.db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelSerializable})
	require.NoError(t, err)
	err = other.Remove("a")
	assert.ErrorIs(t, err, agentfs.ErrLocked)
	assert.Equal(t, "EBUSY", vfs.Code(err))
	assert.Equal(t, tree{"a": "1"}, backendtest.Tree(t, other), "a writer does not stop readers")
	require.NoError(t, writing.Rollback())

	f = create(t, nil)
	f.exec(t, `PRAGMA journal_mode = DELETE`)
	exclusive, err := f.db.BeginTx(t.Context(), &sql.TxOptions{Isolation: sql.LevelLinearizable})
	require.NoError(t, err)
	assertRefused(t, f.file, agentfs.ErrLocked, "locked")
	require.NoError(t, exclusive.Rollback())
}

func TestDSN(t *testing.T) {
	t.Chdir(t.TempDir())
	names := []string{"a#b", "100%", "a%3Fb", "a b+c&mode=rwc", "é"}
	if runtime.GOOS != "windows" {
		names = append(names, "a?mode=memory", ":memory:", "file:x")
	}
	for _, name := range names {
		for _, access := range []agentfs.Access{agentfs.ReadOnly, agentfs.ReadWrite} {
			_, err := agentfs.Open(t.Context(), connect(t, agentfs.DSN(name, access)), nil)
			assert.ErrorContains(t, err, "unable to open", name)
		}
		assert.Empty(t, backendtest.Tree(t, os.DirFS(".")), name)

		db := connect(t, agentfs.DSN(name, agentfs.ReadWriteCreate))
		_, err := agentfs.Create(t.Context(), db, nil)
		require.NoError(t, err, name)
		require.NoError(t, db.Close())
		require.NoError(t, os.Remove(name))
	}
}

func TestReadOnlyAccess(t *testing.T) {
	f := create(t, tree{"a": "1"})
	require.NoError(t, f.db.Close())
	before := contents(t, f.file)
	f = open(t, f.file, agentfs.ReadOnly, nil)
	assert.Equal(t, "EROFS", vfs.Code(f.Remove("a")))
	assert.Equal(t, tree{"a": "1"}, backendtest.Tree(t, f))
	require.NoError(t, f.db.Close())
	assert.Equal(t, before, contents(t, f.file))
}

func TestLostDatabaseIsNoMissingName(t *testing.T) {
	f := create(t, nil)
	f.db.SetMaxIdleConns(0)
	require.NoError(t, os.RemoveAll(filepath.Dir(f.file)))
	_, err := f.Stat("a")
	assert.Equal(t, "EIO", vfs.Code(err))
}

func TestContext(t *testing.T) {
	f := create(t, tree{"a": "1"})
	ctx, cancel := context.WithCancel(t.Context())
	outlives, err := agentfs.Open(ctx, f.db, nil)
	require.NoError(t, err)
	view := f.WithContext(ctx).(vfs.WriteFS)
	cancel()
	_, err = fs.ReadDir(view, ".")
	assert.ErrorIs(t, err, context.Canceled)
	assert.ErrorIs(t, view.Remove("a"), context.Canceled)
	assert.Equal(t, tree{"a": "1"}, backendtest.Tree(t, outlives))
}

func TestZeroValue(t *testing.T) {
	var noContext context.Context
	f := create(t, nil)
	_, err := agentfs.Open(noContext, f.db, nil)
	assert.ErrorIs(t, err, fs.ErrInvalid)
	for _, fsys := range []*agentfs.FS{nil, {}, f.WithContext(noContext).(*agentfs.FS), (*agentfs.FS)(nil).WithContext(t.Context()).(*agentfs.FS)} {
		value := reflect.ValueOf(fsys)
		for i := range value.NumMethod() {
			name, method := value.Type().Method(i).Name, value.Method(i)
			in := make([]reflect.Value, method.Type().NumIn())
			for j := range in {
				if in[j] = reflect.Zero(method.Type().In(j)); in[j].Kind() == reflect.String {
					in[j] = reflect.ValueOf("a")
				}
			}
			out := method.Call(in)
			if last := out[len(out)-1]; last.Type() == reflect.TypeFor[error]() && name != "List" { // whose first page fails
				err, _ := last.Interface().(error)
				assert.ErrorIs(t, err, fs.ErrInvalid, name)
			}
		}
	}
}
