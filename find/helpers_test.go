package find_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// run compiles and runs a command line, and returns what it printed.
func run(fsys fs.FS, opts *tameglob.Options, env find.Env, args ...string) (string, error) {
	command, err := find.Compile(args, opts)
	if err != nil {
		return "", err
	}
	var out strings.Builder
	if env.Stdout == nil {
		env.Stdout = &out
	}
	err = command.Run(context.Background(), fsys, env)
	return out.String(), err
}

// found runs a line of words that must succeed, and returns the words printed.
func found(t *testing.T, fsys fs.FS, line string) []string {
	t.Helper()
	out, err := run(fsys, nil, find.Env{}, strings.Fields(line)...)
	require.NoError(t, err, line)
	return strings.Fields(out)
}

// An outcome is the lines of a run, sorted, and its exit status.
type outcome struct {
	Lines  []string
	Status int
}

func outcomeOf(out string, failed bool) outcome {
	o := outcome{Lines: strings.FieldsFunc(out, func(r rune) bool { return r == '\n' || r == 0 })}
	if slices.Sort(o.Lines); failed {
		o.Status = 1
	}
	return o
}

var haveGNU = sync.OnceValue(func() bool {
	out, err := exec.Command("find", "--version").Output()
	return err == nil && runtime.GOOS == "linux" && bytes.Contains(out, []byte("(GNU findutils) 4.9."))
})

// bytesToo reports whether the C library's fnmatch falls back on bytes, as
// glibc 2.36 does.
var bytesToo = sync.OnceValue(func() bool {
	dir, err := os.MkdirTemp("", "é")
	if err != nil {
		return false
	}
	defer os.Remove(dir) //nolint:errcheck // it is empty and temporary
	cmd := exec.Command("find", dir, "-name", "??"+filepath.Base(dir)[2:])
	cmd.Env = []string{"LC_ALL=C.UTF-8"}
	out, _ := cmd.Output()
	return len(out) > 0
})

// zone is half an hour off the hour, so that a date read in UTC shows.
var zone = time.FixedZone("XST", -(3*3600 + 1800))

