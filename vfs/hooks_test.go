package vfs_test

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

func TestHooksSeeEachOperationOnce(t *testing.T) {
	var before, after []string
	refusal := errors.New("no")
	show := func(op vfs.Op) string {
		return strings.TrimSpace(fmt.Sprint(op.Kind, " ", op.Name, " ", op.NewName, op.Target))
	}
	h := vfs.Hook(files{"d/f": "", "d/keep": "", "l": "-> d"}.inMemory(t), vfs.Hooks{
		Before: func(op vfs.Op) error {
			if before = append(before, show(op)); op.Name == "d/keep" {
				return refusal
			}
			return nil
		},
		After: func(op vfs.Op, err error) {
			if after = append(after, show(op)); err != nil {
				assert.ErrorIs(t, err, refusal)
			}
		},
	})
	require.NoError(t, errors.Join(
		errOf(h.Stat("l")), errOf(h.Lstat("l")), errOf(h.ReadLink("l")), errOf(h.ReadDir("l")), errOf(h.ReadFile("l/f")),
		vfs.AppendFile(h, "l/f", []byte("x"), 0), h.Mkdir("l/m", 0o755), h.Rename("l/f", "l/g"), h.Link("l/g", "l/h"), h.Symlink("g", "l/s"),
		h.Chmod("l/s", 0o600), h.Lchown("l/s", -1, -1), h.Chtimes("l/s", time.Time{}, time.Time{}), h.Remove("l/s"), h.RemoveAll("l/m"),
	))
	assert.ErrorIs(t, h.Remove("l/keep"), refusal)
	assert.Equal(t, []string{
		"stat d", "stat l", "readlink l", "list d", "read d/f", "write d/f", "mkdir d/m", "rename d/f d/g", "link d/g d/h",
		"symlink d/s g", "chmod d/g", "chown d/s", "chtimes d/g", "remove d/s", "removeall d/m", "remove d/keep",
	}, before)
	assert.Equal(t, before, after)
	wantList(t, h, "d", "g", "h", "keep")
}

func TestGuard(t *testing.T) {
	tree := files{
		"mine": "", "src/x": "source", "out/f": "", "out/to-src": "-> ../src", "out/p/locked/x": "", "out/q/locked/x": "",
		"drop/x": "secret", "drop/d/x": "", "off/x": "secret", "src/to-out": "-> ../out",
		"blind/d/x": "", "blind/f": "", "names/x": "secret",
	}
	eachStore(t, tree, func(t *testing.T, store vfs.WriteFS) {
		g := guarded(t, store, map[string]vfs.Access{
			"/": vfs.CanRead | vfs.CanList, "out": fullAccess, "out/p/locked": vfs.CanRead, "out/new/locked": vfs.CanRead,
			"drop": vfs.CanWrite, "off": 0, "blind": vfs.CanRead | vfs.CanWrite, "names": vfs.CanList,
		})
		before := snapshot(t, store, true)
		for _, name := range []string{"src", "src/x", "out/to-src", "out/p/locked", "off"} {
			for op, err := range writes(g, name) {
				assert.Error(t, err, "%s %s", op, name)
			}
		}
		for what, err := range map[string]error{
			"write": write(g, "out/to-src/x", ""), "link to write": g.Link("src/x", "out/x"),
			"link to read": g.Link("drop/x", "out/x"), "rename to read": g.Rename("drop/d", "out/d"),
			"rename to list": g.Rename("blind/d", "out/d"), "rename a parent": g.Rename("out/p", "out/r"),
			"become a parent": g.Rename("out/q", "out/new"), "link as a parent": g.Symlink("q", "out/new"),
			"remove a parent": g.RemoveAll("out/p"), "read": errOf(g.ReadFile("drop/x")), "list": errOf(g.ReadDir("drop")),
			"read and write": errOf(g.OpenFile("drop/x", os.O_RDWR, 0)), "read a listed file": errOf(g.Open("names/x")),
			"stat": errOf(g.Stat("off/x")), "stat a missing file": errOf(g.Stat("off/missing/x")),
		} {
			wantCode(t, "EACCES", err, what)
		}
		assert.Equal(t, before, snapshot(t, store, true))

		wantFile(t, g, "out/to-src/x", "source")
		dir, err := g.Open("names")
		require.NoError(t, err)
		assert.NoError(t, errors.Join(errOf(dir.(fs.ReadDirFile).ReadDir(1)), dir.Close(),
			write(g, "src/to-out/a/b", ""), write(g, "drop/new", ""), g.Rename("out/f", "drop/f"), g.Rename("blind/f", "out/f"), g.RemoveAll("out/q")))
	})

	g := guarded(t, tree.inMemory(t), map[string]vfs.Access{"out/q": fullAccess})
	assert.NoError(t, errOf(g.Stat("out")), "the way to a grant")
	wantCode(t, "EACCES", errOf(g.ReadDir("out")))
	wantCode(t, "EACCES", errOf(g.Stat("src")))
	wantCode(t, "EINVAL", errOf(vfs.Guard(g, map[string]vfs.Access{"a": vfs.CanRead, "/a/": vfs.CanList})))
}

func TestAfterHearsOfNamesWithNoRealPath(t *testing.T) {
	var log []string
	h := vfs.Hook(files{"f": "", "out": "-> ../x", "loop": "-> loop"}.inMemory(t), vfs.Hooks{After: func(op vfs.Op, err error) {
		log = append(log, fmt.Sprint(op.Kind, " ", op.Name, " ", vfs.Code(err)))
	}})
	for _, fsys := range []*vfs.FS{h, vfs.Shadow(h, vfs.Paths(), nil)} {
		log = nil
		for _, err := range []error{errOf(fsys.ReadFile("out")), errOf(fsys.Stat("loop")), errOf(fsys.ReadDir("../x")), fsys.Mkdir("out/d", 0o755), fsys.Link("/f", "g")} {
			require.Error(t, err)
		}
		assert.Subset(t, log, []string{"read out ENOENT", "stat loop ELOOP", "list ../x EINVAL", "mkdir out/d ENOENT", "link /f EINVAL"})
	}
}

func TestAWrapperThatEmbedsWriteFSStillShowsLinks(t *testing.T) {
	s := vfs.Shadow(struct{ vfs.WriteFS }{files{".env": "secret"}.inMemory(t)}, vfs.Paths(".env"), nil)
	require.NoError(t, s.Symlink(".env", "l"))
	assert.ErrorIs(t, errOf(s.ReadFile("l")), fs.ErrNotExist)
}
