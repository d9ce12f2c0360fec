// Package unixmode converts the twelve bits that chmod sets, such as 04755,
// between Unix's numbers and an fs.FileMode, which has the top three elsewhere.
package unixmode

import "io/fs"

var special = [...]struct {
	mode fs.FileMode
	bit  uint32
}{{fs.ModeSetuid, 0o4000}, {fs.ModeSetgid, 0o2000}, {fs.ModeSticky, 0o1000}}

// Bits returns the twelve bits of mode, without its type.
func Bits(mode fs.FileMode) uint32 {
	bits := uint32(mode.Perm())
	for _, s := range special {
		if mode&s.mode != 0 {
			bits |= s.bit
		}
	}
	return bits
}

// FileMode is the reverse of Bits. It disregards any higher bits.
func FileMode(bits uint32) fs.FileMode {
	mode := fs.FileMode(bits).Perm()
	for _, s := range special {
		if bits&s.bit != 0 {
			mode |= s.mode
		}
	}
	return mode
}
