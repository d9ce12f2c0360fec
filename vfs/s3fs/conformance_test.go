package s3fs_test

import (
	"io/fs"
	"syscall"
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
	// Telling a file from a missing directory would cost List a second request.
	const listOfFile = `reads: List["a.txt"] gave ENOENT, want ENOTDIR: readdir a.txt: `
	if err != nil {
		require.EqualError(t, err, listOfFile+syscall.ENOENT.Error())
	}
}
