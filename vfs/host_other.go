//go:build !linux

package vfs

func openHost(h *HostFS) error { return openPortable(h) }
