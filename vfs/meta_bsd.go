//go:build darwin || freebsd || netbsd

package vfs

import (
	"syscall"
	"time"
)

func blocksAndTimes(st *syscall.Stat_t) (blocks int64, atime, ctime time.Time) {
	return st.Blocks, time.Unix(st.Atimespec.Unix()), time.Unix(st.Ctimespec.Unix())
}
