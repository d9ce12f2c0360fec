package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/cmd/tameglob/internal/gitconfig"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs"
)

// gitSettings reads the user's and each repository's configuration, on the host.
type gitSettings struct {
	app *app
	// budget is apart from the run's, which is for the user's patterns.
	budget   *tameglob.Budget
	known    map[[2]string]expand.GitConfig // by top and git directory
	excludes map[string]*glob.IgnoreFile    // by path
}

// stepsPerRepository is what each repository earns for reading its settings: a
// few files of some KB take a tenth of it.
const stepsPerRepository = 1_000_000

func newGitSettings(a *app) *gitSettings {
	budget := new(tameglob.Budget).LetEarn(tameglob.MaxMatchSteps)
	return &gitSettings{a, budget, map[[2]string]expand.GitConfig{}, map[string]*glob.IgnoreFile{}}
}

// of is a Walker.GitFor. Settings that cannot be read get a warning, so that one
// broken repository does not end the walk of many.
func (g *gitSettings) of(top, gitDir string) (expand.GitConfig, error) {
	config, ok := g.known[[2]string{top, gitDir}]
	if ok {
		return config, nil
	}
	config, err := g.read(top, gitDir)
	g.budget.Earn(tameglob.MaxMatchSteps, stepsPerRepository)
	if errors.Is(err, tameglob.ErrLimit) { // which no flag would raise
		err = errors.New("they are too large")
	}
	if err != nil {
		g.app.warnf("git's settings for %s do not all apply: %s", brief.Quote(g.app.typed(top)), describe(err))
	}
	g.known[[2]string{top, gitDir}] = config
	return config, nil
}

func (g *gitSettings) read(top, gitDir string) (expand.GitConfig, error) {
	if gitDir != "" {
		gitDir = g.app.machine.ToSystem(gitDir)
	}
	settings, unread := gitconfig.Read(gitDir, g.budget)
	config := expand.GitConfig{IgnoreCase: settings.IgnoreCase}
	if settings.ExcludesFile == "" {
		return config, unread
	}
	file := gitconfig.Beside(g.app.machine.ToSystem(top), settings.ExcludesFile)
	if config.ExcludesFile = g.excludes[file]; config.ExcludesFile != nil {
		return config, unread
	}
	text, err := gitconfig.ReadFile(file, g.budget)
	if err == nil && text != "" {
		config.ExcludesFile, err = glob.CompileIgnoreFile(file, []byte(text), &tameglob.Options{Budget: g.budget})
	}
	if g.excludes[file] = config.ExcludesFile; config.ExcludesFile != nil && config.ExcludesFile.Warning() != "" {
		g.app.warnf("%s", config.ExcludesFile.Warning())
	}
	return config, errors.Join(unread, err)
}

// The search for the rule behind an empty answer is only advice, so it is kept
// short: it looks at so many patterns, with so many operations in all.
const (
	maxIgnoredPatterns   = 10
	maxIgnoredOperations = 2000
)

// explainIgnored names the rule that keeps a pattern from finding anything. found
// says that the walk printed some path.
func (a *app) explainIgnored(f *listFlags, fsys fs.FS, set *glob.Set, patterns []string, found bool) {
	w := f.walker
	if !w.GitIgnore && len(w.IgnoreFiles) == 0 || vfs.TraitsOf(fsys).Billed {
		return
	}
	// A budget of its own leaves the exit status and --stats as they are.
	opts := *a.opts
	opts.Budget, opts.OnError = tameglob.NewBudget(tameglob.Limits{MaxGlobOperations: maxIgnoredOperations}), nil
	w.OnWarning = nil
	reason := func(name string) string {
		v, err := w.Ignored(a.ctx, fsys, name, &opts)
		if err != nil || !v.Ignored {
			return ""
		}
		if !filepath.IsAbs(v.File) && !slices.Contains(f.ignoreFiles, v.File) { // those are the host's
			v.File = a.typed(v.File)
		}
		if v.Line == 0 {
			return fmt.Sprintf("is in the nested repository %s", brief.Quote(path.Dir(v.File)))
		}
		return fmt.Sprintf("is ignored by %s, in line %d of %s", brief.Quote(v.Rule), v.Line, brief.Quote(v.File))
	}

	told := false
	for _, pattern := range patterns[:min(len(patterns), maxIgnoredPatterns)] {
		dir, _ := glob.Split(pattern, &opts)
		// Ignored takes l/sub/.. for the real parent, where the walk comes back to l.
		climbsBack := slices.Contains(strings.Split(strings.TrimLeft(dir, "./"), "/"), "..")
		if dir == "." || strings.HasPrefix(pattern, "!") || found && climbsBack {
			continue
		}
		if why := reason(dir + "/"); why != "" {
			told = true
			a.warnf("%s finds nothing: %s %s", brief.Quote(pattern), brief.Quote(dir), why)
		}
	}
	if found || told {
		return
	}
	// One such as */build/*.o may lie in an ignored directory anywhere on the walk's way.
	if slices.ContainsFunc(patterns[:min(len(patterns), maxIgnoredPatterns)], func(pattern string) bool {
		_, rest := glob.Split(pattern, &opts)
		segments := strings.Split(rest, "/")
		return slices.ContainsFunc(segments[:len(segments)-1], func(dir string) bool { return !strings.Contains(dir, "*") })
	}) {
		more := 2 * a.opts.Budget.Used(tameglob.MaxGlobOperations)
		opts.Budget = tameglob.NewBudget(tameglob.Limits{MaxGlobOperations: maxIgnoredOperations + more})
	}
	plain := expand.Walker{Types: w.Types, Dereference: w.Dereference, Depth: w.Depth, Limit: 1}
	for e, err := range plain.Walk(a.ctx, fsys, set, &opts) {
		if err != nil {
			return
		}
		if why := reason(e.Path); why != "" {
			a.warnf("nothing is listed: %s matches, but %s", brief.Quote(e.Path), why)
		}
	}
}
