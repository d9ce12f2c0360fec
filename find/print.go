package find

import (
	"fmt"
	"io/fs"
	"strconv"
	"time"
)

// flushAt is the most output that is held back, but for one field.
const flushAt = 32 << 10

// flush writes what has been printed, and reports whether that worked.
func (s *search) flush() bool {
	if len(s.out) == 0 {
		return true
	}
	_, err := s.env.Stdout.Write(s.out)
	if s.out = s.out[:0]; err != nil && (s.err == nil || s.err == fs.SkipAll) {
		s.err = err
	}
	return err == nil
}

// printed takes the output buffer back after something was added to it.
func (s *search) printed(out []byte) bool {
	s.out = out
	return len(out) < flushAt || s.flush()
}

func (s *search) escape(name string) string {
	if s.env.Escape == nil {
		return name
	}
	return s.env.Escape(name)
}

func printPath() *primary {
	return &primary{word: "-print", effect: acts, test: func(s *search, f *file) bool {
		if s.env.Print == nil {
			return s.print(f, '\n')
		}
		if s.flush() {
			s.abort(s.env.Print(f.path(), f.typ))
		}
		return true
	}}
}

func printPath0() *primary {
	return &primary{effect: acts, test: func(s *search, f *file) bool { return s.print(f, 0) }}
}

func (s *search) print(f *file, end byte) bool {
	if s.env.Escape != nil {
		return s.printed(append(append(s.out, s.env.Escape(f.path())...), end))
	}
	return s.printed(append(append(append(s.out, f.prefix...), f.leaf...), end))
}

// listLong is -ls. A column that overflows stays wider for the lines after it.
func listLong() *primary {
	return &primary{effect: acts, bind: func(*search) (test, error) {
		widths := [...]int{9, 6, 10, 3, 8, 8, 8}
		return func(s *search, f *file) bool {
			meta, ok := s.meta(f)
			if !ok {
				return false
			}
			target, isLink := s.target(f)
			out, size := s.out, ""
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
			return s.meter.Steps(directiveCost*len(widths)) && s.err == nil && s.printed(append(out, '\n'))
		}, nil
	}}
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
	text, bits := []byte(mode.Perm().String()), unixBits(mode)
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
