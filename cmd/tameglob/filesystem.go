package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/vfs"
)

// access says what a subcommand will do to its file system.
type access bool

const (
	forReading access = false
	forWriting access = true // a database is opened for writing only on request
)

// onHost reports whether the file system is the whole host, so that its paths
// mean the same to other programs.
func (f *flags) onHost() bool { return f.root == "" && len(f.mounts) == 0 }

// openFS returns the file system that the flags describe. It sets opts.Dir to
// the real name of the working directory in it. What it opens is closed at
// the end of the run.
func (a *app) openFS(mode access) (fs.FS, error) {
	open := a.openSources
	if a.flags.onHost() {
		open = a.openHost
	}
	fsys, err := open(mode)
	if err != nil {
		return nil, err
	}
	if len(a.flags.hide) > 0 {
		if fsys, err = a.hide(fsys); err != nil {
			return nil, err
		}
	}
	if a.flags.dir != "" {
		info, err := fs.Stat(vfs.WithContext(a.ctx, fsys), a.opts.Dir)
		if err == nil && !info.IsDir() {
			err = syscall.ENOTDIR
		}
		if err != nil {
			return nil, a.badDirectory(err)
		}
	}
	return fsys, nil
}

// hide returns fsys without what the --hide patterns match.
func (a *app) hide(fsys fs.FS) (fs.FS, error) {
	if slices.Contains(a.flags.hide, "") {
		return nil, usagef(`bad value "" for --hide: it is empty`)
	}
	set, err := a.hidden(fsys, hidingRulesOf(runtime.GOOS))
	if err != nil {
		return nil, fmt.Errorf("--hide: %w", err)
	}
	return vfs.Shadow(fsys, func(name string) bool {
		hidden, err := set.MatchBudget(name, a.opts.Budget)
		if limit, ok := errors.AsType[*tameglob.LimitError](err); ok {
			limit.Path = a.typed(name)
		}
		if err != nil {
			a.abort(fmt.Errorf("--hide: %w", err))
		}
		return hidden || err != nil
	}, nil), nil
}

// hidden compiles the --hide patterns for a system with these rules.
func (a *app) hidden(fsys fs.FS, rules hidingRules) (*glob.Set, error) {
	patterns, _, err := a.systemPatterns(a.flags.hide)
	if err == nil {
		err = a.setHome(patterns)
	}
	if err != nil {
		return nil, err
	}
	for _, pattern := range patterns {
		if warning, err := rules.check(pattern); err != nil {
			return nil, err
		} else if warning != "" {
			a.warnf("warning: %s", warning)
		}
	}
	opts := *a.opts
	if rules.anyCase {
		// As in bash, NoCaseGlob leaves these classes alone.
		cased := strings.NewReplacer("[:upper:]", "[:upper:][:lower:]", "[:lower:]", "[:upper:][:lower:]")
		opts.NoCaseGlob, patterns = true, slices.Clone(patterns)
		for i, pattern := range patterns {
			patterns[i] = cased.Replace(pattern)
		}
	}
	return expand.Hidden(a.ctx, fsys, patterns, &opts)
}

func (a *app) badDirectory(err error) error {
	if a.flags.dir == "" {
		return fmt.Errorf("cannot find the working directory: %s", reason(err))
	}
	return fmt.Errorf("cannot work in %s: %s", brief.Quote(string(a.flags.dir)), reason(err))
}

// openHost opens the whole host.
func (a *app) openHost(access) (fs.FS, error) {
	if err := a.openMachine(); err != nil {
		return nil, err
	}
	a.opts.Dir = a.machine.Dir()
	return a.machine, nil
}

// openMachine sets a.machine, unless that has been done.
func (a *app) openMachine() error {
	if a.machine != nil {
		return nil
	}
	machine, err := vfs.OpenMachine(string(a.flags.dir))
	if err != nil {
		return a.badDirectory(err)
	}
	a.machine, a.closers = machine, append(a.closers, machine)
	return nil
}

// typed returns a name of the file system as the user would type it.
func (a *app) typed(name string) string {
	if rel, err := filepath.Rel(a.opts.Dir, name); err == nil {
		return filepath.ToSlash(rel)
	}
	return name
}

// openSources opens --root and each --mount.
func (a *app) openSources(mode access) (fsys fs.FS, err error) {
	if a.flags.root != "" {
		if fsys, err = a.openSource(string(a.flags.root), mode); err != nil {
			return nil, fmt.Errorf("--root: %w", err)
		}
	}
	if len(a.flags.mounts) > 0 {
		mounts := vfs.NewMounts(fsys)
		for _, spec := range a.flags.mounts {
			if err := a.mount(mounts, spec, mode); err != nil {
				return nil, err
			}
		}
		fsys = mounts
	}
	if a.opts.Dir = "."; a.flags.dir != "" {
		a.opts.Dir, err = a.locate(fsys, string(a.flags.dir))
	}
	if err != nil {
		return nil, a.badDirectory(err)
	}
	return fsys, nil
}

// locate returns the name of a directory that the user typed.
func (a *app) locate(fsys fs.FS, typed string) (string, error) {
	typed, err := a.fromSystem(typed)
	if err != nil {
		return "", err
	}
	if vfs.TraitsOf(fsys).NoLinks { // which spares a bucket the requests
		return vfs.Clean(a.opts.Dir, typed)
	}
	return vfs.Locate(vfs.WithContext(a.ctx, fsys), a.opts.Dir, typed, true)
}

func (a *app) mount(mounts *vfs.Mounts, spec string, mode access) error {
	at, source, _ := strings.Cut(spec, "=")
	if at = filepath.ToSlash(at); !strings.HasPrefix(at, "/") || source == "" {
		return usagef("bad value %s for --mount: want /AT=SOURCE", brief.Quote(spec))
	}
	fsys, err := a.openSource(source, mode)
	if err == nil {
		err = mounts.Mount(at, fsys)
	}
	if err != nil {
		return fmt.Errorf("--mount: %w", err)
	}
	return nil
}
