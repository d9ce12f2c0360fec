package fuzz

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/archive"
)

// plainClean keeps a stack of names. climbed says that a .. found it empty.
func plainClean(paths ...string) (name string, climbed bool) {
	var stack []string
	for _, p := range paths {
		if strings.HasPrefix(p, "/") {
			stack = nil
		}
		for segment := range strings.SplitSeq(p, "/") {
			switch {
			case segment == ".." && len(stack) == 0:
				climbed = true
			case segment == "..":
				stack = stack[:len(stack)-1]
			case segment != "" && segment != ".":
				stack = append(stack, segment)
			}
		}
	}
	if len(stack) == 0 {
		return ".", climbed
	}
	return strings.Join(stack, "/"), climbed
}

func FuzzClean(f *testing.F) {
	f.Add("/a/b", "./c//../../..//../d/")
	f.Add("", "/\xff/..a/...")
	f.Add("..", "a\x00")
	f.Fuzz(func(t *testing.T, dir, typed string) {
		name, err := vfs.Clean(dir, typed)
		if want, _ := plainClean(dir, typed); err == nil {
			require.Equal(t, want, name)
			require.True(t, vfs.ValidName(name))
		} else {
			require.Contains(t, dir+typed, "\x00")
		}
		want, climbed := plainClean(typed)
		key, err := vfs.CleanKey(typed)
		if climbed || typed == "" || typed[0] == '/' || strings.Contains(typed, "\x00") {
			require.Error(t, err)
		} else {
			require.NoError(t, err)
			require.Equal(t, want, key)
		}
	})
}

// pack makes a tar and a zip of files that hold their own names.
func pack(names []string) (tarred, zipped []byte, err error) {
	var t, z bytes.Buffer
	tw, zw := tar.NewWriter(&t), zip.NewWriter(&z)
	for _, name := range names {
		header := &zip.FileHeader{Name: name, NonUTF8: true}
		header.SetMode(0o644)
		var w io.Writer
		if err = tw.WriteHeader(&tar.Header{Name: name, Size: int64(len(name)), Mode: 0o644, Format: tar.FormatGNU}); err == nil {
			w, err = zw.CreateHeader(header)
		}
		if err == nil {
			_, err = io.WriteString(io.MultiWriter(tw, w), name)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	if err = tw.Close(); err == nil {
		err = zw.Close()
	}
	return t.Bytes(), z.Bytes(), err
}

// contents reads every regular file of a tree.
func contents(t *testing.T, fsys fs.FS) map[string]string {
	files := map[string]string{}
	require.NoError(t, fs.WalkDir(fsys, ".", func(name string, d fs.DirEntry, err error) error {
		require.True(t, vfs.ValidName(name), "%q", name)
		if err == nil && d.Type().IsRegular() {
			var data []byte
			data, err = fs.ReadFile(fsys, name)
			files[name] = string(data)
		}
		return err
	}))
	return files
}

// FuzzArchiveBytes gives any bytes to the reader: they are refused, or make a
// tree that can be read whole and is within the caps.
func FuzzArchiveBytes(f *testing.F) {
	tarred, zipped, err := pack([]string{"./a/b", "a/c", "é"})
	require.NoError(f, err)
	var gzipped bytes.Buffer
	gw := gzip.NewWriter(&gzipped)
	_, err = gw.Write(tarred)
	require.NoError(f, err)
	require.NoError(f, gw.Close())
	for _, seed := range [][]byte{tarred, zipped, gzipped.Bytes(), tarred[:1024], zipped[:50]} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		fsys, err := archive.Read(t.Context(), bytes.NewReader(data), &archive.Options{MaxArchiveEntries: 20, MaxArchiveBytes: 1 << 16})
		if err != nil {
			require.Nil(t, fsys, "no partial tree")
			return
		}
		files := contents(t, fsys)
		require.LessOrEqual(t, len(files), 20)
		for _, text := range files {
			require.LessOrEqual(t, len(text), 1<<16)
		}
	})
}

