//go:build linux

package archive_test

import (
	"archive/zip"
	"bytes"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs/archive"
)

// Systems that make a zip, as in its headers.
const fat, unix, ntfs, vfat = 0, 3, 10, 14

// zipFrom makes a zip of empty entries.
func zipFrom(t *testing.T, system uint16, names ...string) []byte {
	t.Helper()
	var buf bytes.Buffer
	w := zip.NewWriter(&buf)
	for _, name := range names {
		_, err := w.CreateHeader(&zip.FileHeader{Name: name, NonUTF8: true, CreatorVersion: system << 8})
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return buf.Bytes()
}

// namesOf lists a zip as unzip does, with a slash after each directory. It must
// make no difference whether the reader can seek.
func namesOf(t *testing.T, data []byte) []string {
	t.Helper()
	got := backendtest.Tree(t, read(t, data, nil))
	streamed, err := archive.Read(t.Context(), stream(data), nil)
	require.NoError(t, err)
	require.Equal(t, got, backendtest.Tree(t, streamed))
	names := slices.Collect(maps.Keys(got))
	for i, name := range names {
		if got[name] == "/" {
			names[i] += "/"
		}
	}
	return names
}

func assertSameAsUnzip(t *testing.T, data []byte) {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, os.WriteFile(filepath.Join(dir, "a.zip"), data, 0o644))
	need(t, "unzip")
	// Status 1 is its warning about a prefix.
	listed := backendtest.Run(t, dir, "sh", "-c", "LC_ALL=C.UTF-8 unzip -Z1 a.zip 2>/dev/null; test $? -le 1")
	want := slices.DeleteFunc(strings.Split(string(listed), "\n"), func(line string) bool {
		return line == "" || line == "/" || strings.HasPrefix(line, "warning [") || strings.HasPrefix(line, "  (attempting")
	})
	require.NotEmpty(t, want)
	assert.ElementsMatch(t, want, namesOf(t, data))
}

func TestZipWithARootEntry(t *testing.T) {
	for _, system := range []uint16{fat, unix} {
		assertSameAsUnzip(t, zipFrom(t, system, "/", "a.txt", "d/", "d/b.txt"))
	}
	assert.Equal(t, tree{"a": ""}, backendtest.Tree(t, read(t, zipFrom(t, fat, "/", "top/a"), &archive.Options{StripTop: true})))
	assert.ErrorContains(t, refuse(t, zipFrom(t, fat, "/", "/a"), nil), "absolute")
}

func TestZipWithAPrefix(t *testing.T) {
	dir := t.TempDir()
	require.NoError(t, os.MkdirAll(filepath.Join(dir, "p/d"), 0o755))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "p/d/a.txt"), []byte("text"), 0o644))
	backendtest.Run(t, dir, "zip", "-qr", "plain.zip", "p")
	backendtest.Run(t, dir, "zip", "-qr", "-fz", "large.zip", "p")
	for _, prefix := range []string{"#!/usr/bin/env python3\n", "JM\x01\x00", "MZ" + noise(200_000)} {
		for _, name := range []string{"plain.zip", "large.zip"} {
			data, err := os.ReadFile(filepath.Join(dir, name))
			require.NoError(t, err)
			data = slices.Concat([]byte(prefix), data)
			assertSameAsUnzip(t, data)
			assertContents(t, read(t, data, nil), tree{"p/d/a.txt": "text"})
			assert.ErrorIs(t, refuse(t, data[:len(data)-30], nil), archive.ErrFormat)
			if name == "plain.zip" { // and with offsets that count the prefix
				require.NoError(t, os.WriteFile(filepath.Join(dir, "sfx.zip"), data, 0o644))
				backendtest.Run(t, dir, "zip", "-qA", "sfx.zip")
				data, err = os.ReadFile(filepath.Join(dir, "sfx.zip"))
				require.NoError(t, err)
				assertSameAsUnzip(t, data)
			}
		}
	}
}

func TestEndlessStreamOfNoArchive(t *testing.T) {
	opts := &archive.Options{MaxArchiveBytes: 1 << 20}
	_, err := archive.Read(t.Context(), &endless{block: []byte(strings.Repeat("text\n", 1000))}, opts)
	assert.ErrorIs(t, err, archive.ErrFormat)
	_, err = archive.Read(t.Context(), io.MultiReader(strings.NewReader("#!/bin/sh\n"), &endless{block: zipOf(t, member{"a"})}), opts)
	assertLimit(t, err, archive.MaxArchiveBytes)
}

// Names with a byte 0x5C, which is a backslash in ASCII.
const (
	hyouji = "\x95\x5c\x8e\xa6" // 表示 in Shift-JIS
	so     = "\x83\x5c"         // ソ
	kinou  = "\x8b\x40\x94\x5c" // 機能
	gong   = "\xa5\x5c\xaf\xe0" // 功能 in Big5
)

func TestBackslashInsideACharacter(t *testing.T) {
	names := []string{hyouji + ".txt", kinou, so + "/", so + "/" + so + so + ".c", "\xb1" + so + ".txt", gong + ".txt", "plain"}
	for _, system := range []uint16{unix, ntfs, vfat} {
		assertSameAsUnzip(t, zipFrom(t, system, names...))
	}
	// For FAT, unzip turns code page 850 into Latin-1, which garbles these names.
	assert.ElementsMatch(t, names, namesOf(t, zipFrom(t, fat, names...)))
}

func TestBackslashInsideACharacterOfEitherCodePage(t *testing.T) {
	for _, names := range [][]string{
		{"\xb3\x5c\xa5\x69.txt"},            // 許可 in Big5, and two kana and a backslash in Shift-JIS
		{"a/", "a/\xa6\xa8\xa5\x5c.txt"},    // 成功 in Big5
		{"\xdf\x5c\x84\xd3.txt"},            // 運動 in GBK
		{"\xc3\xbd\xc4\x95\x5c.txt", kinou}, // ﾃｽﾄ表 in Shift-JIS, and UTF-8 by chance
	} {
		assertSameAsUnzip(t, zipFrom(t, ntfs, names...))
	}
}

func TestBackslashAfterACharacter(t *testing.T) {
	const mir, papka = "\xac\xa8\xe0", "\xaf\xa0\xaf\xaa\xa0" // мир and папка in code page 866
	for _, tt := range []struct{ names, want []string }{
		{[]string{so + `\` + hyouji}, []string{so + "/", so + "/" + hyouji}},
		{[]string{hyouji + `\a`}, []string{hyouji + "/", hyouji + "/a"}},
		{[]string{"caf\x82\\menu"}, []string{"caf\x82/", "caf\x82/menu"}},
		{[]string{`表示\a`}, []string{"表示/", "表示/a"}},
		{[]string{mir + `\a`, papka + `\b`}, []string{mir + "/", mir + "/a", papka + "/", papka + "/b"}},
	} {
		assert.ElementsMatch(t, tt.want, namesOf(t, zipFrom(t, fat, tt.names...)))
	}
}
