package find

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs"
)

// An account is one of the two owners of a file: its user or its group.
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
		const most = 4096 // an archive can give each file an owner of its own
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

// owner reads -user or -group, whose argument is a name or else a number.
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

// unowned is -nouser or -nogroup.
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
