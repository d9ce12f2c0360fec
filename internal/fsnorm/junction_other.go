//go:build !windows

package fsnorm

import "io/fs"

// IsJunction is false here: only Windows has junctions.
func IsJunction(fs.FileInfo) bool { return false }
