package walk

import (
	"io/fs"

	"github.com/tameglob/tameglob/internal/fsnorm"
	"github.com/tameglob/tameglob/vfs"
)

// A call is a kind of request to a file system. The walker makes each through
// ask, so that other people's file systems answer as those of package vfs do.
type call[T any] struct {
	do func(fsys fs.FS, name string) (T, error)
	// follows says that the call goes through a link at the end of the name.
	follows bool
}

var (
	openCall     = call[fs.File]{fs.FS.Open, true}
	readLinkCall = call[string]{fs.ReadLink, false}
	statCall     = call[fs.FileInfo]{func(fsys fs.FS, name string) (fs.FileInfo, error) {
		return fsnorm.Stat(fs.Stat(fsys, name))
	}, true}
	lstatCall = call[fs.FileInfo]{func(fsys fs.FS, name string) (fs.FileInfo, error) {
		return fsnorm.Stat(fs.Lstat(fsys, name))
	}, false}
)

func listCall(hint vfs.ListHint) call[vfs.Lister] {
	return call[vfs.Lister]{func(fsys fs.FS, name string) (vfs.Lister, error) { return vfs.List(fsys, name, hint) }, true}
}

// ask makes a call that has been paid for. If the file system gives up on the
// links in name too early, as an os.Root does, ask resolves them and calls again,
// and charges f for that. It may be on any goroutine.
func (c call[T]) ask(f *Files, fsys fs.FS, name string) (T, error) {
	answer, err := c.do(fsys, name)
	if !fsnorm.GaveUp(err) {
		return answer, fsnorm.Err(err)
	}
	switch actual, failure := vfs.Resolve(newKnownLinks(f, nil), name, c.follows); {
	case failure != nil:
		return answer, limitOr(failure)
	case actual == name:
		return answer, err
	default:
		return charged(f, actual, c)
	}
}
