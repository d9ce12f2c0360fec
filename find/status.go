package find

import (
	"cmp"
	"fmt"
	"io/fs"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/vfs"
)

// typeLetter returns the letter that -type has for a mode, or U.
func typeLetter(mode fs.FileMode) byte {
	switch {
	case mode.IsRegular():
		return 'f'
	case mode.IsDir():
		return 'd'
	case mode&fs.ModeSymlink != 0:
		return 'l'
	case mode&fs.ModeNamedPipe != 0:
		return 'p'
	case mode&fs.ModeSocket != 0:
		return 's'
	case mode&fs.ModeCharDevice != 0:
		return 'c'
	case mode&fs.ModeDevice != 0:
		return 'b'
	}
	return 'U'
}

// fileType reads -type or -xtype. The latter looks at the other end of a link: the
// target if links are not followed, and the link if they are.
func (p *parser) fileType(word, arg string) (*primary, error) {
	var wanted [128]bool
	for letter := range strings.SplitSeq(arg, ",") {
		if len(letter) != 1 || !strings.Contains("fdlpscb", letter) || wanted[letter[0]] {
			return nil, badArgument(arg, "f, d, l, p, s, c or b, or several with commas between, each once")
		}
		wanted[letter[0]] = true
	}
	if word == "-type" {
		return &primary{alone: true, test: func(_ *search, f *file) bool { return wanted[typeLetter(f.typ)] }}, nil
	}
	return &primary{effect: reads, test: func(s *search, f *file) bool {
		if f.followed {
			return wanted['l']
		}
		if f.typ != fs.ModeSymlink || s.follows(f) {
			return wanted[typeLetter(f.typ)]
		}
		info, err := s.walker.Stat(s.nameOf(f))
		if err != nil && !dangles(err) {
			s.failOn(f, err)
			return false
		}
		return err != nil && wanted['l'] || err == nil && wanted[typeLetter(info.Mode())]
	}}, nil
}

// onInfo returns a test of a file's status, which is false if that is unknown.
func (p *parser) onInfo(holds func(fs.FileInfo) bool) *primary {
	p.stats = true
	return &primary{effect: reads, alone: true, test: func(s *search, f *file) bool {
		info := s.stat(f)
		return info != nil && holds(info)
	}}
}

// onMeta is onInfo for the rest of the status.
func onMeta(holds func(vfs.Meta) bool) test {
	return func(s *search, f *file) bool {
		meta, ok := s.meta(f)
		return ok && holds(meta)
	}
}

// cutSign takes the + of "more than" or the - of "less than" from an argument.
// sign is what comparing a value with the rest must give. GNU find leaves the
// rest to C's strtol, which takes spaces and a sign of its own: -+1 is -1.
func cutSign(arg string) (sign int, rest string) {
	if strings.HasPrefix(arg, "+") {
		sign, arg = +1, arg[1:]
	} else if strings.HasPrefix(arg, "-") {
		sign, arg = -1, arg[1:]
	}
	return sign, strings.TrimLeft(arg, " \t\n\v\f\r")
}

// parseCount reads what cutSign has left, where that cannot be negative.
func parseCount(text string) (uint64, error) {
	return strconv.ParseUint(strings.TrimPrefix(text, "+"), 10, 64)
}

// size reads -size. A size is rounded up to whole units, so -size -1M is empty files.
func (p *parser) size(_, arg string) (*primary, error) {
	sign, digits := cutSign(arg)
	unit := uint64(512)
	if last := len(digits) - 1; last > 0 {
		if i := strings.IndexByte("cwbkMG", digits[last]); i >= 0 {
			digits, unit = digits[:last], [...]uint64{1, 2, 512, 1 << 10, 1 << 20, 1 << 30}[i]
		}
	}
	n, err := parseCount(digits)
	if err != nil {
		return nil, badArgument(arg, "N, +N or -N, then one of c, w, b, k, M and G or nothing")
	}
	return p.onInfo(func(info fs.FileInfo) bool {
		return cmp.Compare((uint64(max(info.Size(), 0))+unit-1)/unit, n) == sign
	}), nil
}

// number reads -links, -inum, -uid or -gid.
func (p *parser) number(word, arg string) (*primary, error) {
	sign, digits := cutSign(arg)
	n, err := parseCount(digits)
	if err != nil {
		return nil, badArgument(arg, "N, +N or -N")
	}
	p.stats = true
	return &primary{effect: reads, alone: true, test: onMeta(func(meta vfs.Meta) bool {
		value := meta.Nlink
		switch word {
		case "-inum":
			value = meta.Ino
		case "-uid":
			value = uint64(meta.UID)
		case "-gid":
			value = uint64(meta.GID)
		}
		return cmp.Compare(value, n) == sign
	})}, nil
}

func (p *parser) sameFile(_, arg string) (*primary, error) {
	p.stats = true
	follow := p.followStarts
	return &primary{effect: reads, alone: true, stage: opensFiles, bind: func(s *search) (test, error) {
		info, err := s.reference(arg, follow)
		if err != nil {
			return nil, err
		}
		other, _ := vfs.MetaOf(info)
		if other.Ino == 0 {
			return nil, errNoMeta
		}
		return onMeta(func(meta vfs.Meta) bool { return meta.Ino == other.Ino && meta.Dev == other.Dev }), nil
	}}, nil
}

const errNoFSType = unsupported("the types of file systems are not known here")

// onFSType reads -fstype.
func (p *parser) onFSType(word, want string) (*primary, error) {
	p.stats, p.asksFSType = true, word
	return &primary{effect: reads, test: func(s *search, f *file) bool {
		return s.stat(f) != nil && s.fsType(f) == want && s.err == nil
	}}, nil
}

// fsType returns the type of the file system that holds f, whose status is known.
// It is asked for once for each device. A failure ends the run, since -fstype
// is there to keep a search out of places.
func (s *search) fsType(f *file) string {
	meta, _ := vfs.MetaOf(f.info)
	name, known := s.fsTypes[meta.Dev]
	if !known {
		var err error
		if name, err = s.env.FSType(s.nameOf(f), f.info); err != nil {
			s.abort(fmt.Errorf("cannot tell the type of the file system of %w", about(f.path(), err)))
		}
		if meta.Dev != 0 {
			s.fsTypes[meta.Dev] = name
		}
	}
	return name
}

func (p *parser) empty() *primary {
	return &primary{effect: reads, alone: true, test: func(s *search, f *file) bool {
		if !f.typ.IsDir() {
			return f.typ.IsRegular() && s.stat(f) != nil && f.info.Size() == 0
		}
		if entries, ok := s.walker.Stored(s.nameOf(f)); ok || f.filled {
			return ok && entries == 0
		}
		empty, err := s.isEmpty(s.nameOf(f))
		if err != nil {
			s.failOn(f, err)
		}
		return empty && err == nil
	}}
}

// isEmpty lists a directory as far as its first entry.
func (s *search) isEmpty(name string) (bool, error) {
	lister, err := s.walker.List(name, vfs.ListHint{})
	if err != nil {
		return false, err
	}
	defer lister.Close() //nolint:errcheck // it only read
	for page := &s.peeked; err == nil; err = s.walker.Charge() {
		if err := lister.Next(page); err != nil || page.Last || len(page.Entries) > 0 {
			return len(page.Entries) == 0, err
		}
	}
	return false, err
}
