//go:build !wasip1

package fsnorm

import "io/fs"

// Package os knows a FIFO everywhere but under WASI.
const pipesLookRegular = false

func isPipe(fs.FileInfo) bool { return false }
