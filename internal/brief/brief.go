// Package brief puts users' text into messages.
package brief

import (
	"fmt"
	"strconv"
	"unicode/utf8"
)

// keep is the number of bytes shown from each end of a long text.
const keep = 40

// Quote returns s in quotes, with control characters escaped and the middle of
// a long one left out.
func Quote(s string) string {
	if len(s) <= 3*keep {
		return strconv.Quote(s)
	}
	head, tail := keep, len(s)-keep
	for range utf8.UTFMax - 1 { // cut between characters
		if !utf8.RuneStart(s[head]) {
			head--
		}
		if !utf8.RuneStart(s[tail]) {
			tail++
		}
	}
	return fmt.Sprintf("%q...%q (%d bytes)", s[:head], s[tail:], len(s))
}
