package expand_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

func failing(files fs.FS, op, name string, err error) fs.FS {
	spy := &testkit.Spy{FS: files, Before: func(_ int, c testkit.Call) error {
		if c.Op == op && c.Name == name {
			return err
		}
		return nil
	}}
	return spy.Standard()
}

func TestUnreadableDirectoryIsSkipped(t *testing.T) {
	fsys := failing(smallTree.Memory(t), "list", "b", fs.ErrPermission)
	assert.Equal(t, fields("a/b/c/x c/d/e/x"), mustGlob(t, fsys, "**/x", nil))

	var heard []string
	opts := &options{OnError: func(path string, err error) error {
		assert.ErrorIs(t, err, fs.ErrPermission)
		heard = append(heard, path)
		return nil
	}}
	assert.Equal(t, fields("a/b/c/x c/d/e/x"), mustGlob(t, fsys, "**/x", opts))
	assert.Equal(t, fields("b"), heard)

	stop := errors.New("stop")
	_, err := expand.Glob(t.Context(), fsys, "**/x", &options{OnError: func(string, error) error { return stop }})
	assert.Equal(t, stop, err)
}

func TestDirectoryThatMayOnlyBeCrossed(t *testing.T) {
	fsys := failing(smallTree.Memory(t), "list", "b", fs.ErrPermission)
	for pattern, want := range map[string]string{"b/d/*": "b/d/x", "b/{d,?}/x": "b/d/x", "b/*": "", "b/@(f)": "", "**/f": "a/b/f a/f b/f c/f f"} {
		assert.Equal(t, fields(want), mustGlob(t, fsys, pattern, nil), pattern)
	}
	assert.Equal(t, fields("b/d/x"), mustGlob(t, fsys, "b/d/X", &options{NoCaseGlob: true}))
}

func TestOtherErrorsEndTheCall(t *testing.T) {
	fsys := failing(smallTree.Memory(t), "list", "b", syscall.EIO)
	paths, err := expand.Glob(t.Context(), fsys, "**/f", nil)
	require.ErrorIs(t, err, syscall.EIO)
	assert.Equal(t, fields("a/f f"), paths)
	assert.Equal(t, fields("a/b/f a/f c/f f"), mustGlob(t, fsys, "**/f", &options{OnError: func(string, error) error { return nil }}))
}

// everyCall runs each way in with a fault at each of its calls in turn.
func everyCall(t *testing.T, fault func(cancel func()) error, want error) {
	files := append(tree{"l -> a", "a/up -> ..", "dead -> gone", ".git/HEAD", ".git/info/exclude", "a/.gitignore"}, smallTree...).Memory(t)
	require.NoError(t, vfs.WriteFile(files, "a/.gitignore", []byte("x\n"), 0o644))
	for i := range 1200 {
		require.NoError(t, vfs.WriteFile(files, fmt.Sprint("c/big/", i), nil, 0o644))
	}
	ways := map[string]func(context.Context, fs.FS, *options) error{
		"Glob": func(ctx context.Context, fsys fs.FS, opts *options) error {
			_, err := expand.Glob(ctx, fsys, "{**/,*/f,l/b/../*}", opts)
			return err
		},
		"Words": func(ctx context.Context, fsys fs.FS, opts *options) error {
			words, err := expand.Words(ctx, fsys, fields("*/./f l/**/../* /*/"), opts)
			assert.Equal(t, err != nil, words == nil)
			return err
		},
		"Walk": func(ctx context.Context, fsys fs.FS, opts *options) (last error) {
			opts.Dir = "a"
			for _, err := range (expand.Walker{GitIgnore: true}).Walk(ctx, fsys, mustSet(t, nil, "**", "../c/*/*"), opts) {
				assert.NoError(t, last, "an error is the last thing yielded")
				last = err
			}
			return last
		},
	}
	for name, way := range ways {
		for view := range (&testkit.Spy{}).Views() {
			for _, opts := range []options{{Workers: 1}, {Workers: 4}, {Workers: 4, Follow: tameglob.FollowAll}} {
				if view == "only Open" && opts.Follow == tameglob.FollowAll {
					continue
				}
				clean := &testkit.Spy{FS: files}
				require.NoError(t, way(t.Context(), clean.Views()[view], new(opts)))
				for at := 1; at <= len(clean.Calls()); at++ {
					// The bubble fails the test if a goroutine outlives the call.
					synctest.Test(t, func(t *testing.T) {
						ctx, cancel := context.WithCancel(t.Context())
						defer cancel()
						spy := &testkit.Spy{FS: files, Before: func(n int, _ testkit.Call) error {
							if n == at {
								return fault(cancel)
							}
							return nil
						}}
						require.ErrorIs(t, way(ctx, spy.Views()[view], new(opts)), want, "%s on %s, call %d of %v", name, view, at, spy.Calls())
						open, _ := spy.Open()
						require.Zero(t, open)
					})
				}
			}
		}
	}
}

