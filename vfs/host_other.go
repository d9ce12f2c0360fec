//go:build !linux && !wasm

package vfs

func openHost(h *HostFS) error { return openPortable(h) }
