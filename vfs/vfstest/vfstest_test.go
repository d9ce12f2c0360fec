package vfstest_test

import (
	"errors"
	"io/fs"
	"os"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/vfstest"
)

// Each of these is a Memory with one fault.
type (
	removesTrees  struct{ *vfs.Memory }
	ignoresAppend struct{ *vfs.Memory }
	leaksPaths    struct{ *vfs.Memory }
	losesCodes    struct{ *vfs.Memory }
	narrowsLists  struct{ *vfs.Memory }
	followsLinks  struct{ *vfs.Memory }
	copiesLinks   struct{ *vfs.Memory }
	cleansNames   struct{ *vfs.Memory }
)

func (m removesTrees) Remove(name string) error { return m.RemoveAll(name) }

func (m ignoresAppend) OpenFile(name string, flag int, perm fs.FileMode) (vfs.File, error) {
	return m.Memory.OpenFile(name, flag&^os.O_APPEND, perm)
}

func (m leaksPaths) Stat(name string) (fs.FileInfo, error) {
	info, err := m.Memory.Stat(name)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		pathErr.Path = "/srv/" + name
	}
	return info, err
}

func (m losesCodes) Mkdir(name string, perm fs.FileMode) error {
	if err := m.Memory.Mkdir(name, perm); err != nil {
		return errors.New(err.Error())
	}
	return nil
}

func (m narrowsLists) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	if hint.Prefix != "" {
		hint.Prefix += "."
	}
	return m.Memory.List(name, hint)
}

func (m followsLinks) Lstat(name string) (fs.FileInfo, error) { return m.Stat(name) }
func (m copiesLinks) Link(from, to string) error              { return vfs.Copy(m.Memory, to, m.Memory, from) }

func (m cleansNames) ReadFile(name string) ([]byte, error) {
	name, _ = vfs.Clean("", name)
	return m.Memory.ReadFile(name)
}

func TestFindsFaults(t *testing.T) {
	for want, wrap := range map[string]func(*vfs.Memory) fs.FS{
		`Remove["a"] succeeded, want ENOTEMPTY`:       func(m *vfs.Memory) fs.FS { return removesTrees{m} },
		`"a.txt" holds "betha"`:                       func(m *vfs.Memory) fs.FS { return ignoresAppend{m} },
		`with the caller's name`:                      func(m *vfs.Memory) fs.FS { return leaksPaths{m} },
		`gave EIO, want EEXIST`:                       func(m *vfs.Memory) fs.FS { return losesCodes{m} },
		`{Prefix:f1 Deep:false}) lacks`:               func(m *vfs.Memory) fs.FS { return narrowsLists{m} },
		`Lstat("to-file") describes`:                  func(m *vfs.Memory) fs.FS { return followsLinks{m} },
		`hard links: "a.txt" holds`:                   func(m *vfs.Memory) fs.FS { return copiesLinks{m} },
		`ReadFile["../a.txt"] succeeded, want EINVAL`: func(m *vfs.Memory) fs.FS { return cleansNames{m} },
		`is no vfs.WriteFS`:                           func(m *vfs.Memory) fs.FS { return struct{ fs.FS }{m} },
	} {
		assert.ErrorContains(t, vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) {
			m := vfs.NewMemory(nil)
			return wrap(m), vfs.Copy(m, ".", tree, ".")
		}, nil), want)
	}
}

func TestFindsWritesToAReadOnlyBackEnd(t *testing.T) {
	assert.ErrorContains(t, vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) {
		return vfs.Overlay(tree, nil), nil
	}, &vfstest.Options{ReadOnly: true}), "succeeded, want EROFS")
}

func TestReportsAFailedBuild(t *testing.T) {
	assert.ErrorIs(t, vfstest.TestFS(func(fstest.MapFS) (fs.FS, error) { return nil, fs.ErrPermission }, nil), fs.ErrPermission)
}
