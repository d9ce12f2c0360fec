package archive_test

import (
	"archive/tar"
	"bytes"
	"context"
	"io"
	"io/fs"
	"math/rand/v2"
	"path"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/archive"
)

// keeping selects the files whose base name starts with "keep".
func keeping() *archive.Options {
	return &archive.Options{Contents: &archive.Selection{Keep: func(name string) bool { return strings.HasPrefix(path.Base(name), "keep") }}}
}

// stream hides all of a reader but Read.
func stream(data []byte) io.Reader { return struct{ io.Reader }{bytes.NewReader(data)} }

func noise(n int) string {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data) // it never fails
	return string(data)
}

func hugeHeader(t *testing.T) []byte {
	var header bytes.Buffer
	require.NoError(t, tar.NewWriter(&header).WriteHeader(&tar.Header{Name: "big", Size: 1 << 60}))
	return header.Bytes()
}

func assertContents(t *testing.T, fsys fs.FS, want tree) {
	t.Helper()
	for name, contents := range want {
		data, err := fs.ReadFile(fsys, name)
		assert.NoError(t, err, name)
		assert.Equal(t, contents, string(data), name)
	}
}

func TestSkippedFilesKeepAllButContents(t *testing.T) {
	for format, build := range formats {
		data := build(t, member{"top/d/keep", "1"}, member{"top/d/skip", noise(1000)}, member{"top/empty"}, member{"top/l", "-> d/skip"})
		opts := keeping()
		opts.StripTop = true
		whole, fsys := read(t, data, &archive.Options{StripTop: true}), read(t, data, opts)
		assertContents(t, fsys, tree{"d/keep": "1", "empty": ""})

		mounts := vfs.NewMounts(nil)
		require.NoError(t, mounts.Mount("/m", fsys))
		for name, view := range map[string]fs.FS{"d/skip": fsys, "l": vfs.WithContext(t.Context(), fsys), "m/l": mounts, "m/d/skip": vfs.Overlay(mounts, nil)} {
			_, err := fs.ReadFile(view, name)
			assert.ErrorIs(t, err, archive.ErrSkipped, format)
			assert.Equal(t, "EIO", vfs.Code(err), "a walk must not pass over it")
			info, err := fs.Stat(view, name)
			require.NoError(t, err)
			assert.EqualValues(t, 1000, info.Size())
		}
		assert.ErrorIs(t, vfs.AppendFile(vfs.Overlay(fsys, nil), "d/skip", []byte("x"), 0o644), archive.ErrSkipped)
		assert.Equal(t, "EROFS", vfs.Code(fsys.Remove("d/skip")))

		require.NoError(t, fs.WalkDir(fsys, ".", func(name string, d fs.DirEntry, err error) error {
			require.NoError(t, err)
			got, err := d.Info()
			require.NoError(t, err)
			want, err := whole.Lstat(name)
			require.NoError(t, err)
			assert.Equal(t, fs.FormatFileInfo(want), fs.FormatFileInfo(got))
			wantMeta, _ := vfs.MetaOf(want)
			gotMeta, _ := vfs.MetaOf(got)
			wantMeta.Dev = gotMeta.Dev
			assert.Equal(t, wantMeta, gotMeta, name)
			return nil
		}))
	}
}

func TestKeptLinksKeepTheirFiles(t *testing.T) {
	data := gzipped(t, tarOf(t,
		member{"a", "hard"}, member{"keep-hard", "=> a"}, member{"a", "replaced"},
		member{"d/b", "earlier"}, member{"dir", "-> d"}, member{"via", "-> /dir/b"}, member{"keep-back", "-> via"},
		member{"keep-ahead", "-> c"}, member{"c", "later"},
		member{"keep-first", "first"}, member{"second", "=> keep-first"},
		member{"keep-loop", "-> keep-loop"}, member{"keep-dir", "-> d"},
		member{"other", "12345"}, member{"twin", "=> other"},
	))
	for _, r := range []io.Reader{bytes.NewReader(data), stream(data)} {
		fsys, err := archive.Read(t.Context(), r, keeping())
		require.NoError(t, err)
		assertContents(t, fsys, tree{"keep-hard": "hard", "keep-back": "earlier", "keep-ahead": "later", "second": "first"})
		for name, size := range map[string]int64{"a": 8, "other": 5, "twin": 5} {
			_, err := fsys.Open(name)
			assert.ErrorIs(t, err, archive.ErrSkipped, name)
			info, err := fsys.Stat(name)
			require.NoError(t, err)
			assert.Equal(t, size, info.Size(), name)
		}
	}
	fsys, err := archive.Read(t.Context(), stream(zipOf(t, member{"a", "1"}, member{"keep", "-> a"})), keeping())
	require.NoError(t, err)
	assertContents(t, fsys, tree{"keep": "1"})
}

