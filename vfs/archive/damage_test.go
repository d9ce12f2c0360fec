package archive_test

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"hash/crc32"
	"io"
	"io/fs"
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

var sample = []member{{"d/"}, {"d/a", "stored"}, {strings.Repeat("é", 60), strings.Repeat("packed ", 90)}, {"z", "last"}}

func TestEveryCut(t *testing.T) {
	for format, build := range formats {
		data := build(t, sample...)
		assert.ErrorContains(t, refuse(t, nil, nil), "is empty")
		for n := 1; n < len(data); n++ {
			if format == "tar" && n%64 > 1 {
				continue
			}
			require.ErrorContains(t, refuse(t, data[:n], nil), "cut off", "%s at %d", format, n)
		}
	}
}

// A plain tar has no checksum over contents, so it is not here.
func TestEveryFlippedByte(t *testing.T) {
	for _, format := range []string{"zip", "tar.gz"} {
		data := formats[format](t, sample...)
		want := backendtest.Tree(t, read(t, data, nil))
		for i := range data {
			damaged := slices.Clone(data)
			damaged[i] ^= 0x01
			// Some bytes, such as a time, make no difference to the tree.
			if fsys, err := archive.Read(t.Context(), bytes.NewReader(damaged), nil); err == nil {
				require.Equal(t, want, backendtest.Tree(t, fsys), "%s at %d", format, i)
			}
		}
	}
}

func TestCorrupt(t *testing.T) {
	edit := func(data []byte, at int, with ...byte) []byte {
		data = slices.Clone(data)
		copy(data[at:], with)
		return data
	}
	plain, packed := tarOf(t, member{"a"}, member{"b"}, member{"c"}, member{"d"}), formats["tar.gz"](t, sample...)
	five := []byte("12345")
	sum := crc32.ChecksumIEEE(five)
	for _, tt := range []struct {
		cause string
		data  []byte
	}{
		{"no end marker", plain[:1024]},
		{"no end marker", gzipped(t, plain[:1024])},
		{"invalid tar header", edit(plain, 0, 'x')},
		{"invalid tar header", edit(plain, 512, 'x')},
		{"data after the end of the tar", edit(plain, 512, make([]byte, 1024)...)},
		{"data after the end of the gzip", slices.Concat(packed, five)},
		{"gzip: invalid checksum", edit(packed, len(packed)-8, 0, 0, 0, 0)},
		{"checksum", rawZip(t, zip.FileHeader{Name: "a", CRC32: 1, UncompressedSize64: 5}, five)},
		{"checksum", rawZip(t, zip.FileHeader{Name: "a", CRC32: 0, UncompressedSize64: 5}, five)},
		{"more than the size", rawZip(t, zip.FileHeader{Name: "a", CRC32: sum, UncompressedSize64: 2}, five)},
		{"cut off", rawZip(t, zip.FileHeader{Name: "a", CRC32: sum, UncompressedSize64: 9}, five)},
		{"overlap", rawZip(t, zip.FileHeader{Name: "a", CompressedSize64: 1 << 20}, five)},
		{"name differs", edit(zipOf(t, member{"a"}), 30, 'b')},
	} {
		err := refuse(t, tt.data, nil)
		assert.ErrorIs(t, err, archive.ErrCorrupt)
		assert.ErrorContains(t, err, tt.cause)
	}
}

func TestUnsupported(t *testing.T) {
	text := []byte(strings.Repeat("no archive\n", 100))
	for cause, data := range map[string][]byte{
		"not a zip, tar or tar.gz": text,
		"holds no tar":             gzipped(t, text),
		"encrypted":                rawZip(t, zip.FileHeader{Name: "a", Flags: 1}, nil),
		"compressed with zstd":     rawZip(t, zip.FileHeader{Name: "a", Method: 93}, nil),
		"method 77":                rawZip(t, zip.FileHeader{Name: "a", Method: 77}, nil),
	} {
		err := refuse(t, data, nil)
		assert.ErrorIs(t, err, archive.ErrFormat)
		assert.ErrorContains(t, err, cause)
	}
}

func TestReadErrorIsNotCorruption(t *testing.T) {
	broken := errors.New("connection reset")
	for format, build := range formats {
		data := build(t, sample...)
		for _, n := range []int{0, len(data) / 2, len(data)} {
			_, err := archive.Read(t.Context(), io.MultiReader(bytes.NewReader(data[:n]), iotest.ErrReader(broken)), nil)
			assert.ErrorIs(t, err, broken, "%s at %d", format, n)
			assert.NotErrorIs(t, err, archive.ErrCorrupt)
		}
	}
	_, err := archive.Open(t.Context(), filepath.Join(t.TempDir(), "missing.zip"), nil)
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	src := &endless{block: tarOf(t, member{"a"})[:512], each: func(n int) {
		if n > 1<<20 {
			cancel()
		}
	}}
	_, err := archive.Read(ctx, src, nil)
	assert.ErrorIs(t, err, context.Canceled)
	assert.Less(t, src.n, 2<<20)

	_, err = archive.Read(ctx, bytes.NewReader(zipOf(t, sample...)), nil)
	assert.ErrorIs(t, err, context.Canceled)
}
