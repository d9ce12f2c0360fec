package glob

import (
	"context"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// A Pattern is a compiled pattern. It is safe for concurrent use.
type Pattern struct{ onePattern }

// The two names keep one type from being converted to the other.
type (
	onePattern = rules.Handle
	manyRules  = rules.Handle
)

// Compile compiles a pattern. Paths that opts.Ignore drops do not match it. Its
// only errors are limits.
func Compile(pattern string, opts *tameglob.Options) (*Pattern, error) {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	list, err := rules.One(pattern, opts, m)
	if err != nil {
		return nil, err
	}
	return &Pattern{rules.NewHandle(list)}, nil
}

// MustCompile is [Compile] for patterns in the program's own text. It panics at
// a limit.
func MustCompile(pattern string, opts *tameglob.Options) *Pattern {
	p, err := Compile(pattern, opts)
	if err != nil {
		panic("glob: " + err.Error())
	}
	return p
}

// Match reports whether the pattern matches path. Its time is polynomial but
// has no limit; for a stranger's pattern use [Pattern.MatchBudget].
func (p *Pattern) Match(path string) bool { return rules.Match(&p.onePattern, path) }

// MatchBudget is Match with its steps charged to a budget. A nil budget is the
// default limits, for this call alone.
func (p *Pattern) MatchBudget(path string, budget *tameglob.Budget) (bool, error) {
	return rules.Of(p).MatchBudget(path, budget)
}

// CanMatchBelow reports whether a path below dir might match. If it says no, a
// walk need not read dir. The starting directory is "" or ".".
func (p *Pattern) CanMatchBelow(dir string) bool { return rules.Of(p).CanMatchBelow(dir) }

// String returns the pattern.
func (p *Pattern) String() string { return rules.Of(p).Rules()[0].Pattern }
