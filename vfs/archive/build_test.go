package archive_test

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/archive"
)

// A member is a name and contents. "-> x" is a symbolic link, and "=> x" a hard one.
type member [2]string

func tarOf(t *testing.T, members ...member) []byte {
	t.Helper()
	var buf bytes.Buffer
	w := tar.NewWriter(&buf)
	for _, m := range members {
		h, data := &tar.Header{Name: m[0], Mode: 0o644}, m[1]
		if target, ok := strings.CutPrefix(data, "-> "); ok {
			h.Typeflag, h.Linkname, data = tar.TypeSymlink, target, ""
		} else if target, ok := strings.CutPrefix(data, "=> "); ok {
			h.Typeflag, h.Linkname, data = tar.TypeLink, target, ""
		}
		h.Size = int64(len(data))
		require.NoError(t, w.WriteHeader(h))
		_, err := io.WriteString(w, data)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return buf.Bytes()
}

// zipOf makes a zip as Unix does, and windowsZipOf as Windows does.
func zipOf(t *testing.T, members ...member) []byte        { return makeZip(t, true, members) }
func windowsZipOf(t *testing.T, members ...member) []byte { return makeZip(t, false, members) }

func makeZip(t *testing.T, unix bool, members []member) []byte {
	t.Helper()
	var buf bytes.Buffer
	w := zip.NewWriter(&buf)
	for _, m := range members {
		h := &zip.FileHeader{Name: m[0]}
		data, link := strings.CutPrefix(m[1], "-> ")
		if link {
			h.SetMode(fs.ModeSymlink | 0o777)
		} else if unix {
			h.SetMode(0o644)
		}
		if len(data) > 20 {
			h.Method = zip.Deflate
		}
		f, err := w.CreateHeader(h)
		require.NoError(t, err)
		_, err = io.WriteString(f, data)
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return buf.Bytes()
}

// rawZip makes a zip of one entry, whatever its header claims.
func rawZip(t *testing.T, h zip.FileHeader, data []byte) []byte {
	t.Helper()
	var buf bytes.Buffer
	w := zip.NewWriter(&buf)
	h.CompressedSize64 = max(h.CompressedSize64, uint64(len(data)))
	f, err := w.CreateRaw(&h)
	require.NoError(t, err)
	_, err = f.Write(data)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return buf.Bytes()
}

func gzipped(t *testing.T, data []byte) []byte {
	t.Helper()
	var buf bytes.Buffer
	w := gzip.NewWriter(&buf)
	_, err := w.Write(data)
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return buf.Bytes()
}

var formats = map[string]func(*testing.T, ...member) []byte{
	"tar":    tarOf,
	"zip":    zipOf,
	"tar.gz": func(t *testing.T, members ...member) []byte { return gzipped(t, tarOf(t, members...)) },
}

func read(t *testing.T, data []byte, opts *archive.Options) *vfs.FS {
	t.Helper()
	fsys, err := archive.Read(t.Context(), bytes.NewReader(data), opts)
	require.NoError(t, err)
	return fsys
}

// refuse returns the error of an archive that must give no tree.
func refuse(t *testing.T, data []byte, opts *archive.Options) error {
	t.Helper()
	fsys, err := archive.Read(t.Context(), bytes.NewReader(data), opts)
	require.Error(t, err)
	require.Nil(t, fsys)
	return err
}
