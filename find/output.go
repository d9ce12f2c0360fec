package find

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"syscall"
	"time"

	"github.com/tameglob/tameglob/vfs"
)

// flushAt is how much is held back for Stdout, and for all files together. One
// field of -printf may go beyond it.
const flushAt = 32 << 10

// An output is where an action prints: a stream of the Env, or a file.
type output struct {
	to      io.Writer
	pending []byte
	escapes bool // names go through Env.Escape

	// These are set for a file.
	file    vfs.File
	typed   string // its path in the expression
	name    string // in the file system
	info    fs.FileInfo
	emptied bool
}

// The paths that stand for the run's own streams, whatever the file system has
// there, as they do in bash's redirections.
var (
	stdinPaths  = []string{"/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"}
	stdoutPaths = []string{"/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"}
	stderrPaths = []string{"/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"}
)

const nullPath = "/dev/null"

func isStream(typed string) bool {
	return slices.Contains(stdoutPaths, typed) || slices.Contains(stderrPaths, typed) || typed == nullPath
}

// toFile turns an action that prints into its -f form, which takes a path.
func (p *parser) toFile(typed string, print printer) *primary {
	p.prints = true
	p.writes = p.writes || !isStream(typed)
	return &primary{effect: acts, stage: opensFiles, bind: func(s *search) (test, error) {
		switch {
		case slices.Contains(stdoutPaths, typed):
			return print(&s.stdout), nil
		case slices.Contains(stderrPaths, typed):
			return print(&output{to: s.env.Stderr, escapes: true}), nil
		case typed == nullPath:
			return print(&output{to: io.Discard}), nil
		}
		o, err := s.create(typed)
		if err != nil {
			return nil, about(typed, err)
		}
		return print(o), nil
	}}
}

// create opens a file to print to, but leaves what is in it until the whole
// expression is known to be good. A file that is named twice is one output, or
// each would write over the other.
func (s *search) create(typed string) (*output, error) {
	fsys, ok := s.fsys.(vfs.WriteFS)
	if !ok {
		return nil, errReadOnly
	}
	if s.wantsDirectory(typed) {
		return nil, syscall.EISDIR
	}
	name, err := s.locate(typed)
	if err != nil {
		return nil, err
	}
	o := &output{typed: typed, name: name}
	err = s.awaitPipe(func() (waiting bool, err error) {
		o.file, err = fsys.OpenFile(name, os.O_WRONLY|os.O_CREATE, 0o666)
		return errors.Is(err, syscall.ENXIO), err
	})
	if vfs.Code(err) == "EROFS" {
		return nil, errReadOnly
	} else if err != nil {
		return nil, err
	}
	if o.info, err = o.file.Stat(); err == nil && inode(o.info) == 0 {
		o.name, err = s.walker.RealPath(name) // nothing else tells that two names are one file
	}
	if err != nil {
		return nil, errors.Join(err, o.file.Close())
	}
	if earlier := s.outputTo(o.name, o.info); earlier != nil {
		return earlier, o.file.Close()
	}
	o.to, o.escapes = o.file, o.info.Mode()&fs.ModeCharDevice != 0 // such as /dev/tty
	s.files = append(s.files, o)
	if s.list != nil && s.list.info != nil && sameInode(s.list.info, o.info) {
		return nil, errors.New("it is the list of -files0-from too")
	}
	return o, nil
}

// outputTo returns the output that writes to a file, or nil.
func (s *search) outputTo(name string, info fs.FileInfo) *output {
	s.meter.Steps(primaryCost * len(s.files))
	for _, o := range s.files {
		if o.name == name || sameInode(o.info, info) {
			return o
		}
	}
	return nil
}

// inode returns a file's number, or 0 if the file system has none.
func inode(info fs.FileInfo) uint64 {
	meta, _ := vfs.MetaOf(info)
	return meta.Ino
}

func sameInode(a, b fs.FileInfo) bool {
	x, _ := vfs.MetaOf(a)
	y, _ := vfs.MetaOf(b)
	return x.Ino != 0 && x.Ino == y.Ino && x.Dev == y.Dev
}

// awaitPipe calls try again while it is waiting for the other end of a named
// pipe. A file system opens one without blocking, where GNU find would wait.
func (s *search) awaitPipe(try func() (waiting bool, err error)) error {
	const tries, pause = 200, 50 * time.Millisecond // 10 seconds
	for range tries {
		if err := s.walker.Charge(); err != nil {
			return err
		}
		if waiting, err := try(); !waiting {
			return err
		}
		time.Sleep(pause)
	}
	return errors.New("nothing came to the other end of the pipe")
}

// empty drops what the file held before the run.
func (o *output) empty() error {
	if !once(&o.emptied) || !o.info.Mode().IsRegular() {
		return nil
	}
	return o.failure(o.file.Truncate(0))
}

// failure names the file in an error of writing to it.
func (o *output) failure(err error) error {
	if err == nil || o.file == nil {
		return err
	}
	return fmt.Errorf("cannot write to %w", about(o.typed, err))
}

// printed takes back an output's buffer after something was added to it, and
// reports whether all is well.
func (s *search) printed(o *output, pending []byte) bool {
	o.pending = pending
	switch {
	case o == &s.stdout:
		return len(pending) < flushAt || s.write(o)
	case o.file == nil: // what was printed before it comes first
		return s.flush() && s.write(o)
	}
	return len(pending) < flushAt/len(s.files) || s.write(o)
}

// write sends on what is pending. A failure ends the run.
func (s *search) write(o *output) bool {
	if len(o.pending) == 0 {
		return true
	}
	_, err := o.to.Write(o.pending)
	if o.file != nil {
		s.meter.Steps(len(o.pending)) // which bounds what a run can store
	}
	if o.pending = o.pending[:0]; o != &s.stdout && cap(o.pending) > 4*flushAt/max(len(s.files), 1) {
		o.pending = nil // or each of many files could keep a wide field's worth
	}
	return s.wrote(o, err)
}

func (s *search) wrote(o *output, err error) bool {
	if err != nil && (s.err == nil || s.err == fs.SkipAll) {
		s.err = o.failure(err)
	}
	return err == nil
}

// flush writes what has been printed to Stdout, and reports whether that worked.
func (s *search) flush() bool { return s.write(&s.stdout) }

// flushAll is flush for the files too, which a command may be about to read.
func (s *search) flushAll() {
	s.flush()
	s.meter.Steps(len(s.files))
	for _, o := range s.files {
		s.write(o)
	}
}

// closeFiles ends the run's use of the files that its expression names.
func (s *search) closeFiles() {
	s.flushAll()
	for _, o := range s.files {
		s.wrote(o, o.file.Close())
	}
	if s.list != nil && s.list.file != nil {
		_ = s.list.file.Close() // it only read
	}
}
