package fuzz

import (
	"context"
	"errors"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/find"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

var findTree = testkit.Tree{"a.c", "aa", "b/A.C", "b/d/é", "b/d/\xff", "b/n\nl", ".h/[x]", "e/", "l -> b", "broken -> gone", "b/up -> .."}

// findLimits keep each input quick.
var findLimits = tameglob.Limits{MaxMatchSteps: 30_000_000, MaxGlobOperations: 2000}

// A findRun is what a command line did.
type findRun struct {
	paths  []string // of -print
	output string   // of the other actions, commands included
	err    error
}

func runFind(t *testing.T, fsys fs.FS, workers int, args ...string) (r findRun) {
	command, err := find.Compile(args, &tameglob.Options{Limits: findLimits, Workers: workers})
	if err != nil {
		bad, ok := errors.AsType[*find.ExprError](err)
		require.True(t, ok, "%v", err)
		require.Contains(t, args, bad.Word)
		require.Less(t, len(err.Error()), 2000)
		return findRun{err: err}
	}
	var out strings.Builder
	r.err = command.Run(t.Context(), fsys, find.Env{
		Stdout: &out,
		Now:    time.Date(2030, 1, 2, 3, 4, 5, 6, time.UTC),
		Print: func(path string, _ fs.FileMode) error {
			r.paths = append(r.paths, path)
			return nil
		},
		Confirm: func(_ context.Context, path string, _ []string) (bool, error) { return len(path)%2 == 0, nil },
		FSType:  func(string, fs.FileInfo) (string, error) { return "tmpfs", nil },
		Exec: func(_ context.Context, dir string, argv []string) (bool, error) {
			out.WriteString(dir + ": " + strings.Join(argv, " ") + "\n")
			return len(argv)%2 == 0, nil
		},
	})
	r.output = out.String()
	return r
}

// FuzzFind takes a command line whose words are separated by spaces.
func FuzzFind(f *testing.F) {
	for _, line := range []string{
		"", "-L . b/../e -depth", "-name *.c -o ! ( -type d -a -empty ) , -size -1k", "-iname [![:upper:]]* -perm -u+r,g=u",
		"-path ./b -prune -o -glob **/{a,A}.@(c|C) -print", `-regextype posix-extended -regex .*(.)\1|.*\<d{1,2}`,
		"-regextype pcre -iregex (?!x).*c", `-printf %-5p%#m%T@%.3Y\101\c -ls`, "-newermt 2020-01-02T03:04Z -mtime +1.5 -newer a.c",
		"-fprint o -fls b/../o -fprintf /dev/stdout %p", "-readable -! -executable -used -+1 -print -limit 2", "-files0-from a.c -okdir x ;",
		"b -exec x {} ; -execdir y {} + -quit", "-empty -delete", "-xtype l -lname g?n[a-e] -links -2 -samefile broken",
	} {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		args := slices.DeleteFunc(strings.Split(line, " "), func(word string) bool { return word == "" })
		fsys := findTree.Memory(t)
		all := runFind(t, fsys, 1).paths
		uses := func(words ...string) bool {
			return slices.ContainsFunc(args, func(word string) bool { return slices.Contains(words, word) })
		}
		if command, _ := find.Compile(args, &tameglob.Options{Limits: findLimits}); command.Uses("-version") {
			return
		} else if command.Writes() && uses("-fprint", "-fprint0", "-fprintf", "-fls") {
			require.Error(t, runFind(t, vfs.ReadOnly(fsys), 1, args...).err)
			runFind(t, fsys, 1, args...)
			return
		}
		if uses("-delete") {
			require.Error(t, runFind(t, vfs.ReadOnly(fsys), 1, append([]string{"-delete"}, args...)...).err)
			if _, refused := errors.AsType[*find.ExprError](runFind(t, fsys, 1, args...).err); refused {
				require.Equal(t, all, runFind(t, fsys, 1).paths, "a refused expression removed something")
			}
			return
		}
		one, many := runFind(t, fsys, 1, args...), runFind(t, fsys, 4, args...)
		require.Equal(t, all, runFind(t, fsys, 1).paths, "the tree changed")
		if errors.Is(errors.Join(one.err, many.err), tameglob.ErrLimit) {
			return // a regular expression that backtracks is charged by time
		}
		require.Equal(t, one, many, "workers changed the result")

		// What follows holds for an expression of tests alone.
		if one.err != nil || runFind(t, fsys, 1, append([]string{"-true"}, args...)...).err != nil || len(args) == 0 ||
			uses("-print", "-print0", "-printf", "-ls", "-exec", "-execdir", "-prune", "-quit", "-maxdepth", "-mindepth", "-follow",
				"-fprint", "-fprint0", "-fprintf", "-fls", "-ok", "-okdir", "-files0-from") {
			return
		}
		group := slices.Concat([]string{"("}, args, []string{")"})
		// An action in front keeps any test from running during the listing.
		general := runFind(t, fsys, 1, slices.Concat([]string{"-printf", ""}, group, []string{"-print"})...)
		others := runFind(t, fsys, 1, append([]string{"!"}, group...)...)
		if general.err == nil && others.err == nil {
			require.Equal(t, one.paths, general.paths, "the fast path differs")
			require.ElementsMatch(t, all, append(one.paths, others.paths...), "an expression and its negation must share out the tree")
		}
	})
}

// FuzzFindRegex compares the two engines: a reference to an empty group sends an
// expression to the one that backtracks.
func FuzzFindRegex(f *testing.F) {
	for _, pattern := range []string{`.*\.c`, `\./\(a+\|b/[^/]*\)`, `.*[à-ü]$`, "^.*\xff", `.*\w\W?\'`, `.*n[^x]l`} {
		f.Add(pattern, false)
		f.Add(pattern, true)
	}
	refers := regexp.MustCompile(`\\[1-9]`)
	f.Fuzz(func(t *testing.T, pattern string, fold bool) {
		fsys, word := findTree.Memory(t), map[bool]string{false: "-regex", true: "-iregex"}[fold]
		linear := runFind(t, fsys, 1, word, pattern)
		if linear.err != nil || refers.MatchString(pattern) {
			return
		}
		if other := runFind(t, fsys, 1, word, `\(\)\(`+pattern+`\)\1`); !errors.Is(other.err, tameglob.ErrLimit) {
			require.Equal(t, linear, other)
		}
	})
}
