package find

import (
	"cmp"
	"fmt"
	"io/fs"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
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

func (p *parser) fileType(word, arg string) (*primary, error) {
	var wanted [128]bool
	for letter := range strings.SplitSeq(arg, ",") {
		if len(letter) != 1 || !strings.Contains("fdlpscb", letter) || wanted[letter[0]] {
			return nil, badArgument(arg, "f, d, l, p, s, c or b, or several with commas between, each once")
		}
		wanted[letter[0]] = true
	}
	if word == "-type" {
		return &primary{test: func(_ *search, f *file) bool { return wanted[typeLetter(f.typ)] }}, nil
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
	return &primary{effect: reads, test: func(s *search, f *file) bool {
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
// sign is what comparing a value with the rest must give.
func cutSign(arg string) (sign int, rest string) {
	if rest, ok := strings.CutPrefix(arg, "+"); ok {
		return +1, rest
	}
	if rest, ok := strings.CutPrefix(arg, "-"); ok {
		return -1, rest
	}
	return 0, arg
}

func (p *parser) size(_, arg string) (*primary, error) {
	sign, digits := cutSign(arg)
	unit := uint64(512)
	if last := len(digits) - 1; last > 0 {
		if i := strings.IndexByte("cwbkMG", digits[last]); i >= 0 {
			digits, unit = digits[:last], [...]uint64{1, 2, 512, 1 << 10, 1 << 20, 1 << 30}[i]
		}
	}
	n, err := strconv.ParseUint(digits, 10, 64)
	if err != nil {
		return nil, badArgument(arg, "N, +N or -N, then one of c, w, b, k, M and G or nothing")
	}
	return p.onInfo(func(info fs.FileInfo) bool {
		return cmp.Compare((uint64(max(info.Size(), 0))+unit-1)/unit, n) == sign
	}), nil
}

func (p *parser) number(word, arg string) (*primary, error) {
	sign, digits := cutSign(arg)
	n, err := strconv.ParseUint(digits, 10, 64)
	if err != nil {
		return nil, badArgument(arg, "N, +N or -N")
	}
	p.stats = true
	return &primary{effect: reads, test: onMeta(func(meta vfs.Meta) bool {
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
	return &primary{effect: reads, bindEffect: acts, bind: func(s *search) (test, error) {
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

// An account is a user or a group.
type account int

const (
	user account = iota
	group
)

func accountOf(word string) account {
	if strings.HasSuffix(word, "group") {
		return group
	}
	return user
}

func (a account) id(meta vfs.Meta) uint32  { return [...]uint32{meta.UID, meta.GID}[a] }
func (a account) table(s *search) Accounts { return [...]Accounts{s.env.Users, s.env.Groups}[a] }

// name returns the name of a file's user or group, or "".
func (a account) name(s *search, meta vfs.Meta) string {
	id := a.id(meta)
	name, known := s.names[a][id]
	if table := a.table(s); !known && table != nil {
		if name, known = table.Name(id); !known {
			name = ""
		}
		const most = 4096
		if s.names[a] == nil || len(s.names[a]) == most {
			s.names[a] = map[uint32]string{}
		}
		s.names[a][id] = name
	}
	return name
}

// label is name, or else the number.
func (a account) label(s *search, meta vfs.Meta) string {
	if name := a.name(s, meta); name != "" {
		return name
	}
	return strconv.FormatUint(uint64(a.id(meta)), 10)
}

func (p *parser) owner(word, arg string) (*primary, error) {
	p.stats = true
	a := accountOf(word)
	return &primary{effect: reads, bind: func(s *search) (test, error) {
		var id uint32
		var known bool
		if table := a.table(s); table != nil {
			id, known = table.ID(arg)
		}
		if !known {
			n, err := strconv.ParseUint(arg, 10, 32)
			if id = uint32(n); err != nil {
				return nil, fmt.Errorf("%s is no known %s", brief.Quote(arg), word[1:])
			}
		}
		return onMeta(func(meta vfs.Meta) bool { return a.id(meta) == id }), nil
	}}, nil
}

func (p *parser) unowned(word string) *primary {
	p.stats = true
	a := accountOf(word)
	return &primary{effect: reads, bind: func(s *search) (test, error) {
		if a.table(s) == nil {
			return nil, unsupported("there is no table of " + word[len("-no"):] + "s")
		}
		return onMeta(func(meta vfs.Meta) bool { return a.name(s, meta) == "" }), nil
	}}
}

func (p *parser) empty() *primary {
	return &primary{effect: reads, test: func(s *search, f *file) bool {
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
	if err := s.walker.Charge(); err != nil {
		return false, err
	}
	lister, err := vfs.List(s.fsys, name, vfs.ListHint{})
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
