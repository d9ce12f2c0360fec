package vfs_test

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

func TestMemoryFrom(t *testing.T) {
	m, err := vfs.MemoryFrom(map[string]string{"./a/b": "x", "d/": ""}, nil)
	require.NoError(t, err)
	require.NoError(t, m.Symlink("a", "l"))
	assert.Equal(t, map[string]string{
		".": `drwxr-xr-x ""`, "a": `drwxr-xr-x ""`, "a/b": `-rw-r--r-- "x"`, "d": `drwxr-xr-x ""`, "l": `Lrwxrwxrwx "a"`,
	}, snapshot(t, m, false))
	for code, keys := range map[string]map[string]string{
		"EINVAL": {"../a": ""}, "EEXIST": {"a": "1", "./a": "2"}, "ENOTDIR": {"a": "", "a/b": ""}, "EISDIR": {"d/": "lost"},
	} {
		wantCode(t, code, errOf(vfs.MemoryFrom(keys, nil)), keys)
	}
	require.NoError(t, vfs.MkdirStandard(m))
	wantList(t, m, ".", "a", "bin", "d", "home", "l", "tmp", "usr")
}

func TestAFailedWriteLeavesWhatWasThere(t *testing.T) {
	for kind, wrap := range wrappers {
		m := vfs.NewMemory(&vfs.MemoryOptions{MaxBytes: 10})
		fsys := wrap(t, m)
		if kind == "overlay" {
			fsys = vfs.Overlay(files{"lower": "123456"}.inMemory(t), &vfs.OverlayOptions{Upper: m})
			wantCode(t, "ENOSPC", write(fsys, "lower", "eleven bytes"))
			wantFile(t, fsys, "lower", "123456")
		}
		require.NoError(t, write(fsys, "f", "123456"))
		before := snapshot(t, fsys, false)
		for _, err := range []error{
			write(fsys, "f", "eleven bytes"), write(fsys, "p/q/new", "abcde"), vfs.Truncate(fsys, "f", 11),
			vfs.AppendFile(fsys, "f", []byte("abcde"), 0), vfs.AppendFile(fsys, "p/new", []byte("abcde"), 0o644),
		} {
			wantCode(t, "ENOSPC", err, kind)
			assert.ErrorContains(t, err, "cap of 10 bytes")
		}
		assert.Equal(t, before, snapshot(t, fsys, false), kind)
		assert.NoError(t, write(fsys, "f", "0123456789"))
	}
}

func TestMemoryGivesRoomBack(t *testing.T) {
	m := vfs.NewMemory(&vfs.MemoryOptions{MaxBytes: 4, MaxEntries: 3})
	for range 3 {
		require.NoError(t, errors.Join(write(m, "d/f", "1234"), m.Link("d/f", "g")))
		wantCode(t, "ENOSPC", m.Mkdir("fourth", 0o755))
		f, err := m.Open("g")
		require.NoError(t, errors.Join(err, m.RemoveAll("d")))
		assert.EqualValues(t, 1, metaOf(t, m, "g").Nlink)
		require.NoError(t, errors.Join(write(m, "empty", ""), m.Rename("empty", "g")))
		wantCode(t, "ENOSPC", write(m, "g", "x"), "an open file keeps its bytes")
		data, err := io.ReadAll(f)
		assert.Equal(t, "1234", string(data))
		require.NoError(t, errors.Join(err, f.Close(), m.Remove("g")))
		assert.ErrorIs(t, f.Close(), fs.ErrClosed)
	}
}

func TestMemoryRefusesHugeThings(t *testing.T) {
	m := newMemory()
	f, err := m.OpenFile("f", os.O_RDWR|os.O_CREATE, 0o644)
	require.NoError(t, err)
	wantCode(t, "EFBIG", f.Truncate(1<<50))
	wantCode(t, "EFBIG", errOf(f.WriteAt([]byte("xy"), math.MaxInt64)))
	wantCode(t, "EINVAL", errOf(f.WriteAt([]byte("x"), -1)))
	wantCode(t, "EINVAL", errOf(f.Seek(-1, io.SeekEnd)))
	assert.Equal(t, io.EOF, errOf(f.ReadAt(make([]byte, 1), math.MaxInt64)))
	wantCode(t, "ENAMETOOLONG", m.Mkdir(strings.Repeat("n", 1024), 0o755))
	wantCode(t, "ENAMETOOLONG", m.Symlink(strings.Repeat("n/", 2048), "l"))
	wantCode(t, "EINVAL", errOf(m.OpenFile("f", os.O_TRUNC, 0)))
}

