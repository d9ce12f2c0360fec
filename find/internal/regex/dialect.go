package regex

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/brief"
)

// A Dialect is a syntax of regular expressions. The zero value is Emacs's.
type Dialect uint32

// The ways in which GNU's dialects depart from Emacs's. A repeat is *, +, ? or a
// count such as {2,5}.
const (
	classes       Dialect = 1 << iota // [:name:] is a class
	dotNewline                        // . matches a newline
	intervals                         // there are counted repeats
	orderedRanges                     // [b-a] is an error, not empty
	quotedPlus                        // \+ and \? repeat, not + and ?
	bareOperators                     // ( ) | { } take no backslash, and ^ $ are always anchors
	fewOperators                      // there is no +, ? or |
	strictRepeats                     // a count may not lead, nor * or a count follow a repeat
	leadingFails                      // a repeat of nothing is an error
	leadingIdle                       // a repeat of nothing is skipped, not literal
	looseBraces                       // a malformed count is literal
	newlineOr                         // a newline is |
	listEscapes                       // a backslash quotes inside brackets
	noGNU                             // \w, \b and their kin are letters
	noBackrefs                        // \1 is a digit
	perl                              // none of the above applies

	posix    = classes | dotNewline | intervals | orderedRanges
	basic    = posix | quotedPlus | strictRepeats
	extended = posix | bareOperators | leadingFails
	egrep    = posix | bareOperators | leadingIdle | looseBraces | newlineOr
)

var dialects = map[string]Dialect{
	"emacs":               0,
	"findutils-default":   dotNewline,
	"posix-basic":         basic,
	"ed":                  basic,
	"sed":                 basic,
	"grep":                posix | quotedPlus | newlineOr,
	"posix-minimal-basic": posix | fewOperators,
	"posix-extended":      extended,
	"egrep":               egrep,
	"posix-egrep":         egrep,
	"awk":                 posix&^intervals | bareOperators | listEscapes | noGNU | noBackrefs,
	"gnu-awk":             posix | bareOperators | listEscapes | looseBraces,
	"posix-awk":           extended | listEscapes | looseBraces | noGNU,
	"pcre":                perl,
}

// Named returns the dialect that -regextype calls name.
func Named(name string) (Dialect, error) {
	d, ok := dialects[name]
	if !ok {
		known := strings.Join(slices.Sorted(maps.Keys(dialects)), ", ")
		return 0, fmt.Errorf("%s is not one of %s", brief.Quote(name), known)
	}
	return d, nil
}

func (d Dialect) has(feature Dialect) bool { return d&feature != 0 }
