// Package find runs GNU find's command line over any file system, breadth-first
// and under a budget.
//
// [Compile] takes the words that would follow "find" in a shell. [Command.Run]
// reaches nothing but its file system and its [Env]: it starts no process,
// looks up no user and writes nowhere by itself.
//
//	Options  -P -L -H -follow -maxdepth -mindepth -depth -xdev -mount
//	         -regextype -daystart
//	Tests    -name -iname -path -ipath -wholename -iwholename -lname -ilname
//	         -regex -iregex -type -xtype -empty -size -perm -links -inum
//	         -samefile -uid -gid -user -group -nouser -nogroup -mtime -atime
//	         -ctime -mmin -amin -cmin -newer -anewer -cnewer -newerXY -true
//	         -false, and -glob for the syntax of package glob
//	Actions  -print -print0 -printf -ls -prune -quit -delete -exec -execdir
//	Others   ( ) ! -not -a -and -o -or ,
//
// Any other word is an error that names it. A file is stat'ed only when a test
// needs more than its name and type.
package find

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"time"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
)

// ErrIncomplete is the error, for [errors.Is], of a run that went to its end
// although some path could not be read or removed, or a batch of -exec failed.
// It is find's exit status 1. The error also wraps the first such failure.
var ErrIncomplete = errors.New("incomplete")

// A Command is a compiled command line. It may be run any number of times, and
// is safe for concurrent use.
type Command struct {
	opts    tameglob.Options
	starts  []string
	program []primary
	notes   []string // what is odd about the expression
	regexes int      // how many regular expressions it has

	followStarts, followAll bool
	minDepth, maxDepth      int
	childrenFirst           bool
	sameDevice              bool
	ignoreVanished          bool

	prunes, quits bool
	changes       bool // an action may change the tree
	stats         bool // a test or an action reads a file's status
}

// Env is what a run may use beside its file system. Its functions are called
// on the goroutine of [Command.Run].
type Env struct {
	// Stdout receives what the actions print: a write for each directory, and
	// one before each command or warning. Nil discards it.
	Stdout io.Writer
	// Print, if not nil, takes the place of -print, given or implied. typ
	// holds the type bits that -type sees. An error ends the run, and
	// [fs.SkipAll] does so as -quit does.
	Print func(path string, typ fs.FileMode) error
	// Escape, if not nil, rewrites each name that -print, -print0 or -printf
	// writes to Stdout, such as for a terminal.
	Escape func(name string) string
	// Warn hears of what is odd but no failure, such as an unknown directive
	// of -printf. Failures go to [tameglob.Options.OnError].
	Warn func(message string)

	// Exec runs a command of -exec or -execdir in dir, a name in the file
	// system, and reports whether it succeeded. An error says that it could not
	// be run. Without Exec, both words are refused.
	Exec func(ctx context.Context, dir string, argv []string) (bool, error)

	// Now is the moment from which ages count, and its location the time zone
	// of dates. The default is the start of the run.
	Now time.Time
	// Users and Groups name the owners of files. Nil knows no names.
	Users, Groups Accounts
}

// Accounts is a table of users or of groups.
type Accounts interface {
	// ID returns the number of the account with a name.
	ID(name string) (id uint32, ok bool)
	// Name returns the name of the account with a number.
	Name(id uint32) (name string, ok bool)
}

// An ExprError is a fault in the command line, or a word that the file system
// or the [Env] cannot serve. The latter wraps [errors.ErrUnsupported].
type ExprError struct {
	Word string // the word at fault, such as "-size"
	Err  error  // what is wrong with it or with its argument
}

// Error names the word and the fault.
func (e *ExprError) Error() string { return brief.Quote(e.Word) + ": " + e.Err.Error() }

// Unwrap returns the fault.
func (e *ExprError) Unwrap() error { return e.Err }

// unsupported is a reason that matches [errors.ErrUnsupported].
type unsupported string

func (u unsupported) Error() string { return "unsupported: " + string(u) }
func (unsupported) Unwrap() error   { return errors.ErrUnsupported }

// Compile compiles a command line: any of -P, -L and -H, then start paths, then
// an expression. It does no I/O. Its errors are [*ExprError] values, which wrap
// any limit that was passed.
//
// Dir, Workers, OnError, Limits and Budget apply to each run. Follow set to
// [tameglob.FollowAll] is a leading -L. The options of syntax apply to -glob.
func Compile(args []string, opts *tameglob.Options) (*Command, error) {
	c := &Command{maxDepth: -1}
	if opts != nil {
		c.opts = *opts
	}
	m := meter.New(context.Background(), &c.opts)
	defer m.Close()
	p := parser{Command: c, meter: m, rest: slices.Clone(args)}
	if err := p.parse(); err != nil {
		return nil, err
	}
	return c, nil
}

// Run searches each start path in turn, level by level and by name within a
// directory. With -depth or -delete a directory comes after all that is in it.
//
// A word that fsys or env cannot serve, an unknown user or a missing reference
// file is an [*ExprError], before any directory is read. Each later failure goes
// to OnError, if there is one; unless that returns an error, the run goes on and
// ends with [ErrIncomplete]. A limit, the end of ctx or a failed write ends the
// run at once, and the batches that -exec has gathered are not run.
func (c *Command) Run(ctx context.Context, fsys fs.FS, env Env) error {
	if fsys == nil {
		return errors.New("the file system is nil")
	}
	if env.Stdout == nil {
		env.Stdout = io.Discard
	}
	if env.Now.IsZero() {
		env.Now = time.Now()
	}
	m := meter.New(ctx, &c.opts)
	defer m.Close()
	s := search{Command: c, env: env, meter: m}
	return s.run(fsys)
}
