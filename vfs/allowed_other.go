//go:build !unix

package vfs

import (
	"io/fs"
	"syscall"
)

// systemPermits stands in for access(2). All that Windows and node tell without
// opening a file is whether it is marked as read-only.
func systemPermits(_ string, access Access, info fs.FileInfo) error {
	if access&CanWrite != 0 && !info.IsDir() && info.Mode()&0o200 == 0 {
		return syscall.EACCES
	}
	return nil
}
