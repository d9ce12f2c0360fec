// Command stored is the program of .ci/check-stored, which builds it against a
// released commit and against the checkout. So it uses only released names.
//
//	stored write FILE  makes a database with every kind of thing in it
//	stored check FILE  compares it with the same things in a vfs.Memory
//	stored dump FILE   prints all that can be read of it, inodes and times too
//	stored edit FILE   changes it, and compares it again
package main

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	_ "github.com/ncruces/go-sqlite3/driver"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: stored write|check|dump|edit FILE")
	}
	command, open, access := os.Args[1], agentfs.Open, agentfs.ReadOnly
	switch command {
	case "write":
		open, access = agentfs.Create, agentfs.ReadWriteCreate
	case "edit":
		access = agentfs.ReadWrite
	}
	db := must(sql.Open("sqlite3", agentfs.DSN(os.Args[2], access)+"&_pragma=synchronous(off)"))
	stored := must(open(context.Background(), db, nil))
	memory := vfs.NewMemory(nil)
	fill(memory)
	switch command {
	case "write":
		fill(stored)
	case "dump":
		fmt.Println(strings.Join(describe(stored, true), "\n"))
	case "edit":
		edit(stored)
		edit(memory)
		fallthrough
	default:
		got, want := describe(stored, false), describe(memory, false)
		for i := range min(len(got), len(want)) {
			if got[i] != want[i] {
				log.Fatalf("read %s\nwant %s", got[i], want[i])
			}
		}
		if !slices.Equal(got, want) {
			log.Fatalf("read %d names, want %d", len(got), len(want))
		}
		fmt.Println(command+":", len(got), "names are as they were written")
	}
	check(db.Close())
}

type store interface {
	vfs.WriteFS
	WriteFile(name string, data []byte, perm fs.FileMode) error
	RemoveAll(name string) error
}

func fill(f store) {
	const chunk = 4096
	for _, size := range []int{0, 1, chunk - 1, chunk, chunk + 1, 300 * chunk} {
		data := make([]byte, size)
		for i := range data {
			data[i] = byte(i % 251) // a prime, so that no two chunks are alike
		}
		check(f.WriteFile(fmt.Sprint("sizes/", size), data, 0o644))
	}
	for _, name := range []string{".dot", "é 日本", "caf\xe9", "it's 100%", "a\nb", `back\slash`, "A", "a", "007", strings.Repeat("n", 1023)} {
		check(f.WriteFile("names/"+name, []byte(name), 0o600))
	}
	for i := range 1100 { // more than a page of a listing
		check(f.WriteFile(fmt.Sprint("many/", i), nil, 0o644))
	}
	check(f.WriteFile(strings.Repeat("deep/", 60)+"file", []byte("deep"), 0o755))
	for name, target := range map[string]string{
		"relative": "sizes/1", "absolute": "/names", "broken": "none", "loop": "loop", "out": "../x", "long": strings.Repeat("t", 4095),
	} {
		check(f.Symlink(target, name))
	}
	check(errors.Join(
		f.Mkdir("empty", 0o700), f.Mkdir("sticky", 0o777), f.Chmod("sticky", fs.ModeSticky|fs.ModeSetgid|0o777),
		f.Link("sizes/4097", "hard"), f.Link("relative", "hard-link"),
		f.Chmod("hard", fs.ModeSetuid|0o750), f.Lchown("hard", 12, 34), f.Lchown("broken", 65534, 1<<31-1),
		f.WriteFile("grown", []byte("head"), 0o644), vfs.Truncate(f, "grown", 3*chunk), vfs.AppendFile(f, "grown", []byte("tail"), 0),
		f.WriteFile("shrunk", make([]byte, 3*chunk), 0o644), vfs.Truncate(f, "shrunk", chunk+5),
		f.WriteFile("old/d/f", []byte("moved"), 0o644), f.Rename("old/d", "moved"), f.RemoveAll("old"),
		f.WriteFile("dated/past", nil, 0o644), f.Chtimes("dated/past", time.Unix(-5, 1), time.Unix(-1e9, 999_999_999)),
		f.Mkdir("dated/future", 0o755), f.Chtimes("dated/future", time.Unix(1<<33, 0), time.Unix(1<<34, 7)),
	))
}

func edit(f store) {
	check(errors.Join(
		f.RemoveAll("many"), f.Remove("sizes/4097"), f.Rename("names", "empty"), f.Mkdir("moved/new", 0o755),
		vfs.AppendFile(f, "hard", []byte("more"), 0), f.WriteFile("relative", []byte("through a link"), 0),
	))
}

// describe returns a line for each name. Without all, it leaves out what differs
// between two stores of the same tree.
func describe(f fs.FS, all bool) (lines []string) {
	check(fs.WalkDir(f, ".", func(name string, _ fs.DirEntry, err error) error {
		check(err)
		info := must(fs.Lstat(f, name))
		meta, _ := vfs.MetaOf(info)
		line := fmt.Sprintf("%q %v", name, info.Mode())
		switch info.Mode().Type() {
		case fs.ModeSymlink:
			line += fmt.Sprintf(" %d %d %q", meta.Nlink, info.Size(), must(fs.ReadLink(f, name)))
		case 0:
			line += fmt.Sprintf(" %d %d %x", meta.Nlink, info.Size(), sha256.Sum256(must(fs.ReadFile(f, name))))
		}
		if all || name == "hard" || name == "broken" {
			line += fmt.Sprint(" ", meta.UID, meta.GID)
		}
		if all || strings.HasPrefix(name, "dated/") {
			line += fmt.Sprint(" ", meta.Atime.UTC(), info.ModTime().UTC())
		}
		if all {
			line += fmt.Sprint(" ", meta.Ino, meta.Nlink, meta.Blocks, meta.Ctime.UTC())
		}
		lines = append(lines, line)
		return nil
	}))
	return lines
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
