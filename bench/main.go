// Command bench measures tameglob beside its peers and prints Markdown tables.
//
//	go run -C bench . [-tree DIR] [-linux SOURCE] [-rounds N] [SECTION...]
//
// The runners of each row take turns, medians are reported, and every run is
// checked against the others' answer. Peers that are not installed are left
// out, with a note. -h lists the sections; the default is all of them.
package main

import (
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/pprof"
	"slices"
	"strings"
)

// A bench is what the sections share.
type bench struct {
	tree    string   // the real tree
	entries []string // its paths, in the order of a walk, hidden ones left out
	isDir   map[string]bool
	rounds  int
	scratch string
}

type section struct {
	name string
	run  func(*bench)
}

// sections run in this order. A new one needs only its line here.
var sections = []section{
	{"match", (*bench).match},
	{"strings", (*bench).strings},
	{"sets", (*bench).sets},
	{"walk", (*bench).walk},
	{"words", (*bench).words},
	{"command", (*bench).commands},
	{"s3", (*bench).bucket},
	{"gitignore", (*bench).gitignore},
	{"everyday", (*bench).everyday},
	{"archive", (*bench).archive},
	{"scale", (*bench).scale},
	{"hostile", (*bench).hostile},
}

func main() {
	log.SetFlags(0)
	b := &bench{isDir: map[string]bool{}}
	flag.StringVar(&b.tree, "tree", "", "the `directory` to measure on (default Go's own source)")
	flag.IntVar(&b.rounds, "rounds", 21, "turns for each runner")
	profile := flag.String("cpuprofile", "", "write a CPU profile to `file`")
	flag.Usage = func() {
		fmt.Fprint(os.Stderr, "usage: go run -C bench . [FLAG...] [SECTION...]\nsections:")
		for _, s := range sections {
			fmt.Fprint(os.Stderr, " ", s.name)
		}
		fmt.Fprintln(os.Stderr)
		flag.PrintDefaults()
	}
	flag.Parse()
	for _, name := range flag.Args() {
		if !slices.ContainsFunc(sections, func(s section) bool { return s.name == name }) {
			log.Fatalf("unknown section %q", name)
		}
	}
	if b.rounds < 1 {
		log.Fatal("-rounds must be at least 1")
	}
	if b.tree == "" {
		b.tree = filepath.Join(strings.TrimSpace(string(must(exec.Command("go", "env", "GOROOT").Output()))), "src")
	}
	b.tree = must(filepath.EvalSymlinks(must(filepath.Abs(b.tree))))
	b.readTree()
	b.scratch = must(os.MkdirTemp("", "tameglob-bench"))
	defer func() { check(os.RemoveAll(b.scratch)) }()
	if *profile != "" {
		check(pprof.StartCPUProfile(must(os.Create(*profile))))
		defer pprof.StopCPUProfile()
	}
	fmt.Printf("%s %s/%s, %d cores, a tree of %d entries, medians of %d turns.\n",
		runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), len(b.entries), b.rounds)
	for _, s := range sections {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), s.name) {
			s.run(b)
		}
	}
}

func (b *bench) readTree() {
	check(fs.WalkDir(os.DirFS(b.tree), ".", func(name string, d fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case d.Name()[0] != '.':
			b.entries, b.isDir[name] = append(b.entries, name), d.IsDir()
		case d.IsDir():
			return fs.SkipDir
		}
		return nil
	}))
	if len(b.entries) == 0 {
		log.Fatalf("%s is empty", b.tree)
	}
	b.entries = sideBySide(b.entries)
}

// sideBySide returns the paths next to one another in memory, so that matching is
// timed and not cache misses.
func sideBySide(paths []string) []string { return strings.Split(strings.Join(paths, "\x00"), "\x00") }

// check panics on an error, so that the scratch directory is still removed.
func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
