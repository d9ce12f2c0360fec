package find_test

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// Env.Print runs between the listing and the removal, so it can play somebody who
// swaps a directory for a link at the worst moment.
func TestDeleteCannotBeRedirected(t *testing.T) {
	tree := testkit.Tree{"w/t/d/a", "w/t/d/e/b", "w/u/c", "w/l -> t"}
	for _, line := range []string{"t u", "t/ u", "l/ u", "-H l u", "l/d u", "../w/t/d/a u"} {
		for _, swapped := range []string{"w", "w/t", "w/t/d"} {
			for _, wrap := range []func(fs.FS) fs.FS{
				func(fsys fs.FS) fs.FS { return fsys },
				func(fsys fs.FS) fs.FS { return vfs.Shadow(fsys, vfs.Paths("x"), nil) },
			} {
				root := append(tree.Under("victim"), tree...).Disk(t)
				before, done := listing(t, root+"/victim"), false
				env := find.Env{Print: func(string, fs.FileMode) error {
					if !done {
						done = true
						require.NoError(t, os.Rename(filepath.Join(root, swapped), root+"/moved"))
						require.NoError(t, os.Symlink(strings.Repeat("../", strings.Count(swapped, "/"))+"victim/"+swapped, filepath.Join(root, swapped)))
					}
					return nil
				}}
				_, err := run(wrap(testkit.Host(t, root)), &tameglob.Options{Dir: "w"}, env, strings.Fields(line+" -type f -print -delete")...)
				assert.ErrorIs(t, err, find.ErrIncomplete, "%s, %s", line, swapped)
				assert.ErrorContains(t, err, "cannot delete: a symbolic link is in the way")
				assert.Equal(t, before, listing(t, root+"/victim"), "%s, %s", line, swapped)
			}
		}
	}
}

func TestDeleteDoesNotGoByALinkThatHasChanged(t *testing.T) {
	fsys := testkit.Tree{"old/a", "old/b", "new/b", "l -> old"}.Memory(t)
	env := find.Env{Exec: func(context.Context, string, []string) (bool, error) {
		require.NoError(t, fsys.Remove("l"))
		return true, fsys.Symlink("new", "l")
	}}
	_, err := run(fsys, nil, env, strings.Fields("l/a l/b -delete -exec relink ;")...)
	assert.ErrorContains(t, err, `"l/b": a link on the way to it has changed`)
	assert.Equal(t, []string{"./new/b", "./old/b"}, found(t, fsys, "-type f"))
}

func TestErrorsNamePathsAsTyped(t *testing.T) {
	tree := testkit.Tree{"d/f1.o", "d/f2.o", "d/e/g", "ref", "l -> d", "self -> self"}.Under("tmp/x")
	env := find.Env{Exec: func(context.Context, string, []string) (bool, error) { return false, nil }}
	named := 0
	for _, line := range []string{
		". -name *.o -delete", "l/ -type d -delete", "d/../d -newer l/../ref -size -9 -empty", "-L . -xtype l -o -readable",
		"gone ref/x self/ d -execdir x {} +", "d -fprint l/../out -samefile gone", "-files0-from d/../ref -fls gone/x", "d -lname x -o -execdir x ;",
	} {
		for most := 1; most < 30; most++ {
			for _, limits := range []tameglob.Limits{{MaxGlobOperations: most}, {MaxEntries: most}, {MaxPathBytes: 100 * most}} {
				opts := &tameglob.Options{Dir: "tmp/x", Limits: limits, OnError: func(path string, err error) error {
					assert.NotContains(t, path+err.Error(), "tmp", line)
					return nil
				}}
				if _, err := run(tree.Memory(t), opts, env, strings.Fields(line)...); err != nil {
					assert.NotContains(t, err.Error(), "tmp", line)
					named += strings.Count(err.Error(), `"./d/f2.o"`)
				}
			}
		}
	}
	assert.Positive(t, named)
}
