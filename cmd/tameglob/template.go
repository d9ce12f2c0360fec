package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/tameglob/tameglob"
	"github.com/tameglob/tameglob/internal/brief"
)

// A template is the value of match --replace, cut into pieces.
type template []templatePiece

// A templatePiece is literal text or, if that is empty, the capture with a
// number. Number 0 is the whole name.
type templatePiece struct {
	text   string
	number int
}

// parseTemplate reads text in which $1 and ${1} stand for one of so many
// captures, $0 for the name and $$ for a dollar sign. Any other $ is an error.
func parseTemplate(text string, captures int) (template, error) {
	var t template
	for rest := text; rest != ""; {
		literal, after, found := strings.Cut(rest, "$")
		if literal != "" {
			t = append(t, templatePiece{text: literal})
		}
		if !found {
			break
		}
		if rest, found = strings.CutPrefix(after, "$"); found {
			t = append(t, templatePiece{text: "$"})
			continue
		}
		inner, braced := strings.CutPrefix(after, "{")
		rest = strings.TrimLeft(inner, "0123456789")
		digits, closed := inner[:len(inner)-len(rest)], true
		if braced {
			rest, closed = strings.CutPrefix(rest, "}")
		}
		if digits == "" || !closed {
			return nil, badTemplate(text, "at %s, want $1, ${1}, or $$ for a dollar sign", brief.Quote("$"+after))
		}
		number, err := strconv.Atoi(digits)
		if err != nil || number > captures {
			return nil, badTemplate(text, "there is no capture %s: %s", brief.Quote(digits), captureAdvice(digits, braced, captures))
		}
		t = append(t, templatePiece{number: number})
	}
	return t, nil
}

func badTemplate(text, format string, args ...any) error {
	return usagef("bad value %s for --replace: %s", brief.Quote(text), fmt.Sprintf(format, args...))
}

// captureAdvice says what to write in place of a number that is too high.
func captureAdvice(digits string, braced bool, captures int) string {
	switch {
	case captures == 0:
		return "the pattern has no wildcard"
	case len(digits) > 1 && !braced && int(digits[0]-'0') <= captures:
		return fmt.Sprintf("the pattern has %d; write ${%c} if a digit follows", captures, digits[0])
	}
	return fmt.Sprintf("the pattern has %d", captures)
}

// fill returns the template's text for a name. That can be many times as long as
// the name, so the budget must have the path bytes for it.
func (t template) fill(name string, captures []string, budget *tameglob.Budget) (string, error) {
	texts, size := make([]string, 0, 16), 0
	for _, piece := range t {
		switch {
		case piece.text != "":
		case piece.number == 0:
			piece.text = name
		default:
			piece.text = captures[piece.number-1]
		}
		texts, size = append(texts, piece.text), size+min(len(piece.text), math.MaxInt-size)
	}
	if err := budget.Charge(tameglob.MaxPathBytes, size); err != nil {
		return "", fmt.Errorf("the replacement for %s is too long: %w", brief.Quote(name), err)
	}
	_ = budget.Charge(tameglob.MaxPathBytes, -size) // giving back cannot fail
	return strings.Join(texts, ""), nil
}
