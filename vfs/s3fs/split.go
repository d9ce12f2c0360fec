package s3fs

import (
	"slices"
	"unicode/utf8"

	"github.com/tameglob/tameglob/vfs"
)

// Split implements [vfs.Splitter]. The rest is asked for with StartAfter. Each
// half drops the keys outside its bounds, so a server that ignores StartAfter
// costs requests and changes no answer.
func (l *lister) Split(key string) vfs.Splitter {
	if l.err != nil || l.unsorted || l.noJumps || l.pages > 0 && !l.holdsBack() {
		return nil
	}
	rest := *l
	rest.from, rest.fromSplit = max(key, l.from), true
	// The shortest names have the greatest keys.
	moved := 0
	for moved < len(l.held) && l.held[moved].Name+"/" >= key {
		moved++
	}
	rest.held, l.held = slices.Clone(l.held[:moved]), l.held[moved:]
	switch {
	case l.done:
	case l.until != "" && key >= l.until:
		rest.done = true
	case key <= l.from || l.dir+key <= l.reached:
		l.done = true // the rest goes on where this half stood
	default:
		l.until = key
		rest.query = query{fsys: l.fsys, prefix: l.prefix, flat: l.flat, after: justBefore(l.dir + key)}
	}
	return &rest
}

// justBefore returns a value for StartAfter that lets key through, and next to
// nothing before it: for "ab" it is "aa" and the greatest character. Unlike key,
// which is any bytes, it is UTF-8 and short enough to be sent.
func justBefore(key string) string {
	const greatest = string(utf8.MaxRune)
	last := len(key) - 1
	lower := key[:last] + string([]byte{key[last] - 1})
	if r, size := utf8.DecodeLastRuneInString(key); size > 1 {
		for r--; !utf8.ValidRune(r); { // a surrogate
			r--
		}
		lower = key[:len(key)-size] + string(r)
	}
	// A server may repeat the value in its XML, which has no control characters.
	if key[last] <= ' ' || !storable(lower+greatest) {
		return sendable(key[:last], maxKeyBytes)
	}
	return lower + greatest
}
