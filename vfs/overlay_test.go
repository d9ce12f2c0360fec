package vfs_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

func TestOverlayCap(t *testing.T) {
	big := strings.Repeat("x", 10<<20)
	lower := files{"fits": big, "d/big": big + "x"}.inMemory(t)
	o := vfs.Overlay(lower, nil)
	assert.NoError(t, errOf(o.ReadFile("fits")))
	for _, err := range []error{
		errOf(o.ReadFile("d/big")), vfs.AppendFile(o, "d/big", []byte("x"), 0), vfs.Truncate(o, "d/big", 1),
		o.Chmod("d/big", 0o600), o.Rename("d/big", "moved"),
	} {
		wantCode(t, "EFBIG", err)
	}
	require.NoError(t, o.Rename("d", "e"))
	info, err := o.Stat("e/big")
	require.NoError(t, err)
	assert.EqualValues(t, len(big)+1, info.Size())
	require.NoError(t, write(o, "e/big", "small"))
	wantFile(t, o, "e/big", "small")

	assert.NoError(t, errOf(vfs.Overlay(lower, &vfs.OverlayOptions{MaxReadBytes: -1}).ReadFile("d/big")))
	wantCode(t, "EFBIG", errOf(vfs.Overlay(lower, &vfs.OverlayOptions{MaxReadBytes: 5}).ReadFile("fits")))
}

func TestOverlayRemovesAndMovesTreesUnread(t *testing.T) {
	var seen []string
	lower := vfs.Hook(files{"gone/a/b": "", "old/a/b": "kept"}.inMemory(t), vfs.Hooks{After: func(op vfs.Op, _ error) {
		if op.Kind != vfs.OpStat || strings.Contains(op.Name, "/") {
			seen = append(seen, op.Name)
		}
	}})
	upper := newMemory()
	o := vfs.Overlay(lower, &vfs.OverlayOptions{Upper: upper})
	require.NoError(t, errors.Join(o.RemoveAll("gone"), o.Rename("old", "new")))
	assert.Empty(t, seen)
	assert.Len(t, snapshot(t, upper, false), 2)
	require.NoError(t, errors.Join(o.Mkdir("gone", 0o755), o.Mkdir("old", 0o755)))
	wantList(t, o, "gone")
	wantList(t, o, "old")
	wantFile(t, o, "new/a/b", "kept")
}

func TestOverlayCopiesUpUnnoticed(t *testing.T) {
	lower := files{"a/b/f": "x", "a/g": ""}.inMemory(t)
	require.NoError(t, errors.Join(lower.Chmod(".", 0o750), lower.Chmod("a", 0o700), lower.Lchown("a/b/f", 5, 6),
		lower.Chtimes("a", time.Time{}, time.Unix(9, 0))))
	o := vfs.Overlay(lower, nil)
	require.NoError(t, o.Chmod("a/b/f", 0o644))
	assert.Equal(t, snapshot(t, lower, true), snapshot(t, o, true))
	up, low := metaOf(t, o, "a/b/f"), metaOf(t, o, "a/g")
	assert.EqualValues(t, 5, up.UID)
	assert.Equal(t, low.Dev, up.Dev)
	assert.NotEqual(t, low.Ino, up.Ino)
}

func TestOverlayWithAFilledUpperLayer(t *testing.T) {
	lower := files{"was-link": "-> d", "was-file": "", "was-dir/x": "", "d/low": "", "d/both": "lower"}.inMemory(t)
	upper := files{"was-link/": "", "was-file/": "", "was-dir": "file", "d/up": "", "d/both": "upper"}.inMemory(t)
	o := vfs.Overlay(lower, &vfs.OverlayOptions{Upper: upper})
	wantList(t, o, "d", "both", "low", "up")
	wantFile(t, o, "d/both", "upper")
	wantCode(t, "ENOTDIR", errOf(o.Stat("was-dir/x")))
	for _, dir := range []string{"was-link", "was-file"} {
		wantCode(t, "ENOENT", errOf(o.Stat(dir+"/low")), dir)
		wantCode(t, "ENOENT", errOf(o.Open(dir+"/low")), dir)
		require.NoError(t, write(o, dir+"/new", ""))
		wantList(t, o, dir, "new")
	}
}
