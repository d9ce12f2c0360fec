package walk

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob/internal/fsnorm"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/vfs"
)

// A Way is how a walk came to a directory. Only a Resolver makes one.
//
// From the working directory "w", in which s is a link to ".", the way s/s/s has
// the Path "s/s/s/" and the Name "w". So a Name says nothing about where the
// walk is in a pattern or an ignore file: callers keep that in their own state.
type Way struct {
	Name  string // what to ask the file system about
	Path  string // what the user sees: empty at the start, or ending in a slash
	Depth int    // the segments that led here

	// Rewritten says that a .. was taken out of Path, which therefore is not
	// the text that the pattern matched.
	Rewritten bool
	// Clamped says that one of those was at the root, and so led nowhere.
	Clamped bool

	links  uint8  // how many the way has gone through
	detour bool   // it has had a link, . or .., and so may lead to where the walk has been
	real   string // a detour's name without links, or "" if that is not known
	trail  *trail // the directories that it is inside, if cycles are looked for
}

// Shown returns the path as a result or a message has it: "a/b" or ".".
func (w *Way) Shown() string {
	switch n := len(w.Path); {
	case n == 0:
		return "."
	case n > 1 && w.Path[n-1] == '/':
		return w.Path[:n-1]
	}
	return w.Path
}

// Join returns the file system's name for an entry of the directory dir.
func Join(dir, name string) string {
	if dir == "." {
		return name
	}
	return dir + "/" + name
}

// A Resolver works out where names, links, . and .. lead, as the kernel would.
// It belongs to one goroutine, and charges all its calls.
type Resolver struct {
	*Files
	// Work is the name of the working directory.
	Work string
	// Spelled keeps .. in paths, as a shell does. Otherwise paths are clean.
	Spelled bool
	// Cycles makes Down look for directories that are their own ancestors.
	Cycles bool

	// exact makes Down find the real name behind every link, for earn.go.
	exact bool
	meter *meter.Meter
	known *knownLinks
}

// NewResolver returns the resolver of one call. dir is Options.Dir.
func NewResolver(m *meter.Meter, fsys fs.FS, dir string) (*Resolver, error) {
	r := &Resolver{Files: new(Files)}
	return r, r.open(m, fsys, dir)
}

// open is NewResolver for one whose Files are there but zero.
func (r *Resolver) open(m *meter.Meter, fsys fs.FS, dir string) (err error) {
	if fsys == nil {
		return errors.New("the file system is nil")
	}
	if r.Work = "."; dir != "" {
		if r.Work, err = vfs.Clean("/", dir); err != nil {
			return fmt.Errorf("working directory: %w", err)
		}
	}
	r.meter = m
	r.bind(m, fsys)
	return nil
}

// Start returns a way that begins at the directory name, which is shown as path.
func (r *Resolver) Start(name, path string) Way { return r.afresh(Way{Name: name, Path: path}) }

// afresh starts the search for cycles at w.
func (r *Resolver) afresh(w Way) Way {
	if w.trail = nil; r.Cycles {
		w.trail = newTrail(nil, w.Name, false)
	}
	return w
}

// A file system follows every link in a name on every call, and that counts as
// one operation. So past fewLinks a way goes by its real name, which is paid for
// once, and Linux's limit of mostLinks in one path is applied here instead.
const (
	fewLinks  = 2
	mostLinks = 40
)

// Target describes what the link name, in the directory in, leads to.
func (r *Resolver) Target(in *Way, name string) (fs.FileInfo, error) {
	if in.links == mostLinks {
		return nil, &fs.PathError{Op: "stat", Path: Join(in.Name, name), Err: syscall.ELOOP}
	}
	return r.Stat(Join(in.Name, name))
}

// Down returns the way into an entry of in, which may be a link. info is the
// entry's Stat, or nil. If the way is already inside that directory, cycle says
// how many levels up: 1 for a link to ".".
func (r *Resolver) Down(in *Way, name string, isLink bool, info fs.FileInfo) (w Way, cycle int, err error) {
	w = *in
	slashed := Join(in.Name, name+"/")
	w.Name, w.Depth = slashed[:len(slashed)-1], in.Depth+1
	if n := len(slashed) - len(name) - 1 - len(in.Path); n >= 0 && strings.HasPrefix(slashed[n:], in.Path) {
		w.Path = slashed[n:] // the usual case: one allocation holds both
	} else {
		w.Path = in.Path + name + "/"
	}
	switch {
	case isLink:
		w.detour, w.real = true, ""
	case in.real == in.Name:
		w.real = w.Name
	case in.real != "":
		w.real = Join(in.real, name)
	}
	if r.Cycles {
		w.trail = newTrail(in.trail, w.Name, isLink)
		cycle, err = r.cycle(w.trail, info)
	}
	if !isLink || err != nil {
		return w, cycle, err
	}
	if w.links++; w.links > mostLinks {
		return w, 0, &fs.PathError{Op: "open", Path: w.Name, Err: syscall.ELOOP}
	}
	if w.links <= fewLinks && !r.exact {
		return w, cycle, nil
	}
	switch w.real, err = r.RealPath(w.Name); {
	case err == nil && w.links > fewLinks:
		w.Name = w.real
	case r.Fatal(err), err != nil && w.links > fewLinks && !Missing(err):
		// A missing one is no failure: os.DirFS follows links that have no real
		// name in it.
		return w, 0, err
	}
	return w, cycle, nil
}

var crossCall = call[struct{}]{func(fsys fs.FS, name string) (struct{}, error) {
	return struct{}{}, vfs.Allowed(fsys, name, vfs.CanExecute)
}, true}

