package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tameglob": main}) }

// TestScripts runs the scripts in testdata/script, each named after the
// subcommand or the group of flags that it is about.
func TestScripts(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("the scripts compare with GNU's tools")
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("LC_ALL", "C.UTF-8")
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			work, err := filepath.EvalSymlinks(env.WorkDir)
			env.Setenv("REAL", work)
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": scriptStatus,
			"prints": scriptPrints,
			"write":  scriptWrite,
			"needs":  scriptNeeds,
		},
	})
}

// scriptStatus is "status N COMMAND...": the command exits with N.
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// scriptPrints is "prints LINE...": the last output was exactly these lines.
func scriptPrints(ts *testscript.TestScript, _ bool, lines []string) {
	if got, want := ts.ReadFile("stdout"), strings.Join(append(lines, ""), "\n"); got != want {
		ts.Fatalf("printed %q, want %q", got, want)
	}
}

// scriptWrite is "write FILE TEXT". Both may have Go's escapes.
func scriptWrite(ts *testscript.TestScript, _ bool, args []string) {
	for i, arg := range args {
		var err error
		args[i], err = strconv.Unquote(`"` + arg + `"`)
		ts.Check(err)
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(args[1]), 0o644))
}

// scriptNeeds is "needs TOOL...": in CI, a missing tool is a failure. It goes
// before the line that skips the script elsewhere.
func scriptNeeds(ts *testscript.TestScript, _ bool, tools []string) {
	for _, tool := range tools {
		if _, err := exec.LookPath(tool); err != nil && os.Getenv("CI") == "true" {
			ts.Fatalf("%v", err)
		}
	}
}
