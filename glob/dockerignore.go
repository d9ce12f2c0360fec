package glob

import (
	"context"
	"errors"
	"fmt"
	"path"
	"strings"
	"unicode"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// CompileDockerIgnore compiles the contents of a .dockerignore file into the set
// of the paths that are kept, relative to the build context. The name is for
// messages. Like Docker, the set sees hidden names, and expand.Walk follows no
// link for it unless Options.Follow asks for that.
//
// The file means what it does to Docker on Linux, on every system. It is an
// error, which names the line, if Docker would refuse it or, as with UTF-16,
// would misread it. For a malformed pattern that is a [path.ErrBadPattern].
//
// Of the options it reads Ignore, Limits and Budget. In a [Decision], rule 0
// keeps everything, and the file's patterns count from 1.
func CompileDockerIgnore(name string, data []byte, opts *tameglob.Options) (*Set, error) {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	// Each line is respelled as a rule of a set, so all that works on sets, such
	// as Compare, needs to know nothing of Docker.
	kept := []string{"**"}
	number := 0
	for line := range strings.SplitSeq(strings.TrimPrefix(string(data), "\ufeff"), "\n") {
		number++
		rule, err := dockerRule(line, m)
		if err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", brief.Quote(name), number, err)
		}
		if rule != "" {
			kept = append(kept, rule)
		}
	}
	list, err := rules.Set(kept, &tameglob.Options{DotGlob: true, Ignore: rules.OrDefault(opts).Ignore}, m)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", brief.Quote(name), err)
	}
	list.NoLinks = true
	return &Set{rules.NewHandle(list)}, nil
}

// dockerRule returns the rule of a set for one line, or "" if it has none.
func dockerRule(line string, m *meter.Meter) (string, error) {
	switch {
	case strings.Contains(line, "\x00") || strings.HasPrefix(line, "\xff\xfe") || strings.HasPrefix(line, "\xfe\xff"):
		return "", errors.New("it is UTF-16 or has a NUL byte, and Docker reads only UTF-8: save the file as that")
	case strings.Contains(strings.TrimSpace(line), "\r"):
		return "", errors.New("it ends with CR alone, so Docker joins it to the next: save the file with LF")
	case strings.HasPrefix(line, "#"):
		return "", nil
	}
	if err := syntax.CheckLength(line, m); err != nil {
		return "", err
	}
	if line = cleanDockerLine(line); line == "" {
		return "", nil
	}
	pattern, exception := strings.CutPrefix(line, "!")
	if pattern == "" {
		return "", fmt.Errorf("%w: no pattern follows the ! of an exception", path.ErrBadPattern)
	}
	rule, err := respellDocker(pattern, m)
	if exception {
		return rule + "{,/**}", err // it brings back all that is in a directory too
	}
	return "!" + rule, err
}

// cleanDockerLine turns "! /a/./b/" into "!a/b". Docker trims and cleans a line
// twice, the second time with its !, which makes "/!a" an exception too.
func cleanDockerLine(line string) string {
	pattern, exception := strings.CutPrefix(strings.TrimSpace(line), "!")
	if pattern = strings.TrimSpace(pattern); pattern != "" {
		if pattern = path.Clean(pattern); pattern != "/" {
			pattern = strings.TrimPrefix(pattern, "/")
		}
	}
	if exception {
		pattern = "!" + pattern
	}
	if pattern = strings.TrimSpace(pattern); pattern == "" {
		return ""
	}
	return path.Clean(pattern)
}

// dockerBrackets quotes what starts a negation, a collating name or an
// equivalence class for bash, and is an ordinary character for Docker.
var dockerBrackets = strings.NewReplacer("[!", `[\!`, "[.", `[\.`, "[=", `[\=`)

// nothing is a group that matches no characters. It keeps a segment from being
// empty, "." or "..", which mean something in a rule. Docker compares them as
// names, and no path has those.
const nothing = "@()"

