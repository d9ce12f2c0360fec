//go:build !unix && !wasm

package vfs

import "io/fs"

// systemMeta finds nothing: package os gives no file identity here.
func systemMeta(fs.FileInfo) (Meta, bool) { return Meta{}, false }
