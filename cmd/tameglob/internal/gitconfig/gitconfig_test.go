package gitconfig

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/test/testkit"
)

// newHome returns a home directory with the repository work/p in it, and makes
// it the only place that git and Read look at.
func newHome(t *testing.T) string {
	_, err := exec.LookPath("git")
	testkit.Need(t, err == nil && runtime.GOOS == "linux", "git on Linux")
	dir := resolved(t.TempDir())
	for _, name := range []string{"XDG_CONFIG_HOME", "GIT_CONFIG_GLOBAL", "GIT_CONFIG_NOSYSTEM", "GIT_CONFIG_COUNT", "GIT_CONFIG_PARAMETERS"} {
		t.Setenv(name, "")
		require.NoError(t, os.Unsetenv(name))
	}
	t.Setenv("HOME", dir)
	t.Setenv("GIT_CONFIG_SYSTEM", dir+"/system")
	require.NoError(t, os.MkdirAll(dir+"/.config/git", 0o755))
	require.NoError(t, exec.Command("git", "init", "-q", "-b", "topic/a", dir+"/work/p").Run())
	return dir
}

// gitSays returns git's own reading, or false if git refuses the settings.
func gitSays(t *testing.T, home string) (s Settings, ok bool) {
	ok = true
	get := func(kind, key, otherwise string) string {
		out, err := exec.Command("git", "-C", home+"/work/p", "config", "-z", kind, "--get", key).Output()
		if exit, failed := errors.AsType[*exec.ExitError](err); failed {
			ok = ok && exit.ExitCode() == 1 // which says that it is not set
			return otherwise
		}
		require.NoError(t, err)
		return strings.TrimSuffix(string(out), "\x00")
	}
	s.ExcludesFile = get("--path", "core.excludesFile", home+"/.config/git/ignore")
	s.IgnoreCase = ok && get("--bool", "core.ignoreCase", "") == "true"
	return s, ok
}

func generate(r testkit.Rand, home string, includes bool) string {
	var text strings.Builder
	text.WriteString(r.Pick("", "", "", "\ufeff"))
	for range r.IntN(4) {
		var section, line string
		switch kind := r.IntN(8); {
		case kind < 3 && includes:
			section = r.Pick(`[include]`, `[includeIf "`+r.Pick(
				"gitdir:~/work/", "gitdir:~/WORK/", "gitdir/i:~/WORK/", "gitdir:p/.git", "gitdir:p", "gitdir:work/", "gitdir:./work/*/", "gitdir:"+home+"/w*/p/.git",
				"onbranch:topic/", "onbranch:topic/*", "onbranch:topic", "onbranch:*", "other:x",
				"hasconfig:remote.*.url:https://x.example/**", "hasconfig:remote.*.url:https://*", "hasconfig:remote.*.url:git@*:*/**")+`"]`)
			line = "path = " + r.Pick("~/one", home+"/two", "one", "none")
		case kind == 3 && includes:
			section, line = `[remote "origin"]`, "url = "+r.Pick("https://x.example/a/b", "git@x.example:a/b.git")
		case kind < 6:
			section = r.Pick("[core]", "[core]", "[CORE]", `[core "x"]`, "[core.x]")
			line = r.Pick("excludesFile", "EXCLUDESFILE\t") + r.Pick("=", " = ") + r.Pick("a", "~/b", `"c d"`, "/e", "")
			if includes && r.OneIn(3) { // git refuses a broken file even if its condition is false
				line += r.Noise(4, "f", " ", "  ", `"`, `" #"`, "#x", ";", `\\`, `\t`, "\\\n", `\"`, `\q`, "é")
			}
		default:
			section, line = "[core]", "ignoreCase"+r.Pick("", " =", "=true", " = No", "=1", "=0", `="on" ; x`, "=2k")
		}
		end := r.Pick("\n", "\n", "\r\n")
		text.WriteString(r.Pick("", "# c"+end) + section + r.Pick(end+"\t", " ", end) + line + end)
	}
	return text.String()
}

