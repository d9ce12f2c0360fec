//go:build unix

package vfs

import (
	"io/fs"

	"golang.org/x/sys/unix"
)

// accessMode returns access as the mode of access(2).
func accessMode(access Access) (mode uint32) {
	if access&(CanRead|CanList) != 0 {
		mode |= unix.R_OK
	}
	if access&CanWrite != 0 {
		mode |= unix.W_OK
	}
	if access&CanExecute != 0 {
		mode |= unix.X_OK
	}
	return mode
}

// systemPermits asks the system about the existing file at a path of the host.
func systemPermits(path string, access Access, _ fs.FileInfo) error {
	// A file can lie deeper than a path can say. Using it will have to tell.
	if err := unix.Access(path, accessMode(access)); err != unix.ENAMETOOLONG {
		return err
	}
	return nil
}
