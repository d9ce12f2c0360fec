package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"mvdan.cc/sh/v3/syntax"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/expand"
	"github.com/tameglob/tameglob/extglob"
)

// spellOut expands the braces of a word. Its one part is then a BraceExp, with a
// piece that says what they cost and after it each of the words that they gave.
func spellOut(w *syntax.Word, budget *tameglob.Budget) {
	// Bash expands braces in the text of a word, and then reads each result. So
	// here: expand.Words gets that text, quoted so that only the braces count.
	var text strings.Builder
	openGroups(w)
	if !mayHaveBraces(w) {
		return
	}
	for _, part := range w.Parts {
		if p, ok := part.(*syntax.Lit); ok {
			text.WriteString(strings.NewReplacer(`\\`, `\\\\`, `\`, `\\\`).Replace(p.Value))
		} else {
			text.WriteString(extglob.Quote(source(part)))
		}
	}
	before := budget.Used(tameglob.MaxBraceWords)
	texts, err := expand.Words(context.Background(), nil, []string{text.String()}, &tameglob.Options{NoGlob: true, Budget: budget})
	limit, amount := tameglob.MaxBraceWords, budget.Used(tameglob.MaxBraceWords)-before
	if passed, ok := errors.AsType[*tameglob.LimitError](err); ok {
		limit, amount = passed.Limit, math.MaxInt // so that it is passed again if the word is reached
	} else if amount == 0 {
		return
	}
	words := []*syntax.Word{word(piecePart(cost, fmt.Sprint(limit, " ", amount))...)}
	parser := syntax.NewParser()
	for _, text := range texts {
		if strings.HasPrefix(text, "#") { // it starts no comment
			text = `\` + text
		}
		for read, err := range parser.WordsSeq(strings.NewReader(text)) {
			if err != nil { // as for the ` in {Z..a}
				read = word(singleQuoted(text))
			}
			if words = append(words, read); err != nil {
				break
			}
		}
	}
	w.Parts = []syntax.WordPart{&syntax.BraceExp{Elems: words}}
}

func mayHaveBraces(w *syntax.Word) bool {
	for _, part := range w.Parts {
		if p, ok := part.(*syntax.Lit); ok && strings.Contains(p.Value, "{") {
			return true
		}
	}
	return false
}
