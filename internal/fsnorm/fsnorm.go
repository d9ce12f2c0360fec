// Package fsnorm reads what other people's file systems report in the terms
// that package vfs and the walker work in. Both pass every description of a
// file, and every error, that comes from such a file system through it.
package fsnorm

import (
	"errors"
	"io/fs"
	"os"
	"reflect"
	"syscall"
)

// Info returns info without [fs.ModeIrregular], which only says that nothing
// more is known of a file. gocloud.dev's buckets set it on every object, and
// Windows on files and directories that a cloud drive has yet to fetch. They
// are read and listed like any other.
//
// It stays on a Windows junction, which is no file and must not be entered as
// if it were a directory. Under WASI, a FIFO gets the type that package os omits.
func Info(info fs.FileInfo) fs.FileInfo {
	if info != nil && isPipe(info) {
		return withMode{info, info.Mode() | fs.ModeNamedPipe}
	}
	if info == nil || info.Mode()&fs.ModeIrregular == 0 || IsJunction(info) {
		return info
	}
	mode := info.Mode() &^ fs.ModeIrregular
	if info.IsDir() {
		mode |= fs.ModeDir
	}
	return withMode{info, mode}
}

type withMode struct {
	fs.FileInfo
	mode fs.FileMode
}

func (i withMode) Mode() fs.FileMode { return i.mode }
func (i withMode) IsDir() bool       { return i.mode.IsDir() }

// Stat applies [Info] and [Err] to the results of a Stat or an Lstat.
func Stat(info fs.FileInfo, err error) (fs.FileInfo, error) {
	if err != nil {
		return nil, Err(err)
	}
	return Info(info), nil
}

// osEntry is the type of the entries that package os lists under WASI. Those of
// other file systems are not asked for their Info, which may cost a request.
const osEntry = "*os.unixDirent"

// Type returns the type bits of a directory's entry, as [Info] would have them.
// If it had to ask for the entry's description, it returns that too. The type is
// [fs.ModeIrregular] if there was none to be had.
func Type(e fs.DirEntry) (fs.FileMode, fs.FileInfo) {
	switch typ := e.Type().Type(); { // some put the permissions there too
	case typ == 0 && pipesLookRegular && reflect.TypeOf(e).String() == osEntry:
		// Package os has asked already, for a FIFO and for all that an os.Root lists.
		if info, err := e.Info(); err == nil && isPipe(info) {
			return fs.ModeNamedPipe, Info(info)
		}
		return typ, nil
	case typ&fs.ModeIrregular == 0:
		return typ, nil
	case typ != fs.ModeIrregular:
		return typ &^ fs.ModeIrregular, nil
	}
	info, err := Stat(e.Info())
	if err != nil || info == nil {
		return fs.ModeIrregular, nil
	}
	return info.Mode().Type(), info
}

var osDirFS = reflect.TypeOf(os.DirFS("."))

// IsDirFS reports whether fsys came from [os.DirFS], whose type is not exported.
func IsDirFS(fsys fs.FS) bool { return reflect.TypeOf(fsys) == osDirFS }

// rootErrors are errors of an os.Root that package os does not export, by their
// texts, with the numbers that we give them.
var rootErrors = map[string]syscall.Errno{
	"path escapes from parent": syscall.ENOENT,
	"too many symlinks":        syscall.ELOOP, // only on js; elsewhere it has that number
}

// Err returns err, except that a link that leads out of an os.Root becomes
// ENOENT: it is a broken link, as on the file systems of package vfs.
func Err(err error) error {
	if err == nil {
		return nil
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Err != nil {
		if errno, ok := rootErrors[failed.Err.Error()]; ok {
			return &fs.PathError{Op: failed.Op, Path: failed.Path, Err: errno}
		}
	}
	return err
}

// GaveUp reports whether err may come from an os.Root that stopped following
// links early: after 8 of them, where Linux and package vfs follow 40, or after
// a few ".." in their targets on a long path. The caller should then resolve the
// name itself, and try again with the real one.
func GaveUp(err error) bool {
	if err == nil {
		return false
	}
	failed, ok := errors.AsType[*fs.PathError](Err(err))
	if !ok || failed.Err != syscall.ELOOP && failed.Err != syscall.ENAMETOOLONG {
		return false
	}
	// Only os.Root calls its operations so, and wrappers such as fs.Sub keep them.
	return failed.Op == "openat" || failed.Op == "statat" || failed.Op == "readlinkat"
}
