package agentfs_test

import (
	"bufio"
	"encoding/json"
	"flag"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

const sdkDir = "testdata/sdk"

func sdk(t *testing.T, command, file string) []byte {
	t.Helper()
	if _, err := os.Stat(sdkDir + "/node_modules/agentfs-sdk"); err != nil {
		backendtest.Missing(t, "agentfs-sdk (npm install in "+sdkDir+")")
	}
	return backendtest.Run(t, sdkDir, "node", "exchange.js", command, file)
}

func sdkTree(t *testing.T, file string) (got tree) {
	t.Helper()
	require.NoError(t, json.Unmarshal(sdk(t, "dump", file), &got))
	return got
}

var chunks = strings.Repeat("0123456789", 1000)

func TestWrittenBySDK(t *testing.T) {
	file := filepath.Join(t.TempDir(), "sdk.db")
	sdk(t, "write", file)
	want := tree{
		"docs": "/", "docs/é 日本": "/", "docs/é 日本/it's 100%.md": "text", "empty": "", "chunks": chunks,
		"void": "/", "link": "-> /docs", "many": "/", "grown": "head" + string(make([]byte, 9996)),
	}
	for i := range 1100 {
		want["many/"+strconv.Itoa(i)] = strconv.Itoa(i)
	}
	before, log := contents(t, file), contents(t, file+"-wal")
	require.NotEmpty(t, log)

	var skipped []string
	f := open(t, file, agentfs.ReadOnly, &agentfs.Options{OnSkip: func(dir, name string) { skipped = append(skipped, dir+":"+name) }})
	assert.Equal(t, want, backendtest.Tree(t, f))
	assert.Equal(t, []string{".:.", "docs:.."}, skipped)
	require.NoError(t, f.db.Close())
	assert.True(t, string(before) == string(contents(t, file)) && string(log) == string(contents(t, file+"-wal")))

	// And back again, after changes here.
	f = open(t, file, agentfs.ReadWrite, nil)
	require.NoError(t, f.RemoveAll("many"))
	require.NoError(t, vfs.AppendFile(f.FS, "grown", []byte("tail"), 0))
	require.NoError(t, f.WriteFile("link/new", []byte("new"), 0o644))
	assertConsistent(t, f)
	require.NoError(t, f.db.Close())
	got := sdkTree(t, file)
	assert.Equal(t, want["grown"]+"tail", got["grown"])
	assert.Equal(t, "new", got["docs/new"])
	assert.NotContains(t, got, "many")
}

var stamp = time.Date(2021, 3, 4, 5, 6, 7, 89, time.UTC)

// sample writes a file system with one of everything, and returns its tree.
func sample(t *testing.T) (fixture, tree) {
	want := sampleTree()
	delete(want, "hard")
	f := create(t, want)
	require.NoError(t, f.Link("chunks", "hard"))
	require.NoError(t, vfs.Truncate(f.FS, "grown", 4))
	require.NoError(t, vfs.Truncate(f.FS, "grown", 5000))
	require.NoError(t, f.Chmod("chunks", fs.ModeSetuid|0o750))
	require.NoError(t, f.Lchown("chunks", 12, 34))
	require.NoError(t, f.Chtimes("chunks", stamp, stamp))
	require.NoError(t, f.db.Close())
	return f, sampleTree()
}

func sampleTree() tree {
	return tree{
		"docs": "/", "docs/é 日本's 100%.md": "text", "empty": "", "void": "/", "link": "-> /docs",
		"chunks": chunks, "hard": chunks, "grown": "head" + string(make([]byte, 4996)),
	}
}

func TestReadBySDK(t *testing.T) {
	f, want := sample(t)
	assert.Equal(t, want, sdkTree(t, f.file))

	sdk(t, "edit", f.file)
	delete(want, "hard")
	delete(want, "chunks")
	want["docs/new"], want["docs/chunks"] = "from the SDK", chunks
	f = open(t, f.file, agentfs.ReadOnly, nil)
	assert.Equal(t, want, backendtest.Tree(t, f))
	assertConsistent(t, f)
}

func TestSameSchemaAsSDK(t *testing.T) {
	schema := func(f fixture) (all string) {
		require.NoError(t, f.db.QueryRow(`SELECT group_concat(ifnull(sql, name), ';' ORDER BY name) ||
			(SELECT group_concat(key || value, ';' ORDER BY key) FROM fs_config)
			FROM sqlite_master WHERE tbl_name LIKE 'fs%'`).Scan(&all))
		return strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(all, "IF NOT EXISTS", ""))), "")
	}
	file := filepath.Join(t.TempDir(), "sdk.db")
	sdk(t, "dump", file)
	assert.Equal(t, schema(open(t, file, agentfs.ReadOnly, nil)), schema(create(t, nil)))
}

func TestHeldOpenBySDK(t *testing.T) {
	f, _ := sample(t)
	sdk(t, "dump", f.file)
	cmd := exec.Command("node", sdkDir+"/exchange.js", "hold", f.file)
	release, err := cmd.StdinPipe()
	require.NoError(t, err)
	out, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	require.True(t, bufio.NewScanner(out).Scan())
	assertRefused(t, f.file, agentfs.ErrLocked, "locked")
	require.NoError(t, release.Close())
	require.NoError(t, cmd.Wait())
}

var keep = flag.String("keep", "", "write the sample database to this new `file`")

// Every release must open what the earlier ones wrote, so the databases in
// testdata are only ever added to.
func TestEarlierReleases(t *testing.T) {
	if *keep != "" {
		f, _ := sample(t)
		require.NoFileExists(t, *keep)
		require.NoError(t, os.WriteFile(*keep, contents(t, f.file), 0o644))
	}
	kept, err := filepath.Glob("testdata/*.db")
	require.NoError(t, err)
	require.NotEmpty(t, kept)
	for _, original := range kept {
		file := filepath.Join(t.TempDir(), "copy.db")
		require.NoError(t, os.WriteFile(file, contents(t, original), 0o644))
		f := open(t, file, agentfs.ReadWrite, nil)
		assert.Equal(t, sampleTree(), backendtest.Tree(t, f))
		info, err := f.Stat("hard")
		require.NoError(t, err)
		meta, _ := vfs.MetaOf(info)
		assert.Equal(t, fs.ModeSetuid|0o750, info.Mode())
		assert.Equal(t, stamp, info.ModTime().UTC())
		assert.Equal(t, []uint64{12, 34, 2}, []uint64{uint64(meta.UID), uint64(meta.GID), meta.Nlink})
		require.NoError(t, f.WriteFile("link/new", []byte(chunks), 0o644))
		assertConsistent(t, f)
	}
}
