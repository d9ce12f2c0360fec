package vfstest

import (
	"context"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"
	"testing/fstest"

	"github.com/tameglob/tameglob/vfs"
)

var invalidNames = []string{"", "/", "/a.txt", "..", "../a.txt", "a/../a.txt", "./a.txt", "a/", "a//b.txt", "a.txt\x00"}

func (c *checker) reads() {
	c.ok("fstest.TestFS", fstest.TestFS(c.fsys, slices.Collect(maps.Keys(c.tree))...))
	var wg sync.WaitGroup
	for range 3 {
		wg.Go(c.sameTree)
	}
	wg.Wait()

	c.unreadable("ENOENT", "missing")
	c.unreadable("ENOENT", "missing/x")
	c.unreadable("ENOENT", "a/b")
	c.unlistable("ENOTDIR", "a.txt")
	for _, name := range invalidNames {
		c.unreadable("EINVAL", name)
	}
	// An object store cannot afford to tell why a name below a file is missing.
	if _, err := fs.Stat(c.fsys, "a.txt/x"); c.ReadOnly && c.NoLinks && vfs.Code(err) == "ENOENT" {
		c.unreadable("ENOENT", "a.txt/x")
	} else {
		c.unreadable("ENOTDIR", "a.txt/x")
	}
	_, err := fs.ReadFile(c.fsys, "a")
	c.fails("EISDIR", "ReadFile", err, "a")

	if data, err := fs.ReadFile(c.fsys, "a.txt"); c.ok("ReadFile", err) {
		clear(data) // it is the caller's
		c.holds("a.txt", "alpha")
	}
	if !c.NoLinks && vfs.TraitsOf(c.fsys).NoLinks {
		c.failf("it is no fs.ReadLinkFS, or its traits say that it has no links")
	}
	view := vfs.WithContext(context.Background(), c.fsys)
	if interfaces(view) != interfaces(c.fsys) {
		c.failf("WithContext changes the optional interfaces")
	}
	if data, err := fs.ReadFile(view, "a.txt"); c.ok("ReadFile with a context", err) && string(data) != "alpha" {
		c.failf("with a context, a.txt holds %q", data)
	}
}

func interfaces(fsys fs.FS) (has [3]bool) {
	_, has[0] = fsys.(vfs.ListFS)
	_, has[1] = fsys.(vfs.WriteFS)
	_, has[2] = fsys.(fs.ReadLinkFS)
	return has
}

// below returns the types of the tree's files below dir, by relative name.
func (c *checker) below(dir string, deep bool) map[string]fs.FileMode {
	types := map[string]fs.FileMode{}
	for name, f := range c.tree {
		rel, ok := strings.CutPrefix(name, dir+"/")
		if (ok || dir == ".") && (deep || !strings.Contains(rel, "/")) {
			types[rel] = f.Mode.Type()
		}
	}
	return types
}

// sameTree checks that the file system holds the tree and nothing else.
func (c *checker) sameTree() {
	dirs := []string{"."}
	for name, f := range c.tree {
		if info, err := fs.Lstat(c.fsys, name); c.ok("Lstat", err) {
			if info.Mode().Type() != f.Mode.Type() || info.Name() != path.Base(name) {
				c.failf("Lstat(%q) describes %s", name, fs.FormatFileInfo(info))
			}
		}
		if f.Mode.IsDir() {
			dirs = append(dirs, name)
		} else if f.Mode.IsRegular() {
			c.holds(name, string(f.Data))
		}
	}
	for _, dir := range dirs {
		c.lists(dir, slices.Sorted(maps.Keys(c.below(dir, false)))...)
		for _, hint := range []vfs.ListHint{{}, {Deep: true}, {Prefix: "a"}, {Prefix: "a", Deep: true}, {Prefix: "%"}, {Prefix: "_"}} {
			c.listing(dir, hint)
		}
	}
}

func (c *checker) pages() {
	c.lists("wide", slices.Sorted(maps.Keys(c.below("wide", false)))...)
	for _, hint := range []vfs.ListHint{{}, {Deep: true}, {Prefix: "f1"}, {Prefix: "f1", Deep: true}, {Prefix: "g"}} {
		c.listing("wide", hint)
	}
	if l, err := vfs.List(c.fsys, "wide", vfs.ListHint{}); c.ok("List", err) {
		c.ok("Next", l.Next(new(vfs.Page)))
		c.ok("Close before the last page", l.Close())
	}
}

