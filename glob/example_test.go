package glob_test

import (
	"fmt"
	"io/fs"
	"log"
	"testing/fstest"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
)

func ExampleMatch() {
	fmt.Println(glob.Match("src/**/!(*_test).{go,s}", "src/net/dial.go", nil))
	fmt.Println(glob.Match("**/*.yml", ".github/ci.yml", nil))
	fmt.Println(glob.Match("**/*.yml", ".github/ci.yml", &tameglob.Options{DotGlob: true}))
	// Output:
	// true <nil>
	// false <nil>
	// true <nil>
}

func ExamplePattern_Match() {
	p := glob.MustCompile("build/**", nil)
	fmt.Println(p.Match("build/out.o"), p.Match("build/"), p.Match("build"))
	// Output: true true false
}

func ExamplePattern_CanMatchBelow() {
	fsys := fstest.MapFS{"docs/a.md": {}, "vendor/b.md": {}}
	p := glob.MustCompile("docs/*.md", nil)
	err := fs.WalkDir(fsys, ".", func(path string, d fs.DirEntry, err error) error {
		if err == nil && d.IsDir() && !p.CanMatchBelow(path) {
			return fs.SkipDir
		}
		fmt.Println(path)
		return err
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// .
	// docs
	// docs/a.md
}

func ExampleSet_Decide() {
	set, err := glob.CompileSet([]string{"**/*.js", "!dist", "dist/keep.js"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, path := range []string{"app.js", "dist/app.js", "dist/keep.js"} {
		d, err := set.Decide(path, nil)
		fmt.Println(path, d.Included, d.Rule, d.Matching, err)
	}
	// Output:
	// app.js true 0 [0] <nil>
	// dist/app.js false 1 [0 1] <nil>
	// dist/keep.js true 2 [0 1 2] <nil>
}

func ExampleCompileIgnoreFile() {
	f, err := glob.CompileIgnoreFile(".gitignore", []byte("*.log\n/build/\n"), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(f.Decide("build/app", nil))
	// Output: {true .gitignore 2 /build/} <nil>
}

func ExampleEscape() {
	fmt.Println(glob.Escape("routes/[id]") + "/*.ts")
	// Output: routes/\[id\]/*.ts
}

func ExampleHasMeta() {
	fmt.Println(glob.HasMeta("*.go", nil), glob.HasMeta("{{name}}.go", nil))
	// Output: true false
}
