package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
)

func init() { subcommands = append(subcommands, listCommand) }

// listFlags are the flags of list alone.
type listFlags struct {
	walker                    expand.Walker
	patternFiles, ignoreFiles []string
	follow, noFollow, sort    bool
}

func listCommand(a *app) *cobra.Command {
	var f listFlags
	cmd := &cobra.Command{
		Use:   "list PATTERN...",
		Short: "Stream the paths that a set of patterns matches",
		Long: `Print each path that the patterns include, once, level by level and by name
within a directory. A leading ! makes a pattern exclude, with all below what it
matches. The last pattern that matches a path decides.

A directory that may not be read gets a warning, and the walk goes on.`,
		Example: `  tameglob list '**/*.go' '!**/testdata'
  tameglob list --gitignore --dotglob --type f --sort '**'
  tameglob list --type f --globsort -mtime --limit 100 '**'
  tameglob list --patterns-from release.txt -0 | tar --null -T - -czf release.tar.gz
  tameglob list --root s3://bucket/logs --limit 10 '2026-03-*/**/*.gz'`,
		RunE: func(_ *cobra.Command, patterns []string) error { return a.list(&f, patterns) },
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringArrayVar(&f.patternFiles, "patterns-from", nil, "read patterns, to go before the arguments, from `FILE`; - is standard input (repeatable)")
	set.BoolVar(&f.walker.GitIgnore, "gitignore", false, "skip what git ignores, and .git")
	set.BoolVar(&f.walker.SkipNested, "skip-nested", false, "stay out of nested repositories and worktrees, as git does; turns on --gitignore")
	set.StringArrayVar(&f.ignoreFiles, "ignore-file", nil, "skip what `FILE` ignores, by git's rules (repeatable)")
	set.Var((*typeList)(&f.walker.Types), "type", "print only these `TYPES`: f file, d directory, l link, and p, s, b, c, as in f,l")
	set.BoolVar(&f.follow, "follow", false, "let ** go through links to directories")
	set.BoolVar(&f.noFollow, "no-follow", false, "let no segment go through a link")
	set.BoolVar(&f.walker.Dereference, "dereference", false, "give a link the type of what it leads to, as find -L does")
	set.BoolVar(&f.walker.Unordered, "unordered", false, "print paths as they arrive, in constant memory")
	set.BoolVar(&f.sort, "sort", false, "collect the paths, and sort them by bytes")
	defineGlobSort(cmd, &f.walker.Sort)
	set.Var((*count)(&f.walker.Depth), "depth", "go no deeper than paths of `N` segments")
	set.Var((*count)(&f.walker.Limit), "limit", "stop after printing `N` paths; when sorting, hold no more")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("type", completeType))
	return cmd
}

func (a *app) list(f *listFlags, args []string) error {
	if len(args) == 0 && len(f.patternFiles) == 0 {
		return usagef("list needs a pattern, such as '**', or --patterns-from")
	}
	if f.follow && f.noFollow {
		return usagef("--follow and --no-follow contradict each other")
	}
	if f.walker.GitIgnore = f.walker.GitIgnore || f.walker.SkipNested; f.walker.GitIgnore {
		a.willOpen(gitFiles...)
	}
	if slices.Contains(f.patternFiles, stdinName) {
		if err := a.willReadStdin("--patterns-from"); err != nil {
			return err
		}
	}
	var patterns []string
	for _, file := range f.patternFiles {
		more, err := a.readPatterns(file)
		if err != nil {
			return fmt.Errorf("--patterns-from: %w", err)
		}
		patterns = append(patterns, more...)
	}
	patterns = append(patterns, args...)
	set, err := glob.CompileSet(patterns, a.opts)
	if err != nil {
		return err
	}
	for _, file := range f.ignoreFiles {
		rules, err := a.readIgnoreFile(file)
		if err != nil {
			return fmt.Errorf("--ignore-file: %w", err)
		}
		f.walker.IgnoreFiles = append(f.walker.IgnoreFiles, rules)
	}
	fsys, err := a.openFS(forReading)
	if err != nil {
		return err
	}
	if f.follow {
		a.opts.Follow = tameglob.FollowAll
	} else if f.noFollow {
		a.opts.Follow = tameglob.FollowNone
	}
	a.opts.OnError = a.skipUnreadable
	f.walker.OnWarning = func(message string) { a.warnf("%s", message) }
	if f.walker.GitIgnore && a.flags.onHost() {
		f.walker.GitFor = newGitSettings(a).of
	}
	a.log.startProgress(a.opts.Budget)

	if f.sort && f.walker.Sort == "" {
		f.walker.Sort = "name"
	}
	printed := false
	for e, err := range f.walker.Walk(a.ctx, fsys, set, a.opts) {
		if err != nil {
			return err
		}
		if a.out.json {
			err = a.out.path(e.Path, field{"type", typeName(e.Type())})
		} else {
			err = a.out.path(e.Path)
		}
		if printed = true; err != nil {
			return err
		}
	}
	a.explainIgnored(f, fsys, set, patterns, printed)
	if !printed {
		return a.nothingMatched(true, patterns...)
	}
	return nil
}
