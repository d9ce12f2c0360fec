// Package sizeonly lets package archive make a file system in which some files
// have a size but no contents, without a public name in package vfs.
package sizeonly

import "io/fs"

// View returns a read-only *vfs.FS over memory, a *vfs.Memory that no longer
// changes. The files whose inode numbers are in sizes report those sizes, and
// opening one fails with missing. Package vfs sets it.
var View func(memory fs.FS, sizes map[uint64]int64, missing error) fs.FS
