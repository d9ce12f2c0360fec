package fsnorm

import (
	"io/fs"
	"syscall"
)

// pipesLookRegular says that only [isPipe] can tell a FIFO from a regular file.
const pipesLookRegular = true

// isPipe reports whether package os has described a FIFO as a regular file. WASI
// has no type for one, so runtimes report it as of unknown type, which package os
// ignores. wazero reports a socket in the same way.
func isPipe(info fs.FileInfo) bool {
	st, ok := info.Sys().(*syscall.Stat_t)
	return ok && st != nil && st.Filetype == syscall.FILETYPE_UNKNOWN && info.Mode().IsRegular()
}
