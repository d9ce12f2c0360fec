package vfs_test

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

const mib = 1 << 20

// allocated returns the bytes that do allocates.
func allocated(do func()) int {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	do()
	runtime.ReadMemStats(&after)
	return int(after.TotalAlloc - before.TotalAlloc)
}

func TestADeepNameCostsAFewCallsForEachDirectory(t *testing.T) {
	const room = 2000
	for about, row := range map[string]struct {
		top   string
		depth int
		code  string
	}{
		"new":                 {"d", room - 10, ""},
		"over a removed file": {"file", room - 10, ""},
		"private":             {"deps", room - 10, ""},
		"too deep to fit":     {"d", 100_000, "ENOSPC"},
	} {
		var asked, calls int
		counted := func() vfs.WriteFS {
			m := vfs.NewMemory(&vfs.MemoryOptions{MaxEntries: room})
			return vfs.Hook(m, vfs.Hooks{After: func(vfs.Op, error) { calls++ }})
		}
		project := vfs.Overlay(files{"file": ""}.inMemory(t), &vfs.OverlayOptions{Upper: counted()})
		require.NoError(t, project.Remove("file"))
		project = vfs.Shadow(project, func(string) bool { asked++; return false }, nil)
		project = vfs.Shadow(project, vfs.Paths("deps"), &vfs.ShadowOptions{Private: counted()})
		guest := vfs.Hook(mounted(t, nil, "p", project), vfs.Hooks{})

		wantCode(t, row.code, write(guest, "p/"+row.top+strings.Repeat("/d", row.depth), "x"), about)
		assert.Less(t, asked, 40*room, about)
		assert.Less(t, calls, 20*room, about)
		if row.code != "" {
			wantList(t, guest, "p")
		}
	}
}

func TestShadowDecidesOnLongNames(t *testing.T) {
	deep := "d" + strings.Repeat("/dddddddddddddddddddddddddddddddddddddddddddddd", 300)
	tree := files{deep + "/f": "seen", deep + "/secret/f": "hidden", "l": "-> d"}.inMemory(t)
	for _, top := range []string{"d", "l"} {
		guest := vfs.Shadow(tree, func(name string) bool { return strings.HasSuffix(name, "/secret/") }, nil)
		for range 2 { // the second time it remembers
			wantCode(t, "ENOENT", errOf(guest.Stat(top+deep[1:]+"/secret/f")))
			wantFile(t, guest, top+deep[1:]+"/f", "seen")
			wantCode(t, "EACCES", write(guest, top+deep[1:]+"/secret/g", ""))
		}
	}
}

func TestMemoryForgetsTheWayToAMovedDirectory(t *testing.T) {
	deep := strings.Repeat("/dir", 200) + "/f"
	m := files{"a" + deep: "a", "b" + deep: "b"}.inMemory(t)
	wantFile(t, m, "a"+deep, "a")
	require.NoError(t, m.Rename("a", "c"))
	wantCode(t, "ENOENT", errOf(m.Stat("a"+deep)))
	wantFile(t, m, "b"+deep, "b")
	require.NoError(t, m.RemoveAll("b"))
	require.NoError(t, m.Rename("c", "b"))
	wantFile(t, m, "b"+deep, "a")
}

// zeros has one file, "big", which claims one size and has another.
type zeros struct {
	claims, has int64
	end         error
	read        int64
}

type zerosFile struct {
	fs.FileInfo
	*zeros
	offset int64
}

func (z *zeros) Open(string) (fs.File, error) {
	info, err := fs.Stat(fstest.MapFS{"big": {Mode: 0o644}}, "big")
	return &zerosFile{FileInfo: info, zeros: z}, err
}

func (f *zerosFile) Size() int64                { return f.claims }
func (f *zerosFile) Stat() (fs.FileInfo, error) { return f, nil }
func (f *zerosFile) Close() error               { return nil }

func (f *zerosFile) Read(p []byte) (int, error) {
	n := min(int64(len(p)), f.has-f.offset)
	if n == 0 {
		return 0, f.end
	}
	clear(p[:n])
	f.offset, f.read = f.offset+n, f.read+n
	return int(n), nil
}

func TestCopyReadsNoMoreThanFits(t *testing.T) {
	const room = 4 * mib
	for kind, wrap := range wrappers {
		for _, claims := range []int64{700 * mib, 10} {
			small := vfs.NewMemory(&vfs.MemoryOptions{MaxBytes: room})
			dst := wrap(t, small)
			if kind == "overlay" {
				dst = vfs.Overlay(newMemory(), &vfs.OverlayOptions{Upper: small})
			}
			require.NoError(t, write(dst, "old", "kept"))
			for _, name := range []string{"new", "old"} {
				src := &zeros{claims: claims, has: 700 * mib, end: io.EOF}
				wantCode(t, "ENOSPC", vfs.Copy(dst, name, src, "big"), kind, name)
				assert.LessOrEqual(t, src.read, int64(room+mib), kind)
			}
			wantList(t, dst, ".", "old")
			wantFile(t, dst, "old", "kept")
		}
	}
}

