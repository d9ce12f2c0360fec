package fsnorm

import (
	"io/fs"
	"syscall"
)

// IsJunction reports whether info is of a directory that stands for another,
// and that package os therefore does not call a directory.
func IsJunction(info fs.FileInfo) bool {
	data, ok := info.Sys().(*syscall.Win32FileAttributeData)
	return ok && data != nil && !info.IsDir() && data.FileAttributes&syscall.FILE_ATTRIBUTE_DIRECTORY != 0
}
