package find_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

var small = testkit.Tree{"a.c", "b/c.c", "b/d/e.h", "f/", "g/h.c", "l -> b"}

func TestOrder(t *testing.T) {
	for line, want := range map[string]string{
		".":                         ". ./a.c ./b ./f ./g ./l ./b/c.c ./b/d ./g/h.c ./b/d/e.h",
		"g b":                       "g g/h.c b b/c.c b/d b/d/e.h",
		". -depth":                  "./a.c ./l ./b/c.c ./f ./g/h.c ./g ./b/d/e.h ./b/d ./b .",
		". -name *.c -print -quit":  "./a.c",
		". -false , -name b":        "./b",
		". -size -9999 , -name a.c": "./a.c",
	} {
		for _, workers := range []int{1, 8} {
			out, err := run(small.Memory(t), &tameglob.Options{Workers: workers}, find.Env{}, strings.Fields(line)...)
			require.NoError(t, err)
			assert.Equal(t, strings.Fields(want), strings.Fields(out), line)
		}
	}
}

func TestCallsCountedFromOutside(t *testing.T) {
	const all = ". b b/d f g"
	for _, c := range []struct{ line, lists, lstats, stats string }{
		{". -name *.c -o -type d -o -regex .*h -o -glob **/x -o -path *x", all, "", "."},
		{`. -printf %p%f%y%d`, all, "", "."},
		{". -size +0 -name *.h", all, "b/d/e.h", "."},
		{". -name a.c -size 0 -perm 644 -mtime 0 -printf %s", all, "a.c", "."},
		{". -name b -prune -o -print", ". f g", "", "."},
		{". -maxdepth 1", ".", "", "."},
		{". -maxdepth 0", "", "", "."},
		{". -name a.c -quit", ".", "", "."},
		{". -xtype d", all, "", ". l"},
		{"-L b", "b b/d", "b", ""},
	} {
		spy := &testkit.Spy{FS: testkit.Host(t, small.Disk(t))}
		budget := tameglob.NewBudget(tameglob.Limits{})
		_, err := run(spy.Lister(), &tameglob.Options{Budget: budget}, find.Env{}, strings.Fields(c.line)...)
		require.NoError(t, err)
		for op, want := range map[string]string{"list": c.lists, "lstat": c.lstats, "stat": c.stats} {
			assert.Equal(t, want, strings.Join(spy.Names(op), " "), "%s: %s", c.line, op)
		}
		assert.Equal(t, len(spy.Calls()), budget.Used(tameglob.MaxGlobOperations), c.line)
	}
}

// watched returns a tree, and a count of the reads and changes made to it.
func watched(t *testing.T) (fs.FS, *int) {
	calls := new(int)
	return vfs.Hook(small.Memory(t), vfs.Hooks{Before: func(op vfs.Op) error {
		if op.Kind != vfs.OpStat && op.Kind != vfs.OpWrite {
			*calls++
		}
		return nil
	}}), calls
}

