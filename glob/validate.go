package glob

import (
	"context"
	"fmt"
	"path"
	"path/filepath"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A SyntaxError is a part of a pattern that can only be a slip. In [errors.Is]
// it matches [path.ErrBadPattern] and [filepath.ErrBadPattern].
type SyntaxError struct {
	Pattern string
	Hint    // the kind of slip, and where it is in Pattern
}

// Error names the pattern, quoted and shortened, the place and the slip.
func (e *SyntaxError) Error() string {
	return fmt.Sprintf("bad pattern %s: at byte %d, %s", brief.Quote(e.Pattern), e.Pos, e.Message)
}

// Unwrap returns the standard library's two errors for a bad pattern.
func (e *SyntaxError) Unwrap() []error { return []error{path.ErrBadPattern, filepath.ErrBadPattern} }

// Validate checks a pattern that a user has typed. As in bash, every text is a
// pattern to [Compile], which takes "[a-z" for four ordinary characters.
// Validate returns a [*SyntaxError] for the first part that nobody can mean:
//
//	[a-z  @(a|b  {a,b  an unclosed bracket, group or brace
//	[[:letter:]]       an unknown class
//	[z-a]              a reversed range
//	src\               a trailing backslash
//
// A pattern that is too much for the limits gets that error. One that is merely
// doubtful, such as "**.go", passes: [Hints] finds those. Syntax that opts turns
// off is not checked, and neither is opts.Ignore.
func Validate(pattern string, opts *tameglob.Options) error {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	opts = rules.OrDefault(opts)
	seq, err := syntax.Parse(pattern, syntax.PathConfig(opts), m)
	if err != nil {
		return err
	}
	// The program is built only to see that it fits in the limits.
	config := automaton.Config{Mode: automaton.Path, Hidden: opts.DotGlob, GlobStar: !opts.NoGlobStar}
	if err := automaton.NewBuilder(config, m).Add(seq, automaton.Include); err != nil {
		return meter.At(err, pattern)
	}
	hints := (&hinter{text: pattern, opts: opts, meter: m}).find(seq)
	if m.Close(); m.Err() != nil {
		return meter.At(m.Err(), pattern)
	}
	return firstSyntaxError(pattern, hints)
}

// firstSyntaxError returns the first of a pattern's hints that is more than a
// doubt, or nil.
func firstSyntaxError(pattern string, hints []Hint) error {
	for _, h := range hints {
		switch h.Kind {
		case HintUnclosedBracket, HintUnclosedGroup, HintUnclosedBrace, HintUnknownClass, HintReversedRange:
			return &SyntaxError{pattern, h}
		default:
		}
	}
	// A pattern gets one hint about backslashes at most, which may be for an
	// earlier one. They quote each other in pairs, so an odd one is left over.
	if end := len(pattern); (end-len(strings.TrimRight(pattern, `\`)))%2 == 1 {
		return &SyntaxError{pattern, Hint{HintBackslash, end - 1, end, "a backslash at the end quotes nothing. The separator is / on every system"}}
	}
	return nil
}
