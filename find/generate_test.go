package find_test

import (
	"slices"
	"strings"

	"github.com/tameglob/tameglob/internal/test/testkit"
)

// A generator makes up command lines.
type generator struct {
	testkit.Rand
	tests   []func(generator) []string
	actions []string // lines of words
}

func (g generator) join(most int, pieces ...string) string {
	var text string
	for range 1 + g.IntN(most) {
		text += g.Pick(pieces...)
	}
	return text
}

func (g generator) signed(numbers ...string) string {
	return g.Pick("", "", "+", "+", "-", "-", "++", "-+") + g.Pick(numbers...)
}

func (g generator) pattern() string {
	return g.join(3, "*", "*", "*", "*", "?", "a", "b", "A", ".", "c", "é", "[ab]", "[!a]", "[a-c]", "[[:upper:]]", `\*`, "{a,b}", "@(a)", "\xff")
}

func (g generator) regex() []string {
	common := []string{".*", ".*", ".", "a", "b", "/", `\.`, "[^/]*", "[a-c]", "é", `\w`, `\b`, `\>`, "a*", "A"}
	dialect := g.Pick("emacs", "posix-basic", "posix-extended")
	own := map[string][]string{
		"emacs":          {`\(a\|b\)`, "a+", "b?", `\(.\)\1`, `\<`},
		"posix-basic":    {`\(a\|b\)`, `a\+`, `.\{1,2\}`, `\(.\).*\1`, "[[:alpha:]]"},
		"posix-extended": {"(a|b)", "a+", ".{2,}", `(.)\1`, "[[:digit:]]+", "(/.)?"},
	}[dialect]
	return []string{"(", "-regextype", dialect, g.Pick("-regex", "-iregex"), ".*" + g.join(3, append(common, own...)...), ")"}
}

// nameTests look at what any file system has.
var nameTests = []func(generator) []string{
	func(g generator) []string { return []string{g.Pick("-name", "-name", "-iname"), g.pattern()} },
	func(g generator) []string { return []string{"-name", g.Name()} },
	func(g generator) []string {
		return []string{g.Pick("-path", "-ipath", "-wholename", "-iwholename"), g.Pick("*", "./", "*/", "*/*/") + g.pattern()}
	},
	func(g generator) []string { return []string{g.Pick("-lname", "-ilname"), "*" + g.pattern()} },
	func(g generator) []string { return []string{"-type", g.Pick("f", "d", "l", "f,l", "d,p")} },
	func(g generator) []string { return []string{g.Pick("-empty", "-empty", "-true", "-false")} },
	generator.regex,
}

// statusTests look at what an archive keeps.
var statusTests = []func(generator) []string{
	func(g generator) []string {
		return []string{"(", "-type", "f", "-size", g.signed("0", "1", "2", "512c", "1k", "2k", "1M", "256w", "1b", "1G"), ")"}
	},
	func(g generator) []string {
		return []string{"-perm", g.Pick("", "-", "/") + g.Pick("644", "755", "022", "111", "4000", "0", "u+x", "g=w,o=w", "a+r,u+w", "+t", "g+s", "u=rwx,go=rX")}
	},
	func(g generator) []string { return []string{g.Pick("-uid", "-gid"), g.signed("0", "1", "2", "54321")} },
}

// diskTests look at the rest.
var diskTests = []func(generator) []string{
	func(g generator) []string { return []string{"-size", g.signed("0", "8", "4k")} },
	func(g generator) []string { return []string{"-mtime", g.signed("0", "1", "2", "400", "1.5")} },
	func(g generator) []string { return []string{"-mmin", g.signed("2", "3", "4", "301")} },
	func(g generator) []string {
		return []string{g.Pick("-newer", "-cnewer", "-newermc", "-samefile"), g.Pick(".", "..", "../ref")}
	},
	func(g generator) []string {
		return []string{"-newermt", g.Pick("2001-02-03", "2 days ago", "-1 hour", "@0", "yesterday", "7 Mar 24", "1 Jan 2020 14:30 +530")}
	},
	func(g generator) []string { return []string{"-links", g.signed("1", "2", "3")} },
	func(g generator) []string {
		return []string{g.Pick("-user", "-group"), g.Pick("root", "daemon", "54321")}
	},
	func(g generator) []string { return []string{g.Pick("-nouser", "-nogroup")} },
	accessTest,
	func(g generator) []string {
		return []string{"-fstype", g.Pick("ext4", "tmpfs", "overlay", "xfs", "btrfs", "nfs")}
	},
	func(g generator) []string { // a directory's time of access changes as it is read
		return []string{"(", "-type", "f", "-used", g.signed("0", "1", "2", "0.5"), ")"}
	},
}

func accessTest(g generator) []string {
	return []string{g.Pick("-readable", "-writable", "-executable")}
}

func xtypeTest(g generator) []string { return []string{"-xtype", g.Pick("f", "d", "l", "f,d")} }

func (g generator) expression(depth int) []string {
	switch n := g.IntN(12); {
	case depth > 0 && n < 5:
		left, right := g.expression(depth-1), g.expression(depth-1)
		if g.OneIn(8) { // without an action between them, GNU 4.9 may swap the sides of a comma
			return slices.Concat([]string{"("}, left, []string{"-print", g.Pick(",", "-,")}, right, []string{")"})
		}
		return slices.Concat(left, strings.Fields(g.Pick("", "", "-a", "-and", "-o", "-o", "-o", "-or")), right)
	case depth > 0 && n < 7:
		return append(append([]string{g.Pick("(", "(", "-(")}, g.expression(depth-1)...), g.Pick(")", ")", "-)"))
	case depth > 0 && n < 9:
		return append([]string{g.Pick("!", "-not", "-!")}, g.expression(depth-1)...)
	case len(g.actions) > 0 && g.OneIn(5):
		return strings.Fields(g.Pick(g.actions...))
	}
	return g.tests[g.IntN(len(g.tests))](g)
}

func (g generator) options() []string {
	return strings.Fields(g.Pick("", "", "", "-maxdepth 0", "-maxdepth 1", "-maxdepth 2") + " " +
		g.Pick("", "", "", "-mindepth 1", "-mindepth 2") + " " + g.Pick("", "", "", "", "-depth", "-xdev"))
}

// spell returns a way to type one of the tree's paths, from its top, which is
// called t and is at top.
func (g generator) spell(tree testkit.Tree, top string) string {
	name, _, _ := strings.Cut(tree[g.IntN(len(tree))], " -> ")
	name = strings.TrimSuffix(name, "/")
	if g.OneIn(2) {
		return g.Pick(".", ".", ".", "./", ".//", "../t", top, top+"/")
	}
	if g.OneIn(4) {
		name = strings.ReplaceAll(name, "/", g.Pick("//", "/./"))
	}
	return g.Pick("", "", "./", "../t/", top+"/") + name + g.Pick("", "", "", "/", "//", "/.", "/..")
}
