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
	// NullGlob makes expand.Words and expand.Fields drop a pattern that matches
	// nothing.
	NullGlob bool
	// FailGlob makes a pattern that matches nothing an [ErrNoMatch] in
	// expand.Glob, Words and Fields. It wins over NullGlob.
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
	// NoGlobSkipDots lets the wildcards of expand.Words and expand.Fields yield
	// the names . and .., as .* did before bash 5.2. Their first dot needs a
	// literal dot in the pattern, whatever DotGlob says.
	NoGlobSkipDots bool

	// Sort is the order of a pattern's results in expand.Glob, Words and Fields,
	// as bash 5.3's GLOBSORT: "name", "size", "blocks", "mtime", "atime",
	// "ctime", "numeric" or "nosort". A leading "-" reverses it, so "-mtime" is
	// newest first. Ties go by name. As in bash, any other value is "name".
	//
	// Sizes and times are those of a link's target. Each costs an operation,
	// unless the listing gave it.
	Sort string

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
// "extglob", "braceexpand" or "globskipdots". Any other name is an error.
func (o *Options) Set(name string, on bool) error {
	if o == nil {
		return fmt.Errorf("cannot set %q on nil options", name)
	}
	field, negated, err := o.shellOption(name)
	if err == nil {
		*field = on != negated
	}
	return err
}

// Get reports whether an option is on, by the names that [Options.Set] takes.
func (o *Options) Get(name string) (on bool, err error) {
	if o == nil {
		o = new(Options)
	}
	field, negated, err := o.shellOption(name)
	return err == nil && *field != negated, err
}

// shellOption returns the field behind one of bash's names. negated says that
// the field is true when the option is off, as NoGlobStar is for globstar.
func (o *Options) shellOption(name string) (field *bool, negated bool, err error) {
	switch name {
	case "dotglob":
		return &o.DotGlob, false, nil
	case "nullglob":
		return &o.NullGlob, false, nil
	case "failglob":
		return &o.FailGlob, false, nil
	case "nocaseglob":
		return &o.NoCaseGlob, false, nil
	case "noglob":
		return &o.NoGlob, false, nil
	case "globstar":
		return &o.NoGlobStar, true, nil
	case "extglob":
		return &o.NoExtGlob, true, nil
	case "braceexpand":
		return &o.NoBraces, true, nil
	case "globskipdots":
		return &o.NoGlobSkipDots, true, nil
	}
	return nil, false, fmt.Errorf("unknown option %s: want dotglob, nullglob, failglob, nocaseglob, noglob, globstar, extglob, braceexpand or globskipdots", brief.Quote(name))
}
