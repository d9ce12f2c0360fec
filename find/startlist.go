package find

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob/internal/walk"
)

// longestStart bounds a path of -files0-from, and so the memory for reading it.
const longestStart = 1 << 20

// A startList is the file of -files0-from: start paths, each ended by a NUL. It
// is read as the search goes, so it may be of any length, or still being written.
type startList struct {
	typed string
	from  *bufio.Reader
	file  fs.File // nil for a stream
	info  fs.FileInfo

	earned walk.Listed
}

func (p *parser) files0From(_, typed string) (*primary, error) {
	p.listPath = &typed // the last one counts
	return constant(true), nil
}

func isStdin(typed string) bool { return typed == "-" || slices.Contains(stdinPaths, typed) }

// checkStartList refuses what cannot go with -files0-from.
func (p *parser) checkStartList() error {
	switch {
	case p.listPath == nil:
	case len(p.starts) > 0:
		return &ExprError{"-files0-from", errors.New("paths cannot be given on the command line too")}
	case isStdin(*p.listPath) && p.Uses("-ok", "-okdir"):
		return &ExprError{"-files0-from", errors.New("-ok and -okdir need standard input for their answers")}
	}
	return nil
}

// openStartList sets s.list.
func (s *search) openStartList(typed string) error {
	l := &startList{typed: typed}
	switch s.list = l; {
	case typed == nullPath:
		l.from = bufio.NewReader(strings.NewReader(""))
		return nil
	case isStdin(typed) && s.env.Stdin == nil:
		return unsupported("there is no standard input here")
	case isStdin(typed):
		l.from = bufio.NewReader(s.env.Stdin)
		return nil
	}
	name, info, err := s.lookUp(typed, true)
	if err == nil && info.IsDir() {
		err = syscall.EISDIR
	}
	if err == nil {
		l.file, err = s.walker.Open(name)
	}
	if err != nil {
		return about(typed, err)
	}
	l.from, l.info = bufio.NewReader(l.file), info
	// A named pipe that has no writer yet reads as if it were empty. That of a
	// shell's <(...) has had one from the start.
	if info.Mode()&fs.ModeNamedPipe != 0 && !strings.Contains(typed, "/fd/") {
		err = s.awaitPipe(func() (waiting bool, err error) {
			_, err = l.from.Peek(1)
			return err == io.EOF, err
		})
	}
	if err != nil {
		return about(typed, err)
	}
	return nil
}

// searchList searches each path of the list.
func (s *search) searchList(l *startList) {
	paths := bufio.NewScanner(l.from)
	paths.Buffer(nil, longestStart)
	ended := false // a NUL came after the path
	paths.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		path, _, found := bytes.Cut(data, []byte{0})
		if ended = found; found || atEOF && len(path) > 0 {
			return min(len(path)+1, len(data)), path, nil
		}
		return 0, nil, nil
	})
	// A path that a failed read has cut short may well name some other file.
	for n := 1; s.err == nil && paths.Scan() && (ended || paths.Err() == nil); n++ {
		switch typed := paths.Text(); {
		case n == 1 && (strings.HasPrefix(typed, "\xff\xfe") || typed == "\xfe\xff"):
			// Every other byte is a NUL, so each slash would be the start path "/".
			s.fail(l.typed, errors.New("the list is in UTF-16; want paths in UTF-8, each ended by a NUL"))
			return
		case typed != "":
			s.search(typed)
		default:
			s.fail(l.typed, cmp.Or(s.walker.Charge(), fmt.Errorf("path %d of the list is empty", n)))
		}
	}
	if err := paths.Err(); errors.Is(err, bufio.ErrTooLong) {
		s.fail(l.typed, fmt.Errorf("a path of the list is longer than %d bytes; each must end in a NUL", longestStart))
	} else if err != nil {
		s.fail(l.typed, err)
	}
}
