package main

import (
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob/expand"
)

// separators returns $IFS.
func (r *request) separators() string {
	if v := r.Env.Get("IFS"); v.IsSet() {
		return v.String()
	}
	return " \t\n"
}

// split is the shell's word splitting. With x='a b', the word "*"$x/*.c gives the
// fields "*"a and b/*.c, each with its quoted parts known.
func split(v value, separators string) [][]expand.Part {
	s := splitter{separators: separators}
	for _, p := range v {
		// With IFS=:, the empty elements of $@ stay, as those of "a::b" do.
		if first, _ := utf8.DecodeRuneInString(separators); p.kind == expandedList && separators != "" && !strings.ContainsRune(" \t\n", first) {
			p = piece{expanded, strings.Join(p.elements(), string(first))}
		}
		for i, text := range p.elements() {
			if i > 0 {
				s.end()
			}
			switch p.kind {
			case quoted, quotedList:
				s.add(expand.Part{Text: text, Quoted: true})
			case wordEnd:
				s.end()
			case literal:
				s.add(expand.Part{Text: text})
			default:
				s.addExpanded(text)
			}
		}
	}
	s.end()
	return s.fields
}

type splitter struct {
	separators string
	fields     [][]expand.Part
	current    []expand.Part
	// afterSpace says that white space has ended a field. A separator such as the
	// colon in "a :b" then ends no other.
	afterSpace bool
}

// add adds to the current field. Even empty quotes make one.
func (s *splitter) add(part expand.Part) {
	if part.Quoted || part.Text != "" {
		s.current, s.afterSpace = append(s.current, part), false
	}
}

// end ends the current field, if there is one.
func (s *splitter) end() {
	if s.current != nil {
		s.fields, s.current = append(s.fields, s.current), nil
	}
}

func (s *splitter) addExpanded(text string) {
	for {
		i := strings.IndexAny(text, s.separators)
		if i < 0 {
			s.add(expand.Part{Text: text})
			return
		}
		s.add(expand.Part{Text: text[:i]})
		separator, size := utf8.DecodeRuneInString(text[i:])
		if strings.ContainsRune(" \t\n", separator) {
			s.afterSpace = s.afterSpace || s.current != nil
		} else if s.afterSpace {
			s.afterSpace = false
		} else {
			s.add(expand.Part{Quoted: true}) // "a::b" has an empty field
		}
		s.end()
		text = text[i+size:]
	}
}
