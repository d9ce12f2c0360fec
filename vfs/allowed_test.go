package vfs_test

import (
	"io/fs"
	"os"
	"path"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// The reference is the operation itself.
func TestAllowedForetellsEachOperation(t *testing.T) {
	tree := files{"f": "1", "d/f": "2", "ro/f": "3", "hid/f": "4", "l": "-> ro/f", "ro/l": "-> ../d/f", "peek": "-> hid/f"}
	grants := map[string]vfs.Access{"/": fullAccess, "ro": vfs.CanRead, "hid": vfs.CanList, "d": vfs.CanWrite}
	stacks := map[string]func(base vfs.WriteFS) fs.FS{
		"read-only": func(f vfs.WriteFS) fs.FS { return vfs.ReadOnly(f) },
		"guard":     func(f vfs.WriteFS) fs.FS { return guarded(t, f, grants) },
		"shadow":    func(f vfs.WriteFS) fs.FS { return vfs.Shadow(f, vfs.Paths("hid"), nil) },
		"private": func(f vfs.WriteFS) fs.FS {
			return vfs.Shadow(vfs.ReadOnly(f), vfs.Paths("hid"), &vfs.ShadowOptions{Private: tree.inMemory(t)})
		},
		"overlay": func(f vfs.WriteFS) fs.FS { return vfs.Overlay(guarded(t, f, grants), nil) },
		"read-only upper": func(f vfs.WriteFS) fs.FS {
			return vfs.Overlay(f, &vfs.OverlayOptions{Upper: vfs.ReadOnly(newMemory())})
		},
		"read-only mount": func(f vfs.WriteFS) fs.FS { return mounted(t, f, "ro", vfs.ReadOnly(files{"f": ""}.inMemory(t))) },
		"writable mount":  func(f vfs.WriteFS) fs.FS { return mounted(t, vfs.ReadOnly(f), "ro", files{"f": ""}.inMemory(t)) },
		"deep mount":      func(f vfs.WriteFS) fs.FS { return mounted(t, f, "way/in", newMemory()) },
		"no base":         func(f vfs.WriteFS) fs.FS { return mounted(t, nil, "way/in", f) },
		"foreign":         func(f vfs.WriteFS) fs.FS { return vfs.Hook(struct{ *vfs.FS }{guarded(t, f, grants)}, vfs.Hooks{}) },
		"MapFS":           func(vfs.WriteFS) fs.FS { return vfs.NewMounts(fstest.MapFS{"f": {}, "d/f": {}}) },
	}
	refused := 0
	for kind, stack := range stacks {
		for _, name := range []string{".", "f", "d", "d/f", "ro", "ro/f", "ro/l", "hid", "hid/f", "l", "peek", "way", "way/in", "missing"} {
			base := tree.inMemory(t)
			before, fsys := snapshot(t, base, true), stack(base).(vfs.WriteFS)
			read, list, change := vfs.Allowed(fsys, name, vfs.CanRead), vfs.Allowed(fsys, name, vfs.CanList), vfs.Allowed(fsys, name, vfs.CanWrite)
			require.Equal(t, before, snapshot(t, base, true))
			var want, got []error
			switch info, err := fs.Stat(fsys, name); {
			case err != nil:
				want, got = []error{err, err, err}, []error{read, list, change}
			case info.IsDir():
				want, got = []error{errOf(fs.ReadDir(fsys, name)), fsys.Mkdir(path.Join(name, "new"), 0o755)}, []error{list, change}
			default:
				wantCode(t, "ENOTDIR", list, kind, name)
				want, got = []error{errOf(fs.ReadFile(fsys, name)), write(fsys, name, "x")}, []error{read, change}
			}
			for i := range want {
				if wantCode(t, vfs.Code(want[i]), got[i], kind, name, i); want[i] != nil {
					refused++
				}
			}
		}
	}
	assert.Greater(t, refused, 100)
}

func TestAllowedToExecute(t *testing.T) {
	m := files{"bin/tool": "", "bin/text": "", "a/b/c/": "", "other/": ""}.inMemory(t)
	require.NoError(t, m.Chmod("bin/tool", 0o755))
	wantCode(t, "", vfs.Allowed(m, "bin/tool", vfs.CanExecute))
	wantCode(t, "EACCES", vfs.Allowed(m, "bin/text", vfs.CanExecute))
	wantCode(t, "EINVAL", vfs.Allowed(m, "bin", 1<<7))

	guest := guarded(t, m, map[string]vfs.Access{"a/b/c": vfs.CanRead, "bin": vfs.CanList})
	wantCode(t, "", vfs.Allowed(guest, "a/b", vfs.CanExecute))
	wantCode(t, "EACCES", vfs.Allowed(guest, "other", vfs.CanExecute))
	wantCode(t, "EACCES", vfs.Allowed(guest, "bin/tool", vfs.CanExecute))
}

func TestNoFollowStopsAtASwappedDirectory(t *testing.T) {
	testkit.NeedFeature(t, testkit.Links)
	eachHost(t, func(t *testing.T, host hostOpener) {
		for kind, wrap := range wrappers {
			dir := files{"work/sub/f": "", "victim/sub/f": "kept"}.onDisk(t, t.TempDir())
			fsys := wrap(t, host(dir))
			var heard []string
			strict := vfs.NoFollow(vfs.Hook(fsys, vfs.Hooks{After: func(_ vfs.Op, err error) { heard = append(heard, vfs.Code(err)) }}))
			wantList(t, strict, "work/sub", "f")

			require.NoError(t, os.RemoveAll(dir+"/work"))
			require.NoError(t, os.Symlink("victim", dir+"/work"))
			heard = nil
			errs := []error{
				strict.Remove("work/sub/f"), strict.RemoveAll("work/sub"), strict.Rename("work/sub/f", "g"),
				strict.Link("victim/sub/f", "work/g"), write(strict, "work/sub/f", "lost"), strict.Chmod("work", 0o700),
				errOf(strict.ReadDir("work")), errOf(strict.Stat("work")), errOf(strict.Lstat("work/sub")),
			}
			require.Len(t, heard, len(errs), kind)
			for i, err := range errs {
				wantCode(t, "ELOOP", err, kind, i)
				assert.Equal(t, "ELOOP", heard[i])
			}
			require.NoError(t, strict.Remove("work"), "the link itself can go")
			wantFile(t, fsys, "victim/sub/f", "kept")
		}
	})
}
