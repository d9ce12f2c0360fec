package agentfs

import (
	"fmt"
	"path"
	"slices"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob/vfs/internal/backend"
)

// AgentFS can lay a database over a directory of the host, the base. The
// database then holds only what was changed, and a whiteout for each path that
// was deleted: a row of fs_whiteout that keeps the base's file from showing
// through. The base is not known here, so this file keeps the rules of SPEC.md
// in the ways that are right whatever it holds:
//
//   - A new name loses its whiteout, since the SDKs would not find it otherwise.
//   - A removed name always gets one. Where the base has no such file, it hides nothing.
//   - A change that needs to see the base is refused with ErrOverlay.

var (
	whiteoutTable = table{name: "fs_whiteout", key: "path", columns: []string{"path", "created_at"}}
	originTable   = table{name: "fs_origin", key: "delta_ino", columns: []string{"delta_ino"}}
)

// An overlay describes the tables of a database that is one.
type overlay struct {
	// parentPaths is true if whiteouts have the column parent_path. SPEC.md asks
	// for it, but not every version of the Rust SDK makes it.
	parentPaths bool
	// origins is true if there is the table fs_origin, which has a row for each
	// inode that was copied from the base.
	origins bool
	// marked is true if there is the table fs_overlay_config, in which the Rust SDK
	// notes where the base is.
	marked bool
}

func errOverlay(why string) error {
	return backend.Coded(fmt.Errorf("%w, and %s", ErrOverlay, why), syscall.EPERM)
}

// overlay returns nil if the database is no overlay. Each transaction asks anew,
// since an SDK may have made it one since it was opened.
func (t *tx) overlay() (*overlay, error) {
	if !t.askedOverlay {
		found, err := t.findOverlay()
		if err != nil {
			return nil, err
		}
		t.askedOverlay, t.foundOverlay = true, found
	}
	return t.foundOverlay, nil
}

func (t *tx) findOverlay() (*overlay, error) {
	var o overlay
	var whiteouts, triggers bool
	err := t.get(`SELECT total(lower(name) = 'fs_whiteout') > 0, total(lower(name) = 'fs_origin') > 0,
		total(lower(name) = 'fs_overlay_config') > 0, total(type = 'trigger') > 0
		FROM sqlite_master WHERE lower(tbl_name) IN ('fs_whiteout', 'fs_origin', 'fs_overlay_config')`,
		nil, &whiteouts, &o.origins, &o.marked, &triggers)
	switch {
	case err != nil || !whiteouts && !o.origins && !o.marked:
		return nil, err
	case triggers:
		return nil, errTriggers
	case !whiteouts:
		return nil, errOverlay("it has no table fs_whiteout")
	}
	if err := whiteoutTable.check(t); err != nil {
		return nil, err
	}
	if o.origins {
		if err := originTable.check(t); err != nil {
			return nil, err
		}
	}
	err = t.get(`SELECT count(*) > 0 FROM pragma_table_info('fs_whiteout') WHERE lower(name) = 'parent_path'`, nil, &o.parentPaths)
	// The Go SDK makes these two tables in every database, so only rows tell.
	if err == nil && o.parentPaths && o.origins && !o.marked {
		var used bool
		if err = t.get(`SELECT EXISTS (SELECT 1 FROM fs_whiteout) OR EXISTS (SELECT 1 FROM fs_origin)`, nil, &used); !used {
			return nil, err
		}
	}
	return &o, err
}

// path returns the place's name as a whiteout has it, such as "/src/a.go".
func (p *place) path() string {
	var elems []string
	for ; p.parent != nil; p = p.parent {
		elems = append(elems, p.base)
	}
	slices.Reverse(elems)
	return "/" + strings.Join(elems, "/")
}

// whiteOut keeps the base from showing through at p, whose name is being removed.
func (t *tx) whiteOut(p *place) error {
	o, err := t.overlay()
	if o == nil || err != nil {
		return err
	}
	name := p.path()
	if o.parentPaths {
		return t.exec(`INSERT OR REPLACE INTO fs_whiteout (path, parent_path, created_at) VALUES (?, ?, ?)`, name, path.Dir(name), t.now.Unix())
	}
	return t.exec(`INSERT OR REPLACE INTO fs_whiteout (path, created_at) VALUES (?, ?)`, name, t.now.Unix())
}

// reveal removes the whiteouts of p and of the directories above it, each of
// which would hide p from the SDKs.
func (t *tx) reveal(p *place) error {
	o, err := t.overlay()
	if o == nil || err != nil {
		return err
	}
	if !o.marked {
		// Without its last whiteout the database could pass for a plain one. An empty
		// table means nothing to the SDKs.
		if err := t.exec(`CREATE TABLE fs_overlay_config (key TEXT PRIMARY KEY, value TEXT NOT NULL)`); err != nil {
			return err
		}
		o.marked = true
	}
	for name := p.path(); name != "" && err == nil; name = name[:strings.LastIndexByte(name, '/')] {
		err = t.exec(`DELETE FROM fs_whiteout WHERE path = ? COLLATE BINARY`, name)
	}
	return err
}

// forgetOrigin is for an inode that is being deleted.
func (t *tx) forgetOrigin(ino int64) error {
	if o, err := t.overlay(); o == nil || err != nil || !o.origins {
		return err
	}
	return t.exec(`DELETE FROM fs_origin WHERE delta_ino = ?`, ino)
}

// refuseOverlay fails if the database is an overlay. why ends the message.
func (t *tx) refuseOverlay(why string) error {
	if o, err := t.overlay(); o == nil || err != nil {
		return err
	}
	return errOverlay(why)
}

// refuseIfInBase fails if the database is an overlay whose base may have a file
// at the path name. That is so unless a whiteout hides it.
func (t *tx) refuseIfInBase(name, why string) error {
	if o, err := t.overlay(); o == nil || err != nil {
		return err
	}
	for ; name != ""; name = name[:strings.LastIndexByte(name, '/')] {
		var hidden bool
		if err := t.get(`SELECT EXISTS (SELECT 1 FROM fs_whiteout WHERE path = ? COLLATE BINARY)`, args{name}, &hidden); hidden || err != nil {
			return err
		}
	}
	return errOverlay(why)
}
