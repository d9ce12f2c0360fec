package ignore

import (
	"errors"
	"io/fs"
	"strings"

	"github.com/tameglob/tameglob/internal/gitignore"
	"github.com/tameglob/tameglob/internal/walk"
)

// enterRepository returns the level for a directory that has a .git. If it is
// the top of a repository, the rules of an outer one end there.
func (r *Reader) enterRepository(level *Level, dir string) (*Level, error) {
	// In a submodule or a linked worktree, .git is a file that points to the git
	// directory. A worktree's points on to the one that all worktrees share.
	dotGit := walk.Join(dir, ".git")
	gitDir, err := r.pointer(dotGit, "gitdir: ", dir, dotGit)
	if err != nil {
		return nil, err
	}
	if level.inRepo {
		if kind, err := r.lookUp(walk.Join(gitDir, "HEAD")); kind == absent {
			return level, err // git takes it for an ordinary directory too
		}
		if r.SkipNested {
			return &Level{nested: dotGit}, nil
		}
	}
	common, err := r.pointer(walk.Join(gitDir, "commondir"), "", gitDir, gitDir)
	if err != nil {
		return nil, err
	}
	level = level.clone()
	level.files, level.inRepo = level.files[len(level.files)-level.given:], true
	if level, err = r.configure(level, dir, gitDir); err != nil {
		return nil, err
	}
	name := walk.Join(common, "info/exclude")
	text, err := r.readIfRegular(name)
	if err != nil {
		return nil, err
	}
	return r.compile(level, name, text)
}

// pointer returns the directory that a file names after a label, as a path from
// dir. If there is no such file or directory, it returns otherwise.
func (r *Reader) pointer(file, label, dir, otherwise string) (string, error) {
	text, err := r.readIfRegular(file)
	typed, ok := strings.CutPrefix(strings.TrimRight(text, "\r\n"), label)
	if err != nil || !ok || typed == "" {
		return otherwise, err
	}
	name, err := r.files.Locate(dir, typed)
	switch {
	case err == nil:
		return name, nil
	case errors.Is(err, fs.ErrInvalid): // it has a NUL
		return otherwise, nil
	}
	return otherwise, r.tolerate(file, err)
}

// configure returns the level, which has none of git's files yet, under the
// settings of a repository.
func (r *Reader) configure(level *Level, top, gitDir string) (*Level, error) {
	excludes, ignoreCase, err := r.Config(top, gitDir)
	if err != nil {
		return nil, err
	}
	level = level.clone()
	if level.unconfigured, level.ignoreCase = false, ignoreCase; excludes == nil {
		return level, nil
	}
	r.earn(excludes.Text)
	if source := excludes.Source; ignoreCase {
		source.IgnoreCase = true
		if excludes, err = gitignore.Parse(source, r.meter); err != nil {
			return nil, err
		}
	}
	return level.with(r.activateShared(excludes)), nil
}
