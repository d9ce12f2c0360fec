package ignore

import (
	"strings"

	"github.com/tameglob/tameglob/internal/walk"
)

// Rules go by the names on a walk's way, and not by where its links lead. But a
// pattern may reach the working directory itself through a link, as "$PWD/**" does
// in /tmp on macOS, and must then meet the same ignore files as "**" does.
//
// So a link is an alias if the walk meets it before the working directory and
// outside any repository, and it leads into the working directory or above it. An
// alias counts as the place that it leads to.

// Follow is Level.Below for a link. ignored says that it is an alias of an ignored
// directory.
func (r *Reader) Follow(level *Level, dir, link string) (below *Level, ignored bool, err error) {
	actual, err := r.alias(level, walk.Join(dir, link))
	if actual == "" {
		return level.Below(link, r.meter), false, err
	}
	below, verdict, err := r.Reach(actual, true)
	return below, verdict.Ignored, err
}

// alias returns the real name of a directory that is reached from a level, if it
// is by an alias, or else "".
func (r *Reader) alias(level *Level, name string) (string, error) {
	if !level.outside || level.inRepo {
		return "", nil
	}
	actual, err := r.files.RealPath(name)
	if r.files.Fatal(err) {
		return "", err
	}
	// Any other failure comes again when the directory is read.
	if work := r.files.Work; err != nil || actual == name || !within(actual, work) && !within(work, actual) {
		return "", nil //nolint:nilerr // see above
	}
	return actual, nil
}

// within reports whether name is dir, or is below it.
func within(name, dir string) bool { return strings.HasPrefix(name+"/", walk.Join(dir, "")) }
