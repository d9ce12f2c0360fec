// Package ignore finds, reads and applies the ignore files on a walk's way.
package ignore

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/gitignore"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// Settings are the fields of expand.Walker that concern ignore files.
type Settings struct {
	Git       bool
	Given     []*gitignore.File
	OnWarning func(message string)
}

// A Reader serves one walk.
type Reader struct {
	*Settings
	meter *meter.Meter
	files *walk.Resolver
}

// NewReader returns a reader that has read nothing yet.
func NewReader(m *meter.Meter, files *walk.Resolver, settings *Settings) *Reader {
	return &Reader{settings, m, files}
}

// Decide returns the verdict on one typed path.
func (ig *Reader) Decide(typed string) (v gitignore.Verdict, err error) {
	name, err := vfs.Clean(ig.files.Work, typed)
	if err != nil {
		return v, err
	}
	kind, err := ig.lookUp(name)
	if err == nil {
		_, v, err = ig.Reach(name, kind.IsDir() || strings.HasSuffix(typed, "/"))
	}
	return v, err
}

// absent is the type of a file that is not there.
const absent = fs.ModeIrregular

// IsControl reports whether Enter needs to see an entry of that name.
func IsControl(name string) bool { return name == ".git" || name == ".gitignore" }

// lookUp returns the type of a file.
func (ig *Reader) lookUp(name string) (fs.FileMode, error) {
	info, err := ig.files.Lstat(name)
	if err != nil {
		return absent, ig.files.Tolerate(name, err)
	}
	return info.Mode().Type(), nil
}

// Enter reads the ignore files of a directory, and returns its level. If listed
// is set, entries have all of its names for which IsControl holds.
func (ig *Reader) Enter(above *Level, dir string, entries []walk.Entry, listed bool) (*Level, error) {
	if !listed {
		return ig.enter(above, dir, ig.lookUp)
	}
	return ig.enter(above, dir, func(name string) (fs.FileMode, error) {
		name = path.Base(name)
		if i := slices.IndexFunc(entries, func(e walk.Entry) bool { return e.Name == name }); i >= 0 {
			return entries[i].Type, nil
		}
		return absent, nil
	})
}

// Filter returns the entries, of a directory at that level, that are not ignored.
func (ig *Reader) Filter(level *Level, entries []walk.Entry) ([]walk.Entry, error) {
	verdict := level.decider(ig.meter)
	entries = slices.DeleteFunc(entries, func(e walk.Entry) bool {
		return ig.Git && e.Name == ".git" || verdict(e.Name, e.Type.IsDir()).Ignored
	})
	return entries, ig.meter.Err()
}

// enter returns the level with the files that start at the directory dir.
func (ig *Reader) enter(level *Level, dir string, typeOf func(string) (fs.FileMode, error)) (*Level, error) {
	if level != nil && level.toWork == "/" {
		level = level.clone()
		level.toWork = ""
		for _, f := range ig.Given {
			// A machine of its own makes the steps the same on every run.
			level.files = append(level.files, activate(f, automaton.NewMachine(f.Machine().Program), ig.meter))
			level.given++
		}
	}
	if !ig.Git {
		return level, nil
	}
	kind, err := typeOf(walk.Join(dir, ".git"))
	if err == nil && kind != absent {
		level, err = ig.enterRepository(level, dir)
	}
	if err != nil {
		return nil, err
	}
	name := walk.Join(dir, ".gitignore")
	if kind, err = typeOf(name); err != nil || !kind.IsRegular() { // git follows no link here
		return level, err
	}
	data, err := ig.read(name)
	if err != nil {
		return nil, err
	}
	return ig.compile(level, name, data)
}

