package expand_test

import (
	"io/fs"
	"os"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestOSWithoutAWorkingDirectory(t *testing.T) {
	top := testkit.Tree{"gone/", "a.go"}.Disk(t)
	t.Chdir(top + "/gone")
	require.NoError(t, os.Remove(top+"/gone"))
	assert.Equal(t, []string{top + "/a.go"}, mustOS(t, top+"/*.go", nil))
	_, err := expand.OS(t.Context(), "*.go", nil)
	assert.ErrorIs(t, err, fs.ErrNotExist)
}

func TestOSOnErrorHearsOfTheSystemsPaths(t *testing.T) {
	top := testkit.Tree{"w/a/", "w/b/x"}.Disk(t)
	t.Chdir(top)
	// With room for one more open file, the machine takes it and no directory can be read.
	var was syscall.Rlimit
	require.NoError(t, syscall.Getrlimit(syscall.RLIMIT_NOFILE, &was))
	free, err := syscall.Dup(0)
	require.NoError(t, err)
	require.NoError(t, syscall.Close(free))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: uint64(free) + 1, Max: was.Max}))
	var heard []string
	_, unheard := expand.OS(t.Context(), "b/*", &options{Dir: "w"})
	_, err = expand.OS(t.Context(), "b/*", &options{Dir: "w", OnError: func(path string, err error) error {
		heard = append(heard, path, err.Error())
		return nil
	}})
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &was))

	require.NoError(t, err)
	require.ErrorIs(t, unheard, syscall.EMFILE)
	assert.Equal(t, []string{"w/b", unheard.Error()}, heard)
	assert.True(t, strings.HasSuffix(unheard.Error(), " w/b: too many open files"), unheard)
}
