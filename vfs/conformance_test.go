package vfs_test

import (
	"io/fs"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/vfstest"
)

// conforms checks what wrap makes of a store that holds the tree.
func conforms(t *testing.T, opts *vfstest.Options, store func() vfs.WriteFS, wrap func(vfs.WriteFS) fs.FS) {
	t.Helper()
	require.NoError(t, vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) {
		fsys := store()
		err := vfs.Copy(fsys, ".", tree, ".")
		return wrap(fsys), err
	}, opts))
}

func newMemory() vfs.WriteFS   { return vfs.NewMemory(nil) }
func same(f vfs.WriteFS) fs.FS { return f }

func TestWrappersConform(t *testing.T) {
	for name, wrap := range wrappers {
		t.Run(name, func(t *testing.T) {
			conforms(t, nil, newMemory, func(f vfs.WriteFS) fs.FS { return wrap(t, f) })
		})
	}
	t.Run("read-only", func(t *testing.T) {
		conforms(t, &vfstest.Options{ReadOnly: true}, newMemory, func(f vfs.WriteFS) fs.FS { return vfs.ReadOnly(f) })
	})
	t.Run("overlay on MapFS", func(t *testing.T) {
		require.NoError(t, vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) { return vfs.Overlay(tree, nil), nil }, nil))
	})
	t.Run("all private", func(t *testing.T) {
		conforms(t, nil, func() vfs.WriteFS {
			lower := files{"a.txt": "secret", "missing/x": "secret"}.inMemory(t)
			return vfs.Shadow(lower, vfs.Paths("/"), &vfs.ShadowOptions{Private: newMemory()})
		}, same)
	})
	t.Run("with secrets", func(t *testing.T) {
		conforms(t, nil, newMemory, func(f vfs.WriteFS) fs.FS {
			require.NoError(t, write(f, ".env/x", "secret"))
			return vfs.Shadow(f, func(name string) bool { return strings.HasSuffix(name, ".env/") }, nil)
		})
	})
	t.Run("a mount", func(t *testing.T) {
		conforms(t, &vfstest.Options{NoLinks: true}, newMemory, func(f vfs.WriteFS) fs.FS {
			require.NoError(t, f.Mkdir("scratch", 0o755))
			m := mounted(t, f, "scratch/in", newMemory())
			return vfs.Shadow(m, vfs.Paths("scratch"), nil)
		})
	})
}

func TestHostConforms(t *testing.T) {
	opts := &vfstest.Options{
		UTF8Only: !testkit.Has(testkit.ByteNames), NoModes: !testkit.Has(testkit.Modes), NoLinks: !testkit.Has(testkit.AbsoluteLinks),
	}
	eachHost(t, func(t *testing.T, host hostOpener) {
		store := func() vfs.WriteFS { return host(t.TempDir()) }
		conforms(t, opts, store, same)
		if testing.Short() && runtime.GOOS == "windows" { // each round takes Wine most of a minute
			return
		}
		conforms(t, opts, store, func(f vfs.WriteFS) fs.FS {
			lower := vfs.Shadow(vfs.NewMounts(vfs.ReadOnly(f)), hideNothing, nil)
			return vfs.Hook(vfs.Overlay(lower, &vfs.OverlayOptions{Upper: store()}), vfs.Hooks{})
		})
	})
}
