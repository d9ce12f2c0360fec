package vfs

import (
	"context"
	"io/fs"
)

var errUnset = invalid("the file system is nil, or a zero value that no constructor made")

// unset is the layer of a nil file system, and of the zero value of [FS] and of
// the types that embed it. Every operation fails.
type unset struct{}

func (unset) traits() Traits                                 { return Traits{} }
func (unset) bind(context.Context) layer                     { return unset{} }
func (unset) probe(string, bool) *linkError                  { return nil }
func (unset) stat(string, bool) (fs.FileInfo, error)         { return nil, errUnset }
func (unset) permits(string, Access, fs.FileInfo) error      { return errUnset }
func (unset) readLink(string) (string, error)                { return "", errUnset }
func (unset) list(string, ListHint) (Lister, error)          { return nil, errUnset }
func (unset) open(string, int, fs.FileMode) (*handle, error) { return nil, errUnset }
func (unset) apply(change) error                             { return errUnset }
