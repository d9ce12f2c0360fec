package s3fs_test

import (
	"io/fs"
	"maps"
	"math/rand/v2"
	"net/http"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/s3test"
	"github.com/tameglob/tameglob/internal/test/s3test/madeup"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

func direct(t testing.TB, bucket *madeup.Bucket, opts *s3fs.Options) *s3fs.FS {
	fsys, err := s3fs.New(s3test.Direct{Bucket: bucket}, "made-up", opts)
	require.NoError(t, err)
	return fsys
}

func sortedListing(t *testing.T, fsys fs.FS, deep bool) vfs.Splitter {
	l, err := vfs.List(fsys, ".", vfs.ListHint{Deep: deep})
	require.NoError(t, err)
	return l.(vfs.Splitter).Split("")
}

// awkwardNames sort on both sides of the slash, and of the limits of UTF-8.
var awkwardNames = []string{"a", "a.", "a.t", "a.t-", "a-", "a0", "a b", "b", "\x7f", "¿", "一", "\U0010ffff", "\U0010ffffz"}

func awkwardKeys(rng *rand.Rand, n int) (keys []string) {
	for range n {
		key := awkwardNames[rng.IntN(len(awkwardNames))]
		for rng.IntN(2) == 0 {
			key += "/" + awkwardNames[rng.IntN(len(awkwardNames))]
		}
		keys = append(keys, key+[]string{"", "", "", "", "/", "//bad"}[rng.IntN(6)])
	}
	return keys
}

// treeOf returns the paths that keys stand for, and whether each is a directory.
func treeOf(keys []string) map[string]bool {
	isDir := map[string]bool{}
	for _, key := range keys {
		name := strings.TrimSuffix(strings.TrimSuffix(key, "//bad"), "/")
		isDir[name] = isDir[name] || name != key
		for dir := path.Dir(name); dir != "."; dir = path.Dir(dir) {
			isDir[dir] = true
		}
	}
	return isDir
}

// However often a listing is split, its parts give each entry once and in order.
func TestSplitPartsMakeTheWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 4))
	for range 2000 {
		keys, deep := awkwardKeys(rng, 1+rng.IntN(40)), rng.IntN(2) == 0
		isDir := treeOf(keys)
		maps.DeleteFunc(isDir, func(name string, _ bool) bool { return !deep && strings.Contains(name, "/") })
		var want, got, wantHidden, hidden []string
		for name, dir := range isDir {
			if want = append(want, name+"/"); dir && slices.Contains(keys, name) {
				wantHidden = append(wantHidden, name)
			}
		}
		slices.Sort(want)

		bucket := madeup.Of(keys)
		bucket.PageSize = 1 + rng.IntN(4)
		fsys := direct(t, bucket, &s3fs.Options{OnHidden: func(key string) { hidden = append(hidden, key) }})
		for parts := []vfs.Splitter{sortedListing(t, vfs.ReadOnly(fsys), deep)}; len(parts) > 0; {
			var page vfs.Page
			l := parts[len(parts)-1]
			require.NoError(t, l.Next(&page))
			require.True(t, page.Sorted)
			for _, e := range page.Entries {
				got = append(got, e.Name+"/")
				require.Equal(t, isDir[e.Name], e.Type.IsDir(), "%q in %q", e.Name, keys)
			}
			if page.Last {
				parts = parts[:len(parts)-1]
			} else if len(page.Entries) > 0 && rng.IntN(2) == 0 { // after all that starts as the last key does
				key := []byte(got[len(got)-1])
				key = key[:1+rng.IntN(len(key))]
				key[len(key)-1]++
				parts = slices.Insert(parts, len(parts)-1, l.Split(string(key)))
			}
		}
		require.Equal(t, want, got, "%q", keys)
		require.ElementsMatch(t, wantHidden, hidden, "%q", keys)
	}
}

func TestSplitJumpsToAKey(t *testing.T) {
	names := []string{"a", "b", "b0", "c\x01", "d ", "\x7f", "\u0080", "¿", "À", "一", "\ue000", "\U00010000", "\U0010ffff"}
	bucket := madeup.Of(names)
	bucket.PageSize = 2 // a file waits for the key after it
	for _, name := range names {
		var page vfs.Page
		require.NoError(t, sortedListing(t, direct(t, bucket, nil), true).Split(name).Next(&page))
		require.NotEmpty(t, page.Entries, "%q", name)
		assert.Equal(t, name, page.Entries[0].Name)
	}
}

func TestSplitOnServersThatFallShort(t *testing.T) {
	server, fsys := start(t, nil, nil)
	var page vfs.Page

	// The model ignores StartAfter.
	server.Intercept(model{objects: named("a", "b", "c", "d"), pageSize: 3}.serve)
	l := sortedListing(t, fsys, true).Split("c")
	require.NoError(t, l.Next(&page))
	assert.Empty(t, page.Entries)
	assert.Nil(t, l.Split("d"))
	require.NoError(t, l.Next(&page))
	assert.Len(t, page.Entries, 2)

	server.Intercept(func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		listing{Contents: []object{{Key: "b/x"}, {Key: "b.txt"}}}.send(w)
	})
	l = sortedListing(t, fsys, true)
	require.NoError(t, l.Next(&page))
	assert.False(t, page.Sorted)
	assert.Len(t, page.Entries, 3)
	assertFatal(t, sortedListing(t, fsys, true).Split("a").Next(&page), "does not list keys in order")
}

func TestHiddenKeysAreReported(t *testing.T) {
	var hidden []string
	bucket := madeup.Of([]string{"r/a", "r/a.txt", "r/a/b", "r/a/b/", "r/c"})
	bucket.PageSize = 1
	fsys := direct(t, bucket, &s3fs.Options{Prefix: "r", OnHidden: func(key string) { hidden = append(hidden, key) }})
	for deep, want := range map[bool][]string{false: {"r/a"}, true: {"r/a", "r/a/b"}} {
		hidden = nil
		_, err := list(fsys, ".", vfs.ListHint{Deep: deep})
		require.NoError(t, err)
		assert.Equal(t, want, hidden)
	}
	for _, bucket.PageSize = range []int{1, 1000} {
		hidden = nil
		_, err := fsys.Stat("a")
		require.NoError(t, err)
		assert.Equal(t, []string{"r/a"}, hidden)
	}
}
