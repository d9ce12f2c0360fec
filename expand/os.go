package expand

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/vfs"
)

// OS is [Glob] on the real machine, in the place of [filepath.Glob]. The pattern
// may be absolute or climb with .., and on Windows it is read by [SystemPatterns].
// Nothing confines it: for a stranger's pattern, give Glob a [vfs.Host].
//
// A relative pattern starts in opts.Dir, which here is a path of the host, or by
// default in the process's working directory. The results use the system's
// separator, and [os.Open] takes them, so they start with Dir if it is set: in "src",
// "*.go" gives "src/a.go". Errors and opts.OnError name paths in the same way.
func OS(ctx context.Context, pattern string, opts *tameglob.Options) ([]string, error) {
	own := *rules.OrDefault(opts)
	if own.Budget == nil {
		own.Budget = tameglob.NewBudget(own.Limits)
	}
	machine, err := openFor(pattern, &own)
	if err != nil {
		return nil, err
	}
	defer machine.Close() //nolint:errcheck // it only read
	patterns, spell, err := SystemPatterns(machine, []string{pattern}, &own)
	if err != nil {
		return nil, err
	}
	if own.Ignore, _, err = SystemPatterns(machine, own.Ignore, &own); err != nil {
		return nil, err
	}
	paths := &osPaths{dir: own.Dir, real: machine.ToSystem(machine.Dir()), spell: spell}
	own.Dir, own.OnError = machine.Dir(), paths.onError(own.OnError)

	found, err := Glob(ctx, machine, patterns[0], &own)
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok && limit.Path == patterns[0] {
		limit.Path = pattern
	} else if ok && limit.Path != "" && !slices.Contains(own.Ignore, limit.Path) {
		limit.Path = paths.of(limit.Path)
	} else if none, ok := errors.AsType[*tameglob.NoMatchError](err); ok {
		none.Pattern = pattern
	}
	return paths.all(found, own.Sort), err
}

// openFor opens the machine for a pattern. It fails if the directory that the
// pattern starts in cannot be reached, which Glob would take for no match.
func openFor(pattern string, opts *tameglob.Options) (*vfs.Machine, error) {
	machine, err := vfs.OpenMachine(opts.Dir)
	if err == nil {
		var info fs.FileInfo
		if info, err = machine.Stat(machine.Dir()); err == nil && info.IsDir() {
			return machine, nil
		}
		_ = machine.Close() // nothing was read
		err = cmp.Or[error](err, syscall.ENOTDIR)
	}
	// The process's directory may be gone, and an absolute pattern does not need it.
	if dir, _ := glob.Split(pattern, opts); opts.Dir == "" && strings.HasPrefix(dir, "/") {
		return vfs.OpenMachine("/")
	}
	return nil, renamed(err, cmp.Or(opts.Dir, "."))
}

// renamed returns an error of the file system as one about path.
func renamed(err error, path string) error {
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return &fs.PathError{Op: failed.Op, Path: path, Err: failed.Err}
	}
	return &fs.PathError{Op: "open", Path: path, Err: err}
}

// osPaths turns the paths of a search into those that package os takes.
type osPaths struct {
	dir   string              // Options.Dir, as the caller gave it
	real  string              // its absolute path, without links
	spell func(string) string // from SystemPatterns
	bases map[string]string   // the answers of base
}

// of returns the system's path for one that Glob gave.
func (p *osPaths) of(path string) string {
	if strings.HasPrefix(path, "/") {
		return filepath.FromSlash(p.spell(path))
	}
	// The path is clean, so any .. is at its start.
	rest := path
	for rest == ".." || strings.HasPrefix(rest, "../") {
		rest = strings.TrimPrefix(rest[2:], "/")
	}
	if p.dir == "" && rest == path {
		return filepath.FromSlash(path)
	}
	return filepath.Join(p.base(path[:len(path)-len(rest)]), rest)
}

// base returns a path for the directory that ups, such as "../../", leads to from
// the working directory. That is the two joined, unless a link on the way makes it
// another directory: if dir is a link, "dir/.." is not ".".
func (p *osPaths) base(ups string) string {
	base, known := p.bases[ups]
	if !known {
		real := filepath.Join(p.real, ups)
		if base = filepath.Join(cmp.Or(p.dir, "."), ups); !sameDirectory(base, real) {
			base = real
		}
		if p.bases == nil {
			p.bases = map[string]string{}
		}
		p.bases[ups] = base
	}
	return base
}

func sameDirectory(a, b string) bool {
	x, errX := os.Stat(a)
	y, errY := os.Stat(b)
	return errX == nil && errY == nil && os.SameFile(x, y)
}

// all rewrites the results of Glob, and keeps them distinct and in their order.
func (p *osPaths) all(found []string, sort string) []string {
	for i, path := range found {
		found[i] = p.of(path)
	}
	if p.dir == "" {
		return found
	}
	// In /w/b, "{x,../a,/w/b/x}" has given two names for one path, and ../a first.
	if o, _ := parseOrder(sort); o == (order{}) {
		slices.SortFunc(found, func(a, b string) int { return strings.Compare(filepath.ToSlash(a), filepath.ToSlash(b)) })
		return slices.Compact(found)
	}
	seen := make(map[string]bool, len(found))
	return slices.DeleteFunc(found, func(path string) bool {
		again := seen[path]
		seen[path] = true
		return again
	})
}

// onError wraps an Options.OnError, which may be nil, so that it and the caller of
// OS hear of the system's paths.
func (p *osPaths) onError(hear func(string, error) error) func(string, error) error {
	return func(path string, err error) error {
		path = p.of(path)
		switch err = renamed(err, path); {
		case hear != nil:
			return hear(path, err)
		case errors.Is(err, fs.ErrPermission):
			return nil
		}
		return err
	}
}