func TestMemoryStatus(t *testing.T) {
	now := time.Date(1600, 1, 2, 3, 4, 5, 6, time.UTC)
	m := vfs.NewMemory(&vfs.MemoryOptions{Now: func() time.Time { return now }})
	require.NoError(t, errors.Join(write(m, "d/f", strings.Repeat("x", 513)), m.Symlink("d/f", "l"), m.Mkdir("d/sub", 0o755),
		vfs.Chown(m, "l", 7, 8), m.Lchown("d/f", -1, 9), m.Lchown("l", 1, 2)))
	meta := metaOf(t, m, "d/f")
	assert.Equal(t, "7 9 2 true", fmt.Sprint(meta.UID, meta.GID, meta.Blocks, meta.Ctime.Equal(now)))
	assert.EqualValues(t, 1, metaOf(t, m, "l").UID)
	assert.EqualValues(t, 3, metaOf(t, m, "d").Nlink)
	assert.NotEqual(t, meta.Dev, metaOf(t, newMemory(), ".").Dev)
}

func TestMemoryKeepsNamesInOrder(t *testing.T) {
	m, r, want := newMemory(), rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for i := range 30_000 {
		name := fmt.Sprint(r.IntN(6000))
		if want[name] || i > 20_000 && name < "3" {
			require.NoError(t, vfs.RemoveAll(m, name))
			delete(want, name)
		} else {
			require.NoError(t, write(m, name, ""))
			want[name] = true
		}
	}
	for _, prefix := range []string{"", "1", "41", "x"} {
		got := []string{}
		for _, page := range pagesOf(t, m, ".", vfs.ListHint{Prefix: prefix}) {
			for _, e := range page.Entries {
				got = append(got, e.Name)
			}
		}
		names := slices.DeleteFunc(slices.Sorted(maps.Keys(want)), func(n string) bool { return !strings.HasPrefix(n, prefix) })
		assert.Equal(t, names, got)
	}
	var page vfs.Page
	assert.Less(t, testing.AllocsPerRun(5, func() { require.NoError(t, drain(m, ".", &page)) }), 5.0)
}

// drain reads a whole listing into page, one page after the other.
func drain(fsys fs.FS, dir string, page *vfs.Page) error {
	l, err := vfs.List(fsys, dir, vfs.ListHint{})
	if err != nil {
		return err
	}
	for page.Last = false; err == nil && !page.Last; {
		err = l.Next(page)
	}
	return errors.Join(err, l.Close())
}

func TestCopy(t *testing.T) {
	m := files{"src/f": "new", "src/d/g": "g", "src/l": "-> f", "dst/f": "-> ../victim", "dst/l": "", "dst/old": "", "victim": "safe", "in": "-> src/d"}.inMemory(t)
	require.NoError(t, errors.Join(m.Chmod("src/d", 0o500), m.Chmod("src/f", 0o600), m.Chtimes("src/d", time.Time{}, time.Unix(5, 0))))
	require.NoError(t, errors.Join(vfs.Copy(m, "dst", m, "src"), vfs.Copy(m, "p/q/one", m, "src/f")))
	all := snapshot(t, m, true)
	for _, name := range []string{"f", "d", "d/g"} {
		assert.Equal(t, all["src/"+name], all["dst/"+name])
	}
	wantList(t, m, "dst", "d", "f", "l", "old")
	wantFile(t, m, "dst/l", "new")
	wantFile(t, m, "p/q/one", "new")
	wantFile(t, m, "victim", "safe")
	for _, c := range [][3]string{
		{"src/d/in", "src", "EINVAL"}, {"in/x", "src", "EINVAL"}, {"src/f", "src/f", "EINVAL"}, {"../x", "src", "EINVAL"},
		{"victim", "src", "ENOTDIR"}, {"dst", "victim", "EISDIR"}, {"x", "missing", "ENOENT"},
	} {
		wantCode(t, c[2], vfs.Copy(m, c[0], m, c[1]), c)
	}
	assert.Equal(t, all, snapshot(t, m, true))
}

func TestExists(t *testing.T) {
	m := files{"f": "", "broken": "-> x", "loop": "-> loop"}.inMemory(t)
	for name, want := range map[string]bool{"f": true, ".": true, "x": false, "f/x": false, "broken": false, "loop": false} {
		got, err := vfs.Exists(m, name)
		assert.NoError(t, err)
		assert.Equal(t, want, got, name)
	}
	wantCode(t, "EACCES", errOf(vfs.Exists(guarded(t, m, nil), "f")))
}
