// Package fileroots gives namespaces to directories, so that a file is known by
// a reference such as "theme:partials/head.md" wherever it is kept: on disk, in
// memory, in an archive or in any other [io/fs.FS].
//
// [Merge] settles which of a user's and their plugins' roots apply. [New] checks
// them. [Roots.Scan] lists their files, and [Roots.Resolve] finds one by its
// reference. Contents are read on demand.
//
// # Links
//
// The way to a root's directory may lead through symbolic links. Below it, a
// link works if it ends inside the same root, and is a broken link otherwise.
// So no reference and no pattern reaches a file outside its root.
//
// Links are resolved again at each read. If another process may swap them
// during a call, give the root a vfs.Host of its own directory, which is
// confined by the system.
package fileroots