// FuzzArchiveNames checks the index of well-formed archives with odd names.
func FuzzArchiveNames(f *testing.F) {
	f.Add("./a/b\na//b\nc/./d")
	f.Add("a\n../b")
	f.Add("a\na/b\n\xff\\c")
	f.Fuzz(func(t *testing.T, text string) {
		names := strings.Split(text, "\n")
		tarred, zipped, err := pack(names)
		if err != nil || len(text) > 200 || strings.Contains(text, "\x00") {
			t.Skip()
		}
		want, odd, climbs := map[string]string{}, false, false
		for _, name := range names {
			clean, climbed := plainClean(name)
			want[clean], climbs = name, climbs || climbed
			odd = odd || clean == "." || name[0] == '/' || strings.Contains(name, "..") || strings.Contains(name, `\`) || strings.HasSuffix(name, "/.")
		}
		for a := range want {
			for b := range want {
				odd = odd || strings.HasPrefix(b, a+"/")
			}
		}
		for _, data := range [][]byte{tarred, zipped} {
			switch fsys, err := archive.Read(t.Context(), bytes.NewReader(data), nil); {
			case climbs:
				require.Error(t, err)
			case !odd:
				require.NoError(t, err)
				require.Equal(t, want, contents(t, fsys))
			case err == nil:
				for _, text := range contents(t, fsys) {
					require.Contains(t, names, text)
				}
			}
		}
	})
}

// FuzzGlob checks the walk, with its pruning and lookups, against Match.
func FuzzGlob(f *testing.F) {
	files := testkit.Tree{"a/", "a/a/", "a/a/a", "a/b", "a/.b/", "a/.b/a", "b", ".a/", ".a/b/", "A/", "A/é", "ab/", "ab/\xff", "*/", "*/[a]"}
	fsys := files.Memory(f)
	for _, seed := range strings.Fields(`** **/a {a,A}/*/ a/./.b//a !(a)/{?,*]} {,.}a/**/ \*/*`) {
		f.Add(seed, "", uint8(0))
		f.Add(seed, "a/**", uint8(3))
	}
	f.Fuzz(func(t *testing.T, pattern, ignore string, bits uint8) {
		opts := optionsOf(bits)
		opts.Ignore = []string{ignore}
		words, ok := testkit.Spell(pattern)
		if !ok || slices.ContainsFunc(append(words, pattern), func(w string) bool {
			w = strings.ReplaceAll(w, `\`, "")
			return strings.HasPrefix(w, "/") || strings.Contains(w, "..")
		}) {
			t.Skip() // such results are spelled otherwise than the tree's list
		}
		p := compiled(t, func() (*glob.Pattern, error) { return glob.Compile(pattern, opts) })
		var want []string
		for _, name := range append(testkit.Tree{"./"}, files...) {
			if p.Match(name) {
				want = append(want, strings.TrimSuffix(name, "/"))
			}
		}
		slices.Sort(want)
		require.Equal(t, want, compiled(t, func() ([]string, error) { return expand.Glob(t.Context(), fsys, pattern, opts) }))
	})
}

// FuzzWords checks the shell's expansion, with its spelling, against the reference.
func FuzzWords(f *testing.F) {
	files := testkit.Tree{"w/a/a/a", "w/a/b", "w/a/.b/a", "w/b", "w/.a/b/", "w/A/é", "w/ab/\xff", "w/*/[a]", "w/[a/b]", "w/l -> a/a", "w/a/up -> ..", "w/gone -> x"}
	fsys, shell := files.Memory(f), testkit.NewShell(files)
	for _, seed := range strings.Fields(`** ./**/a a//**/** **//b */..//?/ .*/.? /w/l/../* ~/*+(b) {a,A}/*/ [a\/b] ?//** **/?/**`) {
		f.Add(seed, "", uint8(0), false)
		f.Add(seed, "a/**", uint8(3), true)
		f.Add(seed, "{**/b,*/*}", uint8(0), true)
	}
	f.Fuzz(func(t *testing.T, word, ignore string, bits uint8, dots bool) {
		// The reference tries every route, and each segment multiplies them.
		if len(word) > longestPattern || len(ignore) > longestPattern || strings.Count(word, "/") > 6 {
			t.Skip()
		}
		opts := optionsOf(bits)
		opts.Dir, opts.Home, opts.NoGlobSkipDots, opts.NullGlob = "w", "/w/a", dots, bits>>5&1 != 0
		if ignore != "" {
			opts.Ignore = []string{ignore}
		}
		want, _, ok := shell.Words(word, opts)
		if _, few := testkit.Spell(ignore); !ok || !few {
			t.Skip()
		}
		require.Equal(t, want, compiled(t, func() ([]string, error) { return expand.Words(t.Context(), fsys, []string{word}, opts) }))
	})
}
