package find

import (
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// plantSieve lets the walker read whole subtrees of an object store at once.
func (s *search) plantSieve() {
	switch s.walker.Sieve = s.sift; {
	case s.changes:
		s.walker.Appetite = walk.MayChange
	case s.quits:
		s.walker.Appetite = walk.MayStop
	case s.prunes || s.sameDevice:
		s.walker.Appetite = walk.MaySkip
	}
}

// sift keeps what read would: the entries that pass the tests that lead the
// expression.
func (s *search) sift(in *directory, e *vfs.Entry) (keep bool, below *walk.Query, _ *waiting) {
	f, depth := &s.sifted, in.Depth+1
	if e.Type.IsDir() && depth != s.maxDepth {
		below = &s.query
	}
	*f = file{prefix: in.Path, dir: in.Name, depth: depth, leaf: e.Name, typ: e.Type, next: s.entry(depth)}
	s.evaluate(f, pure)
	// When -depth comes to a directory depends on all the directories below it.
	return f.next != 0 || below != nil && s.childrenFirst, below, nil
}
