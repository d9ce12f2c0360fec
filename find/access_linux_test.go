package find_test

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// againAsNobody runs the current test once more as an ordinary user, if this is
// root, to whom nothing is closed.
func againAsNobody(t *testing.T) {
	if os.Getuid() != 0 {
		return
	}
	dir, err := os.MkdirTemp("", "find") // t.TempDir's parent is closed to others
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, os.RemoveAll(dir)) })
	binary, err := os.ReadFile("/proc/self/exe")
	require.NoError(t, err)
	require.NoError(t, os.Chown(dir, 65534, 65534))
	require.NoError(t, os.WriteFile(filepath.Join(dir, "test"), binary, 0o755))
	var out []byte
	// A process that another test starts meanwhile may hold the copy open.
	for err = syscall.ETXTBSY; errors.Is(err, syscall.ETXTBSY); {
		cmd := exec.Command(filepath.Join(dir, "test"), "-test.v", "-test.run=^"+t.Name()+"$")
		cmd.Dir, cmd.Env = dir, []string{"TMPDIR=" + dir, "PATH=" + os.Getenv("PATH")}
		cmd.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		out, err = cmd.CombinedOutput()
	}
	require.NoError(t, err, "%s", out)
	assert.Contains(t, string(out), "--- PASS: "+t.Name())
}

func TestRightsAgreeWithGNU(t *testing.T) {
	t.Parallel()
	refused := 0
	for seed := range uint64(6) {
		g := generator{Rand: testkit.NewRand(seed), tests: []func(generator) []string{accessTest, accessTest, nameTests[0]}}
		top := g.Tree(40, true).Under("t").Disk(t)
		s := siteAt(t, top)
		for _, name := range slices.Backward(listing(t, top)[2:]) {
			info, err := os.Lstat(top + name)
			require.NoError(t, err)
			mode := fs.FileMode(g.IntN(0o1000))
			if info.IsDir() {
				if mode&0o500 == 0o400 { // listed but not entered: a documented difference
					mode |= 0o100
				}
				t.Cleanup(func() { assert.NoError(t, os.Chmod(top+name, 0o700)) })
			}
			if info.Mode().Type() != fs.ModeSymlink {
				require.NoError(t, os.Chmod(top+name, mode))
			}
		}
		for range 12 {
			s.agrees(t, slices.Concat([]string{"t"}, g.options(), g.expression(2))...)
		}
		s.agrees(t, strings.Fields("t ! -readable -prune -o -print")...)
		s.agrees(t, strings.Fields("/etc/passwd /root /tmp /dev/null /bin/sh -maxdepth 0 -readable -print , -writable -print , -executable -print")...)
		mounts := vfs.NewMounts(s.fsys)
		site{s.dir, mounts, s.opts}.agrees(t, strings.Fields(`t -readable -printf r%p\n , -writable -printf w%p\n`)...)
		refused += len(s.agrees(t, "t", "!", "-type", "l", "!", "-writable").Lines)
	}
	assert.Equal(t, os.Getuid() != 0, refused > 0)
	againAsNobody(t)
}
