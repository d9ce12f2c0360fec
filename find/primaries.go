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
		p.prints = true
		return printPath0(), nil
	case "-ls":
		p.prints, p.stats = true, true
		return listLong(), nil
	case "-delete":
		p.prints, p.changes, p.deletes, p.childrenFirst = true, true, true, true
		return remove(), nil
	case "-exec", "-execdir":
		p.prints, p.changes = true, true
		return p.exec(word == "-execdir")
	}
	read := p.reader(word)
	switch {
	case read == nil:
		return nil, unknown(word)
	case len(p.rest) == 0:
		return nil, errors.New("an argument must follow it")
	}
	arg := p.rest[0]
	p.rest = p.rest[1:]
	return read(word, arg)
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
	}
	if _, _, ok := newerStamps(word); ok {
		return p.newer
	}
	return nil
}

// unknown says why a word is refused.
func unknown(word string) error {
	switch word {
	case "-readable", "-writable", "-executable":
		return unsupported("a virtual file system cannot tell a process's rights; use -perm")
	case "-fprint", "-fprint0", "-fprintf", "-fls":
		return unsupported("there is one output; use -print, -printf or -ls")
	case "-ok", "-okdir":
		return unsupported("there is nobody to ask; use -exec or -execdir")
	case "-fstype", "-context", "-used", "-files0-from", "-D", "-help", "--help", "-version", "--version":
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
