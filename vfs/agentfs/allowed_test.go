package agentfs_test

import (
	"io/fs"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs"
	"github.com/tameglob/tameglob/vfs/agentfs"
)

func TestAllowed(t *testing.T) {
	f := create(t, tree{"a": "1"})
	require.NoError(t, f.db.Close())
	before := contents(t, f.file)
	for access, write := range map[agentfs.Access]string{agentfs.ReadOnly: "EROFS", agentfs.ReadWrite: ""} {
		f = open(t, f.file, access, nil)
		for _, fsys := range []fs.FS{f.FS, vfs.NewMounts(f.FS)} {
			assert.Equal(t, write, vfs.Code(vfs.Allowed(fsys, "a", vfs.CanWrite)))
			assert.NoError(t, vfs.Allowed(fsys, "a", vfs.CanRead))
			assert.NoError(t, vfs.Allowed(fsys, ".", vfs.CanList|vfs.CanExecute))
			assert.Equal(t, "EACCES", vfs.Code(vfs.Allowed(fsys, "a", vfs.CanExecute)))
			assert.Equal(t, "ENOTDIR", vfs.Code(vfs.Allowed(fsys, "a", vfs.CanList)))
			assert.Equal(t, "ENOENT", vfs.Code(vfs.Allowed(fsys, "b", 0)))
		}
		require.NoError(t, f.db.Close())
		assert.Equal(t, before, contents(t, f.file))
	}
}
