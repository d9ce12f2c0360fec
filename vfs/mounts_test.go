package vfs_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

func TestMounts(t *testing.T) {
	base := files{"f": "base", "a/covered": "", "ab": "not below a", "file": "", "link": "-> a"}.inMemory(t)
	a, nested := files{"f": "a", "up": "-> ../f", "abs": "-> /a/b/c/f"}.inMemory(t), files{"f": "nested"}.inMemory(t)
	m := mounted(t, base, "/a/b/c/", nested)
	require.NoError(t, errors.Join(m.Mount("a", a), m.Mount("file/in", nested), m.Mount("link/in", vfs.ReadOnly(a))))
	for name, want := range map[string]string{"ab": "not below a", "a/f": "a", "a/b/c/f": "nested", "a/up": "base", "a/abs": "nested", "file/in/f": "nested"} {
		wantFile(t, m, name, want)
	}
	wantList(t, m, "a", "abs", "b", "f", "up")
	wantList(t, m, "file", "in")
	wantList(t, m, "link", "in")
	for _, name := range []string{"a/b", "file", "link"} {
		info, err := m.Lstat(name)
		require.NoError(t, err)
		assert.True(t, info.Mode() == fs.ModeDir|0o755 && info.ModTime().Equal(time.Unix(0, 0)), info)
	}
	for code, errs := range map[string][]error{
		"EXDEV":     {m.Rename("f", "a/g"), m.Link("a/f", "a/b/c/g"), m.Rename("a/b/c/f", "file/in/g")},
		"EBUSY":     {m.Remove("a"), m.RemoveAll("a/b"), m.Rename("a/b", "a/x"), m.Rename("f", "a"), m.Mount("a/", a)},
		"ENOTEMPTY": {m.Remove("a/b")},
		"EEXIST":    {m.Mkdir("a/b", 0o755), m.Symlink("x", "a"), m.Link("f", "a")},
		"EISDIR":    {write(m, "a/b", "")},
		"ENOENT":    {errOf(m.Stat("link/f")), errOf(m.Stat("file/f")), m.Rename("missing/x", "a/x")},
		"EROFS":     {write(m, "link/in/f", ""), m.Chmod("a/b", 0o700)},
		"EINVAL":    {m.Unmount("a/b"), m.Mount("x", nil), m.Mount("\x00", a)},
		"ELOOP":     {m.Mount("x", m), m.Mount("x", vfs.ReadOnly(vfs.NewMounts(m)))},
	} {
		for i, err := range errs {
			wantCode(t, code, err, i)
		}
	}
	assert.NotEqual(t, metaOf(t, m, "a/b/c/f").Dev, metaOf(t, m, "file/in/f").Dev)

	require.NoError(t, write(m, "link/in/abs", "through a read-only link"))
	wantFile(t, nested, "f", "through a read-only link")
	require.NoError(t, write(m, "a/b/new", "beside a mount point"))
	wantFile(t, a, "b/new", "beside a mount point")

	require.NoError(t, errors.Join(m.Unmount("/a"), m.Unmount("/"), m.Unmount("link/in")))
	wantList(t, m, ".", "a", "file")
	wantList(t, m, "a/b/c", "f")
	wantCode(t, "EROFS", write(m, "a/new", ""))
}

func TestReadOnlyHasNoWayBack(t *testing.T) {
	ro := vfs.ReadOnly(files{"f": "x"}.inMemory(t))
	wantCode(t, "EROFS", write(vfs.WithContext(t.Context(), ro).(vfs.WriteFS), "f", ""))
	f, err := ro.OpenFile("f", os.O_RDONLY, 0)
	require.NoError(t, err)
	wantCode(t, "EBADF", errOf(f.WriteAt([]byte("y"), 0)))
	wantCode(t, "EINVAL", f.Truncate(0))
	require.NoError(t, f.Close())
	wantFile(t, ro, "f", "x")
}

func TestConcurrentReadersWritersAndMounts(t *testing.T) {
	m := vfs.NewMounts(vfs.Overlay(files{"d/f": "0000"}.inMemory(t), nil))
	s := vfs.Shadow(m, vfs.Paths("d/private"), &vfs.ShadowOptions{Private: newMemory()})
	var wg sync.WaitGroup
	repeat := func(f func(i int)) {
		wg.Go(func() {
			for i := range 300 {
				f(i)
			}
		})
	}
	for w := range 2 {
		at := fmt.Sprint("d/mnt/", w)
		repeat(func(int) {
			assert.NoError(t, errors.Join(m.Mount(at, newMemory()), write(s, at+"/x", ""), m.Unmount(at)))
		})
		repeat(func(i int) {
			assert.NoError(t, errors.Join(write(s, "d/f", []string{"0000", "11111111"}[i%2]), write(s, "d/private/x", "")))
			dir := fmt.Sprint("d/w", w)
			assert.NoError(t, errors.Join(write(s, dir+"/a/f", ""), s.Rename(dir+"/a", dir+"/b"), s.RemoveAll(dir)))
		})
		repeat(func(int) {
			data, err := vfs.WithContext(context.Background(), s).(fs.ReadFileFS).ReadFile("d/f")
			assert.NoError(t, errors.Join(err, errOf(s.ReadDir("d"))))
			assert.Contains(t, []string{"0000", "11111111"}, string(data))
		})
	}
	wg.Wait()
	wantList(t, s, "d", "f", "private")
}
