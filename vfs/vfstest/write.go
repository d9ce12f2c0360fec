package vfstest

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/tameglob/tameglob/vfs"
)

// tryOpen opens and closes a file.
func (c *checker) tryOpen(name string, flag int) error {
	f, err := c.w.OpenFile(name, flag, 0o644)
	if err != nil {
		return err
	}
	return f.Close()
}

// with calls use on an open file.
func (c *checker) with(name string, flag int, use func(f vfs.File)) {
	if f, err := c.w.OpenFile(name, flag, 0o644); c.ok("OpenFile", err) {
		use(f)
		c.ok("Close", f.Close())
	}
}

func (c *checker) write(f vfs.File, text string) {
	if n, err := io.WriteString(f, text); c.ok("Write", err) && n != len(text) {
		c.failf("Write of %d bytes returned %d", len(text), n)
	}
}

func (c *checker) writeFile(name, text string) {
	c.ok("WriteFile", vfs.WriteFile(c.w, name, []byte(text), 0o644))
}

// refusesAll checks that every change to old, or making fresh, fails with code.
func (c *checker) refusesAll(code, old, fresh string) {
	c.fails(code, "OpenFile", c.tryOpen(old, os.O_WRONLY|os.O_TRUNC), old)
	c.fails(code, "OpenFile", c.tryOpen(fresh, os.O_RDWR|os.O_CREATE), fresh)
	c.fails(code, "Mkdir", c.w.Mkdir(fresh, 0o755), fresh)
	c.fails(code, "Remove", c.w.Remove(old), old)
	c.fails(code, "Rename", c.w.Rename(old, "new"), old, "new")
	c.fails(code, "Rename", c.w.Rename("a.txt", fresh), "a.txt", fresh)
	optional := func(op string, err error, names ...string) {
		if vfs.Code(err) != "ENOSYS" {
			c.fails(code, op, err, names...)
		}
	}
	optional("Link", c.w.Link(old, "new"), old, "new")
	optional("Link", c.w.Link("a.txt", fresh), "a.txt", fresh)
	optional("Symlink", c.w.Symlink("a.txt", fresh), "a.txt", fresh)
	optional("Chmod", c.w.Chmod(old, 0o600), old)
	optional("Lchown", c.w.Lchown(old, -1, -1), old)
	optional("Chtimes", c.w.Chtimes(old, time.Unix(1, 0), time.Unix(1, 0)), old)
}

func (c *checker) readOnly() {
	if c.w != nil {
		c.refusesAll("EROFS", "a.txt", "new")
		c.fails("EROFS", "WriteFile", vfs.WriteFile(c.w, "a.txt", nil, 0o644), "a.txt")
		c.fails("EROFS", "RemoveAll", vfs.RemoveAll(c.w, "a"), "a")
	}
	if f, err := c.fsys.Open("a.txt"); c.ok("Open", err) {
		if w, ok := f.(io.Writer); ok {
			if _, err := w.Write([]byte("x")); err == nil {
				c.failf("a file from Open can be written to")
			}
		}
		c.ok("Close", f.Close())
	}
	c.sameTree()
}

func (c *checker) files() {
	for _, name := range invalidNames {
		c.refusesAll("EINVAL", name, name)
	}
	c.refusesAll("ENOENT", "missing", "missing/x")
	c.refusesAll("ENOTDIR", "a.txt/x", "a.txt/x")
	c.fails("EEXIST", "OpenFile", c.tryOpen("a.txt", os.O_WRONLY|os.O_CREATE|os.O_EXCL|os.O_TRUNC), "a.txt")
	c.fails("EISDIR", "OpenFile", c.tryOpen("a", os.O_WRONLY), "a")
	c.fails("EISDIR", "WriteFile", vfs.WriteFile(c.w, "a", nil, 0o644), "a")
	c.with("a.txt", os.O_RDONLY, func(f vfs.File) {
		if _, err := f.Write([]byte("x")); err == nil || f.Truncate(0) == nil {
			c.failf("a file opened for reading can be changed")
		}
	})
	c.sameTree()

	c.with("a.txt", os.O_WRONLY, func(f vfs.File) {
		c.write(f, "AL")
		if _, err := f.Read(make([]byte, 1)); err == nil {
			c.failf("a file opened for writing can be read")
		}
	})
	c.holds("a.txt", "ALpha")
	c.with("a.txt", os.O_WRONLY|os.O_APPEND, func(f vfs.File) { c.write(f, "bet") })
	c.holds("a.txt", "ALphabet")
	c.with("a/b.txt", os.O_WRONLY|os.O_TRUNC, func(f vfs.File) { c.write(f, "b") })
	c.holds("a/b.txt", "b")
	c.with("new", os.O_RDWR|os.O_CREATE|os.O_EXCL, func(f vfs.File) {
		c.write(f, "12345")
		_, err := f.WriteAt([]byte("8"), 7)
		c.ok("WriteAt", err)
		if pos, err := f.Seek(-2, io.SeekCurrent); c.ok("Seek", err) && pos != 3 {
			c.failf("Seek went to %d, want 3", pos)
		}
		if rest, err := io.ReadAll(f); c.ok("Read", err) && string(rest) != "45\x00\x008" {
			c.failf("read %q back, want 45, two zeros and 8", rest)
		}
		c.ok("Truncate", f.Truncate(2))
		c.ok("Truncate", f.Truncate(4))
	})
	c.holds("new", "12\x00\x00")

	big := string(c.tree["big"].Data)
	c.ok("AppendFile", vfs.AppendFile(c.w, "big", []byte("end"), 0o644))
	c.holds("big", big+"end")
	c.ok("Truncate", vfs.Truncate(c.w, "big", 5000))
	c.ok("Truncate", vfs.Truncate(c.w, "big", 9000))
	c.holds("big", big[:5000]+strings.Repeat("\x00", 4000))
	for _, text := range []string{"short", big, ""} {
		c.writeFile("big", text)
		c.holds("big", text)
	}
	data := []byte("mine")
	c.ok("WriteFile", vfs.WriteFile(c.w, "x/y/z", data, 0o644))
	clear(data)
	c.holds("x/y/z", "mine")

	if f, err := c.w.OpenFile("a.txt", os.O_RDWR, 0); c.ok("OpenFile", err) && c.ok("Close", f.Close()) {
		_, err := f.Write([]byte("late"))
		c.fails("EBADF", "Write after Close", err, "a.txt")
	}
	if !c.UTF8Only {
		c.writeFile("void/\xff\xfe/back\\slash", "bytes")
		c.holds("void/\xff\xfe/back\\slash", "bytes")
		c.lists("void", "\xff\xfe")
		c.lists("void/\xff\xfe", "back\\slash")
	}
}

