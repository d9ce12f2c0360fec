package main

import (
	"os"
	"path/filepath"
	"testing"
	"testing/fstest"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/windows"
)

// TestWindowsScript runs the command on paths in Windows's spelling.
func TestWindowsScript(t *testing.T) {
	other := emptyDrive(t) + `\`
	require.NoError(t, os.CopyFS(other, fstest.MapFS{"d/o.txt": {}}))
	testscript.Run(t, testscript.Params{
		Files:               []string{filepath.Join("testdata", "windows.txtar")},
		RequireExplicitExec: true,
		ContinueOnError:     true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("SLASHED", filepath.ToSlash(env.WorkDir))
			env.Setenv("DRIVE", filepath.VolumeName(env.WorkDir))
			env.Setenv("OTHER", other)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":    scriptStatus,
			"prints":    scriptPrints,
			"shortname": scriptShortName,
		},
	})
}

// emptyDrive returns a drive, such as "T:", that is the test's own. It makes one as
// subst does. Wine cannot, so .ci/wine makes it and names it.
func emptyDrive(t *testing.T) string {
	if drive := os.Getenv("TAMEGLOB_EMPTY_DRIVE"); drive != "" {
		return drive
	}
	used, err := windows.GetLogicalDrives()
	require.NoError(t, err)
	letter := 'T'
	for used&(1<<(letter-'A')) != 0 {
		letter--
		require.Greater(t, letter, 'C', "no drive letter is free")
	}
	name := windows.StringToUTF16Ptr(string(letter) + ":")
	require.NoError(t, windows.DefineDosDevice(0, name, windows.StringToUTF16Ptr(t.TempDir())))
	t.Cleanup(func() { require.NoError(t, windows.DefineDosDevice(windows.DDD_REMOVE_DEFINITION, name, nil)) })
	return string(letter) + ":"
}

// scriptShortName is "shortname FILE VAR": it sets VAR to the 8.3 name of the file.
// On a disk that makes none, that is its own name.
func scriptShortName(ts *testscript.TestScript, _ bool, args []string) {
	short := make([]uint16, windows.MAX_LONG_PATH)
	_, err := windows.GetShortPathName(windows.StringToUTF16Ptr(ts.MkAbs(args[0])), &short[0], uint32(len(short)))
	ts.Check(err)
	ts.Setenv(args[1], filepath.Base(windows.UTF16ToString(short)))
	ts.Logf("%s is %s", args[0], ts.Getenv(args[1]))
}
