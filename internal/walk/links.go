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
		r.known = &knownLinks{Files: r.Files, meter: r.meter, infos: map[string]fs.FileInfo{}, targets: map[string]string{}}
	}
	found, err := run(r.known)
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
		limit.Path = r.Show(nil, name) // in place of the file system's name for a part of it
		return "", limit
	}
	return found, err
}

// knownLinks is a view of a walk's files that remembers its answers.
type knownLinks struct {
	*Files
	meter   *meter.Meter
	infos   map[string]fs.FileInfo
	targets map[string]string
}

func (r *knownLinks) Lstat(name string) (fs.FileInfo, error) {
	return remember(r.meter, r.infos, name, r.Files.Lstat)
}

func (r *knownLinks) ReadLink(name string) (string, error) {
	_, known := r.targets[name]
	target, err := remember(r.meter, r.targets, name, r.Files.ReadLink)
	if err == nil && !known {
		err = r.meter.Hold(len(target))
	}
	if err == nil && !r.meter.Steps(4*len(target)) {
		err = r.meter.Err()
	}
	return target, err
}

func remember[T any](m *meter.Meter, known map[string]T, name string, ask func(string) (T, error)) (answer T, err error) {
	const lookCost, slotSize = 100, 200
	if !m.Steps(lookCost + 8*len(name)) { // the file system goes through the whole name
		return answer, m.Err()
	}
	if answer, ok := known[name]; ok {
		return answer, nil
	}
	if answer, err = ask(name); err == nil {
		known[name], err = answer, m.Hold(len(name)+slotSize)
	}
	return answer, err
}
