package find

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
)

// abort ends the run with err, unless that is nil. It returns false, for a test
// to return.
func (s *search) abort(err error) bool {
	if s.err == nil {
		s.err = err
	}
	return false
}

// abortAt is abort for a limit that may have been reached at f.
func (s *search) abortAt(f *file, err error) bool {
	return err != nil && s.abort(meter.At(err, f.path()))
}

// fail reports what went wrong with a path. The run goes on, unless it is a limit
// or a cancellation or the caller says otherwise.
func (s *search) fail(path string, err error) {
	switch {
	case s.err != nil:
	case errors.Is(err, tameglob.ErrLimit):
		s.abort(about(path, err))
	case s.walker.Fatal(err):
		s.abort(s.meter.Context().Err())
	default:
		if s.failures++; s.failures == 1 {
			s.firstFailure = about(path, err)
		}
		if s.opts.OnError != nil && s.flush() {
			if failed, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapper's words are kept
				err = &fs.PathError{Op: failed.Op, Path: path, Err: failed.Err}
			}
			s.abort(s.opts.OnError(path, err))
		}
	}
}

// failOn is fail for a file, which -ignore_readdir_race may allow to have vanished.
func (s *search) failOn(f *file, err error) {
	if !s.ignoreVanished || f.depth == 0 || !errors.Is(err, fs.ErrNotExist) {
		s.fail(f.path(), err)
	}
}

// about names the path as it was typed, in place of the file system's name.
func about(path string, err error) error {
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
		named := *limit
		named.Path = path
		return &named
	}
	return fmt.Errorf("%s: %w", brief.Quote(path), reason(err))
}

// reason returns an error without the file system's name for what it is about.
func reason(err error) error {
	if failed, ok := err.(*fs.PathError); ok { //nolint:errorlint // a wrapper's words are kept
		return failed.Err
	}
	return err
}

func (s *search) warn(message string) {
	if s.env.Warn != nil && s.flush() {
		s.env.Warn(message)
	}
}
