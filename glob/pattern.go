package glob

import (
	"context"
	"errors"
	"fmt"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob/internal/capture"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
)

// A Pattern is a compiled pattern. It is safe for concurrent use. A zero or nil
// Pattern matches nothing.
//
// In JSON, YAML or a flag it is its text: see [Pattern.UnmarshalText].
type Pattern struct {
	onePattern
	captures *capture.Pattern
}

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
	return &Pattern{rules.NewHandle(list), capture.New(pattern, rules.OrDefault(opts))}, nil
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
func (p *Pattern) Match(path string) bool { return p != nil && rules.Match(&p.onePattern, path) }

// MatchBudget is Match with its steps charged to a budget. A nil budget is the
// default limits, for this call alone.
func (p *Pattern) MatchBudget(path string, budget *tameglob.Budget) (bool, error) {
	return listOf(p).MatchBudget(path, budget)
}

// CanMatchBelow reports whether a path below dir might match. If it says no, a
// walk need not read dir. The starting directory is "" or ".".
func (p *Pattern) CanMatchBelow(dir string) bool { return listOf(p).CanMatchBelow(dir) }

// String returns the pattern, or "" for a zero Pattern.
func (p *Pattern) String() string {
	if all := listOf(p).Rules(); len(all) > 0 {
		return all[0].Pattern
	}
	return ""
}

// MarshalText returns the pattern, for [Pattern.UnmarshalText] to read back.
//
// The text holds no options. So that a pattern does not come back with another
// meaning, it is an error if the pattern was compiled with DotGlob, NoCaseGlob,
// NoGlob, NoGlobStar, NoExtGlob, NoBraces or Ignore, or if it is not valid
// UTF-8, which encoders would alter. Store [Pattern.String] and the options of
// such a pattern instead.
func (p Pattern) MarshalText() ([]byte, error) { // on a value, so that encoders find it in any field
	text := p.String()
	if option := listOf(&p).ChangedOption(); option != "" {
		return nil, fmt.Errorf("cannot write the pattern %s as text: it was compiled with the option %s, which text does not hold", brief.Quote(text), option)
	}
	if !utf8.ValidString(text) {
		return nil, fmt.Errorf("cannot write the pattern %s as text: it is not valid UTF-8", brief.Quote(text))
	}
	return []byte(text), nil
}

// UnmarshalText sets p to what [Compile] makes of text with the default options
// and limits. Empty text gives the zero Pattern, which unlike the pattern ""
// does not match even the empty string. After an error p is unchanged.
func (p *Pattern) UnmarshalText(text []byte) error {
	if p == nil {
		return errors.New("cannot read text into a nil pattern")
	}
	if len(text) == 0 {
		*p = Pattern{}
		return nil
	}
	compiled, err := Compile(string(text), nil)
	if err == nil {
		*p = *compiled
	}
	return err
}

// IsZero reports whether p is the zero Pattern. YAML encoders ask, and would
// otherwise leave every pattern out of a field marked omitempty.
func (p Pattern) IsZero() bool { return len(listOf(&p).Rules()) == 0 }

// listOf returns the rules of a pattern or a set. A nil one has none.
func listOf(c Comparable) *rules.List {
	if c == nil || c == (*Pattern)(nil) || c == (*Set)(nil) {
		return rules.None()
	}
	return rules.Of(c)
}
