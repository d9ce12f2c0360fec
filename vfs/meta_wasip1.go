//go:build wasip1

package vfs

import (
	"syscall"
	"time"
)

func blocksAndTimes(st *syscall.Stat_t) (blocks int64, atime, ctime time.Time) {
	return (int64(st.Size) + 511) / 512, time.Unix(0, int64(st.Atime)), time.Unix(0, int64(st.Ctime))
}
