package vfstest_test

import (
	"fmt"
	"io/fs"
	"path"
	"syscall"
	"testing/fstest"
	"time"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/vfstest"
)

// table is a back end on a key-value store. A key is the name of a file, or of a
// directory with a slash after it.
type table map[string]string

func (t table) Open(name string) (fs.File, error) {
	if !vfs.ValidName(name) {
		return nil, &fs.PathError{Op: "open", Path: name, Err: fs.ErrInvalid}
	}
	// Fetch the row and its children, and let a Memory make the open file.
	rows := map[string]string{}
	for key, value := range t {
		if file := path.Clean(key); file == name || path.Dir(file) == name {
			rows[key] = value
		}
	}
	if len(rows) == 0 && name != "." {
		return nil, &fs.PathError{Op: "open", Path: name, Err: syscall.ENOENT}
	}
	m, err := vfs.MemoryFrom(rows, &vfs.MemoryOptions{Now: func() time.Time { return time.Unix(0, 0) }})
	if err != nil {
		return nil, err
	}
	return m.Open(name)
}

// A back end of one's own needs only Open. An overlay makes it writable.
func Example() {
	fmt.Println(vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) {
		t := table{}
		for name, file := range tree {
			if file.Mode.IsDir() {
				name += "/"
			}
			t[name] = string(file.Data)
		}
		return t, nil
	}, &vfstest.Options{ReadOnly: true, NoLinks: true}))

	draft := vfs.Overlay(table{"motd": "hello"}, nil)
	fmt.Println(vfs.AppendFile(draft, "motd", []byte("!"), 0o644))
	data, _ := draft.ReadFile("motd")
	fmt.Println(string(data))
	// Output:
	// <nil>
	// <nil>
	// hello!
}

func ExampleTestFS() {
	err := vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) {
		m := vfs.NewMemory(nil)
		return m, vfs.Copy(m, ".", tree, ".")
	}, nil)
	fmt.Println(err)
	// Output: <nil>
}