func (c *checker) directories() {
	for _, name := range []string{".", "a", "a.txt"} {
		c.fails("EEXIST", "Mkdir", c.w.Mkdir(name, 0o755), name)
	}
	c.fails("ENOTEMPTY", "Remove", c.w.Remove("a"), "a")
	if c.w.Remove(".") == nil {
		c.failf("the root can be removed")
	}
	c.sameTree()

	c.ok("MkdirAll", vfs.MkdirAll(c.w, "void/p/q", 0o755))
	c.ok("MkdirAll", vfs.MkdirAll(c.w, "void/p/q", 0o755))
	c.lists("void/p", "q")
	for _, name := range []string{"void/p/q", "void/p", "void", "a/b.txt"} {
		c.ok("Remove", c.w.Remove(name))
		c.gone(name)
	}
	c.lists("a", "sub")
	c.ok("RemoveAll", vfs.RemoveAll(c.w, "a"))
	c.ok("RemoveAll", vfs.RemoveAll(c.w, "a"))
	c.gone("a")
	c.holds("a.txt", "alpha")
	c.ok("Mkdir", c.w.Mkdir("a", 0o755))
	c.lists("a")
	c.gone("a/sub/c.txt")
}

func (c *checker) renames() {
	for _, r := range [][3]string{
		{"a", "a/sub/in", "EINVAL"}, {"a", "a.txt", "ENOTDIR"}, {"a.txt", "void", "EISDIR"},
		{"void", "a", "ENOTEMPTY"}, {"a/sub", "a", "ENOTEMPTY"},
	} {
		c.fails(r[2], "Rename", c.w.Rename(r[0], r[1]), r[0], r[1])
	}
	c.ok("Rename to itself", c.w.Rename("a.txt", "a.txt"))
	c.ok("Rename to itself", c.w.Rename("a", "a"))
	c.sameTree()

	c.ok("Rename over a file", c.w.Rename("a.txt", "a/b.txt"))
	c.gone("a.txt")
	c.ok("Rename over an empty directory", c.w.Rename("a", "void"))
	c.gone("a")
	c.ok("Rename", c.w.Rename("void/sub", "a"))
	c.lists("void", "b.txt")
	c.holds("void/b.txt", "alpha")
	c.lists("a", "c.txt")
	c.holds("a/c.txt", "gamma")
}

func (c *checker) hardLinks() {
	if err := c.w.Link("a.txt", "a/twin"); vfs.Code(err) == "ENOSYS" || !c.ok("Link", err) {
		return
	}
	c.fails("EEXIST", "Link", c.w.Link("a.txt", "empty"), "a.txt", "empty")
	c.fails("EPERM", "Link", c.w.Link("void", "new"), "void", "new")
	c.writeFile("a/twin", "both")
	c.holds("a.txt", "both")
	var metas []vfs.Meta
	for _, name := range []string{"a.txt", "a/twin", "empty"} {
		if info, err := fs.Stat(c.fsys, name); c.ok("Stat", err) {
			if meta, ok := vfs.MetaOf(info); ok {
				metas = append(metas, meta)
			}
		}
	}
	if len(metas) == 3 && (metas[0].Nlink != 2 || metas[0].Ino != metas[1].Ino || metas[0].Ino == metas[2].Ino) {
		c.failf("two names of a file, and another file, have the Metas %+v", metas)
	}
	c.ok("Rename between two names of a file", c.w.Rename("a.txt", "a/twin"))
	c.ok("Remove", c.w.Remove("a.txt"))
	c.holds("a/twin", "both")
}

