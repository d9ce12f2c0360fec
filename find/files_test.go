package find_test

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"testing/fstest"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

func contents(t *testing.T, fsys fs.FS, name string) string {
	t.Helper()
	data, err := fs.ReadFile(fsys, name)
	require.NoError(t, err)
	return string(data)
}

func TestFilesGetWhatGNUWrites(t *testing.T) {
	t.Parallel()
	written := 0
	for seed := range uint64(15) {
		g := generator{Rand: testkit.NewRand(seed), tests: nameTests, actions: []string{
			"-fprint ../one", "-fprint0 ../two", `-fprintf ../t/../one %y:%p\n`, "-fprint ../link", "-fprint ../hard", "-print",
		}}
		root, top := sheltered(t, g.Tree(20, true))
		s, above := siteAt(t, top), os.DirFS(filepath.Dir(top))
		require.NoError(t, os.Symlink("two", top+"/../link"))
		require.NoError(t, os.WriteFile(top+"/../one", nil, 0o600))
		require.NoError(t, os.Link(top+"/../one", top+"/../hard"))
		// files returns what both files hold, and puts old text in them.
		files := func() (lines [2]outcome) {
			for i, name := range []string{"one", "two"} {
				data, _ := fs.ReadFile(above, name)
				lines[i] = outcomeOf(string(data), false)
				require.NoError(t, os.WriteFile(top+"/../"+name, []byte(strings.Repeat("old\n", 500)), 0o600))
			}
			return lines
		}
		files()
		for range 8 {
			args := slices.Concat(g.expression(3), strings.Fields(g.Pick(g.actions...)), []string{","}, strings.Fields(g.Pick(g.actions...)))
			out, _, failed := gnu(t, s.dir, args...)
			want := files()
			got, err := run(testkit.Host(t, root), &tameglob.Options{Dir: "up/w/t"}, find.Env{}, args...)
			require.Equal(t, outcomeOf(out, failed), outcomeOf(got, err != nil), "%q: %v", args, err)
			require.Equal(t, want, files(), "%q", args)
			written += len(slices.DeleteFunc(want[0].Lines, func(line string) bool { return line == "old" }))
		}
	}
	assert.Greater(t, written, 300)
}

func TestFilesStayInTheFileSystem(t *testing.T) {
	dir := testkit.Tree{"root/a", "root/out -> ../victim", "victim"}.Disk(t)
	require.NoError(t, os.WriteFile(dir+"/victim", []byte("a\x00"), 0o600))
	for _, fsys := range []fs.FS{testkit.Host(t, dir+"/root"), testkit.Tree{"a", "out -> ../victim"}.Memory(t)} {
		_, err := run(fsys, nil, find.Env{}, "-files0-from", "../victim")
		assert.ErrorIs(t, err, fs.ErrNotExist)
		found(t, fsys, "a -fprint ../victim -fprint /victim")
		assert.Equal(t, "a\na\n", contents(t, fsys, "victim"))
	}
	_, err := run(testkit.Host(t, dir+"/root"), nil, find.Env{}, "-fprint", "out")
	assert.ErrorIs(t, err, fs.ErrNotExist)
	assert.Equal(t, "a\x00", contents(t, os.DirFS(dir), "victim"))
}

func TestStreamsNeedNoWritableFileSystem(t *testing.T) {
	var both strings.Builder
	env := find.Env{Stdout: &both, Stderr: &both, Stdin: strings.NewReader("a\x00"), Escape: strings.ToUpper}
	line := "-files0-from /dev/stdin -printf 1 -fprintf /dev/stderr 2%p -fprint /dev/null -fprint0 /dev/stdout -printf 3"
	_, err := run(fstest.MapFS{"a": {}}, nil, env, strings.Fields(line)...)
	require.NoError(t, err)
	assert.Equal(t, "12AA\x003", both.String())

	for _, fsys := range []fs.FS{fstest.MapFS{}, vfs.ReadOnly(small.Memory(t))} {
		_, err = run(fsys, nil, env, "-fprint", "x")
		assert.EqualError(t, err, `"-fprint": "x": unsupported: the file system is read-only`)
	}
}

func TestFilesAreEmptiedOnlyForAGoodExpression(t *testing.T) {
	fsys := small.Memory(t)
	require.NoError(t, fsys.WriteFile("kept", []byte("a.c"), 0o644))
	for _, line := range []string{"-namez x", "-newer gone", "-fprint gone/x", "-user ghost", "-files0-from gone", "-files0-from l/../kept"} {
		_, err := run(fsys, nil, find.Env{}, strings.Fields("-fprint kept "+line)...)
		assert.ErrorAs(t, err, new(*find.ExprError), line)
		assert.Equal(t, "a.c", contents(t, fsys, "kept"), line)
	}
	require.NoError(t, fsys.Chtimes("kept", time.Time{}, time.Unix(1, 0)))
	assert.Equal(t, []string{"a.c"}, found(t, fsys, "a.c -newer kept -print -fprint kept"), "the time that it had")
	require.NoError(t, fsys.Chtimes("kept", time.Time{}, time.Unix(1, 0)))
	assert.Empty(t, found(t, fsys, "a.c -fprint kept -newer kept -print"), "the time of its emptying")
}

