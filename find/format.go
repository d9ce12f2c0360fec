package find

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/syntax"
)

// maxWidth bounds the width and the precision of a directive, and so the memory
// that one takes.
const maxWidth = 1 << 20

// A directive is a part of a -printf format: text, then perhaps a field.
type directive struct {
	text string
	verb byte // 0 for none
	time byte // the letter after %A, %C or %T
	layout
}

// A layout is the flags, width and precision of a directive.
type layout struct {
	flags     string
	left      bool
	width     int
	precision int // -1 for none
}

// pad appends text, filled to the width.
func (l layout) pad(out []byte, text string) []byte {
	fill := strings.Repeat(" ", max(l.width-len(text), 0))
	if l.left {
		return append(append(out, text...), fill...)
	}
	return append(append(out, fill...), text...)
}

// The letters that end a directive, by what its field needs: the path and the
// type, an [fs.FileInfo], or a vfs.Meta too.
const (
	pathVerbs = "pfhHPdylY"
	infoVerbs = "smMtTF"
	metaVerbs = "acACbDgGiknSuU"
)

func (p *parser) parseFormat(format string) (list []directive, err error) {
	if err := syntax.CheckLength(format, p.meter); err != nil {
		return nil, err
	}
	if !p.meter.Steps(len(format) * directiveCost) {
		return nil, p.meter.Err()
	}
	var text []byte
	for rest := format; rest != "" && !strings.HasPrefix(rest, `\c`); {
		switch rest[0] {
		case '\\':
			text, rest = p.escapeSequence(text, rest)
		case '%':
			var d directive
			if d, rest, err = p.directive(rest); err != nil {
				return nil, fmt.Errorf("bad format %s: %w", brief.Quote(format), err)
			}
			if text = append(text, d.text...); d.verb != 0 {
				d.text, text = string(text), text[:0]
				list = append(list, d)
			}
		default:
			text, rest = append(text, rest[0]), rest[1:]
		}
	}
	return append(list, directive{text: string(text)}), nil
}

// escapeSequence appends what the backslash that starts s stands for.
func (p *parser) escapeSequence(text []byte, s string) (_ []byte, rest string) {
	if digits := min(len(s[1:])-len(strings.TrimLeft(s[1:], "01234567")), 3); digits > 0 {
		n, _ := parseOctal(s[1 : 1+digits])
		return append(text, byte(n)), s[1+digits:]
	}
	end := min(2, len(s))
	if i := strings.Index(`abfnrtv\`, s[1:end]); i >= 0 && end == 2 {
		return append(text, "\a\b\f\n\r\t\v\\"[i]), s[end:]
	}
	p.note("%s is no escape, and is printed as it is", brief.Quote(s[:end]))
	return append(text, s[:end]...), s[end:]
}

// directive reads the directive that starts s. One that is no field has text.
func (p *parser) directive(s string) (d directive, rest string, err error) {
	rest = strings.TrimLeft(s[1:], "-+ #")
	d.layout = layout{flags: s[1 : len(s)-len(rest)], precision: -1}
	if d.left = strings.Contains(d.flags, "-"); strings.HasPrefix(rest, "0") {
		d.flags += "0"
	}
	if d.width, rest = cutWidth(rest); strings.HasPrefix(rest, ".") {
		d.precision, rest = cutWidth(rest[1:])
	}
	if rest == "" {
		return d, "", fmt.Errorf("it ends in %s", brief.Quote(s))
	}
	verb, rest := rest[0], rest[1:]
	spelled := s[:len(s)-len(rest)]
	timed := strings.IndexByte("ACT", verb) >= 0
	switch {
	case verb == '%':
		d.text = spelled[:len(spelled)-1]
	case strings.IndexByte("{[(", verb) >= 0:
		err = fmt.Errorf("%s is reserved", brief.Quote(spelled))
	case strings.IndexByte("BZ", verb) >= 0:
		err = unsupported(brief.Quote(spelled) + " is not recorded by a virtual file system")
	case strings.IndexByte(pathVerbs+infoVerbs+metaVerbs, verb) < 0, timed && rest == "":
		p.note("%s is no directive, and is printed as it is", brief.Quote(spelled))
		d.text = spelled
	case max(d.width, d.precision) > maxWidth:
		err = fmt.Errorf("%s is wider than %d", brief.Quote(spelled), maxWidth)
	case timed:
		d.verb, d.time, rest = verb, rest[0], rest[1:]
	default:
		d.verb = verb
	}
	return d, rest, err
}

// cutWidth reads any digits. Too many give the highest number.
func cutWidth(s string) (n int, rest string) {
	rest = strings.TrimLeft(s, "0123456789")
	n, _ = strconv.Atoi(s[:len(s)-len(rest)])
	return n, rest
}
