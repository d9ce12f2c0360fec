package testkit

import (
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
)

// A Feature is something that Linux has, and that another platform where the
// tests run may lack: Windows under Wine, or WebAssembly under wazero or node.
// Its text completes the sentence "this platform has no ...".
type Feature string

// The features that tests depend on. Those of files are about the real disk;
// a vfs.Memory has them all everywhere.
const (
	Processes Feature = "processes"
	Threads   Feature = "second thread"
	Links     Feature = "symbolic links"
	Modes     Feature = "Unix permission bits"
	// AbsoluteLinks is the making of links whose target starts with a slash,
	// which WASI forbids.
	AbsoluteLinks Feature = "way to make a link with an absolute target"
	// Descriptors hold on to an open directory, wherever it is moved and however
	// long its path. wazero, node and Wine keep only the path, and Windows moves no
	// directory that is open.
	Descriptors Feature = "directory descriptors"
	// ByteNames are file names of any bytes but the slash and NUL, which are
	// the same name only if they are the same bytes: "a", "A", "*" and "\xff".
	ByteNames Feature = "file names of arbitrary bytes"
)

// Has reports whether this platform has a feature. Linux has them all, so no
// test is ever left out there for want of one.
func Has(f Feature) bool {
	if runtime.GOOS == "linux" {
		return true
	}
	switch f {
	case Processes, Threads:
		return runtime.GOARCH != "wasm"
	case Descriptors:
		return runtime.GOARCH != "wasm" && runtime.GOOS != "windows"
	case Links:
		return makesLinks()
	case AbsoluteLinks:
		return makesLinks() && runtime.GOOS != "wasip1"
	case Modes:
		return runtime.GOOS != "windows" && runtime.GOOS != "wasip1"
	case ByteNames:
		return false // even WebAssembly on Linux takes only UTF-8
	}
	panic("testkit: unknown feature " + f)
}

// makesLinks tries it. Windows wants a privilege, and under Wine os.Symlink
// succeeds and makes nothing.
var makesLinks = sync.OnceValue(func() bool {
	dir, err := os.MkdirTemp("", "links")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	link := filepath.Join(dir, "link")
	if os.Symlink("target", link) != nil {
		return false
	}
	_, err = os.Readlink(link)
	return err == nil
})

// NeedFeature skips a test if the platform lacks one of the features, and says which.
func NeedFeature(t testing.TB, features ...Feature) {
	t.Helper()
	for _, f := range features {
		if !Has(f) {
			t.Skipf("%s has no %s", runtime.GOOS, f)
		}
	}
}

// Rounds returns how many of a generated test's n rounds to run: all of them,
// or a tenth under -short, which is for emulators. A least count that the test
// expects of its rounds shrinks in the same way: Rounds(500) of Rounds(2000).
func Rounds(n int) int {
	if testing.Short() {
		return (n + 9) / 10
	}
	return n
}

// ForDisk returns the entries that this platform's disk can hold, which on Linux
// is all of them. It is for generated trees, where Disk would skip the test.
func (tree Tree) ForDisk() Tree {
	var kept Tree
	spelled := map[string]string{}
	for _, entry := range tree {
		if lacking(entry, spelled) == "" {
			kept = append(kept, entry)
		}
	}
	return kept
}

// lacking returns the feature that an entry of a Tree needs and the disk lacks,
// or "". spelled has the paths of the entries so far by their lower case, and
// lacking adds to it.
func lacking(entry string, spelled map[string]string) Feature {
	name, target, isLink := strings.Cut(entry, " -> ")
	if isLink && !Has(Links) {
		return Links
	}
	if strings.HasPrefix(target, "/") && !Has(AbsoluteLinks) {
		return AbsoluteLinks
	}
	if Has(ByteNames) {
		return ""
	}
	if strings.ToValidUTF8(name+"/"+target, "") != name+"/"+target {
		return ByteNames
	}
	elems := strings.Split(strings.TrimSuffix(name, "/"), "/")
	if runtime.GOOS == "windows" && slices.ContainsFunc(elems, windowsRefuses) {
		return ByteNames
	}
	if runtime.GOOS == "windows" || runtime.GOOS == "darwin" { // they ignore case
		for i := range elems {
			p := strings.Join(elems[:i+1], "/")
			if earlier, ok := spelled[strings.ToLower(p)]; ok && earlier != p {
				return ByteNames
			}
			spelled[strings.ToLower(p)] = p
		}
	}
	return ""
}

// windowsRefuses reports whether Windows has no file of that name.
func windowsRefuses(name string) bool {
	reserved := func(r rune) bool { return r < ' ' || strings.ContainsRune(`<>:"\|?*`, r) }
	return strings.ContainsFunc(name, reserved) || name != "." && strings.TrimRight(name, ". ") != name
}