func TestSettingsAgreeWithGit(t *testing.T) {
	home, r := newHome(t), testkit.NewRand(13)
	refused, set := 0, 0
	for range 150 {
		files := map[string]string{}
		for i, name := range []string{"one", "two", "system", ".config/git/config", ".gitconfig", "work/p/.git/config"} {
			files[name] = generate(r, home, i >= 2)
			require.NoError(t, os.WriteFile(filepath.Join(home, name), []byte(files[name]), 0o644))
		}
		t.Setenv("GIT_CONFIG_NOSYSTEM", r.Pick("0", "0", "1"))
		t.Setenv("GIT_CONFIG_COUNT", r.Pick("0", "0", "0", "0", "1"))
		t.Setenv("GIT_CONFIG_KEY_0", "Core.ExcludesFile")
		t.Setenv("GIT_CONFIG_VALUE_0", "~/env")
		t.Setenv("GIT_CONFIG_PARAMETERS", r.Pick("", "", "", "", "", "", `'a.b'='c' 'core.ignoreCase'=`, `'core.excludesfile=it'\''s'`, `'core.excludesFile'='a b'`))

		want, ok := gitSays(t, home)
		got, err := Read(home+"/work/p/.git", new(tameglob.Budget))
		if !ok {
			require.Error(t, err, "%q", files)
			refused++
			continue
		}
		require.NoError(t, err, "%q", files)
		require.Equal(t, want, got, "%q", files)
		if want.IgnoreCase {
			set++
		}
	}
	assert.Greater(t, refused, 2)
	assert.Greater(t, set, 30)
}

func TestAPathInGitsPrefixIsReported(t *testing.T) {
	home := newHome(t)
	require.NoError(t, os.WriteFile(home+"/.gitconfig", []byte("[include]\npath = %(prefix)/etc/more\n[core]\nignoreCase\n"), 0o644))
	got, err := Read("", new(tameglob.Budget))
	require.ErrorContains(t, err, "%(prefix)/etc/more")
	assert.True(t, got.IgnoreCase, "the rest still applies")
}

func TestAStrangersSettingsEnd(t *testing.T) {
	home := newHome(t)
	read := func(text string) error {
		require.NoError(t, os.WriteFile(home+"/work/p/.git/config", []byte(text), 0o644))
		_, err := Read(home+"/work/p/.git", tameglob.NewBudget(tameglob.Limits{MaxMatchSteps: 1_000_000}))
		return err
	}
	require.NoError(t, exec.Command("mkfifo", home+"/fifo").Run())
	assert.NoError(t, read("[include]\npath = ~/fifo\npath = /dev/zero\n"))
	assert.ErrorContains(t, read("[include]\npath = config\n"), "more than 10 deep")
	assert.ErrorIs(t, read("[include]\n"+strings.Repeat("path = none\n", 200)), tameglob.ErrLimit)
	assert.ErrorIs(t, read("[core]\n"+strings.Repeat("excludesFile = ~root\n", 200)), tameglob.ErrLimit)
	assert.ErrorIs(t, read("[includeIf \"gitdir:x\"]\n"+strings.Repeat("path = none\n", 120)), tameglob.ErrLimit)
	assert.ErrorIs(t, read("["+strings.Repeat("s", 10_000)+"]\n"+strings.Repeat("a\n", 10_000)), errLongKeys)
	assert.ErrorContains(t, read("[core]\n\nignoreCase = maybe\n"), `config", line 3: core.ignorecase is "maybe"`)
}

func TestConditionsAreMatchedAsPlainText(t *testing.T) {
	home := newHome(t)
	require.NoError(t, os.WriteFile(home+"/one", []byte("[core]\nignoreCase\n"), 0o644))
	remotes := "[remote \"a\"]\nurl = ../lib\n[remote \"b\"]\nurl = https://x.example/a\n[remote \"c\"]\nurl = /srv/git/c\n"
	const url = "hasconfig:remote.*.url:"
	for _, condition := range []string{
		"gitdir:", "gitdir:/", "gitdir:" + home + "//work/", "gitdir:" + home + "/./work/", "gitdir:~/work/../work/", "gitdir:***/p/",
		"onbranch:./topic/a", "onbranch:topic//a", "onbranch:topic/a/", "onbranch:**",
		url + "**/lib", url + "*/lib", url + "**/c", url + "https:/x.example/**", url + "https://*/a", url + "https:/*/*/a",
	} {
		require.NoError(t, os.WriteFile(home+"/.gitconfig", []byte(remotes+`[includeIf "`+condition+"\"]\npath = one\n"), 0o644))
		want, ok := gitSays(t, home)
		require.True(t, ok, condition)
		got, err := Read(home+"/work/p/.git", new(tameglob.Budget))
		require.NoError(t, err, condition)
		assert.Equal(t, want, got, condition)
	}
}

func TestADirectoryIsNoEmptyFile(t *testing.T) {
	_, err := ReadFile(t.TempDir(), new(tameglob.Budget))
	assert.ErrorContains(t, err, "is a directory")
}
