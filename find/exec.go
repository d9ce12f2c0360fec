package find

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
)

// batchBytes is the most that the words of one command of -exec ... + take, as in
// GNU find.
const batchBytes = 128 << 10

// exec reads the rest of -exec, -execdir, -ok or -okdir.
func (p *parser) exec(action string) (*primary, error) {
	inDir, asks := strings.HasSuffix(action, "dir"), strings.HasPrefix(action, "-ok")
	end := -1
	for i, word := range p.rest {
		if word == ";" || word == "+" && !asks && i > 0 && strings.Contains(p.rest[i-1], "{}") {
			end = i
			break
		}
	}
	if end <= 0 && asks {
		return nil, errors.New(`a command must follow it, and then ";"`)
	} else if end <= 0 {
		return nil, errors.New(`a command must follow it, and then ";" or "{} +"`)
	}
	argv, batched := p.rest[:end], p.rest[end] == "+"
	p.rest = p.rest[end+1:]
	if batched && slices.IndexFunc(argv, func(word string) bool { return strings.Contains(word, "{}") }) != end-1 {
		return nil, errors.New(`with "+" there may be only one "{}"`)
	}
	if batched && argv[end-1] != "{}" {
		return nil, badArgument(argv[end-1], `"{}" by itself before "+"`)
	}
	return &primary{effect: acts, bind: func(s *search) (test, error) {
		if s.env.Exec == nil {
			return nil, unsupported("commands cannot be run here")
		}
		if asks && s.env.Confirm == nil {
			return nil, unsupported("there is nobody to ask here; use -exec or -execdir")
		}
		if !batched {
			return func(s *search, f *file) bool { return s.runOne(argv, f, inDir, asks) }, nil
		}
		b := &batch{command: argv[:end-1], inDir: inDir}
		s.batches = append(s.batches, b)
		return b.add, nil
	}}, nil
}

// operand returns where a command for f runs, and what {} stands for there.
func (s *search) operand(f *file, inDir bool) (dir, arg string) {
	switch {
	case !inDir:
		return s.walker.Work, f.path()
	case f.depth > 0:
		return f.dir, "./" + f.leaf
	case s.start.base == "/":
		return s.start.name, "/"
	}
	parent := s.start.parent(strings.TrimRight(s.start.plain, "/"))
	dir, err := s.locate(parent + ".")
	if err != nil {
		s.abortAt(f, about(parent, err))
	}
	return dir, "./" + s.start.field('f')
}

// runOne is -exec ... ; whose failure is only a false test, even if there is no
// such program. asks makes it -ok.
func (s *search) runOne(command []string, f *file, inDir, asks bool) bool {
	dir, arg := s.operand(f, inDir)
	size := 0
	for _, word := range command {
		size += 1 + len(word) + strings.Count(word, "{}")*len(arg)
	}
	if err := s.meter.Hold(size); err != nil {
		return s.abortAt(f, err)
	}
	defer s.meter.Release(size)
	if !s.meter.Steps(size) {
		return false
	}
	argv := make([]string, len(command))
	for i, word := range command {
		argv[i] = strings.ReplaceAll(word, "{}", arg)
	}
	if asks && !s.confirm(f, argv) {
		return false
	}
	ok, err := s.call(dir, argv)
	if s.walker.Fatal(err) || errors.Is(err, errNoEntry) {
		s.fail(f.path(), err)
	} else if err != nil {
		s.warn(about(argv[0], err).Error())
	}
	return ok
}

// confirm asks whether a command may run, after all that was printed before it.
func (s *search) confirm(f *file, argv []string) bool {
	if s.flushAll(); s.err != nil {
		return false
	}
	if err := s.walker.Charge(); err != nil {
		return s.abortAt(f, err)
	}
	yes, err := s.env.Confirm(s.meter.Context(), f.path(), argv)
	if err != nil {
		return s.abort(err)
	}
	return yes
}

var errNoEntry = errors.New("cannot enter the directory to run the command in")

// call runs a command, after all that was printed before it.
func (s *search) call(dir string, argv []string) (ok bool, err error) {
	if s.flushAll(); s.err != nil {
		return false, nil
	}
	if err = s.walker.Charge(); err == nil {
		ok, err = s.env.Exec(s.meter.Context(), dir, argv)
	}
	if failed, is := errors.AsType[*fs.PathError](err); is && failed.Op == "chdir" {
		err = fmt.Errorf("%w: %w", errNoEntry, failed.Err)
	} else if err == nil {
		err = s.meter.Context().Err()
	}
	return ok && err == nil, err
}

// A batch is the paths that -exec ... + has gathered.
type batch struct {
	command []string
	inDir   bool

	dir   string
	argv  []string // nil if there are no paths
	first string   // the first of them, as it is printed
	size  int      // of argv, in bytes
}

// add is the test of -exec ... +. It runs the batch first if f does not fit in it.
func (b *batch) add(s *search, f *file) bool {
	dir, arg := s.operand(f, b.inDir)
	size := len(arg) + 1
	if dir != b.dir || b.size+size > batchBytes {
		b.run(s)
	}
	if b.argv == nil {
		b.dir, b.argv, b.first = dir, slices.Clone(b.command), f.path()
		for _, word := range b.command {
			size += len(word) + 1
		}
	}
	if err := s.meter.Hold(size); err != nil {
		return s.abortAt(f, err)
	}
	b.argv, b.size = append(b.argv, arg), b.size+size
	return s.meter.Steps(size)
}

func (b *batch) run(s *search) {
	if b.argv == nil {
		return
	}
	ok, err := s.call(b.dir, b.argv)
	if !ok && err == nil {
		err = fmt.Errorf("it failed on the batch that starts with %s", brief.Quote(b.first))
	}
	if s.walker.Fatal(err) || errors.Is(err, errNoEntry) {
		s.fail(b.first, err)
	} else if err != nil {
		s.fail(b.argv[0], err)
	}
	s.meter.Release(b.size)
	b.argv, b.size = nil, 0
}

// runBatches runs all batches, or only those that belong to a directory.
func (s *search) runBatches(ofDirectory bool) {
	for _, b := range s.batches {
		if !s.meter.Steps(1) {
			s.abort(s.meter.Err())
		} else if b.inDir || !ofDirectory {
			b.run(s)
		}
	}
}
