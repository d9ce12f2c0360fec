package agentfs

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"
)

const (
	schemaVersion    = "0.4"
	defaultChunkSize = 4096
	// maxChunkSize bounds what reading or changing one byte can cost.
	maxChunkSize = 4 << 20
)

var olderVersions = []string{"0.0", "0.1", "0.2", "0.3"}

// migrate ends the message for an older schema.
const migrate = `upgrade it with AgentFS's own command, "agentfs migrate FILE"`

// A table is one of the file system's, as schema 0.4 defines it. The tables of
// the key-value store and of tool calls are left to the SDKs, which make them
// when they open a database.
type table struct {
	name       string
	columns    []string // each a name and its definition
	constraint string
	key        string // the columns by which rows are looked up
}

const integer, zero = " INTEGER NOT NULL", " INTEGER NOT NULL DEFAULT 0"

var tables = []table{
	{name: "fs_config", key: "key", columns: []string{"key TEXT PRIMARY KEY", "value TEXT NOT NULL"}},
	{name: "fs_inode", key: "ino", columns: []string{
		"ino INTEGER PRIMARY KEY AUTOINCREMENT", "mode" + integer, "nlink" + zero, "uid" + zero, "gid" + zero,
		"size" + zero, "atime" + integer, "mtime" + integer, "ctime" + integer,
		"rdev" + zero, "atime_nsec" + zero, "mtime_nsec" + zero, "ctime_nsec" + zero,
	}},
	{name: "fs_dentry", key: "parent_ino,name", constraint: "UNIQUE(parent_ino, name)", columns: []string{
		"id INTEGER PRIMARY KEY AUTOINCREMENT", "name TEXT NOT NULL", "parent_ino" + integer, "ino" + integer,
	}},
	{name: "fs_data", key: "ino,chunk_index", constraint: "PRIMARY KEY (ino, chunk_index)", columns: []string{
		"ino" + integer, "chunk_index" + integer, "data BLOB NOT NULL",
	}},
	{name: "fs_symlink", key: "ino", columns: []string{"ino INTEGER PRIMARY KEY", "target TEXT NOT NULL"}},
}

func checkUnused(t *tx) error {
	for _, tb := range tables {
		var n int
		if err := t.get(`SELECT count(*) FROM sqlite_master WHERE lower(name) = ?`, args{tb.name}, &n); err != nil {
			return err
		}
		if n > 0 {
			return fmt.Errorf("%w: the database has a table %s", fs.ErrExist, tb.name)
		}
	}
	return checkEncoding(t)
}

func createSchema(t *tx) error {
	if err := checkUnused(t); err != nil { // again, now that others must wait
		return err
	}
	for _, tb := range tables {
		parts := tb.columns
		if tb.constraint != "" {
			parts = append(slices.Clone(parts), tb.constraint)
		}
		if err := t.exec("CREATE TABLE " + tb.name + " (\n  " + strings.Join(parts, ",\n  ") + "\n)"); err != nil {
			return err
		}
	}
	if err := t.exec(`CREATE INDEX idx_fs_dentry_parent ON fs_dentry(parent_ino, name)`); err != nil {
		return err
	}
	t.chunkSize = defaultChunkSize
	err := t.exec(`INSERT INTO fs_config (key, value) VALUES ('chunk_size', ?), ('schema_version', ?)`,
		strconv.Itoa(defaultChunkSize), schemaVersion)
	if err != nil {
		return err
	}
	_, err = t.newInode(typeDir|0o755, 1) // the first, so number 1
	return err
}

