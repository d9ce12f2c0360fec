// Package gitignore compiles ignore files by git's rules. The patterns go
// through the one parser, in its Git dialect, and the one automaton.
package gitignore

import (
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A Source is an ignore file before it is compiled.
type Source struct {
	Name       string // for verdicts
	Shown      string // for messages
	Text       string
	IgnoreCase bool // git's core.ignoreCase, which knows only ASCII letters
}

// A File is a compiled ignore file.
type File struct {
	Source
	warning string
	lines   []line // by rule number
	machine *automaton.Machine
}

type line struct {
	number int
	text   string
}

// A Verdict is the rule that decided about a path. Line is 0 if none did.
type Verdict struct {
	Ignored bool
	File    string
	Line    int
	Rule    string
}

// Parse compiles the contents of an ignore file.
func Parse(source Source, m *meter.Meter) (*File, error) {
	f, name, data := &File{Source: source}, source.Shown, source.Text
	if line := utf16From(data); line == 1 {
		f.warning = fmt.Sprintf("%s is in UTF-16, which git misreads, so its rules do not apply: save it as UTF-8", brief.Quote(name))
	} else if line > 1 {
		f.warning = fmt.Sprintf("%s is in UTF-16 from line %d on, which git misreads, so those rules do not mean what they say: save all of it as UTF-8", brief.Quote(name), line)
	} else if strings.IndexByte(data, '\n') < 0 && strings.IndexByte(strings.TrimRight(data, "\r"), '\r') >= 0 {
		f.warning = fmt.Sprintf("%s ends its lines with CR alone, which git reads as one line: save it with LF", brief.Quote(name))
	}
	config := automaton.Config{Mode: automaton.Path, Bytes: true, Hidden: true, GlobStar: true, Fold: source.IgnoreCase}
	config.Tables = automaton.Large(ruleBytes(data))
	b := automaton.NewBuilder(config, m)
	number := 0
	for text := range strings.SplitSeq(strings.TrimPrefix(data, "\ufeff"), "\n") {
		number++
		text, _, _ = strings.Cut(strings.TrimSuffix(text, "\r"), "\x00") // git reads C strings
		if text = trimSpaces(text); text == "" || text[0] == '#' {
			continue
		}
		seq, err := parseRule(strings.TrimPrefix(text, "!"), source.IgnoreCase, m)
		if err == nil && seq != nil {
			f.lines = append(f.lines, line{number, text})
			err = b.Add(seq, automaton.Include)
		}
		if err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", brief.Quote(name), number, err)
		}
	}
	f.machine = automaton.NewMachine(b.Program())
	return f, nil
}

// ruleBytes returns the size of a file without its comments.
func ruleBytes(data string) (size int) {
	for text := range strings.Lines(data) {
		if text[0] != '#' {
			size += len(text)
		}
	}
	return size
}

// utf16From returns the first line that is in UTF-16, or 0. That need not be line
// 1, since PowerShell's >> appends UTF-16 to any file. Such text starts with a
// byte-order mark, or else has a NUL, if only in its line end.
func utf16From(data string) (number int) {
	for text := range strings.Lines(data) {
		number++
		if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") || strings.IndexByte(text, 0) >= 0 {
			return number
		}
	}
	return 0
}

// trimSpaces removes the spaces at the end that no backslash quotes.
func trimSpaces(text string) string {
	end := 0
	for i := 0; i < len(text); i++ {
		if text[i] == '\\' {
			i++
		} else if text[i] == ' ' {
			continue
		}
		end = min(i+1, len(text))
	}
	return text[:end]
}

var (
	slash    = syntax.Seq{{Kind: syntax.Slash}}
	star     = syntax.Seq{{Kind: syntax.Star}}
	globstar = slices.Concat(star, star, slash)
)

