package main

import (
	"context"
	"io/fs"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/charlievieth/fastwalk"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/vfs"
)

const walkPattern, walkSuffix = "**/*.go", ".go"

func globbing(fsys fs.FS, opts *tameglob.Options) runner {
	return func() func() []string {
		paths := must(expand.Glob(context.Background(), fsys, walkPattern, opts))
		return func() []string { return paths } // it must be sorted already
	}
}

func doublestarGlobbing(fsys fs.FS) runner {
	return func() func() []string {
		return visible(must(doublestar.Glob(fsys, walkPattern, doublestar.WithNoFollow())))
	}
}

func fastwalking(root string) runner {
	return func() func() []string {
		var mu sync.Mutex
		var paths []string
		check(fastwalk.Walk(nil, root, func(path string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(path, walkSuffix) {
				mu.Lock()
				paths = append(paths, path[len(root)+1:])
				mu.Unlock()
			}
			return err
		}))
		slices.Sort(paths)
		return visible(paths)
	}
}

// slowFS takes a fixed time for each listing.
type slowFS struct{ fs.ReadDirFS }

func (s slowFS) ReadDir(name string) ([]fs.DirEntry, error) {
	time.Sleep(5 * time.Millisecond)
	return s.ReadDirFS.ReadDir(name)
}

func (b *bench) walk() {
	host := must(vfs.Host(b.tree))
	defer func() { check(host.Close()) }()
	memory := vfs.NewMemory(nil)
	for _, name := range b.entries {
		if b.isDir[name] {
			check(memory.Mkdir(name, 0o755))
		} else {
			check(vfs.WriteFile(memory, name, nil, 0o644))
		}
	}
	table("`expand.Glob` of "+code(walkPattern), "On", "tameglob", "Peer", "Its time", "Speed")
	compare := func(on string, ours float64, peer string, theirs float64) {
		row(on, ms(ours), peer, ms(theirs), times(theirs/ours))
	}
	dirFS := os.DirFS(b.tree)
	t := race("host", 3*b.rounds, globbing(host, nil), doublestarGlobbing(dirFS), fastwalking(b.tree), bareCalls(b.tree), globbing(dirFS, nil))
	compare("`vfs.Host`", t[0], "doublestar on `os.DirFS`", t[1])
	compare("`vfs.Host`", t[0], "fastwalk, a suffix test and a sort", t[2])
	compare("`vfs.Host`", t[0], "bare system calls on all cores, unsorted", t[3])
	compare("`os.DirFS`", t[4], "doublestar", t[1])
	t = race("memory", b.rounds, globbing(memory, nil), doublestarGlobbing(memory))
	compare("`vfs.Memory`", t[0], "doublestar", t[1])
	t = race("slow", 1, globbing(slowFS{memory}, &tameglob.Options{Workers: 32}), globbing(slowFS{memory}, nil))
	compare("5 ms for each listing, 32 workers", t[0], "one worker", t[1])
}
