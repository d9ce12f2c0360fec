package find_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// sheltered builds a tree at t, with room above it for "..", and returns the
// temporary directory and t.
func sheltered(t *testing.T, tree testkit.Tree) (root, top string) {
	root = append(tree.Under("t"), "ref").Under("up/w").Disk(t)
	return root, filepath.Join(root, "up/w/t")
}

func hasLinkLoop(t *testing.T, dir string) bool {
	out, _, _ := gnu(t, dir, "..", "-printf", "%Y")
	return strings.Contains(out, "L")
}

func TestRandomExpressionsAgreeWithGNU(t *testing.T) {
	t.Parallel()
	const trees, each = 42, 50
	var printed, failed int
	lists := t.TempDir()
	for seed := range uint64(trees) {
		g := generator{Rand: testkit.NewRand(seed), tests: slices.Concat(nameTests, nameTests, statusTests, diskTests), actions: []string{
			"-print", "-print0", "-prune", "-prune", `-printf %p|%f|%h|%P|%H|%d\n`, `-printf %y%Y|%l|%s|%m|%M|%n|%u|%g|%T@|%p\n`,
			"-fprint /dev/stdout", `-fprintf /dev/stdout %F|%p\n`, "-ok true ;", "-okdir test -d {} ;",
		}}
		tree := g.Tree(40, seed%5 != 0)
		root, top := sheltered(t, tree)
		furnish(t, g.Rand, root)
		s := siteAt(t, top)
		if !hasLinkLoop(t, top) { // GNU's optimiser decides whether -xtype meets one
			g.tests = append(g.tests, xtypeTest, xtypeTest)
		}
		for range each {
			args := strings.Fields(g.Pick("", "", "-P", "-L", "-L", "-H"))
			for range []int{0, 1, 1, 1, 2}[g.IntN(5)] {
				args = append(args, g.spell(tree, top))
			}
			options := g.options()
			if slices.Contains(options, "-depth") && slices.Contains(args, "-L") {
				for i := range args { // there GNU drops the last slash of an empty start
					args[i] = strings.TrimRight(args[i], "/")
				}
			}
			if i := slices.IndexFunc(args, func(arg string) bool { return !strings.HasPrefix(arg, "-") }); i >= 0 && g.OneIn(6) {
				list := filepath.Join(lists, "starts")
				require.NoError(t, os.WriteFile(list, []byte(strings.Join(args[i:], "\x00")+g.Pick("", "\x00")), 0o600))
				args = append(args[:i], "-files0-from", list)
			}
			want := s.agrees(t, slices.Concat(args, options, g.expression(3))...)
			printed, failed = printed+min(len(want.Lines), 1), failed+want.Status
		}
	}
	assert.Greater(t, printed, trees*each/3, "expressions that print something")
	assert.InDelta(t, trees*each/4, failed, trees*each/5, "expressions that fail")
}

func TestRandomWordsAreRefusedAsByGNU(t *testing.T) {
	t.Parallel()
	s := siteAt(t, testkit.Tree{"a", "b/c"}.Disk(t))
	g := generator{Rand: testkit.NewRand(1)}
	for range 200 {
		line := "-true " + g.join(6, "( ", "( -name a ) ", "! ", "-o ", "-a ", "-print , ", "-name a ", "-type d ", "-false ", "-print ", "-true ")
		s.agrees(t, strings.Fields(line)...)
	}
}

func listing(t *testing.T, dir string) (names []string) {
	require.NoError(t, filepath.WalkDir(dir, func(path string, _ fs.DirEntry, err error) error {
		names = append(names, strings.TrimPrefix(path, dir))
		return err
	}))
	return names
}

