// Package backendtest compares the trees of file systems, for the back ends' tests.
package backendtest

import (
	"io/fs"
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

// Missing skips a test for want of something, or fails it if CI is "true".
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") == "true" {
		t.Fatalf("%s is missing", what)
	}
	t.Skipf("%s is missing", what)
}

// Run runs a tool in dir, and returns its standard output.
func Run(t testing.TB, dir, tool string, args ...string) []byte {
	t.Helper()
	if _, err := exec.LookPath(tool); err != nil {
		Missing(t, tool)
	}
	cmd := exec.Command(tool, args...)
	cmd.Dir, cmd.Stderr = dir, t.Output()
	out, err := cmd.Output()
	require.NoError(t, err, "%s %q", tool, args)
	return out
}

// Tree returns everything below the root by name: a file's contents, "-> " and
// a link's target, or "/" for a directory.
func Tree(t testing.TB, fsys fs.FS) map[string]string {
	t.Helper()
	tree := map[string]string{}
	require.NoError(t, fs.WalkDir(fsys, ".", func(name string, d fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
		case d.IsDir():
			tree[name] = "/"
		case d.Type() == fs.ModeSymlink:
			var target string
			target, err = fs.ReadLink(fsys, name)
			tree[name] = "-> " + target
		default:
			var data []byte
			data, err = fs.ReadFile(fsys, name)
			tree[name] = string(data)
		}
		return err
	}))
	return tree
}
