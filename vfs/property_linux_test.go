package vfs_test

import (
	"flag"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/tameglob/tameglob/vfs"
)

var seeds = flag.Int("seeds", 20, "number of random histories for each file system")

var startTree = files{
	"a/a/a": "aaa", "a/a/b/c": "aabc", "a/b": "ab", "a/c": "-> a", "b/a/": "", "b/b/a": "bba",
	"b/c": "-> ../a/b", "c": "c", "d": "-> b/b",
}

// A subject is a file system that starts with startTree at dir.
type subject struct {
	fsys vfs.WriteFS
	dir  string
	// mount is the name of a mount point in the tree, or "".
	mount string
}

// system is the reference: the kernel, on a directory that no operation leaves.
type system string

func (s system) path(name string) string { return string(s) + "/" + name }

// escapes asks the kernel whether a name leads out of the directory.
func (s system) escapes(t *testing.T, name string, follow bool) bool {
	dir, err := os.Open(string(s))
	require.NoError(t, err)
	defer dir.Close() //nolint:errcheck // it only read
	how := unix.OpenHow{Flags: unix.O_PATH | unix.O_CLOEXEC, Resolve: unix.RESOLVE_BENEATH}
	if !follow {
		how.Flags |= unix.O_NOFOLLOW
	}
	for {
		switch fd, err := unix.Openat2(int(dir.Fd()), name, &how); err {
		case nil:
			require.NoError(t, unix.Close(fd))
			return false
		case unix.ENOSYS, unix.EPERM:
			if os.Getenv("CI") == "true" {
				t.Fatal("the reference needs openat2")
			}
			t.Skip("the reference needs openat2")
		case unix.EAGAIN, unix.EINTR:
		default:
			return err == unix.EXDEV
		}
	}
}

// real resolves the parents of name, or returns "".
func (s system) real(name string) string {
	dir, err := filepath.EvalSymlinks(s.path(path.Dir(name)))
	if info, statErr := os.Stat(dir); err != nil || statErr != nil || !info.IsDir() {
		return ""
	}
	return strings.TrimPrefix(dir+"/"+path.Base(name), s.path(""))
}

// A step is one operation, as the system and as a subject do it.
type step struct {
	what    string
	follows bool
	two     bool // it uses both names
	system  func(a, b string) (string, error)
	subject func(f vfs.WriteFS, a, b string) (string, error)
}

func only(err error) (string, error) { return "", err }

func describe(info fs.FileInfo, err error) (string, error) {
	if err != nil {
		return "", err
	}
	if meta, _ := vfs.MetaOf(info); !info.IsDir() {
		return fmt.Sprint(info.Name(), info.Mode(), info.Size(), meta.Nlink), nil
	}
	return fmt.Sprint(info.Name(), info.Mode()), nil
}

func listed(entries []fs.DirEntry, err error) (string, error) {
	var b strings.Builder
	for _, e := range entries {
		fmt.Fprint(&b, e.Name(), e.Type(), " ")
	}
	return b.String(), err
}

func text(data []byte, err error) (string, error) { return string(data), err }

func randomName(r *rand.Rand) string {
	elems := make([]string, []int{1, 1, 2, 2, 2, 3, 3, 4}[r.IntN(8)])
	for i := range elems {
		elems[i] = string("aabbcd"[r.IntN(6)])
	}
	return path.Join(elems...)
}

