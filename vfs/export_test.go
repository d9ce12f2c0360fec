package vfs

import "runtime"

// HostKinds opens a Host in each of the ways that this platform has.
var HostKinds = map[string]func(dir string) (*HostFS, error){"default": Host}

func init() {
	if runtime.GOOS == "linux" { // elsewhere the default is built on it
		HostKinds["portable"] = func(dir string) (*HostFS, error) { return newHost(dir, openPortable) }
	}
}
