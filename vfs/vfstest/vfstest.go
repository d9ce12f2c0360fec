// Package vfstest checks that a back end follows the rules of package vfs.
package vfstest

import (
	"errors"
	"fmt"
	"io/fs"
	"testing/fstest"

	"github.com/tameglob/tameglob/vfs"
)

// Options say what a back end does not do. With nil it must do everything.
type Options struct {
	// ReadOnly is for a back end that is no [vfs.WriteFS], or that refuses every
	// change with EROFS.
	ReadOnly bool
	// NoLinks is for one without symbolic links.
	NoLinks bool
	// UTF8Only is for one that cannot hold names that are not UTF-8, or that
	// contain a backslash.
	UTF8Only bool
	// NoModes is for one that keeps only some permission bits, as Windows does.
	NoModes bool
}

// TestFS checks a back end's reads, listings, writes, links, error codes and
// concurrent use, and runs [fstest.TestFS] on it. It returns an error with every
// fault that it found.
//
// It calls build several times. Each call must return a new file system that
// holds tree, which has an entry for each file, link and directory. A writable
// back end can be filled with [vfs.Copy]. Modes and times need not be kept.
// Link, Chmod, Lchown and Chtimes may fail with ENOSYS.
func TestFS(build func(tree fstest.MapFS) (fs.FS, error), opts *Options) error {
	var o Options
	if opts != nil {
		o = *opts
	}
	if build == nil {
		return errors.New("there is no function to build the file system")
	}
	var faults []error
	for _, s := range suites {
		if s.applies != nil && !s.applies(o) {
			continue
		}
		c := &checker{Options: o, suite: s.name, tree: s.tree(o)}
		var err error
		if c.fsys, err = build(s.tree(o)); err == nil && c.fsys == nil {
			err = errors.New("the file system is nil")
		}
		if err != nil {
			return errors.Join(append(faults, fmt.Errorf("%s: building the tree: %w", s.name, err))...)
		}
		if c.w, _ = c.fsys.(vfs.WriteFS); c.w == nil && !o.ReadOnly {
			return fmt.Errorf("%T is no vfs.WriteFS, and Options.ReadOnly is not set", c.fsys)
		}
		s.run(c)
		faults = append(faults, c.faults...)
	}
	return errors.Join(faults...)
}

func writable(o Options) bool { return !o.ReadOnly }

var suites = []struct {
	name    string
	applies func(Options) bool
	tree    func(Options) fstest.MapFS
	run     func(*checker)
}{
	{"reads", nil, basicTree, (*checker).reads},
	{"odd names", nil, oddTree, (*checker).sameTree},
	{"pages", nil, wideTree, (*checker).pages},
	{"links", func(o Options) bool { return !o.NoLinks }, linkTree, (*checker).links},
	{"read-only", func(o Options) bool { return o.ReadOnly }, basicTree, (*checker).readOnly},
	{"files", writable, basicTree, (*checker).files},
	{"directories", writable, basicTree, (*checker).directories},
	{"renames", writable, basicTree, (*checker).renames},
	{"hard links", writable, basicTree, (*checker).hardLinks},
	{"status", writable, basicTree, (*checker).status},
	{"writes through links", func(o Options) bool { return !o.ReadOnly && !o.NoLinks }, linkTree, (*checker).linkWrites},
	{"concurrent writes", writable, basicTree, (*checker).concurrentWrites},
}