func TestLargeStreamIsNotHeldForALink(t *testing.T) {
	data := tarOf(t, member{"a", "1"}, member{"big", noise(400_000)}, member{"keep", "=> a"})
	opts := keeping()
	opts.MaxArchiveBytes = 100_000
	assertContents(t, read(t, data, opts), tree{"keep": "1"})

	fsys, err := archive.Read(t.Context(), stream(data), opts)
	require.NoError(t, err)
	_, err = fsys.ReadFile("keep")
	assert.ErrorIs(t, err, archive.ErrSkipped)

	opts.MaxArchiveBytes = 400_001 // all of it would fit
	fsys, err = archive.Read(t.Context(), stream(data), opts)
	require.NoError(t, err)
	assertContents(t, fsys, tree{"keep": "1"})
}

func TestOnlyAMissedLinkCostsASecondPass(t *testing.T) {
	for target, again := range map[string]bool{"keep": false, "skip": true} {
		src := &countingReader{Reader: bytes.NewReader(tarOf(t, member{"keep", "1"}, member{"skip", "2"}, member{"keep-link", "-> " + target}))}
		_, err := archive.Read(t.Context(), src, keeping())
		require.NoError(t, err)
		assert.Equal(t, again, src.n > 0, target)
	}
}

func TestFollowingLinksIsCapped(t *testing.T) {
	members := []member{{"long", "-> " + strings.Repeat("./", 2000) + "long"}}
	for i := range 100 {
		members = append(members, member{"keep" + strconv.Itoa(i), "-> long"})
	}
	opts := keeping()
	opts.MaxArchiveEntries = 1000
	assertLimit(t, refuse(t, tarOf(t, members...), opts), archive.MaxArchiveEntries)
}

func TestSkippedBytesAreCappedByRatio(t *testing.T) {
	options := func(ratio int) *archive.Options {
		return &archive.Options{MaxArchiveBytes: 1000, Contents: &archive.Selection{Ratio: ratio}}
	}
	for _, format := range []string{"zip", "tar.gz"} {
		zeros := member{"zeros", string(make([]byte, 1<<20))}
		bomb, mixed := formats[format](t, zeros), formats[format](t, member{"noise", noise(20_000)}, zeros)
		read(t, mixed, options(0))
		read(t, bomb, options(tameglob.Unlimited))
		read(t, bomb, &archive.Options{MaxArchiveBytes: 1 << 20, Contents: &archive.Selection{Ratio: -2}})
		assertLimit(t, refuse(t, bomb, options(0)), archive.MaxArchiveBytes)
		assertLimit(t, refuse(t, mixed, options(10)), archive.MaxArchiveBytes)
		assertLimit(t, refuse(t, bomb, &archive.Options{MaxArchiveBytes: 1<<20 - 1, Contents: &archive.Selection{Ratio: -2}}), archive.MaxArchiveBytes)

		opts := keeping()
		opts.MaxArchiveBytes = 1000
		assertLimit(t, refuse(t, formats[format](t, member{"keep", noise(1001)}), opts), archive.MaxArchiveBytes)
	}
	assertLimit(t, refuse(t, hugeHeader(t), options(0)), archive.MaxArchiveBytes)
}

func TestSkippedContentsAreVerified(t *testing.T) {
	data := zipOf(t, member{"a", "stored"})
	assert.ErrorIs(t, refuse(t, bytes.Replace(data, []byte("stored"), []byte("stared"), 1), keeping()), archive.ErrCorrupt)
	assert.ErrorIs(t, refuse(t, tarOf(t, member{"a", noise(2000)})[:1500], keeping()), archive.ErrCorrupt)
}

func TestNilArguments(t *testing.T) {
	var noContext context.Context
	_, err := archive.Read(noContext, stream(nil), nil)
	assert.ErrorIs(t, err, fs.ErrInvalid)
	_, err = archive.Read(t.Context(), nil, nil)
	assert.ErrorIs(t, err, fs.ErrInvalid)
}
