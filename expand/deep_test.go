package expand_test

import (
	"io/fs"
	"math/rand/v2"
	"path"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/vfs"
)

// shuffledDeep honours ListHint.Deep with all the freedom that it has: entries
// come in any order, parents have none, and each directory hides a file. It is no
// vfs.Splitter.
type shuffledDeep struct {
	*vfs.Memory
	billed bool
	lists  *atomic.Int64
}

func (s shuffledDeep) Traits() vfs.Traits { return vfs.Traits{Billed: s.billed} }

func (s shuffledDeep) List(dir string, hint vfs.ListHint) (vfs.Lister, error) {
	if s.lists.Add(1); !hint.Deep {
		return s.Memory.List(dir, hint)
	}
	var all deepPages
	var add func(below string) (int, error)
	add = func(below string) (int, error) {
		entries, err := s.ReadDir(path.Join(dir, below))
		for _, e := range entries {
			name := path.Join(below, e.Name())
			if !e.IsDir() {
				all = append(all, vfs.Entry{Name: name, Type: e.Type()})
			} else if n, err := add(name); err != nil {
				return 0, err
			} else if all = append(all, vfs.Entry{Name: name}); n == 0 {
				all = append(all, vfs.Entry{Name: name, Type: fs.ModeDir})
			}
		}
		return len(entries), err
	}
	_, err := add("")
	rand.New(rand.NewPCG(3, 3)).Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	return &all, err
}

type deepPages []vfs.Entry

func (p *deepPages) Close() error { return nil }

func (p *deepPages) Next(page *vfs.Page) error {
	n := min(len(*p), 3)
	*page = vfs.Page{Entries: append(page.Entries[:0], (*p)[:n]...), Last: n == len(*p), Deep: true}
	*p = (*p)[n:]
	return nil
}

func TestDeepListingsInAnyOrder(t *testing.T) {
	memory := vfs.NewMemory(nil)
	for name := range strings.FieldsSeq("a/x.go a/b/y.go a/b/c.go/z.txt a/.d.go/w.go e/f/g/h.go i/1/j i/2/j i/3/j i/4/j i/5/j i/6/j top.go") {
		require.NoError(t, vfs.MkdirAll(memory, path.Dir(name), 0o755))
		require.NoError(t, memory.WriteFile(name, nil, 0o644))
	}
	require.NoError(t, vfs.MkdirAll(memory, "e/empty", 0o755))
	require.NoError(t, memory.Symlink("../a", "e/link"))
	for _, billed := range []bool{false, true} {
		fsys := shuffledDeep{memory, billed, new(atomic.Int64)}
		for _, follow := range []tameglob.Follow{tameglob.FollowDefault, tameglob.FollowAll} {
			for _, pattern := range []string{"**", "**/", "**/*.go", "**/.*.go", "**/link/b/*", "**/empty/../*", "{a,e,i}/*/*", "e*/**/*.go"} {
				opts := &tameglob.Options{Follow: follow}
				want, err := expand.Glob(t.Context(), memory, pattern, opts)
				require.NoError(t, err)
				got, err := expand.Glob(t.Context(), fsys, pattern, opts)
				require.NoError(t, err)
				assert.Equal(t, want, got, "%s %+v billed=%v", pattern, follow, billed)
			}
		}
		fsys.lists.Store(0)
		_, err := expand.Glob(t.Context(), fsys, "**/*.txt", nil)
		require.NoError(t, err)
		assert.LessOrEqual(t, fsys.lists.Load(), int64(2), "the tree, and what is behind the link")
	}
}
