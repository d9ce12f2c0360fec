package vfs_test

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// reads tries every way to learn about a file, or about dir/x.
func reads(fsys fs.FS, name string) map[string]error {
	errs := map[string]error{
		"Stat": errOf(fs.Stat(fsys, name)), "ReadFile": errOf(fs.ReadFile(fsys, name)),
		"ReadDir": errOf(fs.ReadDir(fsys, name)), "RealPath": errOf(vfs.RealPath(fsys, name)),
		"Lstat below": errOf(fs.Lstat(fsys, name+"/x")), "ReadLink below": errOf(fs.ReadLink(fsys, name+"/x")),
	}
	return errs
}

// writes tries every way to change a file, or dir/x. fsys has a file "mine".
func writes(fsys vfs.WriteFS, name string) map[string]error {
	x := name + "/x"
	return map[string]error{
		"WriteFile": write(fsys, name, "new"), "WriteFile below": write(fsys, name+"/p/q", "new"),
		"AppendFile": vfs.AppendFile(fsys, name, []byte("new"), 0o644), "Truncate": vfs.Truncate(fsys, name, 0),
		"Chmod": fsys.Chmod(name, 0o777), "Chtimes": fsys.Chtimes(name, time.Unix(1, 0), time.Unix(1, 0)),
		"Chown": vfs.Chown(fsys, name, -1, -1), "Mkdir": fsys.Mkdir(name+"/new", 0o755),
		"Remove": fsys.Remove(x), "Symlink": fsys.Symlink("t", name+"/new"),
		"Rename from": fsys.Rename(x, "got"), "Rename to": fsys.Rename("mine", x),
		"Link from": fsys.Link(x, "got"), "Link to": fsys.Link("mine", name+"/new"),
	}
}

func TestHostIsConfined(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		for kind, wrap := range wrappers {
			top := t.TempDir()
			ways := files{
				"rel": "-> ../out", "rel-file": "-> ../out/x", "abs": "-> " + top + "/out", "abs-file": "-> " + top + "/out/x",
				"up": "-> ..", "d/up": "-> ../../out", "chain": "-> d/up", "fresh": "-> ../out/fresh", "sibling": "-> " + top + "/root2",
				"back-out": "-> " + top + "/root/../out", "slash": "-> /", "twin": "-> /tameglob-twin",
			}
			files{"out/x": "secret", "root2/x": "secret", "root/mine": "", "root/tameglob-twin/x": ""}.onDisk(t, top)
			if !testkit.Has(testkit.AbsoluteLinks) { // then they climb to the machine's root
				for name, way := range ways {
					ways[name] = strings.Replace(way, "-> /", "-> "+strings.Repeat("../", strings.Count(top, "/")+1), 1)
				}
			}
			ways.onDisk(t, top+"/root")
			before := snapshot(t, os.DirFS(top), true)
			fsys := wrap(t, host(top+"/root"))
			delete(ways, "slash") // it is only read: no write is aimed outside top
			delete(ways, "twin")
			for _, name := range []string{"slash", "twin"} {
				wantCode(t, "ENOENT", errOf(fs.Stat(fsys, name)), kind, name)
				wantCode(t, "ENOENT", errOf(fs.ReadDir(fsys, name)), kind, name)
			}
			for name := range ways {
				for _, errs := range []map[string]error{reads(fsys, name), writes(fsys, name)} {
					for op, err := range errs {
						wantCode(t, "ENOENT", err, kind, op, name)
						assert.NotContains(t, fmt.Sprint(err), top)
					}
				}
			}
			for _, name := range []string{"../out", "d/../../out", top + "/out"} {
				for _, errs := range []map[string]error{reads(fsys, name), writes(fsys, name)} {
					for op, err := range errs {
						assert.ErrorIs(t, err, fs.ErrInvalid, "%s %s %s", kind, op, name)
					}
				}
			}
			assert.Equal(t, before, snapshot(t, os.DirFS(top), true), kind)

			// A hard link to a link, or a moved one, is as broken as the first.
			if runtime.GOOS != "js" { // where package os makes no hard link to a link
				require.NoError(t, fsys.Link("abs-file", "hard"))
			}
			require.NoError(t, fsys.Rename("twin", "moved"))
			if testkit.Has(testkit.AbsoluteLinks) {
				require.NoError(t, fsys.Symlink(top+"/out/x", "own"))
			}
			for _, name := range []string{"hard", "moved", "own"} {
				wantCode(t, "ENOENT", errOf(fs.Stat(fsys, name)), kind, name)
			}
			// A guest's absolute link does not lead other programs out either.
			wantCode(t, "ENOENT", errOf(os.Stat(top+"/root/own")), kind)
			require.NoError(t, vfs.RemoveAll(fsys, "abs"))
			require.NoError(t, vfs.RemoveAll(fsys, "d"))
			wantFile(t, os.DirFS(top), "out/x", "secret")
		}
	})
}

