//go:build !windows

package fsnorm

import "io/fs"

func IsJunction(fs.FileInfo) bool { return false }
