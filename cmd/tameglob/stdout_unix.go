//go:build unix

package main

import (
	"os"

	"golang.org/x/sys/unix"
)

// stdout returns standard output under another descriptor, on which a closed
// pipe is an error. On descriptor 1 package os makes it death by SIGPIPE.
// Handling that signal would take a thread, and ignoring it would be inherited
// by the commands that find runs.
func stdout() *os.File {
	fd, err := unix.FcntlInt(uintptr(unix.Stdout), unix.F_DUPFD_CLOEXEC, unix.Stderr+1)
	if err != nil {
		return os.Stdout
	}
	return os.NewFile(uintptr(fd), os.Stdout.Name())
}
