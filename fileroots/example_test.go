package fileroots_test

import (
	"archive/tar"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing/fstest"

	"github.com/tameglob/tameglob/fileroots"
	"github.com/tameglob/tameglob/vfs/archive"
)

var project = fstest.MapFS{
	"content/index.md":      {Data: []byte("# Home")},
	"content/.draft.md":     {},
	"content/blog/first.md": {},
	"partials/head.html":    {Data: []byte("<head>")},
	"secret.md":             {},
}

func ExampleRoots_Scan() {
	roots, err := fileroots.New([]fileroots.Root{
		{Namespace: "site", FS: project, Dir: "content"},
		{Namespace: "theme", FS: project, Dir: "partials", Patterns: []string{"*.html"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	files, err := roots.Scan(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, file := range files {
		fmt.Println(file)
	}
	// Output:
	// site:blog/first.md
	// site:index.md
	// theme:head.html
}

func ExampleRoots_Resolve() {
	ctx := context.Background()
	roots, err := fileroots.New([]fileroots.Root{{Namespace: "site", FS: project, Dir: "content"}})
	if err != nil {
		log.Fatal(err)
	}
	for _, reference := range []string{"site:index.md", "site:../secret.md", "blog:first.md"} {
		file, err := roots.Resolve(ctx, reference, nil)
		if err != nil {
			fmt.Println(err)
			continue
		}
		text, err := file.ReadFile(ctx)
		fmt.Println(string(text), err)
	}
	// Output:
	// # Home <nil>
	// root "site": clean ../secret.md: path climbs out of its root
	// unknown namespace "blog" in "blog:first.md"; the namespaces are "site"
}

func ExampleMerge() {
	user := []fileroots.Root{{Namespace: "theme", FS: project, Dir: "partials"}}
	plugins := []fileroots.Root{
		{Namespace: "theme", FS: fstest.MapFS{}, Plugin: "plain-theme"},
		{Namespace: "icons", FS: fstest.MapFS{}, Plugin: "icon-pack"},
	}
	merged, warnings, err := fileroots.Merge(user, plugins)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(warnings[0])
	roots, err := fileroots.New(merged, "builtin")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(roots.Namespaces())
	// Output:
	// root "theme" of plugin "plain-theme" is replaced by the user's, in "partials"
	// [icons theme]
}

// A repository's tarball goes from the network to memory to roots. No disk is
// touched.
func Example_fetchThenBuild() {
	server := httptest.NewServer(http.HandlerFunc(serveTarball))
	defer server.Close()
	if err := build(context.Background(), server.URL+"/site-1.0.tar.gz"); err != nil {
		fmt.Println(err)
	}
	// Output:
	// site:blog/first.md: 0 bytes
	// site:index.md: 6 bytes
}

func build(ctx context.Context, url string) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return errors.New(response.Status)
	}
	tree, err := archive.Read(ctx, response.Body, &archive.Options{StripTop: true})
	if err != nil {
		return err
	}
	roots, err := fileroots.New([]fileroots.Root{{Namespace: "site", FS: tree, Dir: "content"}})
	if err != nil {
		return err
	}
	files, err := roots.Scan(ctx, nil)
	if err != nil {
		return err
	}
	for _, file := range files {
		text, err := file.ReadFile(ctx)
		if err != nil {
			return err
		}
		fmt.Printf("%v: %d bytes\n", file, len(text))
	}
	return nil
}

// serveTarball sends the project below one top directory, as code hosts do.
func serveTarball(w http.ResponseWriter, _ *http.Request) {
	release := fstest.MapFS{}
	for name, file := range project {
		release["site-1.0/"+name] = file
	}
	compressed := gzip.NewWriter(w)
	tarball := tar.NewWriter(compressed)
	if err := errors.Join(tarball.AddFS(release), tarball.Close(), compressed.Close()); err != nil {
		log.Print(err)
	}
}
