package vfs_test

import (
	"fmt"
	"io/fs"
	"log"
	"os"
	"path"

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
	guest, err := vfs.Guard(vfs.NewMemory(nil), map[string]vfs.Access{
		"/":    readOnly,
		"/out": readOnly | vfs.CanWrite,
	})
	check(err)
	fmt.Println(guest.WriteFile("out/report", nil, 0o644))
	fmt.Println(vfs.Code(guest.WriteFile("main.go", nil, 0o644)))
	// Output:
	// <nil>
	// EACCES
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
