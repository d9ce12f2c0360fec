package expand

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"slices"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// Walk streams the entries that set includes: level by level, and by name
// within a directory. Their paths are as [Glob] gives them. An error is the
// last thing that it yields. Leaving the loop stops all I/O.
//
// What the rules mean was settled when set was compiled. Of opts, Walk reads
// Ignore, Dir, Follow, Workers, OnError, Limits and Budget. [Walker] has further
// settings.
func Walk(ctx context.Context, fsys fs.FS, set *glob.Set, opts *tameglob.Options) iter.Seq2[Entry, error] {
	return Walker{}.Walk(ctx, fsys, set, opts)
}

// A Walker narrows or sorts a [Walk]. The zero Walker does neither.
type Walker struct {
	// Types, unless empty, are the types to yield, as [fs.FileMode.Type] gives
	// them: 0 for a regular file, [fs.ModeDir], [fs.ModeSymlink] and so on.
	Types []fs.FileMode
	// Dereference makes a link stand for what it leads to, in Types and in the
	// entry that is yielded, as find -L does. A broken link stays a link. Each
	// link that matches takes one more operation. Which links the walk goes
	// through is still up to Options.Follow.
	Dereference bool
	// Depth, unless 0, is the most segments that a path may have. Nothing deeper
	// is read. Unlike Limits.MaxDepth, reaching it is no error.
	Depth int

	// Unordered yields entries as the file system gives them, in no promised
	// order, except that a directory comes before what is in it. The walk then
	// takes constant memory, however large a directory or a bucket is.
	Unordered bool
	// Sort, unless empty or "nosort", makes the walk collect its entries, as
	// results of the budget, and yield them in that order. It takes the values of
	// [tameglob.Options.Sort], but an unknown one is an error. After an error no
	// entry is yielded, since none is known to be the first.
	Sort string
	// Limit, unless 0, is the most entries to yield. Reaching it is no error.
	// With Sort no more than that many are held at a time, so "-mtime" and 100
	// give the 100 newest in a tree of any size.
	Limit int

	// GitIgnore skips what git would ignore, and .git itself. It reads each
	// .gitignore on the way, those of parent directories up to the repository's
	// top, and .git/info/exclude.
	GitIgnore bool
	// Git is what git's configuration would add to GitIgnore. The walk reads no
	// configuration itself.
	Git GitConfig
	// GitFor, if set, takes the place of Git, for repositories that differ. It is
	// called at the top of each with the names of that top and of its git
	// directory, such as "p" and "p/.git". For a start that is in no repository
	// gitDir is "". An error ends the walk.
	GitFor func(top, gitDir string) (GitConfig, error)
	// SkipNested makes GitIgnore stay out of repositories, submodules and
	// worktrees inside another, as git does. Their own directory is yielded.
	SkipNested bool
	// IgnoreFiles are further rules, relative to the working directory. Later
	// ones win over earlier ones, and all over those of GitIgnore.
	IgnoreFiles []*glob.IgnoreFile
	// OnWarning, if set, hears of each ignore file found that git would misread.
	OnWarning func(message string)
}

// Walk is [Walk] with the walker's settings.
func (w Walker) Walk(ctx context.Context, fsys fs.FS, set *glob.Set, opts *tameglob.Options) iter.Seq2[Entry, error] {
	return func(yield func(Entry, error) bool) {
		if err := w.walk(ctx, fsys, set, rules.OrDefault(opts), yield); err != nil {
			yield(Entry{}, err)
		}
	}
}

