package vfs_test

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

var secrets = files{
	"mine": "", ".env": "secret", "app/conf/keys/x": "secret", "app/conf/open": "public", "empty/": "",
	"to-file": "-> .env", "to-dir": "-> app/conf/keys", "to-parent": "-> app/conf", "past": "-> app/conf/keys/../open",
}

// eachStore runs test on the tree in every kind of store.
func eachStore(t *testing.T, tree files, test func(t *testing.T, store vfs.WriteFS)) {
	for name, wrap := range wrappers {
		t.Run(name, func(t *testing.T) { test(t, wrap(t, tree.inMemory(t))) })
	}
	eachHost(t, func(t *testing.T, host hostOpener) { test(t, host(tree.onDisk(t, t.TempDir()))) })
}

func TestShadowHasNoWayRound(t *testing.T) {
	eachStore(t, secrets, func(t *testing.T, store vfs.WriteFS) {
		before := snapshot(t, store, true)
		s := vfs.Shadow(store, vfs.Paths("/.env", "app/conf/keys/", "empty/planted"), nil)
		for _, name := range []string{".env", "to-file", "app/conf/keys", "app/conf/keys/x", "to-dir", "to-dir/x", "to-parent/keys"} {
			for op, err := range reads(s, name) {
				wantCode(t, "ENOENT", err, op, name)
			}
			for op, err := range writes(s, name) {
				if op != "Chown" { // it looks first
					wantCode(t, "EACCES", err, op, name)
				}
			}
		}
		wantCode(t, "ENOENT", errOf(s.Stat("past")), "a target that crosses a hidden directory")
		wantList(t, s, ".", "app", "empty", "mine", "past", "to-dir", "to-file", "to-parent")
		wantList(t, s, "to-parent", "open")
		dir, err := s.Open("app/conf")
		require.NoError(t, err)
		entries, err := dir.(fs.ReadDirFile).ReadDir(-1)
		assert.NoError(t, errors.Join(err, dir.Close()))
		assert.Len(t, entries, 1)

		for what, err := range map[string]error{
			"rename the parent": s.Rename("app/conf", "c"), "rename the grandparent": s.Rename("app", "b"),
			"rename it": s.Rename(".env", "got"), "replace it": s.Rename("mine", ".env"), "link it": s.Link(".env", "got"),
			"remove the tree": s.RemoveAll("app"), "remove it": s.RemoveAll(".env"), "plant one": write(s, "empty/planted", ""),
		} {
			wantCode(t, "EACCES", err, what)
		}
		assert.Equal(t, before, snapshot(t, store, true))

		require.NoError(t, write(s, "new/planted", ""))
		wantCode(t, "EACCES", s.Rename("new", "empty"), "plant one by a rename")
		require.NoError(t, s.Rename("new", "newer"))
		target := "/app/conf/keys/x"
		if !testkit.Has(testkit.AbsoluteLinks) {
			target = target[1:]
		}
		require.NoError(t, s.Symlink(target, "own"))
		wantCode(t, "ENOENT", errOf(s.ReadFile("own")))
		copied := newMemory()
		require.NoError(t, vfs.Copy(copied, ".", s, "."))
		assert.NotContains(t, fmt.Sprint(snapshot(t, copied, false)), "secret")
	})
}

func TestShadowAndLinksAcrossMounts(t *testing.T) {
	hide := vfs.Paths(".env", "p/.env")
	for _, inside := range []bool{true, false} {
		var project fs.FS = secrets.inMemory(t)
		if inside {
			project = vfs.Shadow(project, hide, nil)
		}
		m := mounted(t, files{"tmp/rel": "-> ../p/.env", "tmp/abs": "-> /p/to-file", "tmp/ok": "-> /p/to-parent/open"}.inMemory(t), "p", project)
		var fsys vfs.WriteFS = m
		if !inside {
			fsys = vfs.Shadow(m, hide, nil)
		}
		wantFile(t, fsys, "tmp/ok", "public")
		for _, name := range []string{"tmp/rel", "tmp/abs"} {
			wantCode(t, "ENOENT", errOf(fs.ReadFile(fsys, name)), inside, name)
			wantCode(t, "EACCES", write(fsys, name, ""), inside, name)
		}
	}
}

