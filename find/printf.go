package find

import (
	"cmp"
	"errors"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/internal/unixmode"
	"github.com/tameglob/tameglob/vfs"
)

// directiveCost is the steps that a field costs, beside one for each byte.
const directiveCost = 48

// printf reads -printf and its format.
func (p *parser) printf(_, format string) (*primary, error) {
	print, err := p.formatPrinter(format)
	if err != nil {
		return nil, err
	}
	return p.toStdout(print), nil
}

// fprintf reads -fprintf, its path and its format.
func (p *parser) fprintf(_, typed string) (*primary, error) {
	if len(p.rest) == 0 {
		return nil, errors.New("a file and a format must follow it")
	}
	print, err := p.formatPrinter(p.argument())
	if err != nil {
		return nil, err
	}
	return p.toFile(typed, print), nil
}

func (p *parser) formatPrinter(format string) (printer, error) {
	list, err := p.parseFormat(format)
	if err != nil {
		return nil, err
	}
	uses := func(verbs string) bool {
		return slices.ContainsFunc(list, func(d directive) bool { return strings.IndexByte(verbs, d.verb) >= 0 })
	}
	needsInfo, needsMeta := uses(infoVerbs), uses(metaVerbs)
	p.stats = p.stats || needsInfo || needsMeta
	if uses("F") {
		p.asksFSType = p.last
	}
	return func(o *output) test {
		return func(s *search, f *file) bool {
			var meta vfs.Meta
			ok := !needsInfo || s.stat(f) != nil
			if needsMeta {
				meta, ok = s.meta(f)
			}
			for i := 0; i < len(list) && ok; i++ {
				d := &list[i]
				field := s.field(o, d, f, &meta)
				ok = s.err == nil && s.meter.Steps(directiveCost+len(d.text)+max(len(field), d.width)) &&
					s.printed(o, d.pad(append(o.pending, d.text...), field))
			}
			return ok
		}
	}, nil
}

// field returns the text of a directive, before padding.
func (s *search) field(o *output, d *directive, f *file, meta *vfs.Meta) string {
	var text string
	switch d.verb {
	case 0:
	case 'd':
		return d.integer(d.sign(), strconv.Itoa(f.depth))
	case 'm':
		return d.integer("", strconv.FormatUint(uint64(unixmode.Bits(f.info.Mode())), 8))
	case 'S':
		return d.ratio(meta.Blocks*512, f.info.Size())
	case 'p', 'f', 'h', 'H', 'P', 'l':
		text = s.escape(o, s.pathField(d.verb, f))
	case 'y':
		text = string(typeLetter(f.typ))
	case 'Y':
		text = s.targetType(f)
	case 'F':
		text = s.escape(o, s.fsType(f))
	case 'M':
		text = modeString(f.info.Mode())
	case 'u':
		text = s.escape(o, user.label(s, *meta))
	case 'g':
		text = s.escape(o, group.label(s, *meta))
	case 'a', 'c', 't', 'A', 'C', 'T':
		t, _ := stampOf(f.info, "acmacm"[strings.IndexByte("actACT", d.verb)])
		text = formatTime(t.In(s.env.Now.Location()), d.time)
		s.meter.Steps(4 * directiveCost)
	default:
		text = strconv.FormatUint(numberField(d.verb, f.info, meta), 10)
	}
	if d.precision >= 0 && len(text) > d.precision {
		s.meter.Steps(len(text))
		return text[:d.precision]
	}
	return text
}

// numberField returns a field that is a plain number. The last is %s.
func numberField(verb byte, info fs.FileInfo, meta *vfs.Meta) uint64 {
	switch verb {
	case 'b':
		return uint64(meta.Blocks)
	case 'k':
		return uint64(meta.Blocks+1) / 2
	case 'D':
		return meta.Dev
	case 'i':
		return meta.Ino
	case 'n':
		return meta.Nlink
	case 'U':
		return uint64(meta.UID)
	case 'G':
		return uint64(meta.GID)
	}
	return uint64(info.Size())
}

// pathField returns a field that is a path or a part of one.
func (s *search) pathField(verb byte, f *file) string {
	switch {
	case verb == 'l':
		target, _ := s.target(f)
		return target
	case verb == 'p':
		return f.path()
	case verb == 'H':
		return s.start.typed
	case f.depth == 0:
		return s.start.field(verb)
	case verb == 'f':
		return f.leaf
	case verb == 'h':
		return f.prefix[:len(f.prefix)-1]
	}
	return s.belowStart(f) + f.leaf
}

// field returns %f, %h or %P of a start path.
func (st *start) field(verb byte) string {
	switch text := st.plain; {
	case verb == 'f' && st.base != "/" && strings.HasSuffix(text, "/"):
		return st.base + "/"
	case verb == 'f':
		return st.base
	case verb == 'h':
		if trimmed := strings.TrimRight(text, "/"); len(trimmed) > 1 { // GNU trims no shorter one
			text = trimmed
		}
		dir := st.parent(text)
		if strings.HasSuffix(st.plain[:len(dir)], "/") {
			return dir[:len(dir)-1]
		}
		return cmp.Or(dir, ".")
	}
	return ""
}

// targetType is %Y.
func (s *search) targetType(f *file) string {
	if f.typ != fs.ModeSymlink {
		return string(typeLetter(f.typ))
	}
	switch info, err := s.walker.Stat(s.nameOf(f)); {
	case err == nil:
		return string(typeLetter(info.Mode()))
	case dangles(err):
		return "N"
	case vfs.Code(err) == "ELOOP":
		return "L"
	case vfs.Code(err) == "EACCES":
		s.warn(about(f.path(), err).Error())
	default:
		s.failOn(f, err)
	}
	return "?"
}

func (d *directive) has(flag string) bool { return strings.Contains(d.flags, flag) }

func (d *directive) sign() string {
	switch {
	case d.has("+"):
		return "+"
	case d.has(" "):
		return " "
	}
	return ""
}

func zeros(n int) string { return strings.Repeat("0", max(n, 0)) }

// integer applies C's flags and precision to digits.
func (d *directive) integer(sign, digits string) string {
	if d.precision == 0 && digits == "0" {
		digits = ""
	}
	if digits = zeros(d.precision-len(digits)) + digits; d.verb == 'm' && d.has("#") && !strings.HasPrefix(digits, "0") {
		digits = "0" + digits
	}
	if d.precision >= 0 {
		return sign + digits
	}
	return d.zeroFilled(sign, digits)
}

func (d *directive) zeroFilled(sign, digits string) string {
	if d.has("0") && !d.left {
		return sign + zeros(d.width-len(sign)-len(digits)) + digits
	}
	return sign + digits
}

// ratio is %S, in the form of C's %g.
func (d *directive) ratio(taken, size int64) string {
	value, digits := 1.0, 6
	if size != 0 {
		value = float64(taken) / float64(size)
	} else if taken != 0 {
		return d.sign() + "inf"
	}
	if d.precision >= 0 {
		digits = max(d.precision, 1)
	}
	return d.zeroFilled(d.sign(), strconv.FormatFloat(value, 'g', min(digits, 64), 64))
}
