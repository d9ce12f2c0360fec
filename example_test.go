package tameglob_test

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"sync"
	"testing/fstest"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/vfs"
)

func ExampleOptions_Set() {
	var opts tameglob.Options
	fmt.Println(opts.Set("dotglob", true), opts.Set("globstar", false)) // shopt -s dotglob; shopt -u globstar
	fmt.Println(opts.DotGlob, opts.NoGlobStar)
	// Output:
	// <nil> <nil>
	// true true
}

func ExampleOptions_Get() {
	opts := &tameglob.Options{NoGlobStar: true}
	fmt.Println(opts.Get("globstar")) // shopt globstar
	fmt.Println(opts.Get("extglob"))
	// Output:
	// false <nil>
	// true <nil>
}

func ExampleBudget() {
	fsys := fstest.MapFS{"a/1": {}, "b/2": {}}
	opts := &tameglob.Options{Budget: tameglob.NewBudget(tameglob.Limits{MaxGlobOperations: 5})}
	for range 2 {
		paths, err := expand.Glob(context.Background(), fsys, "*/*", opts)
		fmt.Println(paths, errors.Is(err, tameglob.ErrLimit), opts.Budget.Used(tameglob.MaxGlobOperations))
	}
	// Output:
	// [a/1 b/2] false 3
	// [a/1] true 5
}

// A tree of 100 directories is too much for 20 operations, unless it earns them back.
func ExampleBudget_LetEarn() {
	fsys := fstest.MapFS{}
	for i := range 100 {
		fsys[fmt.Sprintf("dir%d/main.go", i)] = &fstest.MapFile{}
	}
	limits := tameglob.Limits{MaxGlobOperations: 20}

	_, err := expand.Glob(context.Background(), fsys, "**/*.go", &tameglob.Options{Limits: limits})
	fmt.Println(errors.Is(err, tameglob.ErrLimit))

	budget := tameglob.NewBudget(limits).LetEarn(tameglob.MaxGlobOperations, tameglob.MaxMatchSteps)
	paths, err := expand.Glob(context.Background(), fsys, "**/*.go", &tameglob.Options{Budget: budget})
	fmt.Println(len(paths), err)
	// Output:
	// true
	// 100 <nil>
}

func ExampleLimitError() {
	_, err := expand.Words(context.Background(), fstest.MapFS{}, []string{"{1..9999999}"}, nil)
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
		fmt.Println(limit.Limit, limit.Value, limit.Path)
	}
	// Output: MaxBraceWords 100000 {1..9999999}
}

// A guest works on a real project that it cannot change, with its secrets
// hidden, every access logged, and one budget for its whole script.
func Example_sandbox() {
	dir := must(os.MkdirTemp("", "project"))
	defer func() { check(os.RemoveAll(dir)) }()
	check(os.CopyFS(dir, fstest.MapFS{"main.js": {}, ".env": {}, ".npmrc": {}, "node_modules/host-only/index.js": {}}))
	library := fstest.MapFS{"util.js": {}}

	host := must(vfs.Host(dir))
	defer func() { check(host.Close()) }()
	scratch := func() *vfs.Memory { return vfs.NewMemory(&vfs.MemoryOptions{MaxBytes: 64 << 20, MaxEntries: 10_000}) }
	project := vfs.Overlay(host, &vfs.OverlayOptions{Upper: scratch()})
	project = vfs.Shadow(project, glob.MustCompile("**/.env", &tameglob.Options{DotGlob: true}).Match, nil)
	project = vfs.Shadow(project, vfs.Paths("node_modules"), &vfs.ShadowOptions{Private: scratch()})

	mounts := vfs.NewMounts(nil)
	check(mounts.Mount("/project", project))
	check(mounts.Mount("/lib", vfs.ReadOnly(library)))
	check(mounts.Mount("/tmp", scratch()))

	var mu sync.Mutex // a walk may list several directories at once
	var accesses []string
	guest := vfs.Hook(mounts, vfs.Hooks{After: func(op vfs.Op, err error) {
		mu.Lock()
		defer mu.Unlock()
		accesses = append(accesses, fmt.Sprint(op.Kind, " ", op.Name, " ", vfs.Code(err)))
	}})

	_, err := fs.ReadFile(guest, "project/.env")
	fmt.Println(vfs.Code(err), vfs.Code(vfs.WriteFile(guest, "lib/util.js", nil, 0o644)))
	fmt.Println(accesses)
	check(vfs.WriteFile(guest, "project/new.js", nil, 0o644))
	check(vfs.WriteFile(guest, "project/node_modules/mine/index.js", nil, 0o644))
	check(vfs.WriteFile(guest, "tmp/log", nil, 0o644))

	opts := &tameglob.Options{Dir: "/project", Budget: tameglob.NewBudget(tameglob.Limits{MaxGlobOperations: 1000})}
	for _, line := range [][]string{{"node", "**/*.js"}, {"cat", ".*"}, {"ls", "/{lib,tmp}/*"}} {
		fmt.Println(must(expand.Words(context.Background(), guest, line, opts)))
	}
	_, err = os.Stat(filepath.Join(dir, "new.js"))
	fmt.Println("on the disk:", vfs.Code(err))
	// Output:
	// ENOENT EROFS
	// [read project/.env ENOENT write lib/util.js EROFS]
	// [node main.js new.js node_modules/mine/index.js]
	// [cat .npmrc]
	// [ls /lib/util.js /tmp/log]
	// on the disk: ENOENT
}

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