func TestFaultsNameTheWordBeforeAnythingIsRead(t *testing.T) {
	for line, want := range map[string]string{
		"-namez x":                `"-namez": unknown`,
		"-name":                   `"-name": an argument must follow`,
		"-name a b":               `"b": paths must come before`,
		"-o":                      `"-o": an expression must follow`,
		"( -a -true )":            `"-a": an expression must come before`,
		"( -true":                 `"(": there is no )`,
		")":                       `")": there is no (`,
		"-size 3x":                `"-size": bad argument "3x"`,
		"-perm u+q":               `"-perm": bad argument "u+q"`,
		"-type q":                 `"-type": bad argument "q"`,
		"-mtime soon":             `"-mtime": bad argument "soon"`,
		"-maxdepth x":             `"-maxdepth": bad argument "x"`,
		"-newermt never":          `"-newermt": bad argument "never"`,
		"-newerBt now":            `"-newerBt": unsupported`,
		"-newer gone":             `"-newer": "gone": ` + syscall.ENOENT.Error(),
		"-samefile gone":          `"-samefile": "gone": ` + syscall.ENOENT.Error(),
		"-user ghost":             `"-user": "ghost" is no known user`,
		"-nogroup":                `"-nogroup": unsupported`,
		`-regex \(`:               `"-regex": bad regular expression "\\(": a ( has no )`,
		"-regextype lisp":         `"-regextype": "lisp" is not one of`,
		"-printf %":               `"-printf": bad format`,
		"-printf %F":              `"-printf": unsupported`,
		"-printf %Z":              `unsupported: "%Z"`,
		"-printf %9999999999999p": `is wider than`,
		"-exec x ;":               `"-exec": unsupported`,
		"-execdir x {} +":         `"-execdir": unsupported`,
		"-exec x":                 `"-exec": a command must follow`,
		"-fstype nfs":             `"-fstype": unsupported`,
		"-context x":              `"-context": unsupported`,
		"-fprint gone/x":          `"-fprint": "gone/x": ` + syscall.ENOENT.Error(),
		"-fls b":                  `"-fls": "b": is a directory`,
		"-fprint0 new/":           `"-fprint0": "new/": is a directory`,
		"-fprintf x":              `"-fprintf": a file and a format`,
		"-files0-from a.c":        `"-files0-from": paths cannot be given`,
		"-okdir x {} +":           `"-okdir": a command must follow`,
		"-limit 0":                `"-limit": bad argument "0"`,
		"-used x":                 `"-used": bad argument "x"`,
		"-size +-1":               `"-size": bad argument "+-1"`,
		"-( -true":                `"-(": there is no )`,
		"-ok x ;":                 `"-ok": unsupported`,
		"-prune":                  `"-prune": it does nothing with -delete`,
		"-L":                      `"-L": it must come before`,
	} {
		fsys, calls := watched(t)
		out, err := run(fsys, nil, find.Env{}, strings.Fields(". -print -delete "+line)...)
		assert.ErrorContains(t, err, want)
		assert.ErrorAs(t, err, new(*find.ExprError), line)
		assert.Equal(t, strings.Contains(want, "unsupported"), errors.Is(err, errors.ErrUnsupported), line)
		assert.Empty(t, out, line)
		assert.Zero(t, *calls, line)
	}
}

func TestDeleteNeedsAWritableFileSystem(t *testing.T) {
	inner, calls := watched(t)
	mounts := vfs.NewMounts(nil)
	require.NoError(t, mounts.Mount("/b", vfs.ReadOnly(inner)))
	require.NoError(t, mounts.Mount("/rw", small.Memory(t)))
	for _, fsys := range []fs.FS{
		fstest.MapFS{"b/x": {}}, os.DirFS(small.Disk(t)), vfs.ReadOnly(inner), vfs.Shadow(vfs.ReadOnly(inner), vfs.Paths("x"), nil), mounts,
	} {
		out, err := run(fsys, nil, find.Env{}, "b", "-print", "-delete")
		assert.EqualError(t, err, `"-delete": unsupported: the file system is read-only`)
		assert.Empty(t, out)
	}
	assert.Zero(t, *calls)
	require.NoError(t, mounts.Symlink("/b", "rw/link"))
	assert.Equal(t, []string{"rw/link"}, found(t, mounts, "rw/link -delete -print"))
	assert.Equal(t, []string{"rw/g/h.c", "rw/g"}, found(t, mounts, "rw/g -delete -print"))
	assert.Equal(t, []string{"g/h.c", "g"}, found(t, vfs.Overlay(vfs.ReadOnly(inner), nil), "g -delete -print"))
}

