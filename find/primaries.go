package find

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob/find/internal/regex"
	"github.com/tameglob/tameglob/internal/brief"
)

// primary reads a test, an action or an option, with its arguments.
func (p *parser) primary(word string) (*primary, error) {
	if p.option(word) {
		return constant(true), nil
	}
	switch word {
	case "-true", "-false":
		return constant(word == "-true"), nil
	case "-empty":
		return p.empty(), nil
	case "-nouser", "-nogroup":
		return p.unowned(word), nil
	case "-prune":
		p.prunes = true
		return prune(), nil
	case "-quit":
		p.quits = true
		return quit(), nil
	case "-print":
		p.prints = true
		return printPath(), nil
	case "-print0":
		return p.toStdout(pathAnd(0)), nil
	case "-ls":
		p.stats = true
		return p.toStdout(listLong), nil
	case "-readable", "-writable", "-executable":
		return &primary{effect: reads, test: rights[word].test}, nil
	case "-version", "--version":
		return nil, errVersion
	case "-delete":
		p.prints, p.changes, p.deletes, p.writes, p.childrenFirst = true, true, true, true, true
		return remove(), nil
	case "-exec", "-execdir", "-ok", "-okdir":
		p.prints, p.changes = true, true
		return p.exec(word)
	}
	read := p.reader(word)
	switch {
	case read == nil:
		return nil, unknown(word)
	case len(p.rest) == 0:
		return nil, errors.New("an argument must follow it")
	}
	return read(word, p.argument())
}

// argument takes the next word, which must be there.
func (p *parser) argument() (arg string) {
	arg, p.rest = p.rest[0], p.rest[1:]
	return arg
}

// option applies word if it is an option without an argument.
func (p *parser) option(word string) bool {
	switch word {
	case "-depth", "-d":
		p.childrenFirst, p.saidDepth = true, true
	case "-xdev", "-mount":
		p.sameDevice = true
	case "-follow":
		p.followStarts, p.followAll = true, true
	case "-daystart":
		p.dayStart = true
	case "-ignore_readdir_race", "-noignore_readdir_race":
		p.ignoreVanished = word == "-ignore_readdir_race"
	case "-noleaf", "-warn", "-nowarn":
	default:
		return false
	}
	return true
}

// reader returns the function that reads a word with one argument, or nil.
func (p *parser) reader(word string) func(word, arg string) (*primary, error) {
	switch word {
	case "-maxdepth", "-mindepth":
		return p.depthLimit
	case "-regextype":
		return p.regexType
	case "-name", "-iname", "-path", "-ipath", "-wholename", "-iwholename", "-lname", "-ilname":
		return p.fnmatch
	case "-glob":
		return p.glob
	case "-regex", "-iregex":
		return p.regex
	case "-type", "-xtype":
		return p.fileType
	case "-size":
		return p.size
	case "-perm":
		return p.perm
	case "-links", "-inum", "-uid", "-gid":
		return p.number
	case "-user", "-group":
		return p.owner
	case "-samefile":
		return p.sameFile
	case "-mtime", "-atime", "-ctime", "-mmin", "-amin", "-cmin":
		return p.age
	case "-printf":
		return p.printf
	case "-fprintf":
		return p.fprintf
	case "-fprint", "-fprint0", "-fls":
		return p.fprint
	case "-files0-from":
		return p.files0From
	case "-fstype":
		return p.onFSType
	case "-used":
		return p.used
	case "-limit":
		return p.limit
	}
	if _, _, ok := newerStamps(word); ok {
		return p.newer
	}
	return nil
}

// unknown says why a word is refused.
func unknown(word string) error {
	switch word {
	case "-context", "-D", "-help", "--help":
		return errors.ErrUnsupported
	case "-P", "-L", "-H":
		return errors.New("it must come before the paths")
	}
	if !startsExpression(word) {
		return errors.New("paths must come before the expression; is a pattern not quoted?")
	}
	return errors.New("unknown test, action or option")
}

// badArgument says what was wanted in place of arg.
func badArgument(arg, want string) error {
	return fmt.Errorf("bad argument %s: want %s", brief.Quote(arg), want)
}

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }

func (p *parser) depthLimit(word, arg string) (*primary, error) {
	n, err := strconv.ParseUint(arg, 10, 31)
	switch {
	case err != nil:
		return nil, badArgument(arg, "a number of levels, 0 or more")
	case word == "-maxdepth":
		p.maxDepth = int(n)
	default:
		p.minDepth = int(n)
	}
	return constant(true), nil
}

func (p *parser) regexType(_, arg string) (_ *primary, err error) {
	p.dialect, err = regex.Named(arg)
	return constant(true), err
}
