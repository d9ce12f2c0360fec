package vfs

import "io/fs"

// dirPager lists an open directory, for its [backend.Dir].
type dirPager struct {
	fsys   *FS
	name   string
	lister Lister // nil until the first read
	page   Page
}

func (d *dirPager) Next() (_ []fs.DirEntry, last bool, err error) {
	if d.lister == nil {
		if d.lister, err = d.fsys.List(d.name, ListHint{}); err != nil {
			return nil, false, err
		}
	}
	if err := d.lister.Next(&d.page); err != nil {
		return nil, false, err
	}
	typed, err := appendTyped(nil, d.fsys.reading(), d.name, d.page.Entries)
	return d.fsys.dirEntries(d.name, typed), d.page.Last, err
}

func (d *dirPager) Close() error {
	if d.lister == nil {
		return nil
	}
	return d.lister.Close()
}

func (f *FS) dirEntries(dir string, entries []Entry) []fs.DirEntry {
	values := make([]dirEntry, len(entries))
	result := make([]fs.DirEntry, len(entries))
	for i, e := range entries {
		values[i] = dirEntry{f, dir, e}
		result[i] = &values[i]
	}
	return result
}

type dirEntry struct {
	fsys  *FS
	dir   string
	entry Entry
}

func (e *dirEntry) Name() string      { return e.entry.Name }
func (e *dirEntry) IsDir() bool       { return e.entry.Type.IsDir() }
func (e *dirEntry) Type() fs.FileMode { return e.entry.Type }
func (e *dirEntry) String() string    { return fs.FormatDirEntry(e) }

func (e *dirEntry) Info() (fs.FileInfo, error) {
	if e.entry.Info != nil {
		return e.entry.Info, nil
	}
	return e.fsys.Lstat(join(e.dir, e.entry.Name))
}
