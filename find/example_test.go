package find_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"strings"
	"testing/fstest"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/vfs"
)

var project = fstest.MapFS{
	"main.go":           {Data: []byte("package main\n")},
	"lib/lib.go":        {Data: []byte("package lib\n")},
	"lib/lib_test.go":   {},
	"vendor/dep/dep.go": {},
}

func Example() {
	args := []string{".", "-name", "vendor", "-prune", "-o", "-name", "*.go", "-printf", `%3s %p\n`}
	command, err := find.Compile(args, nil)
	if err != nil {
		log.Fatal(err)
	}
	if err := command.Run(context.Background(), project, find.Env{Stdout: os.Stdout}); err != nil {
		log.Fatal(err)
	}
	// Output:
	//  13 ./main.go
	//  12 ./lib/lib.go
	//   0 ./lib/lib_test.go
}

func ExampleCompile_error() {
	_, err := find.Compile([]string{".", "-maxdepth", "two"}, nil)
	fmt.Println(err)
	// Output: "-maxdepth": bad argument "two": want a number of levels, 0 or more
}

func ExampleCommand_Run_delete() {
	fsys, err := vfs.MemoryFrom(map[string]string{"out/a/a.o": "x", "out/b/keep": "x"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	command, err := find.Compile([]string{"out", "(", "-name", "*.o", "-o", "-empty", ")", "-delete", "-print"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(command.Run(context.Background(), vfs.ReadOnly(fsys), find.Env{}))
	fmt.Println(command.Run(context.Background(), fsys, find.Env{Stdout: os.Stdout}))
	// Output:
	// "-delete": unsupported: the file system is read-only
	// out/a/a.o
	// out/a
	// <nil>
}

func ExampleCommand_Run_failures() {
	opts := &tameglob.Options{OnError: func(path string, _ error) error {
		fmt.Println("cannot read", path)
		return nil
	}}
	command, err := find.Compile([]string{"docs", "main.go"}, opts)
	if err != nil {
		log.Fatal(err)
	}
	err = command.Run(context.Background(), project, find.Env{Stdout: os.Stdout})
	fmt.Println(errors.Is(err, find.ErrIncomplete))
	// Output:
	// cannot read docs
	// main.go
	// true
}

func ExampleEnv_exec() {
	command, err := find.Compile([]string{"lib", "-type", "f", "-exec", "gofmt", "-l", "{}", "+"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	env := find.Env{Exec: func(_ context.Context, dir string, argv []string) (bool, error) {
		fmt.Println(dir, argv) // a sandbox would run its own gofmt
		return true, nil
	}}
	if err := command.Run(context.Background(), project, env); err != nil {
		log.Fatal(err)
	}
	// Output: . [gofmt -l lib/lib.go lib/lib_test.go]
}

func ExampleEnv_print() {
	command, err := find.Compile([]string{"-glob", "{.,lib}/!(*_test).go"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	var paths []string
	err = command.Run(context.Background(), project, find.Env{Print: func(path string, _ fs.FileMode) error {
		paths = append(paths, path)
		return nil
	}})
	fmt.Println(paths, err)
	// Output: [./main.go ./lib/lib.go] <nil>
}

func ExampleEnv_confirm() {
	command, err := find.Compile([]string{"lib", "-type", "f", "-ok", "rm", "{}", ";"}, nil)
	if err != nil {
		log.Fatal(err)
	}
	env := find.Env{
		Confirm: func(_ context.Context, path string, _ []string) (bool, error) {
			return strings.HasSuffix(path, "_test.go"), nil // a shell would ask its user
		},
		Exec: func(_ context.Context, _ string, argv []string) (bool, error) {
			fmt.Println(argv)
			return true, nil
		},
	}
	if err := command.Run(context.Background(), project, env); err != nil {
		log.Fatal(err)
	}
	// Output: [rm lib/lib_test.go]
}

func ExampleCommand_Writes() {
	for _, args := range [][]string{{"-name", "-delete"}, {"-fprint", "list"}, {"-exec", "rm", "{}", "+"}} {
		command, err := find.Compile(args, nil)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(args, command.Writes(), command.Uses("-exec", "-execdir", "-ok", "-okdir"))
	}
	// Output:
	// [-name -delete] false false
	// [-fprint list] true false
	// [-exec rm {} +] false true
}
