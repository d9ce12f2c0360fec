package vfs_test

import (
	"fmt"
	"log"

	"github.com/tameglob/tameglob/vfs"
)

// A search has found build/key, and then build was swapped for a link.
func ExampleNoFollow() {
	fsys, err := vfs.MemoryFrom(map[string]string{"secrets/key": "..."}, nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := fsys.Symlink("secrets", "build"); err != nil {
		log.Fatal(err)
	}
	fmt.Println(vfs.Code(vfs.NoFollow(fsys).Remove("build/key")))
	fmt.Println(vfs.Exists(fsys, "secrets/key"))
	// Output:
	// ELOOP
	// true <nil>
}
