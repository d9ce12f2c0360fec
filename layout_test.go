package tameglob_test

import (
	"cmp"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
)

const module = "github.com/tameglob/tameglob"

func needGo(t *testing.T) {
	_, err := exec.LookPath("go")
	testkit.Need(t, err == nil, "the go command")
}

// dependencies returns all that the packages import, but for the standard library.
func dependencies(t *testing.T, system string, packages ...string) []string {
	needGo(t)
	cmd := exec.Command("go", append([]string{"list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}"}, packages...)...)
	cmd.Env = append(os.Environ(), "GOOS="+system, "GOARCH=amd64")
	out, err := cmd.Output()
	require.NoError(t, err)
	return strings.Fields(string(out))
}

func TestCoreImportsOnlyTheStandardLibraryAndXSys(t *testing.T) {
	for _, system := range []string{"linux", "darwin", "windows"} {
		all := dependencies(t, system, ".", "./extglob", "./glob", "./expand", "./fileroots", "./vfs")
		assert.Contains(t, all, module+"/internal/walk")
		for _, path := range all {
			assert.True(t, strings.HasPrefix(path, module) || strings.HasPrefix(path, "golang.org/x/sys/"), "%s on %s", path, system)
		}
	}
}

// imports returns the packages of this module that each one imports directly,
// outside its tests, all without the module's path. The root package is ".".
func imports(t *testing.T) map[string][]string {
	needGo(t)
	out, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	require.NoError(t, err)
	all := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		var own []string
		for _, path := range strings.Fields(line) {
			if rest, ok := strings.CutPrefix(path, module); ok {
				own = append(own, cmp.Or(strings.TrimPrefix(rest, "/"), "."))
			}
		}
		all[own[0]] = own[1:]
	}
	return all
}

// layers are those of docs/contributing.md, from the top. A package belongs to
// the longest entry that it is, or lies below.
var layers = [][]string{
	{"fuzz", "internal/test"},
	{"cmd"},
	{"find", "fileroots"},
	{"expand"},
	{"internal/walk"},
	{"vfs/agentfs", "vfs/archive", "vfs/s3fs", "vfs/vfstest", "vfs/internal/listing"},
	{"vfs"},
	{"glob", "extglob"},
	engine,
	{"."},
	{"internal/brief", "internal/fsnorm", "internal/screen", "internal/unixmode", "internal/winpath"},
}

var engine = []string{
	"internal/analysis", "internal/gitignore", "internal/rules", "internal/shortcut", "internal/automaton", "internal/syntax", "internal/meter",
}

// place returns a package's entry in layers, and the number of its layer.
func place(t *testing.T, pkg string) (entry string, layer int) {
	for i, entries := range layers {
		for _, e := range entries {
			if strings.HasPrefix(pkg+"/", e+"/") && len(e) > len(entry) {
				entry, layer = e, i
			}
		}
	}
	require.NotEmpty(t, entry, "%s has no place in the layout", pkg)
	return entry, layer
}

func TestImportsPointDown(t *testing.T) {
	all := imports(t)
	require.Contains(t, all["expand"], "internal/walk")
	for pkg, imported := range all {
		_, own := place(t, pkg)
		for _, other := range imported {
			_, layer := place(t, other)
			assert.GreaterOrEqual(t, layer, own, "%s imports %s", pkg, other)
		}
	}
}

func TestTheCommandImportsNothingOfTheEngine(t *testing.T) {
	for pkg, imported := range imports(t) {
		for _, other := range imported {
			if strings.HasPrefix(pkg, "cmd/") && other != "internal/brief" {
				assert.False(t, strings.HasPrefix(other, "internal/"), "%s imports %s", pkg, other)
			}
		}
	}
}

func TestAHelperWithOneUserLivesUnderIt(t *testing.T) {
	all, users := imports(t), map[string]map[string]bool{}
	for pkg, imported := range all {
		entry, _ := place(t, pkg)
		for _, other := range imported {
			if users[other] == nil {
				users[other] = map[string]bool{}
			}
			users[other][entry] = true
		}
	}
	for pkg := range all {
		if _, layer := place(t, pkg); strings.HasPrefix(pkg, "internal/") && layer > 0 && !slices.Contains(engine, pkg) {
			assert.Greater(t, len(users[pkg]), 1, pkg)
		}
	}
}

func TestFileSystemsAndPatternsKnowNothingOfEachOther(t *testing.T) {
	assert.NotContains(t, dependencies(t, "linux", "./vfs/..."), module+"/internal/syntax")
	assert.NotContains(t, dependencies(t, "linux", "./glob", "./extglob"), module+"/vfs")
}
