package main

import (
	"fmt"

	"golang.org/x/sys/unix"
)

// mountedTypes returns the type of each mounted file system, by its device.
func mountedTypes() (map[uint64]string, error) {
	var mounts []unix.Statfs_t
	n, err := unix.Getfsstat(nil, unix.MNT_NOWAIT)
	if err == nil {
		mounts = make([]unix.Statfs_t, n)
		n, err = unix.Getfsstat(mounts, unix.MNT_NOWAIT)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot read the table of mounts: %w", err)
	}
	types := map[uint64]string{}
	for _, mount := range mounts[:n] {
		types[uint64(mount.Fsid.Val[0])] = unix.ByteSliceToString(mount.Fstypename[:])
	}
	return types, nil
}
