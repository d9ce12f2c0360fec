package vfs_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

// A disk is a temporary directory, in which paths are written with slashes.
type disk string

func newDisk(t *testing.T, tree files) disk {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	return disk(tree.onDisk(t, dir))
}

func (d disk) path(name string) string { return string(d) + filepath.FromSlash("/"+name) }

func (d disk) host(t *testing.T, name string) *vfs.HostFS {
	h, err := vfs.Host(d.path(name))
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, h.Close()) })
	return h
}

// maps checks HostPath and then FromHostPath. A result is a path or a code.
func (d disk) maps(t *testing.T, fsys fs.FS, down, up map[string]string) {
	t.Helper()
	for name, want := range down {
		got, err := vfs.HostPath(fsys, name)
		if err == nil {
			want = d.path(want)
		}
		assert.Equal(t, want, got+vfs.Code(err), "HostPath(%q)", name)
	}
	for path, want := range up {
		got, err := vfs.FromHostPath(fsys, d.path(path))
		assert.Equal(t, want, got+vfs.Code(err), "FromHostPath(%q)", path)
	}
}

func TestHostPathsThroughMounts(t *testing.T) {
	d := newDisk(t, files{"p/f": "", "p/sub/covered": "", "p/file": "", "p2/f": "", "q/g": "", "lib/h": "", "other/x": ""})
	ns := mounted(t, nil, "/home/p", vfs.Hook(d.host(t, "p"), vfs.Hooks{}))
	require.NoError(t, ns.Mount("/home/p/sub", vfs.ReadOnly(d.host(t, "q"))))
	require.NoError(t, ns.Mount("/home/p/file/tmp", newMemory()))
	require.NoError(t, ns.Mount("/lib", os.DirFS(d.path("lib"))))
	require.NoError(t, ns.Mount("/usr/lib", d.host(t, "lib")))
	d.maps(t, vfs.NoFollow(ns), map[string]string{
		"home/p": "p", "home/p/f": "p/f", "home/p/new": "p/new", "home/p/sub/g": "q/g", "lib/h": "lib/h", "usr/lib/h": "lib/h",
		"home": "EXDEV", ".": "EXDEV", "home/p/file": "EXDEV", "home/p/file/x": "EXDEV", "home/p/file/tmp/x": "EXDEV",
		"home/p/no/x": "ENOENT", "/home/p": "EINVAL",
	}, map[string]string{
		"p": "home/p", "p/": "home/p", "p/f": "home/p/f", "p/new": "home/p/new", "q/g": "home/p/sub/g", "lib/h": "lib/h",
		"other/../p/./f": "home/p/f", "p/sub/..": "home/p", "p/no/x": "ENOENT",
		"p/sub": "EXDEV", "p/sub/covered": "EXDEV", "p/file": "EXDEV", "p2/f": "EXDEV", "other/x": "EXDEV", ".": "EXDEV",
	})

	t.Chdir(d.path("q"))
	for _, path := range []string{"g", filepath.FromSlash("../q/g")} {
		name, err := vfs.FromHostPath(ns, path)
		assert.Equal(t, "home/p/sub/g", name+vfs.Code(err))
	}
	if runtime.GOOS == "windows" {
		for _, path := range []string{strings.ToUpper(d.path("q/g")), filepath.ToSlash(d.path("q/g")), `\\?\` + d.path("q/g")} {
			name, err := vfs.FromHostPath(ns, path)
			assert.Equal(t, "home/p/sub/g", name+vfs.Code(err), path)
		}
		for _, name := range []string{`home/p/..\p2`, "home/p/f:stream", "home/p/f.", "home/p/NUL"} {
			assert.Error(t, errOf(vfs.HostPath(ns, name)), name)
		}
	}
}

func TestHostPathsOfHiddenNames(t *testing.T) {
	d := newDisk(t, files{"p/f": "", "p/.env": "", "p/deps/theirs": "", "private/deps/mine": ""})
	hidden := vfs.Shadow(d.host(t, "p"), vfs.Paths(".env", "absent"), nil)
	d.maps(t, vfs.Shadow(hidden, vfs.Paths("deps"), &vfs.ShadowOptions{Private: d.host(t, "private")}),
		map[string]string{"f": "p/f", ".env": "ENOENT", "absent": "ENOENT", "deps/mine": "private/deps/mine"},
		map[string]string{"p/f": "f", "p/.env": "EXDEV", "p/deps/theirs": "EXDEV", "private/deps/mine": "deps/mine", "private/f": "EXDEV"})
	d.maps(t, guarded(t, hidden, map[string]vfs.Access{"deps": vfs.CanRead}),
		map[string]string{"f": "EACCES", "deps/theirs": "p/deps/theirs"},
		map[string]string{"p/f": "EXDEV", "p/deps/theirs": "deps/theirs"})
}

func TestHostPathsThroughAnOverlay(t *testing.T) {
	d := newDisk(t, files{"p/d/same": "", "p/d/edited": "", "p/gone": "", "p/old/f": "", "upper/": ""})
	edit := func(draft *vfs.FS) *vfs.FS {
		require.NoError(t, write(draft, "d/edited", "new"))
		require.NoError(t, draft.Remove("gone"))
		require.NoError(t, draft.Rename("old", "moved"))
		return draft
	}
	down := map[string]string{
		".": "p", "d": "p/d", "d/same": "p/d/same", "moved/f": "p/old/f", "old/f": "ENOENT",
		"d/edited": "EXDEV", "gone": "EXDEV", "d/new": "EXDEV",
	}
	up := map[string]string{"p/d": "d", "p/d/same": "d/same", "p/old/f": "moved/f", "p/d/edited": "EXDEV", "p/gone": "EXDEV"}
	d.maps(t, edit(vfs.Overlay(d.host(t, "p"), nil)), down, up)

	down["d/edited"], down["gone"], down["d/new"] = "upper/d/edited", "upper/gone", "upper/d/new"
	up["upper/d/edited"], up["upper/d/same"] = "d/edited", "EXDEV"
	d.maps(t, edit(vfs.Overlay(d.host(t, "p"), &vfs.OverlayOptions{Upper: d.host(t, "upper")})), down, up)
}

func TestHostPathsAndLinks(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		d := newDisk(t, files{
			"p/src/deep/f": "", "p/lnk": "-> src/deep", "p/.env": "", "p/peek": "-> .env", "p/out": "-> ../secret", "p/up": "-> ..",
			"secret": "", "alias": "-> p",
		})
		fsys := vfs.Shadow(host(d.path("alias")), vfs.Paths(".env"), nil)
		d.maps(t, fsys,
			map[string]string{"lnk": "p/src/deep", "lnk/f": "p/src/deep/f", "peek": "ENOENT", "out": "ENOENT"},
			map[string]string{"alias": ".", "alias/lnk": "lnk", "p/lnk/f": "src/deep/f", "p/lnk/../new": "src/new", "p/up/secret": "EXDEV"})

		require.NoError(t, os.Rename(d.path("p"), d.path("moved")))
		wantCode(t, "ESTALE", errOf(vfs.HostPath(fsys, "src")))
		require.NoError(t, os.MkdirAll(d.path("p/src"), 0o755))
		wantCode(t, "ESTALE", errOf(vfs.HostPath(fsys, "src")))
		wantCode(t, "ESTALE", errOf(vfs.FromHostPath(fsys, d.path("p/src"))))
	})
}
