//go:build unix || wasm

package vfs

import (
	"io/fs"
	"syscall"
)

// systemMeta reads the Meta of a file from package os.
//
//nolint:unconvert // the widths of the fields depend on the architecture
func systemMeta(info fs.FileInfo) (Meta, bool) {
	st, ok := info.Sys().(*syscall.Stat_t)
	if !ok || st == nil {
		return Meta{}, false
	}
	m := Meta{Dev: uint64(st.Dev), Ino: uint64(st.Ino), Nlink: uint64(st.Nlink), UID: uint32(st.Uid), GID: uint32(st.Gid)}
	m.Blocks, m.Atime, m.Ctime = blocksAndTimes(st)
	return m, true
}
