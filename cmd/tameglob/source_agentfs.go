//go:build !tameglob_small

package main

import (
	"database/sql"
	"fmt"
	"io/fs"
	"os"

	_ "github.com/ncruces/go-sqlite3/driver" // registers "sqlite3"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

// openAgentFS opens the FILE of agentfs:FILE.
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
