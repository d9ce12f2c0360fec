package main

import (
	"bytes"
	"encoding/binary"
	"runtime"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// bareCalls is the floor: openat, getdents64 and close on every core, with no
// confinement, no budget and no order. Matches go into one buffer for each thread.
func bareCalls(root string) runner {
	return func() func() []string {
		top := must(unix.Open(root, unix.O_RDONLY|unix.O_DIRECTORY, 0))
		defer func() { check(unix.Close(top)) }()
		var mu sync.Mutex
		wake := sync.NewCond(&mu)
		waiting, busy := []string{""}, 0
		found := make([][]byte, runtime.GOMAXPROCS(0))
		var group sync.WaitGroup
		for i := range found {
			group.Go(func() {
				buffer := make([]byte, 32<<10)
				var below []string
				var matches []byte
				mu.Lock()
				defer mu.Unlock()
				for len(waiting) > 0 || busy > 0 {
					if len(waiting) == 0 {
						wake.Wait()
						continue
					}
					dir := waiting[len(waiting)-1]
					waiting, busy = waiting[:len(waiting)-1], busy+1
					mu.Unlock()
					below, matches = readBare(top, dir, buffer, below[:0], matches)
					mu.Lock()
					waiting, busy = append(waiting, below...), busy-1
					wake.Broadcast()
				}
				found[i] = matches
			})
		}
		group.Wait()
		return func() []string { return visible(strings.Split(string(bytes.Join(found, nil)), "\x00"))() }
	}
}

func readBare(top int, dir string, buffer []byte, below []string, matches []byte) ([]string, []byte) {
	name := "."
	if dir != "" {
		name = dir[:len(dir)-1]
	}
	fd := must(unix.Openat(top, name, unix.O_RDONLY|unix.O_DIRECTORY, 0))
	for n := must(unix.Getdents(fd, buffer)); n > 0; n = must(unix.Getdents(fd, buffer)) {
		// A record has its length at byte 16, its type at 18 and its name from 19.
		for records := buffer[:n]; len(records) > 0; records = records[binary.NativeEndian.Uint16(records[16:]):] {
			name := records[19 : 19+bytes.IndexByte(records[19:], 0)]
			if name[0] == '.' {
				continue
			}
			if records[18] == unix.DT_DIR {
				below = append(below, dir+string(name)+"/")
			}
			if bytes.HasSuffix(name, []byte(walkSuffix)) {
				matches = append(append(append(matches, dir...), name...), 0)
			}
		}
	}
	check(unix.Close(fd))
	return below, matches
}
