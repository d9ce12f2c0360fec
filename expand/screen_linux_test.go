package expand_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// A bare Host drops files by their endings in its workers. Under a wrapper it does
// not, so that is the general path.
func TestScreeningChangesNoAnswer(t *testing.T) {
	r := testkit.NewRand(51)
	var files tree
	for i := range 30 {
		for _, name := range r.Tree(12, false) {
			files = append(files, fmt.Sprintf("%d/%s", i, name))
		}
		for _, name := range fields("a.c A.C a.\u212a b.k b.\u0130 long-name.tar.gz .c c .gitignore") {
			files = append(files, fmt.Sprintf("%d/z/%s", i, name))
		}
	}
	host := testkit.Host(t, files.Disk(t))
	require.NoError(t, vfs.WriteFile(host, "20/z/.gitignore", []byte("a.*"), 0o644))
	found := 0
	for range 300 {
		rules := []string{"**/" + r.Pick("*", "", "?", r.Segment(testkit.Syntax{Groups: true, Braces: true}, 1)) +
			r.Pick(".c", ".{c,k}", ".@(C|i)", "{,.c}", "name.tar.gz", "c/", "c/.", r.Name(), "{.c,/a}", `\c`)}
		if r.OneIn(3) {
			rules = append(rules, r.Pick("", "!")+r.Pattern(testkit.Syntax{Braces: true}))
		}
		w, opts := expand.Walker{GitIgnore: r.OneIn(4), Unordered: r.OneIn(4)}, options{NoCaseGlob: r.OneIn(3), DotGlob: r.OneIn(2), Workers: 1 + r.IntN(3)}
		general, screened := opts, opts
		general.Budget, screened.Budget = new(tameglob.Budget), new(tameglob.Budget)
		want := mustWalk(t, w, vfs.Shadow(host, vfs.Paths(), nil), &general, rules...)
		require.Equal(t, want, mustWalk(t, w, host, &screened, rules...), "%q with %+v", rules, opts)
		for _, limit := range []tameglob.Limit{tameglob.MaxGlobOperations, tameglob.MaxEntries} {
			require.Equal(t, general.Budget.Used(limit), screened.Budget.Used(limit), "%s of %q", limit, rules)
		}
		found += len(want)
	}
	require.Greater(t, found, 2000)
}
