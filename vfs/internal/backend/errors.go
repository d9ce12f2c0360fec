// Package backend holds what package vfs and the file systems on a store, s3fs
// and agentfs, have in common.
package backend

import (
	"errors"
	"io/fs"
	"syscall"
)

// These match both an error of io/fs and its number.
var (
	ErrInvalid = Coded(fs.ErrInvalid, syscall.EINVAL)
	ErrClosed  = Coded(fs.ErrClosed, syscall.EBADF)
)

// Coded returns an error that reads as err and also matches code.
func Coded(err error, code syscall.Errno) error { return &codedError{err, code} }

type codedError struct {
	error
	code syscall.Errno
}

func (e *codedError) Unwrap() []error { return []error{e.error, e.code} }

// PathError reports err, unless it is nil, as the failure of op on name.
func PathError(op, name string, err error) error {
	if err == nil {
		return nil
	}
	return &fs.PathError{Op: op, Path: name, Err: err}
}

// Failure marks err as a failure of the store as a whole. Its causes can be
// had with errors.Is and errors.As, except for system errors: a missing
// credentials file or a forbidden connection must not read as a missing or
// forbidden name, which walks pass over.
func Failure(err error) error { return &failure{err} }

// failure has no Unwrap, which would lead errors.Is past the filter.
type failure struct{ error }

func (e *failure) Is(target error) bool {
	if _, system := target.(syscall.Errno); system {
		return false
	}
	return target != fs.ErrNotExist && target != fs.ErrPermission && errors.Is(e.error, target)
}

func (e *failure) As(target any) bool {
	_, system := target.(*syscall.Errno)
	return !system && errors.As(e.error, target)
}