// Cross fails if the names in a directory may not be looked up. Like any other,
// . and .. are there only for those who may.
func (r *Resolver) Cross(dir string) error {
	// Of other people's file systems, only these can tell without a search.
	if _, asks := r.fsys.(interface {
		Allowed(string, vfs.Access) error
	}); !asks && !fsnorm.IsDirFS(r.fsys) {
		return nil
	}
	if _, err := charged(r.Files, dir, crossCall); !Missing(err) { // os.DirFS has ways that lead out of it
		return err
	}
	return nil
}

// Stay returns the way on through a segment that is a single dot.
func (r *Resolver) Stay(in *Way) Way {
	w := *in
	if w.Path, w.Depth = in.Path+"./", in.Depth+1; !in.detour {
		w.detour, w.real = true, in.Name
	}
	return r.afresh(w)
}

// Up returns the way on through .., which leads to the parent of where in
// really is, and from the root to the root.
func (r *Resolver) Up(in *Way) (Way, error) {
	actual, err := r.RealPath(in.Name)
	if err != nil {
		return Way{}, err
	}
	w := *in
	w.Name, w.Path, w.Depth = path.Dir(actual), in.Path+"../", in.Depth+1
	w.detour, w.real, w.Clamped = true, w.Name, in.Clamped || actual == "."
	switch {
	case r.Spelled:
	case in.Path != "" && path.Base(in.Path) != "..":
		err = r.rewrite(in, &w, actual)
	case actual == ".": // to os.Open, one more .. would be a way out of the root
		w.Path, w.Rewritten = in.Path, true
	}
	return r.afresh(w), err
}

// rewrite gives up, the parent of in, a path with no name before a .. in it:
// "a/b/../" becomes "a/", and with l -> x/y "l/../" becomes "x/".
func (r *Resolver) rewrite(in, up *Way, actual string) (err error) {
	up.Rewritten = true
	lexical := path.Dir(in.Name)
	if actual != in.Name {
		if lexical, err = r.RealPath(lexical); err != nil {
			return err
		}
	}
	switch {
	case lexical == up.Name && in.links <= fewLinks:
		up.Name, up.Path = path.Dir(in.Name), path.Clean(up.Path)
	case in.Path[0] == '/':
		up.Path = path.Join("/", up.Name)
	default:
		work, err := r.RealPath(r.Work)
		if err != nil {
			return err
		}
		up.Path = relative(work, up.Name)
	}
	if up.Path == "." {
		up.Path = ""
	} else if up.Path != "/" {
		up.Path += "/"
	}
	return nil
}

// relative returns the path from one directory of a file system to another.
func relative(from, to string) string {
	up := ""
	for from != "." && to != from && !strings.HasPrefix(to, from+"/") {
		from, up = path.Dir(from), up+"../"
	}
	if from != "." {
		to = to[len(from):]
	}
	return path.Join(".", up, to)
}

// Locate returns a name for a path that was typed in the directory dir. The name
// may lead through links, and only a .. takes I/O.
func (r *Resolver) Locate(dir, typed string) (string, error) {
	return r.along(dir, typed, func(dir, segment string) (string, error) {
		if segment != ".." {
			return Join(dir, segment), nil
		}
		_, err := r.StatDir(dir)
		if err == nil {
			err = r.Cross(dir)
		}
		if err != nil {
			return "", err
		}
		actual, err := r.RealPath(dir)
		return path.Dir(actual), err
	})
}

// Anchor is Locate for a place that need not exist yet, from a real directory.
// It resolves every link that it can see, and takes the rest as typed.
func (r *Resolver) Anchor(dir, typed string) (string, error) {
	return r.along(dir, typed, func(dir, segment string) (string, error) {
		name := path.Join("/", dir, segment)[1:]
		if name == "" {
			return ".", nil
		}
		actual, err := r.resolve(name, func(view fs.ReadLinkFS) (string, error) { return vfs.Resolve(view, name, true) })
		if Missing(err) || errors.Is(err, fs.ErrPermission) {
			return name, nil
		}
		return actual, err
	})
}

// along moves from dir by step, for each segment of typed that leads somewhere.
func (r *Resolver) along(dir, typed string, step func(dir, segment string) (string, error)) (_ string, err error) {
	if _, err := vfs.Clean("", typed); err != nil {
		return "", err
	}
	if strings.HasPrefix(typed, "/") {
		dir = "."
	}
	for segment := range strings.SplitSeq(typed, "/") {
		if !r.meter.Steps(len(dir) + len(segment)) { // for building the name
			return "", r.meter.Err()
		}
		if segment != "" && segment != "." {
			if dir, err = step(dir, segment); err != nil {
				return "", err
			}
		}
	}
	return dir, nil
}

// A Result is embedded in what a walk yields to a public API, to which it adds
// nothing, since it has no exported method.
type Result struct{ clamped bool }

// ResultOf returns the Result of something found on a way.
func ResultOf(w *Way) Result { return Result{w.Clamped} }

func (r Result) result() Result { return r }

// Clamped reports whether a .. on the way to a result was stopped by the root.
func Clamped(r interface{ result() Result }) bool { return r.result().clamped }

// Show returns a name as the user would spell it: by the way in, if the name is
// inside that directory, or else from the working directory. in may be nil.
func (r *Resolver) Show(in *Way, name string) string {
	if in != nil {
		if rest, ok := strings.CutPrefix(name, Join(in.Name, "")); ok {
			return in.Path + rest
		}
	}
	return relative(r.Work, name)
}