func randomStep(r *rand.Rand) step {
	data := []byte(strings.Repeat(fmt.Sprint(r.IntN(100)), r.IntN(4)))
	size, mode := r.Int64N(12), fs.FileMode(0o700|r.IntN(0o100))
	target := []string{"", "", "../", "../", "./", "a/../", "../../"}[r.IntN(7)] + randomName(r)
	if r.IntN(5) == 0 {
		target = []string{".", "..", "a/.", "b/.."}[r.IntN(4)]
	}
	flag := []int{os.O_RDONLY, os.O_WRONLY, os.O_RDWR, os.O_RDWR | os.O_TRUNC, os.O_WRONLY | os.O_APPEND}[r.IntN(5)] |
		[]int{0, os.O_CREATE, os.O_CREATE | os.O_EXCL}[r.IntN(3)]
	use := func(f vfs.File, err error) (string, error) {
		if err != nil {
			return "", err
		}
		buf := make([]byte, 4)
		n, readErr := f.Read(buf[:2])
		_, writeErr := f.Write(append(data, '!'))
		m, _ := f.ReadAt(buf[n:], size)
		return fmt.Sprint(string(buf[:n+m]), vfs.Code(readErr), vfs.Code(writeErr)), f.Close()
	}
	// As the manual says, writing a whole file makes its parents.
	put := func(flag int) func(a, _ string) (string, error) {
		return func(a, _ string) (string, error) {
			f, err := os.OpenFile(a, flag|os.O_WRONLY|os.O_CREATE, 0o644)
			if os.IsNotExist(err) && os.MkdirAll(filepath.Dir(a), 0o755) == nil {
				f, err = os.OpenFile(a, flag|os.O_WRONLY|os.O_CREATE, 0o644)
			}
			if err != nil {
				return "", err
			}
			if _, err := f.Write(data); err != nil {
				return "", err
			}
			return "", f.Close()
		}
	}
	type F = vfs.WriteFS
	steps := []step{
		{"write", true, false, put(os.O_TRUNC),
			func(f F, a, _ string) (string, error) { return only(vfs.WriteFile(f, a, data, 0o644)) }},
		{"append", true, false, put(os.O_APPEND),
			func(f F, a, _ string) (string, error) { return only(vfs.AppendFile(f, a, data, 0o644)) }},
		{fmt.Sprintf("open %#x", flag), flag&os.O_EXCL == 0, false,
			func(a, _ string) (string, error) { return use(os.OpenFile(a, flag, 0o640)) },
			func(f F, a, _ string) (string, error) { return use(f.OpenFile(a, flag, 0o640)) }},
		{"truncate", true, false, func(a, _ string) (string, error) { return only(os.Truncate(a, size)) },
			func(f F, a, _ string) (string, error) { return only(vfs.Truncate(f, a, size)) }},
		{"mkdir", false, false, func(a, _ string) (string, error) { return only(os.Mkdir(a, 0o750)) },
			func(f F, a, _ string) (string, error) { return only(f.Mkdir(a, 0o750)) }},
		{"remove", false, false, func(a, _ string) (string, error) { return only(os.Remove(a)) },
			func(f F, a, _ string) (string, error) { return only(f.Remove(a)) }},
		{"rename", false, true, func(a, b string) (string, error) { return only(unix.Rename(a, b)) },
			func(f F, a, b string) (string, error) { return only(f.Rename(a, b)) }},
		{"link", false, true, func(a, b string) (string, error) { return only(os.Link(a, b)) },
			func(f F, a, b string) (string, error) { return only(f.Link(a, b)) }},
		{"symlink " + target, false, false, func(a, _ string) (string, error) { return only(os.Symlink(target, a)) },
			func(f F, a, _ string) (string, error) { return only(f.Symlink(target, a)) }},
		{"chmod", true, false, func(a, _ string) (string, error) { return only(os.Chmod(a, mode)) },
			func(f F, a, _ string) (string, error) { return only(f.Chmod(a, mode)) }},
		{"read", true, false, func(a, _ string) (string, error) { return text(os.ReadFile(a)) },
			func(f F, a, _ string) (string, error) { return text(fs.ReadFile(f, a)) }},
		{"list", true, false, func(a, _ string) (string, error) { return listed(os.ReadDir(a)) },
			func(f F, a, _ string) (string, error) { return listed(fs.ReadDir(f, a)) }},
		{"stat", true, false, func(a, _ string) (string, error) { return describe(os.Stat(a)) },
			func(f F, a, _ string) (string, error) { return describe(fs.Stat(f, a)) }},
		{"lstat", false, false, func(a, _ string) (string, error) { return describe(os.Lstat(a)) },
			func(f F, a, _ string) (string, error) { return describe(fs.Lstat(f, a)) }},
		{"readlink", false, false, func(a, _ string) (string, error) { return os.Readlink(a) },
			func(f F, a, _ string) (string, error) { return fs.ReadLink(f, a) }},
		{"removeall", false, false, func(a, _ string) (string, error) {
			if _, err := os.Lstat(a); err != nil && !os.IsNotExist(err) {
				return "", err
			}
			// a may lead through a link in the tree that it names.
			dir, _ := filepath.EvalSymlinks(filepath.Dir(a))
			if dir == "" {
				return "", nil
			}
			return only(os.RemoveAll(filepath.Join(dir, filepath.Base(a))))
		}, func(f F, a, _ string) (string, error) { return only(vfs.RemoveAll(f, a)) }},
	}
	weighted := append(steps, steps[4], steps[6], steps[6], steps[8])
	return weighted[r.IntN(len(weighted))]
}

// acrossMounts reports whether a step is one that a mount point must refuse.
func acrossMounts(ref system, mount string, s step, a, b string) bool {
	inside := func(name string) bool { return strings.HasPrefix(name+"/", mount+"/") }
	a, b = ref.real(a), ref.real(b)
	if s.two {
		return a == mount || b == mount || a != "" && b != "" && inside(a) != inside(b)
	}
	return strings.HasPrefix(s.what, "remove") && a == mount
}

