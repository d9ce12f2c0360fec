package vfs

// An OpKind is a kind of operation.
type OpKind string

// The kinds of operation. A file's contents are read or written when it is
// opened: the calls on an open file are no operations of their own.
const (
	OpStat      OpKind = "stat" // Stat and Lstat
	OpReadLink  OpKind = "readlink"
	OpList      OpKind = "list"  // List, ReadDir, and reading an open directory
	OpRead      OpKind = "read"  // Open, ReadFile, and OpenFile for reading alone
	OpWrite     OpKind = "write" // WriteFile, AppendFile, and any other OpenFile
	OpMkdir     OpKind = "mkdir"
	OpRemove    OpKind = "remove"
	OpRemoveAll OpKind = "removeall"
	OpRename    OpKind = "rename"
	OpLink      OpKind = "link"
	OpSymlink   OpKind = "symlink"
	OpChmod     OpKind = "chmod"
	OpChown     OpKind = "chown"
	OpChtimes   OpKind = "chtimes"
)

// An Op is an operation, as [Hooks] see it. Its names are real paths: the links
// that the operation follows have been resolved.
type Op struct {
	Kind OpKind
	Name string
	// NewName is the second name of OpRename and OpLink.
	NewName string
	// Target is the text of the link that OpSymlink makes.
	Target string
	// Flag holds the flags of OpRead and OpWrite, as for [os.OpenFile].
	Flag int
}