func TestDeleteLeavesTheSameTreeAsGNU(t *testing.T) {
	t.Parallel()
	removed := 0
	for seed := range uint64(100) {
		g := generator{Rand: testkit.NewRand(seed), tests: slices.Concat(nameTests, statusTests, diskTests[1:3])}
		tree := g.Tree(25, true)
		start := g.spell(tree, ".")
		// Whether a link still leads anywhere would depend on the order.
		if clean := filepath.Clean(start); strings.HasSuffix(start, "..") ||
			slices.ContainsFunc(tree, func(e string) bool { return strings.HasPrefix(e, strings.TrimPrefix(clean, "../t/")+" -> ") }) {
			start = "."
		}
		args := slices.Concat([]string{start}, g.options(), []string{"("}, g.expression(2), strings.Fields(g.Pick("", "-o -empty", "-o -type f")+" ) -delete -print"))

		theirs, top := sheltered(t, tree)
		furnish(t, testkit.NewRand(seed), theirs)
		out, messages, failed := gnu(t, top, args...)
		ours, _ := sheltered(t, tree)
		furnish(t, testkit.NewRand(seed), ours)
		got, err := run(testkit.Host(t, ours), &tameglob.Options{Dir: "up/w/t"}, find.Env{}, args...)

		require.Equal(t, outcomeOf(out, failed), outcomeOf(got, err != nil), "%q: %s: %v", args, messages, err)
		require.Equal(t, listing(t, theirs), listing(t, ours), "%q", args)
		removed += strings.Count(out, "\n")
	}
	assert.Greater(t, removed, 200)
}

func TestDeleteOfOddStartsAgreesWithGNU(t *testing.T) {
	t.Parallel()
	tree := testkit.Tree{"d/e/f", "d/g/", "l -> d", "m -> d/e/f", "broken -> gone", "old/x"}
	for _, line := range []string{
		".", "./", "d/", "d/.", "d/g/..", "l", "l/", "-H l", "-L l", "-L m", "-L broken", "../t", "d d", ". -empty", ". -type d -empty",
		"d -maxdepth 1", "old -mtime +1", "old ( -type f -o -mtime +1 )", ". -depth -name d -prune", ". -name d -prune",
	} {
		args := append(strings.Fields(line), "-delete", "-print")
		build := func() (string, string) {
			root, top := sheltered(t, tree)
			when := time.Now().Add(-100 * time.Hour)
			require.NoError(t, os.Chtimes(filepath.Join(top, "old"), when, when))
			return root, top
		}
		theirs, top := build()
		out, messages, failed := gnu(t, top, args...)
		ours, _ := build()
		got, err := run(testkit.Host(t, ours), &tameglob.Options{Dir: "up/w/t"}, find.Env{}, args...)
		assert.Equal(t, outcomeOf(out, failed), outcomeOf(got, err != nil), "%s: %s: %v", line, messages, err)
		assert.Equal(t, listing(t, theirs), listing(t, ours), line)
	}
}

