package vfs_test

import (
	"context"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

// bucket is like an object store: it has no links, lists deep, and logs calls.
type bucket struct {
	keys  fstest.MapFS
	ctx   context.Context
	calls *[]string
	fail  error // of each page
}

func newBucket(keys ...string) bucket {
	b := bucket{keys: fstest.MapFS{}, ctx: context.Background(), calls: new([]string)}
	for _, key := range keys {
		b.keys[key] = &fstest.MapFile{}
	}
	return b
}

func (b bucket) Traits() vfs.Traits { return vfs.Traits{Workers: 32, NoLinks: true} }

func (b bucket) WithContext(ctx context.Context) fs.FS {
	b.ctx = ctx
	return b
}

func (b bucket) Open(name string) (fs.File, error) {
	if *b.calls = append(*b.calls, "open "+name); b.ctx.Err() != nil {
		return nil, b.ctx.Err()
	}
	return b.keys.Open(name)
}

func (b bucket) List(dir string, hint vfs.ListHint) (vfs.Lister, error) {
	*b.calls = append(*b.calls, fmt.Sprint("list ", dir, " ", hint))
	return onePage(func(page *vfs.Page) error {
		*page = vfs.Page{Last: true, Deep: hint.Deep}
		err := fs.WalkDir(b.keys, dir, func(name string, e fs.DirEntry, err error) error {
			if err != nil || name == dir {
				return err
			}
			if rel := strings.TrimPrefix(name, dir+"/"); hint.Deep && !e.IsDir() || !hint.Deep && path.Dir(name) == dir {
				info, _ := e.Info()
				page.Entries = append(page.Entries, vfs.Entry{Name: rel, Type: e.Type(), Info: info})
			}
			return nil
		})
		if b.fail != nil {
			return b.fail
		}
		return err
	}), nil
}

type onePage func(*vfs.Page) error

func (p onePage) Next(page *vfs.Page) error { return p(page) }
func (onePage) Close() error                { return nil }

func namesOn(pages []vfs.Page) (names []string) {
	for _, page := range pages {
		for _, e := range page.Entries {
			names = append(names, e.Name)
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func TestWrappersAddNoRequest(t *testing.T) {
	b := newBucket("a/b/x1", "a/b/x2/f", "a/b/x3/.env", "a/b/x4/.env/f", "a/b/y")
	hide := func(name string) bool { return path.Base(name) == ".env" }
	stack := vfs.Shadow(mounted(t, nil, "s3", vfs.ReadOnly(b)), hide, nil)
	assert.Equal(t, b.Traits(), stack.Traits())
	for _, fsys := range []fs.FS{
		stack, vfs.Overlay(stack, nil), vfs.Hook(stack, vfs.Hooks{After: func(vfs.Op, error) {}}),
		guarded(t, stack, map[string]vfs.Access{"s3": vfs.CanList}),
	} {
		*b.calls = nil
		pages := pagesOf(t, fsys, "s3/a/b", vfs.ListHint{Prefix: "x", Deep: true})
		assert.Equal(t, []string{"list a/b {x true}"}, *b.calls)
		assert.Equal(t, []string{"x1", "x2/f", "x3", "x4"}, namesOn(pages))
		assert.True(t, pages[0].Deep)
		assert.NotNil(t, pages[0].Entries[0].Info)
	}
}

func TestDeepIsDroppedWhereItWouldMislead(t *testing.T) {
	b := newBucket("a/b/f", "a/b/g")
	removed, written := vfs.Overlay(b, nil), vfs.Overlay(b, nil)
	private := vfs.Shadow(b, vfs.Paths("a/b/p"), &vfs.ShadowOptions{Private: newMemory()})
	require.NoError(t, removed.Remove("a/b/f"))
	require.NoError(t, write(written, "a/b/h", ""))
	require.NoError(t, write(private, "a/b/p", ""))
	for i, fsys := range []fs.FS{
		removed, written, private, mounted(t, b, "a/b/m", newMemory()),
		vfs.Hook(b, vfs.Hooks{Before: func(vfs.Op) error { return nil }}),
		guarded(t, b, map[string]vfs.Access{".": vfs.CanList, "a/b": vfs.CanRead}),
	} {
		pages := pagesOf(t, fsys, "a", vfs.ListHint{Deep: true})
		assert.False(t, pages[0].Deep, i)
		assert.Equal(t, []string{"b"}, namesOn(pages), i)
	}
}

func TestContextAndErrorsPassThroughWrappers(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	b := newBucket("d/f")
	broken := b
	broken.fail = syscall.EIO
	for kind, wrap := range wrappers {
		wantCode(t, "EIO", errOf(fs.ReadDir(wrap(t, mounted(t, broken, "d/m", newMemory())), "d")), kind)
		if kind == "opaque" {
			continue
		}
		m := vfs.NewMounts(nil)
		fsys := wrap(t, m)
		bound := vfs.WithContext(ctx, fsys)
		require.NoError(t, m.Mount("late", b))
		assert.ErrorIs(t, errOf(fs.ReadFile(bound, "late/d/f")), context.Canceled, kind)
		wantFile(t, fsys, "late/d/f", "")
	}
}

func TestListOnPlainFileSystems(t *testing.T) {
	keys := fstest.MapFS{}
	for i := range 2000 {
		keys[fmt.Sprint(i)] = &fstest.MapFile{}
	}
	for _, fsys := range []fs.FS{keys, struct{ fs.FS }{keys}} {
		pages := pagesOf(t, fsys, ".", vfs.ListHint{})
		assert.Len(t, pages, 2)
		assert.Len(t, namesOn(pages), 2000)
	}
}
