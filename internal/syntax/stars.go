package syntax

import (
	"unicode/utf8"

	"github.com/tameglob/tameglob/internal/meter"
)

// Most patterns that a shell matches against strings are text and stars, such
// as *.tar.gz, and are matched once. Parsing one takes longer than matching it,
// so this file lets a caller put the parsing off.

// OnlyStars reports whether a pattern has no syntax but *, so that Parse would
// give a Star for each of those and a Literal for every other character. It is
// for patterns without braces, and may say no where the answer is yes.
func OnlyStars(pattern string) bool {
	for i := range len(pattern) {
		switch pattern[i] {
		case '\\', '?', '[', '(':
			return false
		}
	}
	return utf8.ValidString(pattern)
}

// ChargeStars charges what Parse would for a pattern that has OnlyStars.
func ChargeStars(pattern string, m *meter.Meter) error {
	err := CheckLength(pattern, m)
	if err == nil && !m.Steps(parseCost*(len(pattern)+1)) {
		err = m.Err()
	}
	return meter.At(err, pattern)
}

// ParseStars parses a pattern that has OnlyStars and that ChargeStars has
// accepted. It charges nothing, and so cannot fail.
func ParseStars(pattern string) Seq {
	var p parser
	return p.seq(p.symbols(nil, Word{{text: pattern}}))
}
