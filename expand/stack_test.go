package expand_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

func TestOneTreeGivesOneAnswerOnEveryStack(t *testing.T) {
	r := testkit.NewRand(9)
	for range testkit.Rounds(25) {
		files := r.Tree(50, true).ForDisk()
		host := testkit.Host(t, files.Disk(t))
		never := func(string) bool { return false }
		stacks := []fs.FS{vfs.Overlay(host, nil), vfs.Hook(vfs.Shadow(vfs.NewMounts(vfs.ReadOnly(host)), never, nil), vfs.Hooks{})}
		// On a disk that ignores case the literal b finds the file B, and in Memory it does not.
		if runtime.GOOS != "windows" && runtime.GOOS != "darwin" {
			stacks = append(stacks, files.Memory(t))
		}
		for range 40 {
			pattern, opts := r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true}), r.Options()
			opts.Follow = tameglob.Follow(r.IntN(3))
			if !utf8.ValidString(pattern) && !testkit.Has(testkit.ByteNames) {
				continue // the disk cannot be asked for such a name
			}
			paths := mustGlob(t, host, pattern, opts)
			words, err := expand.Words(t.Context(), host, []string{pattern}, opts)
			require.NoError(t, err)
			for i, fsys := range stacks {
				require.Equal(t, paths, mustGlob(t, fsys, pattern, opts), "%q on stack %d", pattern, i)
				got, err := expand.Words(t.Context(), fsys, []string{pattern}, opts)
				require.NoError(t, err)
				require.Equal(t, words, got, "%q on stack %d", pattern, i)
			}
		}
	}
}

func TestNothingOutsideOrHiddenIsMatched(t *testing.T) {
	top := tree{
		"outside/secret", "root/open", "root/keys/secret", "root/d/up -> ../..", "root/out -> ../outside",
		"root/in -> keys", "root/d/deep -> ../keys/secret",
	}.Disk(t)
	if testkit.Has(testkit.AbsoluteLinks) {
		require.NoError(t, os.Symlink(filepath.Join(top, "outside"), filepath.Join(top, "root/absolute")))
	}
	fsys := vfs.Shadow(testkit.Host(t, filepath.Join(top, "root")), glob.MustCompile("keys/", nil).Match, nil)
	patterns := append(fields("** **/ */* */*/*/* */secret ../*/* /../*/* */../*/* */*/../* keys* {keys,in,out,absolute}/{*,secret,..}/ d/up/**"), glob.Escape(top)+"/*/*")
	for _, follow := range []tameglob.Follow{tameglob.FollowDefault, tameglob.FollowAll} {
		opts := &options{Follow: follow, NullGlob: true, DotGlob: true}
		found, err := expand.Words(t.Context(), fsys, patterns[:10], opts)
		require.NoError(t, err)
		for _, pattern := range patterns {
			found = append(found, mustGlob(t, fsys, pattern, opts)...)
		}
		assert.Contains(t, found, "open")
		for _, path := range found {
			assert.NotRegexp(t, "secret|keys|outside|(in|out|absolute|up|deep)/", path)
		}
	}
}

// A wrapper that embeds one of package vfs's file systems, to change a method.
type embedding struct{ *vfs.Memory }

func (e embedding) List(name string, hint vfs.ListHint) (vfs.Lister, error) {
	if name == "a" {
		return nil, fs.ErrPermission
	}
	return e.Memory.List(name, hint)
}

func TestAWrapperThatEmbedsIsNotBypassed(t *testing.T) {
	wrapper := embedding{smallTree.Memory(t)}
	for _, fsys := range []fs.FS{wrapper, vfs.ReadOnly(wrapper)} {
		assert.Equal(t, fields("b/d b/f c/d c/f"), mustGlob(t, fsys, "*/*", nil))
	}
}
