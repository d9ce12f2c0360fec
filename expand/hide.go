package expand

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path"
	"runtime"
	"slices"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/glob"
	"github.com/tameglob/tameglob/internal/brief"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
	"github.com/tameglob/tameglob/internal/walk"
	"github.com/tameglob/tameglob/vfs"
)

// Hidden compiles patterns, as a person would type them in opts.Dir, into a set
// over real names from the root. Its Match method fits vfs.Shadow.
//
// Links, .. and ~ in the literal directories that a pattern starts with are
// resolved now, for each branch of braces by itself. After a wildcard, .. is an
// error. Patterns see dot files and have the full syntax, so that no option
// uncovers a file: Hidden reads only Dir, Home, NoCaseGlob, Limits and Budget.
func Hidden(ctx context.Context, fsys fs.FS, patterns []string, opts *tameglob.Options) (*glob.Set, error) {
	opts = rules.OrDefault(opts)
	m := meter.New(ctx, opts)
	defer m.Close()
	r, err := walk.NewResolver(m, fsys, opts.Dir)
	if err == nil {
		r.Work, err = r.Anchor(".", r.Work)
	}
	if err != nil {
		return nil, err
	}
	anchor := func(typed string) (string, error) {
		name, err := r.Anchor(r.Work, typed)
		if err != nil || runtime.GOOS != "windows" {
			return name, err
		}
		return trueName(vfs.WithContext(m.Context(), fsys), r, name)
	}
	var anchored []string
	add := func(word string) bool {
		if opts.Home != "" && (word == "~" || strings.HasPrefix(word, "~/")) {
			word = glob.Escape(opts.Home) + word[1:]
		}
		if word != "" {
			anchored, err = appendAnchored(anchored, word, anchor, m)
		}
		return err == nil
	}
	for _, pattern := range patterns {
		var braces syntax.Word
		if braces, err = chargeBraces(pattern, m); braces.HasBraces() && err == nil {
			braces.Spell(m, add)
		} else if err == nil {
			add(pattern)
		}
		if err = cmp.Or(err, m.Err()); err != nil {
			return nil, meter.At(err, pattern)
		}
	}
	return glob.CompileSet(anchored, &tameglob.Options{DotGlob: true, NoCaseGlob: opts.NoCaseGlob, NoBraces: true, Budget: m.Budget})
}

// trueName resolves the short names and junctions of Windows in as much of name as
// exists. They are no links to Lstat, so only the file system itself sees through them.
func trueName(fsys fs.FS, r *walk.Resolver, name string) (string, error) {
	for dir := name; dir != "."; dir = path.Dir(dir) {
		if err := r.Charge(); err != nil {
			return "", err
		}
		actual, err := vfs.RealPath(fsys, dir)
		if err == nil {
			return path.Join(actual, name[len(dir):]), nil
		} else if !walk.Missing(err) && !errors.Is(err, fs.ErrPermission) {
			return "", err
		}
	}
	return name, nil
}

// appendAnchored appends a word as a rule from the root: in the directory w,
// with l -> /x, "l/*.key" becomes "./x/*.key".
func appendAnchored(anchored []string, word string, anchor func(typed string) (string, error), m *meter.Meter) ([]string, error) {
	const byteCost = 64 // so the default limit allows 8 MB of words
	if !m.Steps(byteCost * len(word)) {
		return nil, m.Err()
	}
	typed, rest := glob.Split(word, &tameglob.Options{NoBraces: true, Budget: m.Budget})
	if !glob.HasMeta(rest, nil) && path.Base(rest) == "." { // "l/." is where the link l leads
		typed, rest = typed+"/"+syntax.Unquote(rest), ""
	}
	if slices.Contains(strings.Split(syntax.Unquote(rest), "/"), "..") {
		return nil, fmt.Errorf("%s has .. after a wildcard, which names no fixed place", brief.Quote(word))
	}
	above, last := path.Split(typed)
	places := [][2]string{{typed, ""}}
	if rest == "**" && last != "" && last != "." && last != ".." { // if last is a link, that is covered too
		places = append(places, [2]string{above, last})
	}
	if runtime.GOOS == "windows" && strings.Contains(rest, "~") && !glob.HasMeta(rest, nil) { // it may be a short name
		whole, err := anchor(typed + "/" + syntax.Unquote(rest))
		if err != nil {
			return nil, err
		}
		anchored = append(anchored, "./"+glob.Escape(whole)+rest[len(strings.TrimSuffix(rest, "/")):])
	}
	for _, place := range places {
		dir, err := anchor(place[0])
		if err != nil {
			return nil, err
		}
		rule := "./" + glob.Escape(path.Join(dir, place[1]))
		if rest != "" || dir == "." { // the root stands for all in it
			rule += "/" + cmp.Or(rest, "*")
		}
		if err := m.Hold(len(rule)); err != nil {
			return nil, err
		}
		anchored = append(anchored, rule)
	}
	return anchored, nil
}
