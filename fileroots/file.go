package fileroots

import (
	"context"
	"fmt"
	"io/fs"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// A File is a regular file in a root, or a link to one. It holds nothing open.
type File struct {
	Namespace string
	// Path is clean, and relative to the root's directory.
	Path string

	view *view
}

// String returns the file's reference: its namespace, a colon and its path.
func (f File) String() string { return f.Namespace + ":" + f.Path }

// Open opens the file for reading. The context bounds its requests, on a file
// system that sends any.
func (f File) Open(ctx context.Context) (fs.File, error) { return read(ctx, f, fs.FS.Open) }

// ReadFile returns the file's contents.
func (f File) ReadFile(ctx context.Context) ([]byte, error) { return read(ctx, f, fs.ReadFile) }

func read[T any](ctx context.Context, f File, call func(fs.FS, string) (T, error)) (result T, err error) {
	if f.view == nil {
		return result, &fs.PathError{Op: "open", Path: f.String(), Err: fs.ErrInvalid}
	}
	if err = ctx.Err(); err == nil {
		result, err = call(vfs.WithContext(ctx, f.view.fsys), walk.Join(f.view.dir, f.Path))
	}
	if err != nil {
		err = f.view.root.blame(err)
	}
	return result, err
}

// Resolve returns the file that a reference names. The reference splits at its
// first colon, and the rest is a path, never a pattern. It may name any file in
// the root, whether or not a scan would yield it.
//
// A path that is empty or absolute, or that climbs out of the root, is an
// [fs.ErrInvalid]. One that leaves it through a link is an [fs.ErrNotExist],
// like any missing file. Of opts, Resolve reads Limits and Budget.
func (r *Roots) Resolve(ctx context.Context, reference string, opts *tameglob.Options) (File, error) {
	namespace, key, ok := strings.Cut(reference, ":")
	if !ok {
		return File{}, fmt.Errorf("%w: the reference %s is not namespace:path; %s", fs.ErrInvalid, brief.Quote(reference), r.known())
	}
	for _, root := range r.roots {
		if root.Namespace == namespace {
			file, err := root.resolve(ctx, key, opts)
			if err != nil {
				return File{}, root.blame(err)
			}
			return file, nil
		}
	}
	return File{}, fmt.Errorf("%w %s in %s; %s", ErrUnknownNamespace, brief.Quote(namespace), brief.Quote(reference), r.known())
}

// known lists the namespaces, for a message.
func (r *Roots) known() string {
	names := r.Namespaces()
	if len(names) == 0 {
		return "there are no roots"
	}
	for i, name := range names {
		names[i] = brief.Quote(name)
	}
	return "the namespaces are " + strings.Join(names, ", ")
}

func (r Root) resolve(ctx context.Context, key string, opts *tameglob.Options) (File, error) {
	name, err := vfs.CleanKey(key)
	if err != nil {
		return File{}, err
	}
	m := meter.New(ctx, opts)
	defer m.Close()
	v, err := r.open(m)
	if err != nil {
		return File{}, err
	}
	switch info, err := walk.NewFiles(m, v.metered).Stat(walk.Join(v.dir, name)); {
	case err != nil:
		return File{}, err
	case info.IsDir():
		return File{}, &fs.PathError{Op: "resolve", Path: name, Err: syscall.EISDIR}
	case !info.Mode().IsRegular():
		return File{}, fmt.Errorf("%w: %s is no regular file", fs.ErrInvalid, brief.Quote(name))
	}
	return File{r.Namespace, name, v}, nil
}