func TestHostAbsoluteLinksInside(t *testing.T) {
	testkit.NeedFeature(t, testkit.AbsoluteLinks)
	eachHost(t, func(t *testing.T, host hostOpener) {
		top := t.TempDir()
		files{
			"real/d/e/f": "found", "alias": "-> real", "to-d": "-> real/d", "real/via": "-> d/e",
			"real/one": "-> " + top + "/real/d/e/f", "real/d/e/two": "-> " + top + "/alias/d/e/f",
			"real/d/three": "-> " + top + "/to-d/e/f", "real/d/root": "-> " + top + "//real/", "real/self": "-> " + top + "/real",
		}.onDisk(t, top)
		for _, dir := range []string{"/real", "/alias", "/to-d/.."} {
			for kind, wrap := range wrappers {
				fsys := wrap(t, host(top+dir))
				sub, err := fs.Sub(mounted(t, nil, "/mnt/p", fsys), "mnt/p")
				require.NoError(t, err)
				for _, f := range []fs.FS{fsys, sub} {
					for _, name := range []string{"one", "d/e/two", "via/two", "d/three", "d/root/one", "self/self/one"} {
						wantFile(t, f, name, "found")
						found, err := vfs.RealPath(f, name)
						assert.NoError(t, err)
						assert.Equal(t, "d/e/f", found, kind)
					}
					target, err := fs.ReadLink(f, "via/two")
					assert.NoError(t, err)
					assert.Equal(t, "../../d/e/f", target)
				}
			}
		}
	})
}

func TestHostOnTheWholeMachine(t *testing.T) {
	testkit.NeedFeature(t, testkit.AbsoluteLinks)
	eachHost(t, func(t *testing.T, host hostOpener) {
		top, err := filepath.EvalSymlinks(t.TempDir())
		require.NoError(t, err)
		links := files{"abs": "-> " + top + "/f", "over": "-> " + strings.Repeat("../", 40) + top[1:] + "/f"}
		links.onDisk(t, files{"f": "found"}.onDisk(t, top))
		machine := host("/")
		wantList(t, machine, top[1:], "abs", "f", "over")
		wantCode(t, "ENOTDIR", errOf(machine.ReadDir(top[1:]+"/abs")))
		for kind, wrap := range wrappers {
			fsys := wrap(t, machine)
			for name, target := range links {
				name = top[1:] + "/" + name
				wantFile(t, fsys, name, "found")
				got, err := fs.ReadLink(fsys, name)
				assert.NoError(t, err)
				assert.Equal(t, target, "-> "+got, kind)
				got, err = vfs.RealPath(opaque(fsys), name)
				assert.NoError(t, err)
				assert.Equal(t, top[1:]+"/f", got, kind)
			}
			m := mounted(t, nil, "host", fsys)
			wantFile(t, m, "host"+top+"/abs", "found")
			wantFile(t, vfs.ReadOnly(opaque(m)), "host"+top+"/abs", "found")
			require.NoError(t, m.Symlink("/host"+top+"/f", "host"+top+"/"+kind))
			wantFile(t, m, "host"+top+"/"+kind, "found")
		}
	})
}

// Another program keeps turning a directory and a file into links.
func TestLinksSwappedMeanwhile(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		for kind, secret := range map[string]string{"outside": "out", "shadowed": "root/hidden"} {
			top := t.TempDir()
			absolute := top
			if !testkit.Has(testkit.AbsoluteLinks) {
				absolute = ".."
			}
			files{
				secret + "/x": "secret", secret + "/secret": "", "root/d/x": "public", "root/f": "public",
				"root/d.link": "-> ../" + strings.Replace(secret, "root/", "", 1), "root/f.link": "-> " + absolute + "/" + secret + "/x",
			}.onDisk(t, top)
			var fsys vfs.WriteFS = host(top + "/root")
			if kind == "shadowed" {
				require.NoError(t, os.Remove(top+"/root/d.link"))
				require.NoError(t, os.Symlink("hidden", top+"/root/d.link"))
				fsys = vfs.Shadow(fsys, vfs.Paths("hidden"), nil)
			}
			before := snapshot(t, os.DirFS(top+"/"+secret), true)
			var stop atomic.Bool
			var swaps atomic.Int64
			var wg sync.WaitGroup
			wg.Go(func() {
				for ; !stop.Load(); swaps.Add(1) {
					for _, name := range []string{top + "/root/d", top + "/root/f"} {
						assert.NoError(t, os.Rename(name, name+".tmp"))
						assert.NoError(t, os.Rename(name+".link", name))
						assert.NoError(t, os.Rename(name+".tmp", name+".link"))
					}
					runtime.Gosched()
				}
			})
			for found, i := 0, 0; i < testkit.Rounds(1000) || found < 20 || swaps.Load() < int64(testkit.Rounds(200)); i++ {
				for _, name := range []string{"d/x", "f"} {
					if data, err := fs.ReadFile(fsys, name); err == nil {
						found++
						assert.NotContains(t, string(data), "secret")
					}
					_ = vfs.Truncate(fsys, name, 0) // it may fail, but not reach the secret
				}
				entries, _ := fs.ReadDir(fsys, "d")
				assert.NotContains(t, fmt.Sprint(entries), "secret")
				runtime.Gosched()
			}
			stop.Store(true)
			wg.Wait()
			assert.Equal(t, before, snapshot(t, os.DirFS(top+"/"+secret), true))
		}
	})
}

