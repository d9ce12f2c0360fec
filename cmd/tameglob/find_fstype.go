package main

import (
	"cmp"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
	"sync"

	"github.com/tameglob/tameglob/vfs"
)

// fsTypes returns the function behind find's -fstype. A directory of the host has
// the system's name for its type, such as ext4. The other sources are "archive",
// "s3" and "agentfs".
func (a *app) fsTypes(fsys fs.FS) func(name string, info fs.FileInfo) (string, error) {
	table := sync.OnceValues(mountedTypes)
	hasBucket := strings.Contains(strings.Join(a.flags.mounts, " ")+"="+string(a.flags.root), "=s3://")
	return func(name string, info fs.FileInfo) (string, error) {
		// A bucket has no devices, so each of its files is asked about. Finding its
		// mount would take requests.
		if _, hasDevice := vfs.MetaOf(info); !hasDevice && hasBucket {
			return "s3", nil
		}
		if !a.flags.onHost() {
			source, below, err := a.sourceOf(fsys, name, info)
			switch {
			case err != nil:
				return "", err
			case source == "": // the way to a mount point
				return "unknown", nil
			case strings.HasPrefix(source, "s3://"):
				return "s3", nil
			case strings.HasPrefix(source, "agentfs:"):
				return "agentfs", nil
			}
			if top, err := os.Stat(source); err != nil || !top.IsDir() {
				return "archive", nil
			}
			if len(a.flags.mounts) > 0 { // which give devices numbers of their own
				if info, err = os.Lstat(source + filepath.FromSlash("/"+below)); err != nil {
					return "unknown", nil // the way to a mount point need not exist in the source
				}
			}
		}
		types, err := table()
		meta, _ := vfs.MetaOf(info)
		return cmp.Or(types[meta.Dev], "unknown"), err
	}
}

// sourceOf returns the --root or the source of the --mount that holds a file, and
// the file's path in it.
func (a *app) sourceOf(fsys fs.FS, name string, info fs.FileInfo) (source, below string, err error) {
	if source = string(a.flags.root); len(a.flags.mounts) == 0 {
		return source, name, nil
	}
	name, err = vfs.Locate(vfs.WithContext(a.ctx, fsys), ".", name, info.Mode()&fs.ModeSymlink == 0)
	below, longest := name, 0
	for _, spec := range a.flags.mounts {
		at, mounted, _ := strings.Cut(spec, "=")
		at = strings.TrimSuffix(path.Clean(filepath.ToSlash(at)), "/") + "/"
		if rest, inside := strings.CutPrefix("/"+name+"/", at); inside && len(at) > longest {
			source, below, longest = mounted, path.Clean("./"+rest), len(at)
		}
	}
	return source, below, err
}
