package tameglob_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "github.com/tameglob/tameglob"

// dependencies returns all that the packages import, but for the standard library.
func dependencies(t *testing.T, system string, packages ...string) []string {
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

func TestFileSystemsAndPatternsKnowNothingOfEachOther(t *testing.T) {
	assert.NotContains(t, dependencies(t, "linux", "./vfs"), module+"/internal/syntax")
	assert.NotContains(t, dependencies(t, "linux", "./glob", "./extglob"), module+"/vfs")
}
