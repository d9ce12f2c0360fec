package vfs

func init() {
	HostKinds["without-openat2"] = func(dir string) (*HostFS, error) {
		return newHost(dir, func(h *HostFS) error { return openLinux(h, false) })
	}
}
