package fileroots_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/fileroots"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

func TestFileSystemSeesAtMostTheBudget(t *testing.T) {
	tree := testkit.Tree{"c/l.md -> a/b/0/x.md", "c/out -> ../o", "o/y.md"}
	for i := range 20 {
		tree = append(tree, fmt.Sprintf("c/a/b/%d/x.md", i))
	}
	files := tree.Memory(t)
	for view := range (&testkit.Spy{}).Views() {
		for most := 1; ; most++ {
			spy := &testkit.Spy{FS: files}
			roots, err := fileroots.New([]fileroots.Root{{Namespace: "r", FS: spy.Views()[view], Dir: "c"}})
			require.NoError(t, err)
			found, err := roots.Scan(t.Context(), &tameglob.Options{Limits: tameglob.Limits{MaxGlobOperations: most}})
			require.LessOrEqual(t, len(spy.Calls()), most, view)
			if err == nil {
				require.Len(t, found, 21)
				require.Less(t, most, 70, "about two for each directory")
				break
			}
			require.ErrorIs(t, err, tameglob.ErrLimit)
		}
	}
}
