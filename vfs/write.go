package vfs

import (
	"io"
	"io/fs"
	"time"
)

// WriteFS is a file system that can be changed. Its methods are those of
// [os.Root], with the names and errors of this package. One that a back end
// cannot support returns ENOSYS.
//
// A back end that can do better than the derived [WriteFile] and [RemoveAll],
// in one transaction say, adds methods of those names, again as in os.Root.
type WriteFS interface {
	// Whatever can make links must show them, or wrappers could not see past one.
	fs.ReadLinkFS

	// OpenFile opens a file with the flags of [os.OpenFile].
	OpenFile(name string, flag int, perm fs.FileMode) (File, error)
	// Mkdir makes a directory in one that exists.
	Mkdir(name string, perm fs.FileMode) error
	// Remove removes a file, a link or an empty directory.
	Remove(name string) error
	// Rename moves a file as rename(2) does: a directory can replace an empty
	// directory, and anything else can replace anything but a directory.
	Rename(oldname, newname string) error
	// Link makes newname a hard link to oldname, which is not followed.
	Link(oldname, newname string) error
	// Symlink makes newname a symbolic link to target, which may be any text.
	Symlink(target, newname string) error
	// Chmod sets the permission, setuid, setgid and sticky bits.
	Chmod(name string, mode fs.FileMode) error
	// Lchown sets the owner, of a link rather than its target. -1 keeps a value.
	Lchown(name string, uid, gid int) error
	// Chtimes sets the times of access and change. The zero time keeps a value.
	Chtimes(name string, atime, mtime time.Time) error
}

// A File is an open file of a [WriteFS]. An [*os.File] is one.
type File interface {
	fs.File
	io.Writer
	io.Seeker
	io.ReaderAt
	io.WriterAt

	// Truncate sets the size, adding zeros if the file grows.
	Truncate(size int64) error
}