// respellDocker returns a Docker pattern in the syntax of a set.
func respellDocker(pattern string, m *meter.Meter) (string, error) {
	// Slashes are ordinary characters here, since a bracket may hold one.
	text := dockerBrackets.Replace(pattern)
	seq, err := syntax.Parse(text, syntax.Config{}, m)
	if err != nil {
		return "", err
	}
	if why := dockerRefusal(text, seq); why != "" {
		return "", fmt.Errorf("%w %s: %s", path.ErrBadPattern, brief.Quote(pattern), why)
	}
	// Files that were joined have a byte-order mark in the middle. Docker skips it
	// only in the patterns that it makes a regular expression of.
	if rest, ok := strings.CutPrefix(strings.TrimSuffix(pattern, `\`), "\ufeff"); ok &&
		!isPlain(strings.TrimPrefix(rest, "**")) && !isPlain(strings.TrimSuffix(rest, "**")) {
		seq = seq[1:]
	}
	var out []byte
	// Before plain text, a ** that starts the pattern is any characters at all.
	if suffix, ok := strings.CutPrefix(pattern, "**"); ok && !strings.HasPrefix(suffix, "/") && isPlain(suffix) {
		out, seq = append(out, "**/*"...), seq[2:]
	}
	for i := 0; i < len(seq); i++ {
		startsSegment := len(out) == 0 || out[len(out)-1] == '/'
		switch n := &seq[i]; {
		case twoStars(seq[i:]):
			if i++; i+1 < len(seq) && bare(&seq[i+1], "/") {
				i++
			}
			out = append(out, dockerGlobStar(startsSegment, i == len(seq)-1)...)
		case n.Kind == syntax.Star:
			out = append(out, '*')
		case n.Kind == syntax.Any:
			out = append(out, '?')
		case n.Kind == syntax.Bracket:
			out = append(out, dockerBracket(n.Class)...)
		case bare(n, `\`): // at the end, where it quotes the $ that ends Docker's regular expression
			out = append(out, "$*"...)
		case n.Rune == '/' && (startsSegment || out[len(out)-1] == '}'):
			out = append(out, nothing+"/"...)
		case n.Rune == '.' && (i+1 == len(seq) || seq[i+1].Rune == '/' || twoStars(seq[i+1:])):
			out = append(out, "."+nothing...)
		default:
			out = append(out, syntax.Quote(string(syntax.Append(nil, n.Rune)))...)
		}
	}
	return string(out), nil
}

// isPlain reports whether Docker finds no syntax in text.
func isPlain(text string) bool { return !strings.ContainsAny(text, `*?[]\`) }

// dockerGlobStar spells a ** or **/. For Docker it is no text, or any that ends
// in a slash, even inside a name: a**b matches ab and ax/y/b, but not axb.
func dockerGlobStar(startsSegment, last bool) string {
	switch {
	case last:
		return "*" // a rule reaches all below what it matches anyway
	case startsSegment:
		return "**/"
	}
	return "{,*/**/}"
}

// dockerBracket spells a bracket. For Docker, classes such as [:alpha:] hold
// only ASCII, and a bracket can match a slash: a[^b]c matches a/c.
func dockerBracket(class *syntax.Class) string {
	var members []byte
	add := func(lo, hi rune) {
		members = append(syntax.Append(append(members, '\\'), lo), `-\`...)
		members = syntax.Append(members, hi)
	}
	listed := func(c rune) bool { return c <= unicode.MaxASCII && c != '/' && class.Has(c) != class.Negated }
	for c := rune(0); c <= unicode.MaxASCII; c++ {
		if lo := c; listed(lo) {
			for listed(c + 1) {
				c++
			}
			add(lo, c)
		}
	}
	for _, r := range class.Ranges {
		if r.Hi > unicode.MaxASCII {
			add(max(r.Lo, unicode.MaxASCII+1), r.Hi)
		}
	}
	const slash = nothing + "/" + nothing
	bracket := "[" + string(members) + "]"
	switch {
	case class.Negated && members == nil:
		return "?"
	case members == nil:
		return slash
	case class.Negated:
		bracket = "[!" + bracket[1:]
	}
	if class.Has('/') {
		return "{" + bracket + "," + slash + "}"
	}
	return bracket
}

// dockerRefusal returns why Docker refuses a pattern, or "".
func dockerRefusal(text string, seq syntax.Seq) string {
	// Docker tries the pattern on "." with Go's Match, which is stricter about
	// brackets than Docker's own matcher. But Match reads on past a star only
	// while all before it has matched, so *.a*[-b] passes and *[-b] does not.
	strict := true
	for i := range seq {
		switch n := &seq[i]; {
		case n.Flags&syntax.Unclosed != 0:
			return "a [ has no ] to close it"
		case strict && bare(n, `\`):
			return "a backslash at the end quotes nothing"
		case n.Kind == syntax.Star && strict && i > 0 && seq[i-1].Kind != syntax.Star:
			strict, _ = path.Match(text[:n.Pos], ".") // its brackets were checked below
		case n.Kind != syntax.Bracket:
		case len(n.Class.Empty) > 0:
			return "a bracket has a reversed range or an unknown class"
		case strict:
			if _, err := path.Match(text[n.Pos:n.End], ""); err != nil {
				return "in a bracket, a - or a ] that stands for itself needs a backslash"
			}
		}
	}
	return ""
}

// twoStars reports whether seq starts with **.
func twoStars(seq syntax.Seq) bool {
	return len(seq) >= 2 && seq[0].Kind == syntax.Star && seq[1].Kind == syntax.Star
}
