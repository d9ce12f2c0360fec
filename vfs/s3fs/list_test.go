package s3fs_test

import (
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/s3fs"
)

func TestAwkwardKeys(t *testing.T) {
	keys := []string{"100%", "a b", "a%20b", "a%2Fb", "a+b", "d +%é/x +%日", "q?x=1#y", `w\x`, "x&<y>", "é"}
	for _, encoding := range []bool{false, true} {
		t.Run(fmt.Sprint("encoding=", encoding), func(t *testing.T) {
			objects := named(keys...)
			server, fsys := start(t, objects, nil)
			if encoding {
				server.Intercept(model{objects: objects, pageSize: 3}.serve)
			}
			got, err := list(fsys, ".", vfs.ListHint{Deep: true})
			require.NoError(t, err)
			assert.ElementsMatch(t, append([]string{"d +%é/"}, keys...), got)

			got, err = list(fsys, "d +%é", vfs.ListHint{Prefix: "x +%"})
			require.NoError(t, err)
			assert.Equal(t, []string{"x +%日"}, got)

			for _, key := range keys {
				data, err := fsys.ReadFile(key)
				require.NoError(t, err)
				assert.Equal(t, key, string(data))
			}
		})
	}
}

func TestControlCharactersInKeys(t *testing.T) {
	server, fsys := start(t, nil, nil)
	server.Intercept(model{objects: named("a\x01b", "c\r\n"), pageSize: 10}.serve)
	got, err := list(fsys, ".", vfs.ListHint{})
	require.NoError(t, err)
	assert.Equal(t, []string{"a\x01b", "c\r\n"}, got)
}

// Names that sort on both sides of the slash put a file and the directory that
// hides it on different pages, at every page size.
func TestPageBoundaries(t *testing.T) {
	server, fsys := start(t, nil, nil)
	rng := rand.New(rand.NewPCG(7, 7))
	names := []string{"a", "a.", "a.t", "a.t-", "a-", "a0", "b", "b c"}
	for range 60 {
		objects, isDir := map[string]string{}, map[string]bool{}
		for range 1 + rng.IntN(14) {
			name := names[rng.IntN(len(names))]
			below := []string{"", "", "", "/", "/x", "/y/z", "//bad"}[rng.IntN(7)]
			objects["top/"+name+below] = ""
			isDir[name] = isDir[name] || below != ""
		}
		var want []string
		for name, dir := range isDir {
			if dir {
				name += "/"
			}
			want = append(want, name)
		}
		slices.Sort(want)
		for size := 1; size <= 3; size++ {
			m := model{objects: objects, pageSize: size, gaps: rng.IntN(3) == 0, repeats: rng.IntN(2) == 0}
			server.Intercept(m.serve)
			got, err := list(fsys, "top", vfs.ListHint{})
			require.NoError(t, err)
			require.Equal(t, want, got, "%+v", m)

			name := names[rng.IntN(len(names))]
			info, err := fsys.Stat("top/" + name)
			if dir, exists := isDir[name]; exists {
				require.NoError(t, err, "%s in %+v", name, m)
				require.Equal(t, dir, info.IsDir(), "%s in %+v", name, m)
			} else {
				require.ErrorIs(t, err, fs.ErrNotExist, "%s in %+v", name, m)
			}
		}
	}
}

func TestFullPages(t *testing.T) {
	objects := named("a", "a/x", "b")
	want := []string{"a/", "b", "m/"}
	// "a" and 999 of these fill the first page. The second ends on "m/", which
	// gofakes3 sends again on the third.
	for i := range 1996 {
		name := fmt.Sprintf("a.%04d", i)
		objects[name], want = "", append(want, name)
	}
	maps.Copy(objects, named("m/1", "m/2", "m/3"))
	_, fsys := start(t, objects, nil)
	got, err := list(fsys, ".", vfs.ListHint{})
	require.NoError(t, err)
	slices.Sort(want)
	assert.Equal(t, want, got)

	info, err := fsys.Stat("a")
	require.NoError(t, err)
	assert.True(t, info.IsDir())
}

