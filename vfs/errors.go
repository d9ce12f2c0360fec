package vfs

import "syscall"

var errNotDir error = syscall.ENOTDIR
