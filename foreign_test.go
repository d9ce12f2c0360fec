package tameglob_test

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/fileroots"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// underWrappers returns fsys as it is, and under each wrapper that leaves it the same.
func underWrappers(t *testing.T, fsys fs.FS) map[string]fs.FS {
	guard, err := vfs.Guard(fsys, map[string]vfs.Access{"/": vfs.CanRead | vfs.CanList})
	require.NoError(t, err)
	return map[string]fs.FS{
		"bare": fsys, "read-only": vfs.ReadOnly(fsys), "overlay": vfs.Overlay(fsys, nil), "mounts": vfs.NewMounts(fsys),
		"shadow": vfs.Shadow(fsys, vfs.Paths(), nil), "guard": guard,
	}
}

func globbed(t *testing.T, fsys fs.FS, pattern string) string {
	paths, err := expand.Glob(t.Context(), fsys, pattern, nil)
	assert.NoError(t, err, pattern)
	return strings.Join(paths, " ")
}

func walked(t *testing.T, fsys fs.FS, w expand.Walker, pattern string) string {
	set, err := glob.CompileSet([]string{pattern}, nil)
	require.NoError(t, err)
	var paths []string
	for entry, err := range w.Walk(t.Context(), fsys, set, nil) {
		require.NoError(t, err)
		paths = append(paths, entry.Path)
	}
	return strings.Join(paths, " ")
}

func found(t *testing.T, fsys fs.FS, line string) string {
	var out bytes.Buffer
	query, err := find.Compile(strings.Fields(line), nil)
	require.NoError(t, err)
	assert.NoError(t, query.Run(t.Context(), fsys, find.Env{Stdout: &out}), line)
	return strings.Join(strings.Fields(out.String()), " ")
}

func scanned(t *testing.T, fsys fs.FS) string {
	roots, err := fileroots.New([]fileroots.Root{{Namespace: "r", FS: fsys}})
	require.NoError(t, err)
	files, err := roots.Scan(t.Context(), nil)
	assert.NoError(t, err)
	for _, file := range files {
		_, err := roots.Resolve(t.Context(), file.String(), nil)
		assert.NoError(t, err)
		_, err = file.ReadFile(t.Context())
		assert.NoError(t, err)
	}
	return fmt.Sprint(files)
}

func TestIrregularFilesAreFiles(t *testing.T) {
	file, dir := &fstest.MapFile{Mode: fs.ModeIrregular, Data: []byte("b.md\n")}, &fstest.MapFile{Mode: fs.ModeDir | fs.ModeIrregular}
	spy := &testkit.Spy{FS: fstest.MapFS{".": dir, ".gitignore": file, "a.md": file, "d": dir, "d/b.md": file, "d/c.md": file}}
	for view, bucket := range spy.Views() {
		for wrapper, fsys := range underWrappers(t, bucket) {
			t.Run(view+" "+wrapper, func(t *testing.T) {
				assert.Equal(t, "[r:a.md r:d/b.md r:d/c.md]", scanned(t, fsys))
				assert.Equal(t, "./.gitignore ./a.md ./d/b.md ./d/c.md", found(t, fsys, ". -type f"))
				assert.Equal(t, "a.md:f d:d", found(t, fsys, `a.md d -maxdepth 0 -printf %p:%y\n`))
				assert.Equal(t, "d", globbed(t, fsys, "*/"))
				files := expand.Walker{Types: []fs.FileMode{0}}
				assert.Equal(t, "a.md d/b.md d/c.md", walked(t, fsys, files, "**"))
				assert.Equal(t, "d/c.md", walked(t, fsys, files, "d/c.md"))
				assert.Equal(t, "d", walked(t, fsys, expand.Walker{Types: []fs.FileMode{fs.ModeDir}}, "*"))
				assert.Equal(t, "a.md d d/c.md", walked(t, fsys, expand.Walker{GitIgnore: true}, "**"))

				draft := vfs.Overlay(fsys, nil)
				require.NoError(t, vfs.AppendFile(draft, "d/c.md", []byte("more"), 0o644))
				require.NoError(t, vfs.Copy(draft, "copy", fsys, "."))
				assert.Equal(t, "copy/a.md copy/d/b.md copy/d/c.md", walked(t, draft, files, "copy/**"))
				assert.Equal(t, "755 644", found(t, draft, `copy/d copy/a.md -maxdepth 0 -printf %m\n`))
			})
		}
	}

	// A bucket's Stat is a request, so the listing must do.
	spy = &testkit.Spy{FS: spy.FS}
	walked(t, spy.Standard(), expand.Walker{Types: []fs.FileMode{0}}, "**")
	assert.Empty(t, spy.Names("lstat"))
}

