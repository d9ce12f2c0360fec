package expand_test

import (
	"context"
	"fmt"
	"io/fs"
	"log"
	"path/filepath"
	"testing/fstest"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
)

// project stands for any fs.FS. For a real directory, use vfs.Host.
var project = fstest.MapFS{
	".gitignore": {Data: []byte("/gen/\n")}, "main.go": {}, "gen/api.go": {}, "lib/a.go": {}, "lib/a_test.go": {},
}

func ExampleGlob() {
	fmt.Println(expand.Glob(context.Background(), project, "**/!(*_test).go", nil))
	// Output: [gen/api.go lib/a.go main.go] <nil>
}

func ExampleOS() {
	// The tests of this package run in its own directory.
	paths, err := expand.OS(context.Background(), "../glob/{doc,set}.*", nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range paths {
		fmt.Println(filepath.ToSlash(path))
	}
	// Output:
	// ../glob/doc.go
	// ../glob/set.go
}

func ExampleWords() {
	opts := &tameglob.Options{Dir: "lib"}
	fmt.Println(expand.Words(context.Background(), project, []string{"cp", "../*/", "*.{go,c}", `\*`}, opts))
	// Output: [cp ../gen/ ../lib/ a.go a_test.go *.c *] <nil>
}

func ExampleFields() {
	// What a shell has made of: dir=lib; grep "a*" "$dir"/*.go
	fields := [][]expand.Part{
		{{Text: "grep"}},
		{{Text: "a*", Quoted: true}},
		{{Text: "lib", Quoted: true}, {Text: "/*.go"}},
	}
	fmt.Println(expand.Fields(context.Background(), project, fields, nil))
	// Output: [grep a* lib/a.go lib/a_test.go] <nil>
}

func ExampleWalk() {
	set, err := glob.CompileSet([]string{"**", "!**/*_test.go"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for entry, err := range expand.Walk(context.Background(), project, set, nil) {
		if err != nil {
			log.Fatal(err)
		}
		if fmt.Println(entry.Path); entry.Name() == "gen" {
			entry.SkipDir()
		}
	}
	// Output:
	// gen
	// lib
	// main.go
	// lib/a.go
}

func ExampleWalker() {
	set, err := glob.CompileSet([]string{"**"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	w := expand.Walker{GitIgnore: true, Types: []fs.FileMode{0}} // regular files
	for entry, err := range w.Walk(context.Background(), project, set, nil) {
		fmt.Println(entry.Path, err)
	}
	fmt.Println(w.Ignored(context.Background(), project, "gen/api.go", nil))
	// Output:
	// main.go <nil>
	// lib/a.go <nil>
	// lib/a_test.go <nil>
	// {true .gitignore 1 /gen/} <nil>
}
