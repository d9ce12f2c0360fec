package vfs_test

import (
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

func TestLocate(t *testing.T) {
	tree := files{
		"src/deep/f": "", "src/m.c": "", "m.c": "", "lnk": "-> src/deep", "abs": "-> /src", "out": "-> ../m.c",
		"broken": "-> src/new", "loop": "-> loop", "file": "-> m.c",
	}
	for kind, wrap := range wrappers {
		fsys := wrap(t, tree.inMemory(t))
		for _, row := range [][4]string{ // dir, typed, and the result without and with followLast
			{"", "lnk/../m.c", "src/m.c", "src/m.c"},
			{"/lnk", "../m.c", "src/m.c", "src/m.c"},
			{"lnk", "f", "src/deep/f", "src/deep/f"},
			{"missing", "/lnk", "lnk", "src/deep"},
			{"src", "../../../abs//deep/", "src/deep", "src/deep"},
			{"src", "/", ".", "."},
			{"", "lnk/", "src/deep", "src/deep"},
			{"", "lnk/.", "src/deep", "src/deep"},
			{"", "broken", "broken", "src/new"},
			{"", "new/", "new", "new"},
			{"", "new/.", "ENOENT", "ENOENT"},
			{"", "new/../m.c", "ENOENT", "ENOENT"},
			{"missing", "x", "ENOENT", "ENOENT"},
			{"", "", "ENOENT", "ENOENT"},
			{"", "out", "out", "ENOENT"},
			{"", "loop", "loop", "ELOOP"},
			{"", "file/", "ENOTDIR", "ENOTDIR"},
			{"", "m.c/..", "ENOTDIR", "ENOTDIR"},
			{"m.c", ".", "ENOTDIR", "ENOTDIR"},
			{"", "a\x00/..", "EINVAL", "EINVAL"},
		} {
			for i, follow := range []bool{false, true} {
				got, err := vfs.Locate(fsys, row[0], row[1], follow)
				assert.Equal(t, row[2+i], got+vfs.Code(err), "%s %q", kind, row)
			}
		}
	}
}

func TestLocateUnderAGuardAsksOnlyAboutRealNames(t *testing.T) {
	tree := files{"home/u/proj/f": "", "home/v/secret": "", "lib/x": ""}.inMemory(t)
	const readOnly = vfs.CanRead | vfs.CanList
	guest := vfs.Hook(guarded(t, tree, map[string]vfs.Access{"home/u/proj": readOnly, "lib": readOnly}), vfs.Hooks{
		After: func(op vfs.Op, _ error) { assert.NoError(t, errOf(tree.Lstat(op.Name))) },
	})
	for _, fsys := range []fs.FS{guest, &meteredFS{ReadLinkFS: guest, limit: -1}} {
		got, err := vfs.Locate(fsys, "home/u/proj", "../../../lib", true)
		require.NoError(t, err)
		assert.Equal(t, "lib", got)
		wantCode(t, "EACCES", errOf(vfs.Locate(fsys, "home/u/proj", "../../v/../../lib", true)))
	}
}

func TestLocateOnAnotherFS(t *testing.T) {
	tree := files{"src/deep/": "", "src/m.c": "", "lnk": "-> src/deep"}.inMemory(t)
	m := &meteredFS{ReadLinkFS: tree, limit: -1}
	got, err := vfs.Locate(m, ".", "lnk/../m.c", true)
	require.NoError(t, err)
	assert.Equal(t, "src/m.c", got)
	assert.Equal(t, "lnk, read lnk, src, src/deep, src, src/m.c", strings.Join(m.calls, ", "))
	for limit := range m.calls {
		_, err := vfs.Locate(&meteredFS{ReadLinkFS: tree, limit: limit}, ".", "lnk/../m.c", true)
		assert.ErrorAs(t, err, new(*spentError))
	}
}
