//go:build !windows

package vfs

import "syscall"

// posixErrno translates the system's own error numbers.
func posixErrno(e syscall.Errno) syscall.Errno { return e }
