package fileroots

import (
	"fmt"
	"slices"

	"github.com/tameglob/tameglob/internal/brief"
)

// Merge returns the user's roots, followed by those of plugins whose namespace
// the user has not taken. For each that the user has, it returns a warning for
// the caller to show.
//
// Two roots of one tier on one namespace are an [ErrConflict] that names both,
// even if the user's root would replace them.
func Merge(user, plugins []Root) (merged []Root, warnings []string, err error) {
	taken, err := index(user)
	if err != nil {
		return nil, nil, err
	}
	if _, err := index(plugins); err != nil {
		return nil, nil, err
	}
	merged = slices.Clone(user)
	for _, root := range plugins {
		if winner, ok := taken[root.Namespace]; ok {
			warnings = append(warnings, fmt.Sprintf("%v is replaced by the user's, in %s", root, winner.place()))
		} else {
			merged = append(merged, root)
		}
	}
	return merged, warnings, nil
}

// index returns roots by namespace, or the first conflict among them.
func index(roots []Root) (map[string]Root, error) {
	byName := make(map[string]Root, len(roots))
	for _, root := range roots {
		if first, ok := byName[root.Namespace]; ok {
			return nil, fmt.Errorf("%w: %v in %s, and %v in %s", ErrConflict, first, first.place(), root, root.place())
		}
		byName[root.Namespace] = root
	}
	return byName, nil
}

// place names the root's directory in a message.
func (r Root) place() string {
	if r.Dir == "" {
		return `"."`
	}
	return brief.Quote(r.Dir)
}
