package vfs_test

import (
	"io/fs"
	"os"
	"path"
	"runtime"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// prepared returns a directory in which .ci/wazero has put what a WebAssembly
// program cannot make: "pipe", a FIFO; "in", an absolute link to "file"; "out", an
// absolute link to a file outside; and "odd/b\xff".
func prepared(t *testing.T) string {
	dir := os.Getenv("TAMEGLOB_PREPARED")
	if dir == "" {
		t.Skip("WebAssembly cannot make these files; .ci/wazero prepares them")
	}
	return dir
}

func TestAMovedHostIsStale(t *testing.T) {
	top := files{"root/x": "mine", "root/l": "-> x", "other/x": "secret", "other/l": "-> x"}.onDisk(t, t.TempDir())
	h := testkit.Host(t, top+"/root")
	wantStale := func() {
		for _, errs := range []map[string]error{reads(h, "x"), writes(h, "x"), {"ReadLink": errOf(h.ReadLink("l"))}} {
			for op, err := range errs {
				wantCode(t, "ESTALE", err, op)
			}
		}
	}
	require.NoError(t, os.Rename(top+"/root", top+"/moved"))
	wantStale()
	require.NoError(t, os.Symlink("other", top+"/root"))
	wantStale()
	wantFile(t, os.DirFS(top), "other/x", "secret")

	require.NoError(t, os.Remove(top+"/root"))
	require.NoError(t, os.Rename(top+"/moved", top+"/root"))
	wantFile(t, h, "l", "mine")
}

// An open of the FIFO would never return.
func TestAFIFOIsKnownAndNeverOpened(t *testing.T) {
	dir := prepared(t)
	wantCode(t, "ENOTDIR", errOf(vfs.Host(dir+"/pipe")))
	for at, h := range map[string]*vfs.HostFS{".": testkit.Host(t, dir), dir[1:]: testkit.Host(t, "/")} {
		name := path.Join(at, "pipe")
		info, err := h.Stat(name)
		require.NoError(t, err)
		assert.Equal(t, fs.ModeNamedPipe, info.Mode().Type())
		types := map[string]fs.FileMode{}
		for _, e := range pagesOf(t, h, at, vfs.ListHint{})[0].Entries {
			types[e.Name] = e.Type
		}
		assert.Equal(t, map[string]fs.FileMode{"file": 0, "odd": fs.ModeDir, "pipe": fs.ModeNamedPipe, "in": fs.ModeSymlink, "out": fs.ModeSymlink}, types)
		wantCode(t, "ENXIO", errOf(h.ReadFile(name)))
		wantCode(t, "ENXIO", write(h, name, "x"))
		wantCode(t, "ENOTDIR", errOf(h.ReadDir(name)))
		assert.NoError(t, vfs.Allowed(h, name, vfs.CanRead))
	}
}

func TestANameThatIsNotUTF8IsNeverPassedOver(t *testing.T) {
	h := testkit.Host(t, prepared(t))
	for _, err := range []error{errOf(h.ReadDir("odd")), errOf(h.Stat("odd/b\xff")), errOf(h.ReadFile("odd/b\xff"))} {
		assert.ErrorIs(t, err, syscall.EILSEQ)
		assert.NotErrorIs(t, err, fs.ErrPermission)
	}

	h = testkit.Host(t, files{"\ufffd": "kept"}.onDisk(t, t.TempDir()))
	for _, err := range []error{write(h, "\xff", "lost"), h.Rename("\ufffd", "\xff"), h.Symlink("\xff", "l")} {
		assert.ErrorIs(t, err, syscall.EILSEQ)
	}
	wantList(t, h, ".", "\ufffd")
	wantFile(t, h, "\ufffd", "kept")
}

func TestAbsoluteLinksOfOtherPrograms(t *testing.T) {
	dir := prepared(t)
	wantFile(t, os.DirFS(dir), "out", "secret")
	h := testkit.Host(t, dir)
	wantFile(t, h, "in", "found")
	for op, err := range reads(h, "out") {
		wantCode(t, "ENOENT", err, op)
	}
}

// .ci/wazero mounts the prepared directory a second time, read-only, below a
// directory that does not exist.
func TestAMountOfTheRuntime(t *testing.T) {
	if prepared(t); runtime.GOOS != "wasip1" {
		t.Skip("node has no mounts")
	}
	h := testkit.Host(t, "/tameglob-missing/mount")
	wantFile(t, h, "file", "found")
	wantCode(t, "ENOENT", errOf(h.ReadFile("out")))
	assert.NoError(t, vfs.Allowed(h, "file", vfs.CanRead))
	assert.NoError(t, vfs.Allowed(h, ".", vfs.CanList))
	refusal := vfs.AppendFile(h, "file", nil, 0o644)
	require.Error(t, refusal)
	wantCode(t, vfs.Code(refusal), vfs.Allowed(h, "file", vfs.CanWrite))
}

func TestWhatWASILacks(t *testing.T) {
	if runtime.GOOS != "wasip1" {
		t.Skip("node has modes and absolute links")
	}
	h := testkit.Host(t, files{"f": "kept"}.onDisk(t, t.TempDir()))
	require.NoError(t, h.Mkdir("d", 0o777|fs.ModeSticky))
	for name, want := range map[string]fs.FileMode{"f": 0o600, "d": fs.ModeDir | 0o700} {
		info, err := h.Stat(name)
		require.NoError(t, err)
		assert.Equal(t, want, info.Mode())
		assert.NoError(t, vfs.Allowed(h, name, vfs.CanRead|vfs.CanWrite))
	}
	wantFile(t, h, "f", "kept")
	wantCode(t, "EACCES", vfs.Allowed(h, "f", vfs.CanExecute))
	wantCode(t, "ENOSYS", h.Chmod("f", 0o755))
	wantCode(t, "ENOSYS", h.Lchown("f", 1, 1))
	wantCode(t, "EPERM", h.Symlink("/f", "l"))
}
