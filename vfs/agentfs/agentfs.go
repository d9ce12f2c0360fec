// Package agentfs reads and writes a file system that is kept in one SQLite
// database, in AgentFS's schema 0.4.
//
// The caller opens the database, with a driver of their choice, and closes it.
// [DSN] gives the data source name for github.com/ncruces/go-sqlite3/driver.
// Each change is one transaction: a failed or killed writer leaves all of it or
// none. Reading changes nothing, not even access times.
//
// A database may come from a stranger. Entries that are no names are skipped,
// and other damage, such as a directory inside itself, is an error of the calls
// that meet it. Modes and owners are kept, but not enforced.
package agentfs

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/tameglob/tameglob/vfs"
)

var (
	// ErrNotDatabase matches the error for a file that is no SQLite database,
	// and for a database that holds no AgentFS file system.
	ErrNotDatabase = errors.New("not an AgentFS database")
	// ErrVersion matches the error for a schema other than 0.4.
	ErrVersion = errors.New("unsupported AgentFS schema version")
	// ErrLocked matches the error for a database that another connection kept
	// locked for all of the driver's busy time-out. Its code is EBUSY.
	ErrLocked = errors.New("the database is locked by another connection")
	// ErrCorrupt matches the error for a database that breaks the rules of
	// SQLite's format or of the schema.
	ErrCorrupt = errors.New("the AgentFS database is corrupt")
	// ErrOverlay matches the error for a change to the database of an AgentFS
	// overlay that cannot be made without seeing the directory that it lies over,
	// such as removing a directory. Its code is EPERM.
	ErrOverlay = errors.New("the database is an overlay whose base cannot be seen from here")
)

// Options adjust an [FS]. A nil pointer and a zero field mean the default.
type Options struct {
	// MaxZeroBytes caps the zeros that one call makes up. A file whose recorded
	// size is further beyond its stored bytes cannot be opened, and a file cannot
	// be extended by a longer gap, since the schema stores every byte. Both are
	// EFBIG. The default is 64 MiB, and -1 lifts the cap.
	MaxZeroBytes int64
	// OnSkip hears of each entry that a listing of dir leaves out because its
	// name is empty, "." or "..", or holds a slash or a NUL. It may be called
	// from several goroutines.
	OnSkip func(dir, name string)
}

// FS is the file system in a database. It keeps no cache, so it sees the changes
// of other connections, and it is safe for concurrent use. It comes from [Open]
// or [Create]; every call on the zero value fails with [fs.ErrInvalid].
type FS struct {
	ctx context.Context
	*store
}

// A store is what all views of a database share.
type store struct {
	db        *sql.DB
	opts      Options
	dev       uint64
	chunkSize int64
	// triggers is true if the database has SQL triggers on the file system's
	// tables. A change would run them, so none is made.
	triggers bool
	// writer queues this process's changes, which SQLite would make poll.
	writer chan struct{}
	// lost, once set, is the error of every call. See catchOutOfMemory.
	lost atomic.Pointer[error]
}

var (
	_ vfs.WriteFS   = (*FS)(nil)
	_ vfs.ListFS    = (*FS)(nil)
	_ vfs.ContextFS = (*FS)(nil)
	_ fs.ReadDirFS  = (*FS)(nil)
	_ fs.ReadFileFS = (*FS)(nil)
	_ fs.StatFS     = (*FS)(nil)
	_ fs.ReadLinkFS = (*FS)(nil)
)

var lastDev atomic.Uint64

func newFS(ctx context.Context, db *sql.DB, opts *Options) (*FS, error) {
	if ctx == nil {
		return nil, errNilContext
	} else if db == nil {
		return nil, errors.New("agentfs: the database is nil")
	}
	const firstDev = 1<<52 | 1<<51 // above the devices of systems, and of package vfs
	s := &store{db: db, dev: firstDev | lastDev.Add(1), writer: make(chan struct{}, 1)}
	if opts != nil {
		s.opts = *opts
	}
	s.opts.MaxZeroBytes = cmp.Or(s.opts.MaxZeroBytes, 64<<20)
	return &FS{ctx, s}, nil
}

// Open returns the file system that db holds, after checking its schema. It
// writes nothing. The context is for this call only; see [FS.WithContext].
func Open(ctx context.Context, db *sql.DB, opts *Options) (*FS, error) {
	f, err := newFS(ctx, db, opts)
	if err != nil {
		return nil, err
	}
	if err := f.read(checkSchema); err != nil {
		return nil, err
	}
	return &FS{context.Background(), f.store}, nil
}

// Create makes an empty file system in db, and puts db in WAL mode, as the
// AgentFS SDKs do. Other tables may be there already. If a file system is, the
// error is [fs.ErrExist] and nothing is changed.
func Create(ctx context.Context, db *sql.DB, opts *Options) (*FS, error) {
	f, err := newFS(ctx, db, opts)
	if err != nil {
		return nil, err
	}
	if err := f.read(checkUnused); err != nil {
		return nil, err
	}
	if _, err := db.ExecContext(ctx, "PRAGMA journal_mode = WAL"); err != nil {
		return nil, f.dbError(err)
	}
	if err := f.write(createSchema); err != nil {
		return nil, err
	}
	return &FS{context.Background(), f.store}, nil
}

// WithContext returns a view whose calls, and open files, end when ctx does.
func (f *FS) WithContext(ctx context.Context) fs.FS {
	if f == nil {
		return &FS{}
	}
	return &FS{ctx, f.store}
}

// An Access says what a connection may do to its file.
type Access string

// The kinds of access, by SQLite's names. Only ReadWriteCreate makes a missing
// file. Only ReadOnly is sure to leave a file's bytes alone: when the last
// writable connection closes, SQLite moves the write-ahead log into the file.
const (
	ReadOnly        Access = "ro"
	ReadWrite       Access = "rw"
	ReadWriteCreate Access = "rwc"
)

// DSN returns the data source name of a file, for [sql.Open] with the "sqlite3"
// driver of github.com/ncruces/go-sqlite3. Every character of the path stays
// part of the path, "?", "#" and "%" included. A connection waits two seconds
// for a lock.
func DSN(file string, access Access) string {
	if !filepath.IsAbs(file) {
		file = "./" + file // "" and ":memory:" are special otherwise
	}
	// Slashes are escaped too, so that none can start a host name.
	path := strings.ReplaceAll(url.QueryEscape(file), "+", "%20")
	return "file:" + path + "?mode=" + url.QueryEscape(string(access)) + "&_pragma=busy_timeout(2000)"
}
