//go:build !unix

package vfs

// nonBlocking is no flag where directories hold no FIFOs.
const nonBlocking = 0
