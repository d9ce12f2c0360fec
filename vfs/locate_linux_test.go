package vfs_test

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/tameglob/tameglob/vfs"
)

// unprivileged runs test as a user whom modes bind, and to whom the owner's bits
// of the files in dir apply. test may use assert, but not require.
func unprivileged(t *testing.T, dir string, test func()) {
	if os.Geteuid() != 0 {
		test()
		return
	}
	const nobody = 65534
	require.NoError(t, os.Chmod(filepath.Dir(dir), 0o755))
	require.NoError(t, filepath.WalkDir(dir, func(name string, _ fs.DirEntry, _ error) error { return os.Lchown(name, nobody, -1) }))
	done := make(chan struct{})
	go func() {
		defer close(done)
		runtime.LockOSThread() // for good, so that the thread ends with the goroutine
		// The raw call changes this thread alone.
		if _, _, errno := unix.RawSyscall(unix.SYS_SETRESUID, nobody, nobody, nobody); assert.Zero(t, errno) {
			test()
		}
	}()
	<-done
}

// restrict sets the mode of a file until the test ends.
func restrict(t *testing.T, name string, mode fs.FileMode) {
	require.NoError(t, os.Chmod(name, mode))
	t.Cleanup(func() { assert.NoError(t, os.Chmod(name, 0o755)) })
}

func realTempDir(t *testing.T) string {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	return dir
}

func randomPath(r *rand.Rand, most int) string {
	elems := make([]string, 1+r.IntN(most))
	for i := range elems {
		elems[i] = []string{"a", "a", "a", "b", "b", "c", "c", "..", "..", ".", "x"}[r.IntN(11)]
	}
	return strings.Join(elems, []string{"/", "/", "/", "//"}[r.IntN(4)]) + []string{"", "", "", "/"}[r.IntN(4)]
}

// kernelLocate asks the kernel where a path leads. missing says that there is
// no such file, but that the kernel would make one there.
func kernelLocate(full string, follow bool) (found string, missing bool, err error) {
	flags := unix.O_PATH | unix.O_CLOEXEC
	if !follow {
		flags |= unix.O_NOFOLLOW
	}
	fd, err := unix.Open(full, flags, 0)
	if missing = err == unix.ENOENT; missing {
		fd, err = unix.Open(strings.TrimRight(full, "/"), unix.O_CREAT|unix.O_WRONLY|unix.O_CLOEXEC, 0o600)
	}
	if err == unix.EISDIR { // a link to "missing/", which the manual lists
		err = unix.ENOENT
	}
	if err != nil {
		return "", false, err
	}
	defer unix.Close(fd) //nolint:errcheck // nothing was written
	if found, err = os.Readlink(fmt.Sprint("/proc/self/fd/", fd)); err == nil && missing {
		err = os.Remove(found)
	}
	return found, missing, err
}

func TestLocateAgreesWithTheKernel(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(*seeds) {
		r := rand.New(rand.NewPCG(seed, 4))
		// The tree lies deep enough that no path climbs out of the temporary directory.
		top := realTempDir(t)
		dirs := []string{top + strings.Repeat("/up", 40)}
		require.NoError(t, os.MkdirAll(dirs[0], 0o755))
		for range 40 {
			// A name that is taken stays as it is.
			switch name := dirs[r.IntN(len(dirs))] + "/" + string("abc"[r.IntN(3)]); r.IntN(8) {
			case 0:
				_ = unix.Mknod(name, unix.S_IFREG|0o644, 0)
			case 1:
				_ = os.Symlink(dirs[0]+"/"+randomPath(r, 3), name)
			case 2, 3:
				_ = os.Symlink(randomPath(r, 3), name)
			default:
				if os.Mkdir(name, 0o755) == nil {
					dirs = append(dirs, name)
				}
			}
		}
		if len(dirs) > 1 {
			restrict(t, dirs[len(dirs)-1], 0o600)
			dirs = dirs[:len(dirs)-1]
		}
		host, err := vfs.Host("/")
		require.NoError(t, err)
		views := []fs.FS{host, vfs.Hook(vfs.NewMounts(vfs.Overlay(host, nil)), vfs.Hooks{}), struct{ *vfs.HostFS }{host}}
		unprivileged(t, top, func() {
			for i := range 60 {
				dir, typed, follow := dirs[r.IntN(len(dirs))], randomPath(r, 4), r.IntN(2) == 0
				want, missing, wantErr := kernelLocate(dir+"/"+typed, follow)
				got, err := vfs.Locate(views[i%len(views)], dir, typed, follow)
				if err == nil {
					got = path.Join("/", got)
				}
				assert.Equal(t, want+vfs.Code(wantErr), got+vfs.Code(err), "seed %d: %s in %s, %v", seed, typed, dir, follow)
				seen[fmt.Sprint(vfs.Code(wantErr), missing)]++
			}
		})
		require.NoError(t, host.Close())
	}
	t.Log(seen)
	for _, outcome := range []string{"false", "true", "ENOENTfalse", "ENOTDIRfalse", "ELOOPfalse", "EACCESfalse"} {
		assert.Positive(t, seen[outcome], outcome)
	}
}

func TestAllowedAgreesWithTheKernel(t *testing.T) {
	dir, tree := realTempDir(t), files{}
	for mode := range 8 {
		tree[fmt.Sprint("f", mode)], tree[fmt.Sprint("d", mode, "/")] = "", ""
	}
	tree.onDisk(t, dir)
	var names []string
	for name := range tree {
		name = path.Clean(name)
		restrict(t, dir+"/"+name, fs.FileMode(name[1]-'0')<<6)
		require.NoError(t, os.Symlink(name, dir+"/to-"+name))
		names = append(names, name, "to-"+name, "no-"+name)
	}
	eachHost(t, func(t *testing.T, host hostOpener) {
		views := map[string]fs.FS{
			"bare": host(dir), "embedded": vfs.Hook(struct{ *vfs.HostFS }{host(dir)}, vfs.Hooks{}),
			"stacked": vfs.Shadow(vfs.NewMounts(host(dir)), hideNothing, nil), "DirFS": os.DirFS(dir),
		}
		unprivileged(t, dir, func() {
			for kind, fsys := range views {
				for _, name := range names {
					for access, mode := range map[vfs.Access]uint32{
						0: unix.F_OK, vfs.CanRead: unix.R_OK, vfs.CanWrite: unix.W_OK, vfs.CanExecute: unix.X_OK,
						vfs.CanRead | vfs.CanExecute: unix.R_OK | unix.X_OK,
					} {
						if kind != "DirFS" || access != vfs.CanWrite {
							wantCode(t, vfs.Code(unix.Access(dir+"/"+name, mode)), vfs.Allowed(fsys, name, access), kind, name, access)
						}
					}
				}
			}
			// An overlay can replace what it may not write below, but not read it.
			draft := vfs.Overlay(views["bare"], nil)
			wantCode(t, "", vfs.Allowed(draft, "f0", vfs.CanWrite))
			wantCode(t, "EACCES", vfs.Allowed(draft, "f0", vfs.CanRead))
		})
	})
}
