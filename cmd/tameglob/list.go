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
	dockerIgnore              word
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
  tameglob list --dockerignore .dockerignore --type f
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
	set.Var(&f.dockerIgnore, "dockerignore", "print only what Docker sends to a build with the ignore file `FILE`; patterns are then optional")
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
	hasPatterns := len(args)+len(f.patternFiles) > 0
	if !hasPatterns && f.dockerIgnore == "" {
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
	rules, err := a.readRules(f.patternFiles, args)
	if err != nil {
		return err
	}
	if rules.patterns, a.spell, err = a.systemPatterns(rules.patterns); err != nil {
		return err
	}
	if err := a.translateIgnore(); err != nil {
		return err
	}
	set, err := glob.CompileSet(rules.patterns, a.opts)
	if err != nil {
		return err
	}
	for _, file := range f.ignoreFiles {
		ignores, err := a.readIgnoreFile(file)
		if err != nil {
			return fmt.Errorf("--ignore-file: %w", err)
		}
		f.walker.IgnoreFiles = append(f.walker.IgnoreFiles, ignores)
	}
	var docker *buildContext
	if f.dockerIgnore != "" {
		if docker, err = a.readBuildContext(string(f.dockerIgnore), set, rules.patterns, hasPatterns); err != nil {
			return err
		}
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
	if hasPatterns {
		a.warnOfSlips(rules, a.opts.Dir)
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
	entries := f.walker.Walk(a.ctx, fsys, set, a.opts)
	if docker != nil {
		entries = a.walkContext(docker, f.walker, fsys)
	}
	printed := false
	for e, err := range entries {
		if err != nil {
			return err
		}
		if a.out.json {
			err = a.out.path(a.spell(e.Path), field{"type", typeName(e.Type())})
		} else {
			err = a.out.path(a.spell(e.Path))
		}
		if printed = true; err != nil {
			return err
		}
	}
	a.explainIgnored(f, fsys, set, rules.patterns, printed)
	if !printed {
		return a.nothingMatched(true, rules.patterns...)
	}
	return nil
}
