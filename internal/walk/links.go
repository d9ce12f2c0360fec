package walk

import (
	"errors"
	"io/fs"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/vfs"
)

// RealPath returns name without links. A walk pays for each directory and link
// once, however many names lead through it.
func (r *Resolver) RealPath(name string) (string, error) {
	return r.resolve(name, func(view fs.ReadLinkFS) (string, error) { return vfs.RealPath(view, name) })
}

// RealWork returns the real name of the working directory, or "" if the error
// policy passes over the reason why that is not known. A refused permission is not
// even told, since the walk may well get by without the name.
func (r *Resolver) RealWork() (string, error) {
	work, err := r.RealPath(r.Work)
	if errors.Is(err, fs.ErrPermission) {
		return "", nil
	}
	return work, r.Tolerate(".", err)
}

// resolve runs the link resolver of package vfs over the known links.
func (r *Resolver) resolve(name string, run func(fs.ReadLinkFS) (string, error)) (string, error) {
	if vfs.TraitsOf(r.fsys).NoLinks {
		return name, nil
	}
	if r.known == nil {
		r.known = newKnownLinks(r.Files, r.meter)
	}
	found, err := run(r.known)
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
		limit.Path = r.Show(nil, name) // in place of the file system's name for a part of it
		return "", limit
	}
	return found, err
}

// knownLinks is a view of a walk's files that remembers its answers, so that a
// loop of links costs a few operations, and not two for each of 40 rounds.
type knownLinks struct {
	*Files
	// meter pays for its time and memory. It is nil in a view that lasts for one
	// name, which may then be used on any goroutine.
	meter   *meter.Meter
	infos   map[string]fs.FileInfo
	targets map[string]string
}

func newKnownLinks(f *Files, m *meter.Meter) *knownLinks {
	return &knownLinks{f, m, map[string]fs.FileInfo{}, map[string]string{}}
}

func (k *knownLinks) Lstat(name string) (fs.FileInfo, error) {
	return remember(k, k.infos, name, k.Files.Lstat)
}

func (k *knownLinks) ReadLink(name string) (string, error) {
	_, known := k.targets[name]
	target, err := remember(k, k.targets, name, k.Files.ReadLink)
	if err == nil && !known {
		err = k.hold(len(target))
	}
	if err == nil && !k.meter.Steps(4*len(target)) {
		err = k.meter.Err()
	}
	return target, err
}

func (k *knownLinks) hold(bytes int) error {
	if k.meter == nil {
		return nil
	}
	return k.meter.Hold(bytes)
}

func remember[T any](k *knownLinks, known map[string]T, name string, ask func(string) (T, error)) (answer T, err error) {
	const lookCost, slotSize = 100, 200
	if !k.meter.Steps(lookCost + 8*len(name)) { // the file system goes through the whole name
		return answer, k.meter.Err()
	}
	if answer, ok := known[name]; ok {
		return answer, nil
	}
	if answer, err = ask(name); err == nil {
		known[name], err = answer, k.hold(len(name)+slotSize)
	}
	return answer, err
}
