package expand_test

import (
	"io/fs"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

// The default limit must do for 50,000 rules of any everyday kind, on a tree with
// a file for each. Costs grow in proportion, so this takes a twentieth of both.
func TestLargeSetsStayWithinTheLimit(t *testing.T) {
	const share = 20
	r := testkit.NewRand(41)
	letters := strings.Split("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-", "")
	word := func(n int) (text string) {
		for range n {
			text += r.Pick(letters...)
		}
		return text
	}
	fsys := vfs.NewMemory(nil)
	var files []string
	for len(files) < 50_000/share {
		dir := "src/" + word(10) + "/" + word(10)
		require.NoError(t, vfs.MkdirAll(fsys, dir, 0o755))
		for range 10 {
			files = append(files, dir+"/"+word(20)+"1.c")
			require.NoError(t, vfs.WriteFile(fsys, files[len(files)-1], nil, 0o644))
		}
		require.NoError(t, vfs.WriteFile(fsys, dir+"/other.o", nil, 0o644))
	}
	slices.Sort(files)
	for _, form := range strings.Fields(`D/N1.c **/N1.c D/N*.c D/**/N1.c **/*N1.c **/*N* */*/*/N?.[ch] D/N1.{c,h,cc,hh} {src,lib}/**/N1.c
		**/N+([0-9]).@(c|h) **/!(test)/N1.c D/N{1..3}.c D/!(*.o) D/*.c **/*.c both:D/N1.c fold:D/N1.c fold:**/N[0-9].c not:D/N1.c not:**/N*`) {
		mode, shape, _ := strings.Cut(form, ":")
		var rules []string
		switch mode {
		case "not": // and then bring it back
			rules = append(rules, "**/*.c")
		case "fold", "both":
		default:
			shape = form
		}
		for i, file := range files {
			rule := strings.NewReplacer("D", path.Dir(file), "N", strings.TrimSuffix(path.Base(file), "1.c")).Replace(shape)
			if mode == "not" {
				rule = "!" + rule
			} else if mode == "both" && i%2 == 0 { // one rule many times over, among others
				rule = "**/*.c"
			}
			rules = append(rules, rule)
		}
		want := files
		if mode == "not" {
			want, rules = files[:7], append(rules, files[:7]...)
		}
		budget := tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 500_000_000 / share})
		opts := &tameglob.Options{NoCaseGlob: mode == "fold", Budget: budget} // one for all, as in the command
		set, err := glob.CompileSet(rules, opts)
		require.NoError(t, err, form)
		var found []string
		for entry, err := range (expand.Walker{Types: []fs.FileMode{0}}).Walk(t.Context(), fsys, set, opts) {
			require.NoError(t, err, form)
			found = append(found, entry.Path)
		}
		assert.True(t, slices.Equal(want, found), form)

		budget = tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 500_000_000 / share})
		for i, file := range files {
			match, err := set.MatchBudget(file, budget)
			require.NoError(t, err, form)
			require.Equal(t, i < len(want), match, form)
		}
	}
}

func TestTablesChangeNoWalk(t *testing.T) {
	padding := "!" + strings.Repeat("z", 5000) // it excludes nothing, and makes a set large
	r := testkit.NewRand(42)
	found := 0
	for range testkit.Rounds(40) {
		fsys := r.Tree(60, true).Memory(t)
		for range 20 {
			opts := r.Options()
			opts.Follow = tameglob.Follow(r.IntN(3))
			var rules []string
			for range 1 + r.IntN(1+r.IntN(30)) {
				rules = append(rules, r.Pick("", "", "!")+r.Pattern(testkit.Syntax{Groups: true, Braces: true, Dots: true}))
			}
			want := mustWalk(t, expand.Walker{}, fsys, opts, rules...)
			require.Equal(t, want, mustWalk(t, expand.Walker{}, fsys, opts, append([]string{padding}, rules...)...), "%q with %+v", rules, opts)
			found += len(want)
		}
	}
	assert.Greater(t, found, testkit.Rounds(5000))
}