func TestUnreadableDirectory(t *testing.T) {
	spy := &testkit.Spy{FS: small.Memory(t), Before: func(_ int, c testkit.Call) error {
		if c == (testkit.Call{Op: "list", Name: "b"}) {
			return syscall.EACCES
		}
		return nil
	}}
	for _, order := range []string{"-true", "-depth"} {
		var heard []string
		opts := &tameglob.Options{OnError: func(path string, _ error) error {
			heard = append(heard, path)
			return nil
		}}
		out, err := run(spy.Lister(), opts, find.Env{}, ".", order)
		assert.ElementsMatch(t, strings.Fields(". ./a.c ./b ./f ./g ./l ./g/h.c"), strings.Fields(out))
		assert.Equal(t, []string{"./b"}, heard)
		assert.ErrorIs(t, err, find.ErrIncomplete)
		assert.ErrorIs(t, err, fs.ErrPermission)
	}
	_, err := run(spy.Lister(), nil, find.Env{}, "b", "gone")
	assert.EqualError(t, err, `incomplete: "b": permission denied (and 1 more)`)

	out, err := run(spy.Lister(), &tameglob.Options{OnError: func(string, error) error { return io.ErrNoProgress }}, find.Env{})
	assert.Equal(t, io.ErrNoProgress, err)
	assert.NotContains(t, out, "h.c")
}

func TestFaultAtEachCall(t *testing.T) {
	host := testkit.Host(t, small.Disk(t))
	for _, line := range []string{
		"-L . -xdev -newer a.c -o -empty -o -print", "b/../g . -depth -xtype d -o -lname b -o -size 0", `. -printf %Y%l%s\n`,
	} {
		clean := &testkit.Spy{FS: host}
		_, err := run(clean.Lister(), nil, find.Env{}, strings.Fields(line)...)
		require.NoError(t, err)
		command, err := find.Compile(strings.Fields(line), &tameglob.Options{Workers: 3})
		require.NoError(t, err)
		for at := range len(clean.Calls()) {
			for _, fault := range []error{syscall.EIO, context.Canceled} {
				ctx, cancel := context.WithCancel(t.Context())
				spy := &testkit.Spy{FS: host, Before: func(n int, _ testkit.Call) error {
					if n != at+1 {
						return nil
					} else if fault == context.Canceled {
						cancel()
					}
					return fault
				}}
				assert.ErrorIs(t, command.Run(ctx, spy.Lister(), find.Env{}), fault, "%s at %v", line, clean.Calls()[at])
				open, _ := spy.Open()
				assert.Zero(t, open)
				cancel()
			}
		}
	}
}

func TestMissingStatusEndsTheRun(t *testing.T) {
	out, err := run(fstest.MapFS{"a": {}}, nil, find.Env{}, "!", "-uid", "0")
	assert.ErrorContains(t, err, `"-uid": unsupported`)
	assert.Empty(t, out)
}

func TestXdevStopsAtMounts(t *testing.T) {
	mounts := vfs.NewMounts(testkit.Tree{"a/b"}.Memory(t))
	require.NoError(t, mounts.Mount("/m", testkit.Tree{"x/y"}.Memory(t)))
	assert.Equal(t, strings.Fields(". ./a ./m ./a/b m m/x m/x/y"), found(t, mounts, ". m -xdev"))
}

func TestCommands(t *testing.T) {
	var log strings.Builder
	fsys := small.Memory(t)
	env := find.Env{Stdout: &log, Exec: func(_ context.Context, dir string, argv []string) (bool, error) {
		fmt.Fprintf(&log, "[%s: %s]", dir, strings.Join(argv, " "))
		if argv[0] == "touch" {
			return true, fsys.WriteFile(argv[1], nil, 0o644)
		}
		return true, nil
	}}
	for line, want := range map[string]string{
		"g -printf %p -exec x {} ;":                   "g[.: x g]g/h.c[.: x g/h.c]",
		"b -execdir x {} +":                           "[.: x ./b][b: x ./c.c ./d][b/d: x ./e.h]",
		"-name *.c -exec x {} +":                      "[.: x ./a.c ./b/c.c ./g/h.c]",
		"f -type d -exec touch {}/n ; , -printf <%p>": "[.: touch f/n]<f><f/n>",
	} {
		log.Reset()
		_, err := run(fsys, &tameglob.Options{Workers: 8}, env, strings.Fields(line)...)
		require.NoError(t, err)
		assert.Equal(t, want, log.String(), line)
	}
}

