package vfs

import (
	"syscall"
	"time"
)

func blocksAndTimes(st *syscall.Stat_t) (blocks int64, atime, ctime time.Time) {
	return int64(st.Blocks), time.Unix(st.Atime, st.AtimeNsec), time.Unix(st.Ctime, st.CtimeNsec)
}