func (w Walker) walk(ctx context.Context, fsys fs.FS, set *glob.Set, opts *tameglob.Options, yield func(Entry, error) bool) error {
	if set == nil {
		return errors.New("the set is nil")
	}
	if w.Depth < 0 || w.Limit < 0 {
		return fmt.Errorf("the depth (%d) or the limit (%d) is negative", w.Depth, w.Limit)
	}
	sorted, err := newShortlist(w.Sort, w.Limit)
	if err != nil {
		return err
	}
	if rules.Of(set).NoLinks && opts.Follow == tameglob.FollowDefault {
		own := *opts
		own.Follow, opts = tameglob.FollowNone, &own
	}
	m := meter.New(ctx, opts)
	defer m.Close()
	machine, err := rules.Of(set).Fresh(opts.Ignore, m)
	if err != nil {
		return err
	}
	s := search{meter: m, machine: machine, rules: rules.Of(set), opts: opts, maxDepth: w.Depth, unordered: w.Unordered}
	s.types, s.mayStop = w.Types, w.Limit > 0 && sorted == nil
	if w.GitIgnore || len(w.IgnoreFiles) > 0 {
		if s.ignoring, err = w.ignoring(); err != nil {
			return err
		}
	}
	shared := new(walkState)
	s.found = func(hit *match) error {
		if w.Dereference && hit.Type == fs.ModeSymlink {
			info, err := s.walker.Target(&hit.in.Way, hit.Name)
			if err == nil {
				hit.Type, hit.Info = info.Mode().Type(), info
			} else if err := s.walker.Tolerate(hit.path, err); err != nil {
				return err
			}
		}
		if len(w.Types) > 0 && !slices.Contains(w.Types, hit.Type) {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if shared.files == nil {
			shared.files = s.walker.Files
		}
		shared.count++
		e := Entry{Path: hit.path, Depth: hit.depth, origin: hit.result, entry: hit.Entry, dir: hit.name, number: shared.count, walk: shared}
		if hit.in != nil {
			e.dir, e.listed = hit.in.Name, true
			e.entry.Name = hit.path[len(hit.path)-len(hit.Name):] // let go of the listing
		}
		switch {
		case sorted != nil:
			return sorted.add(&s, hit, &e)
		case !yield(e, nil) || shared.count == w.Limit:
			return fs.SkipAll
		case shared.skipped == e.number:
			return fs.SkipDir
		}
		return nil
	}
	if err := s.run(fsys); err != nil || sorted == nil {
		return err
	}
	return sorted.yieldAll(m.Context(), shared, yield)
}

// walkState is what the entries of one walk share.
type walkState struct {
	files          *walk.Files
	count, skipped int // entries yielded, and the last one that was skipped
}

// An Entry is a file that a walk found. It implements [fs.DirEntry].
type Entry struct {
	// Path is clean, and relative to Options.Dir unless its rule is absolute.
	Path string
	// Depth is the segments that led to it, from Options.Dir or, if its rule is
	// absolute, from the root.
	Depth int

	origin
	entry  vfs.Entry
	dir    string // in the file system: its directory if listed, or else itself
	listed bool
	number int
	walk   *walkState
}

type origin = walk.Result

// Name returns the last segment of the path.
func (e Entry) Name() string { return e.entry.Name }

// IsDir reports whether the entry is a directory. A link to one is not, except
// under [Walker.Dereference], which acts on Type and Info too.
func (e Entry) IsDir() bool { return e.entry.Type.IsDir() }

// Type returns the type bits of the entry itself, not of a link's target.
func (e Entry) Type() fs.FileMode { return e.entry.Type }

// Info describes the entry itself, not a link's target. Unless the listing
// gave it, it is one more operation under the walk's budget and context.
func (e Entry) Info() (fs.FileInfo, error) {
	switch {
	case e.entry.Info != nil:
		return e.entry.Info, nil
	case e.walk == nil:
		return nil, &fs.PathError{Op: "lstat", Path: e.Path, Err: fs.ErrInvalid}
	case e.listed:
		return e.walk.files.Lstat(walk.Join(e.dir, e.entry.Name))
	}
	return e.walk.files.Stat(e.dir)
}

// SkipDir keeps the walk from reading anything below the entry. It acts only
// in the turn of the loop that got the entry, and not in a sorted walk, which
// has read everything by then.
func (e Entry) SkipDir() {
	if e.walk != nil && e.walk.count == e.number {
		e.walk.skipped = e.number
	}
}
