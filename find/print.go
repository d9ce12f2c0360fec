package find

import (
	"fmt"
	"io/fs"
	"strconv"
	"time"

	"github.com/tameglob/tameglob/internal/unixmode"
)

// A printer makes the test of an action that prints, for one run and one output.
type printer func(*output) test

// toStdout returns an action that prints to Stdout.
func (p *parser) toStdout(print printer) *primary {
	p.prints = true
	return &primary{effect: acts, bind: func(s *search) (test, error) { return print(&s.stdout), nil }}
}

// fprint reads -fprint, -fprint0 or -fls, and its path.
func (p *parser) fprint(word, typed string) (*primary, error) {
	switch word {
	case "-fprint":
		return p.toFile(typed, pathAnd('\n')), nil
	case "-fprint0":
		return p.toFile(typed, pathAnd(0)), nil
	}
	p.stats = true
	return p.toFile(typed, listLong), nil
}

// escape returns a name as it is written to o.
func (s *search) escape(o *output, name string) string {
	if s.env.Escape == nil || !o.escapes {
		return name
	}
	return s.env.Escape(name)
}

// printPath is -print, given or implied, whose place Env.Print may take.
func printPath() *primary {
	return &primary{word: "-print", effect: acts, bind: func(s *search) (test, error) {
		if s.env.Print == nil {
			return pathAnd('\n')(&s.stdout), nil
		}
		return func(s *search, f *file) bool {
			if s.flush() {
				s.abort(s.env.Print(f.path(), f.typ))
			}
			return true
		}, nil
	}}
}

// pathAnd prints each path, and end after it.
func pathAnd(end byte) printer {
	return func(o *output) test {
		return func(s *search, f *file) bool {
			if s.env.Escape != nil {
				return s.printed(o, append(append(o.pending, s.escape(o, f.path())...), end))
			}
			return s.printed(o, append(append(append(o.pending, f.prefix...), f.leaf...), end))
		}
	}
}

// listLong is the printer of -ls. Its first columns are the inode, KiB, mode,
// links, user, group and size. One that overflows stays wider for the lines
// after it.
func listLong(o *output) test {
	widths := [...]int{9, 6, 10, 3, 8, 8, 8}
	return func(s *search, f *file) bool {
		meta, ok := s.meta(f)
		if !ok {
			return false
		}
		target, isLink := s.target(f)
		out, size := o.pending, ""
		if f.typ&fs.ModeDevice == 0 {
			size = strconv.FormatInt(f.info.Size(), 10)
		}
		for i, text := range [...]string{
			strconv.FormatUint(meta.Ino, 10), strconv.FormatInt((meta.Blocks+1)/2, 10), modeString(f.info.Mode()),
			strconv.FormatUint(meta.Nlink, 10), user.label(s, meta), group.label(s, meta), size,
		} {
			widths[i] = max(widths[i], len(text))
			out = append(layout{left: i == 4 || i == 5, width: widths[i]}.pad(out, text), ' ')
		}
		t, form := f.info.ModTime().In(s.env.Now.Location()), "Jan _2 15:04 "
		if age := s.env.Now.Sub(t); age > 180*day || age < -time.Hour {
			form = "Jan _2  2006 "
		}
		if out = appendQuoted(t.AppendFormat(out, form), f.path()); isLink {
			out = appendQuoted(append(out, " -> "...), target)
		}
		return s.meter.Steps(directiveCost*len(widths)) && s.err == nil && s.printed(o, append(out, '\n'))
	}
}

// appendQuoted appends a name with the escapes of -ls.
func appendQuoted(out []byte, name string) []byte {
	for _, c := range []byte(name) {
		switch {
		case c == '\\', c == ' ', c == '"':
			out = append(out, '\\', c)
		case c == '\b', c == '\t', c == '\n', c == '\f', c == '\r':
			out = append(out, '\\', "btn fr"[c-'\b'])
		case c < ' ' || c > '~':
			out = fmt.Appendf(out, `\%03o`, c)
		default:
			out = append(out, c)
		}
	}
	return out
}

// modeString returns a mode as ls -l shows it.
func modeString(mode fs.FileMode) string {
	text, bits := []byte(mode.Perm().String()), unixmode.Bits(mode)
	if letter := typeLetter(mode); letter != 'f' {
		text[0] = letter
	}
	for i, letters := range [...]string{"sS", "sS", "tT"} {
		if at := &text[3+3*i]; bits&(setUID>>i) != 0 && *at == 'x' {
			*at = letters[0]
		} else if bits&(setUID>>i) != 0 {
			*at = letters[1]
		}
	}
	return string(text)
}
