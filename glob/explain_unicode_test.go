package glob_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/tameglob/tameglob/glob"
)

func TestExplainSeesTheOtherFormOfALetter(t *testing.T) {
	for _, c := range []struct {
		pattern, path, name, says string // says is "" if the form is not the reason
	}{
		{"grü*", "gru\u0308n.txt", "gru\u0308n.txt", `decomposed form (NFD), as macOS stores it, with accents as characters of their own: "gru\u0308n.txt"`},
		{"**/gr[äöü]n", "e\u0301/gru\u0308n", "gru\u0308n", "the name is in decomposed form"},
		{"gr?n", "gru\u0308n", "gru\u0308n", "Write * for such a letter"},
		{"grü*", "gru\u0308n", "gru\u0308n", "looks the same: 'gru\u0308*'"},
		{"Việt/*.c", "Vie\u0323\u0302t/a.h", "Vie\u0323\u0302t", "the name is in decomposed form"},
		{"한*", "\u1112\u1161\u11ab.txt", "\u1112\u1161\u11ab.txt", "the name is in decomposed form"},
		{"a/か\u3099*", "a/がく", "がく", "the name is composed (NFC). Copy this, which looks the same: 'a/が*'"},
		{"grü*", "gro\u0308n", "gro\u0308n", ""},
		{"grü*", "grun", "grun", ""},
		{"*/*.c", "u\u0308/u\u0308\xff.h", "u\u0308\xff.h", ""},
	} {
		e, err := glob.Explain(c.pattern, c.path, nil)
		require.NoError(t, err)
		require.NotNil(t, e.Mismatch, c.pattern)
		assert.Equal(t, c.says != "", e.Mismatch.Kind == glob.MismatchUnicode, c.pattern)
		assert.Equal(t, c.name, c.path[e.Mismatch.Pos:e.Mismatch.End])
		assert.Contains(t, e.Mismatch.Message, c.says)
	}
}
