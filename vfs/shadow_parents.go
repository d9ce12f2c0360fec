package vfs

import (
	"strings"
	"sync"
)

// A name is hidden if any directory above it is, so a Shadow asks its predicate
// about each. The predicate reads the whole of each, which makes one name
// quadratic in its length. This file keeps that in proportion to what exists.

// hiddenParent returns the outermost hidden directory above name, or "". It
// fails if it finds that the layer below has no way to name.
func (s *shadow) hiddenParent(name string) (string, error) {
	dir := parent(name)
	if dir == "." {
		return "", nil
	}
	// Anybody can type a name of a megabyte. So past the first stretch, the next is
	// asked about only if the directories before it are there.
	const stretch = 4096
	for known := s.visible.lengthIn(dir); known < len(dir); {
		if known >= stretch && len(dir)-known > longName {
			err := statDir(s.lower, dir[:known])
			if link := asLink(err); link != nil {
				link.rest += len(name) - known
			}
			if err != nil {
				return "", err
			}
		}
		end := min(known+stretch, len(dir))
		end += strings.IndexByte(name[end:], '/')
		if hidden := s.firstHidden(name, known, end); hidden != "" {
			return hidden, nil
		}
		s.visible.add(dir[:end])
		known = end
	}
	return "", nil
}

// firstHidden returns the outermost hidden directory above name that is longer
// than known bytes and at most end, or "".
func (s *shadowState) firstHidden(name string, known, end int) string {
	for i := known + 1; i <= end && i < len(name); i++ {
		if name[i] == '/' && (s.hide(name[:i]) || s.hide(name[:i+1])) {
			return name[:i]
		}
	}
	return ""
}

// visibleDirs remembers the directories longer than longName bytes that proved
// visible, up to visibleBytes of them. Shorter ones are cheap to ask about again.
type visibleDirs struct {
	mu    sync.Mutex
	names map[string]bool
	bytes int
	last  string // the one added last; all above it are visible too
}

const (
	longName     = 128
	visibleBytes = 4 << 20
)

// lengthIn returns the length of a directory, at or above dir, that is known to
// be visible, or 0.
func (v *visibleDirs) lengthIn(dir string) int {
	if len(dir) <= longName {
		return 0
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	switch above := parent(dir); {
	case within(v.last, dir) || v.names[dir]:
		return len(dir)
	case above != "." && (within(v.last, above) || v.names[above]):
		return len(above)
	case v.last != "" && within(dir, v.last):
		return len(v.last)
	}
	return 0
}

func (v *visibleDirs) add(dir string) {
	if len(dir) <= longName {
		return
	}
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.bytes += len(dir); v.names == nil || v.bytes > visibleBytes {
		v.names, v.bytes = map[string]bool{}, len(dir)
	}
	v.last = strings.Clone(dir)
	v.names[v.last] = true
}
