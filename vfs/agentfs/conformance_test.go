package agentfs_test

import (
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/internal/test/backendtest"
	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/vfstest"
)

func TestConformance(t *testing.T) {
	require.NoError(t, vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) {
		f := create(t, nil)
		return f.FS, vfs.Copy(f.FS, ".", tree, ".")
	}, nil))
}

func TestSameExpansionsAsMemory(t *testing.T) {
	files := backendtest.Project()
	files["lib"], files["loop"], files["src/abs.md"], files["src/up"] = "-> src", "-> loop", "-> /README.md", "-> .."
	memory := vfs.NewMemory(nil)
	backendtest.Fill(t, memory, files)
	backendtest.SameExpansions(t, memory, create(t, files).FS)
}
