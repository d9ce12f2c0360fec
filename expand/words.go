package expand

import (
	"context"
	"io/fs"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/meter"
	"github.com/tameglob/tameglob/internal/syntax"
)

// Words does to words what bash does to the words of a command: it expands
// braces, then a leading ~, then wildcards, and removes the quoting. The result
// equals bash's, order and spelling included.
//
// A word is quoted with backslashes only, and extglob.Quote quotes a part of
// one. A shell, which has variables and quotes of its own, needs [Fields].
//
// A word with no wildcard takes no I/O and is not charged as a result. One that
// matches nothing is returned as it is, dropped under NullGlob, or an error
// under FailGlob.
//
// With an error Words returns no words, so that no command acts on half a list.
func Words(ctx context.Context, fsys fs.FS, words []string, opts *tameglob.Options) ([]string, error) {
	x := newExpander(ctx, fsys, opts)
	defer x.close()
	if err := x.meter.Context().Err(); err != nil {
		return nil, err
	}
	braces, err := x.readBraces(words)
	if err != nil {
		return nil, err
	}
	for i, word := range words {
		if braces != nil && braces[i].HasBraces() {
			err = meter.At(x.addBraces(braces[i]), word)
		} else {
			err = x.addWord(word)
		}
		if err != nil {
			return nil, err
		}
	}
	return x.finish()
}

// readBraces reads the braces of each word, and charges for all the words that
// they stand for before any is built. It returns nil if no word can have any.
func (x *expander) readBraces(words []string) ([]syntax.Word, error) {
	var braces []syntax.Word
	for i, word := range words {
		// A word with nothing to expand is no pattern: it costs nothing, and may
		// be of any length.
		if x.opts.NoBraces || !mayHaveBraces(word) {
			continue
		}
		if braces == nil {
			braces = make([]syntax.Word, len(words))
		}
		var err error
		if braces[i], err = chargeBraces(word, &x.meter); err != nil {
			return nil, meter.At(err, word)
		}
	}
	return braces, nil
}

// mayHaveBraces reports whether a { is followed by what a list or a sequence
// needs. It is false for the {} of find and xargs.
func mayHaveBraces(word string) bool {
	open := strings.IndexByte(word, '{')
	return open >= 0 && (strings.Contains(word[open:], ",") || strings.Contains(word[open:], ".."))
}

// chargeBraces reads a word's braces and charges for the words they stand for.
func chargeBraces(word string, m *meter.Meter) (syntax.Word, error) {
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

// addBraces adds each word that w stands for.
func (x *expander) addBraces(w syntax.Word) (err error) {
	w.Spell(&x.meter, func(word string) bool {
		if word != "" { // the shell drops a word that braces leave empty
			err = x.addWord(word)
		}
		return err == nil
	})
	if err != nil {
		return err
	}
	return x.meter.Err()
}

// addWord adds a word whose braces are expanded.
func (x *expander) addWord(word string) error {
	if x.opts.Home != "" && (word == "~" || strings.HasPrefix(word, "~/") || strings.HasPrefix(word, "~:")) {
		home := syntax.Quote(x.opts.Home)
		if err := x.meter.Hold(len(home)); err != nil {
			return meter.At(err, word)
		}
		word = home + word[1:]
	}
	return x.add(word, syntax.Unquote(word))
}
