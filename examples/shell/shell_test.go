package main

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob"
)

// newTree makes the tree of testdata/scripts.txt. Each file holds its own name.
func newTree(t *testing.T) string {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	require.NoError(t, err)
	for _, name := range strings.Split("a.c,b.c,a.h,[x].c,x.c,!.c,U.C,sp ace.txt,.hid,src/m.c,src/n.c,src/deep/z.c,src/e/y.txt", ",") {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o755))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(name+"\n"), 0o644))
	}
	require.NoError(t, os.Symlink("src/deep", filepath.Join(dir, "lnk")))
	return dir
}

func snapshot(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	require.NoError(t, filepath.WalkDir(dir, func(path string, d fs.DirEntry, err error) error {
		if files[path] = ""; err == nil && d.Type().IsRegular() {
			data, err := os.ReadFile(path)
			files[path] = string(data)
			return err
		}
		return err
	}))
	return files
}

// A buffer takes the output of subshells that run at once.
type buffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func run(t *testing.T, dir, script string, limits tameglob.Limits) (stdout, stderr string, err error) {
	var out, messages buffer
	err = job{dir: dir, script: script, limits: limits, stdout: &out, stderr: &messages}.run(t.Context())
	return out.text.String(), messages.text.String(), err
}

// The scripts are model-written, one to a line, with ⏎ for a newline.
func TestScriptsAgreeWithBash(t *testing.T) {
	if version, err := exec.Command("bash", "-c", "echo $BASH_VERSION").Output(); err != nil || !bytes.HasPrefix(version, []byte("5.2.")) {
		require.Empty(t, os.Getenv("CI"), "CI needs bash 5.2")
		t.Skip("needs bash 5.2")
	}
	scripts, err := os.ReadFile("testdata/scripts.txt")
	require.NoError(t, err)
	for line := range strings.Lines(string(scripts)) {
		script, dir := strings.ReplaceAll(strings.TrimSuffix(line, "\n"), "⏎", "\n"), newTree(t)
		before := snapshot(t, dir)
		got, messages, failure := run(t, dir, script, tameglob.Limits{})
		evaluated, _, _ := run(t, dir, "eval "+quote(script), tameglob.Limits{})
		require.Equal(t, before, snapshot(t, dir), "the disk, after %s", script)

		bash := exec.Command("bash", "--norc", "-c", script)
		bash.Dir, bash.Env = dir, []string{"LC_ALL=C.UTF-8", "HOME=" + dir, "PATH=" + os.Getenv("PATH")}
		want, err := bash.Output()
		if _, exited := errors.AsType[*exec.ExitError](err); !exited {
			require.NoError(t, err)
		}
		assert.Equal(t, string(want), got, "%s\n%s%v", script, messages, failure)
		assert.Equal(t, string(want), evaluated, "under eval: %s", script)
		assert.Equal(t, bash.ProcessState.ExitCode() == 0, failure == nil, "%s\n%s%v", script, messages, failure)
	}
}

func TestLimitsEndTheWholeScript(t *testing.T) {
	dir := newTree(t)
	limits := tameglob.Limits{MaxGlobOperations: 200, MaxBraceWords: 1000, MaxMatchSteps: 2_000_000}
	for script, limit := range map[string]tameglob.Limit{
		`while :; do echo * >/dev/null; done`:                         tameglob.MaxGlobOperations,
		`while :; do x=$(echo * | cat) || :; done 2>/dev/null`:        tameglob.MaxGlobOperations,
		`until find . -false && false; do :; done`:                    tameglob.MaxGlobOperations,
		`trap 'echo BAD' EXIT; eval 'while :; do a=(*); done' & wait`: tameglob.MaxGlobOperations,
		`echo ` + strings.Repeat("{a,b}", 40):                         tameglob.MaxBraceWords,
		`for i in {1..9999999999}; do :; done`:                        tameglob.MaxBraceWords,
		`while :; do : {1..9}; done`:                                  tameglob.MaxBraceWords,
		`x=a; while :; do x=${x//a/aaaaaaaa}; done`:                   tameglob.MaxMatchSteps,
		`while :; do [[ abc == *+(b)* ]]; done`:                       tameglob.MaxMatchSteps,
	} {
		out, _, err := run(t, dir, script+"; echo BAD", limits)
		assert.ErrorContains(t, err, "limit "+string(limit), script)
		assert.Equal(t, 3, exitStatus(err), script)
		assert.Empty(t, out, script)
	}

	out, _, err := run(t, dir, `false && echo {1..9999999999}; i=0; while ((i++ < 2000)); do echo hi $i >/dev/null; done; echo done`, tameglob.Limits{MaxResults: 1, MaxGlobOperations: 1})
	assert.NoError(t, err, "neither plain words nor unreached braces cost anything")
	assert.Equal(t, "done\n", out)
}

func TestNothingOfTheHostIsReached(t *testing.T) {
	outer := newTree(t)
	dir := filepath.Join(outer, "src")
	require.NoError(t, os.Symlink("../a.c", filepath.Join(dir, "out")))
	require.NoError(t, os.WriteFile(filepath.Join(outer, "program"), []byte("#!/bin/sh\necho BAD\n"), 0o755))
	before := snapshot(t, outer)
	for _, script := range []string{
		`cat ../a.c`, `cat out`, `cat ` + outer + `/a.c`, `shopt -s failglob; echo ../*.c`, `. ../program`, `../program`, `exec ../program`,
		`command -v ../program`, `PATH=` + outer + `; type program`, `PATH=` + outer + `; command -v program`, `[ -e ../program ]`,
		`find .. -name program -print -quit | { read x; }`, `find . -name m.c -exec ../program {} +`, `rm ../a.c`,
	} {
		out, _, err := run(t, dir, script, tameglob.Limits{})
		assert.Error(t, err, script)
		assert.Empty(t, out, script)
	}
	out, _, err := run(t, dir, `echo x > ../new; echo y > /tmp/new; cat ../new /tmp/new; echo ~root; x=~root/a; cat <<< ~root; echo $x`, tameglob.Limits{})
	require.NoError(t, err)
	assert.Equal(t, "x\ny\n~root\n~root\n~root/a\n", out)
	assert.Equal(t, before, snapshot(t, outer))
}

func TestTracesShowTheScriptsOwnWords(t *testing.T) {
	_, messages, err := run(t, newTree(t), `set -x; x=a.b; echo ${x%.*}.[ch] "$x"`, tameglob.Limits{})
	require.NoError(t, err)
	assert.Equal(t, "+ x=a.b\n+ echo a.c a.h a.b\n", messages)
}

// Under the race detector this shows that each subshell has its own results.
func TestSubshellsExpandAtOnce(t *testing.T) {
	const loop = `for i in {1..100}; do x=(%s); case ${x[0]} in %s) ;; *) echo BAD;; esac; done`
	c, h := strings.ReplaceAll(loop, "%s", "*.c"), strings.ReplaceAll(loop, "%s", "*.h")
	out, _, err := run(t, newTree(t), "echo *.h; "+c+" & "+h+" | { "+c+"; cat; }; "+h+"; wait", tameglob.Limits{})
	require.NoError(t, err)
	assert.Equal(t, "a.h\n", out)
}

func TestAnAliasOfSeveralCommandsIsRefused(t *testing.T) {
	_, messages, _ := run(t, newTree(t), `alias both='echo *.h; echo *.c'`, tameglob.Limits{})
	assert.Contains(t, messages, `could not parse "echo *.h; echo *.c"`)
}
