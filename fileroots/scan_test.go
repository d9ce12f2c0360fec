package fileroots_test

import (
	"context"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/fileroots"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

func mustNew(t *testing.T, roots ...fileroots.Root) *fileroots.Roots {
	t.Helper()
	checked, err := fileroots.New(roots)
	require.NoError(t, err)
	return checked
}

func scan(t *testing.T, roots *fileroots.Roots, opts *tameglob.Options) (references []string) {
	t.Helper()
	files, err := roots.Scan(t.Context(), opts)
	require.NoError(t, err)
	for _, file := range files {
		references = append(references, file.String())
	}
	return references
}

func TestScanYieldsSortedFiles(t *testing.T) {
	fsys := testkit.Tree{"[d]*/z.md", "[d]*/a/b.md", "[d]*/a.md", "[d]*/dir.md/", "[d]*/.h.md", "[d]*/.h/i.md", "[d]*/t.txt", "d/decoy.md"}.Memory(t)
	roots := mustNew(t,
		fileroots.Root{Namespace: "a", FS: fsys, Dir: "[d]*"},
		fileroots.Root{Namespace: "a-b", FS: fsys, Dir: "[d]*", Patterns: []string{"**", "!**/*.md"}})
	assert.Equal(t, []string{"a-b:t.txt", "a:a.md", "a:a/b.md", "a:z.md"}, scan(t, roots, &tameglob.Options{Dir: "d"}))
	assert.Equal(t, []string{"a-b:t.txt", "a:.h.md", "a:.h/i.md", "a:z.md"},
		scan(t, roots, &tameglob.Options{DotGlob: true, Ignore: []string{"a*", "a/**"}}))
	assert.Empty(t, scan(t, mustNew(t), nil))
}

func TestNothingLeavesItsRoot(t *testing.T) {
	tree := testkit.Tree{
		"secret.md", "r2/secret.md", "way -> r", "r/a.md", "r/v2/b.md", "r/now -> v2", "r/in.md -> v2/b.md", "r/back.md -> ../r/a.md",
		"r/out.md -> ../secret.md", "r/up -> ..", "r/next -> ../r2", "r/chain.md -> out.md",
		"r/broken.md -> none", "r/loop.md -> loop.md", "r/dir.md -> v2/.",
	}
	dir := tree.Disk(t)
	for name, fsys := range map[string]fs.FS{"memory": tree.Memory(t), "host": testkit.Host(t, dir), "os.DirFS": os.DirFS(dir)} {
		for _, at := range []string{"r", "way"} {
			root := fileroots.Root{Namespace: "n", FS: fsys, Dir: at}
			roots := mustNew(t, root)
			assert.Equal(t, []string{"n:a.md", "n:back.md", "n:in.md", "n:v2/b.md"}, scan(t, roots, nil), name)
			for _, path := range []string{"out.md", "chain.md", "up/secret.md", "next/secret.md", "broken.md"} {
				_, err := roots.Resolve(t.Context(), "n:"+path, nil)
				assert.ErrorIs(t, err, fs.ErrNotExist, "%s %s", name, path)
			}
			root.Patterns = []string{"{now,next,up}/*", "**/secret.md"}
			assert.Equal(t, []string{"n:now/b.md"}, scan(t, mustNew(t, root), &tameglob.Options{Follow: tameglob.FollowAll}), name)
			for _, pattern := range []string{"../*", "/*", "{a,../r2}/*", "v2/../../r/*"} {
				root.Patterns = []string{pattern}
				_, err := mustNew(t, root).Scan(t.Context(), nil)
				assert.ErrorIs(t, err, fs.ErrInvalid, "%s %s", name, pattern)
			}
		}
	}
	// os.DirFS would follow these links out of its directory.
	roots := mustNew(t, fileroots.Root{Namespace: "n", FS: os.DirFS(filepath.Join(dir, "r"))})
	assert.Equal(t, []string{"n:a.md", "n:in.md", "n:v2/b.md"}, scan(t, roots, nil))
}

func TestContentsAreReadOnDemand(t *testing.T) {
	fsys := testkit.Tree{"secret.md", "r/a.md"}.Memory(t)
	files, err := mustNew(t, fileroots.Root{Namespace: "n", FS: fsys, Dir: "r"}).Scan(t.Context(), nil)
	require.NoError(t, err)
	require.NoError(t, fsys.WriteFile("r/a.md", []byte("later"), 0o644))
	file, err := files[0].Open(t.Context())
	require.NoError(t, err)
	text, err := io.ReadAll(file)
	require.NoError(t, err)
	require.NoError(t, file.Close())
	assert.Equal(t, "later", string(text))

	require.NoError(t, fsys.Remove("r/a.md"))
	require.NoError(t, fsys.Symlink("/secret.md", "r/a.md"))
	_, err = files[0].ReadFile(t.Context())
	assert.ErrorIs(t, err, fs.ErrNotExist)
	_, err = fileroots.File{}.ReadFile(t.Context())
	assert.ErrorIs(t, err, fs.ErrInvalid)
}

func TestResolve(t *testing.T) {
	fsys := testkit.Tree{"r/a:b.txt", "r/d/*", "r/.h", "file"}.Memory(t)
	roots := mustNew(t, fileroots.Root{Namespace: "n", FS: fsys, Dir: "r"},
		fileroots.Root{Namespace: "gone", FS: fsys, Dir: "none"}, fileroots.Root{Namespace: "flat", FS: fsys, Dir: "file"})
	for reference, want := range map[string]string{"n:a:b.txt": "n:a:b.txt", "n:./d//*": "n:d/*", "n:d/../.h": "n:.h"} {
		file, err := roots.Resolve(t.Context(), reference, nil)
		require.NoError(t, err)
		assert.Equal(t, want, file.String())
	}
	for _, c := range []struct {
		reference string
		kind      error
		message   string
	}{
		{"n:/file", fs.ErrInvalid, `root "n"`},
		{"n:../file", fs.ErrInvalid, `root "n"`},
		{"n:d/../../r/.h", fs.ErrInvalid, `root "n"`},
		{"n:", fs.ErrInvalid, `root "n"`},
		{"n:*", fs.ErrNotExist, `root "n"`},
		{"n:d", syscall.EISDIR, `root "n"`},
		{"gone:a", fs.ErrNotExist, `root "gone"`},
		{"flat:a", syscall.ENOTDIR, `root "flat"`},
		{"x:a", fileroots.ErrUnknownNamespace, `"flat", "gone", "n"`},
		{":a", fileroots.ErrUnknownNamespace, `"flat", "gone", "n"`},
		{"plain", fs.ErrInvalid, "namespace:path"},
	} {
		_, err := roots.Resolve(t.Context(), c.reference, nil)
		assert.ErrorIs(t, err, c.kind, c.reference)
		assert.ErrorContains(t, err, c.message, c.reference)
	}
}

func TestAllRootsShareOneBudget(t *testing.T) {
	a := fileroots.Root{Namespace: "a", FS: testkit.Tree{"x.md", "d/y.md"}.Memory(t)}
	b := fileroots.Root{Namespace: "b", FS: a.FS}
	budget := new(tameglob.Budget)
	scan(t, mustNew(t, a), &tameglob.Options{Budget: budget})
	for _, limits := range []tameglob.Limits{{MaxGlobOperations: budget.Used(tameglob.MaxGlobOperations)}, {MaxResults: 2}} {
		opts := &tameglob.Options{Limits: limits}
		assert.Len(t, scan(t, mustNew(t, a), opts), 2)
		files, err := mustNew(t, a, b).Scan(t.Context(), opts)
		assert.ErrorIs(t, err, tameglob.ErrLimit)
		assert.ErrorContains(t, err, `root "b"`)
		assert.Nil(t, files)
	}
}

func TestScanErrors(t *testing.T) {
	fsys := vfs.Hook(testkit.Tree{"closed/a.md", "open/b.md"}.Memory(t), vfs.Hooks{Before: func(op vfs.Op) error {
		if op.Kind == vfs.OpList && op.Name == "closed" {
			return fs.ErrPermission
		}
		return nil
	}})
	at := func(dir string) *fileroots.Roots {
		return mustNew(t, fileroots.Root{Namespace: "n", FS: fsys, Dir: dir})
	}
	var skipped []string
	lenient := &tameglob.Options{OnError: func(path string, _ error) error {
		skipped = append(skipped, path)
		return nil
	}}
	assert.Equal(t, []string{"n:open/b.md"}, scan(t, at(""), lenient))
	assert.Equal(t, []string{"n:closed"}, skipped)
	for dir, want := range map[string]error{"closed": fs.ErrPermission, "none": fs.ErrNotExist, "open/b.md": syscall.ENOTDIR} {
		_, err := at(dir).Scan(t.Context(), lenient)
		assert.ErrorIs(t, err, want)
		assert.ErrorContains(t, err, `root "n"`)
	}
	_, err := at("").Scan(t.Context(), nil)
	assert.ErrorIs(t, err, fs.ErrPermission)
	_, err = at("open").Scan(t.Context(), &tameglob.Options{FailGlob: true, Ignore: []string{"*"}})
	assert.ErrorIs(t, err, tameglob.ErrNoMatch)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = at("open").Scan(ctx, nil)
	assert.ErrorIs(t, err, context.Canceled)
}
