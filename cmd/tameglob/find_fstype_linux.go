package main

import (
	"fmt"
	"os"
	"strings"

	"golang.org/x/sys/unix"
)

// mountedTypes returns the type of each mounted file system, by its device.
func mountedTypes() (map[uint64]string, error) {
	table, err := os.ReadFile("/proc/self/mountinfo")
	if err != nil {
		return nil, fmt.Errorf("cannot read the table of mounts: %w", err)
	}
	// A line is "36 35 98:0 / /mnt rw shared:1 - ext4 /dev/sda1 rw", with any
	// space in a path escaped. See proc_pid_mountinfo(5).
	types := map[uint64]string{}
	for line := range strings.Lines(string(table)) {
		var id, parent, major, minor uint32
		_, after, ok := strings.Cut(line, " - ")
		if _, err := fmt.Sscanf(line, "%d %d %d:%d", &id, &parent, &major, &minor); err == nil && ok {
			types[unix.Mkdev(major, minor)], _, _ = strings.Cut(after, " ")
		}
	}
	return types, nil
}
