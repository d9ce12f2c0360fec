package vfs_test

import (
	"fmt"
	"io/fs"
	"log"
	"os"
	"path"
	"path/filepath"

	"github.com/tameglob/tameglob/vfs"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleHost() {
	dir, err := os.MkdirTemp("", "project")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	project, err := vfs.Host(dir)
	check(err)
	defer func() { check(project.Close()) }()

	check(project.WriteFile("src/main.go", []byte("package main"), 0o644))
	data, err := project.ReadFile("src/main.go")
	fmt.Println(string(data), err)
	_, err = project.ReadFile("../other")
	fmt.Println(vfs.Code(err), err)
	// Output:
	// package main <nil>
	// EINVAL open ../other: invalid argument
}

func ExampleNewMemory() {
	m := vfs.NewMemory(&vfs.MemoryOptions{MaxBytes: 8})
	check(m.WriteFile("notes/today", []byte("short"), 0o644))
	err := m.WriteFile("notes/today", []byte("far too long"), 0o644)
	fmt.Println(vfs.Code(err), err)
	data, _ := m.ReadFile("notes/today")
	fmt.Println(string(data))
	// Output:
	// ENOSPC write notes/today: no space left under the cap of 8 bytes
	// short
}

func ExampleOverlay() {
	project, err := vfs.MemoryFrom(map[string]string{"README": "hello", "old/file": ""}, nil)
	check(err)
	draft := vfs.Overlay(project, nil)
	check(vfs.AppendFile(draft, "README", []byte(", world"), 0o644))
	check(draft.RemoveAll("old"))

	for _, fsys := range []fs.FS{draft, project} {
		data, _ := fs.ReadFile(fsys, "README")
		old, _ := vfs.Exists(fsys, "old")
		fmt.Println(string(data), old)
	}
	// Output:
	// hello, world false
	// hello true
}

func ExampleMounts() {
	library, err := vfs.MemoryFrom(map[string]string{"header.md": "", "footer.md": ""}, nil)
	check(err)
	ns := vfs.NewMounts(nil)
	check(ns.Mount("/project", vfs.NewMemory(nil)))
	check(ns.Mount("/usr/lib", vfs.ReadOnly(library)))
	check(ns.WriteFile("project/header.md", nil, 0o644))

	fmt.Println(vfs.Lookup(ns, "header.md", "/project", "/usr/lib"))
	fmt.Println(vfs.Lookup(ns, "footer.md", "/project", "/usr/lib"))
	fmt.Println(vfs.Code(ns.Remove("usr/lib/footer.md")))
	fmt.Println(vfs.Code(ns.Rename("project/header.md", "usr/lib/x")))
	// Output:
	// project/header.md <nil>
	// usr/lib/footer.md <nil>
	// EROFS
	// EXDEV
}

func ExampleShadow() {
	project, err := vfs.MemoryFrom(map[string]string{"app/.env": "TOKEN=1", "app/main.go": ""}, nil)
	check(err)
	guest := vfs.Shadow(project, func(name string) bool { return path.Base(name) == ".env" }, nil)

	fmt.Println(guest.ReadDir("app"))
	check(guest.Symlink("app/.env", "peek"))
	_, err = guest.ReadFile("peek")
	fmt.Println(vfs.Code(err))
	fmt.Println(vfs.Code(guest.Rename("app", "moved")))
	// Output:
	// [- main.go] <nil>
	// ENOENT
	// EACCES
}

func ExampleHook() {
	logged := vfs.Hook(vfs.NewMemory(nil), vfs.Hooks{
		After: func(op vfs.Op, err error) { fmt.Printf("%s %s [%s]\n", op.Kind, op.Name, vfs.Code(err)) },
	})
	check(logged.Symlink("target", "link"))
	_, _ = logged.ReadFile("link")
	// Output:
	// symlink link []
	// read target [ENOENT]
}

func ExampleGuard() {
	const readOnly = vfs.CanRead | vfs.CanList
	// A Guard caps no sizes. On a Host, call SetMaxReadBytes.
	project := vfs.NewMemory(&vfs.MemoryOptions{MaxBytes: 64 << 20, MaxEntries: 10_000})
	guest, err := vfs.Guard(project, map[string]vfs.Access{
		"/":    readOnly,
		"/out": readOnly | vfs.CanWrite,
	})
	check(err)
	fmt.Println(guest.WriteFile("out/report", nil, 0o644))
	fmt.Println(vfs.Code(guest.WriteFile("main.go", nil, 0o644)))
	fmt.Println(vfs.Code(vfs.Truncate(guest, "out/report", 1<<40)))
	// Output:
	// <nil>
	// EACCES
	// ENOSPC
}

func ExampleOverlay_draft() {
	project := vfs.NewMemory(nil)
	draft := vfs.Overlay(project, nil)
	check(draft.WriteFile("notes/today", []byte("hello"), 0o644))
	fmt.Println(vfs.Exists(draft, "notes/today"))
	fmt.Println(vfs.Exists(project, "notes/today"))
	// Output:
	// true <nil>
	// false <nil>
}

func ExampleAllowed() {
	project, err := vfs.MemoryFrom(map[string]string{"main.go": ""}, nil)
	check(err)
	fmt.Println(vfs.Allowed(vfs.ReadOnly(project), "main.go", vfs.CanRead))
	fmt.Println(vfs.Code(vfs.Allowed(vfs.ReadOnly(project), "main.go", vfs.CanWrite)))
	// Output:
	// <nil>
	// EROFS
}

func ExampleLocate() {
	project, err := vfs.MemoryFrom(map[string]string{"src/deep/": "", "src/m.c": ""}, nil)
	check(err)
	check(project.Symlink("src/deep", "lnk"))
	fmt.Println(vfs.Locate(project, "/", "lnk/../m.c", true))
	fmt.Println(vfs.Clean("/", "lnk/../m.c"))
	// Output:
	// src/m.c <nil>
	// m.c <nil>
}

func ExampleHostPath() {
	dir, err := os.MkdirTemp("", "project")
	check(err)
	defer func() { check(os.RemoveAll(dir)) }()
	project, err := vfs.Host(dir)
	check(err)
	defer func() { check(project.Close()) }()
	ns := vfs.NewMounts(nil)
	check(ns.Mount("/project", project))

	onDisk, err := vfs.HostPath(ns, "project/main.go")
	fmt.Println(filepath.IsAbs(onDisk), filepath.Base(onDisk), err)
	fmt.Println(vfs.FromHostPath(ns, onDisk))
	// Output:
	// true main.go <nil>
	// project/main.go <nil>
}

func ExampleClean() {
	fmt.Println(vfs.Clean("/home/user", "../../../etc//hosts"))
	fmt.Println(vfs.Clean("/home/user", "./notes/"))
	_, err := vfs.CleanKey("../secret")
	fmt.Println(err)
	// Output:
	// etc/hosts <nil>
	// home/user/notes <nil>
	// clean ../secret: path climbs out of its root
}
