package vfs

import (
	"context"
	"io/fs"
	"sync"
	"syscall"
)

// OverlayOptions configure [Overlay]. A nil pointer and a zero field mean the
// default.
type OverlayOptions struct {
	// Upper receives the writes. It is a new [Memory] by default.
	Upper WriteFS
	// MaxReadBytes caps the size of a lower file that is read, or copied up to
	// be changed: a larger one is EFBIG. It is 10 MiB by default, and a negative
	// value is no cap. It does not bind a [Copy] out of the overlay.
	MaxReadBytes int64
}

const defaultOverlayRead = 10 << 20

// Overlay returns lower as a file system that seems writable. lower is never
// changed: a file is copied to the upper layer before its first change.
//
// What has been removed from lower, and where its directories were renamed to,
// is kept in memory for the life of the overlay. Either costs one mark, whatever
// the size of the tree.
func Overlay(lower fs.FS, opts *OverlayOptions) *FS {
	var o OverlayOptions
	if opts != nil {
		o = *opts
	}
	state := &overlayState{limit: o.MaxReadBytes, dev: newDev(), rootUp: o.Upper != nil}
	if o.Upper == nil {
		o.Upper = NewMemory(nil)
	}
	if state.limit == 0 {
		state.limit = defaultOverlayRead
	}
	return newFS(&overlay{&union{&readOnly{layerOf(lower)}, layerOf(o.Upper), state}})
}

// overlayState is what the views of one overlay, each with its context, share.
type overlayState struct {
	limit int64  // the cap on reading a lower file, if it is positive
	dev   uint64 // the device that all its files seem to be on

	mu     sync.RWMutex // guards what follows, and the upper layer's names
	marks  mark
	rootUp bool // the upper layer's root has the overlay's mode and times
}

// A mark is a node in the tree of the overlay's names. If it is set, it says
// where the lower layer has that name, and so all names below it. Renaming the
// lower directory a to b sets two: at a "nowhere", and at b "a". From then on b/f
// is read from a/f, and a/f is missing.
type mark struct {
	children map[string]*mark
	set      bool
	lower    string // "" is nowhere
}

// lowerName returns the lower layer's name for name, or "", and name's node.
func (s *overlayState) lowerName(name string) (string, *mark) {
	node, from, to := &s.marks, ".", "."
	for elem, end := range elements(name) {
		if node = node.children[elem]; node == nil {
			break
		} else if node.set {
			from, to = name[:end], node.lower
		}
	}
	if to == "" {
		return "", node
	}
	return join(to, relative(name, from)), node
}

// overlay is the layer of an Overlay: a union, and its lock.
type overlay struct{ u *union }

func (o *overlay) parts() []layer { return []layer{o.u.lower, o.u.upper} }
func (o *overlay) traits() Traits { return o.u.traits() }

func (o *overlay) bind(ctx context.Context) layer { return &overlay{o.u.bind(ctx).(*union)} }

func (o *overlay) probe(name string, follow bool) *linkError {
	o.u.mu.RLock()
	defer o.u.mu.RUnlock()
	return o.u.probe(name, follow)
}

func (o *overlay) stat(name string, follow bool) (fs.FileInfo, error) {
	o.u.mu.RLock()
	defer o.u.mu.RUnlock()
	return o.u.stat(name, follow)
}

func (o *overlay) readLink(name string) (string, error) {
	o.u.mu.RLock()
	defer o.u.mu.RUnlock()
	return o.u.readLink(name)
}

func (o *overlay) list(name string, hint ListHint) (Lister, error) {
	o.u.mu.RLock()
	defer o.u.mu.RUnlock()
	return o.u.list(name, hint)
}

func (o *overlay) open(name string, flag int, perm fs.FileMode) (*handle, error) {
	if mayChange(flag) {
		o.u.mu.Lock()
		defer o.u.mu.Unlock()
	} else {
		o.u.mu.RLock()
		defer o.u.mu.RUnlock()
	}
	return o.u.open(name, flag, perm)
}

func (o *overlay) apply(c change) error {
	o.u.mu.Lock()
	defer o.u.mu.Unlock()
	return o.u.apply(c)
}

