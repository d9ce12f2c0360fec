package main

import (
	"errors"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
)

// flags are those that all subcommands take, before or after their name.
type flags struct {
	given tameglob.Options // as far as a flag sets a field

	root, dir, home    word
	mounts, hide       []string
	stripTop, unsigned bool
	requesterPays      bool

	archiveEntries, archiveBytes int
	noLimits                     bool
	timeout                      duration

	nul, json, stats bool

	replace word // which match alone defines
}

func (f *flags) define(root *cobra.Command) {
	set, o := root.PersistentFlags(), &f.given
	set.SortFlags, root.Flags().SortFlags = false, false

	set.BoolVar(&o.DotGlob, "dotglob", false, "let wildcards match a leading dot")
	set.BoolVar(&o.NullGlob, "nullglob", false, "expand: drop a pattern that matches nothing")
	set.BoolVar(&o.FailGlob, "failglob", false, "make a pattern that matches nothing an error")
	set.BoolVar(&o.NoCaseGlob, "nocaseglob", false, "match letters in either case")
	set.BoolVar(&o.NoGlob, "noglob", false, "make wildcards ordinary characters; braces still expand")
	set.BoolVar(&o.NoGlobStar, "no-globstar", false, "make ** the same as *")
	set.BoolVar(&o.NoExtGlob, "no-extglob", false, "turn off ?(...), *(...), +(...), @(...) and !(...)")
	set.BoolVar(&o.NoBraces, "no-braces", false, "turn off {a,b} and {1..9}")
	set.StringArrayVar(&o.Ignore, "globignore", nil, "drop results that match `PATTERN`, and turn on dotglob (repeatable)")

	set.Var(&f.root, "root", "see only `SOURCE`: a directory, an archive (- is standard input), s3://bucket/prefix or agentfs:FILE")
	set.StringArrayVar(&f.mounts, "mount", nil, "put a source at a path: `/AT=SOURCE` (repeatable)")
	set.StringArrayVar(&f.hide, "hide", nil, "hide what matches `PATTERN`, and all below it (repeatable)")
	set.VarP(&f.dir, "directory", "C", "work in `DIR`")
	set.Var(&f.home, "home", "let ~ stand for `DIR` (default $HOME, or nothing under --root or --mount)")
	set.BoolVar(&f.stripTop, "strip-top", false, "drop the single top directory of archives")
	set.BoolVar(&f.unsigned, "no-sign-request", false, "send S3 requests unsigned, for public buckets")
	set.BoolVar(&f.requesterPays, "requester-pays", false, "agree to pay for S3 requests, for buckets that demand it")
	set.Var((*count)(&o.Workers), "workers", "read `N` directories at once (default: what suits the file system)")

	for _, l := range limitFlags {
		set.Var((*limitValue)(l.field(f)), l.name, l.usage)
	}
	set.BoolVar(&f.noLimits, "no-limits", false, "lift every limit that no flag sets")
	set.Var(&f.timeout, "timeout", "give up after `DURATION`, such as 500ms or 2m")

	set.BoolVarP(&f.nul, "null", "0", false, "separate names with NUL, in input too")
	set.BoolVar(&f.json, "json", false, "print JSON Lines")
	set.BoolVar(&f.stats, "stats", false, "print the budget used on standard error")
}

// options returns the options that the flags stand for, with a new budget.
func (f *flags) options() *tameglob.Options {
	for _, l := range limitFlags {
		if value := l.field(f); f.noLimits && *value == 0 {
			*value = tameglob.Unlimited
		}
	}
	opts := f.given
	opts.DotGlob = opts.DotGlob || len(opts.Ignore) > 0
	opts.Budget = tameglob.NewBudget(opts.Limits)
	// A value that a flag gives is a plain total. With none, real input pays for itself.
	if opts.Limits.MaxGlobOperations == 0 {
		opts.Budget.LetEarn(tameglob.MaxGlobOperations)
	}
	if opts.Limits.MaxMatchSteps == 0 {
		opts.Budget.LetEarn(tameglob.MaxMatchSteps)
	}
	return &opts
}

// parseLeadingFlags serves a subcommand that sets DisableFlagParsing because
// its arguments look like flags. It parses the flags at the start of args, then
// starts the run and returns the rest. After --help it returns statusDone.
func (a *app) parseLeadingFlags(cmd *cobra.Command, args []string) ([]string, error) {
	set := cmd.Flags()
	set.AddFlagSet(cmd.InheritedFlags())
	n := 0
	for n < len(args) {
		flag, attached := leadingFlag(set, args[n])
		if flag == nil {
			break
		}
		if n++; !attached && flag.NoOptDefVal == "" && n < len(args) {
			n++
		}
	}
	if err := set.Parse(args[:n]); err != nil {
		return nil, flagError(cmd, err)
	}
	if set.Changed("help") {
		if err := cmd.Help(); err != nil {
			return nil, err
		}
		return nil, statusDone
	}
	if args = args[n:]; len(args) > 0 && args[0] == "--" {
		args = args[1:]
	}
	a.start()
	return args, nil
}

// leadingFlag returns the flag that arg names, if any, and whether arg holds
// its value too. Letters are not bundled, so "-help" is no flag.
func leadingFlag(set *pflag.FlagSet, arg string) (flag *pflag.Flag, attached bool) {
	if long, ok := strings.CutPrefix(arg, "--"); ok {
		name, _, attached := strings.Cut(long, "=")
		return set.Lookup(name), attached
	}
	if len(arg) >= 2 && arg[0] == '-' {
		if flag = set.ShorthandLookup(arg[1:2]); flag != nil && (len(arg) == 2 || flag.NoOptDefVal == "") {
			return flag, len(arg) > 2
		}
	}
	return nil, false
}

// flagError rewords an error of the flag parser, with the value shortened.
func flagError(_ *cobra.Command, err error) error {
	if bad, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		why := bad.Unwrap().Error()
		if bad.GetFlag().Value.Type() == "bool" {
			why = "want true or false"
		}
		return usagef("bad value %s for --%s: %s", brief.Quote(bad.GetValue()), bad.GetFlag().Name, why)
	}
	return usageError{err}
}

// A word is a flag's text that may not be empty, so that an unset variable in
// --root "$DIR" does not stand for the whole host.
type word string

func (w *word) String() string { return string(*w) }
func (w *word) Type() string   { return "string" }

func (w *word) Set(text string) error {
	if text == "" {
		return errors.New("it is empty")
	}
	*w = word(text)
	return nil
}

// A count is a flag's number, from 1 up. 0 says that the flag was not given.
type count int

func (c *count) String() string { return strconv.Itoa(int(*c)) }
func (c *count) Type() string   { return "int" }

func (c *count) Set(text string) error {
	n, err := strconv.Atoi(text)
	if errors.Is(err, strconv.ErrRange) && n > 0 {
		return errors.New("it is too large")
	} else if err != nil || n < 1 {
		return errors.New("want a whole number, 1 or more")
	}
	*c = count(n)
	return nil
}

// A duration is a flag's length of time, above zero.
type duration time.Duration

func (d *duration) Type() string { return "duration" }

func (d *duration) String() string {
	if *d == 0 {
		return "0"
	}
	return time.Duration(*d).String()
}

func (d *duration) Set(text string) error {
	value, err := time.ParseDuration(text)
	if err != nil || value <= 0 {
		return errors.New("want a time above zero with its unit, such as 500ms or 2m")
	}
	*d = duration(value)
	return nil
}