// parseRule returns a rule as a path pattern, or nil if it can match nothing.
func parseRule(text string, fold bool, m *meter.Meter) (syntax.Seq, error) {
	text, dirOnly := strings.CutSuffix(text, "/")
	anchored := strings.Contains(text, "/")
	text = strings.TrimPrefix(text, "/")
	seq, err := syntax.Parse(text, syntax.Config{Dialect: syntax.Git, Paths: true, Fold: fold}, m)
	if err != nil {
		return nil, err
	}
	var out syntax.Seq
	if !anchored {
		out = append(out, globstar...)
	}
	// Git compares the text before the first wildcard by itself, and so takes a
	// ** right after that text for the start of a segment.
	firstWild := strings.IndexAny(text, `*?[\`)
	deep := false // a ** came last
	for more := true; more; {
		var segment syntax.Seq
		segment, seq, more = seq.CutSegment()
		if isDots(segment) {
			// No path has such a segment, unless it joins the text before a **.
			if len(out) == 0 || out[len(out)-1].Kind != syntax.Choice {
				return nil, nil
			}
			out = out[:len(out)-1]
		}
		stars := len(segment)
		for stars > 0 && segment[stars-1].Kind == syntax.Star {
			stars--
		}
		wasDeep := deep
		switch deep = anchored && len(segment)-stars >= 2 && (stars == 0 || int(segment[stars].Pos) == firstWild); {
		case !deep && more:
			out = append(append(out, segment...), slash...)
		case !deep:
			out = append(out, segment...)
		case stars > 0:
			out = append(append(out, segment[:stars]...), syntax.Node{Kind: syntax.Choice, Branches: []syntax.Seq{nil, slices.Concat(star, slash, globstar)}})
		case !wasDeep:
			out = append(out, globstar...)
		}
	}
	if deep { // at the end, ** is everything inside, and not the directory itself
		out = append(out, star...)
	}
	if dirOnly {
		out = append(out, slash...)
	}
	return out, nil
}

// isDots reports whether a segment is empty, . or ..
func isDots(segment syntax.Seq) bool {
	return len(segment) <= 2 && !slices.ContainsFunc(segment, func(n syntax.Node) bool { return n.Kind != syntax.Literal || n.Rune != '.' })
}

// Warning returns what is wrong with the file, or "".
func (f *File) Warning() string { return f.warning }

// Machine returns the machine that all users of the file share. Its rule
// numbers are for Verdict.
func (f *File) Machine() *automaton.Machine { return f.machine }

// Verdict describes a rule of the machine, or no rule for -1.
func (f *File) Verdict(rule int) Verdict {
	if rule < 0 {
		return Verdict{}
	}
	l := f.lines[rule]
	return Verdict{Ignored: l.text[0] != '!', File: f.Name, Line: l.number, Rule: l.text}
}

// Decide returns the verdict on a path, or on the ignored directory that it
// lies in. The caller looks at the meter's error.
func (f *File) Decide(path string, m *meter.Meter) Verdict {
	c := f.machine.Step(f.machine.Start(), automaton.Here, m) // a leading slash counts for nothing
	for part := range strings.SplitAfterSeq(path, "/") {
		if c = f.machine.Scan(c, part, m); f.Verdict(c.Verdict()).Ignored {
			break
		}
	}
	return f.Verdict(c.Verdict())
}

// A Handle holds a File for a public type to embed. It has no exported method,
// so it adds nothing to that type's API.
type Handle struct{ held *File }

// NewHandle returns a handle for a file.
func NewHandle(f *File) Handle { return Handle{f} }

func (h Handle) file() *File {
	if h.held == nil {
		return emptyFile()
	}
	return h.held
}

// emptyFile is what a zero Handle holds.
var emptyFile = sync.OnceValue(func() *File {
	f, _ := Parse(Source{}, nil) // with no meter there is no limit to pass
	return f
})

// Of returns the file in a type that embeds a Handle.
func Of(h interface{ file() *File }) *File { return h.file() }
