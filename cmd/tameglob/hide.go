package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// hide returns fsys without what the --hide patterns match.
//
// A shadow asks about real paths from the root, so each pattern is rewritten to
// match those. Flags that turn syntax off do not apply: with --noglob a pattern
// would hide nothing.
func (a *app) hide(fsys fs.FS) (fs.FS, error) {
	opts := &tameglob.Options{DotGlob: true, NoCaseGlob: a.opts.NoCaseGlob, NoBraces: true, Budget: a.opts.Budget}
	m := meter.New(a.ctx, opts)
	defer m.Close()
	h := hider{
		meter: m, files: walk.NewFiles(m, fsys), noLinks: vfs.TraitsOf(fsys).NoLinks,
		dir: a.opts.Dir, home: a.opts.Home, real: map[string]string{},
	}
	for _, pattern := range a.flags.hide {
		if pattern == "" {
			return nil, usagef(`bad value "" for --hide: it is empty`)
		}
		if err := h.add(pattern); err != nil {
			return nil, fmt.Errorf("--hide: %w", meter.At(err, pattern))
		}
	}
	set, err := glob.CompileSet(h.rules, opts)
	if err != nil {
		return nil, fmt.Errorf("--hide: %w", err)
	}
	return vfs.Shadow(fsys, func(name string) bool {
		hidden, err := set.MatchBudget("/"+name, opts.Budget)
		if err != nil {
			a.abort(fmt.Errorf("--hide: %w", err))
		}
		return hidden || err != nil
	}, nil), nil
}

// stepsToRewrite is charged for each byte of a word or a directory that a hider
// handles. Under the default limit that is 8 MB in all.
const stepsToRewrite = 64

// A hider collects absolute rules for the patterns of --hide.
type hider struct {
	meter     *meter.Meter
	files     *walk.Files
	noLinks   bool
	dir, home string
	real      map[string]string // the directories resolved so far
	rules     []string
}

// add adds the rules for one pattern. Its braces are spelled out, since each
// branch may start somewhere else.
func (h *hider) add(pattern string) error {
	if err := syntax.CheckLength(pattern, h.meter); err != nil {
		return err
	}
	braces, err := syntax.ReadBraces(pattern, h.meter)
	if err != nil {
		return err
	}
	if !braces.HasBraces() {
		return h.addWord(pattern)
	}
	words, _ := braces.Size()
	if err := h.meter.Budget.Charge(tameglob.MaxBraceWords, words); err != nil {
		return err
	}
	braces.Spell(h.meter, func(word string) bool {
		if word != "" {
			err = h.addWord(word)
		}
		return err == nil
	})
	if err != nil {
		return err
	}
	return h.meter.Err()
}

// addWord follows the literal directories that a word starts with, as a walk
// would, and adds a rule for the rest of it in the place where they lead.
func (h *hider) addWord(word string) error {
	if !h.meter.Steps(stepsToRewrite * len(word)) {
		return h.meter.Err()
	}
	if h.home != "" && (word == "~" || strings.HasPrefix(word, "~/")) {
		word = glob.Escape(h.home) + word[1:]
	}
	dir := h.dir
	if strings.HasPrefix(word, "/") {
		dir = "."
	}
	literal := &tameglob.Options{NoBraces: true, Budget: h.meter.Budget}
	rest := strings.TrimLeft(word, "/")
	for rest != "" {
		segment, after, _ := strings.Cut(rest, "/")
		name := syntax.Unquote(segment)
		after = strings.TrimLeft(after, "/")
		dots := name == "." || name == ".."
		if glob.HasMeta(segment, literal) || after == "" && !dots {
			break
		}
		if !h.meter.Steps(stepsToRewrite * len(dir)) {
			return h.meter.Err()
		}
		next, err := vfs.Clean(dir, name)
		if err != nil {
			return err
		}
		if dir, rest = next, after; dots {
			continue
		}
		if dir, err = h.resolve(next); err != nil {
			return err
		}
		if dir != next && rest == "**" { // it covers the link too
			if err := h.addRule(next, rest); err != nil {
				return err
			}
		}
	}
	if slices.Contains(strings.Split(syntax.Unquote(rest), "/"), "..") {
		return usagef("%s has .. after a wildcard, which names no fixed place", brief.Quote(word))
	}
	return h.addRule(dir, rest)
}

func (h *hider) addRule(dir, rest string) error {
	if dir == "." && rest == "" { // the root stands for all in it
		rest = "*"
	}
	rule := path.Join("/", glob.Escape(dir))
	if rest != "" {
		rule = strings.TrimSuffix(rule, "/") + "/" + rest
	}
	h.rules = append(h.rules, rule)
	return h.meter.Hold(len(rule))
}

// resolve returns the real path of a name in a real directory, or the name
// itself if it leads nowhere.
func (h *hider) resolve(name string) (string, error) {
	if h.noLinks || strings.HasPrefix(h.dir+"/", name+"/") {
		return name, nil
	}
	if resolved, ok := h.real[name]; ok {
		return resolved, nil
	}
	resolved := name
	info, err := h.files.Lstat(name)
	if err == nil && info.Mode().Type() == fs.ModeSymlink {
		resolved, err = h.files.RealPath(name)
	}
	if walk.Missing(err) || errors.Is(err, fs.ErrPermission) {
		resolved, err = name, nil
	}
	if err != nil {
		return "", err
	}
	h.real[name] = resolved
	return resolved, h.meter.Hold(len(name) + len(resolved))
}
