// Package vfs has file systems that can be written to, confined and stacked.
//
// [Host] is a real directory and [Memory] a tree in memory. [ReadOnly],
// [Overlay], [Mounts], [Shadow], [Hook] and [Guard] wrap any [fs.FS], each
// other included, in any order. All are safe for concurrent use.
//
// The read side is io/fs, and the write side is [WriteFS]. What can be derived
// from those, such as [WriteFile] and [Copy], is a function.
//
// Methods take names, such as "a/b" and ".". They are those of io/fs, except
// that bytes that are not UTF-8 are allowed. A real name is one that leads through
// no symbolic link. [Locate] makes one from a path that a person typed, and
// [Clean] makes a name from the text alone. [HostPath] and [FromHostPath] go
// between names and the paths that other programs use.
//
// No name and no symbolic link reaches outside a file system: a link that leads
// out is a broken link.
//
// Errors are [*fs.PathError] values with the name that the caller gave, around
// a [syscall.Errno] where one applies. [Code] gives the POSIX name of any error.
package vfs
