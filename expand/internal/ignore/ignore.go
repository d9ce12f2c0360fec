// Package ignore finds, reads and applies the ignore files on a walk's way.
//
// A walk keeps a Level with each queued directory: the files in force there. It
// gets the first from Reach, adds a directory's own files with Enter, takes out
// the ignored entries with Filter, and goes down with Level.Below, or through
// a link with Follow.
package ignore

import (
	"bytes"
	"cmp"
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
	Git, SkipNested bool
	Given           []*gitignore.File
	OnWarning       func(message string)
	// Config returns git's settings for the repository with that git directory,
	// or for "" those that hold outside any. excludes may be nil.
	Config func(top, gitDir string) (excludes *gitignore.File, ignoreCase bool, err error)
}

// A Reader serves one walk.
type Reader struct {
	*Settings
	// Earn hears the size of each file that Enter puts in force.
	Earn func(bytes int)

	meter *meter.Meter
	files *walk.Resolver
	in    *walk.Way // the directory being entered, for messages; nil in Reach
}

// NewReader returns a reader that has read nothing yet. Git looks for its
// repository above where the working directory really is, and a pattern may spell
// that place out, so this makes files.Work a real name.
func NewReader(m *meter.Meter, files *walk.Resolver, settings *Settings) (*Reader, error) {
	work, err := files.RealWork()
	if err != nil {
		return nil, err
	}
	files.Work = cmp.Or(work, files.Work)
	return &Reader{Settings: settings, meter: m, files: files}, nil
}

// Decide returns the verdict on one typed path.
func (r *Reader) Decide(typed string) (v gitignore.Verdict, err error) {
	name, err := r.files.Locate(r.files.Work, typed)
	if walk.Missing(err) { // before a ..
		name, err = vfs.Clean(r.files.Work, typed)
	}
	if err != nil {
		return v, err
	}
	kind, err := r.lookUp(name)
	if err != nil {
		return v, err
	}
	isDir := kind.IsDir() || strings.HasSuffix(typed, "/")
	level, v, err := r.Reach(name, isDir)
	if err != nil {
		return v, err
	}
	dir, err := r.alias(level, path.Dir(name))
	if dir != "" {
		_, v, err = r.Reach(walk.Join(dir, path.Base(name)), isDir)
	}
	return v, err
}

// Reach reads the ignore files above a path that no listing led to. It returns
// the level that the path inherits, and the verdict on it or on the ignored
// directory that it lies in.
func (r *Reader) Reach(name string, isDir bool) (level *Level, v gitignore.Verdict, err error) {
	r.in = nil
	dir, err := r.top(name)
	level = &Level{unconfigured: r.Git, outside: true}
	if rest, ok := strings.CutPrefix(r.files.Work+"/", walk.Join(dir, "")); ok {
		if level.toWork = rest; dir == r.files.Work {
			level.toWork = arrived
		}
	}
	for err == nil && dir != name && !v.Ignored {
		if level, err = r.enter(level, dir, r.lookUp); err == nil {
			child, _, more := strings.Cut(strings.TrimPrefix(name, walk.Join(dir, "")), "/")
			v = level.decider(r.meter)(child, more || isDir)
			level, dir, err = level.Below(child, r.meter), walk.Join(dir, child), r.meter.Err()
		}
	}
	return level, v, err
}

// top returns the highest directory whose files bear on a path: the top of its
// repository, or the working directory if that is above it.
func (r *Reader) top(name string) (string, error) {
	top := name
	if work := r.files.Work; work == "." || strings.HasPrefix(name, work+"/") {
		top = work
	}
	// Git passes over a .git directory that has no HEAD. So does this, unless
	// there is no better one above it.
	found := false
	for dir := top; r.Git; dir = path.Dir(dir) {
		kind, err := r.lookUp(walk.Join(dir, ".git"))
		if kind.IsDir() && dir != "." {
			if !found {
				top, found = dir, true
			}
			kind, err = r.lookUp(walk.Join(dir, ".git/HEAD"))
		}
		if kind != absent || err != nil {
			return dir, err
		}
		if dir == "." {
			break
		}
	}
	return top, nil
}

// IsControl reports whether Enter needs to see an entry of that name.
func IsControl(name string) bool { return name == ".git" || name == ".gitignore" }

