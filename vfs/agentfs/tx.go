package agentfs

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"syscall"
	"time"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// A tx is one call's transaction. Every error from the database has been
// through dbError when it leaves get, each or exec.
type tx struct {
	*FS
	sql  *sql.Tx
	now  time.Time
	seen map[string]*place // what walk has found, by name

	askedOverlay bool     // the method overlay has been called
	foundOverlay *overlay // its answer
}

// args are the parameters of a query. No value is ever part of its text.
type args []any

var errTriggers = backend.Coded(
	errors.New("the database has triggers on the file system's tables, so it is only read"), syscall.EROFS)

var (
	errZero       = fmt.Errorf("%w: the agentfs.FS did not come from Open or Create", backend.ErrInvalid)
	errNilContext = fmt.Errorf("%w: the context is nil", backend.ErrInvalid)
)

func (f *FS) usable() error {
	switch {
	case f == nil || f.store == nil:
		return errZero
	case f.ctx == nil:
		return errNilContext
	}
	return nil
}

// read calls fn on one snapshot of the database.
func (f *FS) read(fn func(*tx) error) error {
	if err := f.usable(); err != nil {
		return err
	}
	return f.transact(&sql.TxOptions{ReadOnly: true}, fn)
}

// write calls fn, and keeps its changes only if it succeeds.
func (f *FS) write(fn func(*tx) error) error {
	if err := f.usable(); err != nil {
		return err
	} else if f.triggers {
		return errTriggers
	}
	select {
	case f.writer <- struct{}{}:
		defer func() { <-f.writer }()
	case <-f.ctx.Done():
		return f.ctx.Err()
	}
	// Serializable takes the write lock at the start. Taken later, it would fail
	// at once if another connection had written since the first read.
	return f.transact(&sql.TxOptions{Isolation: sql.LevelSerializable}, fn)
}

func (f *FS) transact(opts *sql.TxOptions, fn func(*tx) error) (err error) {
	if lost := f.lost.Load(); lost != nil {
		return *lost
	}
	defer f.catchOutOfMemory(&err)
	sqlTx, err := f.db.BeginTx(f.ctx, opts)
	if err != nil {
		return f.dbError(err)
	}
	if err := fn(&tx{FS: f, sql: sqlTx, now: time.Now(), seen: map[string]*place{}}); err != nil {
		// Not deferred: after a panic in the driver it would wait for ever.
		_ = sqlTx.Rollback() // the first error is the one to report
		return err
	}
	return f.dbError(sqlTx.Commit())
}

// catchOutOfMemory turns a panic of ncruces/go-sqlite3 into an error. That
// driver caps a connection's memory, at 256 MB, and panics at a stored value
// that does not fit. Package sql cannot take the connection back then, so the
// file system gives up rather than lose one with each call.
func (s *store) catchOutOfMemory(err *error) {
	p := recover()
	if p == nil {
		return
	}
	cause, ok := p.(error)
	if !ok || !strings.Contains(cause.Error(), "out of memory") {
		panic(p)
	}
	lost := corruptf("a value is too large to load: %w", cause)
	s.lost.Store(&lost)
	*err = lost
}

// look is read, for a call on a name.
func (f *FS) look(op, name string, fn func(*tx) error) error {
	if !vfs.ValidName(name) {
		return backend.PathError(op, name, backend.ErrInvalid)
	}
	return backend.PathError(op, name, f.read(fn))
}

// change is write, for a call on a name.
func (f *FS) change(op, name string, fn func(*tx) error) error {
	if !vfs.ValidName(name) {
		return backend.PathError(op, name, backend.ErrInvalid)
	}
	return backend.PathError(op, name, f.write(fn))
}

// get reads a query's first row. If there is none, the error is errNoRow.
func (t *tx) get(query string, params args, dest ...any) error {
	err := t.sql.QueryRowContext(t.ctx, query, params...).Scan(dest...)
	if errors.Is(err, sql.ErrNoRows) {
		return errNoRow
	}
	return t.dbError(err)
}

var errNoRow = corruptf("a row is missing")

// each reads every row of a query into dest, and calls fn after each.
func (t *tx) each(query string, params args, dest []any, fn func() error) error {
	rows, err := t.sql.QueryContext(t.ctx, query, params...)
	if err != nil {
		return t.dbError(err)
	}
	defer func() { _ = rows.Close() }() // Err has reported on it
	for rows.Next() {
		if err := rows.Scan(dest...); err != nil {
			return t.dbError(err)
		}
		if err := fn(); err != nil {
			return err
		}
	}
	return t.dbError(rows.Err())
}

func (t *tx) exec(query string, params ...any) error {
	_, err := t.sql.ExecContext(t.ctx, query, params...)
	return t.dbError(err)
}

func corruptf(format string, a ...any) error {
	return fmt.Errorf("%w: %w", ErrCorrupt, fmt.Errorf(format, a...))
}

// dbError classifies an error of the driver. Each driver has its own types,
// but all pass on the messages of sqlite3_errstr.
func (f *FS) dbError(err error) error {
	if err == nil {
		return nil
	}
	if err := f.ctx.Err(); err != nil {
		return err
	}
	// A missing database is not a missing name in it.
	failure := backend.Failure(err)
	switch says := func(text string) bool { return strings.Contains(err.Error(), text) }; {
	case says("database is locked"), says("database table is locked"):
		return backend.Coded(fmt.Errorf("%w (%w)", ErrLocked, failure), syscall.EBUSY)
	case says("file is not a database"):
		return fmt.Errorf("%w: %w", ErrNotDatabase, failure)
	case says("malformed"):
		return corruptf("%w", failure)
	case says("readonly database"):
		return backend.Coded(failure, syscall.EROFS)
	case says("disk is full"):
		return backend.Coded(failure, syscall.ENOSPC)
	}
	return failure
}

// cause strips the path off an error of the link resolver.
func cause(err error) error {
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		return e.Err
	}
	return err
}