func TestRacingGuest(t *testing.T) {
	tree := files{"locked/x": "secret", "locked/y": "secret", "w/d/x": "public", "w/link": "-> ../locked"}
	eachStore(t, tree, func(t *testing.T, store vfs.WriteFS) {
		for _, fsys := range []*vfs.FS{vfs.Shadow(store, vfs.Paths("locked"), nil), guarded(t, store, map[string]vfs.Access{"w": fullAccess})} {
			var stop atomic.Bool
			var wg sync.WaitGroup
			wg.Go(func() {
				for !stop.Load() {
					assert.NoError(t, errors.Join(fsys.Rename("w/d", "w/tmp"), fsys.Rename("w/link", "w/d"), fsys.Rename("w/tmp", "w/link")))
				}
			})
			for range 200 {
				data, _ := fsys.ReadFile("w/d/x")
				assert.NotEqual(t, "secret", string(data))
				assert.Error(t, fsys.Link("w/d/y", "w/got"))
				assert.Error(t, fsys.Rename("w/d/y", "w/got"))
				assert.Error(t, fsys.Remove("w/d/y"))
				assert.Error(t, fsys.Chmod("w/d/y", 0o600))
			}
			stop.Store(true)
			wg.Wait()
		}
	})
}

func TestShadowAsksAboutDirectoriesWithASlash(t *testing.T) {
	tree := files{"a/build/x": "", "b/build": "a file", "c/build": "-> ../a", "d/": ""}
	refusal := errors.New("not yours")
	s := vfs.Shadow(tree.inMemory(t), func(name string) bool { return strings.HasSuffix(name, "/build/") }, &vfs.ShadowOptions{Err: refusal})
	wantList(t, s, "a")
	wantList(t, s, "b", "build")
	wantList(t, s, "c")
	wantFile(t, s, "b/build", "a file")
	wantCode(t, "ENOENT", errOf(s.Lstat("a/build")))
	wantCode(t, "ENOENT", errOf(s.Lstat("c/build")))
	for _, err := range []error{s.Mkdir("d/build", 0o755), s.Rename("d", "a/build"), write(s, "a/build", ""), s.Rename("a", "e")} {
		assert.ErrorIs(t, err, refusal)
	}
	assert.NoError(t, s.Rename("b/build", "d/build"))
	assert.NoError(t, s.Remove("d/build"))
	assert.NoError(t, write(s, "d/build", ""))
}

func TestShadowPrivateLayer(t *testing.T) {
	for _, slash := range []string{"", "/"} {
		store := files{"app/node_modules/real/x": "secret", "app/main.js": "", "lib/": "", "alias": "-> lib"}.inMemory(t)
		before, private := snapshot(t, store, false), newMemory()
		hide := func(name string) bool { return strings.HasSuffix("/"+name, "/node_modules"+slash) }
		s := vfs.Shadow(store, hide, &vfs.ShadowOptions{Private: private})
		wantList(t, s, "app", "main.js")
		require.NoError(t, write(s, "app/node_modules/own/y", "mine"))
		require.NoError(t, write(s, "alias/node_modules/z", "mine"))
		require.NoError(t, s.Symlink("../main.js", "app/node_modules/main"))
		require.NoError(t, s.Rename("app/node_modules/own", "app/node_modules/moved"))
		wantList(t, s, ".", "alias", "app", "lib")
		wantList(t, s, "app", "main.js", "node_modules")
		wantList(t, s, "app/node_modules", "main", "moved")
		wantFile(t, s, "app/node_modules/main", "")
		wantFile(t, private, "lib/node_modules/z", "mine")
		wantCode(t, "ENOENT", s.Mkdir("missing/node_modules", 0o755))
		wantCode(t, "ENOTDIR", s.Mkdir("app/main.js/node_modules", 0o755))
		wantCode(t, "EXDEV", s.Rename("app/main.js", "app/node_modules/m"))
		wantCode(t, "EXDEV", s.Link("lib/node_modules/z", "z"))
		wantCode(t, "EXDEV", s.Rename("lib", "lib2"))
		wantCode(t, "ENOTEMPTY", s.Remove("lib"))
		wantCode(t, "EACCES", s.Rename("app", "app2"))
		require.NoError(t, s.RemoveAll("app/node_modules"))
		assert.Equal(t, before, snapshot(t, store, false))

		require.NoError(t, s.RemoveAll("lib"))
		require.NoError(t, s.Mkdir("lib", 0o755))
		wantList(t, s, "lib")
	}
}

func TestShadowIsLinearInDepth(t *testing.T) {
	const depth = 1000
	m, dir := newMemory(), strings.Repeat("dir/", depth)
	require.NoError(t, write(m, dir+".env/x", ""))
	asked := 0
	s := vfs.Shadow(m, func(name string) bool { asked++; return path.Base(name) == ".env" }, nil)
	assert.Len(t, snapshot(t, s, false), depth+1)
	assert.Less(t, asked, 20*depth)
	wantCode(t, "ENOENT", errOf(s.Stat(dir+".env/x")))
}