// union is an overlay whose lock is held.
type union struct {
	lower, upper layer
	*overlayState
}

func (u *union) traits() Traits { return combine(u.lower.traits(), u.upper.traits()) }

func (u *union) bind(ctx context.Context) layer {
	return &union{u.lower.bind(ctx), u.upper.bind(ctx), u.overlayState}
}

// read calls op on the upper layer, and on the lower if that lacks name.
func (u *union) read(name string, op func(l layer, name string) error) (inUpper bool, err error) {
	if err := op(u.upper, name); !notExist(err) {
		return true, err
	}
	return false, u.readLower(name, op)
}

func (u *union) readLower(name string, op func(l layer, name string) error) error {
	low, _ := u.lowerName(name)
	if low == "" {
		return syscall.ENOENT
	}
	err := op(u.lower, low)
	if link := asLink(err); (link != nil && link.rest > 0 || Code(err) == "ENOTDIR") && u.covered(name) {
		return syscall.ENOENT
	}
	return err
}

// covered reports whether an upper directory on the way to name stands over a
// lower file or link, as it does after "rm f; mkdir f". What the lower layer says
// about f/x then no longer counts.
func (u *union) covered(name string) bool {
	deepest := existingPart(parent(name), func(dir string) bool { return statDir(u.upper, dir) == nil })
	if deepest == 0 {
		return false
	}
	low, _ := u.lowerName(name[:deepest])
	return low != "" && statDir(u.lower, low) != nil
}

func (u *union) probe(name string, follow bool) *linkError {
	if _, err := u.upper.stat(name, follow); !notExist(err) {
		return asLink(err)
	}
	return asLink(u.readLower(name, func(l layer, name string) error { return l.probe(name, follow).err() }))
}

// find describes name as the layer that has it does.
func (u *union) find(name string, follow bool) (info fs.FileInfo, inUpper bool, err error) {
	if name == "." && !u.rootUp {
		info, err = u.lower.stat(name, follow)
		return info, false, err
	}
	inUpper, err = u.read(name, func(l layer, name string) (err error) {
		info, err = l.stat(name, follow)
		return err
	})
	return info, inUpper, err
}

func (u *union) stat(name string, follow bool) (fs.FileInfo, error) {
	info, inUpper, err := u.find(name, follow)
	if err != nil {
		return nil, err
	}
	return u.info(info, inUpper), nil
}

// info puts the files of both layers on one device.
func (s *overlayState) info(info fs.FileInfo, inUpper bool) fs.FileInfo {
	ours := editInfo(info)
	if ours == nil {
		return info
	}
	if ours.meta.Ino != 0 {
		ours.meta.Ino ^= scatter(ours.meta.Dev)
	}
	ours.meta.Dev = s.dev
	ours.machine = ours.machine && isLink(info)
	if inUpper && info.IsDir() {
		ours.meta.Nlink = 1 // the usual way to say that subdirectories are not counted
	}
	return ours
}

func (u *union) readLink(name string) (target string, err error) {
	_, err = u.read(name, func(l layer, name string) (err error) {
		target, err = l.readLink(name)
		return err
	})
	return target, err
}

func (u *union) list(name string, hint ListHint) (lister Lister, err error) {
	m := &mergeLister{keep: func(e *Entry, _ bool) (bool, error) {
		if e.Info != nil {
			e.Info = u.info(e.Info, false)
		}
		return true, nil
	}}
	upper, err := entriesOf(u.upper, name, ListHint{Prefix: hint.Prefix})
	if err != nil && !notExist(err) {
		return nil, err
	}
	m.optional = err == nil && name != "."
	for _, e := range upper {
		m.add(Entry{Name: e.Name, Type: e.Type})
	}
	low, node := u.lowerName(name)
	if low == "" && m.optional {
		return m, nil
	}
	if node != nil {
		for child, mark := range node.children {
			if mark.set {
				m.hide(child)
			}
		}
	}
	m.mixed = len(upper) > 0 || node != nil && len(node.children) > 0
	err = u.readLower(name, func(l layer, name string) (err error) {
		lister, err = m.open(l, name, hint)
		return err
	})
	return lister, err
}