// gnu runs the reference in dir.
func gnu(t *testing.T, dir string, args ...string) (out, messages string, failed bool) {
	t.Helper()
	testkit.Need(t, haveGNU() && bytesToo(), "GNU find 4.9 with glibc 2.36's fnmatch")
	var stdout, stderr strings.Builder
	cmd := exec.Command("find", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	cmd.Stdin = strings.NewReader(strings.Repeat("y\n", 5000)) // for -ok
	cmd.Env = []string{"LC_ALL=C.UTF-8", "TZ=XST3:30", "PATH=/usr/bin:/bin"}
	err := cmd.Run()
	if exit, ok := errors.AsType[*exec.ExitError](err); !ok || exit.ExitCode() != 1 {
		require.NoError(t, err, "%q: %s", args, stderr.String())
	}
	return stdout.String(), stderr.String(), err != nil
}

// A site is a directory on disk, as both GNU find and this package see it.
type site struct {
	dir  string
	fsys fs.FS
	opts *tameglob.Options
}

func siteAt(t *testing.T, dir string) site {
	testkit.Need(t, haveGNU(), "GNU find 4.9")
	return site{dir, testkit.Host(t, "/"), &tameglob.Options{Dir: dir}}
}

// agrees checks that a command line prints and exits as it does in GNU find.
func (s site) agrees(t *testing.T, args ...string) (want outcome) {
	t.Helper()
	out, messages, failed := gnu(t, s.dir, args...)
	want = outcomeOf(out, failed)
	var got strings.Builder
	_, err := run(s.fsys, s.opts, find.Env{
		Stdout: &got, Now: time.Now().In(zone), Users: accounts{}, Groups: accounts{groups: true},
		Confirm: func(context.Context, string, []string) (bool, error) { return true, nil },
		FSType:  fsType,
		Exec: func(_ context.Context, dir string, argv []string) (bool, error) {
			cmd := exec.Command(argv[0], argv[1:]...)
			cmd.Dir, cmd.Stdout = "/"+dir, &got
			err := cmd.Run()
			if _, ran := errors.AsType[*exec.ExitError](err); ran {
				return false, nil
			}
			return err == nil, err
		},
	}, args...)
	assert.NotErrorIs(t, err, tameglob.ErrLimit)
	if ours := outcomeOf(got.String(), err != nil); ours.Status != want.Status || !slices.Equal(ours.Lines, want.Lines) {
		t.Errorf("%q\nGNU: status %d, alone %q, %.200q\nour: status %d, alone %q, %v", args,
			want.Status, without(want.Lines, ours.Lines), messages, ours.Status, without(ours.Lines, want.Lines), err)
	}
	return want
}

// fsType looks a device up in the kernel's table of mounts.
func fsType(_ string, info fs.FileInfo) (string, error) {
	meta, _ := vfs.MetaOf(info)
	table, err := os.ReadFile("/proc/self/mountinfo")
	device := fmt.Sprintf(`(?m)^\d+ \d+ %d:%d .* - (\S+)`, meta.Dev>>8&0xfff, meta.Dev&0xff|meta.Dev>>12&^0xff)
	if found := regexp.MustCompile(device).FindSubmatch(table); found != nil {
		return string(found[1]), nil
	}
	return "unknown", err
}

// without returns the first few lines that others lacks.
func without(lines, others []string) []string {
	lines = slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
	return lines[:min(len(lines), 3)]
}

// accounts is the host's table of users or groups.
type accounts struct{ groups bool }

func (a accounts) ID(name string) (uint32, bool) {
	var text string
	if u, err := user.Lookup(name); err == nil && !a.groups {
		text = u.Uid
	} else if g, err := user.LookupGroup(name); err == nil && a.groups {
		text = g.Gid
	}
	id, err := strconv.ParseUint(text, 10, 32)
	return uint32(id), err == nil
}

func (a accounts) Name(id uint32) (string, bool) {
	text := strconv.Itoa(int(id))
	if u, err := user.LookupId(text); err == nil && !a.groups {
		return u.Username, true
	} else if g, err := user.LookupGroupId(text); err == nil && a.groups {
		return g.Name, true
	}
	return "", false
}

// ages are far from any whole minute, so that a test's own time does not count.
var ages = []time.Duration{-90 * time.Second, 90 * time.Second, 150 * time.Second, 5*time.Hour + 30*time.Second, 30 * time.Hour, 60 * time.Hour, 400*24*time.Hour + time.Hour}

// furnish gives the files below dir all sorts of sizes, modes, owners and times.
func furnish(t *testing.T, r testkit.Rand, dir string) {
	t.Helper()
	var paths []string
	require.NoError(t, filepath.WalkDir(dir, func(path string, e fs.DirEntry, err error) error {
		if err == nil && e.Type() != fs.ModeSymlink {
			paths = append(paths, path)
		}
		if err != nil || !e.Type().IsRegular() {
			return err
		}
		if r.OneIn(8) {
			require.NoError(t, os.Link(path, path+".hard"))
		}
		return os.Truncate(path, []int64{0, 0, 1, 2, 511, 512, 513, 1024, 1025, 1<<20 + 1}[r.IntN(10)])
	}))
	for _, path := range paths {
		if os.Getuid() == 0 && r.OneIn(4) {
			require.NoError(t, os.Chown(path, []int{1, 54321}[r.IntN(2)], []int{2, 54321}[r.IntN(2)]))
		}
		mode := []fs.FileMode{0o644, 0o755, 0o600, 0o777, 0o664, 0o755 | fs.ModeSetuid, 0o640 | fs.ModeSetgid, 0o777 | fs.ModeSticky}[r.IntN(8)]
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			mode |= 0o700
		}
		require.NoError(t, os.Chmod(path, mode))
		when := time.Now().Add(-ages[r.IntN(len(ages))])
		require.NoError(t, os.Chtimes(path, time.Now().Add(ages[r.IntN(len(ages)-1)]), when))
	}
}
