//go:build !windows

package fsnorm

import "io/fs"

func isJunction(fs.FileInfo) bool { return false }