// chained returns an os.Root with links that lead out, and a chain of 12 to d.
func chained(t *testing.T) fs.FS {
	tree := testkit.Tree{"d/a.md", "e/b.md", "e/up.md -> ../../secret.md", "e/up -> ../..", "e/loop -> loop", "c/0 -> ../d"}
	if testkit.Has(testkit.AbsoluteLinks) {
		tree = append(tree, "e/abs -> /")
	}
	for i := range 11 {
		tree = append(tree, fmt.Sprintf("c/%d -> %d", i+1, i))
	}
	tree = append(tree, "e/far -> ../c/11", "e/far.md -> far/a.md")
	dir := append(tree.Under("root"), "secret.md").Disk(t)
	root, err := os.OpenRoot(dir + "/root")
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, root.Close()) })
	if _, err := root.Readlink("e/far"); err != nil {
		t.Skip("this system makes no links")
	}
	return root.FS()
}

func TestOSRootFollowsLinksAsAHostDoes(t *testing.T) {
	root := chained(t)
	views := underWrappers(t, root)
	views["spied"] = (&testkit.Spy{FS: root}).Standard()
	for wrapper, fsys := range views {
		t.Run(wrapper, func(t *testing.T) {
			assert.Equal(t, "e/far/a.md", globbed(t, fsys, "e/*/*.md"))
			assert.Equal(t, "e/far/a.md", globbed(t, fsys, "e/{far,up,loop}/a.md"))
			assert.Equal(t, "e/far/a.md", globbed(t, fsys, "e/{far,up,loop}/*"))
			assert.Equal(t, "e/up e/up.md", globbed(t, fsys, "e/u*"))
			assert.Equal(t, "[r:d/a.md r:e/b.md r:e/far.md]", scanned(t, fsys))
			assert.Equal(t, "e/far/a.md e/far.md", found(t, fsys, "-L e/far e/far.md e/up e/up.md -type f"))
			assert.Equal(t, "e/up e/up.md", found(t, fsys, "e -name [fu]* -xtype l"))
			assert.Empty(t, found(t, fsys, "-L e/far -empty -type d"))
			for name, want := range map[string]bool{"e/far.md": true, "e/up.md": false, "e/loop": false} {
				got, err := vfs.Exists(fsys, name)
				assert.NoError(t, err)
				assert.Equal(t, want, got, name)
			}
		})
	}
}

func TestResolvingForOSRootIsCharged(t *testing.T) {
	root := chained(t)
	// Two calls go through the 13 links to d, and each link takes an Lstat and a ReadLink.
	for pattern, most := range map[string]int{"e/far/*": 2*13*2 + 20, "e/loop/*": 10} {
		spy, budget := &testkit.Spy{FS: root}, tameglob.NewBudget(tameglob.Limits{})
		_, err := expand.Glob(t.Context(), spy.Standard(), pattern, &tameglob.Options{Budget: budget})
		require.NoError(t, err)
		assert.LessOrEqual(t, len(spy.Calls()), most)
		_, err = expand.Glob(t.Context(), root, pattern, &tameglob.Options{Limits: tameglob.Limits{MaxGlobOperations: len(spy.Calls()) - 1}})
		assert.ErrorIs(t, err, tameglob.ErrLimit)
	}
}
