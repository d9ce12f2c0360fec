// Package listing derives ReadDir from List, for s3fs and agentfs.
package listing

import (
	"io/fs"
	"slices"
	"strings"

	"github.com/tameglob/tameglob/vfs"
)

// ReadDir is [fs.ReadDir] for a file system whose entries all have an Info.
func ReadDir(fsys vfs.ListFS, name string) ([]fs.DirEntry, error) {
	l, err := fsys.List(name, vfs.ListHint{})
	if err != nil {
		return nil, err
	}
	defer func() { _ = l.Close() }() // only read from
	var entries []fs.DirEntry
	for page := (vfs.Page{}); !page.Last; {
		if err := l.Next(&page); err != nil {
			return nil, err
		}
		for _, e := range page.Entries {
			entries = append(entries, fs.FileInfoToDirEntry(e.Info))
		}
	}
	slices.SortFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(a.Name(), b.Name()) })
	return entries, nil
}
