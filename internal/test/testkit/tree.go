package testkit

import (
	"os"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
)

// A Tree lists files as "file", "dir/" or "link -> target". Parents are implied.
type Tree []string

// Names are what generated trees and patterns are made of.
var Names = []string{
	"a", "b", "c", "a", "b", "ab", "ba", "aa", "abc", "A", "B", "Ab", "a.b", "a.c", "b.c", "a-b", "a b", "1", "2", "10", "a1",
	".a", ".b", ".ab", "..a", "a.", "é", "É", "éa", "語", "🐟", "ß", "\xff", "a\xfe", "*", "a?", "[a]", "a]", "{a,b}", "(a)", "!a", "a\\b", "a\nb", "-", "~",
}

// Tree returns a tree of about size entries. Links stay inside it, and may be
// broken or form loops.
func (r Rand) Tree(size int, links bool) Tree {
	var tree Tree
	dirs, all := []string{"."}, []string{"."}
	taken := map[string]bool{}
	for range size {
		dir := dirs[r.IntN(len(dirs))]
		name := path.Join(dir, r.Name())
		if taken[name] {
			continue
		}
		taken[name], all = true, append(all, name)
		switch n := r.IntN(20); {
		case n < 7 && strings.Count(name, "/") < 3:
			dirs, tree = append(dirs, name), append(tree, name+"/")
		case n < 10 && links:
			target := r.Pick(r.Pick(dirs...), r.Pick(dirs...), r.Pick(dirs...), r.Pick(all...), "gone")
			tree = append(tree, name+" -> "+strings.Repeat("../", strings.Count(name, "/"))+target)
		default:
			tree = append(tree, name)
		}
	}
	return tree
}

// Name returns one of Names, the plain ones most often.
func (r Rand) Name() string { return Names[r.IntN(1+r.IntN(len(Names)))] }

// Memory builds the tree in memory.
func (tree Tree) Memory(t testing.TB) *vfs.Memory {
	t.Helper()
	m := vfs.NewMemory(nil)
	for _, entry := range tree {
		name, target, isLink := strings.Cut(entry, " -> ")
		require.NoError(t, vfs.MkdirAll(m, path.Dir(name), 0o755))
		if isLink {
			require.NoError(t, m.Symlink(target, name))
		} else if !strings.HasSuffix(name, "/") {
			require.NoError(t, vfs.WriteFile(m, name, nil, 0o644))
		}
	}
	return m
}

// Disk builds the tree in a new temporary directory, and returns its real path.
// It skips the test if this platform's disk cannot hold the tree; see ForDisk.
func (tree Tree) Disk(t testing.TB) string {
	t.Helper()
	spelled := map[string]string{}
	for _, entry := range tree {
		if f := lacking(entry, spelled); f != "" {
			NeedFeature(t, f)
		}
	}
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	for _, entry := range tree {
		name, target, isLink := strings.Cut(entry, " -> ")
		require.NoError(t, os.MkdirAll(filepath.Join(dir, path.Dir(name)), 0o755))
		if isLink {
			require.NoError(t, os.Symlink(target, filepath.Join(dir, name)))
		} else if !strings.HasSuffix(name, "/") {
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), nil, 0o644))
		}
	}
	return dir
}

// Under returns the tree moved into a directory.
func (tree Tree) Under(dir string) Tree {
	out := Tree{dir + "/"}
	for _, entry := range tree {
		out = append(out, dir+"/"+entry)
	}
	return out
}

// Host opens a directory until the test ends.
func Host(t testing.TB, dir string) *vfs.HostFS {
	t.Helper()
	host, err := vfs.Host(dir)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, host.Close()) })
	return host
}
