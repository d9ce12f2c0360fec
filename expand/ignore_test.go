package expand_test

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/test/testkit"
	"github.com/tameglob/tameglob/vfs"
)

var gitFiles = expand.Walker{GitIgnore: true, Types: []fs.FileMode{0, fs.ModeSymlink}}

func git(t *testing.T, dir string, args ...string) string {
	t.Helper()
	cmd := exec.Command("git", args...)
	cmd.Dir, cmd.Env = dir, []string{"GIT_CONFIG_NOSYSTEM=1", "HOME=" + os.DevNull}
	out, err := cmd.Output()
	require.NoError(t, err, "git %q", args)
	return string(out)
}

func ignoreFile(r testkit.Rand) string {
	var lines []string
	for range 1 + r.IntN(5) {
		var rule string
		switch r.IntN(5) {
		case 0:
			rule = r.Name()
		case 1:
			rule = r.Segment(testkit.Syntax{Groups: r.OneIn(9), Braces: r.OneIn(9)}, 1)
		case 2:
			rule = r.Noise(5, "a", "b", "*", "*", "/", "/", "?", "**", "[", "]", `\`, " ", "!", "#", "-", ":", "[:alpha:]", ".")
		case 3:
			rule = r.Pick("", "/", "**/", "*/", "a/") + r.Pick("a", "b", "??", "*.c", "a**", "***") + r.Pick("", "/", "/**", "/*", "/**/", "/**/b", "/b", "  ")
		default:
			rule = r.Pattern(testkit.Syntax{Dots: true})
		}
		lines = append(lines, r.Pick("", "", "", "!")+rule)
	}
	end := r.Pick("\n", "\n", "\r\n")
	return r.Pick("", "", "", "\ufeff") + strings.Join(lines, end) + r.Pick(end, end, "")
}

func TestIgnoreFilesAgreeWithGit(t *testing.T) {
	_, err := exec.LookPath("git")
	testkit.Need(t, err == nil, "git")
	r := testkit.NewRand(8)
	ignored := 0
	for range 500 {
		files := append(r.Tree(40, true), ".git/info/", ".git/objects/", ".git/refs/")
		top := files.Disk(t)
		written := map[string]string{".git/HEAD": "ref: refs/heads/main\n", ".git/info/exclude": ignoreFile(r), ".gitignore": ignoreFile(r)}
		dir := "."
		for _, name := range files {
			if strings.HasSuffix(name, "/") && !strings.Contains(name, " -> ") && !strings.HasPrefix(name, ".git/") {
				if r.OneIn(2) {
					written[name+".gitignore"] = ignoreFile(r)
				}
				if r.OneIn(25) {
					dir = name
				}
			}
		}
		for name, text := range written {
			require.NoError(t, os.WriteFile(filepath.Join(top, name), []byte(text), 0o644))
		}
		want := strings.Split(git(t, filepath.Join(top, dir), "ls-files", "-z", "--others", "--exclude-standard"), "\x00")
		host, opts := testkit.Host(t, top), &options{DotGlob: true, Dir: dir}
		got := mustWalk(t, gitFiles, host, opts, "**")
		require.ElementsMatch(t, want[:len(want)-1], got, "in %q, under %q", dir, written)

		for _, name := range mustWalk(t, expand.Walker{Types: gitFiles.Types}, host, opts, "**", "!.git") {
			if r.OneIn(5) {
				verdict, err := gitFiles.Ignored(t.Context(), host, name, opts)
				require.NoError(t, err)
				require.Equal(t, !slices.Contains(got, name), verdict.Ignored, "%q under %q", name, written)
				if verdict.Ignored {
					ignored++
					require.Contains(t, strings.Split(written[verdict.File], "\n")[verdict.Line-1], verdict.Rule)
					require.Empty(t, mustWalk(t, gitFiles, host, opts, glob.Escape(name)), "a literal rule")
				}
			}
		}
	}
	assert.Greater(t, ignored, 300)
}

func memory(t *testing.T, files map[string]string) *vfs.Memory {
	m, err := vfs.MemoryFrom(files, nil)
	require.NoError(t, err)
	return m
}

func TestIgnoredDirectoriesAreNeverRead(t *testing.T) {
	spy := &testkit.Spy{FS: memory(t, map[string]string{
		".git/HEAD": "", ".gitignore": "build/\n!build/keep\n", "build/keep": "", "src/.gitignore": "/gen", "src/gen/x": "", "src/a/gen/y": "",
	})}
	assert.Equal(t, fields("src/a/gen/y"), mustWalk(t, gitFiles, spy.Lister(), &options{DotGlob: true}, "**/?"))
	assert.Equal(t, fields(". src src/a src/a/gen"), spy.Names("list"))
}

func TestRepositories(t *testing.T) {
	fsys := memory(t, map[string]string{
		".gitignore": "*.txt", "plain/a.txt": "",
		"top/.git/HEAD": "", "top/.gitignore": "*.o", "top/a.o": "", "top/a.txt": "",
		"top/inner/.git/HEAD": "", "top/inner/a.o": "",
		"top/fake/.git/x": "", "top/fake/a.o": "",
		"top/tree/.git": "gitdir: ../.git/worktrees/t\n", "top/tree/a.o": "", "top/tree/b.o": "",
		"top/.git/worktrees/t/HEAD": "", "top/.git/worktrees/t/commondir": "../..\n", "top/.git/info/exclude": "b.o",
	})
	assert.Equal(t, fields("top/a.txt top/inner/a.o top/tree/a.o"), mustWalk(t, gitFiles, fsys, nil, "**"))
	assert.Equal(t, fields("a.txt"), mustWalk(t, gitFiles, fsys, &options{Dir: "plain"}, "**"), "no repository, so no parents")
	assert.Equal(t, fields("/top/a.txt"), mustWalk(t, gitFiles, fsys, &options{Dir: "plain"}, "/top/a.*"))
	assert.Equal(t, fields("../a.txt"), mustWalk(t, gitFiles, fsys, &options{Dir: "top/inner"}, "../a.*"))
}

func TestGivenIgnoreFilesWin(t *testing.T) {
	fsys := memory(t, map[string]string{"w/.gitignore": "*.o", "w/a.o": "", "w/b.o": "", "w/c": "", "w/d/c": ""})
	given, err := glob.CompileIgnoreFile("mine", []byte("!a.o\n/c\n"), nil)
	require.NoError(t, err)
	w, opts := gitFiles, &options{Dir: "w"}
	w.IgnoreFiles = []*glob.IgnoreFile{given}
	assert.Equal(t, fields("a.o d/c"), mustWalk(t, w, fsys, opts, "**"))
	verdict, err := w.Ignored(t.Context(), fsys, "c", opts)
	require.NoError(t, err)
	assert.Equal(t, glob.IgnoreVerdict{Ignored: true, File: "mine", Line: 2, Rule: "/c"}, verdict)
	w.GitIgnore = false
	assert.Equal(t, fields("a.o b.o d/c"), mustWalk(t, w, fsys, opts, "**"))
}

func TestUTF16IgnoreFileWarns(t *testing.T) {
	for _, text := range []string{"\xff\xfe*\x00.\x00o\x00\n\x00", "\xfe\xff\x00*\x00.\x00o\x00\n", "a\x00.\x00o\x00"} {
		var warnings []string
		w := gitFiles
		w.OnWarning = func(message string) { warnings = append(warnings, message) }
		assert.Equal(t, fields("d/a.o"), mustWalk(t, w, memory(t, map[string]string{"d/.gitignore": text, "d/a.o": ""}), nil, "**"))
		require.Len(t, warnings, 1)
		assert.Contains(t, warnings[0], fmt.Sprintf("%q is in UTF-16", path.Join("d", ".gitignore")))
	}
}
