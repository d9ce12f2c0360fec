package glob

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Slip is a rule of a set that does not do what it was surely written for, so
// that the set includes the wrong paths.
type Slip struct {
	Rule int // its index
	Kind SlipKind
	// Fix is the rule as it would work. It is "" if no spelling would: the rule
	// has to go, or to move.
	Fix string
	// Message is one line that is safe to print. It names the rule and the fix,
	// and its wording may change.
	Message string
}

// A SlipKind names a slip. Its values are stable, and more may be added.
type SlipKind string

// The kinds of slip, each with rules that get it.
const (
	SlipNeverApplies SlipKind = "never-applies" // "../p/**", "!build"
	SlipBlank        SlipKind = "blank"         // "  !build" and "! build"
	SlipComment      SlipKind = "comment"       // "# sources" and "*.go  # sources"
	SlipURL          SlipKind = "url"           // "s3://bucket/*.txt"
	SlipTilde        SlipKind = "tilde"         // "~/src/**", if Options.Home is set
)

// Slips checks the rules of a set as [CompileSet] takes them, and returns their
// slips in order. Unlike [Hints] and [Set.Lint] it is meant to run each time
// that a user's rules are loaded: it takes time in proportion to their length,
// and says nothing of a rule that is merely needless or odd.
//
// opts.Dir, if the rules are for a walk, helps it to turn a relative rule into
// an absolute one and back. Its only errors are limits.
func Slips(patterns []string, opts *tameglob.Options) ([]Slip, error) {
	m := meter.New(context.Background(), opts)
	defer m.Close()
	opts = rules.OrDefault(opts)
	var slips []Slip
	// The rules as they were meant, so that one slip is not reported again as an
	// exclusion that has nothing to exclude.
	meant := make([]rules.Rule, 0, len(patterns)+len(opts.Ignore))
	for i, pattern := range patterns {
		if err := syntax.CheckLength(pattern, m); err != nil || !m.Steps(len(pattern)) {
			return nil, meter.At(cmp.Or(err, m.Err()), pattern)
		}
		if slip, ok := slipInText(pattern, opts); ok {
			slip.Rule, pattern = i, slip.Fix
			slips = append(slips, slip)
		}
		meant = append(meant, rules.SetRule(pattern, opts))
	}
	for _, pattern := range opts.Ignore {
		meant = append(meant, rules.Rule{Pattern: pattern, Role: automaton.Drop})
	}
	idle, err := idleExclusions(meant, opts, m)
	if m.Close(); err != nil || m.Err() != nil {
		return nil, cmp.Or(err, m.Err())
	}
	slips = append(slips, idle...)
	slices.SortStableFunc(slips, func(a, b Slip) int { return cmp.Compare(a.Rule, b.Rule) })
	return slips, nil
}

