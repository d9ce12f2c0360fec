// Package find runs GNU find's command line over any file system, breadth-first
// and under a budget.
//
// [Compile] takes the words that would follow "find" in a shell. [Command.Run]
// reaches nothing but its file system and its [Env]: it starts no process,
// looks up no user and opens no file of the host by itself.
//
//	Options  -P -L -H -follow -maxdepth -mindepth -depth -xdev -mount
//	         -regextype -daystart -files0-from -version
//	Tests    -name -iname -path -ipath -wholename -iwholename -lname -ilname
//	         -regex -iregex -type -xtype -empty -size -perm -readable -writable
//	         -executable -links -inum -samefile -fstype -uid -gid -user -group
//	         -nouser -nogroup -mtime -atime -ctime -mmin -amin -cmin -used
//	         -newer -anewer -cnewer -newerXY -true -false, and -glob for the
//	         syntax of package glob
//	Actions  -print -print0 -printf -ls -fprint -fprint0 -fprintf -fls -prune
//	         -quit -delete -exec -execdir -ok -okdir, and bfs's -limit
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
	opts     tameglob.Options
	starts   []string
	listPath *string         // the argument of -files0-from
	program  []primary       // see flatten
	words    map[string]bool // the options, tests and actions that were given
	notes    []string        // what is odd about the expression

	followStarts, followAll bool // -H sets the first, and -L both
	minDepth, maxDepth      int  // maxDepth is -1 for none
	childrenFirst           bool // -depth, which -delete implies
	sameDevice              bool // -xdev
	ignoreVanished          bool // -ignore_readdir_race

	// What the expression may do, which decides how the tree can be read.
	prunes, deletes bool
	quits           bool   // an action may end the run early
	changes         bool   // -delete or a command may change the tree during the search
	writes          bool   // it needs a file system that can be written to
	stats           bool   // a test or an action reads a file's status
	regexes         int    // how many regular expressions it has
	asksFSType      string // a word that needs Env.FSType
}

// Writes reports whether a run may itself change its file system: by -delete, or
// by -fprint or one of its kin to a file. What a command does is up to [Env.Exec].
func (c *Command) Writes() bool { return c != nil && c.writes }

// Uses reports whether the expression has any of the given options, tests or
// actions, such as "-exec". An argument that is spelled like one does not count.
func (c *Command) Uses(words ...string) bool {
	return c != nil && slices.ContainsFunc(words, func(word string) bool { return c.words[word] })
}

// Env is what a run may use beside its file system. Its functions are called
// on the goroutine of [Command.Run]. The zero value prints nowhere, and refuses
// the words that need more.
type Env struct {
	// Stdout receives what the actions print: a write for each directory, and
	// one before each command or warning. Nil discards it.
	Stdout io.Writer
	// Print, if not nil, takes the place of -print, given or implied. typ
	// holds the type bits that -type sees. An error ends the run, and
	// [fs.SkipAll] does so as -quit does.
	Print func(path string, typ fs.FileMode) error
	// Escape, if not nil, rewrites each name that is printed to Stdout, to Stderr
	// or to a device, such as for a terminal. -ls has escapes of its own.
	Escape func(name string) string
	// Warn hears of what is odd but no failure, such as an unknown directive
	// of -printf. Failures go to [tameglob.Options.OnError].
	Warn func(message string)

	// Exec runs a command of -exec or -execdir in dir, a name in the file
	// system, and reports whether it succeeded. An error says that it could not
	// be run. As in GNU find that is only a warning after ";", unless it is an
	// [*fs.PathError] of "chdir". Without Exec, both words are refused.
	Exec func(ctx context.Context, dir string, argv []string) (bool, error)

	// Now is the moment from which ages count, and its location the time zone
	// of dates. The default is the start of the run.
	Now time.Time
	// Users and Groups name the owners of files. Nil knows no names.
	Users, Groups Accounts

	// Stdin is the list of "-files0-from -", which is refused without it.
	Stdin io.Reader
	// Stderr receives what -fprint and its kin send to /dev/stderr. Nil discards it.
	Stderr io.Writer
	// Confirm asks whether -ok or -okdir may run a command for path. After a yes,
	// the next call of Exec is that command. An error ends the run. Without
	// Confirm, both words are refused.
	Confirm func(ctx context.Context, path string, argv []string) (bool, error)
	// FSType returns the type of the file system that holds a file, such as
	// "ext4", for -fstype and %F. name is the file's name in the run's file
	// system. An answer is kept for the file's device, and an error ends the run.
	// Without FSType, both are refused.
	FSType func(name string, info fs.FileInfo) (string, error)
	// FromSystem, if not nil, says that start paths and the files of an expression
	// are in the system's spelling, and gives the path to look up for each, as
	// [vfs.Machine.FromSystem] does. They are still printed as they were typed.
	FromSystem func(path string) (string, error)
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
func (e *ExprError) Error() string {
	if e == nil {
		return "bad expression"
	} else if e.Err == nil {
		return brief.Quote(e.Word) + ": bad expression"
	}
	return brief.Quote(e.Word) + ": " + e.Err.Error()
}

// Unwrap returns the fault.
func (e *ExprError) Unwrap() error {
	if e == nil {
		return nil
	}
	return e.Err
}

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
	c := &Command{maxDepth: -1, words: map[string]bool{}}
	if opts != nil {
		c.opts = *opts
	}
	m := meter.New(context.Background(), &c.opts)
	defer m.Close()
	p := parser{Command: c, meter: m, rest: slices.Clone(args)}
	if err := p.parse(); errors.Is(err, errVersion) {
		return &Command{words: map[string]bool{"-version": true}}, nil
	} else if err != nil {
		return nil, err
	}
	return c, nil
}

// Run searches each start path in turn, level by level and by name within a
// directory. With -depth or -delete a directory comes after all that is in it.
//
// A word that fsys or env cannot serve, an unknown user, or a file of the
// expression that cannot be opened is an [*ExprError], before any directory is
// read. Each later failure goes to OnError, if there is one; unless that returns
// an error, the run goes on and ends with [ErrIncomplete]. A limit, the end of ctx
// or a failed write ends the run at once, and the batches that -exec has gathered
// are not run. Errors name paths as they are printed.
func (c *Command) Run(ctx context.Context, fsys fs.FS, env Env) error {
	switch {
	case c == nil || c.words == nil:
		return errors.New("the command did not come from Compile")
	case ctx == nil:
		return errors.New("the context is nil")
	case fsys == nil:
		return errors.New("the file system is nil")
	}
	if env.Stdout == nil {
		env.Stdout = io.Discard
	}
	if env.Stderr == nil {
		env.Stderr = io.Discard
	}
	if c.Uses("-version") {
		_, err := io.WriteString(env.Stdout, version())
		return err
	}
	if env.Now.IsZero() {
		env.Now = time.Now()
	}
	m := meter.New(ctx, &c.opts)
	defer m.Close()
	s := search{Command: c, env: env, meter: m, stdout: output{to: env.Stdout, escapes: true}, fsTypes: map[uint64]string{}}
	return s.run(fsys)
}