func compareWithSystem(t *testing.T, seed uint64, sub subject, seen map[string]int) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	ref := system(startTree.onDisk(t, dir))
	require.NoError(t, os.Chmod(dir, 0o755))
	r := rand.New(rand.NewPCG(seed, 3))
	var log []string
	for range 150 {
		s, a, b := randomStep(r), randomName(r), randomName(r)
		out := ref.escapes(t, a, s.follows) || s.two && ref.escapes(t, b, false)
		if out && sub.dir != "." {
			continue // the namespace goes on there
		}
		got, err := s.subject(sub.fsys, path.Join(sub.dir, a), path.Join(sub.dir, b))
		log = append(log, fmt.Sprintf("%s %s %s: %v\n", s.what, a, b, err))
		switch {
		case out && s.what == "removeall":
			require.NoError(t, err)
		case out && !s.two:
			require.Equal(t, "ENOENT", vfs.Code(err), "seed %d: %v", seed, log)
		case out, sub.mount != "" && acrossMounts(ref, sub.mount, s, a, b):
			require.Error(t, err, "seed %d: %v", seed, log)
		default:
			want, wantErr := s.system(ref.path(a), ref.path(b))
			if vfs.Code(wantErr) != vfs.Code(err) || want != got {
				t.Fatalf("seed %d: got %q, want %q, %v, after %v", seed, got, want, wantErr, log)
			}
		}
		seen[vfs.Code(err)]++
	}
	top, err := fs.Sub(sub.fsys, sub.dir)
	require.NoError(t, err)
	require.Equal(t, snapshot(t, os.DirFS(dir), false), snapshot(t, top, false), "seed %d: %v", seed, log)
}

func TestAgreesWithTheSystem(t *testing.T) {
	defer unix.Umask(unix.Umask(0o022))
	onDisk := func(t *testing.T, kind string, tree files) (*vfs.HostFS, string) {
		dir := tree.onDisk(t, t.TempDir())
		require.NoError(t, os.Chmod(dir, 0o755))
		h, err := vfs.HostKinds[kind](dir)
		require.NoError(t, err)
		t.Cleanup(func() { require.NoError(t, h.Close()) })
		return h, dir
	}
	// lower is a real directory that must end as it began.
	lower := func(t *testing.T) fs.FS {
		h, dir := onDisk(t, "default", startTree)
		before := snapshot(t, os.DirFS(dir), true)
		t.Cleanup(func() { require.Equal(t, before, snapshot(t, os.DirFS(dir), true)) })
		return h
	}
	subjects := map[string]func(t *testing.T) subject{
		"memory":  func(t *testing.T) subject { return subject{startTree.inMemory(t), ".", ""} },
		"overlay": func(t *testing.T) subject { return subject{vfs.Overlay(lower(t), nil), ".", ""} },
		"overlay on disk": func(t *testing.T) subject {
			upper, _ := onDisk(t, "default", nil)
			below := vfs.Overlay(opaque(startTree.inMemory(t)), nil)
			return subject{vfs.Overlay(below, &vfs.OverlayOptions{Upper: opaque(upper)}), ".", ""}
		},
		"stack": func(t *testing.T) subject {
			project := vfs.Shadow(vfs.Overlay(lower(t), nil), hideNothing, &vfs.ShadowOptions{Private: newMemory()})
			all := vfs.Hook(mounted(t, nil, "/home/w", project), vfs.Hooks{})
			return subject{guarded(t, all, map[string]vfs.Access{"home": fullAccess}), "home/w", ""}
		},
		"two mounts": func(t *testing.T) subject {
			base, _ := onDisk(t, "default", startTree)
			inner := newMemory()
			require.NoError(t, vfs.Copy(inner, ".", base, "b"))
			require.NoError(t, base.RemoveAll("b"))
			return subject{mounted(t, base, "b", inner), ".", "b"}
		},
	}
	for kind := range vfs.HostKinds {
		subjects["host "+kind] = func(t *testing.T) subject {
			h, _ := onDisk(t, kind, startTree)
			return subject{h, ".", ""}
		}
	}
	for name, build := range subjects {
		t.Run(name, func(t *testing.T) {
			seen := map[string]int{}
			for seed := range uint64(*seeds) {
				compareWithSystem(t, seed, build(t), seen)
			}
			for _, code := range []string{"", "ENOENT", "EEXIST", "EISDIR", "ENOTDIR", "ENOTEMPTY", "EINVAL", "ELOOP", "EPERM"} {
				require.Positive(t, seen[code], "no step gave %q", code)
			}
		})
	}
}
