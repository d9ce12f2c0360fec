package archive_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"testing/fstest"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/vfs/archive"
)

// download stands for the body of an HTTP response: a repository's tarball.
func download() io.Reader {
	var body bytes.Buffer
	z := gzip.NewWriter(&body)
	w := tar.NewWriter(z)
	err := w.AddFS(fstest.MapFS{
		"site-1.0/README.md":     {Data: []byte("# Site\n")},
		"site-1.0/docs/intro.md": {Data: []byte("Welcome\n")},
		"site-1.0/logo.svg":      {Data: []byte("<svg/>")},
	})
	if err := errors.Join(err, w.Close(), z.Close()); err != nil {
		log.Fatal(err)
	}
	return &body
}

func ExampleRead() {
	ctx := context.Background()
	fsys, err := archive.Read(ctx, download(), &archive.Options{StripTop: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(expand.Glob(ctx, fsys, "**/*.md", nil))
	// Output: [README.md docs/intro.md] <nil>
}

func ExampleOptions() {
	_, err := archive.Read(context.Background(), download(), &archive.Options{MaxArchiveBytes: 10})
	fmt.Println(errors.Is(err, tameglob.ErrLimit))
	fmt.Println(err)
	// Output:
	// true
	// limit MaxArchiveBytes (10) exceeded at "site-1.0/docs/intro.md"
}

// Listing needs no contents, and an archive of any size then takes little memory.
func ExampleSelection() {
	fsys, err := archive.Read(context.Background(), download(), &archive.Options{
		StripTop: true,
		Contents: &archive.Selection{Keep: func(name string) bool { return name == "README.md" }},
	})
	if err != nil {
		log.Fatal(err)
	}
	readme, err := fsys.ReadFile("README.md")
	fmt.Printf("%q %v\n", readme, err)
	if info, err := fsys.Stat("logo.svg"); err == nil {
		fmt.Println(info.Size())
	}
	_, err = fsys.ReadFile("logo.svg")
	fmt.Println(err)
	// Output:
	// "# Site\n" <nil>
	// 6
	// open logo.svg: the contents were skipped when the archive was read
}
