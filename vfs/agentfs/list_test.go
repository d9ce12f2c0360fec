package agentfs_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ncruces/go-sqlite3"
	"github.com/ncruces/go-sqlite3/driver"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

func list(t *testing.T, fsys vfs.ListFS, prefix string) (names []string, pages int) {
	t.Helper()
	l, err := fsys.List(".", vfs.ListHint{Prefix: prefix})
	require.NoError(t, err)
	for page := (vfs.Page{}); !page.Last; pages++ {
		require.NoError(t, l.Next(&page))
		for _, e := range page.Entries {
			require.Equal(t, e.Name, e.Info.Name())
			names = append(names, e.Name)
		}
	}
	return names, pages
}

func TestPrefixIsText(t *testing.T) {
	names := []string{"%", "'", "007", "1e3", "2026-03-07T00:00:00Z", "7", "A", "_", "a", "a%", "a*", "ab", "a\xff", "a\xff\xff", "b", "é", "ê", "\xff"}
	files := tree{}
	for _, name := range names {
		files[name] = ""
	}
	f := create(t, files)
	for _, prefix := range append(names, "", "\xc3", "' OR 1 --") {
		got, _ := list(t, f, prefix)
		want := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !strings.HasPrefix(name, prefix) })
		assert.Equal(t, want, append([]string{}, got...), prefix)
	}
}

func TestPages(t *testing.T) {
	f := create(t, tree{"z": ""})
	f.exec(t, `WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n WHERE i < 1999)
		INSERT INTO fs_dentry (name, parent_ino, ino) SELECT printf('n%04d', i), 1, 2 FROM n`)
	var want []string
	for i := range 2000 {
		want = append(want, fmt.Sprintf("n%04d", i))
	}
	got, pages := list(t, f, "n")
	assert.Equal(t, want, got)
	assert.Equal(t, 2, pages)
	got, pages = list(t, f, "")
	assert.Equal(t, append(want, "z"), got)
	assert.Equal(t, 3, pages)
}

// The queries are taken from the driver as they run, and then explained.
func TestQueriesUseTheIndex(t *testing.T) {
	f := create(t, tree{"d": "/", "d/f": "contents", "l": "-> d"})
	queries := map[string]int{}
	db, err := driver.Open(agentfs.DSN(f.file, agentfs.ReadWrite), func(c *sqlite3.Conn) error {
		return c.Trace(sqlite3.TRACE_STMT, func(_ sqlite3.TraceEvent, stmt, _ any) error {
			if s, ok := stmt.(*sqlite3.Stmt); ok {
				queries[s.SQL()] = s.BindCount()
			}
			return nil
		})
	})
	require.NoError(t, err)
	fsys, err := agentfs.Open(t.Context(), db, nil)
	require.NoError(t, err)
	clear(queries)
	list(t, fsys, "d")
	require.NoError(t, vfs.AppendFile(fsys, "l/f", []byte("more"), 0))
	require.NoError(t, fsys.RemoveAll("d"))
	require.NoError(t, db.Close())

	var plans []string
	for query, params := range queries {
		rows, err := f.db.Query("EXPLAIN QUERY PLAN "+query, make([]any, params)...)
		require.NoError(t, err)
		for rows.Next() {
			var step string
			require.NoError(t, rows.Scan(new(int), new(int), new(int), &step))
			assert.NotRegexp(t, `SCAN (fs_|d|i)|TEMP B-TREE`, step, query)
			plans = append(plans, step)
		}
		require.NoError(t, rows.Err())
	}
	assert.Regexp(t, `SEARCH d USING INDEX \w+ \(parent_ino=\? AND name>\? AND name<\?\)`, strings.Join(plans, "\n"))
}