// slipInText looks for what a rule has taken over from other kinds of file. Its
// Fix mends all of that at once, and its Kind is that of the first.
func slipInText(rule string, opts *tameglob.Options) (slip Slip, found bool) {
	var faults []string
	note := func(kind SlipKind, fault string) {
		slip.Kind, faults = cmp.Or(slip.Kind, kind), append(faults, fault)
	}
	text := strings.TrimLeftFunc(rule, isBlank)
	switch {
	case isComment(text):
		return Slip{Kind: SlipComment, Message: brief.Quote(rule) + " is a pattern, as there are no comments. Remove it, or for such a name write " + spelling(`\`+text)}, true
	case text == "":
		return slip, false
	case text != rule && text[0] == '!':
		note(SlipBlank, "is indented, so its ! is an ordinary character")
	case text != rule:
		note(SlipBlank, "is indented, so the path must start with those blanks")
	}
	read := rules.SetRule(text, opts)
	pattern := read.Pattern
	if trimmed := strings.TrimLeftFunc(pattern, isBlank); trimmed != pattern && trimmed != "" {
		note(SlipBlank, "has a blank after its !, so the path must start with that")
		pattern = trimmed
	}
	if at := commentStart(pattern); at > 0 {
		note(SlipComment, "needs the text from the # on in the path too, as there are no comments")
		pattern = pattern[:at]
	}
	// An ordinary space at the end can be seen between quotes, and may be meant.
	if trimmed := strings.TrimRightFunc(pattern, func(c rune) bool { return c != ' ' && isBlank(c) }); trimmed != pattern && trimmed != "" && !strings.HasSuffix(trimmed, `\`) {
		note(SlipBlank, "ends in a character that cannot be seen, and so must the path")
		pattern = trimmed
	}
	if source, below, ok := cutURL(pattern); ok {
		note(SlipURL, "is a URL, but a pattern is a path: "+brief.Quote(source)+" has to be the file system")
		pattern = cmp.Or(below, "**")
	}
	if below, ok := strings.CutPrefix(pattern, "~/"); ok && opts.Home != "" {
		note(SlipTilde, "starts in a directory that is named ~, since only a shell's words expand that")
		pattern = Escape(strings.TrimSuffix(opts.Home, "/")) + "/" + below
	}
	if faults == nil {
		return slip, false
	}
	slip.Fix = spellRule(pattern, read.Role)
	slip.Message = fmt.Sprintf("%s %s. Write %s", brief.Quote(rule), strings.Join(faults, ", and "), spelling(slip.Fix))
	return slip, true
}

// isBlank is true for the characters that cannot be seen, including those that
// come with text copied from a web page.
func isBlank(c rune) bool { return unicode.IsSpace(c) || c == '\u200b' || c == '\ufeff' }

// isComment reports whether a whole rule is meant as a comment. The pattern #*#
// is not: it matches the files that Emacs saves.
func isComment(rule string) bool {
	if strings.HasPrefix(rule, "#") {
		return !strings.HasSuffix(rule, "*#") || strings.ContainsFunc(rule, isBlank)
	}
	return strings.HasPrefix(rule, "// ") || strings.HasPrefix(rule, "; ")
}

// commentStart returns the index of the blanks before a comment that ends the
// pattern, or -1. Names such as "Track #1.mp3" and "to do #work/*" hold none.
func commentStart(pattern string) int {
	blanks := 0 // the bytes of unquoted blanks just before i
	for i := 0; i < len(pattern); {
		c, size := utf8.DecodeRuneInString(pattern[i:])
		switch rest := pattern[i+size:]; {
		case c == '\\':
			blanks, size = 0, 2
		case isBlank(c):
			blanks += size
		case c == '#' && blanks > 0 && (blanks > 1 || pattern[i-1] != ' ' || !continuesName(pattern[:i], rest)):
			return i - blanks
		default:
			blanks = 0
		}
		i += size
	}
	return -1
}

// continuesName reports whether the text after " #" looks like more of a pattern.
// It does not if what is before looks whole, by ending in an extension.
func continuesName(before, text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	if text == "" || isBlank(first) {
		return false
	}
	const longest = len(".xhtml ") // with the blank before the #
	end := strings.TrimSuffix(before[max(len(before)-longest, 0):], " ")
	stem := strings.TrimRight(end, "abcdefghijklmnopqrstuvwxyz")
	whole := stem != end && strings.HasSuffix(stem, ".")
	return unicode.IsDigit(first) || !whole && strings.ContainsAny(text, "./*?]})")
}

// cutURL cuts s3://bucket/a/* into s3://bucket and a/*.
func cutURL(pattern string) (source, below string, ok bool) {
	scheme, rest, ok := strings.Cut(pattern, "://")
	const schemeChars = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-"
	if !ok || len(scheme) < 2 || strings.Trim(scheme, schemeChars) != "" { // one letter is a drive
		return "", "", false
	}
	host, below, _ := strings.Cut(rest, "/")
	return scheme + "://" + host, below, true
}

// spellRule is the reverse of rules.SetRule.
func spellRule(pattern string, role automaton.Role) string {
	switch {
	case role != automaton.Exclude:
		return pattern
	case strings.HasPrefix(pattern, "("):
		return `!\` + pattern
	}
	return "!" + pattern
}

// spelling quotes a pattern for the user to copy. Go's quotes would double its
// backslashes, so they are only for what cannot be shown as it is.
func spelling(pattern string) string {
	const longest = 240 // enough for an absolute path, and still a part of one message
	if len(pattern) > longest || !utf8.ValidString(pattern) || strings.ContainsFunc(pattern, func(c rune) bool { return !unicode.IsPrint(c) }) {
		return brief.Quote(pattern)
	}
	return "'" + pattern + "'"
}
