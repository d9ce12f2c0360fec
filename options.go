package tameglob

import (
	"errors"
	"fmt"

	"github.com/tameglob/tameglob/internal/brief"
)

// ErrNoMatch matches every [*NoMatchError] in [errors.Is].
var ErrNoMatch = errors.New("no match")

// A NoMatchError reports a pattern that matched nothing while
// [Options.FailGlob] was on.
type NoMatchError struct {
	// Pattern is the pattern, or the word as bash would name it: with its braces
	// expanded and its quoting removed.
	Pattern string
}

// Error names the pattern, quoted and shortened.
func (e *NoMatchError) Error() string { return ErrNoMatch.Error() + ": " + brief.Quote(e.Pattern) }

// Unwrap returns [ErrNoMatch].
func (e *NoMatchError) Unwrap() error { return ErrNoMatch }

// Options say what a pattern means and what a call may cost. A nil *Options
// and a zero field always mean the default.
type Options struct {
	// DotGlob lets wildcards match a name's leading dot.
	DotGlob bool
	// NullGlob makes expand.Words drop a pattern that matches nothing.
	NullGlob bool
	// FailGlob makes a pattern that matches nothing an [ErrNoMatch] in
	// expand.Glob and expand.Words. It wins over NullGlob.
	FailGlob bool
	// NoCaseGlob matches letters and ranges without regard to case.
	NoCaseGlob bool
	// NoGlob makes wildcards in paths ordinary characters. Braces still expand.
	NoGlob bool

	// NoGlobStar makes ** the same as *.
	NoGlobStar bool
	// NoExtGlob turns off the groups ?(...), *(...), +(...), @(...) and !(...).
	NoExtGlob bool
	// NoBraces turns off {a,b} and {1..9}.
	NoBraces bool

	// Ignore holds patterns that drop results, as GLOBIGNORE does. They see
	// hidden names whatever DotGlob says. Dropping a directory does not drop
	// what is in it: "dir/**" does both.
	Ignore []string
	// Dir is the working directory inside the file system, its root by
	// default. It is a path, never a pattern.
	Dir string
	// Home is what a leading ~ stands for in expand.Words. Empty leaves ~ alone.
	Home string
	// Follow says which symbolic links a walk goes through.
	Follow Follow
	// Workers is the number of directories read at once. 0 is 1, unless the
	// file system says that it takes more. Results do not depend on it.
	Workers int
	// OnError hears of each path that cannot be read. A nil result skips that
	// path and goes on; any other ends the call with that error. Without
	// OnError, a refused permission is skipped and any other error ends the
	// call. It runs on the caller's goroutine, in the order of the walk, and
	// never hears of limits or cancellation.
	OnError func(path string, err error) error

	// Limits bound each call that has no Budget.
	Limits Limits
	// Budget is shared by many calls, say a whole script, and its limits stand
	// in place of Limits. Nil is a new one from Limits for each call.
	Budget *Budget
}

// Follow says which symbolic links to directories a walk goes through. Links
// themselves match like any other name, whatever it says.
type Follow int

const (
	// FollowDefault is bash's rule: literal and wildcard segments pass through
	// links, and ** does not.
	FollowDefault Follow = iota
	// FollowAll makes ** pass through links too. It does not enter a directory
	// that it is already inside, so each cycle is cut.
	FollowAll
	// FollowNone makes nothing pass through a link.
	FollowNone
)

// Set turns an option on or off by the name that bash's shopt or set -o gives
// it: "dotglob", "nullglob", "failglob", "nocaseglob", "noglob", "globstar",
// "extglob" or "braceexpand". "globskipdots" can only be turned on, as it already
// is. Any other name is an error.
func (o *Options) Set(name string, on bool) error {
	if o == nil {
		return fmt.Errorf("cannot set %q on nil options", name)
	}
	switch name {
	case "dotglob":
		o.DotGlob = on
	case "nullglob":
		o.NullGlob = on
	case "failglob":
		o.FailGlob = on
	case "nocaseglob":
		o.NoCaseGlob = on
	case "noglob":
		o.NoGlob = on
	case "globstar":
		o.NoGlobStar = !on
	case "extglob":
		o.NoExtGlob = !on
	case "braceexpand":
		o.NoBraces = !on
	case "globskipdots":
		if !on {
			return errors.New("globskipdots is always on: no wildcard yields . or .. here")
		}
	default:
		return fmt.Errorf("unknown option %q: want dotglob, nullglob, failglob, nocaseglob, noglob, globstar, extglob or braceexpand", name)
	}
	return nil
}
