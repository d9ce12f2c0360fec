package walk

import (
	"io/fs"

	"github.com/tameglob/tameglob/internal/meter"
)

// RealPath is that of Files, but a walk pays for each directory and link once,
// however many names lead through it.
func (w *Walker[S]) RealPath(name string) (string, error) {
	if w.resolved == nil {
		w.resolved = &resolved{Files: w.Files, meter: w.meter, infos: map[string]fs.FileInfo{}, targets: map[string]string{}}
	}
	return w.realPathIn(w.resolved, name)
}

// resolved is a view of a walk's files that remembers its answers.
type resolved struct {
	*Files
	meter   *meter.Meter
	infos   map[string]fs.FileInfo
	targets map[string]string
}

func (r *resolved) Lstat(name string) (fs.FileInfo, error) {
	return remember(r.meter, r.infos, name, r.Files.Lstat)
}

func (r *resolved) ReadLink(name string) (string, error) {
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
