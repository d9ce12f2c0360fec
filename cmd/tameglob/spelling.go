package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
)

// This file reads paths and patterns in the system's spelling. Only on Windows,
// with its drives and backslashes, is that another than the file system's.

const onWindows = runtime.GOOS == "windows"

// fromSystem returns a path that the user typed as the file system takes it. The
// file system is open.
func (a *app) fromSystem(path string) (string, error) {
	if a.machine != nil {
		return a.machine.FromSystem(path)
	} else if filepath.VolumeName(path) != "" && filepath.IsAbs(path) && path[1] == ':' {
		return "", errors.New("there are no drives under --root or --mount; start the path with / or a name")
	}
	return filepath.ToSlash(path), nil
}

// systemPatterns returns patterns that the user typed as the file system takes
// them, and the function that spells their results.
func (a *app) systemPatterns(patterns []string) (_ []string, spell func(string) string, err error) {
	if onWindows && a.flags.onHost() {
		if err := a.openMachine(); err != nil {
			return nil, nil, err
		}
	}
	return expand.SystemPatterns(a.machine, patterns, a.opts)
}

// translateIgnore does the same for --globignore.
func (a *app) translateIgnore() error {
	patterns, _, err := a.systemPatterns(a.opts.Ignore)
	if err != nil {
		return fmt.Errorf("--globignore: %w", err)
	}
	a.opts.Ignore = patterns
	return nil
}

// home returns the directory that ~ stands for, in the system's spelling, or "".
func (a *app) home() string {
	if a.flags.home != "" || !a.flags.onHost() {
		return string(a.flags.home)
	}
	home, _ := os.UserHomeDir() // with none, ~ is left alone
	return filepath.ToSlash(home)
}

// setHome sets opts.Home for words or patterns. On Windows that may open another
// drive, so it is left alone unless they need it.
func (a *app) setHome(words []string) (err error) {
	if a.opts.Home = ""; !onWindows || slices.ContainsFunc(words, func(word string) bool { return strings.Contains(word, "~") }) {
		a.opts.Home, err = a.fromSystem(a.home())
	}
	if err != nil {
		return fmt.Errorf("--home: %s", reason(err))
	}
	return nil
}

// expandWords is expand.Words for words in the system's spelling.
func (a *app) expandWords(fsys fs.FS, words []string) (results []string, err error) {
	if err := errors.Join(a.setHome(words), a.translateIgnore()); err != nil {
		return nil, err
	} else if !onWindows {
		return expand.Words(a.ctx, fsys, words, a.opts)
	}
	for _, word := range words { // one by one, since each is spelled in its own way
		if home := a.home(); home != "" && (word == "~" || strings.HasPrefix(filepath.ToSlash(word), "~/")) {
			if rest := word[1:]; rest != "" {
				home = strings.TrimRight(home, `\/`)
			}
			word = glob.Escape(home) + word[1:]
		}
		translated, spell, err := a.systemPatterns([]string{word})
		if err != nil {
			return nil, err
		}
		a.spell = spell
		found, err := expand.Words(a.ctx, fsys, translated, a.opts)
		if none, ok := errors.AsType[*tameglob.NoMatchError](err); ok {
			none.Pattern = spell(none.Pattern)
		}
		if err != nil {
			return nil, err
		}
		for _, result := range found {
			results = append(results, spell(result))
		}
	}
	return results, nil
}

// warnOfBackslashes warns of patterns that match texts, where a backslash always
// quotes, if they seem to have one for a separator. Two in a row match one.
func (a *app) warnOfBackslashes(patterns ...string) {
	for _, pattern := range patterns {
		lone := strings.ReplaceAll(pattern, `\\`, "")
		if _, after, ok := strings.Cut(lone, `:\`); ok { // a drive is no fault here
			lone = `a\` + after
		}
		meant, _, err := expand.SystemPatterns(nil, []string{lone}, a.adviceOptions())
		if err == nil && meant[0] != lone {
			a.warnf(`warning: in %s a backslash quotes the next character. Write / for a separator, or \\ to match a backslash`, brief.Quote(pattern))
			return
		}
	}
}

// hidingRules says which spellings a system takes for one name. Each is a way round
// --hide unless it is dealt with. vfs.Host deals with Windows's short names.
type hidingRules struct {
	anyCase bool // .ENV is .env
	anyForm bool // ü as one character is u and a combining mark
	// trimmed says that "a.", "a " and "a:stream" are a. vfs.Host refuses them, so
	// they reach nothing, but as a pattern they would hide nothing either.
	trimmed bool
}

func hidingRulesOf(system string) hidingRules {
	return hidingRules{anyCase: system == "windows" || system == "darwin", anyForm: system == "darwin", trimmed: system == "windows"}
}

// check returns a warning or an error for a --hide pattern, with slashes, that
// would not hide all that it seems to.
func (r hidingRules) check(pattern string) (warning string, err error) {
	for i, name := range strings.Split(pattern, "/") {
		isVolume := i == 1 && pattern[0] == '/' && strings.Contains(name, ":")
		// After a wildcard, a colon may be that of a class, or of a volume in braces.
		hasStream := strings.Contains(name, ":") && !strings.ContainsAny(pattern, "[{")
		if r.trimmed && !isVolume && name != "." && name != ".." && (hasStream || strings.TrimRight(name, ". ") != name) {
			return "", fmt.Errorf("%s hides nothing: a name on Windows has no colon, and does not end in a dot or a space", brief.Quote(name))
		}
	}
	if r.anyForm && utf8.RuneCountInString(pattern) < len(pattern) {
		return fmt.Sprintf("--hide %s covers only this Unicode form of the name, and the disk opens others too. Write * for each accented letter, or hide the directory", brief.Quote(pattern)), nil
	}
	return "", nil
}
