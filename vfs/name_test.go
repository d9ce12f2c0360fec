package vfs_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

func TestClean(t *testing.T) {
	for _, c := range [][3]string{
		{"", "/a/./b//../c/", "a/c"}, {"/x", "/a", "a"}, {"/x", "a", "x/a"}, {"x", "a", "x/a"}, {"./x/", "../a", "a"},
		{"x", "../../../a", "a"}, {"../x", "a", "x/a"}, {"x", "", "x"}, {"", "", "."}, {"x", "/", "."}, {"x", "..", "."},
		{"", `a\..\b`, `a\..\b`}, {"", "\xff/...", "\xff/..."},
	} {
		got, err := vfs.Clean(c[0], c[1])
		assert.NoError(t, err)
		assert.Equal(t, c[2], got, c)
		assert.True(t, vfs.ValidName(got))
	}
	assert.ErrorIs(t, errOf(vfs.Clean("", "a\x00/..")), fs.ErrInvalid)
	assert.ErrorContains(t, errOf(vfs.Clean("\x00", "a")), "NUL")
}

func TestCleanKey(t *testing.T) {
	for key, want := range map[string]string{"./a//b/": "a/b", "a/../b": "b", "..a": "..a", "./": "."} {
		got, err := vfs.CleanKey(key)
		assert.NoError(t, err)
		assert.Equal(t, want, got)
	}
	for key, why := range map[string]string{"": "empty", "/a": "absolute", "..": "climbs", "a/../../a/b": "climbs", "a\x00": "NUL"} {
		assert.ErrorContains(t, errOf(vfs.CleanKey(key)), why)
		assert.ErrorIs(t, errOf(vfs.CleanKey(key)), fs.ErrInvalid)
	}
}

func TestLookup(t *testing.T) {
	m := files{"project/both": "", "project/d": "", "lib/both": "", "lib/d/only": "", "project/loop": "-> loop", "lib/loop": ""}.inMemory(t)
	for key, want := range map[string]string{"./both": "project/both", "d/only": "lib/d/only"} {
		got, err := vfs.Lookup(m, key, "/project", "missing", "/lib/")
		assert.NoError(t, err)
		assert.Equal(t, want, got)
	}
	for key, code := range map[string]string{"none": "ENOENT", "../lib/both": "EINVAL", "loop": "ELOOP"} {
		wantCode(t, code, errOf(vfs.Lookup(m, key, "project", "lib")), key)
	}
}

func TestCode(t *testing.T) {
	dir := files{"d/f": ""}.onDisk(t, t.TempDir())
	for code, errs := range map[string][]error{
		"":          {nil},
		"ENOENT":    {errOf(os.Stat(filepath.Join(dir, "x"))), fs.ErrNotExist},
		"EEXIST":    {os.Mkdir(dir, 0o755), fs.ErrExist},
		"ENOTEMPTY": {os.Remove(filepath.Join(dir, "d"))},
		"EACCES":    {fs.ErrPermission, syscall.EACCES},
		"EXDEV":     {&os.LinkError{Err: syscall.EXDEV}},
		"EROFS":     {fmt.Errorf("wrapped: %w", syscall.EROFS)},
		"ENOSYS":    {errors.ErrUnsupported, syscall.ENOSYS},
		"ECANCELED": {context.Canceled},
		"EIO":       {errors.New("anything else")},
	} {
		for _, err := range errs {
			wantCode(t, code, err)
		}
	}
}

// meteredFS logs its calls, and fails once it has served limit of them.
type meteredFS struct {
	fs.ReadLinkFS
	calls []string
	limit int
}

type spentError struct{}

func (*spentError) Error() string { return "spent" }

func (m *meteredFS) charge(call string) error {
	if len(m.calls) == m.limit {
		return &spentError{}
	}
	m.calls = append(m.calls, call)
	return nil
}

func (m *meteredFS) Lstat(name string) (fs.FileInfo, error) {
	if err := m.charge(name); err != nil {
		return nil, err
	}
	return m.ReadLinkFS.Lstat(name)
}

func (m *meteredFS) ReadLink(name string) (string, error) {
	if err := m.charge("read " + name); err != nil {
		return "", err
	}
	return m.ReadLinkFS.ReadLink(name)
}

func TestRealPathOnAnotherFS(t *testing.T) {
	tree := files{"a/b/l": "-> ../c", "a/c/f": ""}.inMemory(t)
	m := &meteredFS{ReadLinkFS: tree, limit: -1}
	got, err := vfs.RealPath(m, "a/b/l/f")
	require.NoError(t, err)
	assert.Equal(t, "a/c/f", got)
	assert.Equal(t, "a, a/b, a/b/l, read a/b/l, a/c, a/c/f", strings.Join(m.calls, ", "))
	for limit := range m.calls {
		_, err := vfs.RealPath(&meteredFS{ReadLinkFS: tree, limit: limit}, "a/b/l/f")
		assert.ErrorAs(t, err, new(*spentError))
	}
}

func TestResolve(t *testing.T) {
	m := files{"d/f": "", "l": "-> d", "broken": "-> l/new"}.inMemory(t)
	for _, fsys := range []fs.ReadLinkFS{m, &meteredFS{ReadLinkFS: m, limit: -1}} {
		for name, want := range map[string][2]string{
			".": {".", "."}, "l": {"l", "d"}, "l/new": {"d/new", "d/new"}, "broken": {"broken", "d/new"},
			"x/new": {"ENOENT", "ENOENT"}, "l/f/new": {"ENOTDIR", "ENOTDIR"}, "/l": {"EINVAL", "EINVAL"},
		} {
			for i, follow := range []bool{false, true} {
				got, err := vfs.Resolve(fsys, name, follow)
				assert.Equal(t, want[i], got+vfs.Code(err), name)
			}
		}
	}
}
