package vfs

import (
	"syscall"

	"golang.org/x/sys/windows"
)

// posixErrno translates the system's own error numbers.
func posixErrno(e syscall.Errno) syscall.Errno {
	switch e {
	case windows.ERROR_INVALID_NAME, windows.ERROR_BAD_PATHNAME, windows.ERROR_INVALID_DRIVE:
		return syscall.ENOENT
	case windows.ERROR_DIRECTORY:
		return syscall.ENOTDIR
	case windows.ERROR_ACCESS_DENIED:
		return syscall.EACCES
	case windows.ERROR_PRIVILEGE_NOT_HELD:
		return syscall.EPERM
	case windows.ERROR_ALREADY_EXISTS, windows.ERROR_FILE_EXISTS:
		return syscall.EEXIST
	case windows.ERROR_DIR_NOT_EMPTY:
		return syscall.ENOTEMPTY
	case windows.ERROR_WRITE_PROTECT:
		return syscall.EROFS
	case windows.ERROR_NOT_SAME_DEVICE:
		return syscall.EXDEV
	case windows.ERROR_SHARING_VIOLATION, windows.ERROR_LOCK_VIOLATION, windows.ERROR_BUSY:
		return syscall.EBUSY
	case windows.ERROR_CANT_RESOLVE_FILENAME:
		return syscall.ELOOP
	case windows.ERROR_FILE_TOO_LARGE:
		return syscall.EFBIG
	case windows.ERROR_DISK_FULL, windows.ERROR_HANDLE_DISK_FULL:
		return syscall.ENOSPC
	case windows.ERROR_FILENAME_EXCED_RANGE:
		return syscall.ENAMETOOLONG
	case windows.ERROR_INVALID_PARAMETER, windows.ERROR_NOT_A_REPARSE_POINT, windows.ERROR_NEGATIVE_SEEK:
		return syscall.EINVAL
	case windows.ERROR_INVALID_HANDLE:
		return syscall.EBADF
	}
	return e
}
