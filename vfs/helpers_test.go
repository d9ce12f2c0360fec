package vfs_test

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// files describes a tree. A name that ends in a slash is a directory, and
// contents that start with "-> " make a link.
type files map[string]string

func (f files) onDisk(t testing.TB, dir string) string {
	t.Helper()
	for name, data := range f {
		full := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(full), 0o755))
		if target, ok := strings.CutPrefix(data, "-> "); ok {
			testkit.NeedFeature(t, testkit.Links)
			require.NoError(t, os.Symlink(target, full))
		} else if strings.HasSuffix(name, "/") {
			require.NoError(t, os.MkdirAll(full, 0o755))
		} else {
			require.NoError(t, os.WriteFile(full, []byte(data), 0o644))
		}
	}
	return dir
}

func (f files) inMemory(t testing.TB) *vfs.Memory {
	t.Helper()
	m := vfs.NewMemory(nil)
	for name, data := range f {
		require.NoError(t, vfs.MkdirAll(m, path.Dir(name), 0o755))
		if target, ok := strings.CutPrefix(data, "-> "); ok {
			require.NoError(t, m.Symlink(target, name))
		} else if !strings.HasSuffix(name, "/") {
			require.NoError(t, m.WriteFile(name, []byte(data), 0o644))
		}
	}
	return m
}

// snapshot describes every file of a tree, with its time if times is set.
func snapshot(t testing.TB, fsys fs.FS, times bool) map[string]string {
	t.Helper()
	all := map[string]string{}
	require.NoError(t, fs.WalkDir(fsys, ".", func(name string, e fs.DirEntry, err error) error {
		require.NoError(t, err)
		info, err := e.Info()
		require.NoError(t, err)
		var data []byte
		if info.Mode().IsRegular() {
			data, err = fs.ReadFile(fsys, name)
		} else if info.Mode()&fs.ModeSymlink != 0 {
			var target string
			target, err = fs.ReadLink(fsys, name)
			data = []byte(target)
		}
		if all[name] = fmt.Sprintf("%v %q", info.Mode(), data); times {
			all[name] += info.ModTime().String()
		}
		return err
	}))
	return all
}

type hostOpener func(dir string) *vfs.HostFS

// eachHost runs test for each implementation of Host.
func eachHost(t *testing.T, test func(t *testing.T, host hostOpener)) {
	for kind, open := range vfs.HostKinds {
		t.Run(kind, func(t *testing.T) {
			test(t, func(dir string) *vfs.HostFS {
				h, err := open(dir)
				require.NoError(t, err)
				t.Cleanup(func() { assert.NoError(t, h.Close()) })
				return h
			})
		})
	}
}

// opaque makes a file system look like one from another package, with only the
// methods that such a one must have.
func opaque(fsys vfs.WriteFS) vfs.WriteFS {
	type linkWriter interface {
		vfs.WriteFS
		fs.ReadLinkFS
	}
	return struct{ linkWriter }{fsys.(linkWriter)}
}

func hideNothing(string) bool { return false }

func guarded(t testing.TB, fsys fs.FS, grants map[string]vfs.Access) *vfs.FS {
	t.Helper()
	g, err := vfs.Guard(fsys, grants)
	require.NoError(t, err)
	return g
}

func mounted(t testing.TB, base fs.FS, at string, fsys fs.FS) *vfs.Mounts {
	t.Helper()
	m := vfs.NewMounts(base)
	require.NoError(t, m.Mount(at, fsys))
	return m
}

const fullAccess = vfs.CanRead | vfs.CanList | vfs.CanWrite

// wrappers each give a file system that seems the same as the one inside.
var wrappers = map[string]func(t testing.TB, fsys vfs.WriteFS) vfs.WriteFS{
	"bare":    func(_ testing.TB, f vfs.WriteFS) vfs.WriteFS { return f },
	"overlay": func(_ testing.TB, f vfs.WriteFS) vfs.WriteFS { return vfs.Overlay(f, nil) },
	"mounts":  func(_ testing.TB, f vfs.WriteFS) vfs.WriteFS { return vfs.NewMounts(f) },
	"shadow":  func(_ testing.TB, f vfs.WriteFS) vfs.WriteFS { return vfs.Shadow(f, hideNothing, nil) },
	"hook":    func(_ testing.TB, f vfs.WriteFS) vfs.WriteFS { return vfs.Hook(f, vfs.Hooks{}) },
	"opaque":  func(_ testing.TB, f vfs.WriteFS) vfs.WriteFS { return vfs.Hook(opaque(f), vfs.Hooks{}) },
	"guard": func(t testing.TB, f vfs.WriteFS) vfs.WriteFS {
		return guarded(t, f, map[string]vfs.Access{"/": fullAccess})
	},
}

func errOf[T any](_ T, err error) error { return err }

func wantCode(t testing.TB, code string, err error, about ...any) {
	t.Helper()
	assert.Equal(t, code, vfs.Code(err), "%v: %v", about, err)
}

func wantFile(t testing.TB, fsys fs.FS, name, want string) {
	t.Helper()
	data, err := fs.ReadFile(fsys, name)
	if assert.NoError(t, err) {
		assert.Equal(t, want, string(data), name)
	}
}

func wantList(t testing.TB, fsys fs.FS, dir string, want ...string) {
	t.Helper()
	entries, err := fs.ReadDir(fsys, dir)
	assert.NoError(t, err)
	var got []string
	for _, e := range entries {
		got = append(got, e.Name())
	}
	assert.Equal(t, want, got, dir)
}

func write(fsys vfs.WriteFS, name, data string) error {
	return vfs.WriteFile(fsys, name, []byte(data), 0o644)
}

func metaOf(t testing.TB, fsys fs.FS, name string) vfs.Meta {
	t.Helper()
	info, err := fs.Lstat(fsys, name)
	require.NoError(t, err)
	meta, ok := vfs.MetaOf(info)
	require.True(t, ok)
	return meta
}

// pagesOf returns the pages of a listing.
func pagesOf(t testing.TB, fsys fs.FS, dir string, hint vfs.ListHint) (pages []vfs.Page) {
	t.Helper()
	l, err := vfs.List(fsys, dir, hint)
	require.NoError(t, err)
	for len(pages) == 0 || !pages[len(pages)-1].Last {
		var page vfs.Page
		require.NoError(t, l.Next(&page))
		pages = append(pages, page)
	}
	require.NoError(t, l.Close())
	return pages
}
