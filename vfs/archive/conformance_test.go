package archive_test

import (
	"io/fs"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"

	"github.com/tameglob/tameglob/vfs/vfstest"
)

func TestConformance(t *testing.T) {
	for format, build := range formats {
		assert.NoError(t, vfstest.TestFS(func(tree fstest.MapFS) (fs.FS, error) {
			var members []member
			for name, f := range tree {
				switch f.Mode.Type() {
				case fs.ModeDir:
					members = append(members, member{name + "/"})
				case fs.ModeSymlink:
					members = append(members, member{name, "-> " + string(f.Data)})
				default:
					members = append(members, member{name, string(f.Data)})
				}
			}
			return read(t, build(t, members...), nil), nil
		}, &vfstest.Options{ReadOnly: true}), format)
	}
}
