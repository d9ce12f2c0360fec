package vfs_test

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

func heapBytes() int64 {
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

// fill writes empty files in random order, and returns the bytes of their names.
func fill(b *testing.B, m vfs.WriteFS, count, perDir int) (nameBytes int64) {
	for _, i := range rand.New(rand.NewPCG(1, 1)).Perm(count) {
		base := fmt.Sprintf("file%07d.txt", i)
		nameBytes += int64(len(base))
		if err := write(m, fmt.Sprintf("d%d/%s", i/perDir, base), ""); err != nil {
			b.Fatal(err)
		}
	}
	return nameBytes
}

// B/file is the heap that a file takes beyond its name, directories included.
func BenchmarkMemoryMillionFiles(b *testing.B) {
	const count = 1_000_000
	for _, perDir := range []int{10, 1000, count} {
		b.Run(fmt.Sprint(perDir, "-per-directory"), func(b *testing.B) {
			var perFile float64
			for b.Loop() {
				before, m := heapBytes(), newMemory()
				names := fill(b, m, count, perDir)
				perFile = float64(heapBytes()-before-names) / count
				runtime.KeepAlive(m)
			}
			b.ReportMetric(perFile, "B/file")
		})
	}
}

func benchmarkList(b *testing.B, fsys fs.FS, dir string) {
	b.ReportAllocs()
	var page vfs.Page
	for b.Loop() {
		if err := drain(fsys, dir, &page); err != nil {
			b.Fatal(err)
		}
	}
}

// The directory has 100 files, whatever the store holds.
func BenchmarkMemoryList(b *testing.B) {
	for _, count := range []int{1000, 1_000_000} {
		b.Run(fmt.Sprint(count, "-in-store"), func(b *testing.B) {
			m := newMemory()
			fill(b, m, count, 100)
			benchmarkList(b, m, "d5")
		})
	}
}

// The directory has 16 files.
func BenchmarkHostList(b *testing.B) {
	for _, depth := range []int{4, 400} {
		h, err := vfs.Host(b.TempDir())
		require.NoError(b, err)
		dir := strings.Repeat("dir/", depth-1) + "dir"
		for i := range 16 {
			require.NoError(b, write(h, fmt.Sprint(dir, "/file", i), ""))
		}
		for _, kind := range []string{"bare", "overlay", "mounts", "shadow", "hook"} {
			b.Run(fmt.Sprint(kind, "-depth-", depth), func(b *testing.B) { benchmarkList(b, wrappers[kind](b, h), dir) })
		}
		require.NoError(b, h.Close())
	}
}
