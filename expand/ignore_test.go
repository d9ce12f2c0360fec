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
		if r.OneIn(4) && !strings.Contains(rule, "[:") {
			rule = strings.ToUpper(rule)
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
				} else if r.OneIn(15) {
					for _, part := range fields("objects refs") {
						require.NoError(t, os.MkdirAll(filepath.Join(top, name, ".git", part), 0o755))
					}
					written[name+".git/HEAD"] = written[".git/HEAD"]
				}
			}
		}
		walker := gitFiles
		walker.SkipNested, walker.Git.IgnoreCase = true, r.OneIn(3)
		config := []string{"-c", fmt.Sprint("core.ignoreCase=", walker.Git.IgnoreCase)}
		if r.OneIn(2) {
			written[".git/global"] = ignoreFile(r)
			walker.Git.ExcludesFile, err = glob.CompileIgnoreFile(".git/global", []byte(written[".git/global"]), nil)
			require.NoError(t, err)
			config = append(config, "-c", "core.excludesFile="+filepath.Join(top, ".git/global"))
		}
		for name, text := range written {
			require.NoError(t, os.WriteFile(filepath.Join(top, name), []byte(text), 0o644))
		}
		want := strings.Split(git(t, filepath.Join(top, dir), append(config, "ls-files", "-z", "--others", "--exclude-standard")...), "\x00")
		want = slices.DeleteFunc(want, func(name string) bool { return strings.HasSuffix(name, "/") }) // a nested repository
		host, opts := testkit.Host(t, top), &options{DotGlob: true, Dir: dir}
		got := mustWalk(t, walker, host, opts, "**")
		require.ElementsMatch(t, want[:len(want)-1], got, "in %q, with %q, under %q", dir, config, written)

		for _, name := range mustWalk(t, expand.Walker{Types: gitFiles.Types}, host, opts, "**", "!**/.git") {
			if r.OneIn(5) {
				verdict, err := walker.Ignored(t.Context(), host, name, opts)
				require.NoError(t, err)
				require.Equal(t, !slices.Contains(got, name), verdict.Ignored, "%q under %q", name, written)
				if verdict.Ignored {
					ignored++
					if verdict.Line == 0 {
						require.Contains(t, written, verdict.File+"/HEAD")
					} else {
						require.Contains(t, strings.Split(written[verdict.File], "\n")[verdict.Line-1], verdict.Rule)
					}
					require.Empty(t, mustWalk(t, walker, host, opts, glob.Escape(name)), "a literal rule")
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

func TestIgnoreCaseAgreesWithGit(t *testing.T) {
	_, err := exec.LookPath("git")
	testkit.Need(t, err == nil, "git")
	top := t.TempDir()
	git(t, top, "init", "-q")
	rules := fields(`a A \a \A é É [a] [A] [!a] [!A] [A-B] [a-b] [Z-a] [B-A] [b-a] [@-A] [[:upper:]] [[:lower:]] [![:upper:]] [Aa] *A`)
	for i, rule := range rules {
		dir := filepath.Join(top, fmt.Sprint(i))
		require.NoError(t, os.Mkdir(dir, 0o755))
		for _, name := range fields("a A b B z Z _ @ é É .gitignore") {
			require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(rule), 0o644))
		}
	}
	w := gitFiles
	w.Git.IgnoreCase = true
	want := strings.Split(git(t, top, "-c", "core.ignoreCase", "ls-files", "-z", "--others", "--exclude-standard"), "\x00")
	assert.ElementsMatch(t, want[:len(want)-1], mustWalk(t, w, testkit.Host(t, top), &options{DotGlob: true}, "**"))
}

func TestEachRepositoryHasItsOwnSettings(t *testing.T) {
	fsys := memory(t, map[string]string{
		"a.o": "", "p/.git/HEAD": "", "p/a.o": "", "p/A.O": "", "p/in/.git": "gitdir: ../.git/modules/in", "p/in/a.o": "",
		"p/.git/modules/in/HEAD": "", "q/.git/HEAD": "", "q/.gitignore": "!a.o", "q/a.o": "", "q/b.o": "", "q/B.O": "",
	})
	global, err := glob.CompileIgnoreFile("global", []byte("/*.o"), nil)
	require.NoError(t, err)
	var asked []string
	w := gitFiles
	w.GitFor = func(_, gitDir string) (expand.GitConfig, error) {
		asked = append(asked, gitDir)
		if gitDir == "p/.git/modules/in" {
			return expand.GitConfig{}, nil
		}
		return expand.GitConfig{ExcludesFile: global, IgnoreCase: gitDir == "p/.git"}, nil
	}
	assert.Equal(t, fields("q/B.O q/a.o p/in/a.o"), mustWalk(t, w, fsys, nil, "**"))
	assert.Equal(t, []string{"", "p/.git", "q/.git", "p/.git/modules/in"}, asked)

	w.SkipNested, w.Types = true, nil
	assert.Equal(t, fields("p q p/in q/B.O q/a.o"), mustWalk(t, w, fsys, nil, "**"))
	assert.Empty(t, mustWalk(t, w, fsys, nil, "p/in/a.o"))

	w.GitFor = func(_, _ string) (expand.GitConfig, error) { return expand.GitConfig{}, fs.ErrClosed }
	_, err = walkPaths(t, w, fsys, nil, "**")
	assert.ErrorIs(t, err, fs.ErrClosed)
}

func TestANilIgnoreFileIsAnError(t *testing.T) {
	_, err := expand.Walker{IgnoreFiles: []*glob.IgnoreFile{nil}}.Ignored(t.Context(), tree{"a"}.Memory(t), "a", nil)
	assert.ErrorContains(t, err, "nil")
}

func TestTheRepositoryIsAboveTheRealWorkingDirectory(t *testing.T) {
	fsys := memory(t, map[string]string{"p/.git/HEAD": "", "p/.gitignore": "/src/*.o", "p/src/a.o": "", "p/src/a.c": "", "p/b.o": ""})
	require.NoError(t, fsys.Symlink("p/src", "way"))
	assert.Equal(t, fields("a.c"), mustWalk(t, gitFiles, fsys, &options{Dir: "way"}, "*"))
	verdict, err := gitFiles.Ignored(t.Context(), fsys, "way/../src/a.o", nil)
	require.NoError(t, err)
	assert.Equal(t, glob.IgnoreVerdict{Ignored: true, File: "p/.gitignore", Line: 1, Rule: "/src/*.o"}, verdict)
}

func TestUTF16AppendedToAnIgnoreFileWarns(t *testing.T) {
	for _, appended := range []string{"b\x00\r\x00\n\x00", "\xff\xfeb\x00", "\x00b\x00\n"} {
		f, err := glob.CompileIgnoreFile("mine", []byte(strings.Repeat("build/\n", 20)+appended), nil)
		require.NoError(t, err)
		assert.Contains(t, f.Warning(), `"mine" is in UTF-16 from line 21 on`)
	}
}

func TestALinkToTheWorkingDirectoryMeetsItsIgnoreFiles(t *testing.T) {
	fsys := memory(t, map[string]string{
		"real/.git/HEAD": "", "real/.gitignore": "/p/*.o", "real/p/a.c": "", "real/p/a.o": "", "real/p/b.c": "", "real/p/build/c.c": "", "real/p/sub/b.c": "",
	})
	for link, target := range map[string]string{"top": "real", "work": "real/p", "out": "real/p/build", "real/p/s": "."} {
		require.NoError(t, fsys.Symlink(target, link))
	}
	given, err := glob.CompileIgnoreFile("mine", []byte("/b.c\nbuild\n"), nil)
	require.NoError(t, err)
	both := expand.Walker{GitIgnore: true, IgnoreFiles: []*glob.IgnoreFile{given}}
	for _, dir := range []string{"real/p", "top/p"} {
		opts := &options{Dir: dir}
		for _, way := range []string{"", "/real/p/", "/top/p/", "/work/", "../../top/p/"} {
			assert.Equal(t, []string{way + "a.c", way + "sub/b.c"}, mustWalk(t, both, fsys, opts, way+"**/*.?"), dir)
			assert.Equal(t, []string{way + "a.c", way + "a.o"}, mustWalk(t, expand.Walker{IgnoreFiles: both.IgnoreFiles}, fsys, opts, way+"./*.?"), dir)
			assert.Equal(t, []string{way + "s/s/s/b.c"}, mustWalk(t, both, fsys, opts, way+"s/s/s/./b.*"), "inside, rules go by the way")
			verdict, err := expand.Walker{IgnoreFiles: both.IgnoreFiles}.Ignored(t.Context(), fsys, way+"b.c", opts)
			require.NoError(t, err)
			assert.True(t, verdict.Ignored, "%s in %s", way, dir)
		}
		assert.Empty(t, mustWalk(t, both, fsys, opts, "/out/*"))
	}
}
