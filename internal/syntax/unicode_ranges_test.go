package syntax

import (
	"slices"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"
)

func TestBoundariesAndUnfoldCoverEveryCharacter(t *testing.T) {
	var bounds []rune
	before := classesOf(unicode.MaxASCII)
	for c := rune(0); c <= MaxChar; c++ {
		if folded := Fold(c); folded != c && !slices.Contains(Unfold()[folded], c) {
			t.Fatalf("%U is not among what folds to %U", c, folded)
		}
		// Planes 4 to 13 have no characters yet, so a sample of them will do.
		if c <= unicode.MaxASCII || 0x40000 < c && c < 0xe0000 && c%257 != 0 {
			continue
		}
		if now := classesOf(c); now != before {
			bounds, before = append(bounds, c), now
		}
	}
	require.Equal(t, bounds, ClassBoundaries())
}
