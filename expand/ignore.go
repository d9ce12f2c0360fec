package expand

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/gitignore"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// Ignored tells whether the walker's ignore files take away one path, relative
// to opts.Dir, and names the file, line and rule that decided, as git
// check-ignore does. The path need not exist; a trailing slash says that it is
// a directory. Files are named as in the file system.
func (w Walker) Ignored(ctx context.Context, fsys fs.FS, name string, opts *tameglob.Options) (glob.IgnoreVerdict, error) {
	opts = rules.OrDefault(opts)
	m := meter.New(ctx, opts)
	defer m.Close()
	s := &search{meter: m, opts: opts}
	if err := s.open(fsys); err != nil {
		return glob.IgnoreVerdict{}, err
	}
	defer s.walker.Close()
	full, err := vfs.Clean(s.base, name)
	if err != nil {
		return glob.IgnoreVerdict{}, err
	}
	ig := &ignorer{&w, s}
	kind, err := ig.lookUp(full)
	if err != nil {
		return glob.IgnoreVerdict{}, err
	}
	_, v, err := ig.reach(full, kind.IsDir() || strings.HasSuffix(name, "/"))
	return glob.IgnoreVerdict(v), err
}

// An ignorer finds, reads and applies the ignore files of one search.
type ignorer struct {
	*Walker
	*search
}

// absent is the type of a file that is not there.
const absent = fs.ModeIrregular

func isControl(name string) bool { return name == ".git" || name == ".gitignore" }

// lookUp returns the type of a file.
func (ig *ignorer) lookUp(name string) (fs.FileMode, error) {
	info, err := ig.walker.Lstat(name)
	if err != nil {
		return absent, ig.walker.Judge(name, err)
	}
	return info.Mode().Type(), nil
}

// filter reads the ignore files of a directory, and returns its level and the
// entries that are not ignored. listed says that they came from a whole listing.
func (ig *ignorer) filter(d *directory, entries []walk.Entry, listed bool) (*ignoreLevel, []walk.Entry, error) {
	typeOf := ig.lookUp
	if listed {
		typeOf = func(name string) (fs.FileMode, error) {
			i, ok := slices.BinarySearchFunc(entries, path.Base(name), func(e walk.Entry, name string) int { return strings.Compare(e.Name, name) })
			if !ok {
				return absent, nil
			}
			return entries[i].Type, nil
		}
	}
	level, err := ig.enter(d.State.ignores, d.Name, typeOf)
	if err != nil {
		return nil, nil, err
	}
	verdict := level.judge(ig.meter)
	entries = slices.DeleteFunc(entries, func(e walk.Entry) bool {
		return e.Mark == controls || ig.GitIgnore && e.Name == ".git" || verdict(e.Name, e.Type.IsDir()).Ignored
	})
	return level, entries, ig.meter.Err()
}

// enter returns the level with the files that start at the directory dir.
func (ig *ignorer) enter(level *ignoreLevel, dir string, typeOf func(string) (fs.FileMode, error)) (*ignoreLevel, error) {
	if dir == ig.base && len(ig.IgnoreFiles) > 0 {
		level = level.clone()
		for _, given := range ig.IgnoreFiles {
			f := gitignore.Of(given)
			// A machine of its own makes the steps the same on every run.
			level.files = append(level.files, activate(f, automaton.NewMachine(f.Machine().Program), ig.meter))
			level.given++
		}
	}
	if !ig.GitIgnore {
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
func (ig *ignorer) enterRepository(level *ignoreLevel, dir string) (*ignoreLevel, error) {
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

func (ig *ignorer) compile(level *ignoreLevel, name string, data []byte) (*ignoreLevel, error) {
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

func (ig *ignorer) readIfRegular(name string) ([]byte, error) {
	info, err := ig.walker.Stat(name)
	if err != nil || !info.Mode().IsRegular() {
		return nil, ig.walker.Judge(name, err)
	}
	return ig.read(name)
}

// read returns a file's contents, or nothing if the error policy skips it.
func (ig *ignorer) read(name string) ([]byte, error) {
	const chunk, byteCost = 32 << 10, 16 // so the default limit allows 30 MB in all
	f, err := ig.walker.Open(name)
	if err != nil {
		return nil, ig.walker.Judge(name, err)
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
		return nil, ig.walker.Judge(name, err)
	}
	return data.Bytes(), nil
}

// reach reads the ignore files above a path that no listing led to. It returns
// the level that the path inherits, and the verdict on it or on the ignored
// directory that it lies in.
func (ig *ignorer) reach(name string, isDir bool) (level *ignoreLevel, v gitignore.Verdict, err error) {
	dir, err := ig.top(name)
	for err == nil && dir != name && !v.Ignored {
		if level, err = ig.enter(level, dir, ig.lookUp); err == nil {
			child, _, more := strings.Cut(strings.TrimPrefix(name, walk.Join(dir, "")), "/")
			v = level.judge(ig.meter)(child, more || isDir)
			level, dir, err = level.below(child, ig.meter), walk.Join(dir, child), ig.meter.Err()
		}
	}
	return level, v, err
}

// top returns the highest directory whose files bear on a path: the top of its
// repository, or the working directory if that is above it.
func (ig *ignorer) top(name string) (string, error) {
	top := name
	if ig.base == "." || strings.HasPrefix(name, ig.base+"/") {
		top = ig.base
	}
	for dir := top; ig.GitIgnore; dir = path.Dir(dir) {
		if kind, err := ig.lookUp(walk.Join(dir, ".git")); kind != absent || err != nil {
			return dir, err
		}
		if dir == "." {
			break
		}
	}
	return top, nil
}
