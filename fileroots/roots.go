package fileroots

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs"
)

// DefaultPattern is what a root without patterns is scanned for.
const DefaultPattern = "**/*.md"

// A Root gives a namespace to a directory.
type Root struct {
	// Namespace is not empty, and has no colon.
	Namespace string
	FS        fs.FS
	// Dir is the directory in FS, its top by default. It is a path, never a
	// pattern.
	Dir string
	// Patterns are the rules of a glob.Set, relative to Dir. They choose the
	// files of a scan. Without any, that is [DefaultPattern].
	Patterns []string
	// Plugin names the plugin that brought the root, if one did, in messages.
	Plugin string
}

// String names the root as messages do.
func (r Root) String() string {
	if r.Plugin == "" {
		return "root " + brief.Quote(r.Namespace)
	}
	return "root " + brief.Quote(r.Namespace) + " of plugin " + brief.Quote(r.Plugin)
}

// These match errors about namespaces, in [errors.Is]. Errors about paths match
// those of io/fs.
var (
	// ErrBadNamespace is a namespace that is empty, has a colon or is reserved.
	ErrBadNamespace = errors.New("bad namespace")
	// ErrConflict is a namespace that two roots of one tier claim.
	ErrConflict = errors.New("namespace claimed twice")
	// ErrUnknownNamespace is a reference to a namespace that no root has.
	ErrUnknownNamespace = errors.New("unknown namespace")
)

// Roots is a checked set of roots. It is safe for concurrent use.
type Roots struct {
	roots []Root // sorted as their references are, with clean directories
}

// New checks roots: each needs a file system, and a namespace of its own that
// is not one of reserved. It does no I/O, so a missing directory is an error of
// the calls that need it.
func New(roots []Root, reserved ...string) (*Roots, error) {
	roots = slices.Clone(roots)
	for i := range roots {
		if err := roots[i].prepare(reserved); err != nil {
			return nil, roots[i].blame(err)
		}
	}
	if _, err := index(roots); err != nil {
		return nil, err
	}
	slices.SortFunc(roots, func(a, b Root) int { return strings.Compare(a.Namespace+":", b.Namespace+":") })
	return &Roots{roots}, nil
}

// prepare checks a root, and fills in its defaults.
func (r *Root) prepare(reserved []string) (err error) {
	switch {
	case r.Namespace == "":
		return fmt.Errorf("%w: it is empty (the directory is %s)", ErrBadNamespace, brief.Quote(r.Dir))
	case strings.Contains(r.Namespace, ":"):
		return fmt.Errorf("%w: it has a colon", ErrBadNamespace)
	case slices.Contains(reserved, r.Namespace):
		return fmt.Errorf("%w: it is reserved", ErrBadNamespace)
	case r.FS == nil:
		return fmt.Errorf("%w: the file system is nil", fs.ErrInvalid)
	case climbs(path.Clean(r.Dir)):
		return fmt.Errorf("%w: the directory %s climbs out of the file system", fs.ErrInvalid, brief.Quote(r.Dir))
	}
	if r.Patterns = slices.Clone(r.Patterns); len(r.Patterns) == 0 {
		r.Patterns = []string{DefaultPattern}
	}
	r.Dir, err = vfs.Clean("", r.Dir)
	return err
}

// climbs reports whether a clean path starts by going up.
func climbs(name string) bool { return name == ".." || strings.HasPrefix(name, "../") }

// blame names the root in an error.
func (r Root) blame(err error) error { return fmt.Errorf("%v: %w", r, err) }

// Namespaces returns the namespaces, sorted.
func (r *Roots) Namespaces() []string {
	names := make([]string, len(r.roots))
	for i, root := range r.roots {
		names[i] = root.Namespace
	}
	slices.Sort(names)
	return names
}
