package find

import (
	"io/fs"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/internal/unixmode"
)

// The bits of a Unix mode above the permissions.
const (
	setUID  = 0o4000
	setGID  = 0o2000
	sticky  = 0o1000
	allBits = 0o7777
)

// perm reads -perm: MODE for exactly those bits, -MODE for all of them, and /MODE
// for any.
func (p *parser) perm(_, arg string) (*primary, error) {
	text, all := strings.CutPrefix(arg, "-")
	var some bool
	if !all {
		text, some = strings.CutPrefix(arg, "/")
	}
	forFiles, ok := parseMode(text, false)
	forDirs, _ := parseMode(text, true)
	if !ok || len(arg) > 1 && arg[0] == '+' && isDigits(arg[1:2]) {
		return nil, badArgument(arg, "MODE, -MODE or /MODE, octal or as in u+x,g=r")
	}
	return p.onInfo(func(info fs.FileInfo) bool {
		have, want := unixmode.Bits(info.Mode()), forFiles
		if info.IsDir() {
			want = forDirs
		}
		switch {
		case all:
			return have&want == want
		case some:
			return have&want != 0 || want == 0
		}
		return have == want
	}), nil
}

func parseOctal(text string) (uint32, bool) {
	n, err := strconv.ParseUint(text, 8, 12)
	return uint32(n), err == nil
}

// parseMode returns what chmod, with no umask, would make of the mode 0.
func parseMode(text string, dir bool) (mode uint32, ok bool) {
	if text != "" && isDigits(text[:1]) {
		return parseOctal(text)
	}
	for clause := range strings.SplitSeq(text, ",") {
		rest := strings.TrimLeft(clause, "ugoa")
		var who uint32
		for _, c := range clause[:len(clause)-len(rest)] {
			who |= [...]uint32{setUID | 0o700, setGID | 0o070, sticky | 0o007, allBits}[strings.IndexRune("ugoa", c)]
		}
		for first := true; first || rest != ""; first = false {
			if rest == "" || !strings.Contains("+-=", rest[:1]) {
				return 0, false
			}
			op, end := rest[0], 1+strings.IndexAny(rest[1:]+"+", "+-=")
			bits, ok := parseRights(rest[1:end], mode, dir)
			if !ok && who == 0 && end == len(rest) {
				bits, ok = parseOctal(rest[1:])
			}
			if rest = rest[end:]; !ok {
				return 0, false
			}
			mode = changeMode(mode, op, who, bits, dir)
		}
	}
	return mode, true
}

// parseRights reads what follows +, - or =, as bits for everybody.
func parseRights(text string, mode uint32, dir bool) (bits uint32, ok bool) {
	if i := strings.Index("ogu", text); len(text) == 1 && i >= 0 {
		return (mode >> (3 * i) & 7) * 0o111, true
	}
	for _, c := range text {
		i := strings.IndexRune("rwxXst", c)
		if i < 0 {
			return 0, false
		}
		if c != 'X' || dir || mode&0o111 != 0 {
			bits |= [...]uint32{0o444, 0o222, 0o111, 0o111, setUID | setGID, sticky}[i]
		}
	}
	return bits, true
}

// changeMode applies one operator of a clause, such as the +x of ug+x. who and bits
// are masks of what ug and x stand for.
func changeMode(mode uint32, op byte, who, bits uint32, dir bool) uint32 {
	if who == 0 {
		who = allBits
	}
	switch bits &= who; {
	case op == '+':
		return mode | bits
	case op == '-':
		return mode &^ bits
	case dir: // = leaves these alone unless it names them
		who &^= setUID | setGID
	}
	return mode&^who | bits
}