func TestBatchesAreSplit(t *testing.T) {
	var sizes []int
	paths := 0
	_, err := run(wide(t, 30_000), nil, find.Env{Exec: func(_ context.Context, _ string, argv []string) (bool, error) {
		sizes, paths = append(sizes, len(strings.Join(argv, " "))+1), paths+len(argv)-1
		return true, nil
	}}, "-type", "f", "-exec", "x", "{}", "+")
	require.NoError(t, err)
	assert.Equal(t, 30_000, paths)
	require.Len(t, sizes, 3)
	assert.InDelta(t, 128<<10-6, sizes[0], 6)
}

type failingWriter struct{}

func (failingWriter) Write([]byte) (int, error) { return 0, io.ErrClosedPipe }

func TestOutputEndsTheRun(t *testing.T) {
	for _, line := range []string{".", ". -print -quit"} {
		spy := &testkit.Spy{FS: small.Memory(t)}
		_, err := run(spy.Lister(), nil, find.Env{Stdout: failingWriter{}}, strings.Fields(line)...)
		assert.Equal(t, io.ErrClosedPipe, err)
		assert.Empty(t, spy.Names("list"))
	}
	calls := 0
	_, err := run(small.Memory(t), nil, find.Env{Print: func(string, fs.FileMode) error {
		calls++
		return fs.SkipAll
	}})
	assert.NoError(t, err)
	assert.Equal(t, 1, calls)
}

func TestEscapeAndWarn(t *testing.T) {
	var warnings []string
	env := find.Env{Escape: strings.ToUpper, Warn: func(message string) { warnings = append(warnings, message) }}
	out, err := run(small.Memory(t), nil, env, "l", "-print", "-print0", "-printf", "x %p %l %y %z", "-name", "a/b")
	require.NoError(t, err)
	assert.Equal(t, "L\nL\x00x L B l %z", out)
	require.Len(t, warnings, 2)
	assert.Contains(t, warnings[0], `-printf: "%z"`)
	assert.Contains(t, warnings[1], `-name: "a/b"`)
}

func TestOneCommandRunsConcurrently(t *testing.T) {
	command, err := find.Compile(strings.Fields(`-path */b/* -iname ?.C -glob **/*.c -regex .*\(c\).\1 -size 0`), nil)
	require.NoError(t, err)
	fsys := small.Memory(t)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			var out strings.Builder
			assert.NoError(t, command.Run(t.Context(), fsys, find.Env{Stdout: &out}))
			assert.Equal(t, "./b/c.c\n", out.String())
		})
	}
	group.Wait()
}

func TestConfirm(t *testing.T) {
	var log strings.Builder
	env := find.Env{
		Stdout: &log,
		Confirm: func(_ context.Context, path string, argv []string) (bool, error) {
			fmt.Fprintf(&log, "<%s %s?>", path, argv)
			if path == "f" {
				return true, io.ErrNoProgress
			}
			return path != "g", nil
		},
		Exec: func(_ context.Context, dir string, argv []string) (bool, error) {
			fmt.Fprintf(&log, "<%s: %s>", dir, argv)
			return true, nil
		},
	}
	_, err := run(small.Memory(t), nil, env, strings.Fields("g f b -printf 1 -okdir x {} ; -printf 2")...)
	assert.Equal(t, io.ErrNoProgress, err)
	assert.Equal(t, "1<g [x ./g]?>1<g/h.c [x ./h.c]?><g: [x ./h.c]>21<f [x ./f]?>", log.String())

	env.Confirm = nil
	_, err = run(small.Memory(t), nil, env, "-ok", "x", ";")
	assert.ErrorContains(t, err, "nobody to ask")
}

func TestCommandInADirectoryThatCannotBeEntered(t *testing.T) {
	env := find.Env{Exec: func(_ context.Context, dir string, _ []string) (bool, error) {
		return false, &fs.PathError{Op: "chdir", Path: dir, Err: syscall.EACCES}
	}}
	for _, end := range []string{";", "+"} {
		_, err := run(small.Memory(t), nil, env, "./g/h.c", "-execdir", "x", "{}", end)
		assert.EqualError(t, err, `incomplete: "./g/h.c": cannot enter the directory to run the command in: permission denied`)
	}
}

