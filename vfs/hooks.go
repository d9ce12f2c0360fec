package vfs

import (
	"context"
	"io/fs"
	"os"
)

// Hooks are called around each operation. Either may be nil. They must be safe
// for concurrent use, and must not call a file system that wraps the hooked one.
type Hooks struct {
	// Before refuses the operation by returning an error. OpRename and
	// OpRemoveAll concern everything below their names too.
	Before func(op Op) error
	// After gets the result of each operation, a refused one included. For
	// OpList that is the start of the listing. It alone hears of a name that has
	// no real path, as it was given: an invalid one, a loop, a link that leads out.
	After func(op Op, err error)
}

// Hook returns fsys with hooks. They see real paths, so no link leads round a
// refusal. With a Before hook every directory gets an OpList of its own: the
// hint for a deep listing is dropped.
func Hook(fsys fs.FS, hooks Hooks) *FS {
	h := &hooked{layer: layerOf(fsys), Hooks: hooks}
	h.allowDeep = func(string) bool { return hooks.Before == nil }
	return newFS(h)
}

// hooked is the layer of a Hook.
type hooked struct {
	layer
	Hooks
	// allowDeep reports whether one listing may show all that is below dir.
	allowDeep func(dir string) bool
}

func (h *hooked) parts() []layer { return []layer{h.layer} }

func (h *hooked) bind(ctx context.Context) layer {
	return &hooked{h.layer.bind(ctx), h.Hooks, h.allowDeep}
}

// around calls do between the hooks, once op's names are known to be real.
func (h *hooked) around(op Op, follow bool, do func() error) (err error) {
	link := h.probe(op.Name, follow)
	if link == nil && op.NewName != "" {
		link = h.probe(op.NewName, false)
	}
	if link != nil {
		return link
	}
	if h.Before != nil {
		err = h.Before(op)
	}
	if err == nil {
		err = do()
	}
	if h.After != nil {
		h.After(op, pathError(string(op.Kind), op.Name, err))
	}
	return err
}

func (h *hooked) stat(name string, follow bool) (info fs.FileInfo, err error) {
	err = h.around(Op{Kind: OpStat, Name: name}, follow, func() (err error) {
		info, err = h.layer.stat(name, follow)
		return err
	})
	return info, err
}

func (h *hooked) readLink(name string) (target string, err error) {
	err = h.around(Op{Kind: OpReadLink, Name: name}, false, func() (err error) {
		target, err = h.layer.readLink(name)
		return err
	})
	return target, err
}

func (h *hooked) list(name string, hint ListHint) (l Lister, err error) {
	deep := h.allowDeep(name)
	hint.Deep = hint.Deep && deep
	err = h.around(Op{Kind: OpList, Name: name}, true, func() (err error) {
		if l, err = h.layer.list(name, hint); !deep {
			l = unsplittable(l)
		}
		return err
	})
	return l, err
}

func (h *hooked) open(name string, flag int, perm fs.FileMode) (file *handle, err error) {
	err = h.around(openOp(name, flag), !exclusive(flag), func() (err error) {
		file, err = h.layer.open(name, flag, perm)
		return err
	})
	return file, err
}

func openOp(name string, flag int) Op {
	if mayChange(flag) {
		return Op{Kind: OpWrite, Name: name, Flag: flag}
	}
	return Op{Kind: OpRead, Name: name, Flag: flag}
}

func (h *hooked) apply(c change) error {
	return h.around(c.op(), c.follows(), func() error { return h.layer.apply(c) })
}

func (c change) op() Op {
	op := Op{Kind: c.kind, Name: c.name, NewName: c.to, Target: c.target}
	if c.appends {
		op.Flag = os.O_WRONLY | os.O_CREATE | os.O_APPEND
	} else if c.kind == OpWrite {
		op.Flag = os.O_WRONLY | os.O_CREATE | os.O_TRUNC
	}
	return op
}

// tellHooks reports an operation that failed before it had a real path, and so
// reached no layer. Hooks below a mount know files by other names, and are not told.
func tellHooks(l layer, op Op, err error) {
	if h, ok := l.(*hooked); ok && h.After != nil {
		h.After(op, err)
	}
	_, isMounts := l.(*namespace)
	if w, ok := l.(wrapper); ok && !isMounts {
		tellHooks(w.parts()[0], op, err)
	}
}
