package find_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

func earning(limits tameglob.Limits) *tameglob.Budget {
	return tameglob.NewBudget(limits).LetEarn(tameglob.MaxGlobOperations, tameglob.MaxMatchSteps)
}

// A bare Host runs the first tests in its workers. Under a wrapper it does not, so
// that is the general path.
func TestScreeningChangesNoAnswer(t *testing.T) {
	r, host := testkit.NewRand(52), testkit.Host(t, t.TempDir())
	for i := range 200 {
		name := fmt.Sprintf("%d/%d/%s", i%20, i%3, r.Pick("a.c", "b.C", "c.h", "test", ".c", "é.c", "long-name.tar.gz", "\xff.c"))
		require.NoError(t, vfs.WriteFile(host, name, make([]byte, r.IntN(3)*700), 0o644))
		require.NoError(t, host.Chtimes(name, time.Now(), time.Now().Add(-time.Duration(r.IntN(3))*40*time.Hour)))
	}
	require.NoError(t, host.Symlink("../../0", "19/1/link.c"))
	lines := 0
	for range 400 {
		args := strings.Fields(r.Pick(".", ".", "-L .", ". -depth", ". -mindepth 2"))
		for i := range 1 + r.IntN(3) {
			if i > 0 {
				args = append(args, r.Pick("-a", "-a", "-o", ","))
			}
			args = append(args, strings.Fields(r.Pick("", "", "! ")+r.Pick("-name *.c", "-iname *.c", "-name ?.c", "-name *name.tar.gz", "-name [ab].?",
				"-name test", "-type f", "-type d", "-size +1k", "-size 0", "-mtime -1", "-links 1", "-newer 0", "-empty", "-true", "-print", "-path *1/*"))...)
		}
		general, screened := earning(tameglob.Limits{}), earning(tameglob.Limits{})
		want, err := run(vfs.Shadow(host, vfs.Paths(), nil), &tameglob.Options{Budget: general}, find.Env{}, args...)
		require.NoError(t, err)
		got, err := run(host, &tameglob.Options{Budget: screened, Workers: 1 + r.IntN(3)}, find.Env{}, args...)
		require.NoError(t, err)
		require.Equal(t, want, got, "%q", args)
		require.Equal(t, general.Used(tameglob.MaxEntries), screened.Used(tameglob.MaxEntries), "%q", args)
		require.Equal(t, general.Used(tameglob.MaxGlobOperations), screened.Used(tameglob.MaxGlobOperations), "%q", args)
		lines += strings.Count(want, "\n")
	}
	assert.Greater(t, lines, 10_000)
}

func TestARealTreePaysForItsSearch(t *testing.T) {
	small := tameglob.Limits{MaxGlobOperations: 50, MaxMatchSteps: 100_000}
	host := testkit.Host(t, t.TempDir())
	for i := range 3000 { // one directory of several pages, and many small ones
		dir := fmt.Sprintf("%d/%d", i%10, i%300)
		if i < 1500 {
			dir = "z/z/big"
		}
		require.NoError(t, vfs.WriteFile(host, fmt.Sprintf("%s/%d-test.c", dir, i), nil, 0o644))
	}
	for _, line := range []string{"-type f -size -1k", "-type f -mtime -1", "-type f -empty", `-regex .*/[0-9]+-[a-z]+\.[ch]`, `-regex .*\btest\b.*`, "-name *.c -print -delete"} {
		args := strings.Fields(". " + line)
		if !strings.Contains(line, "-delete") {
			_, err := run(host, &tameglob.Options{Limits: small}, find.Env{}, args...)
			require.ErrorIs(t, err, tameglob.ErrLimit, line)
		}
		out, err := run(host, &tameglob.Options{Budget: earning(small)}, find.Env{}, args...)
		require.NoError(t, err, line)
		assert.Equal(t, 3000, strings.Count(out, "\n"), line)
	}
	assert.Empty(t, found(t, host, ". -type f"))
}

// Each level has two links to the next, so there are 2^30 ways down.
func TestDoubledLinksEarnNothingAndHideNoWork(t *testing.T) {
	var files testkit.Tree
	for i := range 30 {
		files = append(files, fmt.Sprintf("%d/a -> ../%d", i, i+1), fmt.Sprintf("%d/b -> ../%d", i, i+1))
	}
	spy := &testkit.Spy{FS: append(files, "30/").Memory(t)}
	budget := earning(tameglob.Limits{MaxGlobOperations: 3000})
	_, err := run(spy.Lister(), &tameglob.Options{Budget: budget}, find.Env{}, "-L", "0", "-false")
	requireLimit(t, err, tameglob.MaxGlobOperations)
	assert.Less(t, budget.Used(tameglob.MaxGlobOperations), 3600)
	for _, c := range spy.Calls() {
		require.LessOrEqual(t, strings.Count(c.Name, "/"), 3, "links in one call")
	}
}
