package vfstest

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing/fstest"

	"github.com/tameglob/tameglob/vfs"
)

// A checker runs one suite on one file system.
type checker struct {
	Options
	suite string
	tree  fstest.MapFS
	fsys  fs.FS
	w     vfs.WriteFS // fsys, if it is one

	mu     sync.Mutex
	faults []error
}

func (c *checker) failf(format string, args ...any) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.faults = append(c.faults, fmt.Errorf(c.suite+": "+format, args...))
}

// ok reports whether the call that what describes succeeded, as it must.
func (c *checker) ok(what string, err error) bool {
	if err != nil {
		c.failf("%s: %w", what, err)
	}
	return err == nil
}

// isCode holds the codes that callers test with errors.Is.
var isCode = map[string]error{
	"ENOENT": fs.ErrNotExist, "EEXIST": fs.ErrExist, "ENOTDIR": syscall.ENOTDIR, "ELOOP": syscall.ELOOP,
}

// fails checks that a call failed with code, under one of the caller's names.
func (c *checker) fails(code, op string, err error, names ...string) {
	pathErr, isPathErr := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil:
		c.failf("%s%q succeeded, want %s", op, names, code)
	case vfs.Code(err) != code:
		c.failf("%s%q gave %s, want %s: %w", op, names, vfs.Code(err), code, err)
	case isCode[code] != nil && !errors.Is(err, isCode[code]):
		c.failf("%s%q: errors.Is does not find %q in: %w", op, names, isCode[code].Error(), err)
	case !isPathErr || !slices.Contains(names, pathErr.Path):
		c.failf("%s%q: want an *fs.PathError with the caller's name, got: %w", op, names, err)
	}
}

// holds checks the contents and the size of a file.
func (c *checker) holds(name, want string) {
	if got, err := fs.ReadFile(c.fsys, name); c.ok("ReadFile", err) && string(got) != want {
		c.failf("%q holds %.40q (%d bytes), want %.40q (%d bytes)", name, got, len(got), want, len(want))
	}
	if info, err := fs.Stat(c.fsys, name); c.ok("Stat", err) && info.Size() != int64(len(want)) {
		c.failf("%q has size %d, want %d", name, info.Size(), len(want))
	}
}

// lists checks the names in a directory, which are given in order.
func (c *checker) lists(dir string, want ...string) {
	entries, err := fs.ReadDir(c.fsys, dir)
	var got []string
	for _, e := range entries {
		got = append(got, e.Name())
	}
	if c.ok("ReadDir", err) && !slices.Equal(got, want) {
		c.failf("%q lists %.200s, want %.200s", dir, fmt.Sprintf("%q", got), fmt.Sprintf("%q", want))
	}
}

// gone checks that nothing has a name.
func (c *checker) gone(name string) {
	_, err := fs.Lstat(c.fsys, name)
	c.fails("ENOENT", "Lstat", err, name)
}

// unreadable checks that all the reads that follow links fail with code.
func (c *checker) unreadable(code, name string) {
	f, err := c.fsys.Open(name)
	if err == nil {
		c.ok("Close", f.Close())
	}
	c.fails(code, "Open", err, name)
	_, err = fs.Stat(c.fsys, name)
	c.fails(code, "Stat", err, name)
	_, err = fs.ReadFile(c.fsys, name)
	c.fails(code, "ReadFile", err, name)
	c.unlistable(code, name)
}

func (c *checker) unlistable(code, name string) {
	_, err := fs.ReadDir(c.fsys, name)
	c.fails(code, "ReadDir", err, name)
	_, _, err = c.list(name, vfs.ListHint{})
	// An object store would need a second request to tell a file from nothing.
	if code == "ENOTDIR" && c.ReadOnly && c.NoLinks && vfs.Code(err) == "ENOENT" {
		code = "ENOENT"
	}
	c.fails(code, "List", err, name)
}

func file(data string) *fstest.MapFile { return &fstest.MapFile{Data: []byte(data), Mode: 0o644} }
func dir() *fstest.MapFile             { return &fstest.MapFile{Mode: fs.ModeDir | 0o755} }

func link(target string) *fstest.MapFile {
	return &fstest.MapFile{Data: []byte(target), Mode: fs.ModeSymlink | 0o777}
}

func basicTree(o Options) fstest.MapFS {
	tree := fstest.MapFS{
		"a.txt": file("alpha"), "empty": file(""), ".hidden": file("dot"),
		"big": file(strings.Repeat("0123456789abcdefg", 600)),
		"a":   dir(), "a/b.txt": file("beta"), "a/sub": dir(), "a/sub/c.txt": file("gamma"),
		"a-b": file("sorts before a/"), "void": dir(),
	}
	if !o.NoLinks {
		tree["to-file"] = link("a.txt")
	}
	return tree
}

func oddTree(Options) fstest.MapFS {
	tree := fstest.MapFS{"d +%20é": dir(), "d +%20é/f": file("in")}
	names := []string{"sp ace", "a+b", "100%", "%2F", "_", "it's", "[x]", "-dash", "..dots", "日本語", strings.Repeat("n", 200)}
	for _, name := range names {
		tree[name] = file(name)
	}
	return tree
}

func wideTree(Options) fstest.MapFS {
	tree := fstest.MapFS{"wide": dir(), "wide/f1d": dir(), "wide/f1d/below": file("")}
	for i := range 1100 {
		tree[fmt.Sprintf("wide/f%d", i)] = file("")
	}
	return tree
}

func linkTree(o Options) fstest.MapFS {
	tree := basicTree(o)
	for name, target := range map[string]string{
		"to-dir": "a", "to-sub": "a/sub", "a/up": "../a.txt", "a/self": ".", "a/abs": "/a/sub/c.txt",
		"physical": "to-sub/../b.txt", "broken": "missing", "out": "../a.txt", "a/out": "../../a.txt",
		"loop": "loop", "ping": "pong", "pong": "ping", "file-slash": "a.txt/", "past-file": "a.txt/../a.txt",
		"n1": "a.txt",
	} {
		tree[name] = link(target)
	}
	for i := 2; i <= 41; i++ {
		tree[fmt.Sprintf("n%d", i)] = link(fmt.Sprintf("n%d", i-1))
	}
	return tree
}