func (c *checker) status() {
	when := time.Unix(1_500_000_000, 0)
	for name, typ := range map[string]fs.FileMode{"a.txt": 0, "a": fs.ModeDir} {
		changed := func(op string, err error, good func(fs.FileInfo) bool) {
			if vfs.Code(err) == "ENOSYS" || !c.ok(op, err) {
				return
			}
			if info, err := fs.Stat(c.fsys, name); c.ok("Stat", err) && !good(info) {
				c.failf("after %s: %s", op, fs.FormatFileInfo(info))
			}
		}
		sameTime := func(info fs.FileInfo) bool { return info.ModTime().Equal(when) }
		changed("Chtimes", c.w.Chtimes(name, when, when), sameTime)
		changed("Chtimes with a zero time", c.w.Chtimes(name, when.Add(time.Hour), time.Time{}), sameTime)
		changed("Chmod", c.w.Chmod(name, 0o750), func(info fs.FileInfo) bool { return c.NoModes || info.Mode() == typ|0o750 })
		if uid := os.Getuid(); uid >= 0 {
			changed("Lchown", c.w.Lchown(name, uid, -1), func(info fs.FileInfo) bool {
				meta, ok := vfs.MetaOf(info)
				return !ok || int(meta.UID) == uid
			})
		}
	}
	c.sameTree()
	c.writeFile("a.txt", "later")
	c.ok("WriteFile", vfs.WriteFile(c.w, "private", nil, 0o600))
	if info, err := fs.Stat(c.fsys, "a.txt"); c.ok("Stat", err) && info.ModTime().Equal(when) {
		c.failf("a write leaves the time as it was")
	}
	if info, err := fs.Stat(c.fsys, "private"); c.ok("Stat", err) && !c.NoModes && info.Mode() != 0o600 {
		c.failf("a file made with mode 0600 has %v", info.Mode())
	}
}

func (c *checker) linkWrites() {
	c.refusesAll("ELOOP", "loop/x", "loop/x")
	for _, name := range []string{"a.txt", "a", "broken"} {
		c.fails("EEXIST", "Symlink", c.w.Symlink("x", name), "x", name)
	}
	c.fails("EEXIST", "Mkdir", c.w.Mkdir("broken", 0o755), "broken")
	c.fails("EEXIST", "OpenFile", c.tryOpen("broken", os.O_WRONLY|os.O_CREATE|os.O_EXCL), "broken")
	c.fails("ENOENT", "OpenFile", c.tryOpen("out", os.O_WRONLY|os.O_CREATE|os.O_TRUNC), "out")
	c.fails("EINVAL", "Rename", c.w.Rename("a", "to-sub/in"), "a", "to-sub/in")
	c.sameTree()

	c.writeFile("to-file", "through")
	c.holds("a.txt", "through")
	c.writeFile("broken", "mended")
	c.holds("missing", "mended")
	c.ok("Mkdir", c.w.Mkdir("to-sub/made", 0o755))
	c.ok("Symlink", c.w.Symlink("/a.txt", "to-sub/made/abs"))
	c.holds("a/sub/made/abs", "through")
	c.ok("Rename", c.w.Rename("to-sub/made/abs", "moved"))
	if target, err := fs.ReadLink(c.fsys, "moved"); c.ok("ReadLink", err) && target != "/a.txt" {
		c.failf("a link to /a.txt reads back as %q", target)
	}
	c.ok("Remove", c.w.Remove("to-file"))
	c.ok("RemoveAll", vfs.RemoveAll(c.w, "to-dir"))
	c.ok("Symlink", c.w.Symlink("../a", "void/in"))
	c.ok("RemoveAll", vfs.RemoveAll(c.w, "void"))
	c.holds("a.txt", "through")
	c.holds("a/b.txt", "beta")
}

func (c *checker) concurrentWrites() {
	const workers, rounds = 4, 8
	var wg sync.WaitGroup
	for i := range workers {
		wg.Go(func() {
			mine := fmt.Sprintf("void/shared/w%d", i)
			for round := range rounds {
				text := fmt.Sprint(i, round)
				c.writeFile(mine+".tmp", text)
				c.ok("Rename", c.w.Rename(mine+".tmp", mine))
				c.holds(mine, text)
				c.ok("AppendFile", vfs.AppendFile(c.w, "empty", []byte("x"), 0o644))
				_, err := fs.ReadDir(c.fsys, "void/shared")
				c.ok("ReadDir", err)
			}
		})
	}
	wg.Wait()
	c.lists("void/shared", "w0", "w1", "w2", "w3")
	c.holds("empty", strings.Repeat("x", workers*rounds))
}
