package main

import (
	"io/fs"
	"os"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs"
)

// openSource opens the SOURCE of --root or --mount.
func (a *app) openSource(source string, mode access) (fs.FS, error) {
	if location, ok := strings.CutPrefix(source, "s3://"); ok {
		return a.openS3(location)
	}
	if file, ok := strings.CutPrefix(source, "agentfs:"); ok {
		return a.openAgentFS(file, mode)
	}
	if source == stdinName {
		return a.openStdin(mode)
	}
	info, err := os.Stat(source)
	switch {
	case err != nil && strings.Contains(source, "://"):
		return nil, usagef("%s is no directory, archive, s3://bucket/prefix or agentfs:FILE", brief.Quote(source))
	case err != nil:
		return nil, err
	case info.IsDir():
		return a.openDirectory(source)
	}
	return a.openArchive(source)
}

func (a *app) openDirectory(dir string) (fs.FS, error) {
	host, err := vfs.Host(dir)
	if err != nil {
		return nil, err
	}
	a.closers = append(a.closers, host)
	return host, nil
}