func TestAnErrorAtEveryCall(t *testing.T) {
	everyCall(t, func(func()) error { return syscall.EIO }, syscall.EIO)
}

func TestCancellationAtEveryCall(t *testing.T) {
	everyCall(t, func(cancel func()) error { cancel(); return nil }, context.Canceled)
}

func TestTreeChangesAtEveryCall(t *testing.T) {
	changes := []func(*vfs.Memory) error{
		func(m *vfs.Memory) error { return vfs.RemoveAll(m, "a") },
		func(m *vfs.Memory) error {
			return errors.Join(vfs.RemoveAll(m, "a"), vfs.WriteFile(m, "a", nil, 0o644))
		},
		func(m *vfs.Memory) error { return errors.Join(m.Rename("a", "z"), m.Symlink("a", "a")) },
	}
	for _, change := range changes {
		for at := 1; at <= 9; at++ {
			files := smallTree.Memory(t)
			var once sync.Once
			spy := &testkit.Spy{FS: files, Before: func(n int, _ testkit.Call) error {
				if n >= at {
					once.Do(func() { assert.NoError(t, change(files)) })
				}
				return nil
			}}
			paths := mustGlob(t, spy.Lister(), "**/{f,x}", &options{Workers: 3})
			assert.Subset(t, paths, fields("b/d/x b/f c/d/e/x c/f f"), "what did not change is all there")
		}
	}
}

func TestPanicOnAWorkerReachesTheCaller(t *testing.T) {
	spy := &testkit.Spy{FS: smallTree.Memory(t), Before: func(_ int, c testkit.Call) error {
		if runtime.Gosched(); c.Name == "c" {
			panic("from the file system")
		}
		return nil
	}}
	assert.PanicsWithValue(t, "from the file system", func() { mustGlob(t, spy.Lister(), "**", &options{Workers: 4}) })
}

// oddFS lists the names it is given, with unknown types.
type oddFS struct {
	vfs.ListFS
	names []string
}

func (o oddFS) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	if name != "." {
		return o.ListFS.List(name, hint)
	}
	return o, nil
}

func (o oddFS) Close() error { return nil }

func (o oddFS) Next(page *vfs.Page) error {
	*page = vfs.Page{Last: true}
	for _, name := range o.names {
		kind := fs.ModeIrregular
		if strings.Contains(name, "/") {
			kind = fs.ModeDir
		}
		page.Entries = append(page.Entries, vfs.Entry{Name: name, Type: kind})
	}
	return nil
}

func TestOddListings(t *testing.T) {
	assert.Equal(t, fields("b b/d b/d/x b/f f"), mustGlob(t, oddFS{smallTree.Memory(t), fields("f vanished b")}, "**", nil))
	_, err := expand.Glob(t.Context(), oddFS{smallTree.Memory(t), fields("a/b")}, "**", nil)
	assert.ErrorContains(t, err, "has a slash")
}

func TestOneRefusedNameDoesNotHideTheOthers(t *testing.T) {
	fsys, err := vfs.Guard(tree{"lib/x", "out/y"}.Memory(t), map[string]vfs.Access{"out": vfs.CanList})
	require.NoError(t, err)
	assert.Equal(t, fields("out/y"), mustGlob(t, fsys, "{?,lib/*,out/*}", nil))
}

// panicky has listings that panic.
type panicky struct{ vfs.ListFS }

func (p panicky) List(string, vfs.ListHint) (vfs.Lister, error) { return p, nil }
func (panicky) Next(*vfs.Page) error                            { panic("from a listing") }
func (panicky) Close() error                                    { return nil }

func TestAPanicLeavesNoListingOpen(t *testing.T) {
	spy := &testkit.Spy{FS: panicky{smallTree.Memory(t)}}
	assert.PanicsWithValue(t, "from a listing", func() { mustGlob(t, spy.Lister(), "*", nil) })
	open, _ := spy.Open()
	assert.Zero(t, open)
}