func TestHostFollowsItsDirectory(t *testing.T) {
	testkit.NeedFeature(t, testkit.Descriptors)
	eachHost(t, func(t *testing.T, host hostOpener) {
		top := files{"root/d/x": "mine", "other/d/x": "secret"}.onDisk(t, t.TempDir())
		h := host(top + "/root")
		dir, err := h.Open("d")
		require.NoError(t, err)
		require.NoError(t, os.Rename(top+"/root", top+"/moved"))
		require.NoError(t, os.Symlink("other", top+"/root"))
		wantFile(t, h, "d/x", "mine")
		// A directory that was moved out is out of reach, even if it was open.
		require.NoError(t, os.Rename(top+"/moved/d", top+"/gone"))
		wantCode(t, "ENOENT", errOf(dir.(fs.ReadDirFile).ReadDir(-1)))
		require.NoError(t, dir.Close())
	})
}

func TestHostDeeperThanPathMax(t *testing.T) {
	testkit.NeedFeature(t, testkit.Descriptors)
	eachHost(t, func(t *testing.T, host hostOpener) {
		h := host(t.TempDir())
		half := strings.Repeat(strings.Repeat("d", 200)+"/", 22)
		dir := half + half + "end"
		require.NoError(t, write(h, dir+"/f", "deep"))
		require.NoError(t, h.Symlink(".", half+"here"))
		require.NoError(t, h.Link(dir+"/f", dir+"/g"))
		require.NoError(t, h.Rename(dir+"/g", dir+"/h"))
		for _, wrap := range wrappers {
			wantList(t, wrap(t, h), dir, "f", "h")
			wantFile(t, wrap(t, h), half+"here/"+half+"end/f", "deep")
		}
		for _, n := range []int{256, 5000} {
			wantCode(t, "ENAMETOOLONG", errOf(h.Stat(strings.Repeat("n", n)+"/x")))
		}
		require.NoError(t, h.RemoveAll(half[:200]))
		wantList(t, h, ".")
	})
}

func TestPagesAreFullAndLastIsExact(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		h, m := host(t.TempDir()), newMemory()
		made := 0
		for _, sizes := range [][]int{{0}, {999}, {1000}, {1000, 1}} {
			for ; made < sizes[0]+len(sizes)-1; made++ {
				name := fmt.Sprint(strings.Repeat("n", made%70), made)
				require.NoError(t, write(h, name, ""))
				require.NoError(t, write(m, name, ""))
			}
			for _, fsys := range []fs.FS{h, m, vfs.Overlay(h, nil), vfs.Overlay(newMemory(), &vfs.OverlayOptions{Upper: h})} {
				var got []int
				for _, page := range pagesOf(t, fsys, ".", vfs.ListHint{}) {
					got = append(got, len(page.Entries))
				}
				assert.Equal(t, sizes, got)
			}
		}
	})
}

func TestHostReadCap(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		h := host(files{"four": "1234", "five": "12345"}.onDisk(t, t.TempDir()))
		h.SetMaxReadBytes(4)
		wantFile(t, h, "four", "1234")
		wantList(t, h, ".", "five", "four")
		wantCode(t, "EFBIG", errOf(h.ReadFile("five")))
		wantCode(t, "EFBIG", errOf(vfs.ReadOnly(h).Open("five")))
		f, err := h.Open("four")
		require.NoError(t, err)
		require.NoError(t, vfs.AppendFile(h, "four", []byte("56"), 0))
		wantCode(t, "EFBIG", errOf(io.ReadAll(f)), "a file that grew")
		wantCode(t, "EFBIG", errOf(f.(io.ReaderAt).ReadAt(make([]byte, 1), 4)))
		require.NoError(t, f.Close())
	})
}

func TestHostOpenAndClose(t *testing.T) {
	eachHost(t, func(t *testing.T, host hostOpener) {
		top := files{"d/f": "x"}.onDisk(t, t.TempDir())
		h := host(top)
		var wg sync.WaitGroup
		for i := range 4 {
			wg.Go(func() {
				for n := 0; ; n++ {
					if i == 0 && n == 50 {
						assert.NoError(t, h.Close())
					}
					if _, err := h.ReadDir("d"); err != nil {
						assert.ErrorIs(t, err, fs.ErrClosed)
						return
					}
				}
			})
		}
		wg.Wait()
		assert.ErrorIs(t, h.Mkdir("new", 0o755), fs.ErrClosed)

		t.Chdir(top + "/d")
		wantFile(t, host("."), "f", "x")
		wantFile(t, host(".."), "d/f", "x")
		for dir, code := range map[string]string{"": "EINVAL", "missing": "ENOENT", "f": "ENOTDIR"} {
			wantCode(t, code, errOf(vfs.Host(dir)), dir)
		}
	})
}