func TestOneRequestForEachPage(t *testing.T) {
	objects := named("d/a", "d/p1", "d/p2/x", "d/p2/y/z", "d/q")
	server, fsys := start(t, nil, nil)
	server.Intercept(model{objects: objects, pageSize: 2}.serve)

	l, err := fsys.List("d", vfs.ListHint{Prefix: "p", Deep: true})
	require.NoError(t, err)
	assert.Zero(t, server.Requests())
	var pages [][]string
	for page := (vfs.Page{}); !page.Last; {
		require.NoError(t, l.Next(&page))
		assert.Equal(t, 1, server.Requests())
		assert.True(t, page.Deep)
		var got []string
		for _, e := range page.Entries {
			got = append(got, fmt.Sprint(e.Name, " ", e.Info.Name(), " ", e.Info.Mode(), " ", e.Info.Size()))
		}
		pages = append(pages, got)
	}
	assert.Equal(t, [][]string{
		{"p1 p1 -rw-r--r-- 4", "p2 p2 drwxr-xr-x 0", "p2/x x -rw-r--r-- 6"},
		{"p2/y y drwxr-xr-x 0", "p2/y/z z -rw-r--r-- 8"},
	}, pages)
}

func TestSkippedKeys(t *testing.T) {
	var skipped []string
	server, fsys := start(t, nil, &s3fs.Options{Prefix: "r/", OnSkip: func(key string) { skipped = append(skipped, key) }})
	long := "r/" + strings.Repeat("n", 1023)
	bad := []string{"r/.", "r/../up", "r//abs", "r/a//b", "r/c/./d", long, "r/nul\x00", "r/\xff"}
	server.Intercept(model{objects: named(append(bad, "r/", "r/ok", "r/marker/", "rest")...), pageSize: 2}.serve)

	want := []string{"a/", "c/", "marker/", "ok"}
	got, err := list(fsys, ".", vfs.ListHint{Deep: true})
	require.NoError(t, err)
	assert.Equal(t, want, got)
	assert.Equal(t, bad, skipped)

	skipped = nil
	got, err = list(fsys, ".", vfs.ListHint{})
	require.NoError(t, err)
	assert.Equal(t, want, got)
	for _, dir := range []string{"a", "c", "marker"} {
		got, err = list(fsys, dir, vfs.ListHint{})
		require.NoError(t, err)
		assert.Empty(t, got)
	}
	assert.ElementsMatch(t, []string{"r/.", "r/../", "r//", "r/a//", "r/c/./", long, "r/nul\x00", "r/\xff"}, skipped)
}

func TestEmptyListings(t *testing.T) {
	objects := named("file", "marker/")
	server, fsys := start(t, objects, nil)
	for _, gaps := range []bool{false, true} {
		if gaps {
			server.Intercept(model{objects: objects, pageSize: 1, gaps: true}.serve)
		}
		for _, deep := range []bool{false, true} {
			_, err := list(fsys, "missing", vfs.ListHint{Deep: deep})
			assert.ErrorIs(t, err, fs.ErrNotExist)
			for dir, prefix := range map[string]string{"marker": "", "missing": "x", ".": "x"} {
				got, err := list(fsys, dir, vfs.ListHint{Prefix: prefix, Deep: deep})
				assert.NoError(t, err)
				assert.Empty(t, got)
			}
		}
	}
	_, fsys = start(t, nil, nil)
	entries, err := fsys.ReadDir(".")
	require.NoError(t, err)
	assert.Empty(t, entries)
}

func TestPrefixIsCutToWhatS3Accepts(t *testing.T) {
	server, fsys := start(t, named("d/x"), nil)
	sent := make(chan string, 1)
	server.Intercept(func(w http.ResponseWriter, r *http.Request, store http.Handler) {
		sent <- r.URL.Query().Get("prefix")
		store.ServeHTTP(w, r)
	})
	for hint, want := range map[string]string{
		"é\xc3":                   "d/é",
		"a/b":                     "d/a",
		"a\x00":                   "d/a",
		strings.Repeat("é", 2000): "d/" + strings.Repeat("é", 511),
	} {
		_, err := list(fsys, "d", vfs.ListHint{Prefix: hint})
		require.NoError(t, err)
		assert.Equal(t, want, <-sent)
	}
}

func TestStatTakesOneRequest(t *testing.T) {
	server, fsys := start(t, named("a", "a.txt", "both", "both/x", "d/e/f", "marker/"), nil)
	for name, dir := range map[string]bool{".": true, "a": false, "both": true, "d": true, "d/e/f": false, "marker": true} {
		info, err := fsys.Stat(name)
		require.NoError(t, err)
		assert.Equal(t, dir, info.IsDir(), name)
		assert.Equal(t, 1, server.Requests(), name)
	}
	for name, requests := range map[string]int{"a.t": 1, "d/x": 1, "\xff": 0, strings.Repeat("n", 1025): 0} {
		_, err := fsys.Stat(name)
		assert.ErrorIs(t, err, fs.ErrNotExist)
		assert.Equal(t, requests, server.Requests(), name)
	}
}
