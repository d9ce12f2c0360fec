package s3fs_test

import (
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/vfs/vfstest"
)

func TestConformance(t *testing.T) {
	err := vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) {
		objects := map[string]string{}
		for name, f := range tree {
			if f.Mode.IsDir() {
				name += "/"
			}
			objects[name] = string(f.Data)
		}
		_, fsys := start(t, objects, nil)
		return fsys, nil
	}, &vfstest.Options{ReadOnly: true, NoLinks: true, UTF8Only: true})
	require.NoError(t, err)
}