// enterRepository returns the level for the top of a repository, where the
// rules of an outer one end.
func (ig *Reader) enterRepository(level *Level, dir string) (*Level, error) {
	gitDir := walk.Join(dir, ".git")
	// In a submodule or a worktree, .git is a file that points to the real one.
	for _, pointer := range [...]struct{ file, label string }{{".", "gitdir: "}, {"commondir", ""}} {
		data, err := ig.readIfRegular(path.Join(gitDir, pointer.file))
		if err != nil {
			return nil, err
		}
		target, ok := strings.CutPrefix(strings.TrimRight(string(data), "\r\n"), pointer.label)
		if !ok || target == "" {
			break
		}
		if pointer.file == "." {
			gitDir = dir
		}
		if gitDir, err = vfs.Clean(gitDir, target); err != nil {
			return level, nil // it names nothing, so this is no repository
		}
	}
	if level != nil && level.inRepo {
		if kind, err := ig.lookUp(walk.Join(gitDir, "HEAD")); kind == absent {
			return level, err // git takes it for an ordinary directory too
		}
	}
	level = level.clone()
	level.files, level.inRepo = level.files[len(level.files)-level.given:], true
	name := walk.Join(gitDir, "info/exclude")
	data, err := ig.readIfRegular(name)
	if err != nil {
		return nil, err
	}
	return ig.compile(level, name, data)
}

func (ig *Reader) compile(level *Level, name string, data []byte) (*Level, error) {
	if len(data) == 0 {
		return level, nil
	}
	f, err := gitignore.Parse(name, data, ig.meter)
	if err != nil {
		return nil, err
	}
	if f.Warning() != "" && ig.OnWarning != nil {
		ig.OnWarning(f.Warning())
	}
	return level.with(activate(f, f.Machine(), ig.meter)), nil
}

func (ig *Reader) readIfRegular(name string) ([]byte, error) {
	info, err := ig.files.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return nil, ig.files.Tolerate(name, err)
	}
	return ig.read(name)
}

// read returns a file's contents, or nothing if the error policy skips it.
func (ig *Reader) read(name string) ([]byte, error) {
	const chunk, byteCost = 32 << 10, 16 // so the default limit allows 30 MB in all
	f, err := ig.files.Open(name)
	if err != nil {
		return nil, ig.files.Tolerate(name, err)
	}
	var data bytes.Buffer
	for n := int64(0); err == nil; {
		if n, err = io.CopyN(&data, f, chunk); !ig.meter.Steps(byteCost * int(n)) {
			err = meter.At(ig.meter.Err(), name)
		}
	}
	if closeErr := f.Close(); err == io.EOF {
		err = closeErr
	}
	if err != nil {
		if !errors.Is(err, tameglob.ErrLimit) {
			err = fmt.Errorf("reading an ignore file: %w", err)
		}
		return nil, ig.files.Tolerate(name, err)
	}
	return data.Bytes(), nil
}

// Reach reads the ignore files above a path that no listing led to. It returns
// the level that the path inherits, and the verdict on it or on the ignored
// directory that it lies in.
func (ig *Reader) Reach(name string, isDir bool) (level *Level, v gitignore.Verdict, err error) {
	dir, err := ig.top(name)
	if rest, ok := strings.CutPrefix(ig.files.Work+"/", walk.Join(dir, "")); ok && len(ig.Given) > 0 {
		if level = (&Level{toWork: rest}); dir == ig.files.Work {
			level.toWork = "/"
		}
	}
	for err == nil && dir != name && !v.Ignored {
		if level, err = ig.enter(level, dir, ig.lookUp); err == nil {
			child, _, more := strings.Cut(strings.TrimPrefix(name, walk.Join(dir, "")), "/")
			v = level.decider(ig.meter)(child, more || isDir)
			level, dir, err = level.Below(child, ig.meter), walk.Join(dir, child), ig.meter.Err()
		}
	}
	return level, v, err
}

// top returns the highest directory whose files bear on a path: the top of its
// repository, or the working directory if that is above it.
func (ig *Reader) top(name string) (string, error) {
	top := name
	if ig.files.Work == "." || strings.HasPrefix(name, ig.files.Work+"/") {
		top = ig.files.Work
	}
	for dir := top; ig.Git; dir = path.Dir(dir) {
		if kind, err := ig.lookUp(walk.Join(dir, ".git")); kind != absent || err != nil {
			return dir, err
		}
		if dir == "." {
			break
		}
	}
	return top, nil
}
