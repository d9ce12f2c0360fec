package vfs

import (
	"context"
	"io/fs"
	"reflect"
)

// ContextFS is a file system whose calls can be cancelled, such as one that
// sends requests. A walk binds its context before its first call.
type ContextFS interface {
	fs.FS

	// WithContext returns a view of the same files, with the same optional
	// interfaces, whose calls end when ctx does. It does no I/O.
	WithContext(ctx context.Context) fs.FS
}

// WithContext binds ctx to a [ContextFS], and returns any other file system as
// it is. That includes a wrapper that only embeds a ContextFS, since the view of
// the inner one would lead round the wrapper.
func WithContext(ctx context.Context, fsys fs.FS) fs.FS {
	c, ok := fsys.(ContextFS)
	if !ok {
		return fsys
	}
	view := c.WithContext(ctx)
	if t := reflect.TypeOf(fsys); ours(fsys) == nil && t != reflect.TypeOf(view) && embedsContextFS(t) {
		return fsys
	}
	return view
}

func embedsContextFS(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if t.Kind() != reflect.Struct {
		return false
	}
	want := reflect.TypeFor[ContextFS]()
	for field := range t.Fields() {
		if field.Anonymous && (field.Type.Implements(want) || reflect.PointerTo(field.Type).Implements(want)) {
			return true
		}
	}
	return false
}