func TestCopyUpReadsNoMoreThanFits(t *testing.T) {
	lower := &zeros{claims: 700 * mib, has: 700 * mib, end: io.EOF}
	below := fstest.MapFS{"big": {}}
	draft := vfs.Overlay(openFunc(func(name string) (fs.File, error) {
		if name == "big" {
			return lower.Open(name)
		}
		return below.Open(name)
	}), &vfs.OverlayOptions{MaxReadBytes: -1, Upper: vfs.NewMemory(&vfs.MemoryOptions{MaxBytes: mib})})
	wantCode(t, "ENOSPC", draft.Chmod("big", 0o600))
	assert.Zero(t, lower.read)
}

type openFunc func(name string) (fs.File, error)

func (f openFunc) Open(name string) (fs.File, error) { return f(name) }

// wholeFiles is a back end that cannot open a file to write it.
type wholeFiles struct{ *vfs.Memory }

func (wholeFiles) OpenFile(string, int, fs.FileMode) (vfs.File, error) { return nil, syscall.ENOSYS }

func TestCopyOfALargeFile(t *testing.T) {
	data := make([]byte, 2*mib+123)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	src, broken := fstest.MapFS{"big": {Data: data, Mode: 0o644}}, errors.New("the source broke")
	for kind, dst := range map[string]vfs.WriteFS{
		"memory": newMemory(), "foreign": opaque(newMemory()), "host": newDisk(t, nil).host(t, "."),
		"overlay": vfs.Overlay(newMemory(), nil), "whole files": wholeFiles{vfs.NewMemory(nil)},
	} {
		same := func(name string) {
			got, err := fs.ReadFile(dst, name)
			assert.True(t, err == nil && bytes.Equal(data, got), "%s: %s has %d bytes, %v", kind, name, len(got), err)
		}
		for name, old := range map[string]int{"shorter": mib + 7, "longer": 3 * mib} {
			require.NoError(t, write(dst, name, strings.Repeat("x", old)))
		}
		for _, name := range []string{"dir/new", "shorter", "longer"} {
			require.NoError(t, vfs.Copy(dst, name, src, "big"), kind)
			same(name)
		}
		require.NoError(t, vfs.Copy(dst, "twin", dst, "longer"), kind)
		same("twin")
		for _, has := range []int64{mib + 1, 3 * mib} {
			assert.ErrorIs(t, vfs.Copy(dst, "twin", &zeros{claims: 4 * mib, has: has, end: broken}, "big"), broken, kind)
			same("twin")
		}
	}
}

func TestCopyToADiskHoldsOneChunk(t *testing.T) {
	dst := newDisk(t, nil).host(t, ".")
	src := &zeros{claims: 16 * mib, has: 16 * mib, end: io.EOF}
	assert.Less(t, allocated(func() { require.NoError(t, vfs.Copy(dst, "big", src, "big")) }), 2*mib)
	info, err := dst.Stat("big")
	require.NoError(t, err)
	assert.Equal(t, src.has, info.Size())
}

func TestAnOverlayCanBeKeptWhateverItsCap(t *testing.T) {
	big := strings.Repeat("x", 11*mib)
	draft := vfs.Overlay(vfs.Overlay(files{"big": big}.inMemory(t), nil), nil)
	require.NoError(t, write(draft, "note", "new"))
	guest := mounted(t, vfs.Shadow(draft, hideNothing, nil), "tmp", newMemory())
	for _, src := range []fs.FS{draft, guest} {
		kept := vfs.NewMemory(nil)
		require.NoError(t, vfs.Copy(kept, ".", src, "."))
		got, err := kept.ReadFile("big")
		assert.True(t, err == nil && string(got) == big)
		wantFile(t, kept, "note", "new")
	}
	wantCode(t, "EFBIG", vfs.Copy(guest, "tmp/big", guest, "big"))
	wantCode(t, "EFBIG", errOf(guest.OpenFile("big", os.O_RDONLY, fs.ModeTemporary)))
}

func TestReadingAHugeHoleIsRefused(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("not every system makes holes, and tells of them")
	}
	eachHost(t, func(t *testing.T, host hostOpener) {
		dir := files{"out/f": "x"}.onDisk(t, t.TempDir())
		project := host(dir)
		grants := map[string]vfs.Access{"out": fullAccess}
		require.NoError(t, vfs.Truncate(guarded(t, project, grants), "out/f", 1<<40))
		for _, fsys := range []fs.FS{project, opaque(project), os.DirFS(dir), vfs.Overlay(project, &vfs.OverlayOptions{MaxReadBytes: -1})} {
			guest := guarded(t, fsys, grants)
			assert.Less(t, allocated(func() {
				wantCode(t, "EFBIG", errOf(guest.ReadFile("out/f")))
				wantCode(t, "EFBIG", vfs.Copy(newMemory(), "f", guest, "out/f"))
			}), mib)
		}
		require.NoError(t, vfs.Truncate(project, "out/f", mib))
		wantFile(t, project, "out/f", "x"+strings.Repeat("\x00", mib-1))
	})
}
