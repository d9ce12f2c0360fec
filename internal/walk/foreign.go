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
// and charges f for that.
func (c call[T]) ask(f *Files, fsys fs.FS, name string) (T, error) {
	answer, err := c.do(fsys, name)
	if !fsnorm.GaveUp(err) {
		return answer, fsnorm.Err(err)
	}
	switch actual, failure := vfs.Resolve(&linkMemo{f, map[string]fs.FileInfo{}, map[string]string{}}, name, c.follows); {
	case failure != nil:
		return answer, limitOr(failure)
	case actual == name:
		return answer, err
	default:
		return charged(f, actual, c)
	}
}

// linkMemo is a view that asks about each name once, so that a loop costs a few
// operations, and not two for each of 40 rounds. Unlike knownLinks it may be used
// on any goroutine, as it lasts for one name.
type linkMemo struct {
	*Files
	infos   map[string]fs.FileInfo
	targets map[string]string
}

func (m *linkMemo) Lstat(name string) (info fs.FileInfo, err error) {
	if info = m.infos[name]; info == nil {
		info, err = m.Files.Lstat(name)
		m.infos[name] = info
	}
	return info, err
}

func (m *linkMemo) ReadLink(name string) (target string, err error) {
	if target = m.targets[name]; target == "" {
		target, err = m.Files.ReadLink(name)
		m.targets[name] = target
	}
	return target, err
}
