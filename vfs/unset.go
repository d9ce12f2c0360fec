package vfs

import (
	"context"
	"io/fs"
)

var errUnset = invalid("the file system is nil, or a zero value that no constructor made")

// unset is the layer of a nil file system, and of the zero value of [FS] and of
// the types that embed it. Every operation fails with err.
type unset struct{ err error }

func (u unset) traits() Traits                                 { return Traits{} }
func (u unset) bind(context.Context) layer                     { return u }
func (u unset) probe(string, bool) *linkError                  { return nil }
func (u unset) stat(string, bool) (fs.FileInfo, error)         { return nil, u.err }
func (u unset) permits(string, Access, fs.FileInfo) error      { return u.err }
func (u unset) readLink(string) (string, error)                { return "", u.err }
func (u unset) list(string, ListHint) (Lister, error)          { return nil, u.err }
func (u unset) open(string, int, fs.FileMode) (*handle, error) { return nil, u.err }
func (u unset) apply(change) error                             { return u.err }