// list reads a whole listing, and checks the form of its pages.
func (c *checker) list(dir string, hint vfs.ListHint) (all []vfs.Entry, deep bool, err error) {
	l, err := vfs.List(c.fsys, dir, hint)
	if err != nil {
		return nil, false, err
	}
	defer func() { c.ok("Close of a listing", l.Close()) }()
	for n := 0; n < 10_000; n++ {
		// Next must overwrite all of this.
		page := vfs.Page{Entries: []vfs.Entry{{Name: "stale"}}, Last: true, Deep: !deep}
		if err := l.Next(&page); err != nil {
			return nil, false, err
		}
		if page.Deep && !hint.Deep || n > 0 && page.Deep != deep {
			c.failf("List(%q, %+v): page %d has Deep=%v", dir, hint, n, page.Deep)
		}
		if len(page.Entries) > 1050 {
			c.failf("List(%q, %+v): a page has %d entries", dir, hint, len(page.Entries))
		}
		if all, deep = append(all, page.Entries...), page.Deep; page.Last {
			return all, deep, nil
		}
	}
	c.failf("List(%q, %+v) does not end", dir, hint)
	return all, deep, nil
}

// listing checks a listing against the tree.
func (c *checker) listing(dir string, hint vfs.ListHint) {
	entries, deep, err := c.list(dir, hint)
	if !c.ok("List", err) {
		return
	}
	want, seen := c.below(dir, deep), map[string]bool{}
	for _, e := range entries {
		typ, ok := want[e.Name]
		switch {
		case !ok, seen[e.Name] && !deep:
			c.failf("List(%q, %+v) has %q, once too often", dir, hint, e.Name)
		case e.Type != typ && e.Type != fs.ModeIrregular, e.Info != nil && e.Info.Mode().Type() != typ:
			c.failf("List(%q, %+v) gives %q the wrong type", dir, hint, e.Name)
		case e.Info != nil && typ.IsRegular() && e.Info.Size() != int64(len(c.tree[path.Join(dir, e.Name)].Data)):
			c.failf("List(%q, %+v) gives %q the size %d", dir, hint, e.Name, e.Info.Size())
		}
		for name := e.Name; name != "." && name != "/"; name = path.Dir(name) {
			seen[name] = true
		}
	}
	for name := range want {
		if strings.HasPrefix(name, hint.Prefix) && !seen[name] {
			c.failf("List(%q, %+v) lacks %q", dir, hint, name)
			return
		}
	}
}

func (c *checker) links() {
	c.sameTree()
	for name, f := range c.tree {
		if f.Mode&fs.ModeSymlink == 0 {
			continue
		}
		if target, err := fs.ReadLink(c.fsys, name); c.ok("ReadLink", err) && target != string(f.Data) {
			c.failf("ReadLink(%q) = %q, want %q", name, target, f.Data)
		}
	}
	for name, want := range map[string]string{
		"to-file": "a.txt", "to-dir/b.txt": "a/b.txt", "a/up": "a.txt", "to-dir/up": "a.txt", "n40": "a.txt",
		"a/self/self/b.txt": "a/b.txt", "a/abs": "a/sub/c.txt", "physical": "a/b.txt",
	} {
		c.holds(name, string(c.tree[want].Data))
		if got, err := vfs.RealPath(c.fsys, name); c.ok("RealPath", err) && got != want {
			c.failf("RealPath(%q) = %q, want %q", name, got, want)
		}
		if info, err := fs.Stat(c.fsys, name); err == nil && info.Name() != path.Base(name) {
			c.failf("Stat(%q) has the name %q", name, info.Name())
		}
	}
	c.lists("to-sub", "c.txt")
	if target, err := fs.ReadLink(c.fsys, "to-dir/up"); c.ok("ReadLink", err) && target != "../a.txt" {
		c.failf("ReadLink through a link gives %q", target)
	}
	for name, code := range map[string]string{
		"broken": "ENOENT", "broken/x": "ENOENT", "out": "ENOENT", "a/out": "ENOENT",
		"loop": "ELOOP", "ping": "ELOOP", "loop/x": "ELOOP", "n41": "ELOOP",
		"file-slash": "ENOTDIR", "past-file": "ENOTDIR", "to-file/x": "ENOTDIR",
	} {
		c.unreadable(code, name)
	}
	c.unlistable("ENOTDIR", "to-file")
	for name, code := range map[string]string{"a.txt": "EINVAL", "a": "EINVAL", "missing": "ENOENT", "../to-file": "EINVAL"} {
		_, err := fs.ReadLink(c.fsys, name)
		c.fails(code, "ReadLink", err, name)
	}
}
