package expand

import (
	"context"
	"errors"
	"io/fs"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand/internal/ignore"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/gitignore"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// A GitConfig holds the settings of git that bear on what it ignores.
type GitConfig struct {
	// ExcludesFile is core.excludesFile, or nil. Its rules start at the top of
	// the repository, and every other ignore file wins over them.
	ExcludesFile *glob.IgnoreFile
	// IgnoreCase is core.ignoreCase: the rules of git's own files, ExcludesFile
	// included, match ASCII letters in either case.
	IgnoreCase bool
}

// Ignored tells whether the walker's ignore files take away one path, relative
// to opts.Dir, and names the file, line and rule that decided, as git
// check-ignore does. The path need not exist; a trailing slash says that it is
// a directory. Files are named as in the file system. For a path that SkipNested
// takes away, the file is the nested .git, and there is no line.
func (w Walker) Ignored(ctx context.Context, fsys fs.FS, name string, opts *tameglob.Options) (glob.IgnoreVerdict, error) {
	settings, err := w.ignoring()
	if err != nil {
		return glob.IgnoreVerdict{}, err
	}
	s := &search{meter: meter.New(ctx, opts), opts: rules.OrDefault(opts), ignoring: settings}
	defer s.meter.Close()
	if err := s.open(fsys); err != nil {
		return glob.IgnoreVerdict{}, err
	}
	defer s.walker.Close()
	verdict, err := s.ignores.Decide(name)
	return glob.IgnoreVerdict(verdict), err
}

// ignoring returns the settings that concern ignore files.
func (w *Walker) ignoring() (*ignore.Settings, error) {
	settings := &ignore.Settings{Git: w.GitIgnore, SkipNested: w.SkipNested, OnWarning: w.OnWarning}
	for _, f := range w.IgnoreFiles {
		if f == nil {
			return nil, errors.New("an ignore file is nil")
		}
		settings.Given = append(settings.Given, gitignore.Of(f))
	}
	settings.Config = func(top, gitDir string) (excludes *gitignore.File, ignoreCase bool, err error) {
		config := w.Git
		if w.GitFor != nil {
			config, err = w.GitFor(top, gitDir)
		}
		if config.ExcludesFile != nil {
			excludes = gitignore.Of(config.ExcludesFile)
		}
		return excludes, config.IgnoreCase, err
	}
	return settings, nil
}
