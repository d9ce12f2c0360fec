package main

import (
	"database/sql"
	"fmt"
	"io/fs"
	"os"
	"strings"

	_ "github.com/ncruces/go-sqlite3/driver" // registers "sqlite3"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
	"github.com/tameglob/tameglob/vfs/archive"
)

// openSource opens the SOURCE of --root or --mount.
func (a *app) openSource(source string, mode access) (fs.FS, error) {
	if location, ok := strings.CutPrefix(source, "s3://"); ok {
		return a.openS3(location)
	}
	if file, ok := strings.CutPrefix(source, "agentfs:"); ok {
		return a.openAgentFS(file, mode)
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
	return archive.Open(a.ctx, source, &archive.Options{
		StripTop:          a.flags.stripTop,
		MaxArchiveEntries: a.flags.archiveEntries,
		MaxArchiveBytes:   a.flags.archiveBytes,
	})
}

func (a *app) openDirectory(dir string) (fs.FS, error) {
	host, err := vfs.Host(dir)
	if err != nil {
		return nil, err
	}
	a.closers = append(a.closers, host)
	return host, nil
}

func (a *app) openAgentFS(file string, mode access) (fs.FS, error) {
	if file == "" {
		return nil, usagef("agentfs: needs a file after the colon")
	}
	// SQLite's own message does not say why a file cannot be opened.
	if info, err := os.Stat(file); err != nil {
		return nil, err
	} else if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: %w: it is no regular file", brief.Quote(file), agentfs.ErrNotDatabase)
	}
	// Merely closing a connection that may write moves the log into the file, so
	// a database is first tried by one that may not.
	fsys, err := a.connect(file, agentfs.DSN(file, agentfs.ReadOnly))
	if err == nil && mode == forWriting {
		return a.connect(file, agentfs.DSN(file, agentfs.ReadWrite))
	}
	return fsys, err
}

func (a *app) connect(file, dsn string) (fs.FS, error) {
	db, err := sql.Open("sqlite3", dsn)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", brief.Quote(file), err)
	}
	a.closers = append(a.closers, db)
	fsys, err := agentfs.Open(a.ctx, db, &agentfs.Options{OnSkip: func(dir, name string) {
		a.warnf("skipping %s in %s of %s: it is no file name", brief.Quote(name), brief.Quote(dir), brief.Quote(file))
	}})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", brief.Quote(file), err)
	}
	return fsys, nil
}
