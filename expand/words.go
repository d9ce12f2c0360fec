package expand

import (
	"context"
	"io/fs"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/rules"
	"github.com/tameglob/tameglob/internal/syntax"
)

// Words does to words what bash does after it has substituted variables: it
// expands braces, then a leading ~, then wildcards, and removes the quoting.
// The result equals bash's, order and spelling included.
//
// A word is quoted with backslashes only; glob.Escape quotes a part of one. A
// word with no wildcard is returned without any I/O. One that matches nothing
// is returned as it is, dropped under NullGlob, or an error under FailGlob.
//
// With an error Words returns no words, so that no command acts on half a list.
func Words(ctx context.Context, fsys fs.FS, words []string, opts *tameglob.Options) ([]string, error) {
	opts = rules.OrDefault(opts)
	m := meter.New(ctx, opts)
	defer m.Close()
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	words, err := expandBraces(words, opts, m)
	if err != nil {
		return nil, err
	}
	x := expander{meter: m, fsys: fsys, opts: opts}
	for len(words) > 0 {
		n := batchLength(words)
		if err := x.expand(words[:n]); err != nil {
			return nil, err
		}
		words = words[n:]
	}
	return x.out, nil
}

// batchLength returns how many words to look for in one walk: as many as fit
// in a program of a few MiB.
func batchLength(words []string) int {
	size := 0
	for i, word := range words {
		if size += len(word); size > 128<<10 && i > 0 {
			return i
		}
	}
	return len(words)
}

// expandBraces returns the words with their braces and tildes expanded. It
// counts them all before it builds any.
func expandBraces(words []string, opts *tameglob.Options, m *meter.Meter) ([]string, error) {
	parsed := make([]syntax.Word, len(words))
	for i, word := range words {
		var err error
		if parsed[i], err = readBraces(word, opts, m); err != nil {
			return nil, meter.At(err, word)
		}
	}
	home := syntax.Quote(opts.Home)
	out := make([]string, 0, len(words))
	var err error
	add := func(word string) bool {
		if home != "" && (word == "~" || strings.HasPrefix(word, "~/") || strings.HasPrefix(word, "~:")) {
			if err = m.Hold(len(home)); err != nil {
				return false
			}
			word = home + word[1:]
		}
		out = append(out, word)
		return true
	}
	for i, w := range parsed {
		if w.HasBraces() {
			// The shell drops a word that braces leave empty.
			w.Spell(m, func(word string) bool { return word == "" || add(word) })
		} else {
			add(words[i])
		}
		if err == nil {
			err = m.Err()
		}
		if err != nil {
			return nil, meter.At(err, words[i])
		}
	}
	return out, nil
}

// readBraces reads a word's braces and charges for the words they stand for.
func readBraces(word string, opts *tameglob.Options, m *meter.Meter) (syntax.Word, error) {
	// A word with nothing to expand is no pattern, and may be of any length.
	if opts.NoBraces || strings.IndexByte(word, '{') < 0 {
		return nil, nil
	}
	if err := syntax.CheckLength(word, m); err != nil {
		return nil, err
	}
	w, err := syntax.ReadBraces(word, m)
	if err != nil || !w.HasBraces() {
		return nil, err
	}
	count, bytes := w.Size()
	if err := m.Budget.Charge(tameglob.MaxBraceWords, count); err != nil {
		return nil, err
	}
	return w, m.Hold(bytes)
}