// Enter reads the ignore files of a directory, and returns its level. If listed
// is set, entries have all of its names for which IsControl holds.
func (r *Reader) Enter(above *Level, dir *walk.Way, entries []walk.Entry, listed bool) (*Level, error) {
	if r.in = dir; !listed {
		return r.enter(above, dir.Name, r.lookUp)
	}
	return r.enter(above, dir.Name, func(name string) (fs.FileMode, error) {
		name = path.Base(name)
		if i := slices.IndexFunc(entries, func(e walk.Entry) bool { return e.Name == name }); i >= 0 {
			return entries[i].Type, nil
		}
		return absent, nil
	})
}

// Filter returns the entries, of a directory at that level, that are not ignored.
func (r *Reader) Filter(level *Level, entries []walk.Entry) ([]walk.Entry, error) {
	verdict := level.decider(r.meter)
	entries = slices.DeleteFunc(entries, func(e walk.Entry) bool {
		isGit := e.Name == ".git" || level.ignoreCase && strings.EqualFold(e.Name, ".git")
		return r.Git && isGit || verdict(e.Name, e.Type.IsDir()).Ignored
	})
	return entries, r.meter.Err()
}

// enter returns the level with the files that start at the directory dir.
func (r *Reader) enter(level *Level, dir string, typeOf func(string) (fs.FileMode, error)) (*Level, error) {
	if level.toWork == arrived {
		level = level.clone()
		level.toWork, level.outside = "", false
		for _, f := range r.Given {
			level.files = append(level.files, r.activateShared(f))
			level.given++
		}
	}
	if !r.Git {
		return level, nil
	}
	kind, err := typeOf(walk.Join(dir, ".git"))
	if err == nil && kind != absent {
		level, err = r.enterRepository(level, dir)
	}
	if err == nil && level.unconfigured { // the working directory stands in for a top
		level, err = r.configure(level, dir, "")
	}
	if err != nil || level.nested != "" {
		return level, err
	}
	name := walk.Join(dir, ".gitignore")
	if kind, err = typeOf(name); err != nil || !kind.IsRegular() { // git follows no link here
		return level, err
	}
	text, err := r.read(name)
	if err != nil {
		return nil, err
	}
	return r.compile(level, name, text)
}

// activateShared activates a file that other walks may use too. A machine of its
// own makes the steps the same on every run.
func (r *Reader) activateShared(f *gitignore.File) activeFile {
	return activate(f, automaton.NewMachine(f.Machine().Program), r.meter)
}

// compile returns the level with one more of git's own files.
func (r *Reader) compile(level *Level, name, text string) (*Level, error) {
	if text == "" {
		return level, nil
	}
	r.earn(text)
	f, err := gitignore.Parse(gitignore.Source{Name: name, Shown: r.files.Show(r.in, name), Text: text, IgnoreCase: level.ignoreCase}, r.meter)
	if err != nil {
		return nil, err
	}
	if f.Warning() != "" && r.OnWarning != nil {
		r.OnWarning(f.Warning())
	}
	return level.with(activate(f, f.Machine(), r.meter)), nil
}

// earn lets a file pay for itself, unless Reach reads it, which may do so often.
func (r *Reader) earn(text string) {
	if r.in != nil {
		r.Earn(len(text))
	}
}

// absent is the type of a file that is not there.
const absent = fs.ModeIrregular

// tolerate applies the walk's error policy to a name.
func (r *Reader) tolerate(name string, err error) error {
	if err == nil {
		return nil
	}
	return r.files.Tolerate(r.files.Show(r.in, name), err)
}

// lookUp returns the type of a file.
func (r *Reader) lookUp(name string) (fs.FileMode, error) {
	info, err := r.files.Lstat(name)
	if err != nil {
		return absent, r.tolerate(name, err)
	}
	return info.Mode().Type(), nil
}

// readIfRegular is read for a name that may be anything, a FIFO included.
func (r *Reader) readIfRegular(name string) (string, error) {
	info, err := r.files.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return "", r.tolerate(name, err)
	}
	return r.read(name)
}

// read returns a file's contents, or nothing if the error policy skips it.
func (r *Reader) read(name string) (string, error) {
	const chunk, byteCost = 32 << 10, 16 // so the default limit allows 30 MB in all
	f, err := r.files.Open(name)
	if err != nil {
		return "", r.tolerate(name, err)
	}
	var text bytes.Buffer
	for n := int64(0); err == nil; {
		if n, err = io.CopyN(&text, f, chunk); !r.meter.Steps(byteCost * int(n)) {
			err = r.meter.Err()
		}
	}
	if closeErr := f.Close(); err == io.EOF {
		err = closeErr
	}
	if err != nil {
		if !errors.Is(err, tameglob.ErrLimit) {
			err = fmt.Errorf("reading an ignore file: %w", err)
		}
		return "", r.tolerate(name, err)
	}
	return text.String(), nil
}
