package syntax

import (
	"strings"
	"sync"
)

// collatingNames holds, for each ASCII character but the letters, the names
// that POSIX and bash give it in [.name.].
var collatingNames = [128]string{
	"NUL", "SOH", "STX", "ETX", "EOT", "ENQ", "ACK", "alert",
	"backspace BS", "tab HT", "newline LF", "vertical-tab VT", "form-feed FF", "carriage-return CR", "SO", "SI",
	"DLE", "DC1", "DC2", "DC3", "DC4", "NAK", "SYN", "ETB",
	"CAN", "EM", "SUB", "ESC", "IS4 FS", "IS3 GS", "IS2 RS", "IS1 US",
	' ': "space", '!': "exclamation-mark", '"': "quotation-mark", '#': "number-sign",
	'$': "dollar-sign", '%': "percent-sign", '&': "ampersand", '\'': "apostrophe",
	'(': "left-parenthesis", ')': "right-parenthesis", '*': "asterisk", '+': "plus-sign",
	',': "comma", '-': "hyphen hyphen-minus minus dash", '.': "period full-stop", '/': "slash solidus",
	'0': "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine",
	':': "colon", ';': "semicolon", '<': "less-than-sign", '=': "equals-sign",
	'>': "greater-than-sign", '?': "question-mark", '@': "commercial-at",
	'[': "left-square-bracket", '\\': "backslash reverse-solidus", ']': "right-square-bracket",
	'^': "circumflex circumflex-accent", '_': "underscore", '`': "grave-accent",
	'{': "left-brace left-curly-bracket", '|': "vertical-line", '}': "right-brace right-curly-bracket",
	'~': "tilde", 0x7f: "DEL",
}

var collatingIndex = sync.OnceValue(func() map[string]rune {
	index := map[string]rune{}
	for c, names := range collatingNames {
		for name := range strings.FieldsSeq(names) {
			index[name] = rune(c)
		}
	}
	return index
})

// collatingChar returns the character with the given name, or -1.
func collatingChar(name string) rune {
	if c, ok := collatingIndex()[name]; ok {
		return c
	}
	return -1
}
