package find

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find/internal/regex"
	"github.com/tameglob/tameglob/internal/automaton"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// A scanner runs a machine over paths. It remembers where the last prefix led, so
// for ./a/b/x and ./a/b/y it reads ./a/b/ once.
type scanner struct {
	*automaton.Machine
	prefix string
	after  automaton.Cursor
}

func newScanner(program *automaton.Program) *scanner {
	m := automaton.NewMachine(program)
	return &scanner{Machine: m, after: m.Start()}
}

func (sc *scanner) scan(prefix, leaf string, m *meter.Meter) automaton.Cursor {
	if prefix != sc.prefix {
		sc.prefix, sc.after = prefix, sc.Run(prefix, m)
	}
	return sc.Scan(sc.after, leaf, m)
}

// An fnmatcher matches as glibc's fnmatch does: by characters if the pattern and
// the text are UTF-8, and failing that by bytes.
type fnmatcher struct {
	chars, bytes *scanner // chars is nil if only bytes can matter
	plain        bool     // the pattern is ASCII
}

func (fn *fnmatcher) match(prefix, leaf string, m *meter.Meter) bool {
	if fn.bytes.scan(prefix, leaf, m).Verdict() >= 0 {
		return true
	}
	if fn.chars == nil || fn.plain && isASCII(leaf) && isASCII(prefix) {
		return false
	}
	return fn.chars.scan(prefix, leaf, m).Verdict() >= 0 && utf8.ValidString(leaf) && utf8.ValidString(prefix)
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

// nameEndings is what a screen can know of a pattern, read by bytes or characters.
type nameEndings struct {
	all             syntax.Endings
	unknown, suffix bool
}

func (p *parser) fnmatchProgram(pattern string, fold, bytes bool, ends *nameEndings) (*automaton.Program, error) {
	seq, err := syntax.Parse(pattern, syntax.Config{Dialect: syntax.Fnmatch, Fold: fold, Bytes: bytes}, p.meter)
	if err != nil {
		return nil, err
	}
	ends.unknown, ends.suffix = ends.unknown || !ends.all.Add(seq), seq.IsSuffix()
	b := automaton.NewBuilder(automaton.Config{Mode: automaton.Name, Bytes: bytes}, p.meter)
	if err := b.Add(seq, automaton.Include); err != nil {
		return nil, meter.At(err, pattern)
	}
	return b.Program(), nil
}

// fnmatch reads -name, -path, -lname and their kin.
func (p *parser) fnmatch(word, pattern string) (*primary, error) {
	kind, fold := strings.CutPrefix(word[1:], "i")
	var ends nameEndings
	bytes, err := p.fnmatchProgram(pattern, fold, true, &ends)
	var chars *automaton.Program
	if err == nil && utf8.ValidString(pattern) && (fold || strings.ContainsAny(pattern, "?[")) {
		chars, err = p.fnmatchProgram(pattern, fold, false, &ends)
	}
	if err != nil {
		return nil, err
	}
	if kind == "name" && pattern != "/" && strings.Contains(pattern, "/") && !strings.Contains(pattern, "[") {
		p.note("%s matches nothing, since no name has a slash; use -path", brief.Quote(pattern))
	}
	leaf := &primary{bind: func(*search) (test, error) {
		fn := fnmatcher{bytes: newScanner(bytes), plain: isASCII(pattern)}
		if chars != nil {
			fn.chars = newScanner(chars)
		}
		switch kind {
		case "name":
			return func(s *search, f *file) bool { return fn.match("", s.baseOf(f), s.meter) }, nil
		case "lname":
			return func(s *search, f *file) bool {
				target, ok := s.target(f)
				return ok && fn.match("", target, s.meter)
			}, nil
		}
		return func(s *search, f *file) bool { return fn.match(f.prefix, f.leaf, s.meter) }, nil
	}}
	if kind == "lname" {
		leaf.effect = reads
	} else if kind == "name" && !ends.unknown {
		leaf.endings, leaf.suffix = ends.all, ends.suffix
	}
	return leaf, nil
}

// glob reads -glob, which matches the printed path. No relative pattern could
// match an absolute one, nor any wildcard a .., so below such a start the path
// from the start is tried too.
func (p *parser) glob(_, pattern string) (*primary, error) {
	list, err := rules.One(pattern, &p.opts, p.meter)
	if err != nil {
		return nil, err
	}
	return &primary{bind: func(s *search) (test, error) {
		whole := newScanner(list.Machine().Program)
		below := *whole
		match := func(sc *scanner, prefix string, f *file, m *meter.Meter) bool {
			c := sc.scan(s.withSlashes(prefix), s.withSlashes(f.leaf), m)
			if f.typ.IsDir() {
				c = sc.Step(c, '/', m)
			}
			return sc.Includes(c.Verdict())
		}
		return func(s *search, f *file) bool {
			return match(whole, f.prefix, f, s.meter) ||
				s.start.away && f.depth > 0 && match(&below, s.belowStart(f), f, s.meter)
		}, nil
	}}, nil
}

// belowStart returns a file's prefix without the start path.
func (s *search) belowStart(f *file) string {
	return f.prefix[len(s.start.prefix):]
}

// regex reads -regex or -iregex, in the dialect of the last -regextype.
func (p *parser) regex(word, pattern string) (*primary, error) {
	re, err := regex.Compile(pattern, p.dialect, word == "-iregex", p.meter)
	if errors.Is(err, tameglob.ErrLimit) {
		return nil, err
	} else if err != nil {
		return nil, fmt.Errorf("bad regular expression %s: %w", brief.Quote(pattern), err)
	}
	p.regexes++
	return &primary{bind: func(s *search) (test, error) {
		matcher := re.Matcher(s.meter, s.regexes)
		return func(s *search, f *file) bool {
			match, err := matcher.Match(f.prefix, f.leaf)
			return match || s.abortAt(f, err)
		}, nil
	}}, nil
}
