package gitconfig

import (
	"errors"
	"strings"
)

// A variable is one line of a configuration file. The file
//
//	[includeIf "onbranch:Main"]
//		Path = extra
//
// has the key "includeif.onbranch:Main.path": only a subsection keeps its case.
type variable struct {
	key, value string
	bare       bool // it has no =, which for a boolean means true
	line       int
}

var errSyntax = errors.New("git cannot read this line")

// A scanner reads the text of a configuration file.
type scanner struct {
	rest string
	line int // of the byte that was read last
	eol  bool
}

// next returns the next byte. The end of the text reads as line ends.
func (s *scanner) next() byte {
	if s.eol && s.rest != "" {
		s.line++
	}
	c := byte('\n')
	if s.rest, _ = strings.CutPrefix(s.rest, crBeforeLF(s.rest)); s.rest != "" {
		c, s.rest = s.rest[0], s.rest[1:]
	}
	s.eol = c == '\n'
	return c
}

func crBeforeLF(text string) string {
	if strings.HasPrefix(text, "\r\n") {
		return "\r"
	}
	return ""
}

func isSpace(c byte) bool  { return c == ' ' || c == '\t' || c == '\r' || c == '\n' }
func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func inName(c byte) bool   { return isLetter(c) || '0' <= c && c <= '9' || c == '-' }

// maxKeyBytes bounds the keys of one file. Each repeats its section's name, so
// together they could be as long as the square of the file.
const maxKeyBytes = 4 << 20

var errLongKeys = errors.New("there are too many settings")

// parse returns the variables of a file. With an error it returns the line.
func parse(text string) (all []variable, line int, err error) {
	s := scanner{rest: strings.TrimPrefix(text, "\ufeff"), line: 1}
	section, keyBytes := "", 0
	for ok := true; s.rest != ""; {
		switch c := s.next(); {
		case isSpace(c):
		case c == '#' || c == ';':
			s.skipLine()
		case c == '[':
			section, ok = s.section()
		case isLetter(c):
			var v variable
			v, ok = s.variable(c)
			v.key = section + "." + v.key
			if keyBytes += len(v.key); keyBytes > maxKeyBytes {
				return nil, v.line, errLongKeys
			}
			all = append(all, v)
		default:
			ok = false
		}
		if !ok {
			return nil, s.line, errSyntax
		}
	}
	return all, 0, nil
}

func (s *scanner) skipLine() {
	for !s.eol {
		s.next()
	}
}

// section reads what follows the [ of [name] or [name "subsection"].
func (s *scanner) section() (string, bool) {
	var name []byte
	c := s.next()
	for ; inName(c) || c == '.'; c = s.next() {
		name = append(name, c)
	}
	name = []byte(strings.ToLower(string(name)))
	if !isSpace(c) {
		return string(name), c == ']' && len(name) > 0
	}
	for isSpace(c) && !s.eol {
		c = s.next()
	}
	if c != '"' {
		return "", false
	}
	name = append(name, '.')
	for c = s.next(); c != '"'; c = s.next() {
		if c == '\\' {
			c = s.next()
		}
		if s.eol {
			return "", false
		}
		name = append(name, c)
	}
	return string(name), s.next() == ']'
}

// variable reads "name = value" or a bare name, which starts with c.
func (s *scanner) variable(c byte) (v variable, ok bool) {
	var name []byte
	for v.line = s.line; inName(c); c = s.next() {
		name = append(name, c)
	}
	for c == ' ' || c == '\t' {
		c = s.next()
	}
	if v.key, v.bare = strings.ToLower(string(name)), s.eol; c == '=' {
		v.value, ok = s.value()
	}
	return v, ok || v.bare
}

// value reads up to the end of the line. Outside double quotes, # and ; start a
// comment and white space at either end is dropped.
func (s *scanner) value() (string, bool) {
	const escapes, escaped = `ntb"\`, "\n\t\b\"\\"
	var value []byte
	quoted, spaces := false, 0
	for c := s.next(); !s.eol; c = s.next() {
		if !quoted && (c == '#' || c == ';') {
			s.skipLine()
			break
		}
		if !quoted && isSpace(c) {
			spaces += min(len(value), 1)
			continue
		}
		value, spaces = append(value, strings.Repeat(" ", spaces)...), 0
		switch c {
		case '"':
			quoted = !quoted
		case '\\':
			if i := strings.IndexByte(escapes, s.next()); i >= 0 {
				value = append(value, escaped[i])
			} else if !s.eol { // there it joins the next line on
				return "", false
			}
		default:
			value = append(value, c)
		}
	}
	return string(value), !quoted
}
