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
	"github.com/tameglob/tameglob/vfs"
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

// The walk reads no configuration, so the caller hands it git's settings.
func ExampleWalker_gitSettings() {
	repo := fstest.MapFS{
		".git/HEAD": {}, ".gitignore": {Data: []byte("!keep.swp\n")},
		"main.go": {}, "keep.swp": {}, "main.go.SWP": {},
		"theme/.git/HEAD": {}, "theme/style.css": {},
	}
	global, err := glob.CompileIgnoreFile("~/.config/git/ignore", []byte("*.swp\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	set, err := glob.CompileSet([]string{"**"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	w := expand.Walker{
		GitIgnore:  true,
		Git:        expand.GitConfig{ExcludesFile: global, IgnoreCase: true},
		SkipNested: true, // theme is a repository of its own
	}
	for entry, err := range w.Walk(context.Background(), repo, set, nil) {
		fmt.Println(entry.Path, err)
	}
	// Output:
	// keep.swp <nil>
	// main.go <nil>
	// theme <nil>
}

// The two largest logs. Only two entries are held, however many match.
func ExampleWalker_sort() {
	logs := fstest.MapFS{
		"boot.log": {Data: make([]byte, 20)}, "app/a.log": {Data: make([]byte, 10)}, "app/b.log": {Data: make([]byte, 30)},
	}
	set, err := glob.CompileSet([]string{"**/*.log"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	largest := expand.Walker{Sort: "-size", Limit: 2}
	for entry, err := range largest.Walk(context.Background(), logs, set, nil) {
		fmt.Println(entry.Path, err)
	}
	// Output:
	// app/b.log <nil>
	// boot.log <nil>
}

func ExampleHidden() {
	ctx := context.Background()

	// The patterns are as someone in lib would type them.
	hidden, err := expand.Hidden(ctx, project, []string{"*_test.go", "../gen"}, &tameglob.Options{Dir: "lib"})
	if err != nil {
		log.Fatal(err)
	}
	guest := vfs.Shadow(project, hidden.Match, nil)
	fmt.Println(expand.Glob(ctx, guest, "**/*.go", nil))
	// Output: [lib/a.go main.go] <nil>
}

// A walk of the real machine, by rules that the user typed.
func ExampleSystemPatterns() {
	machine, err := vfs.OpenMachine("")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = machine.Close() }()

	opts := &tameglob.Options{Dir: machine.Dir()}
	typed := []string{filepath.Join("..", "glob", "{doc,set}.go"), "!" + filepath.Join("..", "glob", "set.go")}
	rules, spell, err := expand.SystemPatterns(machine, typed, opts)
	if err != nil {
		panic(err)
	}
	set, err := glob.CompileSet(rules, opts)
	if err != nil {
		panic(err)
	}
	for entry, err := range expand.Walk(context.Background(), machine, set, opts) {
		fmt.Println(filepath.ToSlash(spell(entry.Path)), err) // spell gives backslashes on Windows
	}
	// Output: ../glob/doc.go <nil>
}
