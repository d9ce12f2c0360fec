package main

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/windows"
)

// TestWindowsScript runs the command on paths in Windows's spelling.
func TestWindowsScript(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Files:               []string{filepath.Join("testdata", "windows.txtar")},
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("SLASHED", filepath.ToSlash(env.WorkDir))
			env.Setenv("DRIVE", filepath.VolumeName(env.WorkDir))
			drive, err := freeDrive()
			if err != nil {
				return err
			}
			env.Setenv("OTHER", drive+`\`)
			// This is what subst does.
			name, target := windows.StringToUTF16Ptr(drive), windows.StringToUTF16Ptr(filepath.Join(env.WorkDir, "other"))
			env.Defer(func() { require.NoError(t, windows.DefineDosDevice(windows.DDD_REMOVE_DEFINITION, name, nil)) })
			return windows.DefineDosDevice(0, name, target)
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status":    scriptStatus,
			"prints":    scriptPrints,
			"shortname": scriptShortName,
		},
	})
}

func freeDrive() (string, error) {
	used, err := windows.GetLogicalDrives()
	for letter := 'T'; letter > 'D' && err == nil; letter-- {
		if used&(1<<(letter-'A')) == 0 {
			return string(letter) + ":", nil
		}
	}
	return "", errors.Join(errors.New("no drive letter is free"), err)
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
