package archive_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"io"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs/archive"
)

// endless repeats a block, and counts the bytes that it gave.
type endless struct {
	block []byte
	n     int
	each  func(n int)
}

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.block[e.n%len(e.block):])
	if e.n += n; e.each != nil {
		e.each(e.n)
	}
	return n, nil
}

func assertLimit(t *testing.T, err error, want tameglob.Limit) {
	t.Helper()
	var limit *tameglob.LimitError
	require.ErrorAs(t, err, &limit)
	assert.Equal(t, want, limit.Limit)
	assert.ErrorIs(t, err, tameglob.ErrLimit)
	assert.ErrorContains(t, err, string(want))
	assert.NotErrorIs(t, err, archive.ErrCorrupt)
}

func TestCapsAreExact(t *testing.T) {
	for _, build := range formats {
		// Two implied directories, and a file twice.
		data := build(t, member{"a/b/c", "12345"}, member{"a/b/c", "678"})
		read(t, data, &archive.Options{MaxArchiveEntries: 4, MaxArchiveBytes: 8})
		read(t, data, &archive.Options{MaxArchiveEntries: tameglob.Unlimited, MaxArchiveBytes: tameglob.Unlimited})
		assertLimit(t, refuse(t, data, &archive.Options{MaxArchiveEntries: 3}), archive.MaxArchiveEntries)
		assertLimit(t, refuse(t, data, &archive.Options{MaxArchiveBytes: 7}), archive.MaxArchiveBytes)
		assertLimit(t, refuse(t, data, &archive.Options{MaxArchiveBytes: -2}), archive.MaxArchiveBytes)
	}
}

func TestHugeClaimsAreRefusedUnread(t *testing.T) {
	err := refuse(t, hugeHeader(t), nil)
	assertLimit(t, err, archive.MaxArchiveBytes)
	assert.ErrorContains(t, err, `"big"`)

	assertLimit(t, refuse(t, rawZip(t, zip.FileHeader{Name: "big", UncompressedSize64: 1<<64 - 1}, nil), nil), archive.MaxArchiveBytes)
}

func TestHugeNames(t *testing.T) {
	assertLimit(t, refuse(t, tarOf(t, member{strings.Repeat("a/", 400_000) + "f"}), nil), archive.MaxArchiveEntries)
	assertLimit(t, refuse(t, zipOf(t, member{strings.Repeat("a/", 30_000) + "f"}), nil), archive.MaxArchiveEntries)

	err := refuse(t, tarOf(t, member{strings.Repeat("n", 900_000)}), nil)
	assert.ErrorContains(t, err, "name too long")
	assert.Less(t, len(err.Error()), 400)
}

func TestEndlessInput(t *testing.T) {
	extended := tarOf(t, member{strings.Repeat("é", 200)})[:1024] // without the entry that it describes
	records := map[string]string{}
	for i := range 2000 {
		records[strconv.Itoa(i)] = "v"
	}
	var manyRecords bytes.Buffer
	require.NoError(t, tar.NewWriter(&manyRecords).WriteHeader(&tar.Header{Name: "a", PAXRecords: records}))
	opts := &archive.Options{MaxArchiveEntries: 1000, MaxArchiveBytes: 1 << 20}
	for _, tt := range []struct {
		head, block []byte
		want        tameglob.Limit
	}{
		{nil, tarOf(t, member{"a"})[:512], archive.MaxArchiveEntries},
		{nil, manyRecords.Bytes(), archive.MaxArchiveEntries},
		{nil, extended, archive.MaxArchiveBytes},
		{nil, gzipped(t, extended), archive.MaxArchiveBytes},
		{nil, make([]byte, 4096), archive.MaxArchiveBytes},
		{gzipped(t, tarOf(t)), make([]byte, 4096), archive.MaxArchiveBytes},
		{nil, zipOf(t, member{"a"}), archive.MaxArchiveBytes},
	} {
		src := &endless{block: tt.block}
		_, err := archive.Read(t.Context(), io.MultiReader(bytes.NewReader(tt.head), src), opts)
		assertLimit(t, err, tt.want)
		assert.Less(t, src.n, 3<<20)
	}
}

type countingReader struct {
	*bytes.Reader
	n int
}

func (c *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	c.n += len(p)
	return c.Reader.ReadAt(p, offset)
}

func TestHugeZipIndexIsNotReadWhole(t *testing.T) {
	// From 65,535 entries on there is a zip64 record that admits to them.
	for count, mostRead := range map[int]int{65_000: 2 << 20, 66_000: 128 << 10} {
		members := make([]member, count)
		for i := range members {
			members[i][0] = strconv.Itoa(i) + "/"
		}
		src := &countingReader{Reader: bytes.NewReader(zipOf(t, members...))}
		_, err := archive.Read(t.Context(), src, &archive.Options{MaxArchiveEntries: 100})
		assertLimit(t, err, archive.MaxArchiveEntries)
		assert.Less(t, src.n, mostRead)
	}
}
