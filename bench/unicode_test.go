package main

import (
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/tameglob/tameglob/glob"
)

// Package glob may not import x/text, so it has a small table of its own.
func TestExplainKnowsEveryDecomposedLetter(t *testing.T) {
	letters := 0
	for c := range rune(unicode.MaxRune + 1) {
		composed := string(c)
		decomposed := norm.NFD.String(composed)
		if utf8.RuneCountInString(decomposed) < 2 || !norm.NFC.IsNormalString(composed) {
			continue
		}
		letters++
		for _, pair := range [][2]string{{composed, decomposed}, {decomposed, composed}} {
			e, err := glob.Explain(pair[0], pair[1], nil)
			if err != nil {
				t.Fatal(err)
			}
			if e.Mismatch == nil || e.Mismatch.Kind != glob.MismatchUnicode {
				t.Errorf("%+q against %+q: %+v", pair[0], pair[1], e.Mismatch)
			}
		}
	}
	if letters < 12_000 {
		t.Errorf("only %d letters were tried", letters)
	}
}
