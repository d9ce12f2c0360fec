//go:build linux

package archive_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs/archive"
)

var compressors = []string{"gzip", "bzip2", "xz -0", "zstd"}

// compressed pipes data through a real tool, which so cannot know its size.
func compressed(t *testing.T, tool string, data []byte) []byte {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "in"), data, 0o644))
	need(t, strings.Fields(tool)[0])
	return backendtest.Run(t, dir, "sh", "-c", "cat in | "+tool)
}

func TestCompressions(t *testing.T) {
	plain := tarOf(t, sample...)
	want := backendtest.Tree(t, read(t, plain, nil))
	for _, tool := range append([]string{
		"xz --check=sha256 --block-size=1000 -0", "xz --check=none -0", "xz --x86 --delta --lzma2=preset=0", "zstd --no-check", "zstd --long",
	}, compressors...) {
		whole := compressed(t, tool, plain)
		for kind, data := range map[string][]byte{
			"whole":       whole,
			"padded":      slices.Concat(whole, make([]byte, 9000)),
			"two streams": slices.Concat(compressed(t, tool, plain[:700]), compressed(t, tool, plain[700:])),
		} {
			assert.Equal(t, want, backendtest.Tree(t, read(t, data, nil)), "%s, %s", tool, kind)
		}
	}
	skippable := []byte("\x50\x2a\x4d\x18\x04\x00\x00\x00size") // as pzstd starts
	assert.Equal(t, want, backendtest.Tree(t, read(t, slices.Concat(skippable, compressed(t, "zstd", plain)), nil)))
}

func TestDamagedCompressions(t *testing.T) {
	plain := tarOf(t, sample...)
	want := backendtest.Tree(t, read(t, plain, nil))
	broken := errors.New("connection reset")
	for _, tool := range compressors {
		data := compressed(t, tool, plain)
		for n := 1; n < len(data); n++ {
			require.ErrorContains(t, refuse(t, data[:n], nil), "cut off", "%s at %d", tool, n)
			damaged := slices.Clone(data)
			damaged[n] ^= 0x01
			if fsys, err := archive.Read(t.Context(), bytes.NewReader(damaged), nil); err == nil {
				require.Equal(t, want, backendtest.Tree(t, fsys), "%s at %d", tool, n)
			}
		}
		assert.ErrorIs(t, refuse(t, slices.Concat(data, []byte("more than a magic number")), nil), archive.ErrCorrupt, tool)
		assert.ErrorIs(t, refuse(t, slices.Concat(data, data), nil), archive.ErrCorrupt, tool)
		assert.ErrorContains(t, refuse(t, compressed(t, tool, []byte("text")), nil), "holds no tar", tool)
		for _, n := range []int{len(data) / 2, len(data)} {
			_, err := archive.Read(t.Context(), io.MultiReader(bytes.NewReader(data[:n]), iotest.ErrReader(broken)), nil)
			assert.Equal(t, broken, err, tool)
		}
	}
}

func TestWindowsAreCapped(t *testing.T) {
	for _, tool := range []string{"xz --lzma2=preset=0,dict=192MiB", "zstd --long=28"} {
		data := compressed(t, tool, tarOf(t, sample...))
		err := refuse(t, data, nil)
		assertLimit(t, err, archive.MaxArchiveBytes)
		assert.ErrorContains(t, err, "needs a window of more than 134217728 bytes")
		read(t, data, &archive.Options{MaxArchiveBytes: 256 << 20})
	}
}

// Each stream unpacks to a mebibyte of one endless file.
func TestBombsAreRefusedEarly(t *testing.T) {
	for _, tool := range compressors {
		bomb := &endless{block: compressed(t, tool, make([]byte, 1<<20))}
		opts := &archive.Options{MaxArchiveBytes: 1 << 20, Contents: &archive.Selection{}}
		_, err := archive.Read(t.Context(), io.MultiReader(bytes.NewReader(compressed(t, tool, hugeHeader(t))), bomb), opts)
		assertLimit(t, err, archive.MaxArchiveBytes)
		assert.Less(t, bomb.n, 16<<10, tool)
	}
}
