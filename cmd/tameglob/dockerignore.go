package main

import (
	"fmt"
	"io/fs"
	"iter"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
)

// A buildContext is what list --dockerignore walks: the paths below the working
// directory that Docker would send to a build.
type buildContext struct {
	kept   *glob.Set
	wanted *glob.Set // by the patterns and --globignore
}

// readBuildContext reads the file of --dockerignore. set is the compiled patterns,
// and if none were given, all that is kept is wanted.
func (a *app) readBuildContext(name string, set *glob.Set, patterns []string, given bool) (*buildContext, error) {
	data, err := a.readWhole(name)
	if err != nil {
		return nil, fmt.Errorf("--dockerignore: %w", err)
	}
	c := buildContext{wanted: set}
	if c.kept, err = glob.CompileDockerIgnore(name, data, &tameglob.Options{Budget: a.opts.Budget}); err != nil {
		return nil, fmt.Errorf("--dockerignore: %w", err)
	}
	a.warnOfIgnoreLines(name, data, dockerFormat)
	advice := a.adviceOptions()
	if i := slices.IndexFunc(patterns, func(rule string) bool { return a.leavesContext(rule, advice) }); i >= 0 {
		a.warnf("warning: %s matches nothing with --dockerignore by a .. or from the root, since its paths start in the working directory. Write it from there, or use -C", brief.Quote(patterns[i]))
	}
	if !given {
		opts := *a.opts
		opts.DotGlob, opts.NoGlob, opts.NoGlobStar = true, false, false
		c.wanted, err = glob.CompileSet([]string{"**"}, &opts)
	}
	return &c, err
}

// leavesContext reports whether a rule includes any path that is absolute or has a
// .. in it, as "{a,../b}/*" does.
func (a *app) leavesContext(rule string, opts *tameglob.Options) bool {
	if !strings.HasPrefix(rule, "/") && !strings.HasPrefix(rule, "{") && !strings.Contains(rule, "..") {
		return false
	}
	own, err := glob.CompileSet([]string{rule}, opts)
	if err != nil { // a limit only costs the advice
		return false
	}
	inside := glob.MustCompile("{.,**}", &tameglob.Options{DotGlob: true})
	comparison, err := glob.Compare(a.ctx, own, inside, opts.Budget)
	return err == nil && !comparison.Within()
}

// walkContext yields what is both kept and wanted. No one set can say that, so
// the first guides the walk and the second sifts it.
func (a *app) walkContext(c *buildContext, walker expand.Walker, fsys fs.FS) iter.Seq2[expand.Entry, error] {
	return func(yield func(expand.Entry, error) bool) {
		opts, left := *a.opts, walker.Limit
		opts.Ignore, walker.Limit = nil, 0
		for e, err := range walker.Walk(a.ctx, fsys, c.kept, &opts) {
			wanted, name := false, e.Path
			if err == nil {
				if e.IsDir() {
					name += "/"
				}
				wanted, err = c.wanted.MatchBudget(name, opts.Budget)
			}
			if err != nil {
				yield(expand.Entry{}, err)
				return
			}
			if e.IsDir() && !c.wanted.CanMatchBelow(e.Path) {
				e.SkipDir()
			}
			if wanted {
				if left--; !yield(e, nil) || left == 0 {
					return
				}
			}
		}
	}
}