func checkSchema(t *tx) error {
	var found int
	err := t.get(`SELECT count(*) FROM sqlite_master WHERE lower(name) IN ('fs_config', 'fs_inode')`, nil, &found)
	if err != nil {
		return err
	} else if found == 0 {
		return fmt.Errorf("%w: it has no table fs_inode", ErrNotDatabase)
	}
	if err := checkEncoding(t); err != nil {
		return err
	}
	// The version comes first, since another may have other tables.
	if err := tables[0].check(t); err != nil {
		if old := tables[1].check(t); errors.Is(old, ErrVersion) {
			return old // from before there was fs_config
		}
		return err
	}
	// Databases from before the key existed are told by their columns.
	version, err := t.config("schema_version", schemaVersion)
	if err != nil {
		return err
	} else if version != schemaVersion {
		err := fmt.Errorf("%w: it is %q, and only %s is supported", ErrVersion, version, schemaVersion)
		if slices.Contains(olderVersions, version) {
			err = fmt.Errorf("%w; %s", err, migrate)
		}
		return err
	}
	for _, tb := range tables[1:] {
		if err := tb.check(t); err != nil {
			return err
		}
	}

	size, err := t.config("chunk_size", strconv.Itoa(defaultChunkSize))
	if err != nil {
		return err
	}
	if t.chunkSize, err = strconv.ParseInt(size, 10, 64); err != nil || t.chunkSize < 1 || t.chunkSize > maxChunkSize {
		return corruptf("its chunk_size is %q, not a number from 1 to %d", size, maxChunkSize)
	}
	err = t.get(`SELECT count(*) > 0 FROM sqlite_master WHERE type = 'trigger'
		AND lower(tbl_name) IN ('fs_inode', 'fs_dentry', 'fs_data', 'fs_symlink')`, nil, &t.triggers)
	if err != nil {
		return err
	}
	_, err = t.walk(".")
	return err
}

// checkEncoding makes sure that names are stored, and so ordered, as their bytes.
func checkEncoding(t *tx) error {
	var encoding string
	if err := t.get(`PRAGMA encoding`, nil, &encoding); err != nil || encoding == "UTF-8" {
		return err
	}
	return fmt.Errorf("%w: its text is %s, not UTF-8", ErrNotDatabase, encoding)
}

func (t *tx) config(key, fallback string) (value string, err error) {
	err = t.get(`SELECT ifnull((SELECT substr(value, 1, 40) FROM fs_config WHERE key = ?), ?)`, args{key, fallback}, &value)
	return value, err
}

// check makes sure that queries on the table run none of the database's own
// code, as a view or a computed column would, and that an index serves them.
func (tb table) check(t *tx) error {
	var stored bool
	err := t.get(`SELECT count(*) > 0 FROM sqlite_master WHERE lower(name) = ? AND type = 'table'
		AND sql NOT LIKE 'CREATE VIRTUAL%' AND rootpage > 0`, args{tb.name}, &stored)
	if err != nil {
		return err
	} else if !stored {
		return corruptf("%s is missing, or is not a plain table", tb.name)
	}

	var columns, rowID string
	err = t.get(`SELECT ifnull(group_concat(lower(name), ','), ''),
		ifnull(group_concat(iif(pk > 0, lower(name || ' ' || type), NULL), ','), '')
		FROM pragma_table_xinfo(?) WHERE hidden = 0`, args{tb.name}, &columns, &rowID)
	if err != nil {
		return err
	}
	for _, column := range tb.columns {
		// Nothing here uses an entry's id, and some writers leave it out.
		if name, _, _ := strings.Cut(column, " "); name != "id" && !slices.Contains(strings.Split(columns, ","), name) {
			err := fmt.Errorf("%w: %s has no column %s, so it is not %s", ErrVersion, tb.name, name, schemaVersion)
			if tb.name == "fs_inode" { // the table that the versions have added to
				err = fmt.Errorf("%w; %s", err, migrate)
			}
			return err
		}
	}

	indexed := rowID == tb.key+" integer"
	if !indexed {
		err = t.get(`SELECT count(*) > 0 FROM pragma_index_list(?) l WHERE l."unique" AND NOT l.partial AND ? = (
			SELECT group_concat(iif(upper(coll) = 'BINARY', ifnull(lower(name), '?'), '?'), ',')
			FROM pragma_index_xinfo(l.name) WHERE key)`, args{tb.name, tb.key}, &indexed)
	}
	if err == nil && !indexed {
		return corruptf("%s has no unique index on (%s)", tb.name, tb.key)
	}
	return err
}
