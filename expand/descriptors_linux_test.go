package expand_test

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// inChild reports whether this is a process of the test's own, and if not
// runs the test in one, which may change its limits and its user.
func inChild(t *testing.T) bool {
	if os.Getenv("TAMEGLOB_CHILD") != "" {
		return true
	}
	cmd := exec.Command(os.Args[0], "-test.v", "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), "TAMEGLOB_CHILD=1")
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.Contains(t, string(out), "--- PASS: "+t.Name())
	return false
}

func TestAHundredThousandDirectoriesWith64Descriptors(t *testing.T) {
	if !inChild(t) {
		return
	}
	// 46 links to a directory with 46 links to one of 46 directories make
	// 99,499 to read, without as many to create.
	var files tree
	for i := range 46 {
		files = append(files, fmt.Sprintf("one/%d -> ../two", i), fmt.Sprintf("two/%d -> ../three", i), fmt.Sprintf("three/%d/f", i))
	}
	host := testkit.Host(t, append(files, strings.Repeat("d/", 500)+"f").Disk(t))
	require.NoError(t, syscall.Setrlimit(syscall.RLIMIT_NOFILE, &syscall.Rlimit{Cur: 64, Max: 64}))
	assert.Len(t, mustGlob(t, host, "{one/*/*/*,d/**}/[f]", &options{Workers: 16}), 46*46*46+1)
	require.NoError(t, vfs.RemoveAll(host, "d")) // os.RemoveAll takes a descriptor for each level
}

func TestRealPermissions(t *testing.T) {
	if !inChild(t) {
		return
	}
	if os.Geteuid() == 0 {
		require.NoError(t, syscall.Setuid(65534))
	}
	dir := tree{"open/f", "closed/f", "crossed/in/f", "crossed/f", "listed/f"}.Disk(t)
	for name, mode := range map[string]os.FileMode{"closed": 0, "crossed": 0o100, "listed": 0o400} {
		require.NoError(t, os.Chmod(dir+"/"+name, mode))
		t.Cleanup(func() { assert.NoError(t, os.Chmod(dir+"/"+name, 0o700)) })
	}
	testkit.NeedBash(t)
	words := fields("*/? */f */in/* */*/f */ */. */.. */./f ** crossed/** closed/** listed/** listed/../o* */** */**/ .//closed/**")
	for _, word := range words {
		want := strings.Fields(testkit.Bash(t, dir, "shopt -s globstar; echo "+word))
		got, err := expand.Words(t.Context(), testkit.Host(t, dir), []string{word}, nil)
		require.NoError(t, err)
		assert.Equal(t, want, got, word)
	}
}

func TestATreeDeeperThanThePathLimit(t *testing.T) {
	dir := tree{"l -> " + strings.Repeat("n", 300)}.Disk(t)
	host, file := testkit.Host(t, dir), strings.Repeat(strings.Repeat("n", 200)+"/", 30)+"f"
	require.NoError(t, vfs.WriteFile(host, file, nil, 0o644))
	assert.Equal(t, []string{file}, mustGlob(t, host, "**/f", nil))

	_, err := expand.Glob(t.Context(), os.DirFS(dir), "**/f", nil)
	assert.ErrorIs(t, err, syscall.ENAMETOOLONG, "never a shorter answer")
	assert.Empty(t, mustGlob(t, os.DirFS(dir), "l/", nil))
}
