package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/vfs/archive"
)

// stdinName stands for standard input, as a SOURCE or a FILE.
const stdinName = "-"

// inputs are what a subcommand will read besides names. It says so before openFS.
type inputs struct {
	// baseNames are those of the files that it may open in its file system.
	// Archives keep the contents of these alone. Whole paths would not do, since a
	// link to a directory gives a file another one.
	baseNames []string
	// stdinReader names what reads standard input, as in "--patterns-from".
	stdinReader string
}

// gitFiles are the base names of the files that --gitignore reads: the rules,
// the pointers from a worktree or a submodule to its repository, and settings.
var gitFiles = []string{".gitignore", "exclude", ".git", "commondir", "HEAD", "config", "config.worktree"}

// willOpen announces files of the file system that the run may open.
func (a *app) willOpen(names ...string) {
	for _, name := range names {
		a.inputs.baseNames = append(a.inputs.baseNames, path.Base(name))
	}
}

// willReadStdin announces a reader of standard input, and fails if an archive is
// to come from there too.
func (a *app) willReadStdin(reader string) error {
	a.inputs.stdinReader = reader
	wanted := a.flags.root == stdinName || slices.ContainsFunc(a.flags.mounts, func(spec string) bool {
		_, source, _ := strings.Cut(spec, "=")
		return source == stdinName
	})
	if wanted && !exists(stdinName) {
		return stdinClash(reader)
	}
	return nil
}

func stdinClash(reader string) error {
	return usagef("standard input cannot serve both an archive and %s", reader)
}

func exists(file string) bool {
	_, err := os.Stat(file)
	return err == nil
}

// openStdin opens the source "-". A file of that name is meant only if standard
// input has nothing to offer.
func (a *app) openStdin(mode access) (fs.FS, error) {
	var r io.Reader = os.Stdin
	reader, terminal := a.inputs.stdinReader, term.IsTerminal(int(os.Stdin.Fd()))
	if exists(stdinName) {
		buffered, idle := bufio.NewReader(r), reader != "" || terminal
		if !idle {
			_, err := buffered.Peek(1)
			idle = err != nil
		}
		if r = buffered; idle {
			a.warnf(`taking "-" for the file of that name, not for standard input; write ./- to say so`)
			return a.openSource("./"+stdinName, mode)
		}
	}
	switch {
	case reader != "":
		return nil, stdinClash(reader)
	case terminal:
		return nil, usagef("standard input is a terminal; pipe an archive into it")
	}
	a.inputs.stdinReader = "another archive"
	fsys, err := a.readArchive(r)
	if err != nil {
		return nil, fmt.Errorf("standard input: %w", err)
	}
	return fsys, nil
}

// openArchive opens an archive in a file of the host, or in a named pipe.
func (a *app) openArchive(name string) (fs.FS, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	a.closers = append(a.closers, file)
	fsys, err := a.readArchive(file)
	if err != nil {
		return nil, &fs.PathError{Op: "unpack", Path: name, Err: err}
	}
	return fsys, nil
}

func (a *app) readArchive(r io.Reader) (fs.FS, error) {
	opts := a.archiveOptions()
	if len(a.flags.mounts) == 0 || len(a.inputs.baseNames) == 0 {
		return archive.Read(a.ctx, r, opts)
	}
	// A link in one source may lead to a file of any name in another, so all
	// contents are kept. If they do not fit, a file can be read again without them.
	all, start := *opts, int64(0)
	all.Contents = nil
	file, seekable := r.(io.Seeker)
	if seekable {
		var err error
		start, err = file.Seek(0, io.SeekCurrent)
		seekable = err == nil
	}
	fsys, err := archive.Read(a.ctx, r, &all)
	if limit, ok := errors.AsType[*tameglob.LimitError](err); !ok || limit.Limit != archive.MaxArchiveBytes || !seekable {
		return fsys, err
	}
	if _, err := file.Seek(start, io.SeekStart); err != nil {
		return nil, err
	}
	return archive.Read(a.ctx, r, opts)
}

func (a *app) archiveOptions() *archive.Options {
	contents := new(archive.Selection)
	if names := a.inputs.baseNames; len(names) > 0 {
		contents.Keep = func(name string) bool { return slices.Contains(names, path.Base(name)) }
	}
	if a.flags.archiveBytes != 0 {
		const nothingFree = -2 // a cap that the user sets is on all that is unpacked
		contents.Ratio = nothingFree
	}
	return &archive.Options{
		StripTop:          a.flags.stripTop,
		MaxArchiveEntries: a.flags.archiveEntries,
		MaxArchiveBytes:   a.flags.archiveBytes,
		Contents:          contents,
	}
}