func TestFilesAreWrittenBeforeACommandAndAtALimit(t *testing.T) {
	fsys := small.Memory(t)
	var seen []string
	env := find.Env{Escape: strings.ToUpper, Exec: func(context.Context, string, []string) (bool, error) {
		seen = append(seen, contents(t, fsys, "out"))
		return true, nil
	}}
	_, err := run(fsys, nil, env, strings.Fields("g -fprint out -exec x ;")...)
	require.NoError(t, err)
	assert.Equal(t, []string{"g\n", "g\ng/h.c\n"}, seen)

	_, err = run(fsys, &tameglob.Options{Limits: tameglob.Limits{MaxEntries: 1}}, env, "b", "-fls", "out")
	requireLimit(t, err, tameglob.MaxEntries)
	assert.Regexp(t, ` drwx.* b\n`, contents(t, fsys, "out"))
}

func TestListedFilesEarnOnce(t *testing.T) {
	fsys := wide(t, 500)
	each := strings.Join(found(t, fsys, "-type f"), "\x00")
	search := func(list string, limits tameglob.Limits) (string, error) {
		budget := tameglob.NewBudget(limits).LetEarn(tameglob.MaxGlobOperations)
		return run(fsys, &tameglob.Options{Budget: budget}, find.Env{Stdin: strings.NewReader(list)}, "-files0-from", "-", "-readable")
	}
	out, err := search(each, tameglob.Limits{MaxGlobOperations: 20})
	require.NoError(t, err)
	assert.Len(t, strings.Fields(out), 500)

	_, err = search(each+"\x00"+strings.ReplaceAll(each, "./", "/"), tameglob.Limits{MaxGlobOperations: 20})
	requireLimit(t, err, tameglob.MaxGlobOperations)
	_, err = search(each, tameglob.Limits{MaxEntries: 100})
	requireLimit(t, err, tameglob.MaxEntries)
}

func TestStartPathsEarn(t *testing.T) {
	fsys := wide(t, 500)
	budget := tameglob.NewBudget(tameglob.Limits{MaxGlobOperations: 20}).LetEarn(tameglob.MaxGlobOperations)
	out, err := run(fsys, &tameglob.Options{Budget: budget}, find.Env{}, append(found(t, fsys, "-type f"), "-readable")...)
	require.NoError(t, err)
	assert.Len(t, strings.Fields(out), 500)
}

func TestStartLists(t *testing.T) {
	list := func(from io.Reader, opts *tameglob.Options, more ...string) (string, error) {
		return run(small.Memory(t), opts, find.Env{Stdin: from}, append([]string{"-files0-from", "-", "-maxdepth", "0"}, more...)...)
	}
	for text, want := range map[string]struct{ out, problem string }{
		"":                          {},
		"a.c\x00b/\x00a.c":          {out: "a.c\nb/\na.c\n"},
		"a.c\x00\x00f\x00":          {"a.c\nf\n", `"-": path 2 of the list is empty`},
		"-name\x00f\x00":            {"f\n", `"-name": ` + syscall.ENOENT.Error()},
		"a.c\nf\n":                  {"", `"a.c\nf\n": ` + syscall.ENOENT.Error()},
		"\xff\xfeb\x00/\x00d\x00":   {"", "UTF-16"},
		"\xfe\xff\x00b\x00/\x00d":   {"", "UTF-16"},
		strings.Repeat("f/", 1<<20): {"", "longer than"},
	} {
		out, err := list(strings.NewReader(text), nil)
		if assert.Equal(t, want.out, out); want.problem == "" {
			assert.NoError(t, err)
		} else {
			assert.ErrorContains(t, err, want.problem)
		}
	}

	out, err := list(io.MultiReader(strings.NewReader("f\x00b"), iotest.ErrReader(syscall.EIO)), nil)
	assert.ErrorIs(t, err, syscall.EIO)
	assert.Equal(t, "f\n", out, "b may be the start of a longer path")

	for _, path := range []string{"", "f", "gone"} {
		endless := strings.NewReader(strings.Repeat(path+"\x00", 100_000))
		_, err = list(endless, &tameglob.Options{Limits: tameglob.Limits{MaxGlobOperations: 100}})
		requireLimit(t, err, tameglob.MaxGlobOperations)
		assert.Greater(t, endless.Len(), 90_000)
	}
	_, err = list(nil, nil)
	assert.ErrorIs(t, err, errors.ErrUnsupported)
}
