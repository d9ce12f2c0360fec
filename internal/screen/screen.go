// Package screen lets a listing of a real directory drop regular files that
// cannot matter, while their names are still in the kernel's buffer. The walker
// hands a Screen to the listers of package vfs that take one.
//
// It is only ever a shortcut: what a screen lets through is tested again, and a
// file system that takes none gives the same answers.
package screen

import "io/fs"

// A Screen reports whether a regular file may matter. It runs on any goroutine,
// must give the same answer every time, and may keep neither name nor a status.
// file is nil if no status may be asked for.
type Screen func(name string, file File) bool

// A File is the file that a Screen is asked about.
type File interface {
	// Status returns its Lstat, or nil if that fails. Only the first call for a
	// file takes I/O.
	Status() fs.FileInfo
}

// A Job is a Screen at work on one listing.
type Job struct {
	Screen  Screen
	MayStat bool

	// The lister adds to these for each page.
	Dropped int // entries
	Bytes   int // of their names
	Stats   int // calls made, for dropped entries and kept ones
}

// A Lister is a vfs.Lister that may take a screen. Its pages end where they
// would without one, so it takes as many operations.
type Lister interface {
	// SetScreen is called before the first page.
	SetScreen(*Job)
}
