package expand

import (
	"cmp"
	"context"
	"errors"
	"fmt"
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
	"github.com/tameglob/tameglob/internal/winpath"
	"github.com/tameglob/tameglob/vfs"
)

// SystemPatterns turns patterns, rules or words in the system's spelling into
// those that [Glob], [Walk], [Words] and [Hidden] take on machine, one for each.
// spell turns a result back, into the spelling of the patterns. On Unix neither
// changes anything.
//
// On Windows a pattern, or a branch of its braces, may start with a drive or a
// share, as `C:\src\*.go` and `//host/share/*` do. With a nil machine, which is for
// any other file system, that is an error. A backslash is a separator, except where
// it is plainly a quote, as in `a\[1\].txt` and in the results of [glob.Escape].
func SystemPatterns(machine *vfs.Machine, patterns []string, opts *tameglob.Options) (translated []string, spell func(path string) string, err error) {
	if runtime.GOOS != "windows" {
		return patterns, func(path string) string { return path }, nil
	} else if machine == nil {
		return windowsPatterns(nil, patterns, opts)
	}
	return windowsPatterns(machine, patterns, opts)
}

// volumes is what windowsPatterns needs of a vfs.Machine.
type volumes interface {
	FromSystem(path string) (string, error)
	ToSystem(name string) string
}

// A translation is the state of one call of windowsPatterns.
type translation struct {
	machine volumes // may be nil
	opts    *tameglob.Options
	meter   *meter.Meter

	starts      []volumeStart // of the patterns that include
	backslashes bool          // one of those had a backslash for a separator
}

// A volumeStart is a volume at the start of a pattern.
type volumeStart struct {
	typed string // with slashes: "d:/", or "d:" for that drive's working directory
	dir   string // the directory that it is in the machine: "/D:/" or "/D:/work/"
}

func windowsPatterns(machine volumes, patterns []string, opts *tameglob.Options) ([]string, func(string) string, error) {
	opts = rules.OrDefault(opts)
	m := meter.New(context.Background(), opts)
	defer m.Close()
	t := &translation{machine: machine, opts: opts, meter: m}
	translated := make([]string, len(patterns))
	for i, typed := range patterns {
		before := *t
		body, excludes := strings.CutPrefix(typed, "!")
		if excludes = excludes && !strings.HasPrefix(body, "("); !excludes {
			body = typed
		}
		pattern, err := t.pattern(body)
		if errors.Is(err, tameglob.ErrLimit) {
			return nil, nil, meter.At(err, typed)
		} else if err != nil {
			return nil, nil, fmt.Errorf("%s: %w", brief.Quote(typed), err)
		}
		if translated[i] = pattern; excludes { // and so has no say in how results are spelled
			translated[i], *t = "!"+pattern, before
		}
	}
	return translated, t.spell, nil
}

// pattern translates one pattern.
func (t *translation) pattern(typed string) (string, error) {
	if err := syntax.CheckLength(typed, t.meter); err != nil {
		return "", err
	}
	pattern := withSlashes(typed)
	t.backslashes = t.backslashes || strings.Count(pattern, `\`) < strings.Count(typed, `\`)
	if !strings.Contains(pattern, ":") && !strings.Contains(pattern, "//") {
		return pattern, nil
	}
	// Braces are spelled out only if a volume may be in them.
	volume, _, err := winpath.CutVolume(pattern)
	plain := err == nil && volume != "" && !strings.Contains(volume, "{") && !strings.Contains(pattern, "..")
	if t.opts.NoBraces || plain {
		return t.word(pattern)
	}
	braces, err := chargeBraces(pattern, t.meter)
	if err != nil {
		return "", err
	} else if !braces.HasBraces() {
		return t.word(pattern)
	}
	var words []string
	changed := false
	braces.Spell(t.meter, func(word string) bool {
		var translated string
		translated, err = t.word(word)
		words, changed = append(words, translated), changed || translated != word
		return err == nil
	})
	if err = cmp.Or(err, t.meter.Err()); err != nil || !changed {
		return pattern, err
	}
	return joinBranches(words), nil
}

// joinBranches returns braces that stand for the words, which have none.
func joinBranches(words []string) string {
	if len(words) == 1 {
		return words[0]
	}
	joined := []byte{'{'}
	for _, word := range words {
		for i := 0; i < len(word); i++ {
			if word[i] == '\\' && i+1 < len(word) {
				joined, i = append(joined, '\\'), i+1
			} else if strings.IndexByte("{,}", word[i]) >= 0 {
				joined = append(joined, '\\')
			}
			joined = append(joined, word[i])
		}
		joined = append(joined, ',')
	}
	joined[len(joined)-1] = '}'
	return string(joined)
}

var (
	errNoVolumes    = errors.New("this file system has no drives or shares; start the pattern with / or a name")
	errWildVolume   = errors.New("a server or a share cannot be found by a wildcard")
	errLeavesVolume = errors.New("a .. after a wildcard may climb above the root of the drive or share")
)

// word puts the machine's directory in the place of a word's volume.
func (t *translation) word(word string) (string, error) {
	volume, rest, err := winpath.CutVolume(word)
	switch {
	case t.machine == nil && (volume == "" || volume[0] == '/' || !strings.HasPrefix(rest, "/")):
		return word, nil // in an archive, a:b is a name and //a/b is /a/b
	case t.machine == nil:
		return "", errNoVolumes
	case err != nil || volume == "":
		return word, err
	case glob.HasMeta(volume, t.opts):
		return "", errWildVolume
	}
	typed := word[:len(word)-len(rest)]
	if strings.HasPrefix(rest, "/") {
		typed, rest = typed+"/", rest[1:]
	}
	typed = syntax.Unquote(typed)
	dir, err := t.machine.FromSystem(typed)
	if err != nil {
		return "", err
	}
	dir = strings.TrimSuffix(dir, "/") + "/"
	if start := (volumeStart{typed, dir}); !slices.Contains(t.starts, start) {
		t.starts = append(t.starts, start)
	}
	if root, _, _ := strings.Cut(dir[1:], "/"); strings.Contains(root, ":") { // above it is another volume
		depth := strings.Count(dir, "/") - 2
		rest = winpath.StopAtRoot(rest, depth)
		// That counted each ** as a directory, but it may stand for none.
		if flat := strings.ReplaceAll(rest, "**/", ""); winpath.StopAtRoot(flat, depth) != flat {
			return "", errLeavesVolume
		}
	}
	return glob.Escape(dir) + rest, nil
}

// spell returns a result as the patterns would have spelled it.
func (t *translation) spell(result string) string {
	if strings.HasPrefix(result, "/") && t.machine != nil {
		result = t.withVolume(result)
	}
	if t.backslashes {
		return strings.ReplaceAll(result, "/", `\`)
	}
	return result
}

// withVolume gives an absolute result the volume of the pattern that starts
// nearest above it.
func (t *translation) withVolume(result string) string {
	root, _, _ := strings.Cut(result[1:], "/")
	elsewhere := strings.Contains(root, ":") // it is not on the machine's own volume
	var best volumeStart
	for _, start := range t.starts {
		if len(start.dir) > len(best.dir) && strings.HasPrefix(result+"/", start.dir) && (!elsewhere || start.dir != "/") {
			best = start
		}
	}
	if best.dir == "" && !elsewhere && len(t.starts) == 0 {
		return result
	} else if best.dir == "" {
		return strings.ReplaceAll(t.machine.ToSystem(cmp.Or(path.Clean(result)[1:], ".")), `\`, "/")
	}
	return best.typed + result[min(len(best.dir), len(result)):]
}