func TestLimitWord(t *testing.T) {
	spy := &testkit.Spy{FS: small.Memory(t)}
	command, err := find.Compile(strings.Fields(". g -name *.c -print -limit 2"), nil)
	require.NoError(t, err)
	for range 2 { // each run counts afresh
		var out strings.Builder
		require.NoError(t, command.Run(t.Context(), spy.Lister(), find.Env{Stdout: &out}))
		assert.Equal(t, "./a.c\n./b/c.c\n", out.String())
	}
	assert.Equal(t, strings.Fields(". . b b"), slices.Sorted(slices.Values(spy.Names("list"))))
	assert.Equal(t, strings.Fields(". ./a.c"), found(t, small.Memory(t), "-limit 3 -print"))
	_, err = find.Compile(strings.Fields("-name *.c -limit 2"), nil)
	assert.ErrorContains(t, err, "-print -limit")
}

func TestRightsOfVirtualFiles(t *testing.T) {
	fsys := testkit.Tree{"r", "w", "x", "d/", "l -> w", "broken -> gone"}.Memory(t)
	for name, mode := range map[string]fs.FileMode{"r": 0o400, "w": 0o200, "x": 0o500, "d": 0o600} {
		require.NoError(t, fsys.Chmod(name, mode))
	}
	for word, want := range map[string]string{"-readable": "./d ./r ./x", "-writable": "./d ./l ./w", "-executable": "./x"} {
		assert.Equal(t, strings.Fields(want), found(t, fsys, "-mindepth 1 "+word), word)
	}
	assert.Empty(t, found(t, vfs.ReadOnly(fsys), "-writable"))
	assert.Equal(t, []string{"a"}, found(t, fstest.MapFS{"a": {}}, "a -readable ! -writable ! -executable"))

	broken := vfs.Hook(fsys, vfs.Hooks{Before: func(op vfs.Op) error {
		if op.Name == "r" {
			return syscall.EIO
		}
		return nil
	}})
	_, err := run(broken, nil, find.Env{}, "-readable")
	assert.ErrorIs(t, err, syscall.EIO)
}

func TestVersionRunsNothing(t *testing.T) {
	fsys, calls := watched(t)
	for _, line := range []string{"-version", ". -delete --version -namez"} {
		assert.Equal(t, []string{"find", "(tameglob)"}, found(t, fsys, line)[:2])
	}
	assert.Zero(t, *calls)
}

func TestWritesAndUses(t *testing.T) {
	for line, want := range map[string][2]bool{
		"-name -delete -o -name -ok": {}, "-delete": {true, false}, "-fls x": {true, false}, "-fprint /dev/stderr": {},
		"-okdir rm ;": {false, true}, "-exec find -delete ;": {false, true}, "-delete -ok x ; -version": {},
	} {
		command, err := find.Compile(strings.Fields(line), nil)
		require.NoError(t, err)
		assert.Equal(t, want, [2]bool{command.Writes(), command.Uses("-exec", "-ok", "-okdir")}, line)
	}
}

func TestZeroValues(t *testing.T) {
	for _, command := range []*find.Command{nil, {}} {
		assert.ErrorContains(t, command.Run(t.Context(), small.Memory(t), find.Env{}), "did not come from Compile")
		assert.False(t, command.Writes() || command.Uses("-exec"))
	}
	command, err := find.Compile(nil, nil)
	require.NoError(t, err)
	assert.NoError(t, command.Run(t.Context(), small.Memory(t), find.Env{}))
	assert.Error(t, command.Run(t.Context(), nil, find.Env{}))
	assert.Error(t, command.Run(nil, small.Memory(t), find.Env{})) //nolint:staticcheck // that is the test
	for _, bad := range []*find.ExprError{nil, {}} {
		assert.Contains(t, bad.Error(), "bad expression")
		assert.NoError(t, bad.Unwrap())
	}
}
