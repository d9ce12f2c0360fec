package find

import (
	"errors"
	"path"
	"reflect"
	"runtime/debug"
)

// errVersion ends the parser at -version. As in GNU find, the words after it are
// not read, and those before it are not run.
var errVersion = errors.New("the version is wanted")

// version returns what -version prints.
func version() string {
	number, module := "(devel)", path.Dir(reflect.TypeFor[Command]().PkgPath())
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, m := range append(build.Deps, &build.Main) {
			if m.Path == module && m.Version != "" {
				number = m.Version
			}
		}
	}
	return "find (tameglob) " + number + "\nIt takes the command line of findutils 4.9, and searches breadth-first.\n"
}
