package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/fileroots"
	"github.com/tameglob/tameglob/internal/brief"
)

func init() { subcommands = append(subcommands, rootsCommand) }

func rootsCommand(a *app) *cobra.Command {
	var patterns, reserved []string
	cmd := &cobra.Command{
		Use:   "roots NS=DIR...",
		Short: "Print NS:relative/path for each file under each root",
		Long: `Give each directory a namespace, and print a reference for each file below it
that the patterns match, sorted. DIR is a path, never a pattern. A link counts
if it leads to a file in the same root. After an error nothing is printed.`,
		Example: `  tameglob roots site=content theme=themes/plain/partials
  tameglob roots --pattern '**/*.{html,md}' --pattern '!drafts' site=content
  tameglob roots --root theme.tar.gz --strip-top theme=partials`,
		Args: needs("a root, as in NS=DIR"),
		RunE: func(_ *cobra.Command, specs []string) error { return a.roots(specs, patterns, reserved) },
	}
	cmd.Flags().StringArrayVar(&patterns, "pattern", nil,
		"scan for `PATTERN`; a leading ! excludes (repeatable; default "+fileroots.DefaultPattern+")")
	cmd.Flags().StringArrayVar(&reserved, "reserved", nil, "refuse the namespace `NS` (repeatable)")
	return cmd
}

func (a *app) roots(specs, patterns, reserved []string) error {
	fsys, err := a.openFS(forReading)
	if err != nil {
		return err
	}
	// They start in each root, so they have no use for a drive.
	if patterns, _, err = expand.SystemPatterns(nil, patterns, a.opts); err != nil {
		return fmt.Errorf("--pattern: %w", err)
	}
	if a.opts.Ignore, _, err = expand.SystemPatterns(nil, a.opts.Ignore, a.opts); err != nil {
		return fmt.Errorf("--globignore: %w", err)
	}
	given := make([]fileroots.Root, len(specs))
	for i, spec := range specs {
		namespace, dir, _ := strings.Cut(spec, "=")
		if dir == "" {
			return usagef("bad root %s: want NS=DIR", brief.Quote(spec))
		}
		given[i] = fileroots.Root{Namespace: namespace, FS: fsys, Patterns: patterns}
		if given[i].Dir, err = a.locate(fsys, dir); err != nil {
			return fmt.Errorf("%v: %w", given[i], respell(err, dir))
		}
	}
	roots, err := fileroots.New(given, reserved...)
	if err != nil {
		return err
	}
	a.warnOfSlips(ruleList{patterns: patterns}, "") // they start in each root
	a.log.startProgress(a.opts.Budget)
	files, err := roots.Scan(a.ctx, a.opts)
	if limit, ok := errors.AsType[*tameglob.LimitError](err); ok && (limit.Path == fileroots.DefaultPattern || slices.Contains(patterns, limit.Path)) {
		return err // it names a pattern, and no path
	} else if err != nil {
		for i, root := range given {
			if strings.HasPrefix(err.Error(), root.String()+": ") {
				return respellBelow(err, root.Dir, specs[i][len(root.Namespace)+1:])
			}
		}
		return err
	}
	for _, file := range files {
		reference := file.String()
		if err := a.out.result(reference, file.Path, field{"namespace", file.Namespace}, field{"reference", reference}); err != nil {
			return err
		}
	}
	if len(files) == 0 {
		a.showHints(true, patterns...)
	}
	return nil
}
