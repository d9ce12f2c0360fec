package expand

import (
	"context"
	"io/fs"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
)

// A Part is a stretch of a field that is all quoted or all unquoted. With
// dir=src, the shell's "$dir"/*.go is the parts {"src", true} and {"/*.go", false}.
type Part struct {
	// Text is what is left once the shell has substituted its variables and
	// removed its quotes.
	Text string
	// Quoted says that Text stood between quotes or after a backslash, so that
	// none of its characters is special.
	Quoted bool
}

// Fields is a shell's pathname expansion alone, of fields that the shell has
// already split. Unlike [Words] it expands no braces and no ~, and removes no
// backslash. The result equals bash's, order and spelling included.
//
// Quoted parts are literal. In the others a backslash keeps the next character
// from being a wildcard, as one that comes from a variable does.
//
// A field with no wildcard is its parts' text, unchanged. It takes no I/O and
// nothing from the budget. A field that matches nothing is its text too, or is
// dropped under NullGlob, or is an error under FailGlob.
//
// With an error Fields returns no words, so that no command acts on half a list.
func Fields(ctx context.Context, fsys fs.FS, fields [][]Part, opts *tameglob.Options) ([]string, error) {
	x := newExpander(ctx, fsys, opts)
	defer x.close()
	if err := x.meter.Context().Err(); err != nil {
		return nil, err
	}
	for _, parts := range fields {
		if err := x.add(x.patternOf(parts), textOf(parts)); err != nil {
			return nil, err
		}
	}
	return x.finish()
}

// textOf returns the parts joined.
func textOf(parts []Part) string {
	if len(parts) == 1 {
		return parts[0].Text
	}
	var text strings.Builder
	for _, part := range parts {
		text.WriteString(part.Text)
	}
	return text.String()
}

// patternOf returns a field as one pattern, quoted with backslashes. It returns
// "" for a field that plainly has no wildcard.
func (x *expander) patternOf(parts []Part) string {
	if !slices.ContainsFunc(parts, func(p Part) bool { return !p.Quoted && strings.ContainsAny(p.Text, "*?[(") }) {
		return ""
	}
	if len(parts) == 1 && !strings.Contains(parts[0].Text, `\`) {
		return parts[0].Text
	}
	var pattern []byte
	segment := 0     // where the last segment of pattern starts
	pending := false // an unquoted backslash waits for its character
	for _, part := range parts {
		for _, c := range []byte(part.Text) {
			switch {
			case pending && c == '/':
				pattern = append(x.endWithBackslash(pattern, segment), '\\')
			case pending && part.Quoted: // c needs no quoting, so the backslash stands for itself
				pattern = append(pattern, `\\`...)
			case pending:
				pattern = append(pattern, '\\')
			case c == '\\' && !part.Quoted:
				pending = true
				continue
			}
			// A backslash inside a character of several bytes would cut it in two.
			if part.Quoted && c < utf8.RuneSelf && (c != '/' || !pending) {
				pattern = append(pattern, '\\')
			}
			if pattern, pending = append(pattern, c), false; c == '/' {
				segment = len(pattern)
			}
		}
	}
	if pending {
		pattern = x.endWithBackslash(pattern, segment)
	}
	return string(pattern)
}

// endWithBackslash adds an unquoted backslash that is the last character of the
// segment pattern[segment:]. Bash cuts a path at its slashes first, so there it
// has nothing to quote. A segment with a wildcard, such as ?\, matches it
// literally, and one without, such as lib\, is looked up without it.
func (x *expander) endWithBackslash(pattern []byte, segment int) []byte {
	if x.isWild(string(pattern[segment:])) {
		return append(pattern, `\\`...)
	}
	return pattern
}
