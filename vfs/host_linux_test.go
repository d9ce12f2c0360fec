package vfs_test

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/tameglob/tameglob/vfs"
)

func TestHostNeverOpensAFIFO(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		top := files{"link": "-> fifo"}.onDisk(t, t.TempDir())
		require.NoError(t, unix.Mkfifo(top+"/fifo", 0o644))
		watch, err := unix.InotifyInit1(unix.IN_NONBLOCK | unix.IN_CLOEXEC)
		require.NoError(t, err)
		defer unix.Close(watch) //nolint:errcheck // it only read
		// Opening it shows as the close of a reader, which O_PATH is not.
		require.NoError(t, errOf(unix.InotifyAddWatch(watch, top+"/fifo", unix.IN_CLOSE_NOWRITE)))
		h := host(top)
		for _, wrap := range wrappers {
			for _, name := range []string{"fifo", "link", "fifo/x"} {
				wantCode(t, "ENOTDIR", errOf(fs.ReadDir(wrap(t, h), name)))
			}
			info, err := fs.Stat(wrap(t, h), "link")
			require.NoError(t, err)
			assert.Equal(t, fs.ModeNamedPipe, info.Mode().Type())
		}
		events := make([]byte, 4096)
		assert.Equal(t, unix.EAGAIN, errOf(unix.Read(watch, events)))
		wantFile(t, h, "fifo", "") // and this does not wait for a writer
		assert.NoError(t, errOf(unix.Read(watch, events)))
		wantCode(t, "EINVAL", vfs.Copy(newMemory(), ".", h, "."))
	})
}

func TestHostCrossesWhatItCannotRead(t *testing.T) {
	for _, kind := range []string{"default", "without-openat2"} {
		top := files{"cross/open/f": "found", "closed/f": ""}.onDisk(t, t.TempDir())
		h, err := vfs.HostKinds[kind](top)
		require.NoError(t, err)
		for name, mode := range map[string]fs.FileMode{"": 0o111, "/cross": 0o111, "/closed": 0} {
			require.NoError(t, os.Chmod(top+name, mode))
			t.Cleanup(func() { _ = os.Chmod(top, 0o755); _ = os.Chmod(top+name, 0o755) })
		}
		done := make(chan struct{})
		go func() {
			defer close(done)
			runtime.LockOSThread() // the thread ends with the goroutine
			// Without its capabilities even root obeys the modes.
			var none [2]unix.CapUserData
			assert.NoError(t, unix.Capset(&unix.CapUserHeader{Version: unix.LINUX_CAPABILITY_VERSION_3}, &none[0]))
			below, err := vfs.HostKinds[kind](top + "/cross")
			if assert.NoError(t, err) {
				wantFile(t, below, "open/f", "found")
				assert.NoError(t, below.Close())
			}
			for _, wrap := range wrappers {
				fsys := wrap(t, h)
				wantList(t, fsys, "cross/open", "f")
				wantFile(t, fsys, "cross/open/f", "found")
				assert.ErrorIs(t, errOf(fs.ReadDir(fsys, "cross")), fs.ErrPermission)
				assert.ErrorIs(t, errOf(fs.Stat(fsys, "closed/f")), fs.ErrPermission)
			}
		}()
		<-done
		require.NoError(t, h.Close())
	}
}

func TestHostProcLinks(t *testing.T) {
	r, w, err := os.Pipe()
	require.NoError(t, err)
	h, err := vfs.Host("/")
	require.NoError(t, err)
	info, err := h.Stat(fmt.Sprint("proc/self/fd/", r.Fd()))
	require.NoError(t, err)
	assert.Equal(t, fs.ModeNamedPipe, info.Mode().Type())

	// They are no way round a wrapper.
	top := files{"secret": "x"}.onDisk(t, t.TempDir())
	name := "proc/self/root" + top + "/secret"
	wantFile(t, h, name, "x")
	found, err := vfs.RealPath(h, name)
	require.NoError(t, err)
	wantCode(t, "ENOENT", errOf(vfs.Shadow(h, vfs.Paths(found), nil).ReadFile(name)))
	for _, err := range []error{r.Close(), w.Close(), h.Close()} {
		assert.NoError(t, err)
	}
}

func TestHostLeaksNoDescriptor(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		h := host(files{"mine": "", "a/b/x": "", "l": "-> a/b", "out": "-> ..", "loop": "-> loop"}.onDisk(t, t.TempDir()))
		open := func() int {
			fds, err := os.ReadDir("/proc/self/fd")
			require.NoError(t, err)
			return len(fds)
		}
		before := open()
		for _, name := range []string{"a/b", "l", "l/x", "out", "loop", "a/missing/x"} {
			for _, fsys := range []vfs.WriteFS{h, vfs.Hook(h, vfs.Hooks{})} {
				reads(fsys, name)
				writes(fsys, name)
			}
		}
		assert.LessOrEqual(t, open(), before)
	})
}

func TestMetaIsTheSystems(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		top := files{"f": "x"}.onDisk(t, t.TempDir())
		var st unix.Stat_t
		require.NoError(t, unix.Lstat(top+"/f", &st))
		meta := metaOf(t, host(top), "f")
		assert.Equal(t, metaOf(t, os.DirFS(top), "f"), meta)
		assert.Equal(t, fmt.Sprint(st.Dev, st.Ino, st.Nlink, st.Uid, st.Gid, st.Blocks, st.Ctim.Nano(), st.Atim.Nano()),
			fmt.Sprint(meta.Dev, meta.Ino, meta.Nlink, meta.UID, meta.GID, meta.Blocks, meta.Ctime.UnixNano(), meta.Atime.UnixNano()))
	})
}