func TestLinesAgreeWithGNU(t *testing.T) {
	t.Parallel()
	_, top := sheltered(t, testkit.Tree{
		"a", "a b", "d/e/g", "d/f", "empty/", "ld -> d", "le -> d/e", "broken -> gone", "self -> self", "d/up -> ..", "notdir -> a/x", "é\t\"\\",
	})
	s := siteAt(t, top)
	s.agrees(t, "-ls") // while no column overflows, which would depend on the order
	s.agrees(t, "-L", "-ls")
	furnish(t, testkit.NewRand(3), top)
	for line := range strings.Lines(`
		-L .
		-L . -maxdepth 2 -type l
		-L d -mindepth 3
		-L self
		-H self
		-H broken notdir ld
		-L notdir
		-L -P ld
		-O3 -H -- ld
		ld -follow
		. -xtype l
		-L . -xtype l
		-H ld -xtype l
		. -printf %p:%y:%Y:%l\n
		a/ missing a/.. missing/.. d
		le/.. le/../f ld/../a
		d/ d// d/// ./d/e/ / // /tmp/ /.. . .. ./ -maxdepth 0 -printf %p,%f,%h,%P,%H\n
		d/ // ./ -maxdepth 0 -name d -o -name / -o -name .
		a , )
		a d -print -quit
		a -quit
		missing a -print -quit
		. -printf %b|%k|%S|%D|%i|%U|%G|%c|%t|%C@|%5.2S|%p\n
		a -printf %a|%A+|%#m|%5d|%-5d|%05d|%+d|%.3d|%.0d|%05s|%.2p|%05m|%#.5m|%-8u|%8.1M|%z|\q|\101|\7777|\08|%%|%5%|\a\b\f\r\t\v\\|\cno
		a -printf %T
		a -printf a\
		a -printf %
		a -printf %5
		a -printf %{
		. -daystart -mtime 0
		. -daystart -mtime -2
		. -daystart -mtime +0
		. -daystart -mmin +1440
		. -type f -used +0 -used -2
		. -type f -atime 1 -o -ctime +0 -o -type f -amin -200
		. -cmin -1 -ctime 0
		. -mmin -1e3
		. -mtime 0.5
		. -mtime --1
		. -type f -anewer a -o -type f -neweram d/f
		. -newer missing
		. -newer broken
		-L d/e -newer ld -o -samefile le
		. -inum +0 -noleaf -nowarn -mount -ignore_readdir_race
		. -user nobody-at-all
		. -exec echo {} x{}y{} ;
		. -exec test -d {} ; -print
		. -exec printf %s\n {} +
		. -exec false {} + -print
		. -exec echo + ;
		a -exec no-such-command ; -o -print
		a -exec no-such-command {} +
		a d -exec printf %s\n {} + -quit
		d d/ d/e ld/e a . .. / -maxdepth 0 -execdir realpath -s {} ; -execdir echo {} ;
		. -execdir realpath -s {} +
		. -depth -execdir realpath -s {} +
		. -exec echo {} {} +
		. -exec echo a{} +
		. -exec echo {}
		. -exec ;
		. -type f,f
		. -type f,
		. -type fd
		. -size 1.5
		. -size k
		. -size 99999999999999999999
		. -links 1.5
		. -maxdepth -1
		. -maxdepth +1
		. -name
		. ( )
		. -true )
		-! -name a -, -( -false -)
		-)
		-,
		. -links +-1
		. -size +++0
		. -mtime +-1
		/proc /dev/null /sys . -maxdepth 0 -printf %p:%F\n
		/proc /sys . -maxdepth 0 -fstype proc
		. -ok echo {} x{} ; -print
		d -okdir realpath -s {} ;
		a -ok echo {} + ;
		a -ok echo {} +
		a -fprint /dev/null
		a -fprint /dev/full
		a -false -fprint /dev/full
		a -fprint d
		a -fprint gone/x
		a -fprintf x
		-files0-from gone
		-files0-from d
		-files0-from /dev/null
		-files0-from - -ok echo ;
		. -files0-from /dev/null
		. -name a b`) {
		if args := strings.Fields(line); len(args) > 0 {
			s.agrees(t, args...)
		}
	}
	s.agrees(t, "")
	s.agrees(t, "-size", "+ 0", "-links", " +1", "-mtime", "- 1")
}

func TestTimeFormatsAgreeWithGNU(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := testkit.NewRand(1)
	for i := range 60 { // around New Year, where weeks are hard
		when := time.Date(1965+r.IntN(70), 1, r.IntN(16)-7, r.IntN(24), r.IntN(60), r.IntN(60), r.IntN(1e9), time.UTC)
		path := filepath.Join(dir, strings.Repeat("x", i+1))
		require.NoError(t, os.WriteFile(path, nil, 0o600))
		require.NoError(t, os.Chtimes(path, when, when))
	}
	s := siteAt(t, dir)
	for _, letter := range "@+%aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZqN" {
		s.agrees(t, "-printf", "%T"+string(letter)+`\n`)
	}
	s.agrees(t, "-printf", `%t\n`, "-ls")
}

func TestModesAgreeWithGNU(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	r := testkit.NewRand(1)
	for i := range 200 {
		mode := fs.FileMode(0)
		for _, bits := range []fs.FileMode{0o444, 0o222, 0o111, 0o700, 0o070, 0o004, fs.ModeSetuid, fs.ModeSetgid, fs.ModeSticky} {
			if r.OneIn(3) {
				mode |= bits
			}
		}
		path := filepath.Join(dir, strings.Repeat("x", i+1))
		if i%2 == 0 {
			require.NoError(t, os.Mkdir(path, 0o700))
		} else {
			require.NoError(t, os.WriteFile(path, nil, 0o600))
		}
		require.NoError(t, os.Chmod(path, mode))
	}
	s, g := siteAt(t, dir), generator{Rand: r}
	for range 250 {
		mode := g.Pick("", "-", "-", "/") + g.Pick("", "u", "g", "go", "a", "a") + g.Pick("+", "=", "+", "") +
			g.join(4, "r", "w", "x", "X", "s", "t", "rw", ",u+", ",g=", ",o-", ",=", "-", "=", ",g=u", "4", "70", ",")
		s.agrees(t, "-maxdepth", "1", "-perm", mode, "-printf", `%y%m\n`)
	}
}
