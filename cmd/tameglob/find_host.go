package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"

	"github.com/tameglob/tameglob/internal/brief"
)

// runCommand runs a command of find's -exec in a directory of the host.
func (a *app) runCommand(ctx context.Context, dir string, argv []string) (bool, error) {
	if err := a.out.flush(); err != nil {
		a.abort(err)
		return false, err
	}
	a.log.stopProgress()
	cmd := exec.CommandContext(ctx, argv[0], argv[1:]...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	if dir != a.opts.Dir || a.flags.dir != "" {
		here, err := physical(string(a.flags.dir))
		if err != nil {
			return false, err
		}
		cmd.Dir = filepath.VolumeName(here) + filepath.FromSlash("/"+dir)
	}
	err := cmd.Run()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		if !exit.Exited() && ctx.Err() == nil {
			a.warnf("%s: %v", brief.Quote(argv[0]), exit)
		}
		return false, nil
	}
	if missing, ok := errors.AsType[*exec.Error](err); ok {
		return false, fmt.Errorf("cannot run it: %w", missing.Err)
	}
	return err == nil, err
}

// hostUsers and hostGroups are the host's accounts, whatever the file system.
type (
	hostUsers  struct{}
	hostGroups struct{}
)

func (hostUsers) ID(name string) (uint32, bool) {
	u, err := user.Lookup(name)
	if err != nil {
		return 0, false
	}
	return parseID(u.Uid)
}

func (hostUsers) Name(id uint32) (string, bool) {
	u, err := user.LookupId(formatID(id))
	if err != nil {
		return "", false
	}
	return u.Username, true
}

func (hostGroups) ID(name string) (uint32, bool) {
	g, err := user.LookupGroup(name)
	if err != nil {
		return 0, false
	}
	return parseID(g.Gid)
}

func (hostGroups) Name(id uint32) (string, bool) {
	g, err := user.LookupGroupId(formatID(id))
	if err != nil {
		return "", false
	}
	return g.Name, true
}

func parseID(text string) (uint32, bool) {
	id, err := strconv.ParseUint(text, 10, 32)
	return uint32(id), err == nil
}

func formatID(id uint32) string { return strconv.FormatUint(uint64(id), 10) }
