package agentfs_test

import (
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

// The tables of an overlay: as in SPEC.md, which the Go SDK puts in every
// database, and as the Rust SDK makes them.
const (
	origins    = `CREATE TABLE fs_origin (delta_ino INTEGER PRIMARY KEY, base_ino INTEGER NOT NULL);`
	specTables = origins + `CREATE TABLE fs_whiteout (path TEXT PRIMARY KEY, parent_path TEXT NOT NULL, created_at INTEGER NOT NULL);`
	rustTables = origins + `CREATE TABLE fs_whiteout (path TEXT PRIMARY KEY, created_at INTEGER NOT NULL);
		CREATE TABLE fs_overlay_config (key TEXT PRIMARY KEY, value TEXT NOT NULL);
		INSERT INTO fs_overlay_config VALUES ('base_path', '/base');`
)

// overlays have deleted the base's file "gone".
var overlays = map[string]string{
	"spec": specTables + `INSERT INTO fs_whiteout VALUES ('/gone', '/', 1)`,
	"rust": rustTables + `INSERT INTO fs_whiteout VALUES ('/gone', 1)`,
}

func (f fixture) column(t *testing.T, query string) (values []string) {
	t.Helper()
	rows, err := f.db.Query(query)
	require.NoError(t, err)
	for rows.Next() {
		var value string
		require.NoError(t, rows.Scan(&value))
		values = append(values, value)
	}
	require.NoError(t, rows.Err())
	return values
}

// view is the overlay as the SDKs show it: the database over the base, less
// what is at or below a whiteout.
func view(t *testing.T, f fixture, base tree) tree {
	t.Helper()
	all := maps.Clone(base)
	maps.Copy(all, backendtest.Tree(t, f))
	for _, whiteout := range f.column(t, `SELECT path FROM fs_whiteout`) {
		maps.DeleteFunc(all, func(name, _ string) bool { return strings.HasPrefix("/"+name+"/", whiteout+"/") })
	}
	return all
}

func TestOverlayFiles(t *testing.T) {
	base := tree{"gone": "old", "d": "/", "d/edited": "old", "d/moved": "old", "d/kept": "old"}
	for kind, tables := range overlays {
		f := create(t, tree{"d/edited": "new", "d/moved": "new"})
		f.exec(t, tables+`; INSERT INTO fs_origin SELECT ino, 77 FROM fs_dentry WHERE name = 'edited'`)
		require.NoError(t, f.Symlink("d", "l"))
		require.NoError(t, f.Remove("l/edited"))
		require.NoError(t, f.Rename("d/moved", "gone"))
		assert.Equal(t, tree{"gone": "new", "d": "/", "d/kept": "old", "l": "-> d"}, view(t, f, base), kind)
		assert.Empty(t, f.column(t, `SELECT delta_ino FROM fs_origin`), kind)
		if kind == "spec" {
			assert.Equal(t, []string{"/d", "/d"}, f.column(t, `SELECT parent_path FROM fs_whiteout`))
		}
		assertConsistent(t, f)
	}
}

func TestEveryWayToMakeANameRemovesItsWhiteout(t *testing.T) {
	for kind, tables := range overlays {
		for i, change := range []func(fixture) error{
			func(f fixture) error { return f.WriteFile("gone", nil, 0o644) },
			func(f fixture) error { return f.WriteFile("gone/below", nil, 0o644) },
			func(f fixture) error { return vfs.AppendFile(f.FS, "gone", []byte("x"), 0o644) },
			func(f fixture) error { return f.Mkdir("gone", 0o755) },
			func(f fixture) error { return f.Symlink("a", "gone") },
			func(f fixture) error { return f.Link("a", "gone") },
		} {
			f := create(t, tree{"a": "1"})
			f.exec(t, tables)
			require.NoError(t, change(f), "%s %d", kind, i)
			assert.Empty(t, f.column(t, `SELECT path FROM fs_whiteout`), "%s %d", kind, i)

			// With no whiteout left it is still an overlay, on the next day too.
			require.NoError(t, f.db.Close())
			f = open(t, f.file, agentfs.ReadWrite, nil)
			require.NoError(t, f.Remove("a"))
			assert.Equal(t, []string{"/a"}, f.column(t, `SELECT path FROM fs_whiteout`), "%s %d", kind, i)
		}

		f := create(t, tree{"gone": "left behind its whiteout"})
		f.exec(t, tables)
		require.NoError(t, f.WriteFile("gone", []byte("new"), 0o644))
		assert.Equal(t, tree{"gone": "new"}, view(t, f, tree{}), kind)
	}
}

func TestOverlayRefusesWhatNeedsTheBase(t *testing.T) {
	want := tree{"empty": "/", "d": "/", "d/f": "1"}
	for kind, tables := range overlays {
		f := create(t, want)
		f.exec(t, tables)
		for i, err := range []error{
			f.Remove("empty"), f.RemoveAll("d"), f.RemoveAll("unknown"), f.Rename("d", "e"), f.Rename("d", "empty"),
			vfs.AppendFile(f.FS, "unknown", []byte("x"), 0o644),
		} {
			assert.ErrorIs(t, err, agentfs.ErrOverlay, "%s %d", kind, i)
			assert.Equal(t, "EPERM", vfs.Code(err), "%s %d", kind, i)
		}
		assert.NoError(t, f.RemoveAll("gone/below"))
		assert.Equal(t, want, backendtest.Tree(t, f), kind)
		assert.Equal(t, []string{"/gone"}, f.column(t, `SELECT path FROM fs_whiteout`), kind)
	}
}

// Whatever is not refused changes the view as it would change a plain tree.
func TestOverlayViewFollowsMemory(t *testing.T) {
	base := tree{"gone": "old", "a": "old", "b": "old", "d": "/", "d/a": "old", "d/b": "old"}
	for kind, tables := range overlays {
		f, memory := create(t, tree{"d": "/"}), vfs.NewMemory(nil)
		f.exec(t, tables)
		backendtest.Fill(t, memory, view(t, f, base))
		rng, done := rand.New(rand.NewPCG(1, 2)), 0
		name := func() string {
			return path.Join([]string{"", "d"}[rng.IntN(2)], []string{"a", "b", "gone"}[rng.IntN(3)])
		}
		for step := range 300 {
			a, b, data := name(), name(), []byte{'a' + byte(step%26)}
			op := []func(wholeFS) error{
				func(f wholeFS) error { return f.WriteFile(a, data, 0o644) },
				func(f wholeFS) error { return vfs.AppendFile(f, a, data, 0o644) },
				func(f wholeFS) error { return f.Remove(a) },
				func(f wholeFS) error { return f.RemoveAll(a) },
				func(f wholeFS) error { return f.Rename(a, b) },
			}[rng.IntN(5)]
			if err := op(f.FS); err == nil {
				require.NoError(t, op(memory))
				done++
			} else {
				require.True(t, errors.Is(err, agentfs.ErrOverlay) || errors.Is(err, os.ErrNotExist), err)
			}
			require.Equal(t, backendtest.Tree(t, memory), view(t, f, base), "%s, step %d", kind, step)
		}
		assert.Greater(t, done, 150)
	}
}

func TestEmptyTablesOfTheGoSDKMakeNoOverlay(t *testing.T) {
	f := create(t, tree{"d/f": "1"})
	f.exec(t, specTables)
	require.NoError(t, f.Remove("d/f"))
	require.NoError(t, f.Rename("d", "e"))
	require.NoError(t, f.Remove("e"))
	assert.Empty(t, f.column(t, `SELECT path FROM fs_whiteout`))
}

func TestOverlayTablesRunNoCode(t *testing.T) {
	for tables, cause := range map[string]string{
		rustTables + `CREATE TRIGGER t AFTER INSERT ON fs_whiteout BEGIN DELETE FROM fs_data; END`: "triggers",
		`CREATE VIEW fs_whiteout AS SELECT 1 AS path, 1 AS created_at`:                             "not a plain table",
		origins: "no table fs_whiteout",
	} {
		f := create(t, tree{"a": "1", "b": "2"})
		f.exec(t, tables)
		assert.ErrorContains(t, f.Remove("a"), cause)
		assert.Equal(t, tree{"a": "1", "b": "2"}, backendtest.Tree(t, f))
	}
}
